//! What a behaviour tree is running, and which of its conditions led there.

use super::Status;
use super::plan_executor::PlanExplanation;
use super::tree::{Branch, Job, Tree};
use crate::steering::FunctionId;
use crate::world::Row;

/// A running leaf that does not steer.
pub(crate) enum Busy<'a> {
    Saying(&'a str),
    Receiving(&'a [std::sync::Arc<str>]),
    Acting(FunctionId),
    Cueing(u32),
    Waiting,
}

/// A condition that decided which branch runs.
pub(crate) struct Test {
    pub function: FunctionId,
    pub holds: bool,
    /// False if it was passed on an earlier tick, and has not been asked since.
    pub is_fresh: bool,
}

#[derive(Default)]
pub(crate) struct TreeSummary<'a> {
    pub busy: Vec<Busy<'a>>,
    /// Those that let the running branch start, outermost first.
    pub passed: Vec<Test>,
    /// Those that ruled out the branches before it.
    pub failed: Vec<Test>,
    /// Whether a selector has passed over a branch.
    pub has_fallen_back: bool,
    /// The first `plan` that was reached, whether or not it is running.
    pub plan: Option<(&'a Branch, PlanExplanation)>,
    /// The first running leaf.
    pub leaf: Option<&'a Branch>,
}

/// The one condition that a branch is, and its result when the branch succeeds.
fn condition_of(branch: &Branch) -> Option<(FunctionId, bool)> {
    match (&branch.job, &branch.children[..]) {
        (Job::Condition(function), _) => Some((*function, true)),
        (Job::Invert, [child]) => condition_of(child).map(|(function, holds)| (function, !holds)),
        _ => None,
    }
}

impl Tree {
    pub fn summary<'a>(&'a self, row: &Row) -> TreeSummary<'a> {
        let mut summary = TreeSummary::default();
        self.summarise(&self.root, row, &mut summary);
        summary
    }

    /// A number that changes when other leaves start to run.
    pub fn running_digest(&self, branch: &Branch, row: &Row) -> u64 {
        let running = branch.children.iter().filter(|it| self.status(it, row) == Some(Status::Running));
        running.fold(branch.cells.0.into(), |all, child| crate::hash::mix(all) ^ self.running_digest(child, row))
    }

    fn summarise<'a>(&self, branch: &'a Branch, row: &Row, summary: &mut TreeSummary<'a>) {
        let Some(status) = self.status(branch, row) else { return };
        if let Some(plan) = branch.planner().and_then(|planner| planner.explain(row))
            && summary.plan.as_ref().is_none_or(|(_, earlier)| earlier.steps.is_empty() && !plan.steps.is_empty())
        {
            summary.plan = Some((branch, plan));
        }
        let is_running = |it: &Branch| self.status(it, row) == Some(Status::Running);
        let before = &branch.children[..branch.children.iter().position(is_running).unwrap_or(0)];
        match &branch.job {
            Job::Sequence { .. } => summary.passed.extend(before.iter().filter_map(|it| {
                let (function, holds) = condition_of(it)?;
                Some(Test { function, holds, is_fresh: self.status(it, row).is_some() })
            })),
            Job::Selector { .. } => {
                summary.has_fallen_back |= !before.is_empty();
                summary.failed.extend(before.iter().filter_map(|it| self.failed_test(it, row)));
            }
            _ => {}
        }
        if status == Status::Running && branch.children.is_empty() {
            summary.leaf = summary.leaf.or(Some(branch));
            summary.busy.extend(match &branch.job {
                Job::Say(text, _) => Some(Busy::Saying(text)),
                Job::Receive(filter) => Some(Busy::Receiving(&filter.names)),
                Job::Action(function) => Some(Busy::Acting(*function)),
                Job::Cue(_) => branch.cued(row).map(Busy::Cueing),
                Job::Wait(_) => Some(Busy::Waiting),
                _ => None,
            });
        }
        branch.children.iter().for_each(|child| self.summarise(child, row, summary));
    }

    /// The condition at which a branch failed in the latest run, if that is why it did.
    fn failed_test(&self, branch: &Branch, row: &Row) -> Option<Test> {
        self.status(branch, row).filter(|it| *it == Status::Failure)?;
        match condition_of(branch) {
            Some((function, holds)) => Some(Test { function, holds: !holds, is_fresh: true }),
            None => branch.children.iter().find_map(|child| self.failed_test(child, row)),
        }
    }
}
