//! Reading a memory one table at a time, to any depth.

use super::library::Library;
use super::memory::Memory;
use crate::script::lua::stack::{self, Stack};
use crate::script::values::convert::Purpose;
use crate::value::{Handle, Value};

/// The most entries of one table that are listed.
const LISTED: usize = 200;

pub(crate) struct Entry {
    /// `None` if the key is a table or a function, which no path can hold.
    pub key: Option<Value>,
    /// `None` for a table.
    pub value: Option<Value>,
    /// Whether the value is a number, a string or the like, which a user can type.
    pub is_plain: bool,
}

/// A place in one agent's memory. `layers` are its kind's starting memories.
#[derive(Clone, Copy)]
pub(crate) struct Slot<'a> {
    pub id: u32,
    pub layers: &'a [Handle],
    pub path: &'a [Value],
}

fn is_plain(lua: Stack, at: i32) -> bool {
    lua.type_of(at) <= stack::STRING
}

impl Memory {
    /// Runs `read` with the value on top of the stack. It is nil if the path leads nowhere.
    fn with_value<T>(&self, library: &Library, slot: Slot, read: impl FnOnce(Stack) -> T) -> T {
        library.machine.with_stack(|lua| {
            self.push_without_creating(lua, library, slot.id, slot.layers);
            for key in slot.path {
                if lua.type_of(-1) == stack::TABLE {
                    lua.push_value(key);
                    lua.get(-2);
                } else {
                    lua.push_nil();
                }
                lua.remove(-2);
            }
            read(lua)
        })
    }

    pub fn value_at(&self, library: &Library, slot: Slot) -> Value {
        self.with_value(library, slot, |lua| library.import(lua, -1, Purpose::Stimulus).unwrap_or_default())
    }

    /// A table's entries, with number keys and then string keys in order, and whether there are more.
    pub fn entries_at(&self, library: &Library, slot: Slot) -> (Vec<Entry>, bool) {
        self.with_value(library, slot, |lua| {
            let (mut entries, preview) =
                (Vec::new(), |at| library.import(lua, at, Purpose::Stimulus).unwrap_or_default());
            let walked = (lua.type_of(-1) == stack::TABLE).then(|| {
                lua.try_each(lua.top(), |key, value| {
                    (entries.len() < LISTED).then_some(()).ok_or(())?;
                    let (key, is_table) =
                        (is_plain(lua, key).then(|| preview(key)), lua.type_of(value) == stack::TABLE);
                    entries.push(Entry {
                        key,
                        value: (!is_table).then(|| preview(value)),
                        is_plain: is_plain(lua, value),
                    });
                    Ok::<(), ()>(())
                })
            });
            entries.sort_by_cached_key(|entry| match &entry.key {
                Some(Value::Number(number)) => (0, *number as i64, String::new()),
                Some(Value::Agent(id)) => (2, (*id).into(), String::new()),
                key => (1, 0, key.as_ref().map_or(String::new(), Value::to_string)),
            });
            (entries, walked == Some(Err(())))
        })
    }
}
