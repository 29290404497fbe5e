//! One field or function of the Lua API, and how a list of them is put into a table.

use super::frame::{CallResult, Frame, with_frame};
use crate::script::lua::Native;
use crate::script::lua::stack::{Stack, TABLE};

/// A field or a function.
pub(crate) struct Member {
    pub name: &'static str,
    /// As the Lua language server writes it. A function's starts with its parameters in brackets.
    pub lua_type: &'static str,
    pub doc: &'static str,
    pub(super) run: fn(&mut Frame) -> CallResult,
    /// How many arguments the function uses, not counting its owner.
    arguments: i32,
}

pub(super) const fn member(
    name: &'static str,
    lua_type: &'static str,
    doc: &'static str,
    run: fn(&mut Frame) -> CallResult,
) -> Member {
    // Undocumented members replace Lua's own functions, which ignore extra arguments.
    Member { name, lua_type, doc, run, arguments: if doc.is_empty() { ANY_NUMBER } else { count_arguments(lua_type) } }
}

const ANY_NUMBER: i32 = i32::MAX / 2;

const fn count_arguments(lua_type: &str) -> i32 {
    let (bytes, mut at, mut count) = (lua_type.as_bytes(), 0, 0);
    while at < bytes.len() && bytes[at] != b')' {
        match bytes[at] {
            b'.' if bytes[at + 1] == b'.' => return ANY_NUMBER,
            b':' => count += 1,
            _ => {}
        }
        at += 1;
    }
    count
}

impl Member {
    /// `owners` is 1 if it is called with a colon.
    #[inline(always)]
    pub(super) fn call(&self, frame: &mut Frame, owners: i32) -> CallResult {
        if frame.lua.top() > self.arguments + owners {
            frame.warn_of_extra_arguments(self, owners);
        }
        (self.run)(frame)
    }

    #[inline]
    pub fn is_function(&self) -> bool {
        self.lua_type.starts_with('(')
    }
}

impl Frame<'_, '_> {
    #[cold]
    fn warn_of_extra_arguments(&mut self, member: &Member, owners: i32) {
        let lua = self.lua;
        // `draw` may be called either way.
        let is_table_first = owners == 0 && lua.type_of(1) == TABLE && lua.is_frozen(1) && lua.length(1) == 0;
        let first_spare = member.arguments + owners + 1 + i32::from(is_table_first);
        if let Some(spare) = (first_spare..=lua.top()).find(|&at| lua.has(at)) {
            self.warn_once("arguments", |frame| {
                let takes = &member.lua_type[..=member.lua_type.find(')').unwrap_or(0)];
                let message = format!(
                    "`{}` was given more than it takes, and ignores {}",
                    member.name,
                    frame.preview(spare).describe()
                );
                frame.place().word(member.name).warning(message).with_hint(format!("it takes {takes}"))
            });
        }
    }
}

impl Stack<'_> {
    /// Adds functions to the table on top.
    pub(super) fn add_members<const OWNERS: i32>(self, members: &'static [Member]) {
        for member in members {
            self.push_function_of(member, |lua, member| {
                with_frame(lua, member.name, |frame| member.call(frame, OWNERS))
            });
            self.set_field(-2, member.name);
        }
    }

    /// A metatable that scripts can neither read nor change, once it is frozen.
    pub(super) fn push_metatable(self, methods: &[(&str, Native)]) {
        self.push_table(0, 0);
        self.push_flag(false);
        self.set_field(-2, "__metatable");
        for &(name, method) in methods {
            self.push_function(method, 0);
            self.set_field(-2, name);
        }
    }

    /// A table of functions that suggests the likely name for an unknown one.
    pub(super) fn push_namespace<const OWNERS: i32>(self, members: &'static [Member]) {
        self.push_table(0, 0);
        self.add_members::<OWNERS>(members);
        self.push_metatable(&[("__index", Native::of(unknown_key))]);
        self.set_metatable(-2);
    }
}

/// `__index` for a table that has all the keys it will ever have.
fn unknown_key(lua: Stack) -> i32 {
    with_frame(lua, "", |frame| Err(frame.no_such_key("there is nothing here called")))
}
