//! Routines: Lua functions that run over many ticks, and await tree nodes that they make as they go.
//!
//! A running `routine` or `cue` node has a task. The task's node is compiled when it is awaited, and is then run as any
//! tree is, by the agent that the task belongs to. A helper that is awaited directly is only another frame of the same
//! task.

mod awaited;
mod carry;
mod cue;
mod edits;
mod node;
mod run;
pub(crate) mod scripts;

use std::cell::Cell;

use super::{DecisionContext, Scripts, Status, Turn};
use crate::steering::FunctionId;
use crate::world::{DIRECTOR, Task, Waiting};
pub(crate) use awaited::{Awaited, AwaitedCache};
use scripts::{Origin, Outcome, TaskCall, TaskScripts};

/// The task that a turn is taken for.
#[derive(Clone, Copy)]
pub(super) struct Current<'a> {
    pub id: u32,
    runner: usize,
    function: Option<FunctionId>,
    layer: u32,
    /// False for a helper or a cue, which holds nobody itself.
    is_a_routine: bool,
    /// While its node runs.
    pub awaited: Option<&'a Awaited>,
    parent: Option<&'a Current<'a>>,
    /// How many `await`s the whole routine has passed in this tick.
    passed: &'a Cell<u32>,
}

impl<'a> Current<'a> {
    /// For work on a task from outside the tree that runs it.
    fn alone(task: &Task, runner: usize, passed: &'a Cell<u32>) -> Self {
        let (id, function, layer) = (task.id, task.function.map(FunctionId), task.layer);
        Self { id, runner, function, layer, is_a_routine: false, awaited: None, parent: None, passed }
    }

    /// It, and the tasks that it is inside.
    pub fn chain(&self) -> impl Iterator<Item = &Current<'a>> {
        std::iter::successors(Some(self), |task| task.parent)
    }

    pub fn call(&self) -> TaskCall {
        TaskCall { task: self.id, function: self.function, actor: (self.runner != DIRECTOR).then_some(self.runner) }
    }
}

impl<'b, S: Scripts> Turn<'_, 'b, S> {
    fn task_scripts(&mut self) -> (&mut DecisionContext<'b>, &mut dyn TaskScripts) {
        (self.context, self.scripts.tasks().expect("a query's own caller runs no trees"))
    }

    /// Keeps what a `routine` or a `cue` gives to its `await`, and returns the node's status.
    fn end_with(&mut self, outcome: Outcome) -> Status {
        self.outcome = outcome;
        if outcome.has_failed() { Status::Failure } else { Status::Success }
    }

    /// A turn for the same tick, for a task or for another runner.
    fn nested<'c>(&'c mut self, me: usize, task: Option<&'c Current<'c>>) -> Turn<'c, 'b, S> {
        let (kind, mail) = match self.mailbox {
            _ if me == self.me => (self.kind, self.mail),
            mailbox => (self.context.kind_of_runner(me), mailbox.map_or(&[][..], |it| it.mail_for(me))),
        };
        let (dt, mailbox, outcome) = (self.dt, self.mailbox, self.outcome);
        Turn { context: self.context, scripts: self.scripts, kind, me, dt, mailbox, mail, task, outcome }
    }

    /// Returns its id, unless the runner has too many, which it reports.
    fn open_task(&mut self, current: &Current, origin: Option<Origin>, waiting: Waiting) -> Option<u32> {
        let (world, depth) = (&mut *self.context.world, current.chain().count() as u32);
        if world.tasks(current.runner).len() >= crate::limits::TASKS || depth > crate::limits::TASK_DEPTH {
            let place = current.function.map(|it| &*self.context.registry.function(it).place).cloned();
            let error = place.unwrap_or_default().error("too many helpers, routines and cues are running at once");
            let (context, scripts) = self.task_scripts();
            scripts.report(context, current.call(), error.with_hint("look for one that awaits itself without end"));
            return None;
        }
        world.routines.last_task = world.routines.last_task.wrapping_add(1).max(1);
        let (id, parent, (holding, lost)) =
            (world.routines.last_task, current.parent.map_or(0, |it| it.id), Default::default());
        let (function, layer) = (current.function.map(|it| it.0), current.layer);
        world.tasks_mut(current.runner).push(Task {
            id,
            parent,
            waiting,
            node: None,
            edit: None,
            holding,
            lost,
            function,
            layer,
        });
        self.task_scripts().1.open_task(id, origin, !matches!(waiting, Waiting::ToStart));
        Some(id)
    }

    /// Abandons whatever a task of this runner is doing, gives back those that it holds, and forgets it.
    pub(super) fn close_task(&mut self, id: u32) {
        let (me, passed) = (self.me, Cell::new(0));
        let Some(task) = self.context.world.task(me, id) else { return };
        let current = Current::alone(task, me, &passed);
        self.nested(me, Some(&current)).end_node(&current);
        // Those of a node that could not be compiled again.
        while let Some(child) = self.context.world.tasks(me).iter().find(|task| task.parent == id) {
            self.close_task(child.id);
        }
        let tasks = self.context.world.tasks_mut(me);
        let holding = tasks.iter().position(|task| task.id == id).map(|at| tasks.remove(at).holding);
        holding.into_iter().flatten().for_each(|held| self.release(held, None));
        self.task_scripts().1.close_task(id);
    }
}
