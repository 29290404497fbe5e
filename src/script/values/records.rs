//! What `agent { }`, `seek { }` and their like return: their arguments and their line, to be compiled later.

use std::collections::HashMap;

use crate::mind::tree_nodes::HELPER;
use crate::script::lua::stack::TABLE;
use crate::script::lua::{SourceLocation, Stack};

pub(crate) struct Records {
    /// The slot and the address of the metatable that marks one.
    pub metatable: (i32, usize),
    /// The names of the functions that make them, by their addresses.
    pub makers: HashMap<usize, &'static str>,
}

impl Records {
    pub fn is_record(&self, lua: Stack, at: i32) -> bool {
        lua.type_of(at) == TABLE && lua.metatable_address(at) == self.metatable.1
    }

    /// Pops a table of arguments and a maker's name, and pushes their record.
    pub fn push(&self, lua: Stack) {
        self.push_at(lua, &lua.running_line());
    }

    pub fn push_at(&self, lua: Stack, at: &SourceLocation) {
        lua.push_text(&at.file);
        lua.push_number(at.line.into());
        lua.collect_list(4);
        lua.push_kept(self.metatable.0);
        lua.set_metatable(-2);
        lua.freeze(-1);
    }

    /// Reads a record, and pushes its arguments.
    pub fn open(&self, lua: Stack, at: i32) -> (&'static str, SourceLocation) {
        for nth in 1..=4 {
            lua.get_nth(at, nth);
        }
        let (file, line) = (lua.text(-2).unwrap_or_default().into(), lua.number(-1).unwrap_or_default() as u32);
        let name =
            self.makers.values().chain([&HELPER]).find(|name| lua.is_text(-3, name)).copied().unwrap_or_default();
        lua.pop(3);
        (name, SourceLocation { file, line })
    }
}
