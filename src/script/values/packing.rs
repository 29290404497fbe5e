//! The one walk over Lua values. Starting memories, spawns, messages, snapshots, reloads and saves all use it.

use std::collections::HashMap;
use std::collections::btree_map::Entry;

use serde_bytes::ByteBuf;

use super::catalogue::Catalogue;
use crate::script::lua::Key;
use crate::script::lua::stack::{self, Stack};
use crate::script::source::rewrite::PREFIX;
use crate::value::pack::{Item, Object, Pack, PackedClosure, PackedTable, Step};

/// Which of the tables that files made while loading are kept by name, rather than copied.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Naming {
    /// All that have not changed since.
    Constants,
    /// The same, with their plain entries too, for scripts that may no longer have them.
    ConstantsWithStandIns,
    /// Only classes, and tables that are frozen at every depth. The rest of a starting memory is each agent's own.
    Classes,
    /// Those, and constants that scripts compare. The rest of a message or a spawn is the receiver's own.
    ClassesAndEnums,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum UncopyableType {
    /// Or another thing that is part way through its work, such as the iterator of `string.gmatch`.
    Coroutine,
    /// One that a reload found no successor for.
    OldFunction,
}

/// Something that cannot be packed, and where it was found.
pub(crate) struct Uncopyable {
    pub uncopyable_type: UncopyableType,
    pub object: u32,
    pub root: usize,
    /// Such as `.plan.steps[2]`.
    pub path: String,
}

impl Uncopyable {
    pub fn describe(&self) -> &'static str {
        match self.uncopyable_type {
            UncopyableType::Coroutine => "a coroutine or a running iterator",
            UncopyableType::OldFunction => "a function that the scripts no longer have",
        }
    }
}

pub(crate) struct Packed {
    pub pack: Pack,
    pub uncopyables: Vec<Uncopyable>,
}

/// What holds an object.
#[derive(Clone, Copy)]
enum Holder {
    Root(usize),
    Object { object: u32, key: Item },
}

struct Packer<'a> {
    lua: Stack<'a>,
    catalogue: &'a Catalogue,
    naming: Naming,
    /// Where the list of objects is on the stack.
    originals: i32,
    pack: Pack,
    holders: Vec<Holder>,
    /// The numbers of texts, objects and cells, by their addresses.
    known: HashMap<usize, u32>,
    uncopyables: Vec<Uncopyable>,
    values_left: usize,
}

/// Packs the items of a list, and replaces that with the list of the objects that were found.
/// `None` if they hold more than `most` values.
pub(crate) fn pack(lua: Stack, catalogue: &Catalogue, naming: Naming, most: usize) -> Option<Packed> {
    let roots = lua.top();
    lua.push_table(0, 0);
    let (pack, holders, known, uncopyables) = Default::default();
    let mut packer =
        Packer { lua, catalogue, naming, originals: roots + 1, pack, holders, known, uncopyables, values_left: most };
    for nth in 0..lua.length(roots) {
        lua.get_nth(roots, nth + 1);
        let root = packer.item(lua.top(), Holder::Root(nth as usize));
        packer.pack.roots.push(root);
        lua.pop(1);
    }
    // A list of work, not recursion: a linked list in memory may be very long.
    let mut next = 0;
    while next < packer.pack.objects.len() && packer.values_left > 0 {
        if packer.pack.objects[next] == Object::Stray {
            lua.get_nth(packer.originals, next as i32 + 1);
            packer.pack.objects[next] = packer.object(next as u32, lua.top());
            lua.set_top(packer.originals);
        }
        next += 1;
    }
    lua.remove(roots);
    (packer.values_left > 0).then_some(Packed { pack: packer.pack, uncopyables: packer.uncopyables })
}

