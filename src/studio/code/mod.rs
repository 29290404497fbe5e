//! What the script pane knows of Lua and RON. Nothing here draws, or needs a running scene.

mod structure;
mod tokens;
pub(super) mod typing;
