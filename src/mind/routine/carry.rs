//! Carries tasks through a migration. Their nodes are compiled again, and their frames are fitted to the scripts. No
//! script runs: what an edit changes in a task, the task sees to when it next runs.

use std::cell::Cell as Counter;
use std::collections::{BTreeMap, HashSet};
use std::sync::Arc;

use super::scripts::{Carried, Which};
use super::{Awaited, Current};
use crate::diagnostic::Result;
use crate::mind::tree::{Branch, Job};
use crate::mind::{DecisionContext, Restart, Scripts, Turn};
use crate::steering::{Function, FunctionId};
use crate::world::{CUED, Cell, TaskEdit};

/// Fits a task's frames to the scripts. It is given the task's function, if that is written in a kind.
pub(crate) trait CarryFrames: FnMut(u32, Option<&Function>) -> Carried {}

impl<F: FnMut(u32, Option<&Function>) -> Carried> CarryFrames for F {}

/// A walk from the kinds' own trees down through the tasks that they are running.
struct Walk<'a> {
    carry_frames: &'a mut dyn CarryFrames,
    reached: HashSet<u32>,
    restarts: &'a mut BTreeMap<(Arc<str>, Restart), usize>,
}

/// What a task inherits from the node that runs it.
#[derive(Clone, Copy)]
struct Lineage {
    parent: u32,
    function: Option<FunctionId>,
    layer: u32,
    /// The agent in whose tree it all began, and the layer of that tree.
    root: (usize, u32),
    depth: u32,
}

impl DecisionContext<'_> {
    /// Returns the tasks that nothing runs any more, each with its runner's id, for `close_orphans`.
    pub fn carry_tasks(
        &mut self,
        scripts: &mut impl Scripts,
        carry_frames: &mut dyn CarryFrames,
        restarts: &mut BTreeMap<(Arc<str>, Restart), usize>,
    ) -> Vec<(u32, u32)> {
        let (runners, mut walk) = (self.world.runners(), Walk { carry_frames, reached: HashSet::new(), restarts });
        for &me in &runners {
            let mut turn = Turn::extra(self, scripts, me);
            for tree in turn.kind.states.iter().flat_map(|state| state.trees()) {
                let lineage =
                    Lineage { parent: 0, function: None, layer: tree.runs.0, root: (me, tree.runs.0), depth: 0 };
                turn.carry_under(&tree.root, lineage, &mut walk);
            }
        }
        let mut orphans = Vec::new();
        for me in runners {
            let mut turn = Turn::extra(self, scripts, me);
            let ids = turn.context.world.tasks(me).iter().map(|task| task.id);
            for id in Vec::from_iter(ids.filter(|id| !walk.reached.contains(id))) {
                // Until it is closed it steers for nothing.
                turn.context
                    .world
                    .task_mut(me, id)
                    .into_iter()
                    .for_each(|it| (it.function, it.layer) = (None, CUED - 1));
                _ = turn.compile_again(id);
                orphans.push((turn.context.world.runner_id(me), id));
            }
            turn.note_task_flags();
        }
        let is_left = |(&id, hold): (&u32, &crate::world::Hold)| {
            let task = self.world.runner(hold.runner).and_then(|runner| self.world.task(runner, hold.task));
            (task.is_none_or(|task| !task.holding.contains(&id)) || self.world.agents.find(id).is_none()).then_some(id)
        };
        for id in Vec::from_iter(self.world.routines.holds().iter().filter_map(is_left)) {
            self.world.routines.release(id);
        }
        orphans
    }

    pub fn close_orphans(&mut self, scripts: &mut impl Scripts, orphans: &[(u32, u32)]) {
        for &(id, task) in orphans {
            self.world.runner(id).into_iter().for_each(|me| Turn::extra(self, scripts, me).close_task(task));
        }
    }

    /// For an agent whose personality has changed.
    pub fn compile_tasks_again(&mut self, scripts: &mut impl Scripts, me: usize) {
        let mut turn = Turn::extra(self, scripts, me);
        Vec::from_iter(turn.context.world.tasks(me).iter().map(|task| task.id))
            .into_iter()
            .for_each(|id| turn.compile_again(id).unwrap_or_else(|error| turn.context.log.problem(error)));
        turn.note_task_flags();
    }
}

