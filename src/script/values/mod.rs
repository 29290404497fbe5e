//! Lua values as plain data, and back.

pub(super) mod convert;
