//! Reading a grid eight agents at a time, for the same distances that `Grid::within` gives one by one.

use fearless_simd::{f32x8, mask32x8, prelude::*, u32x8};
use glam::{BVec4A, Vec2, Vec4};

use super::grid::FEW;
use super::{Bounds, Grid, LANES};

/// Slots of a grid that follow one another.
pub(crate) struct Eight<S: Simd> {
    pub first: usize,
    /// Which hold agents that are in range. The other lanes mean nothing.
    pub are_near: mask32x8<S>,
    pub agents: u32x8<S>,
    /// The offset to each, and the square of that.
    pub x: f32x8<S>,
    pub y: f32x8<S>,
    pub squared: f32x8<S>,
}

#[inline(always)]
pub(crate) fn lane_numbers<S: Simd>(simd: S) -> u32x8<S> {
    u32x8::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7])
}

impl Grid {
    /// In a wrapped world `at` is inside it.
    #[inline(always)]
    pub fn scan<S: Simd>(&self, simd: S, at: Vec2, radius: f32, bounds: &Bounds, mut visit: impl FnMut(Eight<S>)) {
        let (length, side) = (self.x.len(), if bounds.wraps() { bounds.size } else { Vec2::INFINITY });
        let (xs, ys, indices) = (&self.x[..length], &self.y[..length], &self.indices[..length]);
        // An empty span is read too, which costs less than a branch that goes either way.
        self.spans(
            at,
            radius,
            #[inline(always)]
            |span| {
                let mut first = span.start;
                loop {
                    let x = the_short_way(simd, f32x8::from_slice(simd, &xs[first..first + LANES]) - at.x, side.x);
                    let y = the_short_way(simd, f32x8::from_slice(simd, &ys[first..first + LANES]) - at.y, side.y);
                    let (agents, squared) = (u32x8::from_slice(simd, &indices[first..first + LANES]), x * x + y * y);
                    let are_near =
                        squared.simd_le(radius * radius) & lane_numbers(simd).simd_lt((span.end - first) as u32);
                    visit(Eight { first, are_near, agents, x, y, squared });
                    first += LANES;
                    if first >= span.end {
                        break;
                    }
                }
            },
        );
    }

    /// False if it has only a few agents, and all are too far away. It is quicker than a scan that finds nobody.
    #[inline(always)]
    pub fn may_have_within(&self, at: Vec2, radius: f32, bounds: &Bounds) -> bool {
        let (count, side) = (self.agents().len(), if bounds.wraps() { bounds.size } else { Vec2::INFINITY });
        let reach = Vec4::splat(radius + self.slack);
        let are_near = |from: f32, to: &[f32; 4], side: f32| {
            let gap = (Vec4::from_array(*to) - from).abs();
            gap.min(side - gap).cmple(reach)
        };
        count > FEW || {
            let fours = self.x.as_chunks().0.iter().zip(self.y.as_chunks().0).take(count.div_ceil(4));
            fours
                .fold(BVec4A::FALSE, |found, (x, y)| found | are_near(at.x, x, side.x) & are_near(at.y, y, side.y))
                .any()
        }
    }
}

#[inline(always)]
fn the_short_way<S: Simd>(simd: S, offset: f32x8<S>, side: f32) -> f32x8<S> {
    offset.abs().simd_gt(side * 0.5).select(offset - f32x8::splat(simd, side).copysign(offset), offset)
}
