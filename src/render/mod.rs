//! World to a list of shapes, and shapes to pixels or SVG. Nothing here knows a window.

mod art;
mod artist;
mod brief;
mod bubbles;
mod camera;
mod cones;
mod figures;
mod film;
mod hud;
mod lettering;
mod lines;
mod mosaic;
mod navmesh;
mod obstacles;
pub(crate) mod overlay;
mod pixels;
mod raster;
mod scenery;
mod sprites;
mod stamps;
pub(crate) mod svg;
mod tracks;

pub(crate) use artist::{Artist, Picture};
pub(crate) use brief::Brief;
pub(crate) use camera::Camera;
pub(crate) use film::Film;
pub(crate) use raster::Raster;
