//! Saved games. Resuming is a reload of a world that has been read from bytes.

// Each file uses only those above it.
mod contents;

mod soundness;

mod write;

mod resume;
