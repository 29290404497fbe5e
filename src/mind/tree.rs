//! Behaviour trees, as they are compiled.

use std::sync::Arc;

use super::goals::Planner;
use super::message_filter::MessageFilter;
use super::timer::Timer;
use crate::diagnostic::{Place, Result};
use crate::steering::{Amount, Builder, FunctionId, LeafCells, Node, Plan};
use crate::value::{Handle, Value};
use crate::world::{Cell, Row};

/// The purpose of a key that changes when the function that gives a timer its seconds does.
pub(super) const DURATION: &str = "duration";
/// The same, for the function that gives a plan's action its cost.
pub(super) const COST: &str = "cost";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    Success = 1,
    Failure,
    Running,
}

impl Status {
    pub fn word(status: Option<Self>) -> &'static str {
        match status {
            Some(Self::Success) => "succeeded",
            Some(Self::Failure) => "failed",
            Some(Self::Running) => "running",
            None => "idle",
        }
    }
}

#[derive(Debug)]
pub(super) enum Job {
    Sequence {
        rechecks: bool,
    },
    Selector {
        commits: bool,
    },
    Parallel {
        needs_all: bool,
    },
    /// With a weight for each child, or with none.
    RandomChoice(Vec<Amount>),
    Invert,
    Repeated(Amount),
    Cooldown(Amount),
    Timeout(Amount),
    Wait(Amount),
    Condition(FunctionId),
    Action(FunctionId),
    Steer {
        leaf: usize,
        until: Option<FunctionId>,
    },
    Ensure(FunctionId),
    Say(Arc<str>, Amount),
    Receive(Box<MessageFilter>),
    Routine(RoutineNode),
    Cue(CueNode),
    /// Its children are the actions.
    Plan(Box<Planner>),
}

#[derive(Debug)]
pub(super) struct RoutineNode {
    /// For a helper, this stands for the call.
    pub function: FunctionId,
    pub is_a_helper: bool,
    pub sleep: Cell,
}

impl RoutineNode {
    /// The tick until which its task need not run.
    pub fn wake(&self) -> Cell {
        self.sleep
    }

    /// What would wake the task sooner.
    pub fn watch(&self) -> Cell {
        self.sleep + 1
    }
}

#[derive(Debug)]
pub(super) enum Cued {
    Agent(u32),
    Named(Arc<str>),
    Nobody,
}

#[derive(Debug)]
pub(super) struct CueNode {
    pub agent: Cued,
    /// It is compiled for that agent, when it starts.
    pub node: Handle,
    /// Holds the agent's id.
    pub cued: Cell,
}

#[derive(Debug)]
pub(crate) struct Branch {
    pub title: String,
    pub place: Place,
    pub children: Vec<Branch>,
    pub(super) job: Job,
    /// The tree run in which the node last ran, its status then, and two cells of its own.
    pub(super) cells: Cell,
    pub(super) timer: Option<Timer>,
    /// Its number in the kind's outline.
    pub(super) part: u32,
    /// Whether it, or a node inside it, has something to do when it is abandoned.
    pub(super) has_cleanup: bool,
}

pub(super) struct Leaf {
    pub behaviour: Value,
    pub place: Place,
    pub scope: String,
    pub cells: LeafCells,
    /// The leaf's behaviour alone, to test before the leaf starts.
    pub plan: Plan,
    pub progress: Vec<Cell>,
}

pub(crate) struct Tree {
    pub root: Branch,
    pub(super) leaves: Vec<Leaf>,
    /// Counts the tree's runs. A node that was running in the previous run continues, and any other restarts.
    pub(super) runs: Cell,
    /// Whether it has a routine that may await a behaviour.
    pub(super) awaits_steering: bool,
}

impl Tree {
    fn gated_leaves(&self, builder: &mut Builder) -> Result<Vec<Node>> {
        let nodes = self.leaves.iter().map(|leaf| {
            builder.enter_part(&leaf.scope);
            builder.leaf(&leaf.behaviour, &leaf.place, leaf.cells)
        });
        nodes.collect()
    }

    /// The steering of whichever leaves are running or awaited, and whether there can be any.
    pub(super) fn steering(&self, builder: &mut Builder) -> Result<(Node, bool)> {
        let (mut nodes, place) = (self.gated_leaves(builder)?, &self.root.place);
        nodes.extend(self.awaits_steering.then(|| Node::awaited("routine", place, self.runs.0, builder.task_flags)));
        let steers = !nodes.is_empty();
        Ok((Node::blend("tree", place, nodes), steers))
    }

    /// The same for a node that is awaited. The routines inside it steer by tasks of their own.
    pub(super) fn leaves_alone(&self, builder: &mut Builder) -> Result<Option<Node>> {
        let mut nodes = self.gated_leaves(builder)?;
        Ok(if nodes.len() > 1 { Some(Node::blend("awaited", &self.root.place, nodes)) } else { nodes.pop() })
    }

    pub(super) fn restart(&self, row: &Row) {
        row.set_bits(self.runs, row.bits(self.runs).wrapping_add(1));
    }

    /// A branch's status in the latest run, if it was reached.
    pub fn status(&self, branch: &Branch, row: &Row) -> Option<Status> {
        let statuses = [Status::Success, Status::Failure, Status::Running];
        let status = statuses.into_iter().find(|status| *status as u32 == row.bits(branch.cells + 1));
        status.filter(|_| row.bits(branch.cells) == row.bits(self.runs))
    }
}

impl Branch {
    /// Whether it was left running by that run of its tree.
    #[inline]
    pub(super) fn was_running_in(&self, row: &Row, run: u32) -> bool {
        row.bits(self.cells) == run && row.bits(self.cells + 1) == Status::Running as u32
    }

    /// The cell that is not zero from when the node starts until it has been cleaned up, if it needs that. A `routine`
    /// or a `cue` keeps its task's id there.
    pub(super) fn open_cell(&self) -> Option<Cell> {
        matches!(self.job, Job::Ensure(_) | Job::Say(..) | Job::Routine(_) | Job::Cue(_)).then_some(self.cells + 3)
    }

    /// The id of the task that a `routine` or a `cue` is running.
    pub fn task(&self, row: &Row) -> Option<u32> {
        let open = self.open_cell().filter(|_| matches!(self.job, Job::Routine(_) | Job::Cue(_)))?;
        Some(row.bits(open)).filter(|task| *task != 0)
    }

    /// The id of the agent that runs a `cue`'s task.
    pub fn cued(&self, row: &Row) -> Option<u32> {
        if let Job::Cue(node) = &self.job { self.task(row).map(|_| row.bits(node.cued)) } else { None }
    }

    pub fn planner(&self) -> Option<&Planner> {
        if let Job::Plan(planner) = &self.job { Some(planner) } else { None }
    }

    /// Whether there is nothing in it but conditions, however they are combined.
    pub(super) fn is_test(&self) -> bool {
        let combines =
            matches!(self.job, Job::Sequence { .. } | Job::Selector { .. } | Job::Parallel { .. } | Job::Invert);
        matches!(self.job, Job::Condition(_)) || (combines && self.children.iter().all(Self::is_test))
    }
}
