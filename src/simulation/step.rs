//! A step: one tick of the run, and all that goes on round it.

use super::inspect::traffic::Deliveries;
use super::{Checkpoint, Observer, Simulation};

impl Simulation {
    /// Advances by one tick. An error in a script ends only the call that it is in;
    /// see [`problems`](Self::problems).
    pub fn step(&mut self) {
        self.step_observed(&mut ());
    }

    pub(crate) fn step_observed(&mut self, observer: &mut dyn Observer) {
        self.snapshots.drop_unwanted();
        self.run.adopt_latest();
        self.run.previous.note(&self.run.world);
        self.recorder.start_tick(&mut self.run);
        self.advance(observer);
        self.recorder.finish_tick(&self.run);
        self.events.note(&self.run);
        observer.ticked(self.inspect());
    }

    /// Runs a tick again after a rewind: with the program that it had, and without logging it twice. If the run was
    /// edited after that tick, `change` is its state after the edit.
    pub(crate) fn step_again(&mut self, change: Option<&Checkpoint>, observer: &mut dyn Observer) {
        let was_muted = std::mem::replace(&mut self.run.log.muted, true);
        self.advance(observer);
        self.run.log.muted = was_muted;
        change.into_iter().for_each(|change| self.run.rewind(change));
        observer.ticked(self.inspect());
    }

    /// One tick of the program that the world is laid out for, which after a rewind may be an old one.
    fn advance(&mut self, observer: &mut dyn Observer) {
        self.playback.iter().for_each(|playback| playback.cue_answers(self.run.tick()));
        self.run.start_tick();
        observer.delivered(Deliveries { run: &self.run });
        self.run.finish_tick();
        if let Some(restart) = self.run.world.round.restart.take() {
            self.events.end_round(&self.run);
            self.run.start_over(restart);
        }
        if self.finds_stuck_agents {
            self.run.look_for_stuck();
            self.run.look_for_unsteadiness();
        }
        self.play_what_the_game_did();
    }
}
