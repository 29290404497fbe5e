//! What a moment of a run looks like.

use std::sync::Arc;

use glam::Vec2;

use super::tracks::Tracks;
use super::{Camera, cones, hud, mesh, overlay, scenery};
use crate::level::Level;
use crate::mind::look::Figure;
use crate::shape::{Colour, Form, Shape};
use crate::simulation::{Agent, Simulation};

/// Past this many, labels would hide the agents and slow the frame.
const LABELS: usize = 300;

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

/// Half of the mouth's opening, in degrees: about one bite a second.
fn chewing(time: f64, id: u32) -> u8 {
    (18.0 * libm::sin(std::f64::consts::PI * (time + f64::from(id) * 0.37)).abs()).round() as u8
}

/// Lifts a label over those that it would cover.
fn clear_of(labels: &[Shape], at: Vec2, letters: usize, pen: f32) -> Vec2 {
    let covers = |at: Vec2, other: &Shape| match other {
        Shape::Text { at: there, text, .. } => {
            (at - *there).abs().cmplt(Vec2::new(3.3 * (letters + text.len()) as f32, 13.0) * pen).all()
        }
        _ => false,
    };
    (0..8)
        .map(|lines| at - Vec2::Y * 14.0 * pen * lines as f32)
        .find(|&at| !labels.iter().any(|other| covers(at, other)))
        .unwrap_or(at)
}

impl Artist {
    /// Call it after every tick.
    pub fn observe(&mut self, simulation: &Simulation) {
        self.tracks.observe(simulation);
    }

    pub fn paint(&mut self, simulation: &mut Simulation, brief: Brief) -> &mut Picture {
        let (Brief { lag, has_overlay, .. }, pen) = (brief, brief.camera.pen());
        let (program, shapes) = (simulation.program.clone(), &mut self.picture.shapes);
        let ink = program.scene.ground.ink();
        shapes.clear();
        scenery::draw(&simulation.world, &simulation.terrain, &program.scene, brief, shapes);
        brief.mesh.into_iter().for_each(|chosen| mesh::draw(simulation, chosen, brief, shapes));
        cones::draw(simulation, brief, shapes);
        self.tracks.draw(simulation, pen, shapes);
        shapes.extend(simulation.world.drawings.iter().map(|(_, shape)| shape.clone()));
        shapes.extend(simulation.drawn_looks());
        let (agents, time) = (&simulation.world.agents, simulation.time());
        let position = |agent: &Agent| agents.position[agent.index] - agents.velocity[agent.index] * lag;
        let size = |agent: &Agent| {
            agents.extras(agent.index).and_then(|it| it.size).or(agent.look().size).unwrap_or_else(|| agent.radius())
        };
        let mut labels = Vec::new();
        for agent in simulation.agents() {
            let (look, at, heading, radius) =
                (agent.look(), position(&agent), agents.heading[agent.index], size(&agent));
            let body = |form: Form| Shape::Body { at, heading, radius, form, colour: Colour(agent.colour()) };
            match &look.figure {
                Figure::Arrow => shapes.push(body(Form::Arrow)),
                Figure::Circle => shapes
                    .push(body(Form::Circle { mouth: if look.has_mouth { chewing(time, agent.id().0) } else { 0 } })),
                Figure::Sprite(sprite) => shapes.push(Shape::Sprite { at, heading, radius, sprite: sprite.clone() }),
                Figure::Nothing => {}
            }
            let own = agents.extras(agent.index).and_then(|extras| extras.label.clone());
            if labels.len() < LABELS
                && let Some(text) =
                    own.or_else(|| look.is_labelled.then(|| agent.name().unwrap_or(agent.kind()).into()))
            {
                let at = clear_of(&labels, at - Vec2::Y * (radius + 13.0 * pen), text.len(), pen);
                labels.push(Shape::Text { at, text, size: 13.0, colour: Colour(agent.colour()).towards(ink, 0.4) });
            }
        }
        cones::draw_marks(simulation, brief, shapes);
        shapes.append(&mut labels);
        if has_overlay {
            overlay::everyone(simulation, pen, shapes);
        }
        hud::draw(&simulation.world.round, brief, shapes);
        (self.picture.size, self.picture.ground) = (program.terrain.bounds.size, program.scene.ground);
        self.picture.level = program.scene.level.clone().filter(|level| !level.art.stamps.is_empty());
        &mut self.picture
    }
}
