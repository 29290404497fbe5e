//! What can be told from a script's text, without running it.

pub(super) mod compile;
pub(super) mod facts;
pub(super) mod lint;
pub(crate) mod literal;
pub(super) mod returns;
pub(super) mod rewrite;
mod syntax;

/// What the compiler and the linter must know of the engine.
pub(crate) struct Dialect {
    pub globals: Vec<&'static str>,
    pub agent_members: Vec<&'static str>,
    /// Functions such as `math.sin`, for which the compiler would otherwise call Luau's own.
    pub replaced: Vec<String>,
}
