//! The line that each neighbour puts on an agent's velocity, worked out for eight at a time.

use fearless_simd::{f32x8, mask32x8, prelude::*};
use glam::Vec2;

use super::solver::{Line, Lines};
use crate::space::LANES;

/// Another agent or a round obstacle.
#[derive(Clone, Copy, Default)]
pub(super) struct Disc {
    pub offset: Vec2,
    pub velocity: Vec2,
    /// The distance at which the two touch.
    pub reach: f32,
    /// The agent's own share of the avoiding.
    pub share: f32,
}

/// The agent, and how far ahead it looks.
#[derive(Clone, Copy)]
pub(super) struct Outlook {
    pub velocity: Vec2,
    pub horizon: f32,
    pub dt: f32,
}

/// Eight vectors.
#[derive(Clone, Copy)]
struct Vectors<S: Simd>(f32x8<S>, f32x8<S>);

impl<S: Simd> Vectors<S> {
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }

    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        Self(self.0 - other.0, self.1 - other.1)
    }

    #[inline(always)]
    fn times(self, factor: f32x8<S>) -> Self {
        Self(self.0 * factor, self.1 * factor)
    }

    #[inline(always)]
    fn over(self, divisor: f32x8<S>) -> Self {
        Self(self.0 / divisor, self.1 / divisor)
    }

    #[inline(always)]
    fn dot(self, other: Self) -> f32x8<S> {
        self.0 * other.0 + self.1 * other.1
    }

    #[inline(always)]
    fn cross(self, other: Self) -> f32x8<S> {
        self.0 * other.1 - self.1 * other.0
    }

    #[inline(always)]
    fn either(test: mask32x8<S>, yes: Self, no: Self) -> Self {
        Self(test.select(yes.0, no.0), test.select(yes.1, no.1))
    }
}

/// The relative velocities that lead to a collision are a cone with a round cap. Each line runs along the nearest part
/// of its outline, moved by the agent's share. Two that overlap already have only the cap, and one tick to leave it.
#[inline(always)]
pub(super) fn add_lines<S: Simd>(simd: S, outlook: Outlook, discs: &[Disc], lines: &mut Lines) {
    let [zero, one] = [f32x8::splat(simd, 0.0), f32x8::splat(simd, 1.0)];
    let own = Vectors(f32x8::splat(simd, outlook.velocity.x), f32x8::splat(simd, outlook.velocity.y));
    for discs in discs.chunks(LANES) {
        let disc = |lane: usize| &discs[lane.min(discs.len() - 1)];
        macro_rules! column {
            ($($field:ident).+) => {
                f32x8::from_fn(simd, #[inline(always)] |lane| disc(lane).$($field).+)
            };
        }
        let (offset, reach) = (Vectors(column!(offset.x), column!(offset.y)), column!(reach));
        let closing = own.minus(Vectors(column!(velocity.x), column!(velocity.y)));
        let (squared, reach_squared) = (offset.dot(offset), reach * reach);
        let are_apart = squared.simd_gt(reach_squared);
        let time = are_apart.select(f32x8::splat(simd, outlook.horizon), f32x8::splat(simd, outlook.dt));

        let (centre, radius) = (offset.over(time), reach / time);
        let outwards = closing.minus(centre);
        let (gap_squared, towards) = (outwards.dot(outwards), outwards.dot(offset));
        let are_at_the_cap =
            !are_apart | towards.simd_lt(zero) & (towards * towards).simd_gt(reach_squared * gap_squared);
        let normal =
            Vectors::either(gap_squared.simd_gt(zero), outwards.times(one / gap_squared.sqrt()), Vectors(one, zero));
        let are_in_the_cap = !are_apart | gap_squared.simd_lt(radius * radius);

        let tangent = offset.times((squared - reach_squared).sqrt()).times(one.copysign(offset.cross(outwards)));
        let side = tangent.plus(Vectors(-offset.1, offset.0).times(reach)).over(squared);
        let are_in_the_cone = closing.cross(side).simd_ge(zero);

        let nearest = Vectors::either(are_at_the_cap, normal.times(radius).plus(centre), side.times(closing.dot(side)));
        let will_collide = are_at_the_cap & are_in_the_cap | !are_at_the_cap & are_in_the_cone;
        let point = own.plus(nearest.minus(closing).times(will_collide.select(column!(share), one)));
        let along = Vectors::either(are_at_the_cap, Vectors(normal.1, -normal.0), side);

        let (count, [x, y, along_x, along_y]) = (lines.len() + discs.len(), [point.0, point.1, along.0, along.1]);
        let line =
            |lane: usize| Line { point: Vec2::new(x[lane], y[lane]), along: Vec2::new(along_x[lane], along_y[lane]) };
        lines.extend_from_slice(&std::array::from_fn::<_, LANES, _>(line));
        lines.truncate(count);
    }
}
