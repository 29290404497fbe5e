//! The time budget: the share of their time that agents spend in each state.

use std::sync::Arc;

use super::Inspector;
use crate::shape::Colour;
use crate::world::Budget;

impl Inspector<'_> {
    /// Each personality's shares of the time since an earlier budget. A state that was never entered has 0.
    pub fn budget_since(&self, earlier: &Budget) -> Budget {
        let (registry, mut spent) = (&self.run.program.registry, Budget::default());
        for (key @ [kind, personality, state], seconds) in self.run.world.budget.entries() {
            let seconds = seconds - earlier.get(key).unwrap_or(0.0);
            if seconds > 0.0 {
                spent.of(kind, personality).insert(state.clone(), seconds);
            }
        }
        let mut shares = spent.into_shares();
        for (kind, personalities) in &mut shares.0 {
            for (personality, states) in personalities {
                let variant = registry.find_variant(kind, Some(personality)).map(|it| &registry.kinds[it as usize]);
                for state in variant.iter().flat_map(|kind| kind.innermost_states()) {
                    states.entry(state.name.clone()).or_default();
                }
            }
        }
        shares
    }

    /// Each state that a kind has in a budget, in order, with its colour for a chart. That is its look's, unless
    /// another state has the same.
    pub fn legend(&self, budget: &Budget, kind: &str) -> Vec<(Arc<str>, Colour)> {
        let names = budget.states(kind);
        let look = |name: &Arc<str>| {
            let mut states = self.run.program.registry.family(kind).flat_map(|kind| kind.innermost_states());
            states.find(|state| state.name == *name).map(|state| state.look.colour)
        };
        let looks: Vec<_> = names.iter().map(|name| look(name)).collect();
        let is_own = |colour: &Colour| looks.iter().filter(|other| **other == Some(*colour)).count() == 1;
        let shades = [4, 3, 2].into_iter().cycle().flat_map(|quarters| {
            Colour::PALETTE.map(|Colour([r, g, b, a])| {
                Colour([r / 4 * quarters + r % 4, g / 4 * quarters + g % 4, b / 4 * quarters + b % 4, a])
            })
        });
        let mut spare = shades.filter(|colour| !is_own(colour));
        let colours = looks.iter().filter_map(|look| look.filter(is_own).or_else(|| spare.next()));
        names.into_iter().cloned().zip(colours).collect()
    }
}
