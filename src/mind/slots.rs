//! Claim slots: how many agents may claim one object, and where each of them goes.

use std::sync::Arc;

use glam::Vec2;

use crate::diagnostic::Result;
use crate::limits;
use crate::steering::{Builder, Number, points_in};
use crate::value::{Fields, Key, Table, Value};

const COUNT: Key = Key::number("slots", 1.0, "", "How many agents may claim this one at once.");
const LISTED: &[Key] = &[Key::flag("line", false, "")];

pub(crate) struct Slots {
    count: Number,
    /// Relative to the object. They do not rotate with it.
    offsets: Vec<Vec2>,
    /// Newcomers join the back, and holders move up.
    is_line: bool,
}

impl Slots {
    pub(super) fn parse(fields: &Fields, builder: &mut Builder) -> Result<Self> {
        let Some(Value::Table(table)) = fields.get("slots") else {
            let alone = Table {
                list: Vec::new(),
                map: fields.get("slots").map(|it| ("slots".into(), it.clone())).into_iter().collect(),
            };
            let count = builder.number(&Fields::new(&Arc::new(alone), &fields.place, "", &[COUNT], 0)?, "slots")?;
            return Ok(Self { count, offsets: Vec::new(), is_line: false });
        };
        let options = Fields::new(table, &fields.at("slots"), "a setting of `slots`", LISTED, usize::MAX)?;
        let offsets =
            points_in(&table.list).filter(|all| (1..=limits::SLOTS).contains(&all.len())).ok_or_else(|| {
                let error = fields
                    .at("slots")
                    .error(format!("`slots` must be a number, or a list of 1 to {} vecs", limits::SLOTS));
                error.with_hint("write slots = 2, or slots = { vec(-10, 0), vec(10, 0) }")
            })?;
        Ok(Self { count: Number::Fixed(offsets.len() as f32), offsets, is_line: options.flag("line")? })
    }

    pub fn offset(&self, slot: u32) -> Option<Vec2> {
        self.offsets.get(slot as usize).copied()
    }

    /// The slot that an agent would get. `holders` are ids with their slots; `side` is from the object to the agent.
    pub(super) fn offer(
        &self,
        params: &[Value],
        holders: impl Iterator<Item = (u32, u32)> + Clone,
        id: u32,
        side: Vec2,
    ) -> Option<u32> {
        let count = self.count.of_params(params) as u32;
        let own = holders.clone().filter(|it| it.0 == id).map(|it| it.1).min();
        let others = holders.filter(|it| it.0 != id).map(|it| it.1);
        if self.is_line {
            let ahead = others.filter(|&theirs| own.is_none_or(|own| theirs < own));
            return Some(ahead.max().map_or(0, |last| last.saturating_add(1))).filter(|slot| *slot < count);
        }
        own.filter(|own| *own < count).or_else(|| {
            let mut taken: smallvec::SmallVec<[u32; 16]> = others.collect();
            taken.sort_unstable();
            let mut free = (0..count).filter(|slot| taken.binary_search(slot).is_err());
            let distance = |slot: &u32| self.offsets[*slot as usize].distance_squared(side).to_bits();
            if self.offsets.is_empty() { free.next() } else { free.min_by_key(distance) }
        })
    }
}
