//! Carries a running behaviour tree: each node goes on with the same child, wherever that now is.

use super::{Edit, Restart};
use crate::mind::tree::{Branch, DURATION, Job, Status, Tree};
use crate::steering::Amount;

const RUNNING: u32 = Status::Running as u32;

impl Edit<'_> {
    /// Returns the running nodes that start again. `now` is the next tick.
    pub(super) fn carry_tree(&self, tree: &Tree, now: u32) -> Vec<Restart> {
        let mut restarts = Vec::new();
        self.carry_branch(tree, &tree.root, now, &mut restarts);
        let old_tree = self.matching.old_of(self.new.part(tree.root.part).parent);
        if old_tree.is_none() {
            self.row.set_bits(tree.root.cells + 1, 0);
        }
        // A tree that is new here may have been moved from another state.
        let moved_from = || self.matching.old_of(tree.root.part).map(|root| self.old.part(root).parent);
        let old_root = old_tree.or_else(moved_from).and_then(|old| self.matching.old_children(old).first());
        if restarts.is_empty() && !self.is_running(tree, &tree.root) && old_root.is_some_and(|&it| self.was_running(it))
        {
            restarts.push(restart_of(&tree.root));
        }
        restarts
    }

    fn is_running(&self, tree: &Tree, branch: &Branch) -> bool {
        tree.status(branch, self.row) == Some(Status::Running)
    }

    fn was_running(&self, old_part: u32) -> bool {
        let cells = self.old_cells(old_part, "node").filter(|(_, length)| *length > 1);
        cells.is_some_and(|(cells, _)| self.old_row.bits(cells + 1) == RUNNING)
    }

    fn carry_branch(&self, tree: &Tree, branch: &Branch, now: u32, restarts: &mut Vec<Restart>) {
        let (row, old) = (self.row, self.matching.old_of(branch.part));
        for child in &branch.children {
            self.carry_branch(tree, child, now, restarts);
            // A `parallel` would count a newcomer's old success as its own.
            let old_parent = self.matching.old_of(child.part).map(|it| self.old.part(it).parent);
            if old_parent != old && !self.is_running(tree, child) {
                row.set_bits(child.cells + 1, 0);
            }
        }
        let Some(old) = old else { return self.wrap_running_child(tree, branch, now) };
        branch.planner().into_iter().for_each(|planner| self.carry_plan(branch.part, planner));
        if let Some(timer) = branch.timer
            && self.has_new_key(branch.part, DURATION)
        {
            timer.forget_deadline(row);
        }
        if row.bits(branch.cells + 1) == RUNNING {
            let is_current = self.is_running(tree, branch);
            restarts.extend(self.find_running_child(branch, old).filter(|_| is_current));
            restarts.extend(self.replaced_facts(branch, old).filter(|_| is_current));
        }
    }

    /// Points a running node at the child that it was running. If that has gone, says what starts again.
    fn find_running_child(&self, branch: &Branch, old: u32) -> Option<Restart> {
        let (row, cells) = (self.row, branch.cells);
        // A plan's suspended action is running as of an earlier run of the tree.
        let is_running = |child: &Branch| child.was_running_in(row, row.bits(cells));
        let running = branch.children.iter().position(is_running);
        if !matches!(branch.job, Job::Sequence { .. } | Job::RandomChoice(_)) {
            let is_lost = |&child: &u32| self.matching.new_of(child).is_none() && self.was_running(child);
            return (running.is_none() && self.matching.old_children(old).iter().any(is_lost))
                .then(|| Restart::Child(branch.title.clone(), branch.place.brief()));
        }
        let indices = self.matching.indices(branch.part, &[], |old| self.matching.replacement_of(old));
        let Some(index) = indices.get(row.bits(cells + 2) as usize).copied().flatten().or(running) else {
            row.set_bits(cells + 1, 0);
            return Some(restart_of(branch));
        };
        row.set_bits(cells + 2, index as u32);
        Some(&branch.children[index])
            .filter(|child| self.matching.old_of(child.part).is_none() && !is_running(child))
            .map(restart_of)
    }

    /// A new node round a running one goes on from there, as if it had just started.
    fn wrap_running_child(&self, tree: &Tree, branch: &Branch, now: u32) {
        let Some(index) = branch.children.iter().position(|child| self.is_running(tree, child)) else { return };
        match (&branch.job, branch.timer) {
            (Job::Plan(_) | Job::Repeated(Amount::Scripted(_)), _) => return,
            (Job::Sequence { .. } | Job::RandomChoice(_), _) => self.row.set_bits(branch.cells + 2, index as u32),
            (Job::Timeout(_), Some(timer)) => timer.start(self.row, now),
            _ => {}
        }
        self.row.set_bits(branch.cells, self.row.bits(tree.runs));
        self.row.set_bits(branch.cells + 1, RUNNING);
    }
}

fn restart_of(branch: &Branch) -> Restart {
    Restart::Node(branch.title.clone(), branch.place.brief())
}
