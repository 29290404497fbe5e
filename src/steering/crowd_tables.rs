//! What a kind's intents refer to, so that the crowd can read them.

use super::PathOptions;
use crate::sense::Kinds;
use crate::world::Cell;

#[derive(Clone, Default)]
pub(crate) struct CrowdTables {
    /// Where its agents' intents are, if it uses the crowd in any state.
    pub intent: Option<Cell>,
    avoid: Vec<Kinds>,
    /// The routes that have area costs of their own, by key.
    pub(super) routes: Vec<(u64, PathOptions)>,
}

impl CrowdTables {
    /// The number of an `avoid` list, counted from 1.
    pub(super) fn number_of(&mut self, kinds: &Kinds) -> u32 {
        if !self.avoid.contains(kinds) {
            self.avoid.push(kinds.clone());
        }
        self.avoid.iter().position(|known| known == kinds).map_or(0, |nth| nth as u32 + 1)
    }

    /// `None` for everyone.
    pub fn avoid(&self, number: u32) -> Option<Kinds> {
        self.avoid.get((number as usize).checked_sub(1)?).cloned()
    }

    pub fn path_options(&self, route: u64) -> Option<&PathOptions> {
        self.routes.iter().find(|known| known.0 == route).map(|known| &known.1)
    }

    pub fn has_costs(&self) -> bool {
        !self.routes.is_empty()
    }
}
