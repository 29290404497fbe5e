//! Projects as portable bundles: a zip, a link, or one HTML page.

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
pub(crate) use paths::is_reserved;
