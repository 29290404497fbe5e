//! Checkpoints: copying and restoring all the state of a run, for snapshots, rewinds and forks.

use std::rc::Rc;

use super::Run;
use crate::diagnostic::{Diagnostic, Place};
use crate::program::Program;
use crate::script::{Destination, Memories, Obstruction, SHARED, TASKS};
use crate::steering::FunctionId;
use crate::world::{Budget, Clock, World};

/// The saved state behind a snapshot.
pub(crate) struct Checkpoint {
    world: World,
    program: Rc<Program>,
    memories: Result<Memories, Diagnostic>,
}

impl Checkpoint {
    pub fn refusal(&self) -> Option<&Diagnostic> {
        self.memories.as_ref().err()
    }

    /// The run's clock when the checkpoint was made.
    pub fn clock(&self) -> Clock {
        self.world.run_clock()
    }

    pub fn budget(&self) -> &Budget {
        &self.world.budget
    }

    /// Its approximate size in bytes.
    pub fn bytes(&self) -> usize {
        let scents: usize = self.world.scents.iter().map(|scent| size_of_val(&scent.amounts[..])).sum();
        let waiting = size_of_val(&self.world.drawings[..]) + size_of_val(&self.world.pending.messages[..]);
        self.world.agents.bytes()
            + self.world.crowd.bytes()
            + self.world.claims.bytes()
            + size_of_val(&self.world.findings.anchors[..])
            + size_of_val(&self.world.findings.turnings[..])
            + 256 * self.world.findings.count()
            + scents
            + waiting
            + self.memories.as_ref().map_or(0, |it| it.pack.bulk() * 48)
            + 1024
    }
}

impl Run {
    pub fn checkpoint(&mut self) -> Checkpoint {
        self.warn_of_untracked_state();
        let memories = self.pack_memories(Destination::ThisMachine, "rewind to");
        if let Err(refusal) = &memories {
            self.log.problem(refusal.clone().into_warning());
        }
        Checkpoint { world: self.world.clone(), program: self.program.clone(), memories }
    }

    /// Puts back the world as it was, with the program that it had then.
    pub fn rewind(&mut self, checkpoint: &Checkpoint) {
        let Ok(memories) = &checkpoint.memories else { return };
        if !Rc::ptr_eq(&self.program, &checkpoint.program) {
            self.restart_profile();
        }
        (self.world, self.program) = (checkpoint.world.clone(), checkpoint.program.clone());
        (self.memory, self.is_indexed) = (memories.unpack(&self.program.library).0, false);
        self.previous.forget();
        self.derive_terrain();
    }

    /// `purpose` completes "cannot ... this moment".
    pub fn pack_memories(&self, destination: Destination, purpose: &str) -> Result<Memories, Diagnostic> {
        self.memory.pack(&self.program.library, destination).map_err(|Obstruction { id, path, what }| {
            if id == TASKS {
                return self.obstructed_task(&path, &format!("cannot {purpose} this moment"), what);
            }
            let place = match (self.world.agents.find(id), &self.program.registry.director) {
                (Some(me), _) => {
                    self.program.registry.kinds[self.world.agents.kind[me] as usize].state(0).place.clone()
                }
                (None, director) => director.as_ref().map(|it| it.place.clone()).unwrap_or_default(),
            };
            let holder = match id {
                SHARED => format!("`world.memory{path}`"),
                _ => format!("`memory{path}` of {}", self.who(id)),
            };
            let key = path.split(['.', '[']).nth(1).unwrap_or("memory");
            Place::new(&place.source, 1)
                .word(key)
                .error(format!("cannot {purpose} this moment: {holder} is {what}"))
                .with_hint(
                    "it works while the scene runs but cannot be copied; keep progress as plain values, or in a routine",
                )
        })
    }

    /// `path` starts with the task's id.
    fn obstructed_task(&self, path: &str, refusal: &str, what: &str) -> Diagnostic {
        let id = path.split(['[', ']']).nth(1).and_then(|id| id.parse().ok()).unwrap_or(0);
        let task = self.world.runners().into_iter().find_map(|runner| self.world.task(runner, id));
        let written = task.and_then(|it| it.function).map(|it| self.program.registry.function(FunctionId(it)));
        let frames = self.memory.frames_of(&self.program.library, id, written.map(|it| it.handle));
        let place = frames.last().map(|it| it.place.clone()).or(written.map(|it| Place::clone(&it.place)));
        let error = place.unwrap_or_default().error(format!("{refusal}: a routine that waits here holds {what}"));
        error.with_hint("it works while the scene runs but cannot be copied; finish with it before the `await`")
    }

    /// A copy that can run on by itself. Its scripts are loaded afresh, so it shares no variable with this run.
    pub fn fork(&self) -> Result<Self, Diagnostic> {
        let memories = self.pack_memories(Destination::Elsewhere, "try a what-if from")?;
        let program = self.program.twin()?;
        self.world.pending.packs().chain([&memories.pack]).for_each(|pack| program.library.load_modules_of(pack));
        let memory = memories.unpack(&program.library).0;
        let mut fork = Self::new(Rc::new(program), memory);
        (fork.world, fork.input, fork.log.muted) = (self.world.clone(), self.input.clone(), true);
        fork.is_replay = self.is_replay;
        fork.workers.threads = self.workers.threads;
        fork.index.navigator = self.index.navigator.clone();
        fork.derive_terrain();
        Ok(fork)
    }
}
