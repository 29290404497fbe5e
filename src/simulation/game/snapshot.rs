//! Snapshots, for a game's rollback and rewind.

use std::rc::Rc;
use std::sync::{Arc, Weak};

use crate::diagnostic::{Diagnostic, Place};
use crate::simulation::Checkpoint;
use crate::simulation::Simulation;

/// The saved state of one [`Simulation`]: its agents, their memories, its random streams and its waiting messages.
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

/// The checkpoints behind a simulation's snapshots. They share its Lua machine, so they must move between threads with
/// it.
#[derive(Default)]
pub(in crate::simulation) struct Snapshots(Vec<(Weak<()>, Checkpoint)>);

impl Snapshots {
    pub fn drop_unwanted(&mut self) {
        self.0.retain(|(ticket, _)| ticket.strong_count() > 0);
    }
}

impl Simulation {
    /// Copies the current state. It warns, in the log, of state that scripts keep outside `memory`.
    pub fn snapshot(&mut self) -> Snapshot {
        self.snapshots.drop_unwanted();
        let (checkpoint, ticket) = (self.run.checkpoint(), Arc::new(()));
        let refusal = checkpoint.refusal().cloned();
        self.snapshots.0.push((Arc::downgrade(&ticket), checkpoint));
        Snapshot { ticket, refusal }
    }

    /// Goes back to a snapshot. Stepping on repeats the run bit for bit, unless files have been reloaded since.
    /// It fails for a snapshot of another simulation, and for one with a [`refusal`](Snapshot::refusal).
    pub fn restore(&mut self, snapshot: &Snapshot) -> Result<(), Diagnostic> {
        let kept = self.snapshots.0.iter().find(|(ticket, _)| ticket.as_ptr() == Arc::as_ptr(&snapshot.ticket));
        let (_, checkpoint) =
            kept.ok_or_else(|| Place::named("snapshot").error("this snapshot is of another simulation"))?;
        snapshot.refusal().map_or(Ok(()), |refusal| Err(refusal.clone()))?;
        self.run.rewind(checkpoint);
        self.events.note(&self.run);
        let then = self.run.program.clone();
        let mut outcome = Ok(());
        if Rc::ptr_eq(&then.library, &self.run.latest.library) {
            self.run.latest = then;
        } else if let Some(setup) = self.run.latest.setup.with_the_games_part_of(&then.setup) {
            outcome = self.run.apply_setup(setup);
        }
        self.recorder.cut(&mut self.run);
        outcome
    }
}
