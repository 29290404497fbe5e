//! The time that agents have spent in each state.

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

    #[cfg(feature = "cli")]
    pub fn get(&self, [kind, personality, state]: [&Arc<str>; 3]) -> Option<f64> {
        self.0.get(kind)?.get(personality)?.get(state).copied()
    }
}
