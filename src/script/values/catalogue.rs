//! A name for each table and function that the files made while they loaded: classes, enums and constants.
//!
//! It is a record of what led to what when loading ended. A name is some steps through that record, so it finds the
//! same thing in the same scripts, and its successor in edited ones.

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use super::likeness::Likenesses;
use crate::hash::{mix, mix_text};
use crate::limits;
use crate::outline::{self, Likeness, Outline, Part};
use crate::script::lua::stack::{self, Stack};
use crate::script::lua::{RegistryRef, Vm};
use crate::script::source::rewrite::PREFIX;
use crate::value::pack::{Name, Step};

#[derive(Default)]
pub(super) struct Entry {
    pub routes: Name,
    /// Of a table's own entries when it was catalogued. Zero for what never counts as changed.
    digest: u64,
    /// It gives objects their methods, and is never copied.
    pub is_class: bool,
    pub had_an_index: bool,
    /// Only what a script returned leads to it, as to the tables in a starting memory.
    is_described: bool,
    /// The content of each item, if it is a list of things that have names.
    items: Vec<Likeness>,
    outline: OnceCell<Option<Arc<Outline>>>,
}

/// Where a function is written.
#[derive(Clone, Copy)]
pub(super) struct FunctionSite {
    pub outer: u32,
    pub nth: u32,
    pub of: u32,
    pub parameters: u8,
}

pub(crate) struct Catalogue {
    /// Each entry's object, counting from 1. This keeps their addresses from being used again.
    objects: RegistryRef,
    pub(super) entries: Vec<Entry>,
    by_address: HashMap<usize, u32>,
    steps: HashMap<(Option<u32>, Step), u32>,
    pub(super) weak_tables: Vec<u32>,
    /// By the address of its signature.
    pub(super) function_sites: HashMap<usize, FunctionSite>,
    /// See `Facts`.
    pub compared: HashSet<String>,
    waiting: VecDeque<u32>,
    pub(super) likenesses: Rc<Likenesses>,
}

fn digest(lua: Stack, table: i32) -> u64 {
    let of = |at: i32| lua.text(at).map_or(lua.identity(at).1, |text| mix_text(&text)) ^ mix(lua.type_of(at) as u64);
    let mut sum = 0_u64;
    lua.each(table, |key, value| {
        // It is packed by itself, as `late_index`.
        if !lua.is_text(key, "__index") {
            sum = sum.wrapping_add(mix(mix(of(key)) ^ of(value)));
        }
    });
    sum | 1
}

/// It has an `__index`, or keeps the table that has under a name such as `__instanceDict`.
fn looks_like_a_class(lua: Stack, table: i32) -> bool {
    let is_telling = |key: i32, value: i32| {
        lua.is_text(key, "__index")
            || (lua.type_of(value) == stack::TABLE
                && lua.text_up_to(key, 2).is_some_and(|start| start == "__")
                && lua.get_field(value, "__index") != stack::NIL)
    };
    lua.try_each(table, |key, value| if is_telling(key, value) { Err(()) } else { Ok(()) }).is_err()
}

impl Catalogue {
    pub fn new(vm: &Rc<Vm>, lua: Stack, likenesses: Rc<Likenesses>) -> Self {
        lua.push_table(0, 0);
        let (entries, by_address, steps, weak_tables, function_sites, compared, waiting) = Default::default();
        Self {
            objects: vm.hold(lua),
            entries,
            by_address,
            steps,
            weak_tables,
            function_sites,
            compared,
            waiting,
            likenesses,
        }
    }

    pub fn find(&self, lua: Stack, at: i32) -> Option<u32> {
        self.by_address.get(&lua.address(at)).copied()
    }

    pub fn follow(&self, from: Option<u32>, step: &Step) -> Option<u32> {
        self.steps.get(&(from, step.clone())).copied()
    }

    pub(super) fn push(&self, lua: Stack, entry: u32) {
        lua.push_kept(self.objects.slot());
        lua.get_nth(-1, entry as i32 + 1);
        lua.remove(-2);
    }

