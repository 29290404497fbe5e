//! The time budget: how long agents have spent in each state.

use std::collections::BTreeMap;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// A number for each innermost state.
pub(crate) type ByState = BTreeMap<Arc<str>, f64>;

/// By kind, and then by personality, which is empty for agents that have none.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Budget(pub BTreeMap<Arc<str>, BTreeMap<Arc<str>, ByState>>);

impl Budget {
    pub fn of(&mut self, kind: &Arc<str>, personality: &Arc<str>) -> &mut ByState {
        self.0.entry(kind.clone()).or_default().entry(personality.clone()).or_default()
    }

    /// Each number, with its kind, personality and state.
    pub fn entries(&self) -> impl Iterator<Item = ([&Arc<str>; 3], f64)> {
        let rows = self.0.iter().flat_map(|(kind, all)| all.iter().map(move |(name, states)| (kind, name, states)));
        rows.flat_map(|(kind, name, states)| states.iter().map(move |(state, number)| ([kind, name, state], *number)))
    }

    pub fn get(&self, [kind, personality, state]: [&Arc<str>; 3]) -> Option<f64> {
        self.0.get(kind)?.get(personality)?.get(state).copied()
    }

    /// Every state that any of a kind's personalities has.
    pub fn states(&self, kind: &str) -> std::collections::BTreeSet<&Arc<str>> {
        self.0.get(kind).into_iter().flat_map(|all| all.values()).flat_map(|states| states.keys()).collect()
    }

    /// Scaled so that each personality's numbers add up to 1.
    pub fn into_shares(mut self) -> Self {
        for states in self.0.values_mut().flat_map(|all| all.values_mut()) {
            let total: f64 = states.values().sum();
            states.values_mut().for_each(|number| *number /= total);
        }
        self
    }

    /// A personality's name, as it is shown.
    pub fn label(personality: &str) -> String {
        if personality.is_empty() { "(none)".into() } else { crate::diagnostic::plain(personality) }
    }
}
