//! How agents stood before the latest tick, so that a game can draw them between ticks.

use std::cell::Cell;

use glam::Vec2;

use crate::world::World;

/// It is no part of the run.
#[derive(Default)]
pub(crate) struct Previous {
    /// Nothing is copied for a run that nobody draws this way.
    pub is_wanted: Cell<bool>,
    pub ids: Vec<u32>,
    /// Not a number for one that has jumped since.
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

    /// It has been put somewhere, and is not to be drawn on its way there.
    pub fn jump(&mut self, id: u32) {
        self.ids.binary_search(&id).into_iter().for_each(|nth| self.positions[nth] = Vec2::NAN);
    }

    pub fn forget(&mut self) {
        self.ids.clear();
    }
}
