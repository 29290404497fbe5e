//! Making Lua values from a pack. It trusts nothing in one, which may have come from a file.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use glam::Vec2;

use super::catalogue::Catalogue;
use crate::outline::Matching;
use crate::script::lua::stack::{self, Stack};
use crate::script::lua::{Key, Signature};
use crate::value::pack::{Item, Object, Pack, PackedClosure, PackedTable, Step};

/// Lua for a function that makes a cell, as a function that sets it.
pub(crate) const CELL_MAKER: &str = "return function(value) return function(new) value = new end end";

/// What may be taken from the objects that were packed, which are in a list on top of the stack.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reuse {
    /// Only uncopyable objects, where the list has them.
    Uncopyables,
    /// Tables too, which are brought up to date in place, so that a coroutine goes on seeing them. So is whatever has
    /// lost its name.
    Tables,
    /// Closures too, since a coroutine may share their variables.
    TablesAndClosures,
}

struct Unpacker<'a> {
    lua: Stack<'a>,
    catalogue: &'a Catalogue,
    pack: &'a Pack,
    reuse: Reuse,
    cell_maker: i32,
    /// Where four lists are on the stack.
    originals: i32,
    objects: i32,
    texts: i32,
    keys: i32,
    entries: HashMap<u32, u32>,
    lost: BTreeMap<u32, u32>,
    /// By name, what each part of an outline that has been edited has become.
    successors: RefCell<HashMap<u32, Vec<Option<u32>>>>,
}

/// Replaces the list of originals with a list of the roots, and returns the objects that these scripts do not have, each with its name.
pub(crate) fn unpack(
    lua: Stack,
    catalogue: &Catalogue,
    cell_maker: i32,
    pack: &Pack,
    reuse: Reuse,
) -> BTreeMap<u32, u32> {
    let originals = lua.top();
    lua.push_table(pack.objects.len(), 0);
    lua.push_table(pack.texts.len(), 0);
    for (text, nth) in pack.texts.iter().zip(1..) {
        lua.push_bytes(text);
        lua.set_nth(-2, nth);
    }
    lua.push_table(0, 0);
    let (objects, texts, keys, (entries, lost, successors)) =
        (originals + 1, originals + 2, originals + 3, Default::default());
    let mut unpacker = Unpacker {
        lua,
        catalogue,
        pack,
        reuse,
        cell_maker,
        originals,
        objects,
        texts,
        keys,
        entries,
        lost,
        successors,
    };
    for (&name, routes) in &pack.names {
        let by_text = || catalogue.function_like(lua, pack.outlines.get(&name)?.parts.first()?);
        let found = routes.iter().find_map(|(from, step)| unpacker.follow(*from, step)).or_else(by_text);
        unpacker.entries.extend(found.map(|entry| (name, entry)));
    }
    // Closures need their cells, and tables need everything.
    for closures in [false, true] {
        for (object, nth) in pack.objects.iter().zip(1..).filter(|it| matches!(it.0, Object::Closure(_)) == closures) {
            unpacker.push_object(object, nth);
            lua.set_nth(objects, nth);
            lua.set_top(keys);
        }
    }
    for (object, nth) in pack.objects.iter().zip(1..) {
        lua.get_nth(objects, nth);
        match object {
            Object::Table(table) if reuse == Reuse::Uncopyables => unpacker.fill(table, lua.top()),
            Object::Table(table) => unpacker.update(table, lua.top()),
            Object::Named { late_index: index @ Item::Object(_), .. } if lua.type_of(-1) == stack::TABLE => {
                let class = lua.top();
                if !lua.is_frozen(class) && lua.get_field(class, "__index") == stack::NIL {
                    unpacker.push(*index);
                    lua.set_field(class, "__index");
                }
            }
            Object::Cell(value) => {
                unpacker.push(*value);
                lua.call(1, 0);
            }
            _ => {}
        }
        lua.set_top(keys);
    }
    for (name, key, value) in &pack.notes {
        if let Some(&weak) = unpacker.entries.get(name).filter(|entry| catalogue.weak_tables.contains(entry)) {
            catalogue.push(lua, weak);
            unpacker.set(lua.top(), *key, *value);
            lua.pop(1);
        }
    }
    lua.push_table(pack.roots.len(), 0);
    for (root, nth) in pack.roots.iter().zip(1..) {
        unpacker.push(*root);
        lua.set_nth(-2, nth);
    }
    lua.replace(originals);
    lua.set_top(originals);
    unpacker.lost
}

