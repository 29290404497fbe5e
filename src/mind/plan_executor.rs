//! The GOAP plan executor: reads the facts, replans when necessary, and runs the actions in order.

use super::goals::Planner;
use super::plan_cells::{
    CAUSE, COST, COSTS_HASH, Cause, DIGEST, FACTS, FAILED, GAVE_UP, PlanState, RETRY_AT, STEP, USABLE,
};
use super::planner::{self, Actions, Facts, PlanFailure, literals};
use super::tree::{Branch, Status, Tree};
use super::{Ask, Reply, Scripts, Turn};
use crate::hash::mix;
use crate::limits::{ACTIONS, PLAN_STEPS};
use crate::steering::Amount;
use crate::value::Range;
use crate::world::Row;

/// Costs are counted in millionths.
const PARTS: f64 = 1e6;

impl Planner {
    fn unmet(&self, facts: Facts) -> impl Iterator<Item = usize> {
        (0..self.goals.len()).filter(move |&nth| self.goals[nth] & !literals(facts) != 0)
    }

    /// A plan for a goal that begins with the rest of the present one, or else with its running action, and costs no
    /// more than `best`.
    fn continuation(
        &self,
        notes: PlanState,
        goal: usize,
        best: &[u8],
        (costs, usable): (&[u64], Actions),
    ) -> Option<Vec<u8>> {
        let rest: Vec<u8> = (notes.get(STEP)..).map_while(|step| Some(notes.action(step)? as u8)).collect();
        let run = |facts: Facts, &action: &u8| {
            let operator = self.operators.get(action as usize).filter(|it| it.needs & !literals(facts) == 0)?;
            (usable >> action & 1 != 0).then(|| operator.applied_to(facts))
        };
        let cost = |steps: &[u8]| steps.iter().map(|&action| costs[action as usize]).sum::<u64>();
        [&rest[..], rest.get(..1)?].into_iter().find_map(|start| {
            let facts = start.iter().try_fold(notes.pair(FACTS), run)?;
            let steps =
                [start, &planner::search(&self.operators, costs, usable, facts, self.goals[goal]).ok()?].concat();
            (steps.len() <= PLAN_STEPS && cost(&steps) <= cost(best)).then_some(steps)
        })
    }
}

