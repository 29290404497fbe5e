//! Reading and rebuilding a table slot for slot. The order of `pairs`, and `#` of a list with gaps, depend on how a
//! table grew and not only on what it holds, so a copy must have the same layout to behave the same.

use super::layout::{DEAD_KEY, LuaNode, LuaState, LuaTable, TAG_BITS, TValue};
use super::stack::{BOOLEAN, NIL, STRING, Stack, TABLE};

#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub listed: usize,
    pub nodes: usize,
    /// The position of the search for a free node or, if negative, the last known length.
    pub cursor: i32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Key {
    Free,
    /// The node's value was set to nil, and the collector has since marked the key as dead.
    Dead,
    /// The node's value has been set to nil.
    Emptied,
    Live,
}

fn tag(node: &LuaNode) -> i32 {
    node.key.tag & ((1 << TAG_BITS) - 1)
}

/// Whether the nodes form separate chains that end, with no free node among them.
fn are_chains(nodes: &[(Key, i32)]) -> bool {
    let mut is_followed = vec![false; nodes.len()];
    let after = |at: usize| at.wrapping_add_signed(nodes[at].1 as isize);
    for (at, &(key, _)) in nodes.iter().enumerate().filter(|(_, node)| node.1 != 0) {
        let is_linkable = key != Key::Free && nodes.get(after(at)).is_some_and(|next| next.0 != Key::Free);
        if !is_linkable || std::mem::replace(&mut is_followed[after(at)], true) {
            return false;
        }
    }
    let length = |head: usize| std::iter::successors(Some(head), |&at| (nodes[at].1 != 0).then(|| after(at))).count();
    (0..nodes.len()).filter(|&at| !is_followed[at]).map(length).sum::<usize>() == nodes.len()
}

