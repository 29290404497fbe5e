//! What the command line and the studio may do to a run, beyond what a game may.

pub(crate) mod console;
mod stuck;
pub(crate) mod until;

use std::sync::Arc;

use super::Simulation;
use crate::diagnostic::Diagnostic;
use crate::input::Recording;
use crate::mind::{Argument, Ask, Scripts};
use crate::shape::Shape;

impl Simulation {
    pub(crate) fn log_notice(&mut self, text: &str) {
        self.log.notice(text);
    }

    pub(crate) fn log_problem(&mut self, problem: Diagnostic) {
        self.log.problem(problem);
    }

    /// For a simulation that replaces another: it takes the unread log and the number of threads.
    pub(crate) fn take_the_place_of(&mut self, old: &mut Self) {
        self.log.take_from(&mut old.log);
        self.workers.threads = old.workers.threads;
    }

    /// Switching it on again keeps what has been measured.
    pub(crate) fn set_profiling(&mut self, is_on: bool) {
        self.profile = is_on.then(|| self.profile.take().unwrap_or_default());
    }

    /// Looks for stuck agents from now on, and adds them to the findings.
    pub(crate) fn find_stuck_agents(&mut self) {
        self.looks_for_stuck = true;
    }

    /// Does some work that the log and the profile take no notice of, such as going over the past.
    pub(crate) fn unlogged<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let (was_muted, profile) = (std::mem::replace(&mut self.log.muted, true), self.profile.take());
        let result = work(self);
        (self.log.muted, self.profile) = (was_muted, profile);
        result
    }

    /// Plays a recording in place of the scene's own.
    pub(crate) fn set_input(&mut self, recording: Arc<Recording>) {
        self.input = Some(recording);
    }

    /// That recording, to add to or to cut.
    pub(crate) fn input_mut(&mut self) -> &mut Recording {
        Arc::make_mut(self.input.get_or_insert_default())
    }

    /// Plays no more of a game's replay after this tick.
    pub(crate) fn end_the_replay(&mut self) {
        let now = self.tick();
        self.playback.iter_mut().for_each(|playback| playback.end = playback.end.min(now));
    }

    /// Calls the looks' `draw` functions.
    pub(crate) fn drawn_looks(&mut self) -> Vec<Shape> {
        let mut shapes = Vec::new();
        if self.program.cast.kinds.iter().flat_map(|kind| &kind.states).any(|state| state.look.draw.is_some()) {
            self.sense();
            self.log.start_tick(self.world.run_clock().tick);
            self.with_scripts(|stage, scripts| {
                for me in 0..stage.world.agents.len() {
                    if let Some(draw) = stage.kind(me).state(stage.world.agents.state[me]).look.draw {
                        scripts.call(stage, draw, Some(me), Argument::Seconds(0.0), Ask::Drawing);
                    }
                }
                shapes = scripts.take_shapes();
            });
        }
        shapes
    }
}
