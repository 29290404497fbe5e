//! `agent { }`, `seek { }` and their like. Each only records its arguments and its line, to be compiled later.

use mlua::ffi::{lua_State, lua_upvalueindex};

use super::frame::answer;
use crate::mind::tree::BRANCHES;
use crate::script::lua::stack::{self, Stack, Whereabouts};
use crate::steering::CATALOGUE;

pub(super) fn names() -> impl Iterator<Item = &'static str> {
    let behaviours = CATALOGUE.iter().map(|spec| spec.name).chain(BRANCHES.iter().map(|spec| spec.name));
    ["agent", "director", "param"].into_iter().chain(behaviours)
}

fn nth_name(lua: Stack, at: i32) -> &'static str {
    lua.number(at).and_then(|nth| names().nth(nth as usize)).unwrap_or_default()
}

/// Adds them to the table at the bottom of the stack. Returns the address and the slot of their metatable.
pub(super) fn install(lua: Stack) -> (usize, i32) {
    for (nth, name) in names().enumerate() {
        lua.push_number(nth as f64);
        lua.push_function(record, 1);
        lua.set_field(1, name);
    }
    lua.push_metatable(&[("__call", called_twice)]);
    (lua.address(-1), lua.keep())
}

unsafe extern "C-unwind" fn record(state: *mut lua_State) -> i32 {
    answer(state, "", |frame| {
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
        lua.push_copy(lua_upvalueindex(1));
        lua.push_text(&at.file);
        lua.push_number(at.line.into());
        (1..=4).rev().for_each(|nth| lua.set_nth(-1 - nth, nth));
        lua.push_kept(shared.call_metatable);
        lua.set_metatable(-2);
        lua.freeze(-1);
        Ok(1)
    })
}

unsafe extern "C-unwind" fn called_twice(state: *mut lua_State) -> i32 {
    answer(state, "", |frame| {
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

/// The name of one of these functions.
pub(in crate::script) fn name_of(lua: Stack, at: i32) -> Option<&'static str> {
    lua.native_at(at).filter(|&address| address == record as *const () as usize)?;
    lua.push_upvalue(at, 1)?;
    let name = nth_name(lua, -1);
    lua.pop(1);
    Some(name)
}
