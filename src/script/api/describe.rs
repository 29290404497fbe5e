//! Lua constructors such as `agent { }` and `seek { }`. Each only records its arguments and line, to compile later.

use std::collections::HashMap;

use super::frame::with_frame;
use crate::mind::tree_nodes::BRANCHES;
use crate::script::lua::Native;
use crate::script::lua::stack::{self, Stack};
use crate::script::values::records::Records;
use crate::steering::{CATALOGUE, WORDS};

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    let behaviours = CATALOGUE.iter().map(|spec| spec.name).chain(BRANCHES.iter().map(|spec| spec.name));
    ["agent", "director", "param"].into_iter().chain(behaviours).chain(WORDS.iter().map(|word| word.name))
}

/// Adds them to the table at the bottom of the stack.
pub(super) fn install(lua: Stack) -> Records {
    let mut makers = HashMap::new();
    for name in names() {
        lua.push_text(name);
        lua.push_function(Native::of(record), 1);
        makers.insert(lua.address(-1), name);
        lua.set_field(1, name);
    }
    lua.push_metatable(&[("__call", Native::of(called_twice))]);
    let address = lua.address(-1);
    Records { metatable: (lua.keep(), address), makers }
}

/// Nodes that are a mistake wherever they are made and dropped.
const OF_ROUTINES: [&str; 5] = ["routine", "cue", "say", "receive", "ensure"];

fn record(lua: Stack) -> i32 {
    with_frame(lua, "", |frame| {
        let (lua, records) = (frame.lua, &frame.host.library.machine.shared.records);
        lua.push_bound();
        let word = lua.text(-1).unwrap_or_default();
        lua.set_top(lua.top() - 1);
        // A node that a routine's own function makes has no caller to be returned to.
        let may_be_dropped = || lua.drops_results(0) || lua.source_location(2).is_some_and(|at| at.line > 0);
        if (frame.host.is_in_a_routine.get() || OF_ROUTINES.contains(&&*word)) && may_be_dropped() {
            frame.check_that_it_is_used(0, word.into())?;
        }
        let is_plain = |at: i32| lua.type_of(at) == stack::TABLE && !records.is_record(lua, at);
        let given = lua.top();
        // The options may also come last, as in seek("pond", { weight = 2 }).
        let has_table = given > 0 && is_plain(given) && (given == 1 || lua.length(given) == 0);
        if has_table {
            lua.push_clone(given)
        } else {
            lua.push_table(given as usize, 0)
        }
        for nth in 1..=given - i32::from(has_table) {
            lua.push_copy(nth);
            lua.set_nth(-2, nth);
        }
        lua.push_bound();
        records.push(lua);
        Ok(1)
    })
}

fn called_twice(lua: Stack) -> i32 {
    with_frame(lua, "", |frame| {
        let (name, _) = frame.host.library.machine.shared.records.open(frame.lua, 1);
        Err(format!(
            "`{name}` is followed by more arguments, or lacks a comma after it\nits options go in one table: {name} \
             {{ \"pond\", weight = 2 }}"
        ))
    })
}
