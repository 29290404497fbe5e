//! The agents themselves, in order of depth, with their labels and what they say.

use glam::Vec2;

use super::DrawOptions;
use super::bubbles::Bubbles;
use super::gaits::Gaits;
use super::labels::Labels;
use crate::look::Figure;
use crate::look::sheet::{Pose, SpriteSheet};
use crate::shape::{Colour, Form, Frame, Shape};
use crate::simulation::{Agent, Inspector};

/// Past this many, labels would hide the agents and slow the frame.
const LABELS: usize = 300;
/// A label rises by so many lines to clear the others, and is left out if that is not enough.
const LIFTS: [f32; 6] = [0.0, -1.0, -2.0, -3.0, -4.0, -5.0];
const BAR_BACKING: Colour = Colour([0, 0, 0, 170]);

/// Half of the mouth's opening, in degrees: about one bite a second.
fn chewing(time: f64, id: u32) -> u8 {
    (18.0 * libm::sin(std::f64::consts::PI * (time + f64::from(id) * 0.37)).abs()).round() as u8
}

fn frame_of(agent: &Agent, sheet: &SpriteSheet, pose: &Pose) -> Frame {
    // Few enough shades that a colour which changes on every tick does not fill the store of frames.
    let tint = sheet.is_tinted.then(|| Colour(agent.colour().map(|part| part | 3)));
    Frame { tint, ..sheet.frame(agent.state_names(), pose) }
}

/// `props` stand among the agents, each at its own distance down the world.
pub(super) fn draw(run: Inspector, gaits: &Gaits, lag: f32, props: Vec<(f32, Shape)>, shapes: &mut Vec<Shape>) {
    let time = run.time();
    let mut looks = run.kinds().iter().flat_map(|kind| &kind.states).map(|state| &state.look);
    let has_depth = !props.is_empty()
        || looks.any(|look| look.layer != 0.0 || matches!(&look.figure, Figure::Sprite(sheet) if sheet.is_upright()));
    let mut sorted = Vec::from_iter(props.into_iter().map(|(y, shape)| (0.0, y, shape)));
    for agent in run.agents() {
        let (look, heading, radius) = (agent.look(), Vec2::from(agent.heading()), agent.drawn_size());
        let at = agent.drawn_position(lag);
        let body = |form: Form| Shape::Body { at, heading, radius, form, colour: Colour(agent.colour()) };
        let shape = match &look.figure {
            Figure::Arrow => body(Form::Arrow),
            Figure::Circle => {
                body(Form::Circle { mouth: if look.has_mouth { chewing(time, agent.id().0) } else { 0 } })
            }
            Figure::Sprite(sheet) => {
                let pose = gaits.pose(&agent, sheet);
                let (heading, frame) =
                    (if sheet.is_upright() { Vec2::X } else { pose.heading }, frame_of(&agent, sheet, &pose));
                Shape::Sprite { at, heading, radius, sprite: sheet.sprite.clone(), frame }
            }
            Figure::Nothing => continue,
        };
        if has_depth { sorted.push((look.layer, at.y, shape)) } else { shapes.push(shape) }
    }
    sorted.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    shapes.extend(sorted.into_iter().map(|(.., shape)| shape));
}

/// Bars, labels and bubbles, for those that are in the picture.
pub(super) fn draw_words(run: Inspector, options: DrawOptions, shapes: &mut Vec<Shape>) {
    let (pen, ink) = (options.camera.pen(), run.scene().ground.ink());
    let (mut labels, mut bubbles, mut allowance) = (Labels::of(shapes, options), Bubbles::default(), 0..LABELS);
    let may_be_labelled = run.kinds().iter().flat_map(|it| &it.states).any(|it| it.look.is_labelled);
    let has_words = |agent: &Agent| agent.label().is_some() || agent.speech().is_some() || agent.bar().is_some();
    for agent in run.agents().filter(|agent| may_be_labelled || has_words(agent)) {
        let at = agent.drawn_position(options.lag);
        if !options.is_near_the_view(at) {
            continue;
        }
        let mut top = at - Vec2::Y * agent.drawn_size();
        if let Some(share) = agent.bar() {
            let size = Vec2::new((1.4 * agent.drawn_size()).max(16.0 * pen), 3.0 * pen);
            let corner = top - size * Vec2::new(0.5, 1.5);
            shapes.push(Shape::Tile { corner: corner - pen, size: size + 2.0 * pen, colour: BAR_BACKING });
            shapes.push(Shape::Tile { corner, size: size.with_x(size.x * share), colour: Colour(agent.colour()) });
            top.y = corner.y;
        }
        let own = agent.label().map(std::sync::Arc::<str>::from);
        if let Some(text) =
            own.or_else(|| agent.look().is_labelled.then(|| agent.name().unwrap_or(agent.kind()).into()))
            && allowance.next().is_some()
            && let Some(at) = labels.place(&text, 13.0, top - Vec2::Y * 9.0 * pen, &LIFTS)
        {
            // A shadow lifts it off busy ground.
            shapes.push(Shape::Text { at: at + pen, text: text.clone(), size: 13.0, colour: ink.ink().faded(0.8) });
            shapes.push(Shape::Text { at, text, size: 13.0, colour: Colour(agent.colour()).towards(ink, 0.55) });
            top = at - Vec2::Y * 7.0 * pen;
        }
        if let Some(text) = agent.speech() {
            bubbles.add(
                text,
                top,
                pen,
                [options.camera.origin, options.camera.origin + options.screen / options.camera.zoom],
            );
        }
    }
    shapes.append(&mut bubbles.shapes);
}