impl<S: Scripts> Turn<'_, '_, S> {
    fn notes(&self, planner: &Planner) -> PlanState<'_> {
        PlanState(self.row(), planner.cells)
    }

    pub(super) fn pursue(
        &mut self,
        tree: &Tree,
        branch: &Branch,
        planner: &Planner,
        run: u32,
        is_resuming: bool,
    ) -> Status {
        let is_edited = self.notice_edits(planner);
        let mut cause = if is_resuming { is_edited.then_some(Cause::Edit) } else { Some(Cause::Start) };
        let notes = self.notes(planner);
        // The facts and usable actions when planning last failed, if nothing else caused the failure.
        let had_failed = !is_edited && notes.goal().is_none() && notes.pair(FAILED) == 0;
        let hopeless = had_failed.then(|| (notes.pair(FACTS), notes.pair(USABLE)));
        if !is_resuming {
            notes.set_pair(FACTS, planner.start);
            notes.set_pair(FAILED, 0);
            self.end_suspension(planner);
        }
        // No action runs twice in a tick, so that this ends.
        let mut have_run: Actions = 0;
        loop {
            let expected = self.notes(planner).pair(FACTS);
            let facts = self.read_facts(planner, expected);
            let notes = self.notes(planner);
            notes.set_pair(FACTS, facts);
            if planner.unmet(facts).next().is_none() {
                notes.keep(None, &[], Cause::Achievement);
                return Status::Success;
            }
            if (is_resuming || have_run != 0)
                && notes.goal().is_some_and(|goal| planner.unmet(facts).all(|it| it != goal))
            {
                notes.set_pair(FAILED, 0);
                self.end_suspension(planner);
                cause = Some(Cause::Achievement);
            }
            let surprise = (facts != expected).then(|| Cause::Fact((facts ^ expected).trailing_zeros() as usize));
            match cause.take().or(surprise) {
                Some(cause) => self.make_plan(planner, facts, cause, hopeless),
                None => self.retry(planner, facts),
            }
            let notes = self.notes(planner);
            let next = notes.action(notes.get(STEP)).filter(|&nth| nth < planner.actions.len());
            let Some(action) = next else { return Status::Failure };
            if have_run >> action & 1 != 0 {
                return Status::Running;
            }
            have_run |= 1 << action;
            self.resume_if_suspended(planner, notes.goal().unwrap_or(0), (action, &branch.children[action]), run);
            let (status, notes) = (self.visit(tree, &branch.children[action], run, is_resuming), self.notes(planner));
            match status {
                Status::Running => return Status::Running,
                Status::Success => {
                    notes.set_pair(FACTS, planner.operators[action].applied_to(facts));
                    notes.set(STEP, notes.get(STEP) + 1);
                }
                Status::Failure => {
                    notes.set_pair(FAILED, notes.pair(FAILED) | 1 << action);
                    cause = Some(Cause::Failure(action));
                }
            }
        }
    }

    /// Whether the script, or a param that is a cost, has changed since it last ran.
    fn notice_edits(&self, planner: &Planner) -> bool {
        let known =
            planner.costs.iter().map(|cost| if let Amount::Known(cost) = cost { self.number(*cost) } else { 0.0 });
        let (prices, notes) = (known.fold(0, |sum, cost| mix(sum ^ cost.to_bits())) as u32, self.notes(planner));
        let is_edited = notes.pair(DIGEST) != planner.digest || notes.get(COSTS_HASH) != prices;
        notes.set_pair(DIGEST, planner.digest);
        notes.set(COSTS_HASH, prices);
        is_edited
    }

    fn read_facts(&mut self, planner: &Planner, held: Facts) -> Facts {
        let sensed = planner.sensors.iter().map(|&(fact, function)| Facts::from(self.holds(function)) << fact);
        sensed.fold(held & !planner.sensed(), |facts, fact| facts | fact)
    }

    fn costs(&mut self, planner: &Planner) -> ([u64; ACTIONS], Actions) {
        let (mut costs, mut usable) = ([1; ACTIONS], 0);
        for (nth, cost) in planner.costs.iter().enumerate() {
            let cost = match *cost {
                Amount::Known(cost) => self.number(cost),
                Amount::Scripted(function) if let Reply::Number(cost) = self.call(function, Ask::Number) => cost,
                Amount::Scripted(_) => f64::INFINITY,
            };
            costs[nth] = (cost.clamp(Range::COST.min, Range::COST.max) * PARTS).round() as u64;
            usable |= Actions::from(cost < f64::INFINITY) << nth;
        }
        (costs, usable)
    }

    /// Adopts the first of these goals that has a plan, if any.
    fn adopt_first(
        &self,
        planner: &Planner,
        goals: impl Iterator<Item = usize>,
        (costs, usable): (&[u64], Actions),
        cause: Cause,
    ) -> bool {
        let notes = self.notes(planner);
        notes.set(GAVE_UP, 0);
        for goal in goals {
            match planner::search(&planner.operators, costs, usable, notes.pair(FACTS), planner.goals[goal]) {
                Ok(steps) => {
                    let after_an_edit = matches!(cause, Cause::Edit)
                        .then(|| planner.continuation(notes, goal, &steps, (costs, usable)));
                    let steps = after_an_edit.flatten().unwrap_or(steps);
                    let cost = steps.iter().map(|&step| costs[step as usize] as f64 / PARTS).sum::<f64>();
                    notes.set(COST, (cost as f32).to_bits());
                    notes.keep(Some(goal), &steps, cause);
                    return true;
                }
                Err(why) => notes.set(GAVE_UP, notes.get(GAVE_UP) | u32::from(why == PlanFailure::GaveUp) << goal),
            }
        }
        false
    }

    fn put_off_retrying(&mut self, planner: &Planner) {
        let (clock, seconds) = (self.context.world.clock, self.number(planner.retry) * self.retry_factor(planner));
        self.notes(planner).set(RETRY_AT, clock.tick.saturating_add(clock.ticks(seconds)));
    }

    fn make_plan(&mut self, planner: &Planner, facts: Facts, cause: Cause, hopeless: Option<(Facts, Actions)>) {
        if matches!(cause, Cause::Start | Cause::Failure(_)) {
            self.put_off_retrying(planner);
        }
        let ((costs, usable), notes) = (self.costs(planner), self.notes(planner));
        notes.set_pair(USABLE, usable);
        let untried = usable & !notes.pair(FAILED);
        if hopeless == Some((facts, usable))
            || !self.adopt_first(planner, planner.unmet(facts), (&costs, untried), cause)
        {
            notes.keep(None, &[], cause);
        }
    }

    /// A failed action stays out of the plan that it failed in. Otherwise an action that is slow to fail could be
    /// retried for ever. But it must not block a higher-priority goal permanently.
    fn retry(&mut self, planner: &Planner, facts: Facts) {
        let (notes, now) = (self.notes(planner), self.context.world.clock.tick);
        let goal = notes.goal().unwrap_or(0);
        let earlier = || planner.unmet(facts).take_while(move |it| *it < goal);
        if now >= notes.get(RETRY_AT) && earlier().next().is_some() {
            self.put_off_retrying(planner);
            let ((costs, usable), notes) = (self.costs(planner), self.notes(planner));
            let has_more = usable != notes.pair(USABLE) || notes.pair(FAILED) != 0;
            notes.set_pair(USABLE, usable);
            let running = notes.action(notes.get(STEP));
            if has_more && self.adopt_first(planner, earlier(), (&costs, usable), Cause::Retry) {
                running.into_iter().for_each(|action| self.suspend(planner, goal, action));
                notes.set_pair(FAILED, 0);
            }
        }
    }
}

