//! The layout of a GOAP `plan` node's state in an agent's row.

use crate::limits::PLAN_STEPS;
use crate::world::{Cell, Row};

// The first four are pairs, and `STEPS` holds four actions in each.
pub(super) const FACTS: u32 = 0;
pub(super) const FAILED: u32 = 2;
pub(super) const USABLE: u32 = 4;
pub(super) const DIGEST: u32 = 6;
/// A hash of the costs that are not functions.
pub(super) const COSTS_HASH: u32 = 8;
/// The index of the current goal plus one; 0 for none.
pub(super) const GOAL: u32 = 9;
/// A bit for each goal whose search reached a limit.
pub(super) const GAVE_UP: u32 = 10;
pub(super) const CAUSE: u32 = 11;
pub(super) const COST: u32 = 12;
pub(super) const RETRY_AT: u32 = 13;
pub(super) const STEP: u32 = 14;
pub(super) const LENGTH: u32 = 15;
pub(super) const STEPS: u32 = 16;
pub(super) const CELLS: u32 = STEPS + PLAN_STEPS as u32 / 4;

/// The cells that describe an action that `retry` has suspended.
pub(super) mod suspension {
    /// These two hold an index plus one, and are zero while nothing is suspended.
    pub const ACTION: u32 = 0;
    pub const GOAL: u32 = 1;
    pub const TICK: u32 = 2;
    pub const POSITION: u32 = 3;
    /// How many times in a row the action has had to start again. Each doubles the wait for the next retry.
    pub const RESTARTS: u32 = 5;
    pub const CELLS: u32 = 6;
}

/// The reason for the last replan.
#[derive(Clone, Copy)]
pub(super) enum Cause {
    Start,
    Edit,
    Fact(usize),
    Failure(usize),
    Achievement,
    Retry,
}

impl Cause {
    pub fn from_bits(bits: u32) -> Self {
        match bits {
            1 => Self::Edit,
            2 => Self::Achievement,
            3 => Self::Retry,
            64..128 => Self::Fact(bits as usize - 64),
            128.. => Self::Failure(bits as usize - 128),
            _ => Self::Start,
        }
    }

    pub fn bits(self) -> u32 {
        match self {
            Self::Start => 0,
            Self::Edit => 1,
            Self::Achievement => 2,
            Self::Retry => 3,
            Self::Fact(nth) => 64 + nth as u32,
            Self::Failure(nth) => 128 + nth as u32,
        }
    }
}

/// One agent's cells for one `plan`.
#[derive(Clone, Copy)]
pub(super) struct PlanState<'a>(pub &'a Row, pub Cell);

impl PlanState<'_> {
    pub fn get(self, cell: u32) -> u32 {
        self.0.bits(self.1 + cell)
    }

    pub fn set(self, cell: u32, bits: u32) {
        self.0.set_bits(self.1 + cell, bits);
    }

    pub fn pair(self, cell: u32) -> u64 {
        u64::from(self.get(cell)) | u64::from(self.get(cell + 1)) << 32
    }

    pub fn set_pair(self, cell: u32, bits: u64) {
        self.set(cell, bits as u32);
        self.set(cell + 1, (bits >> 32) as u32);
    }

    pub fn goal(self) -> Option<usize> {
        (self.get(GOAL) as usize).checked_sub(1)
    }

    /// The action at a step of the plan.
    pub fn action(self, step: u32) -> Option<usize> {
        (step < self.get(LENGTH).min(PLAN_STEPS as u32))
            .then(|| self.get(STEPS + step / 4).to_le_bytes()[step as usize % 4].into())
    }

    pub fn keep(self, goal: Option<usize>, steps: &[u8], cause: Cause) {
        for (four, cell) in steps.chunks(4).zip(STEPS..) {
            self.set(cell, four.iter().rev().fold(0, |bits, step| bits << 8 | u32::from(*step)));
        }
        let goal = goal.map_or(0, |goal| goal as u32 + 1);
        [(GOAL, goal), (STEP, 0), (LENGTH, steps.len() as u32), (CAUSE, cause.bits())]
            .into_iter()
            .for_each(|(cell, bits)| self.set(cell, bits));
    }
}
