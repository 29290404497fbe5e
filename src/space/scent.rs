//! A scent on the ground, which spreads and fades.

use std::sync::Arc;

use glam::Vec2;

use super::{Bounds, Obstacles};

/// Cells along a side at most, which bounds the cost of a tick.
const MOST_CELLS: f32 = 512.0;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ScentRules {
    pub name: Arc<str>,
    /// Diffusion, in square units a second.
    pub spread: f32,
    pub half_life: f32,
    pub cell: f32,
    pub colour: crate::shape::Colour,
}

#[derive(Clone, Debug)]
pub(crate) struct Scent {
    pub rules: ScentRules,
    pub columns: usize,
    pub cell: Vec2,
    pub amounts: Vec<f32>,
    /// 1 where scent may be, 0 where an obstacle is.
    open: Arc<[f32]>,
    bounds: Bounds,
}

impl Scent {
    /// Carries over what there is of `before`.
    pub fn new(rules: &ScentRules, obstacles: &Obstacles, before: Option<&Self>) -> Self {
        let bounds = obstacles.bounds;
        let cells = (bounds.size / rules.cell).ceil().clamp(Vec2::ONE, Vec2::splat(MOST_CELLS));
        let (columns, cell) = (cells.x as usize, bounds.size / cells);
        let centres = (0..columns * cells.y as usize).map(|at| Vec2::new((at % columns) as f32, (at / columns) as f32));
        let centres = centres.map(|corner| (corner + 0.5) * cell);
        let open = centres.clone().map(|at| f32::from(obstacles.is_free(at, 0.499 * cell.min_element()))).collect();
        let amounts = centres.map(|at| before.map_or(0.0, |before| before.at(at))).collect();
        Self { rules: rules.clone(), columns, cell, amounts, open, bounds }
    }

    fn index(&self, point: Vec2) -> Option<usize> {
        let at = self.bounds.wrap(point) / self.cell;
        let inside = at.min_element() >= 0.0 && (at.x as usize) < self.columns;
        let row = Some(at.y as usize).filter(|&row| inside && row < self.amounts.len() / self.columns)?;
        Some(row * self.columns + at.x as usize)
    }

    pub fn at(&self, point: Vec2) -> f32 {
        self.index(point).map_or(0.0, |index| self.amounts[index])
    }

    pub fn lay(&mut self, point: Vec2, amount: f32) {
        if let Some(index) = self.index(point) {
            self.amounts[index] = (self.amounts[index] + amount).clamp(0.0, 1e12);
        }
    }

    /// Spreads and fades for one tick. `before` is scratch space.
    pub fn age(&mut self, dt: f32, before: &mut Vec<f32>) {
        // Past a fifth to each neighbour the update would oscillate.
        let share = (self.rules.spread * dt / (self.cell * self.cell)).min(Vec2::splat(0.2));
        let kept = libm::exp2f(-dt / self.rules.half_life);
        let (columns, rows, wraps) = (self.columns, self.amounts.len() / self.columns, self.bounds.wraps());
        let around = |at: usize, count: usize| {
            let (first, last) = if wraps { (count - 1, 0) } else { (at, at) };
            (if at == 0 { first } else { at - 1 }, if at + 1 == count { last } else { at + 1 })
        };
        before.clone_from(&self.amounts);
        for row in 0..rows {
            let (up, down) = around(row, rows);
            for column in 0..columns {
                let (left, right) = around(column, columns);
                let here = row * columns + column;
                let flow = |from: usize| (before[from] - before[here]) * self.open[from];
                let across = flow(row * columns + left) + flow(row * columns + right);
                let along = flow(up * columns + column) + flow(down * columns + column);
                let amount = (before[here] + (share.x * across + share.y * along) * self.open[here]) * kept;
                // Ever smaller numbers are ever slower to compute with.
                self.amounts[here] = if amount < 1e-9 { 0.0 } else { amount };
            }
        }
    }
}
