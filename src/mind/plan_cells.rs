//! The layout of a GOAP `plan` node's state in an agent's row.

use crate::limits::PLAN_STEPS;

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
