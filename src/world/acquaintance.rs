//! What one agent has noticed of another.

use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Acquaintance {
    pub id: u32,
    /// From 0 to 1.
    pub awareness: f64,
    /// It was in plain sight when this tick began.
    pub is_in_sight: bool,
}

impl Acquaintance {
    pub fn is_perceived(&self) -> bool {
        self.is_in_sight && self.awareness >= 1.0
    }

    /// The entry for an id in a list that is in order of id. It is added if there is none.
    pub fn among(all: &mut Vec<Self>, id: u32) -> &mut Self {
        let at = all.binary_search_by_key(&id, |it| it.id).unwrap_or_else(|at| {
            all.insert(at, Self { id, ..Self::default() });
            at
        });
        &mut all[at]
    }
}
