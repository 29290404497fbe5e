//! The GOAP planner: A* over sets of facts. It is independent of scripts and trees.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};

use crate::limits;

/// One bit for each fact.
pub(crate) type Facts = u64;
/// One bit for each action.
pub(crate) type Actions = u64;
/// Statements about facts: the low half says that they are true, and the high half that they are false.
pub(crate) type Literals = u128;

pub(crate) fn literal(fact: usize, is_true: bool) -> Literals {
    1 << (fact + if is_true { 0 } else { 64 })
}

/// All the literals that hold.
pub(crate) fn literals(facts: Facts) -> Literals {
    Literals::from(facts) | Literals::from(!facts) << 64
}

pub(crate) fn each_bit(mut bits: u128) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Operator {
    pub needs: Literals,
    pub gives: Literals,
}

impl Operator {
    pub fn applied_to(self, facts: Facts) -> Facts {
        (facts | self.gives as Facts) & !((self.gives >> 64) as Facts)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PlanFailure {
    NoPlan,
    /// The search reached one of its limits.
    GaveUp,
}

/// All that could come to hold if no action ever undid anything, and the actions that could then run.
pub(crate) fn within_reach(operators: &[Operator], usable: Actions, mut held: Literals) -> (Literals, Actions) {
    let mut ran: Actions = 0;
    while let Some(next) = each_bit((usable & !ran).into()).find(|&nth| operators[nth].needs & !held == 0) {
        (held, ran) = (held | operators[next].gives, ran | 1 << next);
    }
    (held, ran)
}

/// The actions that give something that the goal needs, however indirectly.
fn relevant(operators: &[Operator], usable: Actions, mut wanted: Literals) -> Actions {
    let mut found: Actions = 0;
    while let Some(next) = each_bit((usable & !found).into()).find(|&nth| operators[nth].gives & wanted != 0) {
        (wanted, found) = (wanted | operators[next].needs, found | 1 << next);
    }
    found
}

struct Problem<'a> {
    operators: &'a [Operator],
    costs: &'a [u64],
    usable: Actions,
    goal: Literals,
    /// For each literal, what every action that gives it needs.
    prerequisites: [Literals; 128],
}

impl Problem<'_> {
    fn actions(&self) -> impl Iterator<Item = (usize, Operator)> {
        each_bit(self.usable.into()).map(|nth| (nth, self.operators[nth]))
    }

    /// An admissible heuristic, so the first plan found is a cheapest. Every plan must achieve the goal, and whatever
    /// all plans for it need. Each action's cost is shared among the literals that it gives.
    fn estimate(&self, facts: Facts) -> Option<u64> {
        let missing = !literals(facts);
        let (mut landmarks, mut fresh) = (0, self.goal & missing);
        while fresh != 0 {
            landmarks |= fresh;
            fresh = each_bit(fresh).fold(0, |all, it| all | self.prerequisites[it]) & missing & !landmarks;
        }
        let mut cheapest = [u64::MAX; 128];
        for (nth, operator) in self.actions().filter(|(_, it)| it.gives & landmarks != 0) {
            let share = self.costs[nth] / u64::from((operator.gives & landmarks).count_ones());
            each_bit(operator.gives & landmarks).for_each(|it| cheapest[it] = cheapest[it].min(share));
        }
        each_bit(landmarks).map(|it| Some(cheapest[it]).filter(|cost| *cost < u64::MAX)).sum()
    }
}

/// A cheapest list of actions. Costs are positive integers, so that sums are exact and ties are deterministic.
pub(crate) fn search(
    operators: &[Operator],
    costs: &[u64],
    usable: Actions,
    start: Facts,
    goal: Literals,
) -> Result<Vec<u8>, PlanFailure> {
    let usable = relevant(operators, within_reach(operators, usable, literals(start)).1, goal);
    let mut problem = Problem { operators, costs, usable, goal, prerequisites: [Literals::MAX; 128] };
    for operator in each_bit(usable.into()).map(|nth| operators[nth]) {
        each_bit(operator.gives).for_each(|it| problem.prerequisites[it] &= operator.needs);
    }
    problem.prerequisites.iter_mut().filter(|needs| **needs == Literals::MAX).for_each(|needs| *needs = 0);

    // For each set of facts: the cost so far, and the facts and the action that it came from.
    let mut known = HashMap::from([(start, (0, start, 0))]);
    let (estimate, mut pushed) = (problem.estimate(start).ok_or(PlanFailure::NoPlan)?, 0);
    // Among equal totals, the node with the most progress comes first.
    let mut open = BinaryHeap::from([Reverse((estimate, estimate, pushed, start))]);
    while let Some(Reverse((total, rest, _, facts))) = open.pop() {
        let spent = total - rest;
        if spent > known[&facts].0 {
            continue;
        } else if goal & !literals(facts) == 0 {
            let back = std::iter::successors(Some(facts), |facts| Some(known[facts].1)).take_while(|it| *it != start);
            let mut steps: Vec<u8> = back.map(|facts| known[&facts].2).collect();
            steps.reverse();
            return if steps.len() <= limits::PLAN_STEPS { Ok(steps) } else { Err(PlanFailure::GaveUp) };
        }
        for (nth, operator) in problem.actions().filter(|(_, it)| it.needs & !literals(facts) == 0) {
            let (next, spent) = (operator.applied_to(facts), spent.saturating_add(costs[nth]));
            if known.get(&next).is_none_or(|best| spent < best.0) {
                pushed += 1;
                if pushed > limits::PLAN_EFFORT {
                    return Err(PlanFailure::GaveUp);
                }
                known.insert(next, (spent, facts, nth as u8));
                open.extend(
                    problem
                        .estimate(next)
                        .and_then(|rest| Some(Reverse((spent.checked_add(rest)?, rest, pushed, next)))),
                );
            }
        }
    }
    Err(PlanFailure::NoPlan)
}
