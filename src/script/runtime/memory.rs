//! What agents keep in `memory`: one Lua table each, by id, made when it is first asked for. The director's id is 0.

use std::rc::Rc;

use super::machine::Machine;
use crate::limits;
use crate::script::lua::Held;
use crate::script::lua::stack::{self, Stack};
use crate::value::{Handle, Value};

pub(crate) struct Memory {
    pub(crate) tables: Held,
    machine: Rc<Machine>,
    /// What a snapshot's copy takes up.
    bytes: usize,
}

impl Drop for Memory {
    fn drop(&mut self) {
        let total = &self.machine.snapshot_bytes;
        total.set(total.get() - self.bytes);
    }
}

impl Machine {
    /// For work that runs no script and has no memory limit, and so cannot fail.
    fn tend<T>(&self, work: impl FnOnce(Stack) -> T) -> T {
        self.vm.protect(work).expect("Lua can allocate while it has no limit")
    }
}

impl Memory {
    pub fn new(machine: &Rc<Machine>) -> Self {
        let tables = machine.tend(|lua| {
            lua.push_table(0, 0);
            machine.vm.hold(lua)
        });
        Self { tables, machine: machine.clone(), bytes: 0 }
    }

    pub fn copy(&self) -> Self {
        let machine = &self.machine;
        let tables = machine.tend(|lua| {
            lua.push_kept(self.tables.slot());
            push_deep_copy(lua, -1);
            machine.vm.hold(lua)
        });
        Self { tables, machine: machine.clone(), bytes: 0 }
    }

    /// A copy that does not count against the scripts' limit.
    pub fn snapshot(&self) -> Self {
        let machine = &self.machine;
        machine.tend(|lua| lua.pause_collector(true));
        let before = machine.vm.used_memory();
        let mut copy = self.copy();
        copy.bytes = machine.vm.used_memory().saturating_sub(before);
        machine.tend(|lua| lua.pause_collector(false));
        machine.snapshot_bytes.set(machine.snapshot_bytes.get() + copy.bytes);
        copy
    }

    #[cfg(feature = "studio")]
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    /// Pushes one memory, which starts as a copy of `layers`.
    #[inline]
    pub(crate) fn push<'a>(&self, lua: Stack, id: u32, layers: impl FnOnce() -> &'a [Handle]) {
        lua.push_kept(self.tables.slot());
        if lua.get_nth(-1, id as i32) == stack::NIL {
            push_fresh(lua, layers());
            lua.push_copy(-1);
            lua.set_nth(-4, id as i32);
        }
    }

    pub(crate) fn erase(&self, lua: Stack, id: u32) {
        lua.push_kept(self.tables.slot());
        if lua.get_nth(-1, id as i32) != stack::NIL {
            lua.push_nil();
            lua.set_nth(-3, id as i32);
        }
        lua.pop(2);
    }

    pub fn forget(&self, ids: impl Iterator<Item = u32>) {
        self.machine.tend(|lua| ids.for_each(|id| self.erase(lua, id)));
    }

    /// Gives a newborn some memories of its own.
    pub fn implant(&self, id: u32, layers: &[Handle], given: &Value) {
        self.machine.tend(|lua| {
            self.push(lua, id, || layers);
            let memory = lua.top();
            lua.push_value(given);
            lua.each(-1, |_, _| {
                lua.set(memory);
            });
        });
    }

    /// Adds the keys that an edit has added. A key that a script has set to nil stays gone.
    pub fn migrate(&self, ids: impl Iterator<Item = u32>, old: &[Handle], new: &[Handle]) {
        if old == new {
            return;
        }
        self.machine.tend(|lua| {
            push_fresh(lua, new);
            push_fresh(lua, old);
            for id in ids {
                self.push(lua, id, || old);
                fill(lua, lua.top(), 1, Some(2), 0);
                lua.set_top(2);
            }
        });
    }

    /// One memory, for showing.
    pub fn glimpse(&self, library: &super::library::Library, id: u32, layers: &[Handle]) -> Value {
        self.machine.tend(|lua| {
            lua.push_kept(self.tables.slot());
            if lua.get_nth(-1, id as i32) == stack::NIL {
                push_fresh(lua, layers);
            }
            library.import(lua, -1, crate::script::values::convert::Purpose::Glimpse).unwrap_or_default()
        })
    }
}

