//! Edges, obstacles, rays, paths, fields and the neighbour grid.

mod bounds;
mod boxes;
mod diffusion;
mod edge;
mod figure;
mod flow;
mod grid;
pub(crate) mod maths;
mod obstacles;
mod occupancy;
mod outline;
mod patches;
pub(crate) mod perlin;
mod routes;
mod scatter;
mod scent;
#[cfg(test)]
mod tests;

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec2;

pub(crate) use bounds::{Bounds, Edges};
pub(crate) use edge::{Edge, Hit};
pub(crate) use figure::Figure;
pub(crate) use flow::Flow;
pub(crate) use grid::{Grid, LANES};
pub(crate) use obstacles::Obstacles;
pub(crate) use outline::Union;
pub(crate) use patches::Patches;
pub(crate) use routes::{Routes, Search};
pub(crate) use scent::{Scent, ScentRules};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Path {
    pub points: Arc<[Vec2]>,
    pub looped: bool,
}

/// The named things in a scene.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Landmarks {
    pub markers: BTreeMap<Arc<str>, Vec2>,
    pub zones: BTreeMap<Arc<str>, Figure>,
    pub paths: BTreeMap<Arc<str>, Path>,
    pub flows: BTreeMap<Arc<str>, Flow>,
}

/// Everything in a scene that stands still.
pub(crate) struct Terrain {
    pub bounds: Bounds,
    pub obstacles: Obstacles,
    pub landmarks: Landmarks,
    pub routes: Routes,
    /// Of the bounds and the obstacles.
    pub digest: u64,
    scatter: scatter::Scatter,
}

impl Terrain {
    pub fn new(bounds: Bounds, obstacles: Vec<Figure>, landmarks: Landmarks) -> Self {
        let of_figure = |figure: &Figure| <[Vec2; 2]>::from(figure.extent()).into_iter().chain(figure.corners());
        let points = obstacles.iter().flat_map(of_figure).chain([bounds.size]);
        let digest = points.fold(bounds.edges as u64, |digest, at| {
            perlin::mix(digest ^ u64::from(at.x.to_bits()) << 32 ^ u64::from(at.y.to_bits()))
        });
        Self {
            digest,
            bounds,
            obstacles: Obstacles::new(bounds, obstacles),
            landmarks,
            routes: Routes::default(),
            scatter: Default::default(),
        }
    }

    /// A random point of an area, from draws between 0 and 1, where a body touches no obstacle.
    pub fn free_point(&self, area: &Figure, radius: f32, draw: impl FnMut() -> f32) -> Vec2 {
        self.scatter.point(area, radius, &self.obstacles, draw)
    }

    /// Whether a point is in a zone, which may hang over a wrapped edge.
    pub fn is_inside(&self, zone: &Figure, point: Vec2) -> bool {
        zone.contains(point) || zone.contains(zone.centre() + self.bounds.offset(zone.centre(), point))
    }
}
