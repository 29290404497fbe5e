//! Warnings about behaviour trees: steps that can never be reached.

use super::tree::{Branch, Job};
use crate::diagnostic::Diagnostic;
use crate::steering::{Amount, Number};

impl Branch {
    /// The node that keeps this one from ever succeeding, by running for ever. `can_end` is for each leaf.
    fn endless_part(&self, can_end: &[bool]) -> Option<&Self> {
        let mut parts = self.children.iter().map(|child| child.endless_part(can_end));
        match self.job {
            Job::Steer { leaf, until: None } if !can_end[leaf] => Some(self),
            Job::Repeated(Amount::Known(Number::Fixed(times))) if times.is_nan() => Some(self),
            Job::Sequence { .. }
            | Job::Parallel { needs_all: true }
            | Job::Cooldown(_)
            | Job::Repeated(_)
            | Job::Ensure(_) => parts.flatten().next(),
            Job::Selector { .. } | Job::Parallel { needs_all: false } | Job::RandomChoice(_) => {
                parts.next()?.filter(|_| parts.all(|part| part.is_some()))
            }
            _ => None,
        }
    }

    /// Warns of each node that never ends and has a step after it.
    pub(super) fn lint(&self, can_end: &[bool], warnings: &mut Vec<Diagnostic>) {
        self.children.iter().for_each(|child| child.lint(can_end, warnings));
        let steps = self.children.split_last().filter(|_| matches!(self.job, Job::Sequence { .. }));
        let Some(endless) = steps.and_then(|(_, before)| before.iter().find_map(|it| it.endless_part(can_end))) else {
            return;
        };
        let name = endless.title.split(' ').next().unwrap_or_default();
        let hint = match name {
            "face" => "give it an angle, as in face { target, within = 5 }",
            "repeated" => "give it a number of `times`",
            "seek" | "pursue" => "use go_to { target, within = 20 }, or steer_until { behaviour, function }",
            _ => "end it with steer_until { behaviour, function }, or parallel { behaviour, wait(2), needs = \"any\" }",
        };
        let message = format!("`{name}` never succeeds, so the step after it never runs");
        warnings.push(endless.place.word(name).warning(message).with_hint(hint));
    }
}
