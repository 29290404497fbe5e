//! Projects as portable bundles: a zip, a link, or one HTML page.

// Only the studio in a browser reads links and writes zips.
#![cfg_attr(not(target_family = "wasm"), allow(dead_code))]

mod bundle;
mod folder;
mod link;
mod page;
mod paths;
mod project;
mod scene;
#[cfg(test)]
mod tests;
mod zip;

pub(crate) use bundle::Bundle;
pub(crate) use link::Mode;
pub(crate) use page::{Runtime, page};
