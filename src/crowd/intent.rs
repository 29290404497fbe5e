//! An intent: what an agent's steering means to do. Steering writes it in the agent's row, and the next tick reads it.

use glam::Vec2;

use crate::space::maths::is_usable;
use crate::world::{Cell, Row};

/// Below this fraction of its `max_speed`, an agent is still.
pub(crate) const STILL: f32 = 0.03;
/// An idle agent moves at this fraction of its `max_speed`.
pub(crate) const HOMEWARD: f32 = 0.8;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Intent {
    /// The velocity that its own steering asks for.
    pub desired: Vec2,
    /// The same after giving way and waiting, but before local avoidance.
    pub preferred: Vec2,
    pub goal: Option<Vec2>,
    /// It stops this far short of the goal.
    pub within: f32,
    /// The speed at which it goes to the goal.
    pub speed: f32,
    pub priority: f32,
    /// The ids of the agent that it is going to, and of the one that it follows. Zero for none.
    pub target: u32,
    pub leader: u32,
    /// The key of the route that it is using, or zero.
    pub route: u64,
    /// The step of that route's path that it is on, unless it is going straight.
    pub step: Option<u32>,
    /// Which of its kind's `avoid` lists applies, counted from 1. Zero for everyone.
    pub avoid: u32,
    pub has_arrived: bool,
    /// Its own steering goes nowhere, so any goal is its home.
    pub is_idle: bool,
    pub is_in_a_link: bool,
    /// Its own steering is taking it into a barred zone.
    pub is_trespassing: bool,
}

impl Intent {
    pub const CELLS: u32 = 16;

    pub fn write(&self, row: &Row, cell: Cell) {
        let flags = [true, self.goal.is_some(), self.has_arrived, self.is_idle, self.is_in_a_link, self.is_trespassing];
        row.set_bits(cell, flags.into_iter().rev().fold(0, |bits, flag| bits << 1 | u32::from(flag)));
        row.set_vector(cell + 1, self.desired);
        row.set_vector(cell + 3, self.preferred);
        row.set_vector(cell + 5, self.goal.unwrap_or_default());
        row.set_vector(cell + 7, Vec2::new(self.within, self.speed));
        row.set(cell + 9, self.priority);
        let step = self.step.map_or(0, |step| step.saturating_add(1));
        let words = [self.target, self.leader, self.route as u32, (self.route >> 32) as u32, step, self.avoid];
        (10..).zip(words).for_each(|(nth, word)| row.set_bits(cell + nth, word));
    }

    /// The intent, if one has been written since the last `clear`.
    pub fn read(row: &Row, cell: Cell) -> Option<Self> {
        let flag = |nth: u32| row.bits(cell) >> nth & 1 != 0;
        let vectors @ [desired, preferred, goal, limits] = [1, 3, 5, 7].map(|nth| row.vector(cell + nth));
        let [target, leader, low, high, step, avoid] = [10, 11, 12, 13, 14, 15].map(|nth| row.bits(cell + nth));
        (flag(0) && vectors.into_iter().all(is_usable) && row.get(cell + 9).is_finite()).then(|| Self {
            desired,
            preferred,
            goal: flag(1).then_some(goal),
            within: limits.x.max(0.0),
            speed: limits.y.max(0.0),
            priority: row.get(cell + 9),
            target,
            leader,
            route: u64::from(high) << 32 | u64::from(low),
            step: step.checked_sub(1),
            avoid,
            has_arrived: flag(2),
            is_idle: flag(3),
            is_in_a_link: flag(4),
            is_trespassing: flag(5),
        })
    }

    pub fn clear(row: &Row, cell: Cell) {
        row.set_bits(cell, 0);
    }
}
