//! What a kind's agents start with in `memory`, and what an edit to that adds to living agents.

use std::collections::HashSet;
use std::rc::Rc;

use super::library::{Library, StartingMemory};
use crate::limits;
use crate::script::lua::stack::{self, Stack};
use crate::script::values::packing::Naming;
use crate::script::values::unpacking::Reuse;
use crate::value::Handle;
use crate::value::pack::{Item, Object};

impl Library {
    /// The last layer, with the keys that it lacks taken from earlier layers.
    pub(super) fn start(&self, lua: Stack, layers: &[Handle]) -> Rc<StartingMemory> {
        if let Some((_, start)) = self.starts.borrow().iter().find(|(known, _)| known == layers) {
            return start.clone();
        }
        let list = lua.top() + 1;
        lua.push_table(layers.len(), 0);
        for (layer, nth) in layers.iter().rev().zip(1..) {
            lua.push_kept(layer.0);
            lua.set_nth(list, nth);
        }
        let packed = self.pack_list(lua, Naming::Classes);
        self.unpack_list(lua, &packed.pack, Reuse::Uncopyables);
        if lua.get_nth(list, 1) == stack::NIL {
            lua.push_table(0, 0);
        }
        let merged = lua.top();
        lua.unfreeze(merged);
        for nth in 2..=layers.len() as i32 {
            lua.get_nth(list, nth);
            self.add_missing(lua, merged, lua.top(), None);
        }
        lua.push_copy(merged);
        lua.collect_list(1);
        let pack = self.pack_list(lua, Naming::Constants).pack;
        let is_flat = matches!(&pack.objects[..], [Object::Table(table)]
            if table.list.iter().chain(table.nodes.iter().flat_map(|node| [&node.0, &node.1])).chain([&table.metatable])
                .all(|item| !matches!(item, Item::Object(_))));
        let start = Rc::new(StartingMemory { pack, is_flat, originals: self.machine.vm.hold(lua) });
        lua.set_top(list - 1);
        self.starts.borrow_mut().push((layers.into(), start.clone()));
        start
    }

    /// Pushes a new copy of a starting memory.
    pub(super) fn push_start(&self, lua: Stack, layers: &[Handle]) {
        let start = self.start(lua, layers);
        lua.push_kept(start.originals.slot());
        if start.is_flat {
            lua.get_nth(-1, 1);
            lua.push_clone(-1);
            lua.remove(-2);
        } else {
            self.unpack_list(lua, &start.pack, Reuse::Uncopyables);
            lua.get_nth(-1, 1);
        }
        lua.remove(-2);
    }

    /// Moves into `table` the named entries of `from` that it lacks, at any depth, unless they were in `old` too.
    pub(super) fn add_missing(&self, lua: Stack, table: i32, from: i32, old: Option<i32>) {
        self.add_missing_within(lua, [table, from], old, &mut HashSet::new(), 0);
    }

    fn add_missing_within(
        &self,
        lua: Stack,
        [table, from]: [i32; 2],
        old: Option<i32>,
        seen: &mut HashSet<usize>,
        depth: usize,
    ) {
        let is_own = |at: i32| lua.type_of(at) == stack::TABLE && self.catalogue(lua).find(lua, at).is_none();
        if !is_own(table) || !is_own(from) || depth > limits::NESTING || !seen.insert(lua.address(table)) {
            return;
        }
        lua.each(from, |key, value| {
            let entry_of = |table: i32| {
                lua.push_copy(key);
                (lua.get(table), lua.top())
            };
            let (present, before) = (entry_of(table), old.map(entry_of).filter(|before| before.0 != stack::NIL));
            if present.0 != stack::NIL {
                let before = before.filter(|before| before.0 == stack::TABLE).map(|before| before.1);
                self.add_missing_within(lua, [present.1, value], before, seen, depth + 1);
            } else if lua.type_of(key) == stack::STRING && before.is_none() && !lua.is_frozen(table) {
                lua.push_copy(key);
                lua.push_copy(value);
                lua.set(table);
            }
        });
    }
}
