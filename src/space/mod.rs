//! Edges, obstacles, rays, paths, fields and the neighbour grid.

mod between;
mod bounds;
mod boxes;
mod diffusion;
mod edge;
mod fences;
mod figure;
mod floor;
mod flow;
mod grid;
pub(crate) mod lattice;
pub(crate) mod maths;
mod obstacles;
mod occupancy;
mod outline;
pub(crate) mod perlin;
pub(crate) mod prefetch;
mod rays;
mod scan;
mod scatter;
mod scent;
mod sliding;
mod solids;
mod terrain;
#[cfg(test)]
mod tests;
mod triangulation;

pub(crate) use between::Occluder;
pub(crate) use bounds::{Bounds, Edges, is_zero};
pub(crate) use boxes::Boxes;
pub(crate) use edge::{Edge, Hit};
pub(crate) use fences::Fences;
pub(crate) use figure::Figure;
pub(crate) use floor::Floor;
pub(crate) use flow::Flow;
pub(crate) use grid::{Grid, LANES};
pub(crate) use obstacles::{Obstacles, least_radius};
pub(crate) use outline::{Ring, Union};
pub(crate) use scan::{Eight, lane_numbers};
pub(crate) use scent::{Scent, ScentRules};
pub(crate) use solids::{Blocks, Door, Fixed, Solid};
pub(crate) use terrain::{Changes, Cost, Landmarks, Link, Path, Terrain};
pub(crate) use triangulation::triangulate_rings;
