//! A digest of the values in a pack, whatever their layout.
//!
//! Where a table keeps each entry, and so the order in which objects are numbered, depends on when garbage was
//! collected. So a table's entries are summed, and an object is known by its contents and not by its number.

use std::collections::BTreeMap;

use super::pack::{Item, Object, Pack, Step};
use crate::hash::{mix, mix_bytes, mix_text};

/// Each object's digest covers those that are this many references away. Every object is in the total at any depth.
const ROUNDS: usize = 4;

fn in_order(parts: impl IntoIterator<Item = u64>) -> u64 {
    parts.into_iter().fold(0, |digest, part| mix(digest ^ part))
}

fn in_any_order(parts: impl IntoIterator<Item = u64>) -> u64 {
    parts.into_iter().fold(0, |digest, part| digest.wrapping_add(mix(part)))
}

impl Pack {
    /// Equal for packs that hold the same values. It does not cover the order in which `pairs` would give them.
    ///
    /// Luau makes one closure serve for all those of a function that capture nothing of their own, and an unpacked one is
    /// another. With `merges_closures` that makes no difference. Older replays' digests were made without it.
    pub fn digest(&self, merges_closures: bool) -> u64 {
        let mut names = BTreeMap::new();
        for (&number, routes) in &self.names {
            let route = |(from, step): &(Option<u32>, Step)| {
                in_order([from.and_then(|from| names.get(&from).copied()).unwrap_or(0), mix_text(&format!("{step:?}"))])
            };
            names.insert(number, in_order(routes.iter().map(route)));
        }
        let name = |number: &u32| names.get(number).copied().unwrap_or(0);
        let mut objects = vec![0; self.objects.len()];
        for _ in 0..ROUNDS {
            let item = |item: Item| self.digest_of(item, &objects);
            let entry = |(key, value): (Item, Item)| (value != Item::Nil).then(|| in_order([item(key), item(value)]));
            let next = self.objects.iter().map(|object| match object {
                Object::Table(table) => {
                    let listed = table.list.iter().zip(1..).map(|(&value, nth)| (Item::Number(f64::from(nth)), value));
                    let entries = listed.chain(table.nodes.iter().map(|&(key, value, _)| (key, value)));
                    in_order([
                        1,
                        in_any_order(entries.filter_map(entry)),
                        item(table.metatable),
                        table.is_frozen.into(),
                    ])
                }
                Object::Buffer(bytes) => in_order([2, mix_bytes(bytes)]),
                Object::Named { name: number, late_index, .. } => in_order([3, name(number), item(*late_index)]),
                Object::Closure(closure) => {
                    let captures = closure.captures.iter().map(|(_, cell)| item(Item::Object(*cell)));
                    in_order([4, name(&closure.outer), closure.nth.into(), in_order(captures)])
                }
                Object::Cell(value) => in_order([5, item(*value)]),
                Object::Stray => 6,
            });
            objects = next.collect();
        }
        let item = |item: &Item| self.digest_of(*item, &objects);
        let notes = self.notes.iter().map(|(table, key, value)| in_order([name(table), item(key), item(value)]));
        let is_merged = |it: &Object| merges_closures && matches!(it, Object::Closure(it) if it.captures.is_empty());
        let counted = objects.iter().zip(&self.objects).filter(|(_, it)| !is_merged(it)).map(|(digest, _)| *digest);
        in_order([in_order(self.roots.iter().map(item)), in_any_order(notes), in_any_order(counted)])
    }

    fn digest_of(&self, item: Item, objects: &[u64]) -> u64 {
        in_order(match item {
            Item::Nil | Item::Dead => [0, 0],
            Item::Flag(flag) => [1, flag.into()],
            Item::Number(number) => [2, number.to_bits()],
            Item::Vector(x, y) => [3, u64::from(x.to_bits()) << 32 | u64::from(y.to_bits())],
            Item::Agent(id) => [4, id.into()],
            Item::Text(nth) => [5, self.texts.get(nth as usize).map_or(0, |text| mix_bytes(text))],
            Item::Object(nth) => [6, objects.get(nth as usize).copied().unwrap_or(0)],
        })
    }
}