/// What a `plan` is doing, in words.
pub(crate) struct PlanExplanation {
    /// Each goal up to the current one, with its status and whether that is because it has no plan.
    pub goals: Vec<(String, String, bool)>,
    /// Each action of the plan, with `Success` for those that are done and `Running` for the present one.
    pub steps: Vec<(std::sync::Arc<str>, Option<Status>)>,
    pub facts: Vec<(std::sync::Arc<str>, bool)>,
}

impl Planner {
    fn cause_in_words(&self, bits: u32) -> String {
        match Cause::from_bits(bits) {
            Cause::Edit => "Replanned after an edit".into(),
            Cause::Achievement => "Planned when another goal was met".into(),
            Cause::Retry => "Planned on a second try".into(),
            Cause::Fact(nth) if let Some(fact) = self.facts.get(nth) => format!("Replanned because `{fact}` changed"),
            Cause::Failure(nth) if let Some(action) = self.actions.get(nth) => {
                format!("Replanned because `{action}` failed")
            }
            _ => "Planned from scratch".into(),
        }
    }

    /// `None` if it has not run since it was last edited.
    pub fn explain(&self, row: &Row) -> Option<PlanExplanation> {
        let notes = Some(PlanState(row, self.cells)).filter(|notes| notes.pair(DIGEST) == self.digest)?;
        let (facts, followed, now) = (notes.pair(FACTS), notes.goal(), notes.get(STEP));
        let every_action = (0..self.actions.len()).fold(0, |all, nth| all | 1 << nth);
        let standing = |(nth, &goal): (usize, &planner::Literals)| {
            let (words, is_stumped) = if Some(nth) == followed {
                let cost = crate::value::short(f32::from_bits(notes.get(COST)).into());
                (format!("{}. The plan costs {cost}.", self.cause_in_words(notes.get(CAUSE))), false)
            } else if goal & !literals(facts) == 0 {
                ("Already met.".into(), false)
            } else if notes.get(GAVE_UP) >> nth & 1 != 0 {
                (
                    format!(
                        "No plan: the search gave up at its limit of {} sets of facts or {PLAN_STEPS} steps.",
                        crate::limits::PLAN_EFFORT
                    ),
                    true,
                )
            } else {
                let reason = self.missing(goal, literals(facts), notes.pair(USABLE) & every_action, notes.pair(FAILED));
                (format!("No plan: {}.", reason.as_deref().unwrap_or(super::goals::UNDONE)), true)
            };
            (self.words(goal), words, is_stumped)
        };
        let step = |step: u32| {
            let status = [Some(Status::Success), Some(Status::Running), None]
                [usize::from(step >= now) + usize::from(step > now)];
            Some((self.actions.get(notes.action(step)?)?.clone(), status))
        };
        Some(PlanExplanation {
            goals: self
                .goals
                .iter()
                .enumerate()
                .take(followed.map_or(usize::MAX, |goal| goal + 1))
                .map(standing)
                .collect(),
            steps: (0..).map_while(step).collect(),
            facts: self.facts.iter().zip(0..).map(|(name, nth)| (name.clone(), facts >> nth & 1 != 0)).collect(),
        })
    }
}