impl Unpacker<'_> {
    /// The entry that a step from a name leads to.
    fn follow(&self, from: Option<u32>, step: &Step) -> Option<u32> {
        let Some(name) = from else { return self.catalogue.follow(None, step) };
        let entry = Some(*self.entries.get(&name)?);
        let items = self.pack.outlines.get(&name).map_or(0.0, |outline| outline.parts.len() as f64);
        match *step {
            Step::Index(bits)
                if let nth = f64::from_bits(bits)
                    && nth.fract() == 0.0
                    && (1.0..items).contains(&nth) =>
            {
                let nth = self.successor(name, nth as u32)?;
                self.catalogue.follow(entry, &Step::Index(f64::from(nth).to_bits()))
            }
            _ => self.catalogue.follow(entry, step),
        }
    }

    /// What a part of a name's outline has become in these scripts.
    fn successor(&self, name: u32, part: u32) -> Option<u32> {
        let old = self.pack.outlines.get(&name)?;
        // A list that has grown too long to have an outline goes by position.
        let Some(new) = self.catalogue.outline(self.lua, *self.entries.get(&name)?) else { return Some(part) };
        if Arc::ptr_eq(old, new) {
            return Some(part);
        }
        let find = || {
            let is_same = old == new;
            let matching = (!is_same && old.is_sound()).then(|| Matching::new(old, new, true));
            let successor = |part| if is_same { Some(part) } else { matching.as_ref()?.replacement_of(part) };
            (0..old.parts.len() as u32).map(successor).collect()
        };
        *self.successors.borrow_mut().entry(name).or_insert_with(find).get(part as usize)?
    }

    fn push(&self, item: Item) {
        let lua = self.lua;
        match item {
            Item::Flag(flag) => lua.push_flag(flag),
            Item::Number(number) => lua.push_number(number),
            Item::Vector(x, y) => lua.push_vector(Vec2::new(x, y)),
            Item::Agent(id) => lua.push_agent(id),
            Item::Text(nth) if (nth as usize) < self.pack.texts.len() => {
                lua.get_nth(self.texts, nth as i32 + 1);
            }
            Item::Object(nth) if (nth as usize) < self.pack.objects.len() => {
                lua.get_nth(self.objects, nth as i32 + 1);
            }
            _ => lua.push_nil(),
        }
    }

    fn set(&self, table: i32, key: Item, value: Item) {
        let lua = self.lua;
        self.push(key);
        let is_nan = lua.number(-1).is_some_and(f64::is_nan) || lua.vector(-1).is_some_and(Vec2::is_nan);
        if lua.has(-1) && !is_nan && value != Item::Nil && !lua.is_frozen(table) {
            self.push(value);
            lua.set(table);
        } else {
            lua.pop(1);
        }
    }

    /// Tables are left empty.
    fn push_object(&mut self, object: &Object, nth: i32) {
        let (lua, in_place) = (self.lua, self.reuse != Reuse::Uncopyables);
        match object {
            Object::Table(table) if !in_place => return self.push_empty(table),
            Object::Buffer(bytes) if !in_place => return lua.push_buffer(bytes),
            Object::Cell(_) => {
                lua.push_kept(self.cell_maker);
                return lua.call(0, 1);
            }
            Object::Named { name, .. } if let Some(&entry) = self.entries.get(name) => {
                return self.catalogue.push(lua, entry);
            }
            Object::Named { name, stand_in, .. } => {
                self.lost.insert(nth as u32 - 1, *name);
                if let Some(entries) = stand_in {
                    lua.push_table(0, 0);
                    return entries.iter().for_each(|&(key, value)| self.set(lua.top(), key, value));
                }
            }
            Object::Closure(closure) if self.reuse != Reuse::TablesAndClosures => {
                if self.push_closure(closure).is_some() {
                    return;
                }
                self.lost.insert(nth as u32 - 1, closure.outer);
            }
            _ => {}
        }
        lua.get_nth(self.originals, nth);
    }

    fn push_empty(&self, table: &PackedTable) {
        let mut nodes = Vec::with_capacity(table.nodes.len());
        for (&(key, value, next), nth) in table.nodes.iter().zip(1..) {
            // An object's place depends on its address, so no layout with one as a key can be kept.
            self.push(if matches!(key, Item::Object(_)) { Item::Nil } else { key });
            self.lua.set_nth(self.keys, nth);
            let state = match (key, value) {
                (Item::Nil, _) => Key::Free,
                (Item::Dead, _) => Key::Dead,
                (_, Item::Nil) => Key::Emptied,
                _ => Key::Live,
            };
            nodes.push((state, next));
        }
        self.lua.push_laid_out(table.list.len(), table.cursor, &nodes, self.keys);
    }

    fn fill(&self, table: &PackedTable, at: i32) {
        for (item, nth) in table.list.iter().zip(1..) {
            self.push(*item);
            self.lua.set_nth(at, nth);
        }
        table.nodes.iter().for_each(|&(key, value, _)| self.set(at, key, value));
        self.seal(table, at);
    }

    /// Points a table that was packed at the successors of what it refers to.
    fn update(&self, table: &PackedTable, at: i32) {
        let lua = self.lua;
        lua.unfreeze(at);
        let listed = table.list.iter().zip(1..).map(|(value, nth): (_, i32)| (Item::Number(nth.into()), *value));
        for (key, value) in listed.chain(table.nodes.iter().map(|&(key, value, _)| (key, value))) {
            if let Item::Object(key) = key {
                lua.get_nth(self.originals, key as i32 + 1);
                lua.push_nil();
                lua.set(at);
            }
            if matches!(key, Item::Object(_)) || matches!(value, Item::Object(_)) {
                self.set(at, key, value);
            }
        }
        self.seal(table, at);
    }

    fn seal(&self, table: &PackedTable, at: i32) {
        self.push(table.metatable);
        if self.lua.type_of(-1) == stack::TABLE {
            self.lua.set_metatable(at);
        }
        if table.is_frozen {
            self.lua.freeze(at);
        }
    }

    /// It leaves more than the closure on the stack.
    fn push_closure(&self, closure: &PackedClosure) -> Option<()> {
        let lua = self.lua;
        self.catalogue.push(lua, *self.entries.get(&closure.outer)?);
        let outer = Some(lua.top()).filter(|&outer| lua.type_of(outer) == stack::FUNCTION && !lua.is_native(outer))?;
        let signatures = lua.signatures(outer);
        let nth = if self.pack.outlines.contains_key(&closure.outer) {
            self.successor(closure.outer, closure.nth).filter(|nth| *nth > 0)? as usize
        } else {
            successor_by_signature(closure, &signatures)?
        };
        let mut cells = Vec::new();
        for name in &signatures.get(nth)?.captures {
            if let Some(&(_, cell)) = closure.captures.iter().find(|(own, _)| own == name) {
                matches!(self.pack.objects.get(cell as usize)?, Object::Cell(_)).then_some(())?;
                self.push(Item::Object(cell));
                cells.push((lua.top(), 0));
                continue;
            }
            let Some(shared) = signatures[0].captures.iter().position(|shared| shared == name) else {
                // Luau writes a file's constant number or text into the code, and captures it only by name.
                self.catalogue.likenesses.has_file_local(signatures[nth].address, name).then_some(())?;
                lua.push_kept(self.cell_maker);
                lua.call(0, 1);
                cells.push((lua.top(), 0));
                continue;
            };
            if lua.cell(outer, shared).is_some() {
                cells.push((outer, shared));
            } else {
                lua.push_kept(self.cell_maker);
                lua.push_upvalue(outer, shared as i32 + 1);
                lua.call(1, 1);
                cells.push((lua.top(), 0));
            }
        }
        lua.push_closure(outer, nth, &cells);
        Some(())
    }
}

/// Which of the functions in an outer one a closure was made from, for an older save, which has no outlines.
fn successor_by_signature(closure: &PackedClosure, signatures: &[Signature]) -> Option<usize> {
    let has =
        |name: &String| closure.captures.iter().any(|(own, _)| own == name) || signatures[0].captures.contains(name);
    let can_be_made = |nth: &usize| *nth > 0 && signatures.get(*nth).is_some_and(|it| it.captures.iter().all(has));
    let is_alike = |nth: &usize| {
        let signature = &signatures[*nth];
        signature.parameters == closure.parameters
            && closure.captures.iter().all(|(name, _)| signature.captures.contains(name))
    };
    let same_place =
        Some(closure.nth as usize).filter(|nth| signatures.len() == closure.of as usize && can_be_made(nth));
    let alike: Vec<usize> = (0..signatures.len()).filter(can_be_made).filter(is_alike).collect();
    if let [only] = alike[..] { Some(only) } else { same_place }
}
