//! The sums that separation, alignment and cohesion need, in one pass over the neighbours.
//!
//! The vector code always has eight lanes, never fuses a multiply with an add, and adds its lanes up in a fixed
//! order, so every instruction set gives the same bits.

use fearless_simd::{dispatch, f32x8, prelude::*};
use glam::Vec2;
use smallvec::SmallVec;

use super::Eye;
use crate::hash::mix;
use crate::space::maths::{direction, greater, lesser};
use crate::space::{Edge, LANES};

/// Closer than this, squared, two agents count as being on one spot.
const SAME_SPOT: f32 = 1e-12;

/// Zero for a rule that is not in use.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Radii {
    pub separate: f32,
    pub align: f32,
    pub cohere: f32,
}

impl Radii {
    #[inline(always)]
    fn reach(&self) -> f32 {
        greater(greater(self.separate, self.align), self.cohere)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sums {
    /// Of `(p - pj) / dj^2`, of `vj` and of `pj - p`.
    pub vectors: [Vec2; 3],
    /// The squared distance to the nearest that was perceived, which tells each rule whether it has anyone to act on.
    pub nearest: f32,
}

impl Eye<'_> {
    #[inline(always)]
    pub fn add_up_neighbours(&self, kinds: &[u16], radii: &Radii, sums: &mut Sums) {
        let (reach, terrain) = (radii.reach(), self.view.terrain);
        let to_edge = terrain.bounds.edge_distances(self.position);
        let wraps = terrain.bounds.wraps() && lesser(to_edge.x, to_edge.y) <= reach;
        let on_the_spot = if !terrain.obstacles.is_empty() && terrain.obstacles.may_have_near(self.position, reach) {
            self.add_up_with_care(kinds, radii, wraps, sums)
        } else if wraps || self.body.view_cosine > -1.0 {
            dispatch!(self.view.index.simd, simd => self.add_up::<_, true>(simd, kinds, radii, &[], sums))
        } else {
            dispatch!(self.view.index.simd, simd => self.add_up::<_, false>(simd, kinds, radii, &[], sums))
        };
        let own = if let [only] = kinds { *only == self.kind } else { kinds.contains(&self.kind) };
        if on_the_spot > u32::from(own) {
            self.add_those_on_the_spot(sums, kinds, on_the_spot);
        }
    }

    #[inline(never)]
    fn add_up_with_care(&self, kinds: &[u16], radii: &Radii, wraps: bool, sums: &mut Sums) -> u32 {
        let mut edges = SmallVec::<[&Edge; 32]>::new();
        self.view.terrain.obstacles.occluders_near(self.position, radii.reach(), |edge| edges.push(edge));
        if wraps || self.body.view_cosine > -1.0 || !edges.is_empty() {
            dispatch!(self.view.index.simd, simd => self.add_up::<_, true>(simd, kinds, radii, &edges, sums))
        } else {
            dispatch!(self.view.index.simd, simd => self.add_up::<_, false>(simd, kinds, radii, &[], sums))
        }
    }

    /// Also counts the agents on this very spot, itself among them, which it leaves out of the sums.
    /// `FULL` adds the tests for wrapping, the field of view and occlusion.
    #[inline(always)]
    fn add_up<S: Simd, const FULL: bool>(
        &self,
        simd: S,
        kinds: &[u16],
        radii: &Radii,
        edges: &[&Edge],
        sums: &mut Sums,
    ) -> u32 {
        let all = |value: f32| f32x8::splat(simd, value);
        let (zero, far) = (all(0.0), all(f32::INFINITY));
        let (x, y) = (all(self.position.x), all(self.position.y));
        let [separate, align, cohere] = [radii.separate, radii.align, radii.cohere].map(|radius| radius * radius);
        let bounds = &self.view.terrain.bounds;
        let side = if bounds.wraps() { bounds.size } else { Vec2::INFINITY };
        let (cosine, gaze) = (self.body.view_cosine, if FULL { self.gaze() } else { self.heading });
        let cone = if cosine <= -1.0 { -2.0 } else { cosine * cosine.abs() };
        let lanes = f32x8::from_slice(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]);
        let [mut away_x, mut away_y, mut sum_vx, mut sum_vy, mut sum_x, mut sum_y, mut on_the_spot] = [zero; 7];
        let mut nearest = far;
        for &kind in kinds {
            let grid = &self.view.index.grids[kind as usize];
            let length = grid.x.len();
            let (xs, ys, vxs, vys) = (&grid.x[..length], &grid.y[..length], &grid.vx[..length], &grid.vy[..length]);
            grid.spans(
                self.position,
                radii.reach(),
                #[inline(always)]
                |span| {
                    let mut at = span.start;
                    let mut left = all(span.len() as i32 as f32);
                    while at < span.end {
                        let mut dx = f32x8::from_slice(simd, &xs[at..at + LANES]) - x;
                        let mut dy = f32x8::from_slice(simd, &ys[at..at + LANES]) - y;
                        if FULL {
                            dx -= dx.abs().simd_gt(all(side.x * 0.5)).select(all(side.x).copysign(dx), zero);
                            dy -= dy.abs().simd_gt(all(side.y * 0.5)).select(all(side.y).copysign(dy), zero);
                        }
                        let squared = lanes.simd_lt(left).select(dx * dx + dy * dy, far);
                        let is_here = squared.simd_lt(all(SAME_SPOT));
                        on_the_spot += is_here.select(all(1.0), zero);
                        let mut squared = is_here.select(far, squared);
                        if FULL {
                            let ahead = dx * all(gaze.x) + dy * all(gaze.y);
                            let visible = (ahead * ahead.abs()).simd_ge(all(cone) * squared);
                            for edge in edges {
                                squared = hidden(simd, edge, self.position, dx, dy).select(far, squared);
                            }
                            squared = visible.select(squared, far);
                        }
                        nearest = nearest.min(squared);
                        let push = squared.simd_le(all(separate)).select(all(1.0) / squared, zero);
                        away_x -= dx * push;
                        away_y -= dy * push;
                        let aligns = squared.simd_le(all(align));
                        sum_vx += aligns.select(f32x8::from_slice(simd, &vxs[at..at + LANES]), zero);
                        sum_vy += aligns.select(f32x8::from_slice(simd, &vys[at..at + LANES]), zero);
                        let coheres = squared.simd_le(all(cohere));
                        sum_x += coheres.select(dx, zero);
                        sum_y += coheres.select(dy, zero);
                        at += LANES;
                        left -= all(LANES as f32);
                    }
                },
            );
        }

        *sums = Sums {
            vectors: [total(away_x, away_y), total(sum_vx, sum_vy), total(sum_x, sum_y)],
            nearest: nearest.reduce_min(),
        };
        on_the_spot.reduce_sum() as u32
    }

