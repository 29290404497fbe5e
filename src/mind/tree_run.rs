//! Behaviour tree execution.

use smallvec::SmallVec;

use super::transition::Decision;
use super::tree::{Branch, Job, Leaf, Status, Tree};
use super::{Ask, Reply, Scripts, Turn};
use crate::steering::{Amount, FunctionId, Gate, Hook, Progress, SteeringContext};
use crate::value::Range;
use crate::world::{random, signal};

impl<S: Scripts> Turn<'_, '_, S> {
    #[inline(never)]
    pub(super) fn run_trees(&mut self, states: &[u16]) {
        let (kind, between_thoughts) = (self.kind, self.dt);
        for state in states.iter().map(|&it| kind.state(it)).filter(|it| it.tree.is_some() || it.routine.is_some()) {
            self.dt = self.take_dt(state.tree_elapsed);
            if let Some(tree) = &state.tree {
                self.run_tree(tree);
            }
            if let Some(tree) = state.routine.as_ref().filter(|tree| !self.sleeps(tree)) {
                self.run_tree(tree);
            }
            self.dt = between_thoughts;
        }
    }

    /// Whether a tree is only a routine, whose task need not run.
    #[inline(always)]
    fn sleeps(&self, tree: &Tree) -> bool {
        matches!(&tree.root.job, Job::Routine(node) if self.is_asleep(node))
            && tree.root.was_running_in(self.row(), self.row().bits(tree.runs))
    }

    pub(super) fn run_tree(&mut self, tree: &Tree) -> Status {
        tree.leaves.iter().for_each(|leaf| leaf.cells.set_gate(self.row(), Gate::Off));
        let run = self.row().bits(tree.runs).wrapping_add(1);
        self.row().set_bits(tree.runs, run);
        let status = self.visit(tree, &tree.root, run, true);
        if tree.root.has_cleanup && !tree.root.children.is_empty() {
            self.clean_up_interrupted(tree, &tree.root);
        }
        status
    }

    /// A node continues only if its parent does, and it was running when the tree last ran.
    pub(super) fn visit(&mut self, tree: &Tree, branch: &Branch, run: u32, may_resume: bool) -> Status {
        let (cells, is_resuming) = (branch.cells, may_resume && self.was_running(branch, run));
        if !is_resuming {
            self.clean_up(branch);
            self.row().set_bits(cells + 2, 0);
        }
        let status = self.work(tree, branch, run, is_resuming);
        self.row().set_bits(cells, run);
        self.row().set_bits(cells + 1, status as u32);
        if status != Status::Running {
            self.halt(tree, branch);
            self.clean_up(branch);
        }
        status
    }

    fn was_running(&self, branch: &Branch, run: u32) -> bool {
        branch.was_running_in(self.row(), run.wrapping_sub(1))
    }

    /// Aborts whatever is still running under a branch that has finished.
    fn halt(&self, tree: &Tree, branch: &Branch) {
        for child in &branch.children {
            if tree.status(child, self.row()) == Some(Status::Running) {
                self.row().set_bits(child.cells + 1, 0);
                if let Job::Steer { leaf, .. } = child.job {
                    tree.leaves[leaf].cells.set_gate(self.row(), Gate::Off);
                }
                self.halt(tree, child);
            }
        }
    }

