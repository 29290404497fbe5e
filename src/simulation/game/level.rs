//! A level that a game builds from its own map.

use std::sync::Arc;

use glam::{IVec2, Vec2};

use super::Obstacle;
use crate::diagnostic::Diagnostic;
use crate::level::supplied::{Part, Supplied, joined_tiles};
use crate::program::Setup;
use crate::simulation::{Loader, Simulation};
use crate::space::Blocks;

/// What a level's file would hold. The scene is laid over it, in place of its own `level`.
///
/// Doors, zones and markers may share a name. A mistake in it is reported when it is used.
#[derive(Clone, Debug)]
#[must_use]
pub struct Level(Supplied);

impl Level {
    /// An empty level of this width and height.
    pub fn new(size: [f32; 2]) -> Self {
        Self(Supplied { origin: Vec2::ZERO, size: size.into(), parts: Vec::new() })
    }

    /// Where its top left corner is, if not at (0, 0). It may be negative. Nothing in the level is moved.
    pub fn origin(self, origin: [f32; 2]) -> Self {
        Self(Supplied { origin: origin.into(), ..self.0 })
    }

    fn with(mut self, part: Part) -> Self {
        self.0.parts.push(part);
        self
    }

    /// Walls at these columns and rows of a grid whose tiles have this size.
    pub fn tiles(mut self, tile: [f32; 2], cells: impl IntoIterator<Item = [i32; 2]>) -> Self {
        let cells = cells.into_iter().map(|cell| IVec2::from(cell).min(IVec2::MAX - 1)).collect();
        self.0.parts.extend(joined_tiles(cells, tile.into()).map(|figure| Part::Obstacle(figure, Blocks::Both)));
        self
    }

    /// Adds a wall, which stops movement and sight.
    pub fn wall(self, shape: Obstacle) -> Self {
        self.with(Part::Obstacle(shape.figure(), Blocks::Both))
    }

    /// Adds an obstacle that stops only sight, as a bush does.
    pub fn screen(self, shape: Obstacle) -> Self {
        self.with(Part::Obstacle(shape.figure(), Blocks::Sight))
    }

    /// Adds an obstacle that stops only movement, as a window does too.
    pub fn pit(self, shape: Obstacle) -> Self {
        self.with(Part::Obstacle(shape.figure(), Blocks::Movement))
    }

    /// Adds a door, which starts shut.
    pub fn door(self, name: &str, shape: Obstacle) -> Self {
        self.with(Part::Door(name.into(), shape.figure()))
    }

    /// A named area.
    pub fn zone(self, name: &str, shape: Obstacle) -> Self {
        self.with(Part::Zone(name.into(), shape.figure()))
    }

    /// A named point.
    pub fn marker(self, name: &str, at: [f32; 2]) -> Self {
        self.with(Part::Marker(name.into(), at.into()))
    }

    /// A named path, for `follow_path`.
    pub fn path(self, name: &str, points: impl IntoIterator<Item = [f32; 2]>, is_looped: bool) -> Self {
        self.with(Part::Path(name.into(), points.into_iter().map(Into::into).collect(), is_looped))
    }

    /// An off-mesh link, which takes `seconds` to cross.
    pub fn link(self, name: &str, from: [f32; 2], to: [f32; 2], seconds: f32, is_one_way: bool) -> Self {
        self.with(Part::Link(name.into(), [from.into(), to.into()], seconds, is_one_way))
    }

    /// Ground that can be walked on, such as the polygons of the game's navmesh. Once a level has a floor, all the
    /// rest of it stops movement, and sight too if `is_walled`.
    ///
    /// A navmesh keeps an agent's radius from the walls. Give that as `margin`, and the floor is grown back by it.
    pub fn floor(self, polygons: impl IntoIterator<Item = Vec<[f32; 2]>>, margin: f32, is_walled: bool) -> Self {
        let polygons = polygons.into_iter().map(|corners| corners.into_iter().map(Into::into).collect()).collect();
        self.with(Part::Floor(polygons, margin, if is_walled { Blocks::Both } else { Blocks::Movement }))
    }
}

impl Loader {
    /// Uses the game's level in place of the scene's.
    pub fn level(mut self, Level(level): Level) -> Self {
        self.setup.level = Some(Arc::new(level));
        self
    }
}

impl Simulation {
    /// Changes the level under the living agents, as saving its file would, and undoes
    /// [`set_obstacles`](Self::set_obstacles). On an error nothing changes.
    pub fn set_level(&mut self, Level(level): Level) -> Result<(), Diagnostic> {
        self.run.apply_setup(Setup {
            level: Some(Arc::new(level)),
            obstacles: None,
            ..self.run.latest.setup.clone()
        })?;
        self.recorder.cut(&mut self.run);
        Ok(())
    }
}
