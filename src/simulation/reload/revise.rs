//! Recompiling the same files: with another setup, in another Lua machine, or from the start.

use std::rc::Rc;

use crate::diagnostic::Result;
use crate::program::{Program, Setup};
use crate::script::Destination;
use crate::simulation::run::Run;

impl Run {
    /// Moves to a new Lua machine now and then, unless a memory holds something that cannot move.
    pub(super) fn recycle_machine(&mut self) {
        let library = &self.program.library;
        if library.machine.is_worn()
            && self.memory.pack(library, Destination::Elsewhere).is_ok()
            && let Ok(twin) = self.program.twin()
        {
            self.latest = Rc::new(twin);
            self.adopt(self.latest.clone());
            self.warn_of_untracked_state();
        }
    }

    /// Starts again from tick 0, with the files as they last loaded.
    pub fn restart(&mut self) {
        // The scripts are run afresh, which resets whatever they keep outside `memory`.
        let (latest, setup) = (
            &self.latest,
            Setup { spawned: Default::default(), discoveries: Default::default(), ..self.latest.setup.clone() },
        );
        let load = |machine| Program::load(&machine, latest.library.reader.clone(), setup, None);
        if let Ok(program) = latest.library.machine.sibling().and_then(load) {
            self.latest = Rc::new(program);
        }
        self.log.forget_problems();
        self.begin();
    }

    /// For another level it runs the scripts again, since their top levels may depend on the world's size.
    pub fn apply_setup(&mut self, mut setup: Setup) -> Result<()> {
        if setup.level == self.latest.setup.level {
            return self.revise(|old| *old = Setup { spawned: std::mem::take(&mut old.spawned), ..setup });
        }
        setup.spawned.extend(self.spawned_kinds());
        let library = &self.latest.library;
        self.latest = Rc::new(Program::load(&library.machine, library.reader.clone(), setup, Some(self.world.clock))?);
        self.announce();
        self.adopt_latest();
        self.recycle_machine();
        Ok(())
    }

    /// Changes the overrides, and recompiles.
    pub fn revise(&mut self, change: impl FnOnce(&mut Setup)) -> Result<()> {
        let mut setup = self.latest.setup.clone();
        setup.spawned.extend(self.spawned_kinds());
        change(&mut setup);
        self.latest = Rc::new(self.latest.revised(setup)?);
        self.announce();
        self.adopt_latest();
        Ok(())
    }
}
