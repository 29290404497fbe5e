//! Clearance tests: where a body fits, at a point and along a segment.

use glam::{DVec2, Vec2};
use smallvec::SmallVec;

use super::geometry::{clipped, distance_from, fraction_along, lerp, nearest_pair, norm};
use super::overlay::Modifier;
use super::query::PathQuery;
use super::search::Spans;
use super::string_pulling::Wall;
use crate::space::maths::{length, unit};
use crate::space::{Edge, Edges, least_radius};

/// No leg or arc in a wrapped world is longer than this fraction of the world, so that the shortest offset between its
/// ends is the right one.
const MAX_LEG: f64 = 0.2;

/// The fractions of a segment between which it is within `reach` of a wall.
fn part_near([from, to]: [DVec2; 2], [a, b]: [DVec2; 2], reach: f64) -> Option<[f64; 2]> {
    let is_near = |fraction: f64| distance_from(a, b, lerp(from, to, fraction)) < reach;
    let crossing = || (a - from).perp_dot(b - a) / (to - from).perp_dot(b - a);
    let nearest = nearest_pair([from, to], [a, b]).map_or_else(crossing, |pair| fraction_along(from, to, pair[0]));
    // The distance falls and then rises, so it crosses `reach` at most once on each side of the nearest point.
    let boundary = |end: f64| {
        let halve = |(near, far): (f64, f64), _| match f64::midpoint(near, far) {
            middle if is_near(middle) => (middle, far),
            middle => (near, middle),
        };
        if is_near(end) { end } else { (0..24).fold((nearest, end), halve).1 }
    };
    is_near(nearest).then(|| [boundary(0.0), boundary(1.0)])
}

impl PathQuery<'_> {
    pub(super) fn max_leg_length(&self) -> f64 {
        self.overlay.seams.as_ref().map_or(f64::INFINITY, |seams| seams.size.min_element() * MAX_LEG)
    }

    /// Visits everything that blocks the body and may be within `reach` of a segment, however many times the segment
    /// has wrapped.
    pub(super) fn walls_beside(&self, [from, to]: [DVec2; 2], reach: f64, visit: &mut dyn FnMut(Wall)) {
        let parts = (norm(to - from) / self.max_leg_length()).ceil().clamp(1.0, 1e4);
        for part in 0..parts as u32 {
            let ends = [part, part + 1].map(|nth| lerp(from, to, f64::from(nth) / parts));
            let laps = |size: DVec2| (ends[0] / size).floor() * size;
            let shift = self.overlay.seams.as_ref().map_or(DVec2::ZERO, |seams| laps(seams.size));
            let [a, b] = ends.map(|end| (end - shift).as_vec2());
            let mut as_wall = |it: &Edge| visit(([it.a, it.b].map(|end| end.as_dvec2() + shift), it.radius.into()));
            self.obstacles.along([a, b], reach as f32, &mut as_wall);
            if self.has_barred_zones {
                self.overlay.segments.along(a, b, reach as f32, |(segment, modifier)| {
                    let is_zone = matches!(self.overlay.modifiers[*modifier as usize], Modifier::Zone(_));
                    if is_zone && self.filter.modifiers[*modifier as usize].is_infinite() {
                        as_wall(segment);
                    }
                });
            }
        }
    }

    /// The spans of a walkable segment where the body fits, in order.
    pub(super) fn clear_spans(&self, ends: [DVec2; 2]) -> Spans {
        let (radius, bounds) = (f64::from(self.radius), self.terrain.bounds);
        let mut taken = SmallVec::<[[f64; 2]; 8]>::new();
        self.walls_beside(ends, radius, &mut |(wall, thickness)| {
            taken.extend(part_near(ends, wall, thickness + radius))
        });
        let inside = match bounds.edges {
            Edges::Walls => {
                let low = bounds.origin.as_dvec2() + radius;
                clipped(ends, [low, (bounds.end().as_dvec2() - radius).max(low)])
            }
            Edges::Wrap | Edges::Open => Some(ends),
        };
        let Some([mut first, last]) = inside.map(|part| part.map(|end| fraction_along(ends[0], ends[1], end))) else {
            return Spans::new();
        };
        taken.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut parts = Spans::new();
        for [start, end] in taken.into_iter().chain([[last; 2]]) {
            parts.extend((start.min(last) > first).then_some([first, start.min(last)]));
            first = first.max(end);
        }
        parts
    }

    /// Moves a walkable point to the nearest place where the body fits. The point never passes through a wall.
    pub(super) fn push_clear(&self, mut point: Vec2) -> Option<Vec2> {
        let (bounds, radius) = (self.terrain.bounds, self.radius);
        let padded_radius = radius + 0.25 * least_radius(point);
        for _ in 0..24 {
            point = bounds.confine(point, padded_radius);
            let mut deepest = (radius, Vec2::ZERO);
            let mut consider = |(gap, away): (f32, Vec2)| deepest = if gap < deepest.0 { (gap, away) } else { deepest };
            self.obstacles.near(point, radius, |segment| consider(segment.clearance(point)));
            self.overlay.segments.touching(point - radius, point + radius, |(segment, modifier)| {
                if self.filter.modifiers[*modifier as usize].is_infinite() {
                    consider(segment.clearance(point));
                }
            });
            let step = deepest.1 * (padded_radius - deepest.0);
            if deepest.0 >= radius {
                // A point that started on a wall may have been pushed into it.
                return self.obstacles.is_free(point, 0.0).then_some(point);
            }
            let wall = self.obstacles.raycast(point, unit(step), length(step), 0.0);
            point += wall.map_or(step, |hit| unit(step) * hit.distance * 0.5);
        }
        None
    }
}