impl Stack<'_> {
    #[inline(always)]
    fn raw_table(self, at: i32) -> *mut LuaTable {
        // SAFETY: a table's payload is a pointer.
        unsafe { self.slot(self.typed_index(at, TABLE)).payload.pointer.cast() }
    }

    pub fn shape(self, at: i32) -> Shape {
        // SAFETY: the table is on the stack, and `nodes` always points to at least one node.
        let (table, first) = unsafe { (&*self.raw_table(at), &*(*self.raw_table(at)).nodes) };
        // Tables with no nodes of their own share a dummy node, which must never be written.
        let has_none = table.log_nodes == 0 && tag(first) == NIL && table.cursor <= 0;
        Shape { listed: table.listed as usize, nodes: usize::from(!has_none) << table.log_nodes, cursor: table.cursor }
    }

    /// `set_nth` for an agent or nil, which is faster when the index is within the table's array.
    #[inline(always)]
    pub fn set_listed(self, at: i32, nth: i32, agent: Option<u32>) {
        let (table, at) = (self.raw_table(at), self.absolute(at));
        // SAFETY: the table is on the stack and the index is within its array. Neither an agent nor nil needs a write
        // barrier.
        unsafe {
            if (1..=(*table).listed).contains(&nth) {
                return (*table).list.add(nth as usize - 1).write(agent.map_or(TValue::NIL, TValue::of_agent));
            }
        }
        agent.map_or_else(|| self.push_nil(), |id| self.push_agent(id));
        self.set_nth(at, nth);
    }

    pub fn is_weak(self, at: i32) -> bool {
        let top = self.top();
        let is_weak = self.push_metatable_of(at) && self.get_field(-1, "__mode") == STRING;
        self.set_top(top);
        is_weak
    }

    fn raw_node(self, at: i32, nth: usize) -> *mut LuaNode {
        assert!(nth < self.shape(at).nodes, "there is no such node");
        // SAFETY: the table is on the stack, and `nth` is within its node array.
        unsafe { (*self.raw_table(at)).nodes.add(nth) }
    }

    /// Pushes a node's key and value, and returns the key's state and the offset of the next node in its chain.
    pub fn push_node(self, at: i32, nth: usize) -> (Key, i32) {
        let node = self.raw_node(at, nth);
        self.push_nil();
        self.push_nil();
        // SAFETY: the two slots have just been pushed, which does not run the collector or move the node. A key that
        // the collector has not marked as dead is alive.
        unsafe {
            let (node, top) = (&*node, (*self.0.cast::<LuaState>()).top);
            let key = match (tag(node), node.value.tag) {
                (NIL, _) => Key::Free,
                (DEAD_KEY, _) => Key::Dead,
                (_, NIL) => Key::Emptied,
                _ => Key::Live,
            };
            if matches!(key, Key::Emptied | Key::Live) {
                top.sub(2).write(TValue { tag: tag(node), ..node.key });
                top.sub(1).write(node.value);
            }
            (key, node.key.tag >> TAG_BITS)
        }
    }

    /// Pushes a table with its keys in place and no values yet. `keys` is a list of the nodes' keys, none of which
    /// may be an object. If no table could have this layout, it pushes an ordinary empty one.
    pub fn push_laid_out(self, listed: usize, cursor: i32, nodes: &[(Key, i32)], keys: i32) {
        let keys = self.absolute(keys);
        let fits = (nodes.is_empty() || nodes.len().is_power_of_two())
            && (-(listed as i64)..=nodes.len() as i64).contains(&cursor.into())
            && are_chains(nodes);
        self.push_table(listed, nodes.len());
        if fits && !self.lay_out(cursor, nodes, keys) {
            self.pop(1);
            self.push_table(listed, nodes.len());
        }
    }

    /// Nothing here runs the collector, so the new table is still unmarked and needs no write barrier.
    fn lay_out(self, cursor: i32, nodes: &[(Key, i32)], keys: i32) -> bool {
        let table = self.top();
        for (nth, &(key, next)) in nodes.iter().enumerate() {
            self.get_nth(keys, nth as i32 + 1);
            let slot = self.slot(-1);
            self.pop(1);
            let tag = match key {
                Key::Free => NIL,
                Key::Dead => DEAD_KEY,
                _ if (BOOLEAN..=STRING).contains(&slot.tag) => slot.tag,
                _ => return false,
            };
            let mut marker = TValue { tag: if key == Key::Live { super::stack::NUMBER } else { NIL }, ..TValue::NIL };
            marker.payload.number = nth as f64;
            // SAFETY: `raw_node` checks the index, the caller has checked the links, and the list keeps the key alive.
            unsafe {
                self.raw_node(table, nth)
                    .write(LuaNode { value: marker, key: TValue { tag: tag | next << TAG_BITS, ..slot } })
            };
        }
        let is_found = |nth: usize| {
            self.get_nth(keys, nth as i32 + 1);
            self.get(table);
            let found = self.number(-1);
            self.pop(1);
            found == Some(nth as f64)
        };
        let are_found = (0..nodes.len()).filter(|&nth| nodes[nth].0 == Key::Live).all(is_found);
        // SAFETY: `raw_node` checks the index, nil needs no payload, and the caller has checked the cursor.
        unsafe {
            (0..nodes.len()).for_each(|nth| (*self.raw_node(table, nth)).value.tag = NIL);
            (*self.raw_table(table)).cursor = cursor;
        }
        are_found
    }

    /// Runs a full collection, but keeps the emptied keys of a list of tables. Whether such a key is still there
    /// decides which node it gets when it is set again. If about `live` bytes survive, the collector does not start
    /// again until about `rest` more have been allocated.
    pub fn collect_sparing_keys(self, tables: i32, live: usize, rest: usize) {
        assert!(!self.is_weak(tables), "the list must keep its tables alive");
        // `is_weak` may run the collector, which could kill a key that had been chosen. So all of those calls come first.
        let is_strong = |&nth: &i32| {
            let is_strong = self.get_nth(tables, nth) == TABLE && !self.is_weak(-1);
            self.pop(1);
            is_strong
        };
        let (strong, mut spared) = (Vec::from_iter((1..=self.length(tables)).filter(is_strong)), Vec::new());
        for nth in strong {
            self.get_nth(tables, nth);
            let nodes = (0..self.shape(-1).nodes).map(|nth| self.raw_node(-1, nth));
            // SAFETY: these are the nodes of the table on top of the stack.
            spared.extend(nodes.filter(|&node| unsafe { tag(&*node) == STRING && (*node).value.tag == NIL }));
            self.pop(1);
        }
        // SAFETY: the collector has not run since the nodes were chosen, so their keys are alive. The list keeps the
        // tables alive, the collector resizes only weak tables, and a boolean refers to nothing.
        unsafe {
            use mlua::ffi::{LUA_GCSETGOAL, lua_gc};
            spared.iter().for_each(|&node| (*node).value.tag = BOOLEAN);

            // The first 50% of a goal is the collector's allowance for its own work.
            let goal = lua_gc(self.0, LUA_GCSETGOAL, (150 + 100 * (rest / live.max(1))).min(1 << 20) as i32);
            self.collect_garbage();
            lua_gc(self.0, LUA_GCSETGOAL, goal);
            spared.iter().for_each(|&node| (*node).value.tag = NIL);
        }
    }
}