    /// The outline of a list's items, or of the functions that are written inside a function.
    pub(super) fn outline(&self, lua: Stack, entry: u32) -> Option<&Arc<Outline>> {
        let Entry { items, outline, .. } = &self.entries[entry as usize];
        let make = || {
            self.push(lua, entry);
            let is_script = lua.type_of(-1) == stack::FUNCTION && !lua.is_native(-1);
            let mut outline = if is_script { self.likenesses.outline_of(lua, lua.top()) } else { Outline::default() };
            lua.pop(1);
            outline.parts.extend(items.iter().map(|&item| Part::new("item", outline::Name::None, item)));
            (outline.parts.len() > 1).then(|| Arc::new(outline))
        };
        outline.get_or_init(make).as_ref()
    }

    /// The one function that has this text, for when its name is lost.
    pub(super) fn function_like(&self, lua: Stack, text: &Part) -> Option<u32> {
        (text.likeness.exact != 0).then_some(())?;
        let is_alike = |&outer: &u32| self.outline(lua, outer).is_some_and(|it| it.part(0).likeness == text.likeness);
        if let [only] = (0..self.entries.len() as u32).filter(is_alike).collect::<Vec<_>>()[..] {
            Some(only)
        } else {
            None
        }
    }

    /// Whether it is a table that a script has changed since, and so is state rather than a constant.
    pub(super) fn has_changed(&self, lua: Stack, at: i32, entry: u32) -> bool {
        let entry = &self.entries[entry as usize];
        entry.digest != 0 && !entry.is_class && digest(lua, at) != entry.digest
    }

    /// Whether a script asks which table it is, as it does of an enum, rather than only what is in it.
    pub(super) fn is_compared(&self, entry: u32) -> bool {
        self.entries[entry as usize].routes.iter().any(|(_, step)| match step {
            Step::Variable(word) | Step::Field(word) => self.compared.contains(&**word),
            Step::Index(bits) => self.compared.contains(&f64::from_bits(*bits).to_string()),
            _ => false,
        })
    }

    /// Whether it is a closure that some other function made for a starting memory, such as a counter.
    pub(super) fn is_from_a_factory(&self, lua: Stack, at: i32, entry: u32) -> bool {
        let is_in_a_function = |site: &FunctionSite| self.entries[site.outer as usize].routes[0].1 != Step::Chunk;
        self.entries[entry as usize].is_described
            && !lua.is_native(at)
            && self.function_sites.get(&lua.prototype_address(at)).is_some_and(is_in_a_function)
    }

    /// Names a value, and not what is inside it. It is never copied.
    pub fn add_alone(&mut self, lua: Stack, from: Option<u32>, step: Step, at: i32) -> u32 {
        let entry = self.add(lua, from, step, at);
        self.entries[entry as usize].is_class = true;
        entry
    }

    fn add(&mut self, lua: Stack, from: Option<u32>, step: Step, at: i32) -> u32 {
        let (at, fresh) = (lua.absolute(at), self.entries.len() as u32);
        let entry = *self.by_address.entry(lua.address(at)).or_insert(fresh);
        if entry == fresh {
            lua.push_kept(self.objects.slot());
            lua.push_copy(at);
            lua.set_nth(-2, entry as i32 + 1);
            lua.pop(1);
            let is_described = match step {
                Step::Returned => lua.type_of(at) == stack::TABLE && lua.is_frozen(at),
                Step::Metatable => false,
                _ => from.is_some_and(|from| self.entries[from as usize].is_described),
            };
            self.entries.push(Entry { is_described, ..Entry::default() });
        }
        // A second route still finds it when a variable on the first has been renamed.
        let routes = &mut self.entries[entry as usize].routes;
        if routes.len() < 2 && from.is_none_or(|from| from < entry) {
            routes.push((from, step.clone()));
        }
        self.steps.entry((from, step)).or_insert(entry);
        entry
    }

