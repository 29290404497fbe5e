//! Says in constant time that a box touches nothing, which is the answer to most queries about obstacles.

use glam::{Vec2, Vec4};

/// Cells along a side at most: 1 MiB in all.
const SIDE: f32 = 1024.0;

#[derive(Debug)]
pub(super) struct Occupancy {
    /// Each twice over, for a box's two corners.
    origin: Vec4,
    scale: Vec4,
    side: usize,
    /// For each corner of a cell, how many cells above and left of it are covered by some box. Only the lowest
    /// byte is kept, which is enough for small boxes and lets the table stay in the processor's cache.
    covered: Vec<u8>,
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
        let (scale, width) = (side as f32 / (end - origin).max(Vec2::splat(1e-9)), side + 2);
        let (origin, scale) = ((origin, origin).into(), (scale, scale).into());
        let mut occupancy = Self { origin, scale, side, covered: Vec::new() };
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
        occupancy.covered = table.into_iter().map(|count| count as u8).collect();
        occupancy
    }

    /// The first cell, and one past the last, along each axis. What is outside counts as the nearest cell.
    #[inline(always)]
    fn corners(&self, low: Vec2, high: Vec2) -> [usize; 4] {
        let cells = (Vec4::from((low, high)) - self.origin) * self.scale;
        let (cells, last) =
            (Vec4::select(cells.cmpgt(Vec4::ZERO), cells, Vec4::ZERO), Vec4::splat(self.side as f32 - 1.0));
        // SAFETY: each has just been brought within range, even if it was NaN.
        let [left, top, right, bottom] =
            cells.min(last).to_array().map(|cell| unsafe { cell.to_int_unchecked::<i32>() } as usize);
        [left, top, right + 1, bottom + 1]
    }

    /// False means only that it may touch something.
    #[inline(always)]
    pub fn is_clear(&self, low: Vec2, high: Vec2) -> bool {
        let [left, top, right, bottom] = self.corners(low, high);
        let at = |x: usize, y: usize| self.covered[y * (self.side + 2) + x];
        let is_small = right.wrapping_sub(left).wrapping_mul(bottom.wrapping_sub(top)) <= u8::MAX.into();
        is_small & (at(right, bottom).wrapping_add(at(left, top)) == at(left, bottom).wrapping_add(at(right, top)))
    }
}
