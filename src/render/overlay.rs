//! The debug overlay: what agents perceive, and what their behaviours are doing.

use glam::Vec2;

use super::DrawOptions;
use crate::shape::{Shape, suit_to};
use crate::simulation::{Agent, Inspector};

/// The overlay covers this many of the agents in view. It draws all that it can only if there are very few.
const AGENTS: usize = 200;
const FEW: usize = 8;
/// The length of an arrow, in points, for the whole of `max_force`.
pub(crate) const FULL_FORCE: f32 = 56.0;
/// In points: the least room that an agent's marks take, and how near two labels with the same state may be.
const ELBOW_ROOM: f32 = 40.0;
const REPEAT: f32 = 70.0;

/// How far from an agent the rings round it reach.
fn reach(at: Vec2, marks: &[Shape]) -> f32 {
    let of_ring = |mark: &Shape| match *mark {
        Shape::Ring { at: centre, radius, .. } if centre.distance(at) <= 2.0 * radius => {
            Some(centre.distance(at) + radius)
        }
        _ => None,
    };
    marks.iter().filter_map(of_ring).fold(0.0, f32::max)
}

/// Every agent has its force. In a crowd, an agent has its ranges, targets and path only if they keep clear of those
/// already drawn, and neighbours in the same state share one label. Rare kinds come first.
pub(super) fn everyone(run: Inspector, options: DrawOptions, shapes: &mut Vec<Shape>) {
    let (pen, ground) = (options.camera.pen(), run.scene().ground);
    let mut agents = Vec::from_iter(run.agents().filter(|it| options.is_near_the_view(it.position().into())));
    let mut counts = std::collections::BTreeMap::<&str, usize>::new();
    agents.iter().for_each(|agent| *counts.entry(agent.kind()).or_default() += 1);
    let is_few = agents.len() <= FEW;
    agents.sort_by_key(|agent| if is_few { 0 } else { counts[agent.kind()] });
    let (mut detailed, mut named) = (Vec::<(Vec2, f32)>::new(), Vec::<(Vec2, &str)>::new());
    let mut names = Vec::new();
    for agent in agents.into_iter().take(AGENTS) {
        let (mut trace, at, body) = (agent.trace(false), agent.drawn_position(options.lag), agent.body());
        if is_few && body.view_cosine > -1.0 {
            sight(run, agent, shapes);
        }
        let room = reach(at, &trace.shapes).max(ELBOW_ROOM * pen);
        if is_few || detailed.iter().all(|(other, theirs)| other.distance(at) >= room + theirs) {
            detailed.push((at, room));
            suit_to(ground, &mut trace.shapes);
            shapes.append(&mut trace.shapes);
        }
        let force = trace.nodes.first().and_then(|root| root.force).filter(|_| body.max_force > 0.0);
        shapes.extend(force.map(|force| Shape::Arrow {
            from: at,
            to: at + force / body.max_force * FULL_FORCE * 0.5 * pen,
            colour: ground.ink().faded(0.7),
        }));
        let is_new =
            |state: &&str| is_few || !named.iter().any(|(other, it)| it == state && other.distance(at) < REPEAT * pen);
        if let Some(state) = agent.state().filter(is_new) {
            named.push((at, state));
            let at = at + Vec2::Y * (body.radius.max(0.7 * agent.drawn_size()) + 9.0 * pen);
            names.push(Shape::Text { at, text: state.into(), size: 12.0, colour: ground.ink().faded(0.9) });
        }
    }
    shapes.extend(names.into_iter().rev());
}

/// The ground that an agent can see.
pub(crate) fn sight(run: Inspector, agent: Agent, shapes: &mut Vec<Shape>) {
    let (points, ink) = (agent.visible_ground(), run.scene().ground.ink());
    shapes.push(Shape::Polygon { points, colour: ink.faded(0.05) });
}
