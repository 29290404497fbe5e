//! What the script pane knows of Lua and RON. Nothing here draws, or needs a running scene.

mod completion;
mod declarations;
mod references;
mod structure;
#[cfg(test)]
mod tests;
mod tokens;
pub(super) mod typing;
mod undo;

pub(super) use completion::{Completion, Known};
pub(super) use declarations::Declaration;
pub(super) use references::Reference;
pub(super) use structure::Code;
pub(super) use tokens::{Language, Sort, is_in_a_word};
pub(super) use undo::{Change, History};

/// Whether the engine has a global of this name.
pub(super) fn is_the_engines(name: &str) -> bool {
    declarations::LUA.member("", name).is_some()
}
