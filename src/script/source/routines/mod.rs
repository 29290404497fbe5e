//! Compiles each function that has an `await` in it to a state machine, as `async` functions are compiled. Luau's own
//! coroutines cannot be copied, and so could not be saved, rewound or carried through an edit.
//!
//! The result is Lua with the same lines. Called in the usual way, such a function only gives a node that holds its
//! arguments. Called by the engine with a frame, it runs to its next `await`, and returns the frame, the number of that
//! `await` and the node to wait for.

mod awaited;
mod expressions;
pub(crate) mod frame;
mod source;
mod statements;
mod structures;
mod writer;

use super::rewrite::PREFIX;

/// The Lua for one of the engine's functions.
fn tool(slot: i32) -> String {
    format!("{PREFIX}[{slot}]")
}
