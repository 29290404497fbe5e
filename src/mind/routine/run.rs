//! The `routine` node: takes a task from one `await` to the next, for as long as what it awaits takes no time.

use std::cell::Cell as Counter;

use smallvec::SmallVec;

use super::Current;
use super::scripts::{Input, Origin, Outcome, Step};
use crate::limits;
use crate::mind::transition::Decision;
use crate::mind::tree::{Branch, Job, RoutineNode, Status, Tree};
use crate::mind::{Reply, Scripts, Turn};
use crate::steering::{FunctionId, LeafCells, Progress};
use crate::world::{Await, AwaitSort, Cell, TaskEdit, Waiting};

/// In a node's `watch` cell: only its `wake` tick matters; or any message may. Any other value is where a steering
/// leaf's cells are, counted from the end of the kind's cells, plus `LEAF`.
const TIME: u32 = 0;
const MAIL: u32 = 1;
const LEAF: u32 = 2;

/// Until when a task need not run, and what would wake it sooner.
#[derive(Clone, Copy)]
struct Sleep {
    wake: u32,
    watch: u32,
}

const AWAKE: Sleep = Sleep { wake: 0, watch: TIME };

/// Keeps a loop of `await`s that take no time from holding up a tick.
#[derive(Default)]
struct Pace {
    passed: u32,
    /// The sites at which it has begun to wait in this tick, and those at which that was in vain.
    begun: SmallVec<[u64; 4]>,
    in_vain: SmallVec<[u64; 4]>,
}

impl Pace {
    fn allows(&mut self, site: u64, all: &Counter<u32>) -> bool {
        let is_spent = self.passed > 0 && all.get() >= limits::NESTED_AWAITS_PER_TICK;
        all.set(all.get() + 1);
        self.passed += 1;
        !is_spent && self.passed <= limits::AWAITS_PER_TICK && !self.in_vain.contains(&site)
    }

    fn fail(&mut self, site: u64) {
        self.in_vain.extend(self.begun.contains(&site).then_some(site));
    }
}

impl<S: Scripts> Turn<'_, '_, S> {
    #[inline(always)]
    pub(in crate::mind) fn routine(&mut self, tree: &Tree, branch: &Branch, node: &RoutineNode) -> Status {
        if self.is_asleep(node) { Status::Running } else { self.wake_routine(tree, branch, node) }
    }

    #[inline(always)]
    pub(in crate::mind) fn is_asleep(&self, node: &RoutineNode) -> bool {
        let row = self.row();
        self.context.world.clock.tick < row.bits(node.wake())
            && match row.bits(node.watch()) {
                TIME => true,
                MAIL => self.mail.is_empty(),
                leaf => {
                    let first = self.kind.layout.length().saturating_add(leaf - LEAF);
                    first < row.length() - 1 && LeafCells(Cell(first)).progress(row) == Progress::Going
                }
            }
    }

    #[inline(never)]
    fn wake_routine(&mut self, tree: &Tree, branch: &Branch, node: &RoutineNode) -> Status {
        let (parent, passed, open) = (self.task.copied(), Counter::new(0), branch.cells + 3);
        let task = self.context.world.task(self.me, self.row().bits(open));
        if task.is_none_or(|task| task.edit == Some(TaskEdit::Restart)) {
            self.clean_up(branch);
        }
        let mut current = Current {
            id: self.row().bits(open),
            runner: self.me,
            function: parent.map_or(Some(node.function), |parent| parent.function),
            layer: parent.map_or(tree.runs.0, |parent| parent.layer),
            is_a_routine: !node.is_a_helper || parent.is_none(),
            awaited: None,
            parent: parent.as_ref(),
            passed: parent.map_or(&passed, |parent| parent.passed),
        };
        if current.id == 0 {
            if self.is_removed() {
                return Status::Running;
            }
            let origin = parent.map(|parent| Origin { task: parent.id, handle: self.function(node.function).handle });
            current.id = self.open_task(&current, origin, Waiting::ToStart).unwrap_or(0);
            self.row().set_bits(open, current.id);
        }
        match self.nested(self.me, Some(&current)).advance(&current) {
            Ok(sleep) => {
                self.row().set_bits(node.wake(), sleep.wake);
                self.row().set_bits(node.watch(), sleep.watch);
                Status::Running
            }
            Err(outcome) => self.end_with(outcome),
        }
    }

