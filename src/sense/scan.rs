//! Looking at eight others at a time. Each answer is exactly what looking at them one by one would give.

use fearless_simd::{dispatch, f32x8, prelude::*, u32x8};
use glam::Vec2;

use super::{Eye, Nearby};
use crate::space::{Eight, Grid, lane_numbers};

pub(super) const NOBODY: u32 = u32::MAX;

/// A field of view: its middle, and the signed square of the cosine of its half.
type Cone = Option<(Vec2, f32)>;

impl Eye<'_> {
    #[inline(always)]
    fn cone(&self) -> Cone {
        let cosine = self.body.view_cosine;
        (cosine > -1.0).then(|| (self.gaze(), cosine * cosine.abs()))
    }

    /// Leaves out itself, and those outside the cone.
    #[inline(always)]
    fn narrowed<S: Simd>(&self, mut eight: Eight<S>, cone: Cone) -> Eight<S> {
        eight.are_near &= eight.agents.simd_ne(self.me as u32);
        if let Some((gaze, cone)) = cone {
            let ahead = eight.x * gaze.x + eight.y * gaze.y;
            eight.are_near &= (ahead * ahead.abs()).simd_ge(eight.squared * cone);
        }
        eight
    }

    /// Adds the others of a kind that are within `radius`.
    #[inline]
    pub fn gather_around(&self, kind: u16, radius: f32, nearby: &mut Nearby) {
        self.gather(kind, radius, None, nearby);
    }

    /// Adds those that are in its range and its field of view, hidden or not.
    #[inline]
    pub(super) fn gather_ahead(&self, kind: u16, nearby: &mut Nearby) {
        self.gather(kind, self.body.sight, self.cone(), nearby);
    }

    fn gather(&self, kind: u16, radius: f32, cone: Cone, nearby: &mut Nearby) {
        let (grid, bounds) = (&self.view.index.grids[kind as usize], &self.view.terrain.bounds);
        dispatch!(self.view.index.simd, simd => {
            grid.scan(simd, self.position, radius, bounds, #[inline(always)] |eight| nearby.add(self.narrowed(eight, cone)));
        });
    }

    /// The slot of the nearest other within `radius` and its field of view, hidden or not. Of two as near it is the older.
    #[inline(always)]
    pub(super) fn nearest_ahead(&self, grid: &Grid, radius: f32) -> Option<usize> {
        let nearest = dispatch!(self.view.index.simd, simd => self.nearest_in(simd, grid, radius));
        (nearest != NOBODY).then_some(nearest as usize)
    }

    /// The same as a number, which is `NOBODY` for none.
    #[inline(always)]
    pub(super) fn nearest_in<S: Simd>(&self, simd: S, grid: &Grid, radius: f32) -> u32 {
        let (nobody, cone) = (u32x8::splat(simd, NOBODY), self.cone());
        let (mut least, mut nearest, mut slots) = (f32x8::splat(simd, f32::INFINITY), nobody, nobody);
        grid.scan(
            simd,
            self.position,
            radius,
            &self.view.terrain.bounds,
            #[inline(always)]
            |eight| {
                let Eight { first, are_near, agents, squared, .. } = self.narrowed(eight, cone);
                let are_nearer = are_near & (squared.simd_lt(least) | squared.simd_eq(least) & agents.simd_lt(nearest));
                (least, nearest) = (are_nearer.select(squared, least), are_nearer.select(agents, nearest));
                slots = are_nearer.select(lane_numbers(simd) + first as u32, slots);
            },
        );
        let oldest = least.simd_eq(least.reduce_min()).select(nearest, nobody).reduce_min();
        nearest.simd_eq(oldest).select(slots, nobody).reduce_min()
    }
}
