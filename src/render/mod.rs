//! World to a list of shapes, and shapes to pixels or SVG. Nothing here knows a window.

mod artist;
mod camera;
mod film;
pub(crate) mod overlay;
mod raster;
mod scenery;
mod stamps;
pub(crate) mod svg;
mod tracks;

pub(crate) use artist::{Artist, Picture};
pub(crate) use camera::Camera;
pub(crate) use film::Film;
pub(crate) use raster::Raster;