    /// Agents on one spot have no direction between them, so each is given one of its own.
    #[cold]
    fn add_those_on_the_spot(&self, sums: &mut Sums, kinds: &[u16], count: u32) {
        if count == 1 && self.view.is_among(kinds, self.me) {
            // It has only met itself, in the grid of a changing tag.
            return;
        }
        let world = self.view.world;
        self.around(kinds, SAME_SPOT.sqrt(), |seen| sums.vectors[1] += world.agents.velocity[seen.agent]);
        let degrees = (mix(world.agents.stream[self.me] ^ u64::from(world.clock.tick)) % 360_000) as f32 / 1000.0;
        (sums.vectors[0], sums.nearest) = (sums.vectors[0] + direction(degrees) * 1e3, 0.0);
    }
}

#[inline(always)]
fn total<S: Simd>(x: f32x8<S>, y: f32x8<S>) -> Vec2 {
    Vec2::new(x.reduce_sum(), y.reduce_sum())
}

/// [`Edge::hides`], for eight offsets at once.
#[inline(always)]
fn hidden<S: Simd>(simd: S, edge: &Edge, from: Vec2, dx: f32x8<S>, dy: f32x8<S>) -> fearless_simd::mask32x8<S> {
    let all = |value: f32| f32x8::splat(simd, value);
    let (a, b, zero) = (edge.a - from, edge.b - from, all(0.0));
    if edge.radius > 0.0 {
        let squared = (dx * dx + dy * dy).max(all(SAME_SPOT));
        let share = ((dx * all(a.x) + dy * all(a.y)) / squared).max(zero).min(all(1.0));
        let (gap_x, gap_y) = (dx * share - all(a.x), dy * share - all(a.y));
        return (gap_x * gap_x + gap_y * gap_y).simd_lt(all(edge.radius * edge.radius));
    }
    let (side_a, side_b) = (dx * all(a.y) - dy * all(a.x), dx * all(b.y) - dy * all(b.x));
    let along = b - a;
    let (near, far) = (all(along.perp_dot(-a)), all(along.x) * (dy - all(a.y)) - all(along.y) * (dx - all(a.x)));
    let straddles = side_a.min(side_b).simd_le(zero) & side_a.max(side_b).simd_ge(zero);
    straddles & near.min(far).simd_lt(zero) & near.max(far).simd_gt(zero)
}
