//! Lua values to plain data, and back.

use std::cell::Cell;
use std::sync::Arc;

use super::records::Records;
use crate::diagnostic::Place;
use crate::limits;
use crate::mind::tree_nodes::HELPER;
use crate::script::lua::SourceLocation;
use crate::script::lua::stack::{self, Stack};
use crate::script::source::routines::frame::KEY;
use crate::value::{Call, Handle, Table, Value};

/// What is being read, which decides what becomes of functions.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// What a script returned. Its functions are kept.
    Description,
    /// Something that leaves Lua, and so cannot hold a function.
    Data,
    /// For showing. It never fails, and stops short instead.
    Stimulus,
}

/// The scripts that a value comes from.
pub(crate) trait Origin {
    fn records(&self) -> &Records;
    /// Keeps a table or a function for as long as the scripts are loaded.
    fn keep(&self, lua: Stack, at: i32) -> Handle;
    fn place(&self, at: &SourceLocation) -> Option<Place>;
    /// The name of the function that awaits and has this key, if it has one.
    fn helper_name(&self, key: u64) -> Option<Arc<str>>;
}

/// Keeps functions in a list on the stack. They may be new closures on each call, which would fill up the scripts' own
/// store.
pub(crate) struct TemporaryOrigin<'a> {
    scripts: &'a dyn Origin,
    list: i32,
    count: Cell<i32>,
}

impl<'a> TemporaryOrigin<'a> {
    /// The list's first `count` items are left as they are.
    pub fn new(scripts: &'a dyn Origin, list: i32, count: i32) -> Self {
        Self { scripts, list, count: Cell::new(count) }
    }
}

impl Origin for TemporaryOrigin<'_> {
    fn records(&self) -> &Records {
        self.scripts.records()
    }

    fn keep(&self, lua: Stack, at: i32) -> Handle {
        self.count.set(self.count.get() + 1);
        lua.push_copy(at);
        lua.set_nth(self.list, self.count.get());
        Handle(self.count.get())
    }

    fn place(&self, at: &SourceLocation) -> Option<Place> {
        self.scripts.place(at)
    }

    fn helper_name(&self, key: u64) -> Option<Arc<str>> {
        self.scripts.helper_name(key)
    }
}

struct Importer<'a> {
    lua: Stack<'a>,
    origin: &'a dyn Origin,
    purpose: Purpose,
    values_left: usize,
}

pub(crate) fn import(origin: &dyn Origin, lua: Stack, at: i32, purpose: Purpose) -> Result<Value, String> {
    Importer { lua, origin, purpose, values_left: limits::VALUES }.value(lua.absolute(at), 0)
}

