//! A scent on the ground, which spreads and fades.

use std::sync::Arc;

use glam::{IVec2, Vec2};
use serde::{Deserialize, Serialize};

use super::diffusion::spread_along;
use super::{Bounds, Obstacles};

/// Cells along a side at most, which bounds the cost of a tick.
const MOST_CELLS: f32 = 512.0;
/// Past a fifth to each neighbour in a tick, the plain update would oscillate.
const MOST_SHARE: f32 = 0.2;

/// What the obstacles leave of a cell.
mod access {
    /// Its centre is not in one.
    pub const OPEN: u8 = 1;
    /// Scent passes between it and the next along x, and along y.
    pub const ONWARD: [u8; 2] = [2, 4];
    /// None touches it anywhere.
    pub const CLEAR: u8 = 8;
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct ScentRules {
    pub name: Arc<str>,
    /// Diffusion, in square units a second.
    pub spread: f32,
    pub half_life: f32,
    pub cell: f32,
    pub colour: crate::shape::Colour,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Scent {
    pub rules: ScentRules,
    pub columns: usize,
    pub cell: Vec2,
    pub amounts: Vec<f32>,
    /// Empty in one that has just been read from a saved game, which can only be carried over.
    #[serde(skip)]
    access: Arc<[u8]>,
    bounds: Bounds,
}

/// `corner` counts cells, of which there are `cells` in all.
fn access_of(corner: Vec2, cells: Vec2, obstacles: &Obstacles) -> u8 {
    let (bounds, cell) = (obstacles.bounds, obstacles.bounds.size / cells);
    let centre_of = |corner: Vec2| bounds.origin + (corner + 0.5) * cell;
    // A centre that is on a wall would be on both sides of it.
    let is_open = |corner: Vec2| obstacles.is_free(centre_of(corner), 0.01 * cell.min_element());
    let (centre, mut is_clear) = (centre_of(corner), true);
    obstacles.near(centre, cell.max_element(), |_| is_clear = false);
    let onward = (0..2).filter(|&axis| {
        let step = Vec2::AXES[axis];
        (bounds.wraps() || corner[axis] + 1.0 < cells[axis])
            && is_open(corner + step)
            && !obstacles.divide(centre, step * cell)
    });
    let bits = onward.map(|axis| access::ONWARD[axis]).sum::<u8>() | if is_clear { access::CLEAR } else { 0 };
    if is_open(corner) { bits | access::OPEN } else { 0 }
}

impl Scent {
    /// Carries over what there is of `before`.
    pub fn new(rules: &ScentRules, obstacles: &Obstacles, before: Option<&Self>) -> Self {
        let bounds = obstacles.bounds;
        let cells = (bounds.size / rules.cell).ceil().clamp(Vec2::ONE, Vec2::splat(MOST_CELLS));
        let (columns, cell) = (cells.x as usize, bounds.size / cells);
        let corners = (0..columns * cells.y as usize).map(|at| Vec2::new((at % columns) as f32, (at / columns) as f32));
        let access: Arc<[u8]> = corners.clone().map(|corner| access_of(corner, cells, obstacles)).collect();
        let carried_over = |(corner, access): (Vec2, &u8)| {
            let before = before.filter(|_| *access != 0)?;
            before.amounts.get(before.index(before.cell_of(bounds.origin + (corner + 0.5) * cell))?).copied()
        };
        let amounts = corners.zip(&*access).map(|cell| carried_over(cell).unwrap_or(0.0)).collect();
        Self { rules: rules.clone(), columns, cell, amounts, access, bounds }
    }

    /// For when the obstacles in a box have changed.
    pub fn refit(&mut self, obstacles: &Obstacles, (low, high): (Vec2, Vec2)) {
        let cells = Vec2::new(self.columns as f32, (self.amounts.len() / self.columns) as f32);
        let (low, high, margin) = (low - self.bounds.origin, high - self.bounds.origin, self.cell.max_element() * 2.0);
        let (first, last) = (((low - margin) / self.cell).floor(), ((high + margin) / self.cell).ceil());
        let first = if self.bounds.wraps() { first.rem_euclid(cells) } else { first.clamp(Vec2::ZERO, cells) };
        let count = (last - ((low - margin) / self.cell).floor()).min(cells).as_ivec2();
        for cell in (0..=count.y).flat_map(|y| (0..=count.x).map(move |x| first.as_ivec2() + IVec2::new(x, y))) {
            let Some(at) = self.index(cell) else { continue };
            let access = access_of(Vec2::new((at % self.columns) as f32, (at / self.columns) as f32), cells, obstacles);
            Arc::make_mut(&mut self.access)[at] = access;
            self.amounts[at] = if access == 0 { 0.0 } else { self.amounts[at] };
        }
    }

    pub fn is_ready(&self) -> bool {
        !self.access.is_empty()
    }

    fn cell_of(&self, point: Vec2) -> IVec2 {
        ((self.bounds.wrap(point) - self.bounds.origin) / self.cell)
            .floor()
            .clamp(Vec2::splat(-9.0), Vec2::splat(2.0 * MOST_CELLS))
            .as_ivec2()
    }

    fn index(&self, cell: IVec2) -> Option<usize> {
        let cells = IVec2::new(self.columns as i32, self.amounts.len().checked_div(self.columns)? as i32);
        let cell = if self.bounds.wraps() && cells.min_element() > 0 { cell.rem_euclid(cells) } else { cell };
        (cell.min_element() >= 0 && cell.cmplt(cells).all()).then(|| (cell.y * cells.x + cell.x) as usize)
    }

    /// The nearest cell whose centre is on the same side of every obstacle.
    fn serving(&self, point: Vec2, obstacles: &Obstacles) -> Option<usize> {
        let (point, own) = (self.bounds.wrap(point), self.cell_of(point));
        if let Some(index) = self.index(own).filter(|&index| self.access[index] & access::CLEAR != 0) {
            return Some(index);
        }
        self.index(own)?;
        let around = (-2..=2).flat_map(|y| (-2..=2).map(move |x| own + IVec2::new(x, y)));
        let open = around.filter_map(|cell| {
            Some((self.index(cell)?, self.bounds.origin + (cell.as_vec2() + 0.5) * self.cell - point))
        });
        let mut nearest: Option<(usize, f32)> = None;
        for (index, offset) in open.filter(|(index, _)| self.access[*index] & access::OPEN != 0) {
            if nearest.is_none_or(|nearest| offset.length_squared() < nearest.1) && !obstacles.divide(point, offset) {
                nearest = Some((index, offset.length_squared()));
            }
        }
        nearest.map(|(index, _)| index)
    }

    pub fn at(&self, point: Vec2, obstacles: &Obstacles) -> f32 {
        self.serving(point, obstacles).map_or(0.0, |index| self.amounts[index])
    }

    pub fn lay(&mut self, point: Vec2, amount: f32, obstacles: &Obstacles) {
        if let Some(index) = self.serving(point, obstacles) {
            self.amounts[index] = (self.amounts[index] + amount).clamp(0.0, 1e12);
        }
    }

    /// Spreads and fades for one tick.
    pub fn age(&mut self, dt: f32, scratch: &mut Vec<f32>) {
        let share = self.rules.spread * dt / (self.cell * self.cell);
        if share.max_element() <= MOST_SHARE {
            self.spread_slowly(share, scratch)
        } else {
            self.spread_quickly(share)
        }
        let kept = libm::exp2f(-dt / self.rules.half_life);
        for amount in &mut self.amounts {
            // Ever smaller numbers are ever slower to compute with.
            *amount = if *amount * kept < 1e-9 { 0.0 } else { *amount * kept };
        }
    }

    fn spread_slowly(&mut self, share: Vec2, before: &mut Vec<f32>) {
        let (columns, rows) = (self.columns, self.amounts.len() / self.columns);
        let around =
            |at: usize, count: usize| (if at == 0 { count } else { at } - 1, if at + 1 == count { 0 } else { at + 1 });
        before.clone_from(&self.amounts);
        for row in 0..rows {
            let (up, down) = around(row, rows);
            for column in 0..columns {
                let ((left, right), here) = (around(column, columns), row * columns + column);
                let flow = |from: usize, first: usize, axis: usize| {
                    if self.access[first] & access::ONWARD[axis] == 0 { 0.0 } else { before[from] - before[here] }
                };
                let (left, up) = (row * columns + left, up * columns + column);
                let across = flow(left, left, 0) + flow(row * columns + right, here, 0);
                let along = flow(up, up, 1) + flow(down * columns + column, here, 1);
                self.amounts[here] = before[here] + (share.x * across + share.y * along);
            }
        }
    }

    fn spread_quickly(&mut self, share: Vec2) {
        let (columns, rows) = (self.columns, self.amounts.len() / self.columns);
        for (axis, lines, length, gap, stride) in [(0, rows, columns, columns, 1), (1, columns, rows, 1, columns)] {
            for first in (0..lines).map(|line| line * gap) {
                let (mut amounts, mut shares) = ([0.0; MOST_CELLS as usize], [0.0; MOST_CELLS as usize]);
                for (nth, at) in (first..).step_by(stride).take(length).enumerate() {
                    let is_open = self.access[at] & access::ONWARD[axis] != 0;
                    (amounts[nth], shares[nth]) =
                        (self.amounts[at].into(), if is_open { share[axis].into() } else { 0.0 });
                }
                spread_along(&mut amounts[..length], &shares[..length]);
                amounts[..length]
                    .iter()
                    .zip((first..).step_by(stride))
                    .for_each(|(amount, at)| self.amounts[at] = *amount as f32);
            }
        }
    }
}
