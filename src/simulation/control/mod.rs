//! The control interface: what the command line and the studio may do to a run, beyond what a game may.

pub(crate) mod console;
mod looks;
mod stuck;
mod unsteady;
pub(crate) mod until;

use std::sync::Arc;

use super::Checkpoint;
use super::Simulation;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::Result;
use crate::files::Reader;
use crate::input::Recording;
use crate::program::Setup;

impl Simulation {
    pub(crate) fn log_problem(&mut self, problem: Diagnostic) {
        self.run.log.problem(problem);
    }

    /// For a simulation that replaces another: takes over the unread log and the number of threads.
    pub(crate) fn take_the_place_of(&mut self, old: &mut Self) {
        self.run.log.take_from(&mut old.run.log);
        self.run.workers.threads = old.run.workers.threads;
    }

    /// Turning profiling on again keeps what has been measured.
    pub(crate) fn set_profiling(&mut self, is_on: bool) {
        self.run.profile = is_on.then(|| self.run.profile.take().unwrap_or_default());
    }

    /// Looks for stuck, jittering and circling agents from now on, and adds them to the findings.
    pub(crate) fn find_stuck_agents(&mut self) {
        self.finds_stuck_agents = true;
    }

    /// Does some work that the log and the profile do not record, such as running past ticks again.
    pub(crate) fn unlogged<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (was_muted, profile) = (std::mem::replace(&mut self.run.log.muted, true), self.run.profile.take());
        let result = work(self);
        (self.run.log.muted, self.run.profile) = (was_muted, profile);
        result
    }

    /// Plays a recording in place of the scene's own.
    pub(crate) fn set_input(&mut self, recording: Arc<Recording>) {
        self.run.input = Some(recording);
    }

    /// The recording that replaces the scene's own, to extend or to truncate.
    pub(crate) fn input_mut(&mut self) -> &mut Recording {
        Arc::make_mut(self.run.input.get_or_insert_default())
    }

    /// Plays no more of a game's replay after this tick.
    pub(crate) fn end_the_replay(&mut self) {
        let now = self.tick();
        self.playback.iter_mut().for_each(|playback| playback.end_by(now));
    }

    /// Runs a line of Lua as an agent, or else as the director.
    pub(crate) fn perform(&mut self, typed: &str, id: Option<u32>) -> console::Effect {
        self.run.perform(typed, id)
    }
}

/// Rewinding and forking.
impl Simulation {
    /// Copies the current state.
    pub(crate) fn checkpoint(&mut self) -> Checkpoint {
        self.run.checkpoint()
    }

    /// Puts back the world as it was, with the program that it had then.
    pub(crate) fn rewind(&mut self, checkpoint: &Checkpoint) {
        self.run.rewind(checkpoint);
    }

    /// A copy that can run on by itself, and logs nothing.
    pub(crate) fn fork(&self) -> Result<Self> {
        let playback = self.playback.as_ref().map(|playback| playback.for_a_fork());
        Ok(Self { playback, ..Self::new(self.run.fork()?, Default::default(), None) })
    }
}

/// Edits.
impl Simulation {
    pub(crate) fn has_a_file_changed(&mut self) -> bool {
        self.sources.has_a_file_changed(&self.run)
    }

    /// Reloads. The draft of a file that has changed is dropped, unless `carry_over` puts one back that loads.
    pub(crate) fn reload_keeping(&mut self, carry_over: impl FnOnce(&mut Setup, &Reader)) -> Result<()> {
        self.sources.reload(&mut self.run, carry_over)
    }

    /// Changes the overrides, and recompiles.
    pub(crate) fn revise(&mut self, change: impl FnOnce(&mut Setup)) -> Result<()> {
        self.run.revise(change)
    }

    /// After a rewind over an edit, makes that edit now.
    pub(crate) fn adopt_latest(&mut self) {
        self.run.adopt_latest();
    }

    /// Loads a kind that the scene does not list.
    pub(crate) fn include(&mut self, kind: &Arc<str>) -> Result<()> {
        self.run.include(kind)
    }

    /// Warns of state that scripts keep outside `memory`.
    pub(crate) fn warn_of_untracked_state(&mut self) {
        self.run.warn_of_untracked_state();
    }
}
