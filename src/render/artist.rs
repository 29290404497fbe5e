//! What a moment of a run looks like.

use std::sync::Arc;

use glam::Vec2;

use super::Brief;
use super::tracks::Tracks;
use super::{cones, figures, hud, mesh, overlay, scenery};
use crate::level::Level;
use crate::shape::{Colour, Shape};
use crate::simulation::Simulation;

#[derive(Default)]
pub(crate) struct Picture {
    pub size: Vec2,
    pub ground: Colour,
    /// Its art goes under the shapes.
    pub level: Option<Arc<Level>>,
    /// From the bottom up.
    pub shapes: Vec<Shape>,
}

/// Keeps the recent past, for trails and particles.
#[derive(Default)]
pub(crate) struct Artist {
    tracks: Tracks,
    picture: Picture,
}

impl Artist {
    /// Call it after every tick.
    pub fn observe(&mut self, simulation: &Simulation) {
        self.tracks.observe(simulation);
    }

    pub fn paint(&mut self, simulation: &mut Simulation, brief: Brief) -> &mut Picture {
        let (Brief { lag, has_overlay, .. }, pen) = (brief, brief.camera.pen());
        let (program, shapes) = (simulation.program.clone(), &mut self.picture.shapes);
        shapes.clear();
        let props = scenery::draw(&simulation.world, &simulation.terrain, &program.scene, brief, shapes);
        brief.mesh.into_iter().for_each(|chosen| mesh::draw(simulation, chosen, brief, shapes));
        cones::draw(simulation, brief, shapes);
        self.tracks.draw(simulation, pen, shapes);
        shapes.extend(simulation.world.drawings.iter().map(|(_, shape)| shape.clone()));
        shapes.extend(simulation.drawn_looks());
        figures::draw(simulation, lag, props, shapes);
        cones::draw_marks(simulation, brief, shapes);
        figures::draw_words(simulation, brief, shapes);
        if has_overlay {
            overlay::everyone(simulation, pen, shapes);
        }
        hud::draw(&simulation.world.round, brief, shapes);
        (self.picture.size, self.picture.ground) = (program.terrain.bounds.size, program.scene.ground);
        self.picture.level = program.scene.level.clone().filter(|level| !level.art.stamps.is_empty());
        &mut self.picture
    }
}
