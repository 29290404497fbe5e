//! Cleans up after tree nodes that have ended or been abandoned. Each is cleaned up once, the innermost first.

use super::state::State;
use super::tree::{Branch, Job, Status, Tree};
use super::{Ask, DecisionContext, Kind, Scripts, Turn};
use crate::world::Row;

impl Branch {
    /// Whether it, or a node inside it, is waiting to be cleaned up and is one of those meant.
    fn has_open(&self, row: &Row, is_meant: &impl Fn(&Self) -> bool) -> bool {
        self.has_cleanup
            && (self.open_cell().is_some_and(|cell| row.bits(cell) != 0 && is_meant(self))
                || self.children.iter().any(|child| child.has_open(row, is_meant)))
    }
}

/// Which of an agent's nodes to abandon, given the state and the tree that each is in.
pub(crate) trait Abandoned: Fn(&State, &Tree, &Branch, &Row) -> bool {}

impl<F: Fn(&State, &Tree, &Branch, &Row) -> bool> Abandoned for F {}

impl Kind {
    pub fn has_cleanup(&self) -> bool {
        self.states.iter().flat_map(State::trees).any(|tree| tree.root.has_cleanup)
    }

    /// Whether `abandon` would have anything to do.
    pub fn has_abandoned(&self, row: &Row, is_abandoned: &impl Abandoned) -> bool {
        let mut trees = self.states.iter().flat_map(|state| state.trees().map(move |tree| (state, tree)));
        trees.any(|(state, tree)| tree.root.has_open(row, &|branch| is_abandoned(state, tree, branch, row)))
    }

    /// The nodes that an agent in this state is no longer running.
    pub fn stranded(&self, now: u16) -> impl Abandoned {
        move |state, tree, branch, row| {
            !self.state(now).chain.starts_with(&state.chain) || tree.status(branch, row) != Some(Status::Running)
        }
    }
}

impl DecisionContext<'_> {
    pub fn abandon(&mut self, scripts: &mut impl Scripts, me: usize, is_abandoned: &impl Abandoned) {
        let mut turn = Turn::extra(self, scripts, me);
        for (state, tree) in turn.kind.states.iter().rev().flat_map(|it| it.trees().map(move |tree| (it, tree))) {
            turn.clean_up_where(&tree.root, &|branch, row| is_abandoned(state, tree, branch, row));
        }
    }
}

impl<S: Scripts> Turn<'_, '_, S> {
    /// A node, and all that are inside it.
    #[inline(always)]
    pub(super) fn clean_up(&mut self, branch: &Branch) {
        if branch.has_cleanup {
            self.clean_up_where(branch, &|_, _| true);
        }
    }

    /// Those that were running, and that the tree's latest run has not reached.
    pub(super) fn clean_up_interrupted(&mut self, tree: &Tree, branch: &Branch) {
        self.clean_up_where(branch, &|branch, row| tree.status(branch, row) != Some(Status::Running));
    }

    pub(super) fn clean_up_where(&mut self, branch: &Branch, is_meant: &dyn Fn(&Branch, &Row) -> bool) {
        for child in branch.children.iter().filter(|child| child.has_cleanup) {
            self.clean_up_where(child, is_meant);
        }
        let is_open = |&cell: &_| self.row().bits(cell) != 0 && is_meant(branch, self.row());
        let Some(open) = branch.open_cell().filter(is_open) else { return };
        let task = self.row().bits(open);
        self.row().set_bits(open, 0);
        match &branch.job {
            Job::Ensure(function) => drop(self.call(*function, Ask::Nothing)),
            Job::Say(text, _) => self.stop_saying(text),
            Job::Routine(node) => {
                self.row().set_bits(node.wake(), 0);
                self.close_task(task);
            }
            Job::Cue(node) => self.close_cue(node, task),
            _ => {}
        }
    }
}
