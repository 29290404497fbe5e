//! A safe layer over Luau's C interface. Every raw call is in this folder.
//!
//! mlua creates the VM, limits its memory and compiles. Calls bypass mlua for speed, because a tick makes one for each
//! agent. Luau's errors are C++ exceptions, which unwind through Rust frames and run their destructors.

#[macro_use]
mod mirror;

mod closures;
mod layout;
mod locale;
mod native;
pub(super) mod stack;
mod tables;
#[cfg(test)]
mod tests;
mod vm;

pub(super) use closures::Signature;
pub(super) use locale::LocaleGuard;
pub(super) use native::{Alarm, Native, Verdict};
pub(super) use stack::{SourceLocation, Stack};
pub(super) use tables::Key;
pub(crate) use vm::{Bytecode, RegistryRef};
pub(super) use vm::{SharedBuffer, Vm};
