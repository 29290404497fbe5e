//! From the ground that can be walked on, such as a game's navmesh, to the walls round it.

use glam::{DVec2, Vec2};
use spade::{Point2, Triangulation};

use super::{Figure, Union, triangulate_rings};

/// Polygons grow by at least this share of the level's span, to close the cracks that rounding leaves between them.
const WELD: f64 = 1e-5;
/// They grow by only this share of their margin, or a wall with no thickness would vanish.
const REGROWTH: f64 = 0.99;

pub(crate) struct Floor {
    corners: [DVec2; 2],
    span: f64,
    union: Union,
}

impl Floor {
    /// For a level with these corners.
    pub fn new(low: Vec2, high: Vec2) -> Self {
        let span = f64::from(low.abs().max(high.abs()).max_element());
        Self { corners: [low.as_dvec2(), high.as_dvec2()], span, union: Union::new(span) }
    }

    /// `margin` is how far the polygons keep from the true walls.
    pub fn add(&mut self, polygons: &[Vec<Vec2>], margin: f32) {
        let (mut joined, [low, high]) = (Union::new(self.span), self.corners);
        polygons.iter().for_each(|corners| joined.add_polygon(corners.iter().map(Vec2::as_dvec2)));
        let margin = (f64::from(margin) * REGROWTH).min((high - low).length()).max(self.span * WELD);
        joined.grown(margin).into_iter().for_each(|ring| self.union.add_ring(ring));
    }

    /// Triangles that cover the rest of the level. A figure has no holes, and triangles join without cracks.
    pub fn surroundings(self) -> Vec<Figure> {
        let mesh = triangulate_rings(&[], &self.union.left_of(self.corners[0], self.corners[1]));
        // A flood fill from outside. Each side of a ring that is crossed switches between floor and wall.
        let mut are_walls = vec![None; mesh.num_all_faces()];
        let mut pending = Vec::from_iter(mesh.convex_hull().map(|edge| (edge.rev(), edge.is_constraint_edge())));
        while let Some((edge, is_a_wall)) = pending.pop() {
            if let Some(face) = edge.face().as_inner().filter(|face| are_walls[face.index()].is_none()) {
                are_walls[face.index()] = Some(is_a_wall);
                pending.extend(face.adjacent_edges().map(|it| (it.rev(), is_a_wall != it.is_constraint_edge())));
            }
        }
        let walls = mesh.inner_faces().filter(|face| are_walls[face.index()] == Some(true));
        let point = |at: Point2<f64>| Vec2::new(at.x as f32, at.y as f32);
        walls.map(|face| Figure::Polygon { points: face.positions().map(point).into() }).collect()
    }
}