impl Packer<'_> {
    fn charge(&mut self, values: usize) -> bool {
        self.values_left = self.values_left.saturating_sub(values);
        self.values_left > 0
    }

    fn item(&mut self, at: i32, holder: Holder) -> Item {
        let lua = self.lua;
        match lua.type_of(at) {
            stack::NIL => Item::Nil,
            stack::BOOLEAN => Item::Flag(lua.is_true(at)),
            stack::NUMBER => Item::Number(lua.number(at).unwrap_or_default()),
            stack::VECTOR => lua.vector(at).map_or(Item::Nil, |vector| Item::Vector(vector.x, vector.y)),
            stack::AGENT => Item::Agent(lua.agent(at).unwrap_or_default()),
            stack::STRING if let Some(&text) = self.known.get(&lua.address(at)) => Item::Text(text),
            stack::STRING if !self.charge(lua.text_length(at).unwrap_or(0) / 32) => Item::Nil,
            stack::STRING => {
                self.known.insert(lua.address(at), self.pack.texts.len() as u32);
                self.pack.texts.push(ByteBuf::from(lua.bytes(at)));
                Item::Text(self.pack.texts.len() as u32 - 1)
            }
            _ => Item::Object(self.known.get(&lua.address(at)).copied().unwrap_or_else(|| {
                let object = self.reserve(Some(lua.address(at)), holder);
                lua.push_copy(at);
                lua.set_nth(self.originals, object as i32 + 1);
                object
            })),
        }
    }

    /// An object is `Object::Stray` until it has been visited.
    fn reserve(&mut self, address: Option<usize>, holder: Holder) -> u32 {
        let object = self.pack.objects.len() as u32;
        self.known.extend(address.map(|address| (address, object)));
        self.pack.objects.push(Object::Stray);
        self.holders.push(holder);
        object
    }

    fn object(&mut self, object: u32, at: i32) -> Object {
        let lua = self.lua;
        if let Some(entry) = self.catalogue.find(lua, at).filter(|&entry| self.is_named(entry, object, at)) {
            let is_table = lua.type_of(at) == stack::TABLE;
            let stand_in =
                (is_table && self.naming == Naming::ConstantsWithStandIns).then(|| self.plain_entries(object, at));
            let is_late = is_table
                && !self.catalogue.entries[entry as usize].had_an_index
                && lua.get_field(at, "__index") != stack::NIL;
            let late_index =
                if is_late { self.item(lua.top(), Holder::Object { object, key: Item::Nil }) } else { Item::Nil };
            return Object::Named { name: self.name(entry), stand_in, late_index };
        }
        match lua.type_of(at) {
            stack::TABLE => Object::Table(self.table(object, at)),
            stack::BUFFER if self.charge(lua.length(at) as usize / 32) => Object::Buffer(ByteBuf::from(lua.bytes(at))),
            stack::FUNCTION if !lua.is_native(at) => self
                .closure(object, at)
                .map_or_else(|| self.uncopyable(object, UncopyableType::OldFunction), Object::Closure),
            _ => self.uncopyable(object, UncopyableType::Coroutine),
        }
    }

    fn is_named(&self, entry: u32, object: u32, at: i32) -> bool {
        match self.naming {
            Naming::Classes if self.lua.type_of(at) == stack::FUNCTION => {
                !self.catalogue.is_from_a_factory(self.lua, at, entry)
            }
            _ if self.lua.type_of(at) != stack::TABLE => true,
            Naming::Classes if matches!(self.holders[object as usize], Holder::Root(_)) => false,
            Naming::Classes => self.is_fixed(at, &mut 10_000, 0),
            Naming::ClassesAndEnums if !self.catalogue.is_compared(entry) => self.is_fixed(at, &mut 10_000, 0),
            _ => !self.catalogue.has_changed(self.lua, at, entry),
        }
    }

    /// Whether nothing that is an agent's own can be reached through it.
    fn is_fixed(&self, at: i32, effort: &mut usize, depth: usize) -> bool {
        let lua = self.lua;
        let is_class = || self.catalogue.find(lua, at).is_some_and(|it| self.catalogue.entries[it as usize].is_class);
        if lua.type_of(at) != stack::TABLE || is_class() {
            return lua.type_of(at) != stack::BUFFER;
        }
        *effort = effort.saturating_sub(1);
        let can_look = lua.is_frozen(at) && *effort > 0 && depth < crate::limits::NESTING;
        let mut check = |at: i32| self.is_fixed(at, effort, depth + 1).then_some(()).ok_or(());
        can_look && lua.try_each(at, |key, value| check(key).and_then(|()| check(value))).is_ok()
    }

    /// Adds an entry's name, and those that lead to it.
    fn name(&mut self, entry: u32) -> u32 {
        let mut waiting = vec![entry];
        while let Some(next) = waiting.pop() {
            let routes = &self.catalogue.entries[next as usize].routes;
            if let Entry::Vacant(name) = self.pack.names.entry(next) {
                name.insert(routes.clone());
                waiting.extend(routes.iter().filter_map(|(from, _)| *from));
                let lists = routes.iter().filter(|(_, step)| matches!(step, Step::Index(_)));
                lists.filter_map(|(from, _)| *from).for_each(|list| self.add_outline(list));
            }
        }
        entry
    }

    fn add_outline(&mut self, entry: u32) {
        self.pack.outlines.extend(self.catalogue.outline(self.lua, entry).map(|outline| (entry, outline.clone())));
    }

    fn plain_entries(&mut self, object: u32, at: i32) -> Vec<(Item, Item)> {
        let (lua, holder, mut entries) = (self.lua, Holder::Object { object, key: Item::Nil }, Vec::new());
        lua.each(at, |key, value| {
            if lua.type_of(key).max(lua.type_of(value)) <= stack::STRING {
                entries.push((self.item(key, holder), self.item(value, holder)));
            }
        });
        entries
    }

    fn table(&mut self, object: u32, at: i32) -> PackedTable {
        let (lua, shape, under) = (self.lua, self.lua.shape(at), |key: Item| Holder::Object { object, key });
        let mut table = PackedTable {
            list: vec![],
            nodes: vec![],
            cursor: shape.cursor,
            metatable: Item::Nil,
            is_frozen: lua.is_frozen(at),
        };
        // Up to half of a table's room is spare.
        if !self.charge(1 + (shape.listed + shape.nodes) / 2) {
            return table;
        }
        for nth in 1..=shape.listed as i32 {
            lua.get_nth(at, nth);
            table.list.push(self.item(at + 1, under(Item::Number(nth.into()))));
            lua.pop(1);
        }
        for nth in 0..shape.nodes {
            let (state, next) = lua.push_node(at, nth);
            let is_dead = state == Key::Dead || (state == Key::Emptied && lua.type_of(at + 1) > stack::STRING);
            let key = if is_dead { Item::Dead } else { self.item(at + 1, under(Item::Nil)) };
            table.nodes.push((key, self.item(at + 2, under(key)), next));
            lua.pop(2);
        }
        if lua.push_metatable_of(at) {
            table.metatable = self.item(at + 1, under(Item::Nil));
            lua.pop(1);
        }
        for &weak in &self.catalogue.weak_tables {
            self.catalogue.push(lua, weak);
            lua.push_copy(at);
            if lua.get(at + 1) != stack::NIL {
                let note = (self.name(weak), Item::Object(object), self.item(at + 2, under(Item::Nil)));
                self.pack.notes.push(note);
            }
            lua.pop(2);
        }
        table
    }

    fn closure(&mut self, object: u32, at: i32) -> Option<PackedClosure> {
        let (lua, holder) = (self.lua, Holder::Object { object, key: Item::Nil });
        let prototype = lua.prototype_address(at);
        let site = *self.catalogue.function_sites.get(&prototype)?;
        self.catalogue.push(lua, site.outer);
        let (outer, value) = (at + 1, at + 2);
        let variable = |function: i32, nth: usize| {
            let name = lua.push_upvalue(function, nth as i32 + 1)?;
            let cell = lua.cell(function, nth);
            Some((name, cell, cell.is_none().then(|| lua.identity(-1))))
        };
        let shared: Vec<_> = (0..).map_while(|nth| variable(outer, nth)).collect();
        lua.set_top(outer);
        let mut captures = Vec::new();
        for own in (0..).map_while(|nth| variable(at, nth)) {
            // One that has been unpacked has its own cell for each of a file's constants.
            let is_a_constant = || {
                let is_the_files =
                    own.0.starts_with(PREFIX) || self.catalogue.likenesses.has_file_local(prototype, &own.0);
                is_the_files && shared.contains(&(own.0.clone(), None, Some(lua.identity(value))))
            };
            if !shared.contains(&own) && !is_a_constant() {
                let (name, address, _) = own;
                let cell = address.and_then(|address| self.known.get(&address).copied()).unwrap_or_else(|| {
                    let cell = self.reserve(address, holder);
                    self.pack.objects[cell as usize] = Object::Cell(self.item(value, holder));
                    lua.push_flag(false);
                    lua.set_nth(self.originals, cell as i32 + 1);
                    cell
                });
                captures.push((name, cell));
            }
            lua.set_top(outer);
        }
        self.charge(1 + captures.len());
        self.add_outline(site.outer);
        let (nth, of, parameters) = (site.nth, site.of, site.parameters);
        Some(PackedClosure { outer: self.name(site.outer), nth, of, parameters, captures })
    }

    fn uncopyable(&mut self, object: u32, uncopyable_type: UncopyableType) -> Object {
        let (mut holder, mut keys) = (self.holders[object as usize], Vec::new());
        let root = loop {
            match holder {
                Holder::Root(root) => break root,
                Holder::Object { object, key } => {
                    keys.push(key);
                    holder = self.holders[object as usize];
                }
            }
        };
        let spell = |key: &Item| match *key {
            Item::Text(text) => format!(".{}", String::from_utf8_lossy(&self.pack.texts[text as usize])),
            Item::Number(nth) => format!("[{nth}]"),
            _ => String::new(),
        };
        self.uncopyables.push(Uncopyable {
            uncopyable_type,
            object,
            root,
            path: keys.iter().rev().take(8).map(spell).collect(),
        });
        Object::Stray
    }
}
