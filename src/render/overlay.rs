//! The debug overlay: what agents perceive, and what their behaviours are doing.

use glam::Vec2;

use crate::shape::{Shape, suit_to};
use crate::simulation::{Agent, Inspector};

/// The overlay covers this many agents, and shows fields of view only if there are very few.
const AGENTS: usize = 200;
const FEW: usize = 8;
/// The length of an arrow, in points, for the whole of `max_force`.
pub(crate) const FULL_FORCE: f32 = 56.0;

pub(super) fn everyone(run: Inspector, pen: f32, shapes: &mut Vec<Shape>) {
    let (is_few, ink) = (run.agents().len() <= FEW, run.scene().ground.ink());
    for agent in run.agents().take(AGENTS) {
        let (mut trace, at, body) = (agent.trace(false), Vec2::from(agent.position()), agent.body());
        if is_few && body.view_cosine > -1.0 {
            sight(run, agent, shapes);
        }
        suit_to(run.scene().ground, &mut trace.shapes);
        shapes.append(&mut trace.shapes);
        let force = trace.nodes.first().and_then(|root| root.force).filter(|_| body.max_force > 0.0);
        shapes.extend(force.map(|force| Shape::Arrow {
            from: at,
            to: at + force / body.max_force * FULL_FORCE * 0.5 * pen,
            colour: ink.faded(0.7),
        }));
        shapes.extend(agent.state().map(|state| Shape::Text {
            at: at + Vec2::Y * (body.radius + 10.0 * pen),
            text: state.into(),
            size: 11.0,
            colour: ink.faded(0.7),
        }));
    }
}

/// The ground that an agent can see.
pub(crate) fn sight(run: Inspector, agent: Agent, shapes: &mut Vec<Shape>) {
    let (points, ink) = (agent.visible_ground(), run.scene().ground.ink());
    shapes.push(Shape::Polygon { points, colour: ink.faded(0.05) });
}
