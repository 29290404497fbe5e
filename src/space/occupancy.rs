//! Says in constant time that a box touches nothing, which is the answer to most queries about obstacles.

use glam::Vec2;

use super::maths::{greater, lesser};

/// Cells along a side at most: 4 MiB in all.
const SIDE: f32 = 1024.0;

#[derive(Debug)]
pub(super) struct Occupancy {
    origin: Vec2,
    scale: Vec2,
    side: usize,
    /// For each corner of a cell, how many cells above and left of it are covered by some box.
    covered: Vec<u32>,
}

/// Replaces each entry with the sum of those above and left of it, itself included.
fn accumulate(table: &mut [u32], width: usize) {
    for row in table.chunks_mut(width) {
        (1..width).for_each(|at| row[at] = row[at].wrapping_add(row[at - 1]));
    }
    (width..table.len()).for_each(|at| table[at] = table[at].wrapping_add(table[at - width]));
}

impl Occupancy {
    pub fn new(boxes: &[(Vec2, Vec2)]) -> Self {
        let (origin, end) =
            boxes.iter().fold((Vec2::MAX, Vec2::MIN), |(a, b), (low, high)| (a.min(*low), b.max(*high)));
        let side = (boxes.len() as f32 * 64.0).sqrt().clamp(1.0, SIDE) as usize;
        let (mut occupancy, width) = (
            Self { origin, scale: side as f32 / (end - origin).max(Vec2::splat(1e-9)), side, covered: Vec::new() },
            side + 2,
        );
        let mut table = vec![0_u32; width * width];
        for &(low, high) in boxes {
            let [left, top, right, bottom] = occupancy.corners(low, high).map(|corner| corner + 1);
            for (x, y, change) in [(left, top, 1), (right, top, -1), (left, bottom, -1), (right, bottom, 1)] {
                table[y * width + x] = table[y * width + x].wrapping_add_signed(change);
            }
        }
        accumulate(&mut table, width);
        table.iter_mut().for_each(|boxes| *boxes = u32::from(*boxes != 0));
        accumulate(&mut table, width);
        occupancy.covered = table;
        occupancy
    }

    /// The first cell, and one past the last, along each axis. What is outside counts as the nearest cell.
    #[inline(always)]
    fn corners(&self, low: Vec2, high: Vec2) -> [usize; 4] {
        let (low, high) = ((low - self.origin) * self.scale, (high - self.origin) * self.scale);
        let cell = |x: f32| lesser(greater(x, 0.0), self.side as f32 - 1.0) as i32 as usize;
        [cell(low.x), cell(low.y), cell(high.x) + 1, cell(high.y) + 1]
    }

    /// False means only that it may touch something.
    #[inline(always)]
    pub fn is_clear(&self, low: Vec2, high: Vec2) -> bool {
        let [left, top, right, bottom] = self.corners(low, high);
        let at = |x: usize, y: usize| self.covered[y * (self.side + 2) + x];
        at(right, bottom) + at(left, top) == at(left, bottom) + at(right, top)
    }
}
