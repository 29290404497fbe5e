//! The ground as it is for one agent: walls, barred zones, and the bodies that will not move.

use glam::Vec2;
use smallvec::SmallVec;

use crate::space::maths::{length, turned, unit};
use crate::space::{Edge, Edges, Obstacles};

/// Two surfaces make a gap if the cosine between the directions to them is below this.
const OPPOSED: f32 = -0.25;

/// A surface's distance from a point, and the direction away from it.
pub(super) type Surface = (f32, Vec2);
pub(super) type Surfaces = SmallVec<[Surface; 16]>;

/// Adds the surfaces of the bodies that are within a distance of a point.
pub(super) type Bodies<'a> = &'a dyn Fn(Vec2, f32, &mut Surfaces);

#[derive(Clone, Copy)]
pub(crate) struct Ground<'a> {
    pub(super) obstacles: &'a Obstacles,
    pub(super) fence: Option<&'a Obstacles>,
    pub(super) bodies: Option<Bodies<'a>>,
}

/// What is on either side of a point.
#[derive(Clone, Copy)]
pub(crate) struct Gap {
    pub clearance: f32,
    /// The offsets to the nearest surface, and to the nearest one opposite it.
    pub sides: Option<[Vec2; 2]>,
}

impl Gap {
    pub fn width(&self) -> f32 {
        self.sides.map_or(f32::INFINITY, |[a, b]| length(b - a))
    }
}

fn nearest(surfaces: &[Surface]) -> Option<Surface> {
    surfaces.iter().copied().reduce(|a, b| if b.0 < a.0 { b } else { a })
}

impl<'a> Ground<'a> {
    /// With no bodies on it.
    pub fn bare(obstacles: &'a Obstacles, fence: Option<&'a Obstacles>) -> Self {
        Self { obstacles, fence, bodies: None }
    }

    /// Visits the edges that may be within `reach`, the world's walls among them.
    pub fn edges(&self, at: Vec2, reach: f32, mut visit: impl FnMut(&Edge)) {
        let bounds = self.obstacles.bounds;
        for obstacles in [self.obstacles].into_iter().chain(self.fence) {
            if obstacles.may_have_near(at, reach) {
                obstacles.near(at, reach, &mut visit);
            }
        }
        if bounds.edges == Edges::Walls && bounds.edge_distances(at).min_element() < reach {
            let corners = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y, Vec2::ZERO]
                .map(|corner| bounds.origin + corner * bounds.size);
            corners.windows(2).for_each(|side| visit(&Edge { a: side[0], b: side[1], radius: 0.0 }));
        }
    }

    fn surfaces(&self, at: Vec2, reach: f32) -> Surfaces {
        let (at, mut surfaces) = (self.obstacles.bounds.wrap(at), Surfaces::new());
        self.edges(at, reach, |edge| surfaces.extend(Some(edge.clearance(at)).filter(|it| it.0 < reach)));
        self.bodies.inspect(|bodies| bodies(at, reach, &mut surfaces));
        surfaces
    }

    /// It sees no further than `reach`.
    pub fn gap(&self, at: Vec2, reach: f32) -> Gap {
        let surfaces = self.surfaces(at, reach);
        let Some((clearance, away)) = nearest(&surfaces) else { return Gap { clearance: reach, sides: None } };
        let near = -away * clearance;
        let opposite = surfaces.iter().filter(|it| it.1.dot(away) < OPPOSED).map(|it| -it.1 * it.0);
        let far = opposite.min_by(|a, b| a.distance_squared(near).total_cmp(&b.distance_squared(near)));
        Gap { clearance, sides: far.map(|far| [near, far]) }
    }

    /// Moves a point to where a body fits, by no more than `most`. It also gives the clearance there, up to two radii.
    pub(super) fn snap(&self, point: Vec2, radius: f32, most: f32) -> Option<(Vec2, f32)> {
        let mut at = point;
        for _ in 0..4 {
            let (clearance, away) = nearest(&self.surfaces(at, 2.0 * radius)).unwrap_or((2.0 * radius, Vec2::ZERO));
            if clearance >= 0.99 * radius {
                return Some((at, clearance));
            }
            at += away * (radius - clearance);
            if length(at - point) > most {
                break;
            }
        }
        None
    }

    /// The directions in which a body can go a distance from a point, out of sixteen.
    pub(super) fn exits(&self, at: Vec2, axis: Vec2, radius: f32, distance: f32) -> SmallVec<[Vec2; 16]> {
        let is_open = |along: &Vec2| {
            [1.0, 0.5]
                .into_iter()
                .all(|part| self.gap(at + *along * distance * part, radius).clearance >= 0.85 * radius)
        };
        (0..16).map(|nth| turned(axis, 22.5 * nth as f32)).filter(is_open).collect()
    }

    /// Where a body gets to when it walks in a direction, sliding along the walls.
    pub(super) fn walk(&self, from: Vec2, step: Vec2, radius: f32) -> Vec2 {
        let bounds = self.obstacles.bounds;
        let start = bounds.wrap(from);
        from + bounds.offset(start, self.obstacles.slide(start, step, unit(step), radius).position)
    }
}