/// Pushes a starting memory: the last layer, with what it lacks taken from those before.
fn push_fresh(lua: Stack, layers: &[Handle]) {
    let Some((own, inherited)) = layers.split_last() else { return lua.push_table(0, 0) };
    lua.push_kept(own.0);
    push_deep_copy(lua, -1);
    lua.remove(-2);
    for layer in inherited.iter().rev() {
        lua.push_kept(layer.0);
        fill(lua, lua.top() - 1, lua.top(), None, 0);
        lua.pop(1);
    }
}

/// Copies into `table` the named entries of `from` that it lacks, unless they were in `old` too.
fn fill(lua: Stack, table: i32, from: i32, old: Option<i32>, depth: usize) {
    lua.each(from, |key, value| {
        let entry_of = |table: i32| {
            lua.push_copy(key);
            (lua.get(table), lua.top())
        };
        let (present, before) = (entry_of(table), old.map(entry_of).filter(|before| before.0 != stack::NIL));
        if lua.type_of(key) == stack::STRING && present.0 == stack::NIL && before.is_none() {
            lua.push_copy(key);
            push_deep_copy(lua, value);
            lua.set(table);
        } else if lua.type_of(value) == stack::TABLE
            && present.0 == stack::TABLE
            && !lua.is_frozen(present.1)
            && depth < limits::NESTING / 16
        {
            fill(
                lua,
                present.1,
                value,
                before.filter(|before| before.0 == stack::TABLE).map(|before| before.1),
                depth + 1,
            );
        }
    });
}

/// Tables that were shared, or held themselves, do so in the copy. Frozen ones cannot change and are not copied.
pub(crate) fn push_deep_copy(lua: Stack, at: i32) {
    let at = lua.absolute(at);
    let is_mutable =
        |at: i32| lua.type_of(at) == stack::BUFFER || (lua.type_of(at) == stack::TABLE && !lua.is_frozen(at));
    let is_flat = |at: i32| {
        lua.try_each(at, |key, value| if is_mutable(key) || is_mutable(value) { Err(()) } else { Ok(()) }).is_ok()
    };
    if !is_mutable(at) {
        return lua.push_copy(at);
    } else if lua.type_of(at) == stack::TABLE && is_flat(at) {
        return lua.push_clone(at);
    }
    // A list of work, not recursion: a linked list in memory may be very long.
    lua.push_table(0, 0);
    lua.push_table(0, 0);
    let (twins, waiting, count) = (lua.top() - 1, lua.top(), std::cell::Cell::new(0));
    let push_twin = |at: i32| {
        if !is_mutable(at) {
            return lua.push_copy(at);
        } else if lua.get_by_address(twins, lua.address(at)) != stack::NIL {
            return;
        }
        lua.pop(1);
        if lua.type_of(at) == stack::BUFFER {
            lua.push_buffer_clone(at);
        } else {
            count.set(count.get() + 1);
            lua.push_copy(at);
            lua.set_nth(waiting, count.get());
            lua.push_clone(at);
        }
        lua.push_copy(-1);
        lua.set_by_address(twins, lua.address(at));
    };
    push_twin(at);
    while count.get() > 0 {
        lua.get_nth(waiting, count.replace(count.get() - 1));
        push_twin(lua.top());
        let twin = lua.top();
        lua.each(twin - 1, |key, value| {
            if is_mutable(key) {
                lua.push_copy(key);
                lua.push_nil();
                lua.set(twin);
            }
            if is_mutable(key) || is_mutable(value) {
                push_twin(key);
                push_twin(value);
                lua.set(twin);
            }
        });
        lua.pop(2);
    }
    lua.replace(twins);
    lua.pop(1);
}
