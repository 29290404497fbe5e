//! Cover slots: the spots behind an obstacle in which agents can hide.

use std::sync::Arc;

use glam::Vec2;

use super::PathOptions;
use crate::diagnostic::Place;
use crate::space::maths::{length, unit};
use crate::space::{Figure, Obstacles};
use crate::world::Cell;
use crate::world::{Clock, Row};

/// The cells. `IS_ASSIGNED` is set while the rest hold a slot that was assigned because the nearest was taken.
pub(super) const LAST_TICK: u32 = 0;
pub(super) const IS_ASSIGNED: u32 = 1;
pub(super) const CENTRE: u32 = 2;
pub(super) const HALF: u32 = 4;
pub(super) const STEPS: u32 = 6;
pub(super) const CELLS: u32 = 8;

/// The spacing of slots, in radii.
pub(super) const PITCH: f32 = 2.5;

/// An obstacle's shape, simplified for hiding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cover {
    pub centre: Vec2,
    /// The half extents of its box. For a circle the second is negative.
    pub(super) half: Vec2,
}

impl Cover {
    pub fn of(figure: &Figure, shift: Vec2) -> Self {
        let (low, high) = figure.extent();
        let half =
            if let Figure::Circle { radius, .. } = figure { Vec2::new(*radius, -1.0) } else { (high - low) * 0.5 };
        Self { centre: figure.centre() + shift, half }
    }

    pub(super) fn reach(&self, along: Vec2) -> f32 {
        if self.half.y < 0.0 { self.half.x } else { self.half.dot(along.abs()) }
    }
}

/// One of the slots behind some cover. It turns with the threat.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CoverSlot {
    pub cover: Cover,
    /// How many slots behind the first, and how many to one side.
    pub steps: Vec2,
}

/// What an agent is hiding from, and how.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CoverQuery {
    pub here: Vec2,
    /// Relative to the agent.
    pub threat: Vec2,
    pub radius: f32,
    pub(super) gap: f32,
    pub(super) pitch: f32,
    pub within: f32,
}

impl CoverQuery {
    /// Relative to the agent.
    pub fn offset_to(&self, CoverSlot { cover, steps }: CoverSlot) -> Vec2 {
        let centre = cover.centre - self.here;
        let away = unit(centre - self.threat);
        centre + away * (cover.reach(away) + self.gap) + away.rotate(steps * self.pitch)
    }

    /// How many slots fit on each side of the middle one.
    pub fn spots_aside(&self, cover: Cover) -> f32 {
        let across = unit(cover.centre - self.here - self.threat).perp();
        ((cover.reach(across) - self.radius) / self.pitch).floor().max(0.0)
    }

    pub(super) fn is_hidden_at(&self, offset: Vec2, obstacles: &Obstacles) -> bool {
        obstacles.is_free(self.here + offset, self.radius) && obstacles.hide(self.here + offset, self.threat - offset)
    }

    pub(super) fn nearest(&self, obstacles: &Obstacles) -> Option<CoverSlot> {
        let mut best: Option<(f32, CoverSlot)> = None;
        obstacles.cover_near(self.here, self.within, |figure, shift| {
            let cover_slot = CoverSlot { cover: Cover::of(figure, shift), steps: Vec2::ZERO };
            let offset = self.offset_to(cover_slot);
            if length(offset) < best.map_or(self.within, |best| best.0) && self.is_hidden_at(offset, obstacles) {
                best = Some((length(offset), cover_slot));
            }
        });
        best.map(|best| best.1)
    }
}

/// What slot assignment needs to know about one `hide` of a kind.
#[derive(Debug)]
pub(crate) struct Hider {
    pub key: u64,
    pub state: Arc<str>,
    pub place: Arc<Place>,
    pub path_options: PathOptions,
    pub(super) cells: Cell,
}

impl Hider {
    /// Claims are reviewed this often, in ticks. All agents review on the same tick, so that none meets a stale claim.
    pub fn review_period(clock: Clock) -> u32 {
        clock.ticks(0.25).max(1)
    }

    /// Whether the agent was heading for a slot in this tick.
    pub fn is_at_work(&self, row: &Row, tick: u32) -> bool {
        row.bits(self.cells + LAST_TICK) == tick + 1
    }

    /// The slot that the agent last claimed.
    pub fn cover_slot(&self, row: &Row) -> CoverSlot {
        let [centre, half, steps] = [CENTRE, HALF, STEPS].map(|cell| row.vector(self.cells + cell));
        CoverSlot { cover: Cover { centre, half }, steps }
    }

    pub fn is_assigned(&self, row: &Row) -> bool {
        row.bits(self.cells + IS_ASSIGNED) != 0
    }

    pub fn settle(&self, row: &Row, cover_slot: CoverSlot, is_assigned: bool) {
        row.set_bits(self.cells + IS_ASSIGNED, is_assigned.into());
        let vectors = [(CENTRE, cover_slot.cover.centre), (HALF, cover_slot.cover.half), (STEPS, cover_slot.steps)];
        vectors.into_iter().for_each(|(cell, vector)| row.set_vector(self.cells + cell, vector));
    }
}
