//! Where a body has room: at a point, and along a line.

use glam::{DVec2, Vec2};

use super::chart::Piece;
use super::geometry::{between, norm};
use super::taut::Wall;
use super::trip::Trip;
use crate::space::maths::{length, unit};
use crate::space::{Edge, least_radius};

/// No leg or arc in a wrapped world is longer than this share of it, so that the short way is the right one.
const STRIDE: f64 = 0.2;

impl Trip<'_> {
    pub(super) fn stride(&self) -> f64 {
        self.chart.seams.as_ref().map_or(f64::INFINITY, |seams| seams.size.min_element() * STRIDE)
    }

    /// Whatever the body keeps off that may be within `reach` of a segment, however many times that has wrapped.
    pub(super) fn walls_beside(&self, [from, to]: [DVec2; 2], reach: f64, visit: &mut dyn FnMut(Wall)) {
        let parts = (norm(to - from) / self.stride()).ceil().clamp(1.0, 1e4);
        for part in 0..parts as u32 {
            let ends = [part, part + 1].map(|nth| between(from, to, f64::from(nth) / parts));
            let laps = |size: DVec2| (ends[0] / size).floor() * size;
            let shift = self.chart.seams.as_ref().map_or(DVec2::ZERO, |seams| laps(seams.size));
            let [a, b] = ends.map(|end| (end - shift).as_vec2());
            let mut as_wall = |it: &Edge| visit(([it.a, it.b].map(|end| end.as_dvec2() + shift), it.radius.into()));
            self.obstacles.along([a, b], reach as f32, &mut as_wall);
            if self.has_barred_zones {
                self.chart.edges.along(a, b, reach as f32, |(edge, piece)| {
                    let is_zone = matches!(self.chart.pieces[*piece as usize], Piece::Zone(_));
                    if is_zone && self.rules.pieces[*piece as usize].is_infinite() {
                        as_wall(edge);
                    }
                });
            }
        }
    }

    /// The nearest place that the body fits, for a point that is on the floor. It never goes through a wall.
    pub(super) fn push_clear(&self, mut point: Vec2) -> Option<Vec2> {
        let (bounds, radius) = (self.terrain.bounds, self.radius);
        let room = radius + 0.25 * least_radius(point);
        for _ in 0..24 {
            point = bounds.confine(point, room);
            let mut deepest = (radius, Vec2::ZERO);
            let mut feel = |(gap, away): (f32, Vec2)| deepest = if gap < deepest.0 { (gap, away) } else { deepest };
            self.obstacles.near(point, radius, |edge| feel(edge.clearance(point)));
            self.chart.edges.touching(point - radius, point + radius, |(edge, piece)| {
                if self.rules.pieces[*piece as usize].is_infinite() {
                    feel(edge.clearance(point));
                }
            });
            let step = deepest.1 * (room - deepest.0);
            if deepest.0 >= radius {
                // One that started on a wall may have been pushed into it.
                return self.obstacles.is_free(point, 0.0).then_some(point);
            }
            let wall = self.obstacles.cast(point, unit(step), length(step), 0.0);
            point += wall.map_or(step, |hit| unit(step) * hit.distance * 0.5);
        }
        None
    }
}
