//! Dynamic obstacles and doors that a game controls.

use glam::Vec2;

use super::refusal;
use crate::diagnostic::{Diagnostic, suggestion};
use crate::level::supplied::check_figure;
use crate::limits;
use crate::simulation::Simulation;
use crate::simulation::replay::format::Action;
use crate::space::{Figure, Solid};

/// A solid shape that blocks movement and sight. In a [`Level`](super::Level) it is also the shape of a door or a zone.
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

impl Obstacle {
    pub(crate) fn of(figure: &Figure) -> Self {
        match figure {
            Figure::Circle { at, radius } => Self::Circle(at.to_array(), *radius),
            Figure::Wall { from, to } => Self::Wall(from.to_array(), to.to_array()),
            Figure::Rect { at, size } => Self::Rect(at.to_array(), size.to_array()),
            _ => Self::Polygon(figure.corners().iter().map(Vec2::to_array).collect()),
        }
    }

    pub(super) fn figure(self) -> Figure {
        match self {
            Self::Circle(at, radius) => Figure::Circle { at: at.into(), radius },
            Self::Wall(from, to) => Figure::Wall { from: from.into(), to: to.into() },
            Self::Rect(at, size) => Figure::Rect { at: at.into(), size: size.into() },
            Self::Polygon(points) => Figure::Polygon { points: points.into_iter().map(Into::into).collect() },
        }
    }

    fn checked(self) -> Result<Figure, Diagnostic> {
        let figure = self.figure();
        check_figure(&figure).map(|()| figure).map_err(refusal)
    }
}

impl Simulation {
    /// The obstacles as they are now, with a level's walls and without the doors.
    pub fn obstacles(&self) -> Vec<Obstacle> {
        self.run.terrain.obstacles.solids().flat_map(|solid| solid.figure.parts()).map(Obstacle::of).collect()
    }

    /// Replaces all the obstacles of the scene and its level, from now on and across reloads. It recompiles the plans,
    /// so it is not for every frame.
    pub fn set_obstacles(&mut self, obstacles: impl IntoIterator<Item = Obstacle>) -> Result<(), Diagnostic> {
        let figures: Vec<Figure> = obstacles.into_iter().map(Obstacle::checked).collect::<Result<_, _>>()?;
        self.recorder.record(|| Action::Obstacles(figures.clone()));
        self.revise_for_the_game(|setup| setup.obstacles = Some(figures))
    }

    /// Adds, moves or with `None` takes away one obstacle, such as a crate, as `world:set_obstacle` does.
    pub fn set_obstacle(&mut self, name: &str, obstacle: Option<Obstacle>) -> Result<(), Diagnostic> {
        let solid = obstacle.map(Obstacle::checked).transpose()?.map(Solid::from);
        let named = &self.run.terrain.obstacles.named;
        if !named.has_room_for(name, solid.as_ref()) {
            let message =
                format!("there may be at most {} corners in obstacles that have names", limits::NAMED_CORNERS);
            return Err(refusal(message).with_hint("put those that never move in a level"));
        }
        if named.solids.get(name) != solid.as_ref() {
            self.recorder.record(|| Action::Obstacle(name.into(), solid.as_ref().map(|solid| solid.figure.clone())));
            self.run.context().0.set_obstacle(&name.into(), solid);
            self.run.settle();
        }
        Ok(())
    }

    /// Each door's name and whether it is open, in order of name.
    pub fn doors(&self) -> impl ExactSizeIterator<Item = (&str, bool)> {
        self.run.doors()
    }

    /// Opens or shuts a door.
    pub fn set_door(&mut self, name: &str, is_open: bool) -> Result<(), Diagnostic> {
        let missing = || {
            let known = self.doors().map(|(name, _)| name);
            refusal(format!("there is no door called \"{name}\"")).with_hint(suggestion(name, known))
        };
        let nth = self.run.terrain.obstacles.fixed.find_door(name).ok_or_else(missing)?;
        self.recorder.record(|| Action::Door(name.into(), is_open));
        self.run.context().0.set_door(nth, is_open);
        self.run.settle();
        Ok(())
    }
}
