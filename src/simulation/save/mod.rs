//! Saved games. Resuming is a reload of a world that has been read from bytes.

// Each file uses only those above it.
pub(crate) mod container;
mod contents;

mod soundness;

pub(super) mod agent;
mod write;

mod resume;

pub(crate) use resume::scene_saved_in;
