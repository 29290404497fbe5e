//! Which of the engine's globals a file sees.

use std::collections::HashSet;

use super::machine::Machine;
use crate::script::lua::Stack;
use crate::script::source::rewrite::TOOLS;

/// Globals that the first release lacked. If a script assigns to a global of such a name, that global starts as nil, as
/// it did then, so that `search = search or {}` keeps working.
const NEWCOMERS: [&str; 21] = [
    "escape",
    "controlled",
    "gaze",
    "search",
    "best",
    "around",
    "every",
    "hidden_from",
    "in_sight_of",
    "within",
    "inside",
    "near",
    "far_from",
    "short_way",
    "plan",
    "ensure",
    "say",
    "receive",
    "await",
    "routine",
    "cue",
];

/// Pushes a table for a file's own globals, which falls back to the engine's.
pub(crate) fn push_globals(lua: Stack, machine: &Machine, own_globals: &HashSet<String>) {
    lua.push_table(0, 1);
    lua.push_copy(-1);
    lua.set_field(-2, "_G");
    lua.push_kept(machine.fast_paths.tools);
    lua.set_field(-2, TOOLS);
    push_environment(lua, machine.shared.environment, own_globals);
    lua.set_metatable(-2);
    lua.mark_safe_environment(-1);
}

/// Pushes the metatable of a file's globals. `usual` is the one that shows all of the engine's.
fn push_environment(lua: Stack, usual: i32, own_globals: &HashSet<String>) {
    lua.push_kept(usual);
    let mut taken = NEWCOMERS.into_iter().filter(|name| own_globals.contains(*name)).peekable();
    if taken.peek().is_some() {
        lua.push_clone(-1);
        lua.remove(-2);
        lua.push_globals();
        lua.push_clone(-1);
        lua.remove(-2);
        for name in taken {
            lua.push_nil();
            lua.set_field(-2, name);
        }
        lua.set_field(-2, "__index");
    }
}
