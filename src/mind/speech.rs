//! The `say` node.

use std::sync::Arc;

use super::tree::{Branch, Status};
use super::{Scripts, Turn};
use crate::steering::Amount;

impl<S: Scripts> Turn<'_, '_, S> {
    /// When its bubble goes, if that shows this text.
    fn saying_until(&self, text: &str) -> Option<f64> {
        let speech = self.context.world.agents.extras(self.me)?.speech.as_ref();
        speech.filter(|(said, _)| **said == *text).map(|(_, until)| *until)
    }

    pub(super) fn say(&mut self, branch: &Branch, text: &Arc<str>, seconds: Amount) -> Status {
        let (Some(timer), Some(open)) = (branch.timer, branch.open_cell()) else { return Status::Failure };
        let (clock, is_new) = (self.context.world.clock, self.row().bits(open) == 0);
        if is_new {
            self.row().set_bits(open, 1);
            timer.start(self.row(), clock.tick);
        }
        if self.has_run_out(branch, seconds) {
            return Status::Success;
        }
        // An edit or a slider may change how long it lasts.
        let until = clock.time() + f64::from(self.row().bits(timer.deadline) - clock.tick) / clock.rate;
        let has_changed = self.saying_until(text).is_some_and(|was| (was - until).abs() > 0.5 / clock.rate);
        if (is_new || has_changed) && !text.trim().is_empty() {
            self.context.world.agents.extras_mut(self.me).speech = Some((text.clone(), until));
        }
        Status::Running
    }

    /// A bubble that something else has put up stays.
    pub(super) fn stop_saying(&mut self, text: &str) {
        if self.saying_until(text).is_some() {
            self.context.world.agents.extras_mut(self.me).speech = None;
        }
    }
}
