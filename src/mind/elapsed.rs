//! The `dt` of a `think` or a tree that does not run at a steady rate: the time since it last ran.

use crate::steering::Builder;
use crate::value::{Table, Value};
use crate::world::{Cell, Row, Stamp};

/// Holds the first tick that no `dt` has covered yet, plus one. Zero if that is unknown.
#[derive(Clone, Copy)]
pub(crate) struct Elapsed(Cell);

/// Whether a kind, one of its states or one of its personalities sets a rate of thinking.
pub(super) fn has_rates(table: &Table) -> bool {
    let tables = |key: &str| table.get(key).and_then(Value::table).into_iter().flat_map(|all| &all.map);
    let mut inner = tables("states").chain(tables("personalities")).map(|(_, it)| it).chain(table.get("with"));
    ["think_every", "when_far"].iter().any(|key| table.get(key).is_some())
        || inner.any(|it| it.table().is_some_and(|it| has_rates(it)))
}

impl Elapsed {
    pub(super) fn new(name: &str, builder: &mut Builder) -> Self {
        let cell = builder.cells(name, 1);
        builder.layout.stamps.insert((cell, Stamp::PastPlusOne));
        Self(cell)
    }

    pub(super) fn count_from(self, row: &Row, tick: Option<u32>) {
        row.set_bits(self.0, tick.map_or(0, |tick| tick.wrapping_add(1)));
    }

    /// The ticks that have not been covered, up to and including this one.
    #[inline]
    pub(super) fn take(self, row: &Row, now: u32) -> Option<u32> {
        let first = row.bits(self.0).checked_sub(1);
        self.count_from(row, Some(now + 1));
        first.map(|first| (now + 1).wrapping_sub(first).max(1))
    }
}