    pub(super) fn amount(&mut self, amount: Amount) -> f64 {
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

    /// Brings a node's deadline up to date, and says whether it has come.
    pub(super) fn has_run_out(&mut self, branch: &Branch, seconds: Amount) -> bool {
        let Some(timer) = branch.timer else { return true };
        if matches!(seconds, Amount::Known(_)) || timer.lacks_deadline(self.row()) {
            let seconds = self.amount(seconds);
            timer.set_duration(self.row(), self.context.world.clock, seconds);
        }
        self.context.world.clock.tick >= self.row().bits(timer.deadline)
    }

    pub(super) fn holds(&mut self, test: FunctionId) -> bool {
        matches!(self.call(test, Ask::Flag), Reply::Flag(true))
    }

    /// One of some children, at random.
    fn draw(&mut self, children: usize, weights: &[Amount]) -> Option<usize> {
        let weights =
            SmallVec::<[f64; 8]>::from_iter(weights.iter().map(|&it| self.measure(it, Range::NOT_NEGATIVE).into()));
        let world = &mut *self.context.world;
        let draw = random::uniform_f64(world.agents.random.get_mut(self.me).unwrap_or(&mut world.director_random));
        if weights.is_empty() {
            return Some((draw * children as f64) as usize);
        }
        let (target, mut sum) = (draw * weights.iter().sum::<f64>(), 0.0);
        weights.iter().position(|weight| {
            sum += weight;
            sum > target
        })
    }

    fn work(&mut self, tree: &Tree, branch: &Branch, run: u32, is_resuming: bool) -> Status {
        use Status::{Failure, Running, Success};
        let (own, children, now) = (branch.cells + 2, &branch.children, self.context.world.clock.tick);
        match branch.job {
            Job::Sequence { rechecks } => {
                let resume_at = self.row().bits(own) as usize;

                for (at, child) in
                    children.iter().enumerate().filter(|(at, child)| *at >= resume_at || (rechecks && child.is_test()))
                {
                    let status = self.visit(tree, child, run, is_resuming);
                    if status != Success {
                        self.row().set_bits(own, at as u32);
                        return status;
                    }
                }
                Success
            }
            Job::Selector { commits } => {
                let is_committed = |child: &Branch| self.was_running(child, run);
                let first = if commits && is_resuming { children.iter().position(is_committed) } else { None };
                let mut statuses =
                    children[first.unwrap_or(0)..].iter().map(|it| self.visit(tree, it, run, is_resuming));
                statuses.find(|status| *status != Failure).unwrap_or(Failure)
            }
            Job::Parallel { needs_all } => {
                let mut succeeded = 0;
                for child in children {
                    let is_done = is_resuming && self.row().bits(child.cells + 1) == Success as u32;
                    match if is_done { Success } else { self.visit(tree, child, run, is_resuming) } {
                        Failure => return Failure,
                        status => succeeded += usize::from(status == Success),
                    }
                }
                if succeeded >= if needs_all { children.len() } else { 1 } { Success } else { Running }
            }
            Job::RandomChoice(ref weights) => {
                if !is_resuming {
                    let Some(chosen) = self.draw(children.len(), weights) else { return Failure };
                    self.row().set_bits(own, chosen as u32);
                }
                self.visit(tree, &children[self.row().bits(own) as usize % children.len()], run, is_resuming)
            }
            Job::Invert => match self.visit(tree, &children[0], run, is_resuming) {
                Success => Failure,
                Failure => Success,
                Running => Running,
            },
            Job::Repeated(times) => {
                if !is_resuming || matches!(times, Amount::Known(_)) {
                    let times = self.amount(times);
                    self.row().set_bits(own + 1, if times.is_nan() { u32::MAX } else { times as u32 });
                }
                // An iteration starts at once if the previous one took time, and otherwise waits for the next tick.
                let mut is_carried_over = is_resuming && self.was_running(&children[0], run);
                while self.row().bits(own) < self.row().bits(own + 1) {
                    match self.visit(tree, &children[0], run, is_carried_over) {
                        Success => self.row().set_bits(own, self.row().bits(own) + 1),
                        status => return status,
                    }
                    if !std::mem::take(&mut is_carried_over) && self.row().bits(own) < self.row().bits(own + 1) {
                        return Running;
                    }
                }
                Success
            }
            Job::Cooldown(seconds) if !self.has_run_out(branch, seconds) => Failure,
            Job::Cooldown(seconds) => {
                let status = self.visit(tree, &children[0], run, is_resuming);
                if status == Success {
                    branch.timer.iter().for_each(|timer| timer.start(self.row(), now));
                    self.has_run_out(branch, seconds);
                }
                status
            }
            Job::Timeout(seconds) | Job::Wait(seconds) => {
                branch.timer.iter().filter(|_| !is_resuming).for_each(|timer| timer.start(self.row(), now));
                match (children.first(), self.has_run_out(branch, seconds)) {
                    (None, true) => Success,
                    (None, false) => Running,
                    (Some(_), true) => Failure,
                    (Some(child), false) => self.visit(tree, child, run, is_resuming),
                }
            }
            Job::Condition(test) => {
                if self.holds(test) {
                    Success
                } else {
                    Failure
                }
            }
            Job::Action(act) => match self.call(act, Ask::Status) {
                Reply::Status(status) => status,
                Reply::State(to, reason) => {
                    if !self.kind.state(self.state()).chain.contains(&to) {
                        let unexplained = || format!("its tree chose `{}`", self.kind.state(to).name).into();
                        self.hold(Decision { to, by: act }, reason.unwrap_or_else(unexplained));
                    }
                    Success
                }
                _ => Failure,
            },
            Job::Ensure(_) => {
                self.row().set_bits(own + 1, 1);
                self.visit(tree, &children[0], run, is_resuming)
            }
            Job::Say(ref text, seconds) => self.say(branch, text, seconds),
            Job::Receive(ref receive) => self.receive(tree, receive),
            Job::Routine(ref node) => self.routine(tree, branch, node),
            Job::Cue(ref node) => self.cue(branch, node),
            Job::Plan(ref planner) => self.pursue(tree, branch, planner, run, is_resuming),
            Job::Steer { leaf, until } => self.steer(&tree.leaves[leaf], until, is_resuming),
        }
    }

    fn steer(&mut self, leaf: &Leaf, until: Option<FunctionId>, is_resuming: bool) -> Status {
        let has_held = until.map(|until| self.holds(until));
        let is_tried = !is_resuming
            && has_held != Some(true)
            && self.context.world.agents.signals[self.me] & signal::CONTROLLED == 0;
        if !is_resuming {
            let progress = if is_tried { self.try_out(leaf) } else { Progress::Going };
            leaf.cells.set_progress(self.row(), progress);
        }
        let (status, gate) = match (leaf.cells.progress(self.row()), has_held) {
            (Progress::Arrived, None | Some(true)) => {
                leaf.progress.iter().for_each(|&cell| self.row().set_bits(cell, 0));
                (Status::Success, Gate::Off)
            }
            (_, Some(true)) => (Status::Success, Gate::Off),
            (Progress::NoPath, _) => (Status::Failure, Gate::NoPath),
            (Progress::NoTarget, None) => (Status::Failure, Gate::Off),
            _ => (Status::Running, if is_tried { Gate::Primed } else { Gate::On }),
        };
        if status == Status::Success {
            // `me:chosen()` is then what it has walked to.
            for hook in &leaf.plan.hooks {
                if let Hook::Best { query, .. } = hook {
                    self.context.world.promote_choice(self.me, query.key);
                }
            }
        }
        leaf.cells.set_gate(self.row(), gate);
        if gate == Gate::NoPath {
            self.context.world.agents.signals[self.me] |= signal::NO_PATH;
        }
        status
    }

    /// The status that a leaf would have now. A leaf that cannot start must fail at once, or it would interrupt its
    /// fallback.
    fn try_out(&mut self, leaf: &Leaf) -> Progress {
        let between_thoughts = std::mem::replace(&mut self.dt, 1.0 / self.context.world.clock.rate);
        self.run_hooks(&leaf.plan.hooks);
        self.dt = between_thoughts;
        let (eye, velocity) = (self.context.view().eye(self.me), self.context.world.agents.velocity[self.me]);
        let mut context = SteeringContext::new(eye, velocity, &leaf.plan, self.kind.recall);
        context.is_a_trial = true;
        let attempt = |root| context.attempt(root).1;
        self.row().dry_run(|| leaf.plan.root.as_ref().map_or(Progress::Going, attempt))
    }
}
