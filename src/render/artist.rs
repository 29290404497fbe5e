//! Drawing one frame of a run.

use std::sync::Arc;

use glam::Vec2;

use super::DrawOptions;
use super::gaits::Gaits;
use super::tracks::Tracks;
use super::{cones, figures, hud, labels, navmesh, overlay, scenery};
use crate::level::Level;
use crate::shape::{Colour, Shape};
use crate::simulation::{Inspector, Observer, Simulation};

#[derive(Default)]
pub(crate) struct Picture {
    /// The world's top left and bottom right corners.
    pub corners: [Vec2; 2],
    pub ground: Colour,
    /// Its art goes under the shapes.
    pub level: Option<Arc<Level>>,
    /// The time that its animated tiles show.
    pub seconds: f64,
    /// From the bottom up.
    pub shapes: Vec<Shape>,
}

/// Keeps the recent past, for trails, particles and animation.
#[derive(Default)]
pub(crate) struct Artist {
    tracks: Tracks,
    gaits: Gaits,
    picture: Picture,
}

impl Observer for Artist {
    fn ticked(&mut self, run: Inspector) {
        self.tracks.observe(run);
        self.gaits.observe(run);
    }
}

impl Artist {
    pub fn paint(&mut self, simulation: &mut Simulation, options: DrawOptions) -> &mut Picture {
        let (DrawOptions { lag, has_overlay, .. }, pen) = (options, options.camera.pen());
        let (run, shapes) = (simulation.inspect(), &mut self.picture.shapes);
        shapes.clear();
        let props = scenery::draw(run, options, shapes);
        labels::declutter(shapes, 0, options);
        options.navmesh.into_iter().for_each(|chosen| navmesh::draw(run, chosen, options, shapes));
        cones::draw(run, options, shapes);
        self.tracks.draw(run, pen, shapes);
        shapes.extend(run.drawings().cloned());
        shapes.extend(simulation.drawn_looks());
        let run = if has_overlay { simulation.inspect_senses() } else { simulation.inspect() };
        figures::draw(run, &self.gaits, lag, props, shapes);
        cones::draw_marks(run, options, shapes);
        figures::draw_words(run, options, shapes);
        if has_overlay {
            let first = shapes.len();
            overlay::everyone(run, options, shapes);
            labels::declutter(shapes, first, options);
        }
        hud::draw(run.round(), options, shapes);
        let bounds = run.terrain().bounds;
        (self.picture.corners, self.picture.ground) = ([bounds.origin, bounds.end()], run.scene().ground);
        self.picture.level = run.scene().level.clone().filter(|level| !level.art.stamps.is_empty());
        self.picture.seconds = run.clock().time();
        &mut self.picture
    }
}
