//! Carries a GOAP `plan` node's facts, failures and steps, which are numbered by their places in the script.

use super::{Edit, Restart};
use crate::mind::goals::Planner;
use crate::mind::plan_cells::{CAUSE, Cause, DIGEST, FACTS, FAILED, GAVE_UP, PlanState, STEP, USABLE, suspension};
use crate::mind::tree::{Branch, COST};
use crate::outline::Name;

/// Moves each bit to its new index, and drops those that have none.
fn moved(bits: u64, indices: &[Option<usize>]) -> u64 {
    let pairs = indices.iter().zip(0..u64::BITS);
    pairs.filter_map(|(new, old)| Some((bits >> old & 1) << (*new)?)).fold(0, |all, bit| all | bit)
}

impl Edit<'_> {
    /// The facts that a plan has gained in an edit that also took some away. The designer may have meant a rename.
    pub(super) fn replaced_facts(&self, plan: &Branch, old: u32) -> impl Iterator<Item = Restart> {
        let is_lost = |&part: &u32| &*self.old.part(part).sort == "fact" && self.matching.new_of(part).is_none();
        let has_lost_one = self.matching.old_children(old).iter().any(is_lost);
        let children = self.matching.new_children(plan.part).iter();
        let gained = children.filter(move |&&part| has_lost_one && self.matching.old_of(part).is_none());
        gained.map(|&part| self.new.part(part)).filter_map(|part| match &part.name {
            Name::Local(name) if &*part.sort == "fact" => Some(Restart::Fact(name.clone(), plan.place.brief())),
            _ => None,
        })
    }

    pub(super) fn carry_plan(&self, part: u32, planner: &Planner) {
        let (notes, same) = (PlanState(self.row, planner.cells), |old| self.matching.new_of(old));
        let [facts, actions, goals] =
            [&["fact", "sensor"][..], &["step"], &["goal"]].map(|sorts| self.matching.indices(part, sorts, same));
        let new_facts = !moved(u64::MAX, &facts);
        notes.set_pair(FACTS, moved(notes.pair(FACTS), &facts) | planner.start & new_facts);
        notes.set_pair(USABLE, moved(notes.pair(USABLE), &actions));
        notes.set(GAVE_UP, moved(notes.get(GAVE_UP).into(), &goals) as u32);

        // An action that has been edited may no longer fail.
        let unedited = |old| same(old).filter(|&new| self.new.part(new).likeness == self.old.part(old).likeness);
        let failed = notes.pair(FAILED);
        notes.set_pair(FAILED, moved(failed, &self.matching.indices(part, &["step"], unedited)));
        let mut is_stale = notes.pair(FAILED).count_ones() != failed.count_ones();
        is_stale |= self.matching.new_children(part).iter().any(|&step| self.has_new_key(step, COST));

        let index = |indices: &[Option<usize>], old: usize| *indices.get(old)?;
        for (cell, indices) in [(suspension::ACTION, &actions), (suspension::GOAL, &goals)] {
            let (cell, one_more) = (planner.suspension + cell, |index: usize| index as u32 + 1);
            let old = (self.row.bits(cell) as usize).checked_sub(1);
            self.row.set_bits(cell, old.and_then(|old| index(indices, old)).map_or(0, one_more));
        }
        let cause = match Cause::from_bits(notes.get(CAUSE)) {
            Cause::Fact(fact) => index(&facts, fact).map_or(Cause::Edit, Cause::Fact),
            Cause::Failure(action) => index(&actions, action).map_or(Cause::Edit, Cause::Failure),
            other => other,
        };
        let steps: Option<Vec<u8>> =
            (0..).map_while(|step| notes.action(step)).map(|old| Some(index(&actions, old)? as u8)).collect();
        let (step, goal) = (notes.get(STEP), notes.goal().map(|goal| index(&goals, goal)));
        if let (Some(steps), None | Some(Some(_))) = (steps, goal) {
            notes.keep(goal.flatten(), &steps, cause);
            notes.set(STEP, step);
        } else {
            // The next plan may begin with the running action.
            let running = notes.action(step).and_then(|old| Some(index(&actions, old)? as u8));
            notes.keep(None, running.as_slice(), cause);
            is_stale = true;
        }
        if is_stale {
            notes.set_pair(DIGEST, 0);
        }
    }
}
