//! Claim slots: how many agents may claim one object, and where each of them goes.

use std::sync::Arc;

use glam::Vec2;
use smallvec::SmallVec;

use crate::diagnostic::Result;
use crate::limits;
use crate::outline::{Likeness, Name};
use crate::steering::{Builder, Number, points_in};
use crate::value::{Fields, Key, Table, Value};

const COUNT: Key = Key::number("slots", 1.0, "", "How many agents may claim this one at once.");
const LISTED: &[Key] = &[Key::flag("line", false, "")];

pub(crate) struct Slots {
    count: Number,
    /// Relative to the object. They do not rotate with it.
    offsets: Vec<Vec2>,
    /// Newcomers join the back, and holders move up.
    pub(super) is_line: bool,
}

impl Slots {
    /// `defaults` are those of the kind's params.
    pub(super) fn parse(fields: &Fields, defaults: &[Value], builder: &mut Builder) -> Result<Self> {
        let slots = Self::read(fields, builder)?;
        if fields.get("slots").is_some() {
            builder.add_part("slots", Name::Local("slots".into()), Likeness::of_number(slots.count(defaults).into()));
        }
        Ok(slots)
    }

    fn read(fields: &Fields, builder: &mut Builder) -> Result<Self> {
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
        let is_line = options.flag("line")?;
        // A queue keeps its order through an edit, and a seat its holder.
        if !is_line {
            builder.open_part("seats", Name::Local("seats".into()), |_| Likeness::default());
            offsets.iter().for_each(|&offset| builder.add_point("seat", offset));
            builder.close_part();
        }
        Ok(Self { count: Number::Fixed(offsets.len() as f32), offsets, is_line })
    }

    pub fn count(&self, params: &[Value]) -> u32 {
        self.count.of_params(params) as u32
    }

    pub fn offset(&self, slot: u32) -> Option<Vec2> {
        self.offsets.get(slot as usize).copied()
    }

    /// The slot that an agent would get. `holders` are ids with their slots; `side` is from the object to the agent.
    /// A slot whose offset is not `is_open` is offered only if no other is free.
    pub(super) fn offer(
        &self,
        params: &[Value],
        holders: impl Iterator<Item = (u32, u32)> + Clone,
        (id, side): (u32, Vec2),
        is_open: impl Fn(Vec2) -> bool,
    ) -> Option<u32> {
        let count = self.count(params);
        let own = holders.clone().filter(|it| it.0 == id).map(|it| it.1).min();
        let others = holders.filter(|it| it.0 != id).map(|it| it.1);
        let is_open = |slot: &u32| self.offset(*slot).is_none_or(&is_open);
        if self.is_line {
            let is_ahead = |theirs: &u32| own.is_none_or(|own| *theirs < own);
            let first = others.clone().filter(is_ahead).max().map_or(0, |last| last.saturating_add(1));
            let end =
                others.filter(|theirs| !is_ahead(theirs)).fold(count, u32::min).max(first.saturating_add(1)).min(count);
            return (first..end).find(is_open).or((first < count).then_some(first));
        }
        let own = own.filter(|own| *own < count);
        own.filter(is_open).or_else(|| {
            let mut taken: SmallVec<[u32; 16]> = others.collect();
            taken.sort_unstable();
            let mut free = (0..count).filter(|slot| taken.binary_search(slot).is_err());
            if self.offsets.is_empty() {
                return free.next();
            }
            let mut free: SmallVec<[u32; 16]> = free.collect();
            free.sort_by_key(|slot| self.offsets[*slot as usize].distance_squared(side).to_bits());
            free.iter().copied().find(is_open).or(own).or(free.first().copied())
        })
    }
}
