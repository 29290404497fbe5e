//! Rays, lines of sight and solid movement among the obstacles and the world's walls.

use glam::Vec2;

use super::boxes::Boxes;
use super::maths::{direction, length, unit};
use super::{Bounds, Edge, Edges, Figure, Hit};

/// A ray in a wrapped world gives up after this many half-worlds.
const LAPS: usize = 64;

#[derive(Debug)]
pub(crate) struct Obstacles {
    pub bounds: Bounds,
    pub figures: Vec<Figure>,
    /// In a wrapped world these hold copies all round, so that no query has to think about wrapping.
    edges: Boxes<Edge>,
    solids: Boxes<(usize, Vec2)>,
}

/// Where a body ends up, and what is left of its velocity.
pub(crate) struct Slide {
    pub position: Vec2,
    pub velocity: Vec2,
    pub touched: bool,
}

/// The gap kept from a surface: a few steps of an `f32` this far from the origin.
fn skin(at: Vec2) -> f32 {
    1e-3_f32.max(at.abs().max_element() * 5e-7)
}

impl Obstacles {
    pub fn new(bounds: Bounds, figures: Vec<Figure>) -> Self {
        let laps: &[f32] = if bounds.wraps() { &[0.0, -1.0, 1.0] } else { &[0.0] };
        let (mut edges, mut solids) = (Vec::new(), Vec::new());
        for shift in laps.iter().flat_map(|&x| laps.iter().map(move |&y| Vec2::new(x, y) * bounds.size)) {
            for (index, figure) in figures.iter().enumerate() {
                let (low, high) = figure.extent();
                let (low, high) = (low + shift, high + shift);
                if bounds.wraps() && (low.cmpgt(bounds.size * 1.6).any() || high.cmplt(bounds.size * -0.6).any()) {
                    continue;
                }
                solids.push((low, high, (index, shift)));
                edges.extend(figure.edges().into_iter().map(|edge| edge.shifted(shift).boxed()));
            }
        }
        Self { bounds, figures, edges: Boxes::new(edges), solids: Boxes::new(solids) }
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.edges.is_empty()
    }

    /// Visits every edge that may be within `radius`.
    #[inline]
    pub fn near<'a>(&'a self, point: Vec2, radius: f32, visit: impl FnMut(&'a Edge)) {
        self.edges.touching(point - radius, point + radius, visit);
    }

    /// Visits every obstacle that may be within `radius`, with the shift of its copy.
    pub fn figures_near<'a>(&'a self, point: Vec2, radius: f32, mut visit: impl FnMut(&'a Figure, Vec2)) {
        self.solids.touching(point - radius, point + radius, |&(index, shift)| visit(&self.figures[index], shift));
    }

    /// Whether an obstacle stands between `from` and `from + offset`.
    #[inline]
    pub fn hide(&self, from: Vec2, offset: Vec2) -> bool {
        let mut hidden = false;
        self.edges.touching(from.min(from + offset), from.max(from + offset), |e| hidden |= e.hides(from, offset));
        hidden
    }

    /// The first obstacle or wall that a body of this radius meets within `reach`. `along` is a unit vector.
    pub fn cast(&self, from: Vec2, along: Vec2, reach: f32, radius: f32) -> Option<Hit> {
        if !self.bounds.wraps() {
            let wall = self.cast_at_walls(from, along, radius).filter(|hit| hit.distance <= reach);
            return self.cast_at_edges(from, along, wall.map_or(reach, |hit| hit.distance), radius).or(wall);
        }
        let stride = self.bounds.size.min_element() * 0.5;
        let mut starts = (0..LAPS).map(|lap| lap as f32 * stride).take_while(|&gone| gone <= reach && !self.is_empty());
        starts.find_map(|gone| {
            let start = self.bounds.wrap(from + along * gone);
            let hit = self.cast_at_edges(start, along, (reach - gone).min(stride), radius)?;
            Some(Hit { distance: hit.distance + gone, ..hit })
        })
    }

    /// Whether a body can go straight from `from` to `from + offset`.
    pub fn is_clear(&self, from: Vec2, offset: Vec2, radius: f32) -> bool {
        self.cast(from, unit(offset), length(offset), radius).is_none()
    }

    fn cast_at_edges(&self, from: Vec2, along: Vec2, reach: f32, radius: f32) -> Option<Hit> {
        let to = from + along * reach;
        let mut first: Option<Hit> = None;
        self.edges.along(from, to, radius, |edge| {
            let sooner = |hit: &Hit| hit.distance <= first.map_or(reach, |first| first.distance);
            first = edge.cast(from, along, radius).filter(sooner).or(first);
        });
        first
    }

    fn cast_at_walls(&self, from: Vec2, along: Vec2, radius: f32) -> Option<Hit> {
        let on_axis = |axis: usize| {
            let margin = radius.min(self.bounds.size[axis] * 0.5);
            let wall = if along[axis] > 0.0 { self.bounds.size[axis] - margin } else { margin };
            let normal = Vec2::AXES[axis] * -along[axis].signum();
            Hit { distance: ((wall - from[axis]) / along[axis]).max(0.0), normal }
        };
        let axes = (0..2).filter(|&axis| self.bounds.edges == Edges::Walls && along[axis].abs() > 1e-6);
        axes.map(on_axis).min_by(|a, b| a.distance.total_cmp(&b.distance))
    }

    /// Whether a body here is inside the walls and touches no obstacle.
    pub fn is_free(&self, point: Vec2, radius: f32) -> bool {
        let point = self.bounds.wrap(point);
        let mut free = self.bounds.confine(point, radius) == point;
        self.near(point, radius, |edge| free &= edge.clearance(point).0 >= radius);
        self.figures_near(point, 0.0, |figure, shift| free &= !figure.contains(point - shift));
        free
    }

    /// The nearest obstacle or wall of the world, if one is within `reach`.
    pub fn nearest_surface(&self, point: Vec2, reach: f32) -> Option<Hit> {
        let reach = reach + 16.0 * skin(point);
        let sides = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].into_iter();
        let mut nearest = sides
            .filter_map(|along| self.cast_at_walls(point, along, 0.0))
            .min_by(|a, b| a.distance.total_cmp(&b.distance));
        self.near(point, reach, |edge| {
            let (distance, normal) = edge.clearance(point);
            nearest = nearest.filter(|nearest| nearest.distance <= distance).or(Some(Hit { distance, normal }));
        });
        nearest.filter(|nearest| nearest.distance <= reach)
    }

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
        let rings = (0..48).map(|ring| radius.max(1.0) * libm::powf(1.25, ring as f32));
        let mut around = rings.flat_map(|far| (0..16).map(move |step| start + direction(step as f32 * 22.5) * far));
        self.bounds.wrap(around.find(|&place| self.is_free(place, radius)).unwrap_or(start))
    }

    /// Moves a body by `step`, sliding along whatever it meets.
    #[inline(always)]
    pub fn slide(&self, from: Vec2, step: Vec2, velocity: Vec2, radius: f32) -> Slide {
        if self.is_empty() && self.bounds.edges != Edges::Walls {
            return Slide { position: self.bounds.wrap(from + step), velocity, touched: false };
        }
        self.slide_along_surfaces(from, step, velocity, radius)
    }

    fn slide_along_surfaces(&self, from: Vec2, mut step: Vec2, velocity: Vec2, radius: f32) -> Slide {
        let mut slide = Slide { position: from, velocity, touched: false };
        // A point has no side of a thin wall to be on, so every body has a little width.
        let radius = radius.max(8.0 * skin(from));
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
            let Some(hit) = self.cast(slide.position, along, reach, radius) else {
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
