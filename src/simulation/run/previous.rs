//! Agents' poses before the latest tick, for render interpolation.

use std::cell::Cell;

use glam::Vec2;

use crate::world::World;

/// Not part of the run's state.
#[derive(Default)]
pub(crate) struct Previous {
    /// Nothing is copied for a run that nobody draws this way.
    pub is_wanted: Cell<bool>,
    pub ids: Vec<u32>,
    /// NaN for an agent that has been teleported since.
    pub positions: Vec<Vec2>,
    pub headings: Vec<Vec2>,
    /// The share of a tick that has passed and not been run.
    pub owed: f64,
}

impl Previous {
    pub fn note(&mut self, world: &World) {
        if self.is_wanted.get() {
            self.ids.clone_from(&world.agents.id);
            self.positions.clone_from(&world.agents.position);
            self.headings.clone_from(&world.agents.heading);
        }
    }

    /// Marks an agent as teleported, so that its position is not interpolated.
    pub fn jump(&mut self, id: u32) {
        self.ids.binary_search(&id).into_iter().for_each(|nth| self.positions[nth] = Vec2::NAN);
    }

    pub fn forget(&mut self) {
        self.ids.clear();
    }
}
