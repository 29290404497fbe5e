//! What a moment of a run looks like.

use std::sync::Arc;

use glam::Vec2;

use super::tracks::Tracks;
use super::{Camera, cones, figures, hud, mesh, overlay, scenery};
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

/// What is to be drawn, and for whom.
#[derive(Clone, Copy)]
pub(crate) struct Brief {
    pub camera: Camera,
    /// In pixels.
    pub screen: Vec2,
    /// How much of that, from the top left, no panel covers.
    pub uncovered: Vec2,
    /// How many seconds to draw the agents behind the last tick, to smooth their motion between ticks.
    pub lag: f32,
    pub has_overlay: bool,
    /// Whether to draw the mesh, and if so the agent whose body it is judged for, if not the first.
    pub mesh: Option<Option<u32>>,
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
