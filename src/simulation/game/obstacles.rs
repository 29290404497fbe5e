//! A game's own obstacles.

use glam::Vec2;

use super::{checked, refusal};
use crate::diagnostic::Diagnostic;
use crate::simulation::Simulation;
use crate::space::Figure;
use crate::value::Range;

/// A solid shape that blocks movement and sight.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Obstacle {
    /// A centre and a radius.
    Circle([f32; 2], f32),
    /// Two ends. It has no thickness.
    Wall([f32; 2], [f32; 2]),
    /// A centre and a size.
    Rect([f32; 2], [f32; 2]),
    /// Three corners or more, in order.
    Polygon(Vec<[f32; 2]>),
}

impl Simulation {
    /// The obstacles as they are now, with a level's walls and without the doors.
    pub fn obstacles(&self) -> Vec<Obstacle> {
        let public = |figure: &Figure| match figure {
            Figure::Circle { at, radius } => Obstacle::Circle(at.to_array(), *radius),
            Figure::Wall { from, to } => Obstacle::Wall(from.to_array(), to.to_array()),
            Figure::Rect { at, size } => Obstacle::Rect(at.to_array(), size.to_array()),
            _ => Obstacle::Polygon(figure.corners().iter().map(Vec2::to_array).collect()),
        };
        self.terrain.obstacles.solids().flat_map(|solid| solid.figure.parts()).map(public).collect()
    }

    /// Replaces all the obstacles of the scene and its level, from now on and across reloads. It recompiles the plans,
    /// so it is not for every frame.
    pub fn set_obstacles(&mut self, obstacles: impl IntoIterator<Item = Obstacle>) -> Result<(), Diagnostic> {
        let point = |at: [f32; 2]| checked("a corner or centre", at, Range::ANY);
        let figure = |obstacle: Obstacle| {
            Ok(match obstacle {
                Obstacle::Circle(at, radius) => {
                    Figure::Circle { at: point(at)?, radius: checked("radius", [radius; 2], Range::NOT_NEGATIVE)?.x }
                }
                Obstacle::Wall(from, to) => Figure::Wall { from: point(from)?, to: point(to)? },
                Obstacle::Rect(at, size) => {
                    Figure::Rect { at: point(at)?, size: checked("size", size, Range::NOT_NEGATIVE)? }
                }
                Obstacle::Polygon(points) if points.len() < 3 => {
                    return Err(refusal("a polygon needs at least three corners"));
                }
                Obstacle::Polygon(points) => {
                    Figure::Polygon { points: points.into_iter().map(point).collect::<Result<_, _>>()? }
                }
            })
        };
        let figures = obstacles.into_iter().map(figure).collect::<Result<_, _>>()?;
        self.revise(|setup| setup.obstacles = Some(figures))
    }
}
