//! `agent { }`, `seek { }` and their like. Each only records its arguments and its line, to be compiled later.

use std::collections::HashMap;

use super::frame::answer;
use crate::mind::tree::BRANCHES;
use crate::script::lua::Native;
use crate::script::lua::stack::{self, Stack, Whereabouts};
use crate::steering::CATALOGUE;

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    let behaviours = CATALOGUE.iter().map(|spec| spec.name).chain(BRANCHES.iter().map(|spec| spec.name));
    ["agent", "director", "param"].into_iter().chain(behaviours)
}

fn nth_name(lua: Stack, at: i32) -> &'static str {
    lua.number(at).and_then(|nth| names().nth(nth as usize)).unwrap_or_default()
}

/// Adds them to the table at the bottom of the stack. Returns the address and the slot of their metatable,
/// and their names by their addresses.
pub(super) fn install(lua: Stack) -> (usize, i32, HashMap<usize, &'static str>) {
    let mut makers = HashMap::new();
    for (nth, name) in names().enumerate() {
        lua.push_number(nth as f64);
        lua.push_function(Native::of(record), 1);
        makers.insert(lua.address(-1), name);
        lua.set_field(1, name);
    }
    lua.push_metatable(&[("__call", Native::of(called_twice))]);
    (lua.address(-1), lua.keep(), makers)
}

fn record(lua: Stack) -> i32 {
    answer(lua, "", |frame| {
        let (lua, shared) = (frame.lua, &frame.host.library.machine.shared);
        let is_plain = |at: i32| lua.type_of(at) == stack::TABLE && lua.metatable_address(at) != shared.call_mark;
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
        let at = lua.running_line();
        lua.push_table(4, 0);
        lua.push_copy(-2);
        lua.push_bound();
        lua.push_text(&at.file);
        lua.push_number(at.line.into());
        (1..=4).rev().for_each(|nth| lua.set_nth(-1 - nth, nth));
        lua.push_kept(shared.call_metatable);
        lua.set_metatable(-2);
        lua.freeze(-1);
        Ok(1)
    })
}

fn called_twice(lua: Stack) -> i32 {
    answer(lua, "", |frame| {
        let (name, _) = open(frame.lua, 1);
        Err(format!(
            "`{name}` is followed by more arguments, or lacks a comma after it\nits options go in one table: {name} \
             {{ \"pond\", weight = 2 }}"
        ))
    })
}

/// Reads a record, and pushes its arguments.
pub(in crate::script) fn open(lua: Stack, at: i32) -> (&'static str, Whereabouts) {
    for nth in 1..=4 {
        lua.get_nth(at, nth);
    }
    let (file, line) = (lua.text(-2).unwrap_or_default().into(), lua.number(-1).unwrap_or_default() as u32);
    let name = nth_name(lua, -3);
    lua.pop(3);
    (name, Whereabouts { file, line })
}
