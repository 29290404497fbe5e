//! Where a `plan` node keeps its state in an agent's row.

use crate::limits::PLAN_STEPS;

// The first four are pairs, and `STEPS` holds four actions in each.
pub(super) const FACTS: u32 = 0;
pub(super) const FAILED: u32 = 2;
pub(super) const USABLE: u32 = 4;
pub(super) const DIGEST: u32 = 6;
/// Of the costs that are no functions.
pub(super) const PRICES: u32 = 8;
/// One more than the goal that it follows; 0 for none.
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
