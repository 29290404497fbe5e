//! Asking the processor for what an agent's turn will read. Agents go in the grid's order, which is not their columns'.

use super::{Agents, Body, Cell, Row};

/// How many turns ahead a column is asked for. What a column points to is asked for half as far ahead.
const AHEAD: usize = 16;
const CACHE_LINE: usize = 64;
/// The most of a row that is asked for, in bytes.
const ROW_BYTES: usize = 256;

/// The byte need not be within the list.
#[inline(always)]
fn prefetch<T>(_list: &[T], _byte: usize) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has this instruction, and it cannot fault.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(_list.as_ptr().cast::<i8>().wrapping_add(_byte));
    }
}

#[inline(always)]
fn prefetch_nth<T>(column: &[T], index: usize) {
    prefetch(column, index * size_of::<T>());
}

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

    /// Call it on each turn, with the agents whose turns follow.
    #[inline(always)]
    pub fn prefetch(&self, later: &[u32]) {
        if let Some(index) = later.get(AHEAD).map(|&index| index as usize) {
            prefetch_nth(&self.body, index);
            prefetch(&self.body, (index + 1) * size_of::<Body>() - 1);
            prefetch_nth(&self.heading, index);
            prefetch_nth(&self.stuck, index);
            prefetch_nth(&self.signals, index);
        }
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
            let cells = self.row[later[AHEAD / 2] as usize].cells();
            let bytes = size_of_val(cells).min(ROW_BYTES);
            (0..bytes).step_by(CACHE_LINE).for_each(|byte| prefetch(cells, byte));
            prefetch(cells, bytes.saturating_sub(1));
        }
    }
}
