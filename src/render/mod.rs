//! World to a list of shapes, and shapes to pixels or SVG. Nothing here knows a window.

mod animation;
mod art;
mod artist;
mod bubbles;
mod camera;
mod cones;
mod figures;
mod gaits;
mod gif_writer;
mod hud;
mod labels;
mod lettering;
mod lines;
mod mosaic;
mod navmesh;
mod obstacles;
mod options;
pub(crate) mod overlay;
mod pixels;
mod raster;
mod scenery;
mod sprites;
mod stamps;
pub(crate) mod svg;
mod tracks;

pub(crate) use artist::{Artist, Picture};
pub(crate) use camera::Camera;
pub(crate) use gif_writer::GifWriter;
pub(crate) use labels::declutter;
pub(crate) use options::DrawOptions;
pub(crate) use raster::Raster;
