//! Debug drawing and explanations, for a game to show in its own window. Asking for them never changes the run.

use std::f32::consts::TAU;

use glam::Vec2;

use super::{Agent, AgentId, Simulation};
use crate::diagnostic::Diagnostic;
use crate::shape::{Colour, Shape, arrow_head};

/// An overlay of everyone covers this many agents, and shows the view cones of this many.
const AGENTS: usize = 200;
const CONES: usize = 50;
/// With more agents than this, their behaviours' own marks would hide everything else.
const FEW: usize = 8;
/// The sides of the polygon that stands for a circle.
const SIDES: u8 = 24;

/// What a debug overlay shows, in world units.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Overlay {
    /// Thin lines.
    pub lines: Vec<Line>,
    /// Words, to draw over the lines.
    pub texts: Vec<Text>,
}

/// One line of an [`Overlay`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Line {
    /// One end.
    pub from: [f32; 2],
    /// The other.
    pub to: [f32; 2],
    /// Red, green, blue and opacity.
    pub colour: [u8; 4],
}

/// One text of an [`Overlay`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Text {
    /// Its middle.
    pub at: [f32; 2],
    /// The words.
    pub text: String,
    /// Red, green, blue and opacity.
    pub colour: [u8; 4],
}

impl Overlay {
    fn add_polyline(&mut self, points: &[Vec2], Colour(colour): Colour) {
        self.lines.extend(points.windows(2).map(|ends| Line { from: ends[0].into(), to: ends[1].into(), colour }));
    }

    fn add_outline(&mut self, corners: &[Vec2], colour: Colour) {
        self.add_polyline(&[corners, &corners[..corners.len().min(1)]].concat(), colour);
    }

    fn add_text(&mut self, at: Vec2, text: &str, Colour(colour): Colour) {
        self.texts.push(Text { at: at.into(), text: text.into(), colour });
    }

    /// A filled shape gives its outline.
    fn add(&mut self, shape: &Shape) {
        match *shape {
            Shape::Line { from, to, colour, .. } => self.add_polyline(&[from, to], colour),
            Shape::Arrow { from, to, colour } => {
                let (_, [tip, left, right]) = arrow_head(from, to, from.distance(to) * 0.15);
                self.add_polyline(&[from, to], colour);
                self.add_polyline(&[left, tip, right], colour);
            }
            Shape::Polyline { ref points, colour, .. } => self.add_polyline(points, colour),
            Shape::Polygon { ref points, colour } => self.add_outline(points, colour),
            Shape::Disc { at, radius, colour } | Shape::Ring { at, radius, colour } => {
                let corner = |nth| at + Vec2::from_angle(TAU * f32::from(nth) / f32::from(SIDES)) * radius;
                self.add_outline(&Vec::from_iter((0..SIDES).map(corner)), colour);
            }
            Shape::Text { at, ref text, colour, .. } => self.add_text(at, text, colour),
            _ => {}
        }
    }

    fn add_agent(&mut self, agent: Agent, has_cone: bool, has_marks: bool) {
        let (at, trace, radius) = (Vec2::from(agent.position()), agent.trace(false), agent.radius());
        if has_cone {
            self.add_outline(
                &agent.visible_ground(),
                Colour::YELLOW.towards(Colour::RED, agent.awareness()).faded(0.7),
            );
        }
        self.add(&Shape::Ring { at, radius, colour: Colour::WHITE.faded(0.7) });
        self.add_polyline(&[at, at + Vec2::from(agent.heading()) * radius], Colour::WHITE.faded(0.7));
        trace.shapes.iter().filter(|_| has_marks).for_each(|shape| self.add(shape));
        // Those marks include a path only if it bends.
        if !has_marks || matches!(&trace.path[..], [line] if line.len() == 2) {
            self.add_polyline(&trace.path.concat(), Colour::GREEN.faded(0.8));
        }
        let gap = Vec2::Y * (radius + 12.0 * agent.body().scale);
        agent.state().into_iter().for_each(|state| self.add_text(at + gap, state, Colour::WHITE));
        agent.label().into_iter().for_each(|label| self.add_text(at - gap, label, Colour::WHITE));
    }
}

impl Simulation {
    /// The mind of one agent, or with `None` of the first 200, as lines and texts: each one's body, path, view cone,
    /// state and label, and all that scripts have drawn with `draw`. For up to eight agents it also has their
    /// behaviours' targets and ranges. An agent that has gone adds nothing.
    pub fn overlay(&mut self, of: Option<AgentId>) -> Overlay {
        self.run.prepare_dry_runs();
        let (mut overlay, mut cones) = (Overlay::default(), 0..CONES);
        let everyone = self.agents().take(if of.is_some() { 0 } else { AGENTS });
        for agent in of.and_then(|id| self.agent(id)).into_iter().chain(everyone) {
            let (body, is_slow_to_notice) = (agent.body(), !agent.compiled().senses.slow_to_notice.is_empty());
            let is_telling = of.is_some() || body.view_cosine > -1.0 || is_slow_to_notice;
            let has_cone = is_telling && body.sight > 0.0 && body.sight.is_finite() && cones.next().is_some();
            overlay.add_agent(agent, has_cone, of.is_some() || self.agents().len() <= FEW);
        }
        self.inspect().drawings().for_each(|shape| overlay.add(shape));
        overlay
    }

    /// Why an agent is doing what it is doing, as `ethogram sim --explain` prints it. The wording may change.
    pub fn explain(&mut self, id: AgentId) -> Result<String, Diagnostic> {
        self.living(id)?;
        self.run.prepare_dry_runs();
        Ok(self.inspect().explain(id.0).map(|explanation| explanation.to_string()).unwrap_or_default())
    }

    /// The corners of the path that an agent is following, from where it is to its goal. It is empty if there is none.
    pub fn path(&mut self, id: AgentId) -> Result<Vec<[f32; 2]>, Diagnostic> {
        let me = self.living(id)?;
        self.run.prepare_dry_runs();
        Ok(self.run.agent_at(me).trace(false).path.into_iter().flatten().map(Into::into).collect())
    }
}
