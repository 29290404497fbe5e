//! Tasks: the routines, helpers and cues that are running, and who holds whom. A task's locals are in Lua.

use std::any::Any;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Layout, Row, World};

/// In place of an agent's index, for the director's tasks. Its id is 0.
pub(crate) const DIRECTOR: usize = usize::MAX;
/// The `layer` of what an agent runs because it has been cued.
pub(crate) const CUED: u32 = u32::MAX;

/// An `await` that a function has come to.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Await {
    /// Tells it from every other `await`.
    pub site: u64,
    /// A digest of its argument, which an edit to a number does not change.
    pub shape: u64,
    pub sort: AwaitSort,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum AwaitSort {
    /// A plain `wait`, of so many seconds.
    Time(f64),
    Helper,
    Node,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Waiting {
    /// Its function has yet to be called.
    ToStart,
    /// What it awaits starts when it next runs.
    ToBegin(Await),
    Time {
        started: u32,
        seconds: f64,
    },
    Node,
}

/// What an edit has left a task to do when it next runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum TaskEdit {
    EvaluateAgain,
    Restart,
}

/// Why an agent has slipped out of a routine's hold.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Release {
    Switched,
    Interrupted,
}

/// The node that a task is running. Its cells come after those of the agent's kind.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct TaskNode {
    pub shape: u64,
    /// Sets it apart from any other of that shape that the agent is running.
    pub lane: u32,
    /// Counted from the end of the kind's cells.
    pub offset: u32,
    pub length: u32,
    /// Its cells are the last `length` of this.
    pub layout: Arc<Layout>,
    /// Its steering plan, if it has one, and the whole of it. Later modules compile these, again after each migration.
    #[serde(skip)]
    pub plan: Option<Arc<dyn Any + Send + Sync>>,
    #[serde(skip)]
    pub compiled: Option<Arc<dyn Any + Send + Sync>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Task {
    pub id: u32,
    /// The task whose node started it, which may be another agent's. Zero if a kind's own tree did.
    pub parent: u32,
    pub waiting: Waiting,
    pub node: Option<TaskNode>,
    pub edit: Option<TaskEdit>,
    /// The ids of the agents that it holds, and of those that it has lost and has yet to be told of.
    pub holding: Vec<u32>,
    pub lost: Vec<(u32, Release)>,
    /// The number of the kind's function that it runs under. A migration finds this again, and `layer` too.
    #[serde(skip)]
    pub function: Option<u32>,
    /// Which of the agent's trees it steers for, by the tree's first cell; or `CUED`.
    #[serde(skip)]
    pub layer: u32,
}

/// A routine's hold on an agent that it has cued.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Hold {
    /// The id of the agent in whose tree the routine began, and of the one that runs the task.
    pub holder: u32,
    pub runner: u32,
    pub task: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) enum DirectorProgress {
    #[default]
    Running,
    Ended,
    /// It starts again once a script has been edited.
    Broken,
}

/// What an agent has in its own columns.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct DirectorRoutine {
    pub progress: DirectorProgress,
    pub row: Row,
    /// Of the cells before its tasks'.
    pub layout: Layout,
    pub tasks: Vec<Task>,
}

