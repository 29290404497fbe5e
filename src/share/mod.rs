//! Projects as portable bundles: a zip, a link, or one HTML page.

mod bundle;
mod folder;
mod link;
mod page;
mod paths;
mod scene;
mod zip;

pub(crate) use bundle::Bundle;
pub(crate) use link::Mode;
pub(crate) use page::{Runtime, page};