    fn set_waiting(&mut self, current: &Current, waiting: Waiting) {
        self.context.world.task_mut(self.me, current.id).into_iter().for_each(|task| task.waiting = waiting);
    }

    /// Returns how it then sleeps, or else what it has ended with.
    fn advance(&mut self, current: &Current) -> Result<Sleep, Outcome> {
        const ERROR: Outcome = Outcome::Failed("error");
        if self.context.world.task(self.me, current.id).ok_or(ERROR)?.edit.is_some() && !self.follow_edit(current) {
            return Err(ERROR);
        }
        let mut waiting = self.context.world.task(self.me, current.id).ok_or(ERROR)?.waiting;
        let (mut pace, mut site, messages) = (Pace::default(), None, self.mailbox.map_or(&[][..], |it| &it.messages));
        loop {
            let mut input = match waiting {
                Waiting::ToStart => Input::Start,
                Waiting::ToBegin(Await { site, sort: AwaitSort::Helper, .. }) => {
                    pace.begun.push(site);
                    Input::Enter
                }
                Waiting::ToBegin(next) => {
                    pace.begun.push(*site.insert(next.site));
                    waiting = self.begin(current, next).ok_or(ERROR)?;
                    continue;
                }
                Waiting::Time { started, seconds } => {
                    let clock = self.context.world.clock;
                    match clock.ticks(seconds).saturating_sub(clock.tick.wrapping_sub(started)) {
                        0 => site.take().into_iter().for_each(|site| pace.fail(site)),
                        left => return Ok(Sleep { wake: clock.tick.saturating_add(left), watch: TIME }),
                    }
                    Input::Resume(Outcome::Done, messages)
                }
                Waiting::Node => {
                    let awaited = self.awaited(current).ok_or(ERROR)?;
                    let Some(outcome) = self.run_node(current, &awaited) else {
                        return Ok(self.sleep_on(&awaited.tree));
                    };
                    self.end_node(current);
                    site.take().filter(|_| outcome.has_failed()).into_iter().for_each(|site| pace.fail(site));
                    Input::Resume(outcome, messages)
                }
            };
            let next = loop {
                if self.is_removed() {
                    return Ok(AWAKE);
                }
                let (context, scripts) = self.task_scripts();
                match scripts.step(context, current.call(), input) {
                    Step::Awaits(next) => break next,
                    Step::Returned { site, has_failed } => {
                        has_failed.then(|| pace.fail(site));
                        input = Input::Resume(Outcome::Returned { has_failed }, messages);
                    }
                    Step::Ended { has_failed, state } => {
                        self.switch_as_returned(current.function, state);
                        return Err(Outcome::Returned { has_failed });
                    }
                    Step::Error => return Err(ERROR),
                }
            };
            waiting = Waiting::ToBegin(next);
            if self.is_removed() || !pace.allows(next.site, current.passed) {
                self.set_waiting(current, waiting);
                return Ok(AWAKE);
            }
        }
    }

    fn switch_as_returned(&mut self, function: Option<FunctionId>, reply: Reply) {
        if let (Some(by), Reply::State(to, reason)) = (function, reply)
            && !self.kind.state(self.state()).chain.contains(&to)
        {
            let unexplained = || format!("its routine chose `{}`", self.kind.state(to).name).into();
            self.hold(Decision { to, by }, reason.unwrap_or_else(unexplained));
        }
    }

    /// For anything but a helper. `None` after an error.
    pub(super) fn begin(&mut self, current: &Current, next: Await) -> Option<Waiting> {
        let waiting = if let AwaitSort::Time(seconds) = next.sort {
            self.task_scripts().1.adopt(current.id, false);
            Waiting::Time { started: self.context.world.clock.tick, seconds }
        } else {
            self.begin_node(current, next.shape).then_some(Waiting::Node)?
        };
        self.set_waiting(current, waiting);
        Some(waiting)
    }

    /// A single behaviour, or a `receive`, needs no visit until something happens.
    fn sleep_on(&self, tree: &Tree) -> Sleep {
        let watch = match tree.root.job {
            Job::Steer { leaf, until: None } => tree.leaves[leaf].cells.0.0 - self.kind.layout.length() + LEAF,
            Job::Receive(_) => MAIL,
            _ => return AWAKE,
        };
        Sleep { wake: u32::MAX, watch }
    }
}
