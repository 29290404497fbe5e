//! Debug drawing of the navmesh, as it is for one agent.

use glam::Vec2;

use super::DrawOptions;
use crate::navigation::EdgeState;
use crate::shape::{Colour, Shape};
use crate::simulation::Inspector;

/// More lines than this would be a blur, and would slow the frame.
const LINES: usize = 12_000;

pub(super) fn draw(run: Inspector, chosen: Option<u32>, options: DrawOptions, shapes: &mut Vec<Shape>) {
    let (ink, camera) = (run.scene().ground.ink(), options.camera);
    let (low, high) = (camera.origin, camera.origin + options.screen / camera.zoom);
    let mut lines = run.navmesh(chosen);
    lines.retain(|([a, b], _)| a.max(*b).cmpge(low).all() && a.min(*b).cmple(high).all());
    if lines.len() > LINES {
        let at = Vec2::midpoint(low, high);
        return shapes.push(Shape::Text {
            at,
            text: "zoom in to see the mesh".into(),
            size: 16.0,
            colour: Colour::YELLOW,
        });
    }
    shapes.extend(lines.into_iter().map(|([from, to], sort)| {
        let (width, colour) = match sort {
            EdgeState::Open => (1.0, Colour::BLUE.faded(0.55)),
            EdgeState::TooNarrow => (1.5, Colour::RED),
            EdgeState::CutOff => (1.0, ink.faded(0.15)),
        };
        Shape::Line { from, to, width, colour }
    }));
}
