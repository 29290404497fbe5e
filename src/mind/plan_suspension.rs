//! Suspends a GOAP plan's running action while `retry` tries an earlier goal, and resumes it if that fails.

use super::goals::Planner;
use super::plan_cells::suspension::{ACTION, GOAL, POSITION, RESTARTS, TICK};
use super::tree::{Branch, Job};
use super::{Scripts, Turn};
use crate::space::maths::length;
use crate::world::{Cell, Row};

fn forget_suspended(row: &Row, cells: Cell) {
    [ACTION, GOAL].into_iter().for_each(|cell| row.set_bits(cells + cell, 0));
}

/// Whether it has walked somewhere, and is now doing something there.
fn is_at_its_place(branch: &Branch, row: &Row, run: u32) -> bool {
    fn steers(branch: &Branch, counts: &impl Fn(&Branch) -> bool) -> bool {
        counts(branch)
            && (matches!(branch.job, Job::Steer { .. }) || branch.children.iter().any(|it| steers(it, counts)))
    }
    fn has_walked(branch: &Branch, row: &Row, run: u32) -> bool {
        let done = if let Job::Sequence { .. } = branch.job { row.bits(branch.cells + 2) as usize } else { 0 };
        branch.children.iter().take(done).any(|step| steers(step, &|_| true))
            || branch.children.iter().any(|child| child.was_running_in(row, run) && has_walked(child, row, run))
    }
    has_walked(branch, row, run) && !steers(branch, &|it| it.was_running_in(row, run))
}

/// Makes the nodes that were running in one run of the tree look as if they were in another, some ticks later.
fn carry_forward(branch: &Branch, row: &Row, [from, to]: [u32; 2], ticks: u32) {
    if branch.was_running_in(row, from) {
        row.set_bits(branch.cells, to);
        branch.timer.iter().filter(|_| !matches!(branch.job, Job::Cooldown(_))).for_each(|it| it.postpone(row, ticks));
        branch.children.iter().for_each(|child| carry_forward(child, row, [from, to], ticks));
    }
}

impl<S: Scripts> Turn<'_, '_, S> {
    /// What the interval between retries is multiplied by.
    pub(super) fn retry_factor(&self, planner: &Planner) -> f64 {
        f64::from(1_u32 << self.row().bits(planner.suspension + RESTARTS).min(20))
    }

    /// An action that is already suspended stays so, since it belongs to a later goal.
    pub(super) fn suspend(&self, planner: &Planner, goal: usize, action: usize) {
        let (row, cells, world) = (self.row(), planner.suspension, &self.context.world);
        if row.bits(cells + ACTION) == 0 {
            row.set_bits(cells + ACTION, action as u32 + 1);
            row.set_bits(cells + GOAL, goal as u32 + 1);
            row.set_bits(cells + TICK, world.clock.tick);
            row.set_vector(cells + POSITION, world.agents.position[self.me]);
        }
    }

    /// Call this before an action runs. If it is the suspended one, it goes on from where it was.
    pub(super) fn resume_if_suspended(
        &self,
        planner: &Planner,
        goal: usize,
        (action, branch): (usize, &Branch),
        run: u32,
    ) {
        let (row, cells, world) = (self.row(), planner.suspension, &self.context.world);
        let is_it = row.bits(cells + ACTION) as usize == action + 1;
        if row.bits(cells + ACTION) == 0 || !is_it && goal + 1 < row.bits(cells + GOAL) as usize {
            return;
        }
        forget_suspended(row, cells);
        let (last_run, previous) = (row.bits(branch.cells), run.wrapping_sub(1));
        if is_it && last_run != previous {
            let moved =
                self.context.terrain.bounds.offset(row.vector(cells + POSITION), world.agents.position[self.me]);
            if length(moved) > 2.0 * world.agents.body[self.me].radius && is_at_its_place(branch, row, last_run) {
                row.set_bits(cells + RESTARTS, row.bits(cells + RESTARTS).saturating_add(1));
            } else {
                carry_forward(branch, row, [last_run, previous], world.clock.tick.wrapping_sub(row.bits(cells + TICK)));
            }
        }
    }

    /// For when a goal is reached, or the node starts.
    pub(super) fn end_suspension(&self, planner: &Planner) {
        forget_suspended(self.row(), planner.suspension);
        self.row().set_bits(planner.suspension + RESTARTS, 0);
    }
}
