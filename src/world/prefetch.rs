//! Cache prefetching of what an agent's turn will read. Agents go in the grid's order, which is not their columns'.

use super::{Agents, Body, Cell, Row, Task};
use crate::space::prefetch::{CACHE_LINE, prefetch, prefetch_nth};

/// How many turns ahead a column is prefetched. What a column points to is prefetched half as far ahead.
const AHEAD: usize = 16;
/// The most of a row that is prefetched, in bytes.
const ROW_BYTES: usize = 256;

impl Row {
    #[inline(always)]
    pub fn prefetch(&self, first: Cell, count: u32) {
        [first.0, first.0 + count - 1].into_iter().for_each(|cell| prefetch_nth(self.cells(), cell as usize));
    }
}

impl Agents {
    /// What an agent needs to look about it.
    #[inline(always)]
    pub fn prefetch_senses(&self, index: usize) {
        prefetch_nth(&self.body, index);
        prefetch(&self.body, (index + 1) * size_of::<Body>() - 1);
        prefetch_nth(&self.position, index);
        prefetch_nth(&self.velocity, index);
        prefetch_nth(&self.heading, index);
        prefetch_nth(&self.row, index);
    }

    #[inline(always)]
    fn prefetch_motion(&self, index: usize) {
        prefetch_nth(&self.body, index);
        prefetch(&self.body, (index + 1) * size_of::<Body>() - 1);
        prefetch_nth(&self.heading, index);
        prefetch_nth(&self.stuck, index);
        prefetch_nth(&self.signals, index);
    }

    #[inline(always)]
    fn prefetch_cells(&self, index: usize) {
        let cells = self.row[index].cells();
        let bytes = size_of_val(cells).min(ROW_BYTES);
        (0..bytes).step_by(CACHE_LINE).for_each(|byte| prefetch(cells, byte));
        prefetch(cells, bytes.saturating_sub(1));
    }

    /// For the turns at the start of a batch, which no earlier turn prefetches.
    pub fn prefetch_first(&self, turns: &[u32], has_rows: bool) {
        let first = turns.iter().take(AHEAD + 1).map(|&index| index as usize);
        first.clone().for_each(|index| self.prefetch_motion(index));
        first.filter(|_| has_rows).for_each(|index| self.prefetch_cells(index));
    }

    /// Call it on each turn, with the agents whose turns follow.
    #[inline(always)]
    pub fn prefetch(&self, later: &[u32]) {
        later.get(AHEAD).into_iter().for_each(|&index| self.prefetch_motion(index as usize));
    }

    /// The same for the list of whom each saw.
    #[inline(always)]
    pub fn prefetch_seeing(&self, later: &[u32]) {
        if let Some(&index) = later.get(AHEAD) {
            self.prefetch_senses(index as usize);
            prefetch_nth(&self.extras, index as usize);
        }
        let extras = |turns: usize| self.extras(*later.get(turns)? as usize);
        extras(AHEAD / 2).into_iter().for_each(|it| prefetch(std::slice::from_ref(&it.seeing), 0));
        extras(AHEAD / 4)
            .into_iter()
            .for_each(|it| [0, CACHE_LINE].into_iter().for_each(|byte| prefetch(&it.seeing, byte)));
    }

    /// The same for a kind that keeps something in its rows.
    #[inline(always)]
    pub fn prefetch_with_rows(&self, later: &[u32]) {
        self.prefetch(later);
        if let Some(index) = later.get(AHEAD).map(|&index| index as usize) {
            prefetch_nth(&self.row, index);
            prefetch_nth(&self.stream, index);
        }
        later.get(AHEAD / 2).into_iter().for_each(|&index| self.prefetch_cells(index as usize));
    }

    /// The same for agents that steer by their tasks.
    #[inline(always)]
    pub fn prefetch_tasks(&self, later: &[u32]) {
        later.get(AHEAD).into_iter().for_each(|&index| prefetch_nth(&self.extras, index as usize));
        let extras = |turns: usize| self.extras(*later.get(turns)? as usize);
        if let Some(extras) = extras(3 * AHEAD / 4) {
            prefetch(std::slice::from_ref(&extras.tasks), size_of::<usize>());
            prefetch(std::slice::from_ref(&extras.paths), size_of::<usize>());
        }
        if let Some(extras) = extras(0) {
            (0..size_of::<Task>() + CACHE_LINE).step_by(CACHE_LINE).for_each(|byte| prefetch(&extras.tasks, byte));
        }
    }

    /// For turns in the columns' order. A task's node makes its agent's row anew, so those rows are scattered.
    #[inline(always)]
    pub fn prefetch_row_after(&self, index: usize) {
        if index + AHEAD / 2 < self.row.len() {
            self.prefetch_cells(index + AHEAD / 2);
        }
    }
}