impl DirectorRoutine {
    pub fn fit(&mut self, layout: &Layout) {
        let mut row = Row::gathered(&self.row, &layout.sources(&self.layout, Some));
        row.append(&self.row, self.layout.length());
        (self.row, self.layout) = (row, layout.clone());
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Routines {
    pub last_task: u32,
    pub director: DirectorRoutine,
    /// By the id of the agent that is held.
    holds: BTreeMap<u32, Hold>,
    /// Each holder's id with that of one that it holds.
    holders: BTreeSet<(u32, u32)>,
    /// Those that have been given back with no steering of their own, and have yet to come to rest.
    pub stopping: BTreeSet<u32>,
}

impl Routines {
    pub fn is_empty(&self) -> bool {
        self.last_task == 0
    }

    pub fn holds(&self) -> &BTreeMap<u32, Hold> {
        &self.holds
    }

    #[inline]
    pub fn is_held(&self, id: u32) -> bool {
        !self.holds.is_empty() && self.holds.contains_key(&id)
    }

    /// Whether the agent is steered by its state's `cued_plan`.
    #[inline]
    pub fn steers(&self, id: u32) -> bool {
        self.is_held(id) || !self.stopping.is_empty() && self.stopping.contains(&id)
    }

    pub fn held_by(&self, holder: u32) -> impl Iterator<Item = u32> {
        self.holders.range((holder, 0)..=(holder, u32::MAX)).map(|(_, held)| *held)
    }

    pub fn hold(&mut self, id: u32, hold: Hold) {
        self.holds.insert(id, hold);
        self.holders.insert((hold.holder, id));
    }

    pub fn release(&mut self, id: u32) -> Option<Hold> {
        self.holds.remove(&id).inspect(|hold| _ = self.holders.remove(&(hold.holder, id)))
    }

    pub fn is_sound(&self) -> bool {
        let holders = BTreeSet::from_iter(self.holds.iter().map(|(&id, hold)| (hold.holder, id)));
        let DirectorRoutine { row, layout, tasks, .. } = &self.director;
        holders == self.holders && layout.is_sound() && self.fits(layout, row, tasks)
    }

    /// Whether a row that was read from a file has the cells of a kind and of its tasks.
    pub fn fits(&self, layout: &Layout, row: &Row, tasks: &[Task]) -> bool {
        let is_sound = |node: &TaskNode| {
            let limit = crate::limits::TASK_CELLS;
            node.layout.is_sound()
                && node.offset.max(node.length) <= limit
                && (node.length..=1 << 26).contains(&node.layout.length())
        };
        tasks.is_sorted_by(|a, b| a.id < b.id)
            && tasks.iter().all(|it| it.parent < it.id && it.id <= self.last_task && it.node.iter().all(is_sound))
            && row.length().checked_sub(task_cells(tasks)) == Some(layout.length())
    }
}

/// How many cells these need after their kind's.
pub(crate) fn task_cells(tasks: &[Task]) -> u32 {
    tasks.iter().flat_map(|task| &task.node).map(|node| node.offset + node.length).max().unwrap_or(0)
}

/// A runner is an agent's index, or `DIRECTOR`.
impl World {
    pub fn runner(&self, id: u32) -> Option<usize> {
        if id == 0 { Some(DIRECTOR) } else { self.agents.find(id) }
    }

    pub fn runner_id(&self, runner: usize) -> u32 {
        self.agents.id.get(runner).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub fn row(&self, runner: usize) -> &Row {
        self.agents.row.get(runner).unwrap_or(&self.routines.director.row)
    }

    pub fn row_mut(&mut self, runner: usize) -> &mut Row {
        self.agents.row.get_mut(runner).unwrap_or(&mut self.routines.director.row)
    }

    /// In the order that they started.
    #[inline]
    pub fn tasks(&self, runner: usize) -> &[Task] {
        match self.agents.extras.get(runner) {
            Some(extras) => extras.as_ref().map_or(&[], |extras| &extras.tasks),
            None => &self.routines.director.tasks,
        }
    }

    pub fn tasks_mut(&mut self, runner: usize) -> &mut Vec<Task> {
        if runner == DIRECTOR { &mut self.routines.director.tasks } else { &mut self.agents.extras_mut(runner).tasks }
    }

    #[inline]
    pub fn task(&self, runner: usize, id: u32) -> Option<&Task> {
        self.tasks(runner).iter().find(|task| task.id == id)
    }

    pub fn task_mut(&mut self, runner: usize, id: u32) -> Option<&mut Task> {
        self.tasks_mut(runner).iter_mut().find(|task| task.id == id)
    }

    /// Those that have tasks, with the director first.
    pub fn runners(&self) -> Vec<usize> {
        let all = [DIRECTOR].into_iter().chain(0..if self.routines.is_empty() { 0 } else { self.agents.len() });
        all.filter(|&runner| !self.tasks(runner).is_empty()).collect()
    }
}
