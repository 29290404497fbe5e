//! Which of the engine's globals a file finds.

use std::collections::HashSet;

use crate::script::lua::Stack;

/// Globals that the first release lacked. A script that has its own of such a name finds it nil to begin with, as it
/// did then, so that `search = search or {}` keeps working.
const NEWCOMERS: [&str; 14] = [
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
];

/// Pushes the metatable of a file's globals. `usual` is the one that shows all of the engine's.
pub(super) fn push_environment(lua: Stack, usual: i32, own_globals: &HashSet<String>) {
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
