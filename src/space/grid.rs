//! Agents counting-sorted by cell, so that a neighbour query reads a few contiguous spans.
//!
//! The table of cells is folded: it repeats across the plane, and agents that are far apart may share a cell. Its
//! size therefore follows the number of agents, however large and empty the world is.

use std::ops::Range;

use glam::Vec2;

use super::Bounds;
use super::maths::{greater, lesser};
use super::prefetch::prefetch_all;

/// Vector code reads this many values at a time, and may read past the last agent.
pub(crate) const LANES: usize = 8;
/// Up to this many agents are quicker to scan than to look up.
pub(super) const FEW: usize = 32;

#[derive(Clone, Copy, Debug, Default)]
struct Axis {
    /// Cells to a world unit.
    scale: f32,
    cells: u32,
}

impl Axis {
    fn new(side: f32, cell: f32, most: f32, wraps: bool) -> Self {
        let unfolded = (side / cell).floor().clamp(1.0, 1e6);
        // A whole number of folds across a wrapped world keeps its two edges next to each other in the table.
        let folds = (unfolded / most.max(1.0).floor()).ceil();
        let cells = if wraps { (unfolded / folds).floor() } else { most.clamp(1.0, unfolded.max(64.0)).floor() };
        Self { scale: if wraps { cells * folds / side } else { 1.0 / cell }, cells: cells as u32 }
    }

    #[inline(always)]
    fn unfolded(&self, x: f32) -> i32 {
        let scaled = lesser(greater(x * self.scale, -1e9), 1e9);
        // SAFETY: it has just been brought within range, even if it was NaN.
        let truncated: i32 = unsafe { scaled.to_int_unchecked() };
        truncated - i32::from(scaled < truncated as f32)
    }

    #[inline(always)]
    fn fold(&self, cell: i32) -> u32 {
        if (cell as u32) < self.cells { cell as u32 } else { cell.rem_euclid(self.cells as i32) as u32 }
    }

