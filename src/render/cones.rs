//! Vision cones, and the meters that show awareness.

use glam::Vec2;

use super::DrawOptions;
use crate::mind::perception::SUSPICIOUS;
use crate::shape::{Colour, Shape};
use crate::simulation::{Agent, Inspector};

/// Cones and marks are drawn for at most this many agents.
const AGENTS: usize = 100;
const CALM: Colour = Colour::rgb(0xfff3c4);
/// In points.
const METER: Vec2 = Vec2::new(26.0, 5.0);

fn colour_of(alarm: f32) -> Colour {
    if alarm >= 1.0 { Colour::RED } else { CALM.towards(Colour::rgb(0xffb020), (alarm / SUSPICIOUS as f32).min(1.0)) }
}

/// Those that show their cones, and are near enough to the picture for that to matter.
fn on_show(run: Inspector<'_>, options: DrawOptions) -> impl Iterator<Item = Agent<'_>> {
    let (middle, reach) = (
        options.camera.origin + options.screen * 0.5 / options.camera.zoom,
        options.screen * 0.5 / options.camera.zoom,
    );
    let is_shown = move |agent: &Agent| {
        let sight = agent.body().sight;
        agent.look().has_cone.unwrap_or(!agent.compiled().senses.slow_to_notice.is_empty())
            && (Vec2::from(agent.position()) - middle).abs().cmple(reach + sight).all()
    };
    let kinds = run.kinds();
    let may_be_any = kinds.iter().any(|kind| {
        !kind.senses.slow_to_notice.is_empty() || kind.states.iter().any(|state| state.look.has_cone.is_some())
    });
    run.agents().take_while(move |_| may_be_any).filter(is_shown).take(AGENTS)
}

/// They go under the agents.
pub(super) fn draw(run: Inspector, options: DrawOptions, shapes: &mut Vec<Shape>) {
    for agent in on_show(run, options) {
        let (points, alarm) = (agent.visible_ground(), agent.awareness());
        shapes.push(Shape::Polygon { points, colour: colour_of(alarm).faded(0.14 + 0.1 * alarm) });
    }
}

/// A meter over each that is aware of anyone at all, with a question mark from a half and an exclamation mark at full.
pub(super) fn draw_marks(run: Inspector, options: DrawOptions, shapes: &mut Vec<Shape>) {
    let pen = options.camera.pen();
    for agent in on_show(run, options) {
        let Some(alarm) = Some(agent.awareness()).filter(|alarm| *alarm > 0.0) else { continue };
        let middle = agent.drawn_position(options.lag);
        let has_a_label = agent.look().is_labelled || agent.label().is_some();
        let height = agent.drawn_size() + if has_a_label { 23.0 } else { 9.0 } * pen;
        let (at, colour) = (middle - Vec2::Y * height, colour_of(alarm));
        let (corner, size) = (at - METER * 0.5 * pen, METER * pen);
        shapes.push(Shape::Tile { corner: corner - pen, size: size + 2.0 * pen, colour: Colour::rgb(0x101318) });
        shapes.push(Shape::Tile { corner, size: size * Vec2::new(alarm, 1.0), colour });
        if f64::from(alarm) >= SUSPICIOUS {
            let text = if alarm >= 1.0 { "!" } else { "?" }.into();
            shapes.push(Shape::Text { at: at + Vec2::new(METER.x * 0.5 + 8.0, -3.0) * pen, text, size: 22.0, colour });
        }
    }
}
