//! Running a behaviour tree.

use super::tree::{Amount, Branch, Job, Status, Tree};
use super::{Ask, Reply, Scripts, Turn};
use crate::steering::FunctionId;
use crate::world::{random, signal};

impl<S: Scripts> Turn<'_, '_, S> {
    #[inline(never)]
    pub(super) fn run_trees(&mut self, states: &[u16]) {
        let kind = self.kind;
        states.iter().filter_map(|&state| kind.state(state).tree.as_ref()).for_each(|tree| self.run_tree(tree));
    }

    fn run_tree(&mut self, tree: &Tree) {
        tree.leaves.iter().for_each(|leaf| self.row().set_bits(leaf.gate, 0));
        let run = self.row().bits(tree.runs).wrapping_add(1);
        self.row().set_bits(tree.runs, run);
        self.visit(tree, &tree.root, run);
    }

    fn visit(&mut self, tree: &Tree, branch: &Branch, run: u32) -> Status {
        let (row, cells) = (self.row(), branch.cells);
        let is_resuming = row.bits(cells) == run.wrapping_sub(1) && row.bits(cells + 1) == Status::Running as u32;
        if !is_resuming {
            row.set_bits(cells + 2, 0);
        }
        let status = self.work(tree, branch, run, is_resuming);
        self.row().set_bits(cells, run);
        self.row().set_bits(cells + 1, status as u32);
        if status != Status::Running {
            self.halt(tree, branch);
        }
        status
    }

    /// Stops whatever is still running under a branch that has finished.
    fn halt(&self, tree: &Tree, branch: &Branch) {
        for child in &branch.children {
            if tree.status(child, self.row()) == Some(Status::Running) {
                self.row().set_bits(child.cells + 1, 0);
                if let Job::Steer { leaf, .. } = child.job {
                    self.row().set_bits(tree.leaves[leaf].gate, 0);
                }
                self.halt(tree, child);
            }
        }
    }

    fn amount(&mut self, amount: Amount) -> f64 {
        match amount {
            Amount::Known(number) => self.number(number),
            Amount::Scripted(function) => {
                if let Reply::Number(number) = self.call(function, Ask::Number) {
                    number
                } else {
                    0.0
                }
            }
        }
    }

    /// The tick that is so many seconds from now.
    fn deadline(&mut self, seconds: Amount) -> u32 {
        let (seconds, clock) = (self.amount(seconds), self.stage.world.clock);
        clock.tick.saturating_add(clock.ticks(seconds))
    }

    fn holds(&mut self, test: FunctionId) -> bool {
        matches!(self.call(test, Ask::Flag), Reply::Flag(true))
    }

    fn work(&mut self, tree: &Tree, branch: &Branch, run: u32, is_resuming: bool) -> Status {
        use Status::{Failure, Running, Success};
        let (own, children, now) = (branch.cells + 2, &branch.children, self.stage.world.clock.tick);
        match branch.job {
            Job::Sequence { rechecks } => {
                let resume_at = self.row().bits(own) as usize;
                let is_test = |child: &Branch| {
                    matches!(
                        child.children.first().filter(|_| matches!(child.job, Job::Invert)).unwrap_or(child).job,
                        Job::Condition(_)
                    )
                };
                for (at, child) in
                    children.iter().enumerate().filter(|(at, child)| *at >= resume_at || (rechecks && is_test(child)))
                {
                    let status = self.visit(tree, child, run);
                    if status != Success {
                        self.row().set_bits(own, at as u32);
                        return status;
                    }
                }
                Success
            }
            Job::Selector => {
                children.iter().map(|child| self.visit(tree, child, run)).find(|s| *s != Failure).unwrap_or(Failure)
            }
            Job::Parallel { needs_all } => {
                let mut succeeded = 0;
                for child in children {
                    let is_done = is_resuming && self.row().bits(child.cells + 1) == Success as u32;
                    match if is_done { Success } else { self.visit(tree, child, run) } {
                        Failure => return Failure,
                        status => succeeded += usize::from(status == Success),
                    }
                }
                if succeeded >= if needs_all { children.len() } else { 1 } { Success } else { Running }
            }
            Job::RandomChoice => {
                if !is_resuming {
                    let draw = random::uniform_f64(&mut self.stage.world.agents.random[self.me]);
                    self.row().set_bits(own, (draw * children.len() as f64) as u32);
                }
                self.visit(tree, &children[self.row().bits(own) as usize % children.len()], run)
            }
            Job::Invert => match self.visit(tree, &children[0], run) {
                Success => Failure,
                Failure => Success,
                Running => Running,
            },
            Job::Repeated(times) => {
                if !is_resuming {
                    let times = self.amount(times);
                    self.row().set_bits(own + 1, if times.is_nan() { u32::MAX } else { times as u32 });
                }
                let status = if self.row().bits(own + 1) == 0 { Success } else { self.visit(tree, &children[0], run) };
                let done = self.row().bits(own) + u32::from(status == Success);
                self.row().set_bits(own, done);
                if status == Success && done < self.row().bits(own + 1) { Running } else { status }
            }
            Job::Cooldown(_) if now < self.row().bits(own + 1) => Failure,
            Job::Cooldown(seconds) => {
                let status = self.visit(tree, &children[0], run);
                if status == Success {
                    let ready = self.deadline(seconds);
                    self.row().set_bits(own + 1, ready);
                }
                status
            }
            Job::Timeout(seconds) | Job::Wait(seconds) => {
                if !is_resuming {
                    let deadline = self.deadline(seconds);
                    self.row().set_bits(own, deadline);
                }
                match (children.first(), now >= self.row().bits(own)) {
                    (None, true) => Success,
                    (None, false) => Running,
                    (Some(_), true) => Failure,
                    (Some(child), false) => self.visit(tree, child, run),
                }
            }
            Job::Condition(test) => {
                if self.holds(test) {
                    Success
                } else {
                    Failure
                }
            }
            Job::Action(act) => {
                if let Reply::Status(status) = self.call(act, Ask::Status) {
                    status
                } else {
                    Failure
                }
            }
            Job::Steer { leaf, until } => {
                // The signals are about this leaf only if it steered on the tick before.
                let signals = if is_resuming { self.stage.world.agents.signals[self.me] } else { 0 };
                if until.map_or(signals & signal::ARRIVED != 0, |until| self.holds(until)) {
                    let progress = tree.leaves[leaf].progress.iter().filter(|_| signals & signal::ARRIVED != 0);
                    progress.for_each(|&cell| self.row().set_bits(cell, 0));
                    return Success;
                }
                self.row().set_bits(tree.leaves[leaf].gate, u32::from(signals & signal::NO_WAY == 0));
                if signals & signal::NO_WAY == 0 { Running } else { Failure }
            }
        }
    }
}
