//! The timer of a `wait`, a `timeout` or a `cooldown` node.

use crate::world::{Cell, Clock, Row};

/// A number or a param is read on every tick, so that changing it takes effect at once. A function is called once.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Timer {
    /// The tick on which it started, plus one. Zero if it has not, and in an older save.
    pub started: Cell,
    /// Zero while it has started and its function has yet to be called.
    pub deadline: Cell,
}

impl Timer {
    pub fn start(self, row: &Row, now: u32) {
        row.set_bits(self.started, now.wrapping_add(1).max(1));
        row.set_bits(self.deadline, 0);
    }

    pub fn forget_deadline(self, row: &Row) {
        if row.bits(self.started) != 0 {
            row.set_bits(self.deadline, 0);
        }
    }

    pub fn lacks_deadline(self, row: &Row) -> bool {
        row.bits(self.started) != 0 && row.bits(self.deadline) == 0
    }

    pub fn set_duration(self, row: &Row, clock: Clock, seconds: f64) {
        let Some(started) = row.bits(self.started).checked_sub(1) else { return };
        let left = clock.ticks(seconds).saturating_sub(clock.tick.wrapping_sub(started));
        row.set_bits(self.deadline, clock.tick.saturating_add(left));
        if row.bits(self.deadline) == 0 {
            // It has ended on the first tick, and must not look as if it lacked a deadline.
            row.set_bits(self.started, 0);
        }
    }

    /// Leaves out some ticks, for which the node was suspended.
    pub fn postpone(self, row: &Row, ticks: u32) {
        if row.bits(self.started) != 0 {
            row.set_bits(self.started, row.bits(self.started).wrapping_add(ticks).max(1));
        }
        if row.bits(self.deadline) != 0 {
            row.set_bits(self.deadline, row.bits(self.deadline).saturating_add(ticks));
        }
    }
}