impl Importer<'_> {
    fn value(&mut self, at: i32, depth: usize) -> Result<Value, String> {
        let (lua, is_glimpse) = (self.lua, self.purpose == Purpose::Stimulus);
        let lua_type = lua.type_of(at);
        // A long text counts as several values, so that repeating it cannot fill memory.
        let cost = 1 + lua.text_length(at).unwrap_or(0) / 32;
        self.values_left = self.values_left.saturating_sub(cost);
        Ok(match lua_type {
            _ if is_glimpse && (self.values_left == 0 || (lua_type == stack::TABLE && depth > 3)) => {
                Value::Text("...".into())
            }
            _ if self.values_left == 0 => return Err(format!("it holds more than {} values", limits::VALUES)),
            stack::NIL => Value::Nil,
            stack::BOOLEAN => Value::Flag(lua.is_true(at)),
            stack::NUMBER => Value::Number(lua.number(at).unwrap_or_default()),
            stack::STRING => Value::Text(lua.text(at).unwrap_or_default().as_str().into()),
            stack::VECTOR => Value::Point(lua.vector(at).unwrap_or_default()),
            stack::AGENT => Value::Agent(lua.agent(at).unwrap_or_default()),
            stack::TABLE if depth >= limits::NESTING => {
                return Err(format!("its tables contain themselves, or nest more than {} deep", limits::NESTING));
            }
            stack::TABLE if !self.origin.records().is_record(lua, at) => Value::Table(self.table(at, depth, false)?),
            stack::TABLE if self.purpose == Purpose::Description => self.call(at, depth)?,
            stack::FUNCTION if self.purpose == Purpose::Description => self.function(at),
            _ if is_glimpse => Value::Text(format!("({})", lua.type_name(at)).into()),
            stack::TABLE => return Err("it cannot hold a behaviour".into()),
            _ => return Err(format!("it cannot hold a {}", lua.type_name(at))),
        })
    }

    fn table(&mut self, at: i32, depth: usize, keeps_memory: bool) -> Result<Arc<Table>, String> {
        let (lua, mut table, mut numbered) = (self.lua, Table::default(), Vec::new());
        let walked = lua.try_each(at, |key, value| {
            let value = if keeps_memory && lua.is_text(key, "memory") && lua.type_of(value) == stack::TABLE {
                Value::Kept(self.origin.keep(lua, value))
            } else if self.is_a_personalitys_with(key, value, depth) {
                Value::Table(self.table(value, depth + 1, true).map_err(Some)?)
            } else {
                self.value(value, depth + 1).map_err(Some)?
            };
            match self.value(key, depth + 1).map_err(Some)? {
                Value::Number(nth) if nth >= 1.0 && nth.fract() == 0.0 => numbered.push((nth as usize, value)),
                Value::Text(name) => table.map.push((name, value)),
                other => table.map.push((other.to_string().into(), value)),
            }
            if self.values_left == 0 { Err(None) } else { Ok(()) }
        });
        if let Err(Some(why)) = walked {
            return Err(why);
        }
        numbered.sort_by_key(|entry| entry.0);
        for (nth, value) in numbered {
            // A short gap is a nil in a list, most often a misspelt name. After a long one the number is a key.
            if nth <= table.list.len() + 3 {
                table.list.resize(nth - 1, Value::Nil);
                table.list.push(value);
            } else {
                table.map.push((nth.to_string().into(), value));
            }
        }
        table.map.sort_by(|a, b| a.0.cmp(&b.0));
        Ok(Arc::new(table))
    }

    /// Its `memory` is kept, as the kind's is. Nothing else in a kind has a table of this name at this depth.
    fn is_a_personalitys_with(&self, key: i32, value: i32, depth: usize) -> bool {
        let is_plain = || self.lua.type_of(value) == stack::TABLE && !self.origin.records().is_record(self.lua, value);
        depth == 2 && self.purpose == Purpose::Description && self.lua.is_text(key, "with") && is_plain()
    }

    fn call(&mut self, at: i32, depth: usize) -> Result<Value, String> {
        let (name, source_location) = self.origin.records().open(self.lua, at);
        let (given, place) = (self.lua.top(), self.origin.place(&source_location).unwrap_or_default());
        let arguments = match name {
            _ if self.lua.type_of(given) != stack::TABLE => return Err("it is damaged".into()),
            HELPER => self.helper(at, given, &place),
            "cue" => self.cue(given, depth)?,
            _ => self.table(given, depth, depth == 0)?,
        };
        self.lua.set_top(given - 1);
        Ok(Value::Call(Arc::new(Call { name, place, arguments })))
    }

    /// A helper's arguments may be anything, and stay in Lua.
    fn helper(&self, record: i32, frame: i32, place: &Place) -> Arc<Table> {
        self.lua.get_nth(frame, KEY);
        let name = self.lua.number(-1).and_then(|key| self.origin.helper_name(key as u64));
        let list = vec![
            Value::Function(self.origin.keep(self.lua, record), place.clone()),
            name.map_or(Value::Nil, Value::Text),
        ];
        Arc::new(Table { list, map: Vec::new() })
    }

    /// The node that it is given is read when it starts, for the agent that is to run it.
    fn cue(&mut self, given: i32, depth: usize) -> Result<Arc<Table>, String> {
        let lua = self.lua;
        lua.push_clone(given);
        let kept = (lua.get_nth(given, 2) == stack::TABLE && self.origin.records().is_record(lua, -1))
            .then(|| self.origin.keep(lua, given + 2));
        lua.push_flag(false);
        lua.set_nth(given + 1, 2);
        let mut table = self.table(given + 1, depth, false)?;
        Arc::make_mut(&mut table).list[1] = kept.map_or(Value::Nil, Value::Kept);
        Ok(table)
    }

    fn function(&self, at: i32) -> Value {
        if let Some(name) = self.origin.records().makers.get(&self.lua.address(at)) {
            return Value::Uncalled(name);
        }
        let place = self.lua.source_location(at - self.lua.top() - 1).and_then(|at| self.origin.place(&at));
        Value::Function(self.origin.keep(self.lua, at), place.unwrap_or_else(|| Place::named("a built-in function")))
    }
}

impl Stack<'_> {
    pub fn push_value(self, value: &Value) {
        match value {
            Value::Flag(flag) => self.push_flag(*flag),
            Value::Number(number) => self.push_number(*number),
            Value::Text(text) => self.push_text(text),
            Value::Point(point) => self.push_vector(*point),
            Value::Agent(id) => self.push_agent(*id),
            Value::Table(table) => {
                self.push_table(table.list.len(), table.map.len());
                for (value, nth) in table.list.iter().zip(1..) {
                    self.push_value(value);
                    self.set_nth(-2, nth);
                }
                for (name, value) in &table.map {
                    // A number that was a key becomes one again.
                    match name.parse::<i32>().ok().filter(|nth| nth.to_string() == **name) {
                        Some(nth) => self.push_number(nth.into()),
                        None => self.push_text(name),
                    }
                    self.push_value(value);
                    self.set(-3);
                }
            }
            _ => self.push_nil(),
        }
    }
}