    /// The first cell and the number of cells that cover `x` give or take `radius`, each at most once.
    #[inline(always)]
    fn cover(&self, x: f32, radius: f32) -> (u32, u32) {
        let (first, last) = (self.unfolded(x - radius), self.unfolded(x + radius));
        let count = (last - first) as u32 + 1;
        if count >= self.cells { (0, self.cells) } else { (self.fold(first), count) }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Grid {
    /// In cell order, and then `LANES` of padding.
    pub x: Vec<f32>,
    pub y: Vec<f32>,
    pub vx: Vec<f32>,
    pub vy: Vec<f32>,
    /// Where each agent is in the world's columns.
    pub indices: Vec<u32>,
    /// The height of a cell.
    pub cell: f32,
    /// About the gap between neighbours.
    pub spacing: f32,
    columns: Axis,
    rows: Axis,
    /// Added to a query's radius, to cover rounding at a wrapped edge.
    pub(super) slack: f32,
    starts: Vec<u32>,
    cells: Vec<u32>,
}

impl Grid {
    /// `radius` is the distance that will usually be asked about.
    pub fn fill(&mut self, members: &[u32], positions: &[Vec2], velocities: &[Vec2], radius: f32, bounds: &Bounds) {
        let count = members.len();
        let spacing = (bounds.size.element_product() / count as f32).sqrt();
        // Agents that are spread thinly do best in cells that hold one each, but not if they turn out to be in clumps.
        if count <= FEW || spacing < radius * 1.2 || self.count_cells(members, positions, spacing, bounds) > 2 * count {
            self.count_cells(members, positions, radius.max(1e-3), bounds);
        }
        self.spacing = spacing.min(if count > FEW { self.cell } else { f32::INFINITY });
        self.slack = bounds.farthest().max_element() * 1e-6;
        let mut total = 0;
        for start in &mut self.starts {
            total += *start;
            *start = total;
        }
        self.indices.resize(count + LANES, 0);
        for (&agent, &cell) in members.iter().zip(&self.cells) {
            let next = &mut self.starts[cell as usize + 1];
            self.indices[*next as usize] = agent;
            *next += 1;
        }
        for column in [&mut self.x, &mut self.y, &mut self.vx, &mut self.vy] {
            column.resize(count + LANES, 0.0);
        }
        let columns = self.x.iter_mut().zip(&mut self.y).zip(self.vx.iter_mut().zip(&mut self.vy));
        for (&agent, ((x, y), (vx, vy))) in self.indices[..count].iter().zip(columns) {
            (*x, *y) = positions[agent as usize].into();
            (*vx, *vy) = velocities[agent as usize].into();
        }
    }

    /// Lays out cells of this height and counts the agents in each. Returns the number of pairs that share a cell.
    fn count_cells(&mut self, members: &[u32], positions: &[Vec2], cell: f32, bounds: &Bounds) -> usize {
        // Rows are what a query pays for; narrow columns trim its spans for nothing.
        let width = cell * 0.25;
        let budget = if members.len() <= FEW { 1.0 } else { (members.len() * 4).max(2048) as f32 };
        let across = bounds.size / Vec2::new(width, cell);
        let most_rows = (budget * across.y / across.x).sqrt().clamp(budget.min(8.0), budget);
        let rows = Axis::new(bounds.size.y, cell, most_rows * 1.01, bounds.wraps());
        let columns = Axis::new(bounds.size.x, width, budget * 1.05 / rows.cells as f32, bounds.wraps());
        (self.cell, self.rows, self.columns) = (cell, rows, columns);
        self.starts.clear();
        self.starts.resize((columns.cells * rows.cells) as usize + 2, 0);
        self.cells.resize(members.len(), 0);
        let (starts, mut pairs) = (&mut self.starts[2..], 0);
        for (&agent, cell) in members.iter().zip(&mut self.cells) {
            let at = positions[agent as usize];
            *cell = rows.fold(rows.unfolded(at.y)) * columns.cells + columns.fold(columns.unfolded(at.x));
            pairs += starts[*cell as usize] as usize;
            starts[*cell as usize] += 1;
        }
        pairs
    }

    /// The indices without the padding.
    #[inline(always)]
    pub fn agents(&self) -> &[u32] {
        &self.indices[..self.cells.len()]
    }

    #[inline(always)]
    pub fn position(&self, slot: usize) -> Vec2 {
        Vec2::new(self.x[slot], self.y[slot])
    }

    #[inline(always)]
    pub fn velocity(&self, slot: usize) -> Vec2 {
        Vec2::new(self.vx[slot], self.vy[slot])
    }

    /// Asks for what queries from these slots will read. Another thread may have written it.
    pub fn prefetch_around(&self, slots: Range<usize>) {
        let (width, rows) = (self.columns.cells as usize, self.rows.cells as usize);
        let row = |slot: usize| self.rows.fold(self.rows.unfolded(self.y[slot])) as usize;
        let starts =
            &self.starts[row(slots.start).saturating_sub(1) * width..=(row(slots.end - 1) + 2).min(rows) * width];
        let near = starts[0] as usize..starts[starts.len() - 1] as usize;
        // In a clump or a thin crowd it would be far more than is read.
        if near.len().max(starts.len() / 8) <= 4 * slots.len() {
            prefetch_all(starts);
            [&self.x, &self.y, &self.vx, &self.vy].into_iter().for_each(|column| prefetch_all(&column[near.clone()]));
        }
    }

    /// Visits spans of slots that hold every agent within `radius` once, and some that are not.
    #[inline(always)]
    pub fn spans(&self, at: Vec2, radius: f32, mut visit: impl FnMut(Range<usize>)) {
        if self.cells.is_empty() {
            return;
        }
        let (first, count) = self.columns.cover(at.x, radius + self.slack);
        let (mut row, rows) = self.rows.cover(at.y, radius + self.slack);
        let width = self.columns.cells as usize;
        let (first, end) = (first as usize, (first + count) as usize);
        for _ in 0..rows {
            let starts = &self.starts[row as usize * width..];
            let mut piece = (first, end.min(width));
            // One call site, so that the visitor is inlined once.
            loop {
                visit(starts[piece.0] as usize..starts[piece.1] as usize);
                if end <= width || piece.1 != width {
                    break;
                }
                piece = (0, end - width);
            }
            row = if row + 1 == self.rows.cells { 0 } else { row + 1 };
        }
    }

    pub fn has_within(&self, at: Vec2, radius: f32, bounds: &Bounds) -> bool {
        let is_near = |slot: usize| bounds.offset(at, self.position(slot)).length_squared() <= radius * radius;
        let mut is_found = false;
        self.spans(at, radius, |mut span| is_found = is_found || span.any(is_near));
        is_found
    }

    /// Visits each slot within `radius`, with the offset to it and the square of that.
    #[inline(always)]
    pub fn within(&self, at: Vec2, radius: f32, bounds: &Bounds, mut visit: impl FnMut(usize, Vec2, f32)) {
        self.spans(at, radius, |span| {
            for slot in span {
                let offset = bounds.offset(at, self.position(slot));
                let squared = offset.length_squared();
                if squared <= radius * radius {
                    visit(slot, offset, squared);
                }
            }
        });
    }
}
