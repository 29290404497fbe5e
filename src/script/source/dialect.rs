//! The engine's names, for the parts that read a script's text.

/// What the compiler and the linter must know of the engine.
pub(crate) struct Dialect {
    pub globals: Vec<&'static str>,
    pub agent_members: Vec<&'static str>,
    /// Functions such as `math.sin`, for which the compiler would otherwise call Luau's own.
    pub replaced: Vec<String>,
}
