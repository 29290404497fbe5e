//! Starting a run, and logging its program's load-time output and warnings.

use super::Run;
use crate::script::Memory;
use crate::world::World;

impl Run {
    /// Starts the latest program from tick 0.
    pub fn begin(&mut self) {
        self.program = self.latest.clone();
        self.log.start_tick(0);
        self.announce();
        self.lay_out(World::new(self.program.seed(), self.program.scene.tick_rate));
        self.start_director();
    }

    /// Fills an empty world with what the scene starts with.
    pub(super) fn lay_out(&mut self, world: World) {
        (self.world, self.memory) = (world, Memory::new(&self.program.library.machine));
        self.previous.forget();
        self.derive_terrain();
        self.fit_world(true);
        self.world.routines.director.fit(&self.program.registry.director_kind.layout);
        let program = self.program.clone();
        self.world.agents.reserve(program.scene.groups.iter().map(|group| group.count).sum());
        program.scene.groups.iter().enumerate().for_each(|(nth, group)| self.populate(nth, group.count));
        self.make_room();
    }

    /// Logs the output and the warnings from loading the latest program.
    pub fn announce(&mut self) {
        self.log.take_from(&mut self.latest.library.log.borrow_mut());
        self.latest.registry.warnings.iter().for_each(|warning| self.log.problem(warning.clone()));
        self.warn_of_untracked_state();
    }

    pub fn warn_of_untracked_state(&mut self) {
        self.latest
            .library
            .untracked_changes(&self.latest.registry.functions)
            .into_iter()
            .for_each(|warning| self.log.problem(warning));
    }
}
