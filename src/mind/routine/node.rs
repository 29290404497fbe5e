//! Starts, runs and ends the node that a task awaits.

use std::cell::Cell as Counter;
use std::sync::Arc;

use super::awaited::Placement;
use super::scripts::{Outcome, Which};
use super::{Awaited, Current};
use crate::diagnostic::Result;
use crate::limits;
use crate::mind::tree::{Branch, Job, Status, Tree};
use crate::mind::{Scripts, Turn};
use crate::steering::{Progress, task_flag};
use crate::value::Value;
use crate::world::{CUED, Cell, TaskNode, task_cells};

impl<S: Scripts> Turn<'_, '_, S> {
    /// Where a new node goes. Gaps are filled only if it fits, so that a long routine's row does not creep.
    pub(super) fn compile_anew(&mut self, current: &Current, value: &Value, shape: u64) -> Result<TaskNode> {
        let tasks = self.context.world.tasks(self.me);
        let others = || tasks.iter().filter(|task| task.id != current.id).flat_map(|task| &task.node);
        let lane = (0..).find(|&lane| others().all(|it| (it.shape, it.lane) != (shape, lane))).unwrap_or(0);
        let taken = smallvec::SmallVec::<[_; 4]>::from_iter(others().map(|it| it.offset..it.offset + it.length));
        let mut at = Placement { shape, lane, offset: 0 };
        let (mut awaited, ends) = (self.compile(current, value, at)?, taken.iter().map(|cells| cells.end));
        let is_free = |&first: &u32| taken.iter().all(|it| it.end <= first || first + awaited.length <= it.start);
        at.offset = [0].into_iter().chain(ends).filter(is_free).min().unwrap_or(0);
        if at.offset + awaited.length > limits::TASK_CELLS {
            let error = awaited.tree.root.place.error("this agent is awaiting too many nodes at once");
            return Err(error.with_hint("await them one after another"));
        } else if at.offset > 0 {
            awaited = self.compile(current, value, at)?;
        }
        Ok(awaited.placed(at))
    }

    /// Gives a task another node, or none. The cells of the one that it had are cleared.
    pub(super) fn set_node(&mut self, id: u32, node: Option<TaskNode>) {
        let (world, me, first) = (&mut *self.context.world, self.me, Cell(self.kind.layout.length()));
        let Some(task) = world.task_mut(me, id) else { return };
        if let Some(old) = std::mem::replace(&mut task.node, node) {
            (old.offset..old.offset + old.length).for_each(|nth| world.row(me).set_bits(first + nth, 0));
        }
        let length = first.0 + task_cells(world.tasks(me));
        world.row_mut(me).resize(length);
        self.note_task_flags();
    }

    pub(super) fn note_task_flags(&self) {
        let own = self.context.world.tasks(self.me).iter().filter(|task| task.layer != CUED);
        let flags = own.filter_map(|task| Awaited::of(task)?.plan.as_ref()).fold(0, |flags, plan| {
            flags | task_flag::STEERS | if plan.hooks.is_empty() { 0 } else { task_flag::HAS_HOOKS }
        });
        self.kind.task_flags.into_iter().for_each(|cell| self.row().set_bits(cell, flags));
    }

    /// False after an error, which it reports.
    pub(super) fn begin_node(&mut self, current: &Current, shape: u64) -> bool {
        let value = self.task_scripts().1.describe(current.id, Which::Next);
        let node = value.and_then(|value| Ok((self.compile_anew(current, &value, shape)?, value)));
        let (has_begun, (context, scripts)) = (node.is_ok(), self.task_scripts());
        scripts.adopt(current.id, has_begun);
        match node {
            Ok((node, value)) => {
                self.set_node(current.id, Some(node));
                let awaited = self.context.world.task(self.me, current.id).and_then(Awaited::of);
                awaited.into_iter().for_each(|awaited| awaited.points.write(self.row(), &value));
            }
            Err(error) => scripts.report(context, current.call(), error),
        }
        has_begun
    }

    pub(super) fn awaited(&self, current: &Current) -> Option<Arc<Awaited>> {
        Awaited::shared_by(self.context.world.task(self.me, current.id)?)
    }

    /// A turn in which the functions of a task's node can be called.
    pub(super) fn in_node<T>(
        &mut self,
        (current, awaited): (&Current, &Awaited),
        work: impl FnOnce(&mut Turn<S>) -> T,
    ) -> T {
        work(&mut self.nested(self.me, Some(&Current { awaited: Some(awaited), ..*current })))
    }

    /// `None` while it is running.
    pub(super) fn run_node(&mut self, current: &Current, awaited: &Awaited) -> Option<Outcome> {
        self.in_node((current, awaited), |turn| {
            let status = turn.run_tree(&awaited.tree);
            (status != Status::Running).then(|| turn.outcome_of(&awaited.tree, &awaited.tree.root))
        })
    }

    /// What a node that has just ended gives.
    fn outcome_of(&self, tree: &Tree, branch: &Branch) -> Outcome {
        let has_ended =
            |child: &&Branch| matches!(tree.status(child, self.row()), Some(Status::Success | Status::Failure));
        let has_failed = tree.status(branch, self.row()) != Some(Status::Success);
        let last = branch.children.iter().rfind(has_ended);
        match (&branch.job, last) {
            (Job::Timeout(_) | Job::Ensure(_), Some(child)) => self.outcome_of(tree, child),
            (Job::Action(_) | Job::Condition(_), _) => Outcome::Returned { has_failed },
            (Job::Receive(_) | Job::Routine(_) | Job::Cue(_), _) => self.outcome,
            _ if !has_failed => Outcome::Done,
            (Job::Timeout(_), None) => Outcome::Failed("timeout"),
            (&Job::Steer { leaf, .. }, _) => match tree.leaves[leaf].cells.progress(self.row()) {
                Progress::NoPath => Outcome::Failed("no_way"),
                _ => Outcome::Failed("no_target"),
            },
            (Job::Invert | Job::Plan(_), _) | (_, None) => Outcome::Failed("failed"),
            (_, Some(_)) => {
                let is_it = |child: &&Branch| tree.status(child, self.row()) == Some(Status::Failure);
                branch.children.iter().rfind(is_it).map_or(Outcome::Failed("failed"), |it| self.outcome_of(tree, it))
            }
        }
    }

    /// Abandons whatever in it is still running.
    pub(super) fn end_node(&mut self, current: &Current) {
        if self.context.world.task(self.me, current.id).is_none_or(|task| task.node.is_none()) {
            return;
        }
        if let Some(awaited) = self.awaited(current) {
            self.in_node((current, &awaited), |turn| turn.clean_up(&awaited.tree.root));
        }
        self.set_node(current.id, None);
    }

    /// Calls the functions in the steering of the tasks that it has been cued to run, or else of its own.
    pub(in crate::mind) fn run_task_hooks(&mut self, is_cued: bool) {
        let passed = Counter::new(0);
        for nth in 0..self.context.world.tasks(self.me).len() {
            let task = &self.context.world.tasks(self.me)[nth];
            let has_hooks = Awaited::of(task).and_then(|it| it.plan.as_ref()).is_some_and(|it| !it.hooks.is_empty());
            if let Some(awaited) =
                (has_hooks && (task.layer == CUED) == is_cued).then(|| Awaited::shared_by(task)).flatten()
            {
                let current = Current::alone(task, self.me, &passed);
                self.in_node((&current, &awaited), |turn| awaited.plan.iter().for_each(|it| turn.run_hooks(&it.hooks)));
            }
        }
    }
}
