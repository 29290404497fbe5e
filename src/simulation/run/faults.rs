//! Keeps the record of failing functions through a recompilation and a save.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::Run;
use crate::program::Program;
use crate::steering::Function;
use crate::world::{Faults, Streak};

/// The owner and the job of a function, and its number among the functions that share both.
pub(in crate::simulation) type FunctionName = (Arc<str>, String, usize);

impl Run {
    /// Each of the program's functions, with its number.
    pub fn function_names(&self) -> Vec<(FunctionName, u32)> {
        let mut counts = HashMap::<_, usize>::new();
        let name = |function: &Function| {
            let count = counts.entry((function.owner.clone(), function.job.clone())).or_default();
            *count += 1;
            (function.owner.clone(), function.job.clone(), *count)
        };
        self.program.registry.functions.iter().map(name).zip(0..).collect()
    }

    /// Whose errors are repeating, for each function that has any. A look's `draw` is no part of the run.
    pub fn error_streaks(&self) -> Vec<(FunctionName, BTreeMap<u32, Streak>)> {
        let states = self.program.registry.kinds.iter().flat_map(|kind| &kind.states);
        let draws: Vec<u32> = states.filter_map(|state| Some(state.look.draw?.0)).collect();
        let of_the_run = self.function_names().into_iter().filter(|(_, number)| !draws.contains(number));
        let streaks =
            of_the_run.filter_map(|(name, number)| Some((name, self.world.faults.of(number)?.errors.clone())));
        streaks.filter(|(_, errors)| !errors.is_empty()).collect()
    }

    /// For a program with the same scripts as `old`, in which what was failing would only fail again.
    pub(super) fn inherit_faults(&mut self, old: &Program, faults: &Faults) {
        for (was, faults) in
            old.registry.functions.iter().zip(0..).filter_map(|(was, nth)| Some((was, faults.of(nth)?)))
        {
            let identity = |it: &Function| (it.handle, it.owner.clone(), it.variant.clone(), it.job.clone());
            if let Some(number) = self.program.registry.functions.iter().position(|is| identity(is) == identity(was)) {
                self.world.faults.of_mut(number as u32).clone_from(faults);
            }
        }
    }
}
