//! Lua values as plain data, and back.

// Each file uses only those above it.
pub(super) mod records;

pub(super) mod convert;
pub(super) mod likeness;

pub(super) mod catalogue;

pub(super) mod packing;
pub(super) mod unpacking;
