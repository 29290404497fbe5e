//! What can be told from a script's text, without running it.

pub(super) mod compile;
pub(super) mod dialect;
pub(super) mod facts;
pub(super) mod functions;
pub(super) mod lint;
pub(crate) mod literal;
pub(super) mod returns;
pub(super) mod rewrite;
pub(super) mod routines;
mod scopes;
mod syntax;
mod unused_calls;

/// Why a script that is valid Lua cannot be run.
#[derive(Clone)]
pub(crate) struct Refusal {
    pub line: u32,
    /// What to underline.
    pub word: String,
    pub message: String,
    pub hint: String,
}

/// The message and the hint for a call whose node is never awaited.
pub(super) fn forgotten_await(function: &str) -> (String, String) {
    if function.is_empty() {
        return ("this call does nothing until it is awaited".into(), "put it in await(...), in a routine".into());
    }
    let other_way = if function == "say" { "; or me:say(...), which does not wait" } else { "" };
    let hint = format!("write await({function}(...)), in a routine{other_way}");
    (format!("`{function}` does nothing until it is awaited"), hint)
}
