//! Moving a body among the obstacles, and out of them.

use glam::Vec2;

use super::maths::{direction, length, unit};
use super::obstacles::skin;
use super::rays::LAPS;
use super::{Edges, Obstacles, least_radius};

/// Where a body ends up, and what is left of its velocity.
pub(crate) struct Slide {
    pub position: Vec2,
    pub velocity: Vec2,
    pub touched: bool,
}

impl Obstacles {
    /// A free place near `point`, for a body that was put inside an obstacle or had one put on it.
    pub fn eject(&self, point: Vec2, radius: f32) -> Vec2 {
        let start = self.bounds.confine(point, radius);
        if self.is_empty() || self.is_free(start, radius) {
            return start;
        }
        let mut at = start;
        for _ in 0..8 {
            self.figures_near(at, radius, |figure, shift| {
                let here = at - shift;
                let depth = figure.depth(here);
                if depth > -radius {
                    let surface = figure.nearest_on_outline(here);
                    let out = unit(surface - here) * depth.signum();
                    let mut sideways = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].into_iter();
                    let from_outline = sideways.find(|side| figure.depth(surface + *side * radius) < -0.5 * radius);
                    let out = if out == Vec2::ZERO { from_outline.unwrap_or(Vec2::X) } else { out };
                    at = surface + shift + out * (radius + 2.0 * skin(at));
                }
            });
            at = self.bounds.confine(at, radius);
            if self.is_free(at, radius) {
                return at;
            }
        }
        // Obstacles that overlap each other or a wall pass the body back and forth, so search outwards instead.
        let first = radius.max((self.bounds.size.max_element() / 256.0).min(1.0));
        let rings = (0..48).map(|ring| first * libm::powf(1.25, ring as f32));
        let mut around = rings.flat_map(|far| (0..16).map(move |step| start + direction(step as f32 * 22.5) * far));
        self.bounds.wrap(around.find(|&place| self.is_free(place, radius)).unwrap_or(start))
    }

    /// Moves a body by `step`, sliding along whatever it meets.
    #[inline(always)]
    pub fn slide(&self, from: Vec2, step: Vec2, velocity: Vec2, radius: f32) -> Slide {
        if self.is_empty() && self.bounds.edges != Edges::Walls {
            return Slide { position: self.bounds.wrap(from + step), velocity, touched: false };
        }
        if self.is_in_the_open(from, radius + step.x.abs() + step.y.abs()) {
            return Slide { position: from + step, velocity, touched: false };
        }
        self.slide_along_surfaces(from, step, velocity, radius)
    }

    fn slide_along_surfaces(&self, from: Vec2, mut step: Vec2, velocity: Vec2, radius: f32) -> Slide {
        let mut slide = Slide { position: from, velocity, touched: false };
        let radius = radius.max(least_radius(from));
        let mut previous = Vec2::ZERO;
        for _ in 0..4 {
            let (mut along, mut reach) = (unit(step), length(step));
            if reach == 0.0 {
                break;
            }
            if self.bounds.wraps() && reach > self.bounds.size.min_element() * (LAPS / 2) as f32 {
                reach = self.bounds.size.min_element() * (LAPS / 2) as f32;
                step = along * reach;
            }
            let Some(hit) = self.raycast(slide.position, along, reach, radius) else {
                slide.position += step;
                break;
            };
            slide.position += along * hit.distance;
            slide.touched = true;
            along -= hit.normal * along.dot(hit.normal);
            slide.velocity -= hit.normal * slide.velocity.dot(hit.normal).min(0.0);
            if along.dot(previous) < -1e-4 {
                slide.velocity = Vec2::ZERO;
                break;
            }
            (step, previous) = (along * (reach - hit.distance), hit.normal);
        }
        if slide.touched {
            // Rounding would let a body that slides for ever sink in.
            let at = self.bounds.wrap(slide.position);
            self.near(at, radius, |edge| {
                let (gap, away) = edge.clearance(at);
                slide.position += away * (radius - gap).clamp(0.0, 2.0 * skin(at));
            });
        }
        slide.position = self.bounds.confine(slide.position, radius);
        slide
    }
}