impl<S: Scripts> Turn<'_, '_, S> {
    fn carry_under(&mut self, branch: &Branch, lineage: Lineage, walk: &mut Walk) {
        branch.children.iter().filter(|it| it.has_cleanup).for_each(|child| self.carry_under(child, lineage, walk));
        let (id, is_written) = (branch.open_cell().map_or(0, |open| self.row().bits(open)), lineage.parent == 0);
        let (runner, lineage) = match &branch.job {
            Job::Routine(node) if is_written => (self.me, Lineage { function: Some(node.function), ..lineage }),
            Job::Routine(_) => (self.me, lineage),
            Job::Cue(node) if let Some(runner) = self.context.world.agents.find(self.row().bits(node.cued)) => {
                (runner, Lineage { layer: if runner == lineage.root.0 { lineage.root.1 } else { CUED }, ..lineage })
            }
            _ => return,
        };
        let is_its_own = self.context.world.task(runner, id).is_some_and(|task| task.parent == lineage.parent);
        if !is_its_own || lineage.depth > crate::limits::TASK_DEPTH || !walk.reached.insert(id) {
            return self.wake_node(branch);
        }
        let written = lineage.function.filter(|_| is_written).map(|it| self.context.registry.function(it));
        let Some(task) = self.context.world.task_mut(runner, id) else { return };
        (task.function, task.layer) = (lineage.function.map(|it| it.0), lineage.layer);
        let (carried, mut turn) = ((walk.carry_frames)(id, written), self.nested(runner, None));
        let carried = match (carried, turn.compile_again(id)) {
            (Carried::CarriesOn | Carried::EvaluatesAgain, Err(error)) => {
                Carried::Restarts(error.whereabouts(), format!("what it awaits cannot be run: {}", error.message()))
            }
            (carried, _) => carried,
        };
        let edit = match carried {
            Carried::CarriesOn => None,
            Carried::EvaluatesAgain => Some(TaskEdit::EvaluateAgain),
            Carried::Restarts(place, why) => {
                let owner = turn.context.kind_of_runner(lineage.root.0).name.clone();
                *walk.restarts.entry((owner, Restart::Routine(place.brief(), why))).or_default() += 1;
                Some(TaskEdit::Restart)
            }
        };
        turn.context.world.task_mut(runner, id).into_iter().for_each(|task| task.edit = task.edit.max(edit));
        let task = turn.context.world.task(runner, id);
        let (is_edited, awaited) = (task.is_some_and(|task| task.edit.is_some()), task.and_then(Awaited::shared_by));
        if let Some(awaited) = awaited {
            turn.carry_under(&awaited.tree.root, Lineage { parent: id, depth: lineage.depth + 1, ..lineage }, walk);
        }
        if is_edited {
            self.wake_node(branch);
        }
    }

    fn wake_node(&self, branch: &Branch) {
        if let Job::Routine(node) = &branch.job {
            self.row().set_bits(node.wake(), 0);
        }
    }

    /// The names and the params that a node was compiled with may have changed. If it no longer compiles, its task
    /// starts afresh.
    fn compile_again(&mut self, id: u32) -> Result<()> {
        let (me, passed) = (self.me, Counter::new(0));
        let Some((task, old)) = self.context.world.task(me, id).and_then(|it| Some((it, it.node.clone()?))) else {
            return Ok(());
        };
        let (current, old_row) = (Current::alone(task, me, &passed), self.cells_of(&old));
        let node = self.task_scripts().1.describe(id, Which::Running).and_then(|value| {
            let awaited = self.compile(&current, &value, old.placement())?;
            if awaited.length == old.length {
                Ok(awaited.placed(old.placement()))
            } else {
                self.compile_anew(&current, &value, old.shape)
            }
        });
        let (was_first, is_in_place) =
            (old.layout.length() - old.length, node.as_ref().is_ok_and(|it| it.length == old.length));
        self.set_node(id, node.as_ref().ok().cloned());
        for node in node.iter() {
            let sources =
                (0..).zip(node.layout.sources(&old.layout, Some)).skip((node.layout.length() - node.length) as usize);
            for (cell, source) in
                sources.filter_map(|(cell, source)| Some((Cell(cell), source.filter(|it| it.0 >= was_first)?)))
            {
                self.row().set_bits(cell, old_row.bits(source));
            }
        }
        if !is_in_place && let Some(task) = self.context.world.task_mut(me, id) {
            task.edit = task.edit.max(Some(if node.is_ok() { TaskEdit::EvaluateAgain } else { TaskEdit::Restart }));
        }
        node.map(drop)
    }
}
