//! Copying and restoring all the state of a run.

use std::rc::Rc;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Place};
use crate::program::Program;
use crate::script::{Destination, Memories, Obstruction};
use crate::simulation::Simulation;
use crate::world::{Budget, Clock, World};

/// A moment of one [`Simulation`]: its agents, their memories, its random streams and its waiting messages.
///
/// The simulation keeps the copy, and lets it go in the first step after this is dropped.
pub struct Snapshot {
    ticket: Arc<()>,
    refusal: Option<Diagnostic>,
}

impl Snapshot {
    /// Why it cannot be restored, if a memory held a coroutine when it was taken.
    pub fn refusal(&self) -> Option<&Diagnostic> {
        self.refusal.as_ref()
    }
}

/// What a snapshot stands for.
pub(crate) struct Moment {
    world: World,
    program: Rc<Program>,
    memories: Result<Memories, Diagnostic>,
}

impl Moment {
    pub fn refusal(&self) -> Option<&Diagnostic> {
        self.memories.as_ref().err()
    }

    /// The run's clock at that moment.
    pub fn clock(&self) -> Clock {
        self.world.run_clock()
    }

    pub fn budget(&self) -> &Budget {
        &self.world.budget
    }

    /// Roughly what it takes up.
    pub(crate) fn bytes(&self) -> usize {
        let scents: usize = self.world.scents.iter().map(|scent| size_of_val(&scent.amounts[..])).sum();
        let waiting = size_of_val(&self.world.drawings[..]) + size_of_val(&self.world.pending.messages[..]);
        self.world.agents.bytes()
            + self.world.claims.bytes()
            + size_of_val(&self.world.findings.anchors[..])
            + 256 * (self.world.findings.stuck.len() + self.world.findings.flickers.len())
            + scents
            + waiting
            + self.memories.as_ref().map_or(0, |it| it.pack.bulk() * 48)
            + 1024
    }
}

impl Simulation {
    /// Copies the present moment. It warns, in the log, of state that scripts keep outside `memory`.
    pub fn snapshot(&mut self) -> Snapshot {
        self.drop_unwanted_moments();
        let (moment, ticket) = (self.moment(), Arc::new(()));
        let refusal = moment.refusal().cloned();
        self.moments.push((Arc::downgrade(&ticket), moment));
        Snapshot { ticket, refusal }
    }

    pub(in crate::simulation) fn drop_unwanted_moments(&mut self) {
        self.moments.retain(|(ticket, _)| ticket.strong_count() > 0);
    }

    pub(crate) fn moment(&mut self) -> Moment {
        self.warn_of_untracked_state();
        let memories = self.pack_memories(Destination::ThisMachine, "rewind to");
        if let Err(refusal) = &memories {
            self.log.problem(refusal.clone().into_warning());
        }
        Moment { world: self.world.clone(), program: self.program.clone(), memories }
    }

    /// Goes back to a moment. Stepping on repeats the run bit for bit, unless files have been reloaded since.
    /// It fails for a snapshot of another simulation, and for one with a [`refusal`](Snapshot::refusal).
    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<(), Diagnostic> {
        let nth = self.moments.iter().position(|(ticket, _)| ticket.as_ptr() == Arc::as_ptr(&snapshot.ticket));
        let nth = nth.ok_or_else(|| Place::named("snapshot").error("this snapshot is of another simulation"))?;
        snapshot.refusal().map_or(Ok(()), |refusal| Err(refusal.clone()))?;
        let kept = self.moments.swap_remove(nth);
        self.rewind(&kept.1);
        self.moments.push(kept);
        self.note_events();
        let then = self.program.clone();
        let mut outcome = Ok(());
        if Rc::ptr_eq(&then.library, &self.latest.library) {
            self.latest = then;
        } else if let Some(setup) = self.latest.setup.with_the_games_part_of(&then.setup) {
            outcome = self.lay_over(setup);
        }
        self.cut_the_recording();
        outcome
    }

    /// Puts back the world as it was, with the program that it had then.
    pub(crate) fn rewind(&mut self, moment: &Moment) {
        let Ok(memories) = &moment.memories else { return };
        if !Rc::ptr_eq(&self.program, &moment.program) {
            self.restart_profile();
        }
        (self.world, self.program) = (moment.world.clone(), moment.program.clone());
        (self.memory, self.is_indexed) = (memories.unpack(&self.program.library).0, false);
        self.previous.forget();
        self.derive_terrain();
    }

    /// `purpose` completes "cannot ... this moment".
    pub(in crate::simulation) fn pack_memories(
        &self,
        destination: Destination,
        purpose: &str,
    ) -> Result<Memories, Diagnostic> {
        self.memory.pack(&self.program.library, destination).map_err(|Obstruction { id, path, what }| {
            let place = match (self.agent(crate::simulation::AgentId(id)), &self.program.cast.director) {
                (Some(agent), _) => agent.compiled().state(0).place.clone(),
                (None, director) => director.as_ref().map(|it| it.place.clone()).unwrap_or_default(),
            };
            let who = self.who(id);
            let key = path.split(['.', '[']).nth(1).unwrap_or("memory");
            Place::new(&place.source, 1)
                .word(key)
                .error(format!("cannot {purpose} this moment: `memory{path}` of {who} is {what}"))
                .with_hint(
                    "it works while the scene runs but cannot be copied; keep progress as plain values, or in a tree",
                )
        })
    }

    /// A copy that can run on by itself. Its scripts are loaded afresh, so it shares no variable with this run.
    pub(crate) fn fork(&self) -> Result<Self, Diagnostic> {
        let memories = self.pack_memories(Destination::Elsewhere, "try a what-if from")?;
        let program = self.program.twin()?;
        self.world.pending.packs().chain([&memories.pack]).for_each(|pack| program.library.load_modules_of(pack));
        let memory = memories.unpack(&program.library).0;
        let mut fork = Self::of(Rc::new(program), memory);
        (fork.world, fork.input, fork.log.muted) = (self.world.clone(), self.input.clone(), true);
        fork.playback = self.playback.as_ref().map(crate::simulation::replay::playback::Playback::for_a_fork);
        fork.workers.threads = self.workers.threads;
        fork.index.navigator = self.index.navigator.clone();
        fork.derive_terrain();
        Ok(fork)
    }
}
