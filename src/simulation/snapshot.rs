//! Copying and restoring all the state of a run.

use std::rc::Rc;

use super::{Program, Simulation};
use crate::diagnostic::{Diagnostic, Place};
use crate::script::Memory;
use crate::world::World;

/// A moment of one [`Simulation`]: its agents, their memories, its random streams and its waiting messages.
pub struct Snapshot {
    pub(crate) world: World,
    pub(crate) program: Rc<Program>,
    memory: Memory,
}

impl Snapshot {
    /// Roughly what it takes up.
    #[cfg(feature = "studio")]
    pub(crate) fn bytes(&self) -> usize {
        let scents: usize = self.world.scents.iter().map(|scent| size_of_val(&scent.amounts[..])).sum();
        let waiting = size_of_val(&self.world.drawings[..]) + size_of_val(&self.world.pending.messages[..]);
        self.world.agents.bytes() + scents + waiting + self.memory.bytes() + 1024
    }
}

impl Simulation {
    /// Copies the present moment. It warns, in the log, of state that scripts keep outside `memory`.
    pub fn snapshot(&mut self) -> Snapshot {
        self.warn_of_untracked_state();
        Snapshot { world: self.world.clone(), program: self.program.clone(), memory: self.memory.snapshot() }
    }

    /// Goes back to a moment. Stepping on repeats the run bit for bit, unless files have been reloaded since.
    /// It fails for a snapshot of another simulation.
    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<(), Diagnostic> {
        if !Rc::ptr_eq(&snapshot.program.library.machine, &self.program.library.machine) {
            return Err(Place::named("snapshot").error("this snapshot is of another simulation"));
        }
        self.rewind(snapshot);
        if Rc::ptr_eq(&snapshot.program.library, &self.latest.library) {
            self.latest = snapshot.program.clone();
        } else if self.latest.setup.obstacles != snapshot.program.setup.obstacles {
            self.revise(|setup| setup.obstacles.clone_from(&snapshot.program.setup.obstacles))?;
        }
        Ok(())
    }

    /// Puts back the world as it was, with the program that it had then.
    pub(crate) fn rewind(&mut self, snapshot: &Snapshot) {
        (self.world, self.program, self.memory) =
            (snapshot.world.clone(), snapshot.program.clone(), snapshot.memory.copy());
        self.is_indexed = false;
    }

    /// A copy that can run on by itself. Its scripts are loaded afresh, so it shares no variable with this run.
    #[cfg(feature = "studio")]
    pub(crate) fn fork(&self) -> Result<Self, Diagnostic> {
        let library = &self.program.library;
        let setup = self.program.setup.clone();
        let program = Program::load(&library.machine, library.reader.clone(), setup, Some(library.setting.clock))?;
        let mut fork = Self::of(Rc::new(program), self.memory.snapshot());
        (fork.world, fork.program, fork.log.muted) = (self.world.clone(), self.program.clone(), true);
        fork.workers.threads = self.workers.threads;
        fork.adopt(fork.latest.clone());
        fork.world.stopped.iter_mut().zip(&self.world.stopped).for_each(|(theirs, ours)| *theirs = *ours);
        Ok(fork)
    }
}
