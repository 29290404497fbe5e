//! Luau's C interface.

pub(super) mod stack;