    /// Names a table or a function. `finish` goes on to what is inside it.
    pub fn offer(&mut self, lua: Stack, from: u32, step: Step, at: i32) {
        if matches!(lua.type_of(at), stack::TABLE | stack::FUNCTION | stack::USERDATA) {
            let is_class = step == Step::Metatable || matches!(&step, Step::Field(key) if &**key == "__index");
            let (known, entry) = (self.entries.len(), self.add(lua, Some(from), step, at));
            self.entries[entry as usize].is_class |= is_class && entry != from;
            self.waiting.extend((self.entries.len() > known).then_some(entry));
        }
    }

    /// Offers each entry of a table that has a text or a number as its key.
    pub fn offer_entries(&mut self, lua: Stack, from: u32, table: i32, named: fn(Arc<str>) -> Step) {
        let mut steps = Vec::new();
        lua.each(table, |key, value| {
            if lua.type_of(value) > stack::STRING {
                steps.extend(
                    lua.number(key).map(|nth| (None, nth.to_bits())).or_else(|| Some((Some(lua.text(key)?), 0))),
                );
            }
        });
        // Sorted, so that which name is the first does not depend on what else is in the table.
        steps.sort();
        for (text, bits) in steps {
            text.as_ref().map_or_else(|| lua.push_number(f64::from_bits(bits)), |text| lua.push_text(text));
            lua.get(table);
            self.offer(lua, from, text.map_or(Step::Index(bits), |text| named(text.as_str().into())), -1);
            lua.pop(1);
        }
    }

    /// Offers each variable that a function has captured.
    pub fn offer_captures(&mut self, lua: Stack, from: u32, function: i32) {
        for name in (1..).map_while(|nth| lua.push_upvalue(function, nth)) {
            if !name.starts_with(PREFIX) {
                self.offer(lua, from, Step::Variable(name.into()), -1);
            }
            lua.pop(1);
        }
    }

    /// Names all that can be reached from what has been offered, by the shortest routes.
    pub fn finish(&mut self, lua: Stack) {
        while let Some(entry) = self.waiting.pop_front() {
            self.push(lua, entry);
            let at = lua.top();
            match lua.type_of(at) {
                stack::TABLE if lua.is_weak(at) && !self.entries[entry as usize].is_described => {
                    self.entries[entry as usize].is_class = true;
                    self.weak_tables.push(entry);
                }
                stack::TABLE => {
                    let own = &mut self.entries[entry as usize];
                    (own.digest, own.had_an_index) = (digest(lua, at), lua.get_field(at, "__index") != stack::NIL);
                    own.is_class |= !own.is_described && looks_like_a_class(lua, at);
                    self.offer_entries(lua, entry, at, Step::Field);
                    self.note_items(lua, entry, at);
                    if lua.push_metatable_of(at) {
                        self.offer(lua, entry, Step::Metatable, -1);
                    }
                }
                stack::FUNCTION if !lua.is_native(at) => {
                    self.note_function_sites(lua, entry, at);
                    self.offer_captures(lua, entry, at);
                }
                _ => {}
            }
            lua.set_top(at - 1);
        }
    }

    fn note_items(&mut self, lua: Stack, list: u32, at: i32) {
        let numbers = 1..=if lua.length(at) as usize > limits::MATCHED_ITEMS { 0 } else { lua.length(at) };
        if numbers.clone().any(|nth| self.follow(Some(list), &Step::Index(f64::from(nth).to_bits())).is_some()) {
            let item = |nth: i32| {
                lua.get_nth(at, nth);
                let likeness = self.likenesses.of(lua, -1);
                lua.pop(1);
                likeness
            };
            self.entries[list as usize].items = numbers.map(item).collect();
        }
    }

    /// The nearest named function around each is the one that fewest edits disturb.
    fn note_function_sites(&mut self, lua: Stack, outer: u32, at: i32) {
        let signatures = lua.signatures(at);
        // Not the function itself: another closure of it is no guide to what this one has captured.
        for (signature, nth) in signatures.iter().zip(0..).skip(1) {
            let site = FunctionSite { outer, nth, of: signatures.len() as u32, parameters: signature.parameters };
            let known = self.function_sites.entry(signature.address).or_insert(site);
            *known = if site.of < known.of { site } else { *known };
        }
    }
}
