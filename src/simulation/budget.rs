//! Keeping the time budget, and reading it as shares.

use std::sync::Arc;

use super::Simulation;
use crate::{shape::Colour, world::Budget};

/// One tick's count of a kind's agents, by personality and state.
#[derive(Default)]
pub(super) struct Tally {
    counts: Vec<u32>,
    /// The places in `counts` that are not zero.
    used: Vec<usize>,
    no_personality: Arc<str>,
}

impl Simulation {
    /// Adds this tick to the state that each agent is about to steer in.
    pub(super) fn keep_budget(&mut self) {
        let (world, Tally { counts, used, no_personality }) = (&mut self.world, &mut self.scratch.tally);
        for (kind, members) in self.program.cast.kinds.iter().zip(&self.index.members) {
            let (agents, states) = (&world.agents, kind.states.len());
            if states == 1 {
                continue;
            }
            counts.resize(counts.len().max((world.personalities.len() + 1) * states), 0);
            let key = |me: &u32| (agents.personality[*me as usize], agents.state[*me as usize]);
            // Neighbours in the list are mostly alike, and counting them together spares a store for each.
            for alike in members.chunk_by(|a, b| key(a) == key(b)) {
                let (personality, state) = key(&alike[0]);
                let at = personality.map_or(0, |nth| nth as usize + 1) * states + state as usize;
                if counts[at] == 0 {
                    used.push(at);
                }
                counts[at] += alike.len() as u32;
            }
            for at in used.drain(..) {
                let personality =
                    (at / states).checked_sub(1).map_or(&*no_personality, |nth| &world.personalities[nth]);
                let seconds = world.budget.of(&kind.name, personality).entry(kind.states[at % states].name.clone());
                *seconds.or_default() += f64::from(std::mem::take(&mut counts[at])) / world.clock.rate;
            }
        }
    }

    /// Each personality's shares of the time since an earlier budget. A state that it has and was never in has 0.
    pub(crate) fn budget_since(&self, earlier: &Budget) -> Budget {
        let (cast, mut spent) = (&self.program.cast, Budget::default());
        for (key @ [kind, personality, state], seconds) in self.world.budget.entries() {
            let seconds = seconds - earlier.get(key).unwrap_or(0.0);
            if seconds > 0.0 {
                spent.of(kind, personality).insert(state.clone(), seconds);
            }
        }
        let mut shares = spent.into_shares();
        for (kind, personalities) in &mut shares.0 {
            for (personality, states) in personalities {
                let variant = cast.find_variant(kind, Some(personality)).map(|it| &cast.kinds[it as usize]);
                for state in variant.iter().flat_map(|kind| kind.innermost_states()) {
                    states.entry(state.name.clone()).or_default();
                }
            }
        }
        shares
    }

    /// Each state that a kind has in a budget, in order, with its colour for a chart. That is its look's, unless
    /// another state has the same.
    pub(crate) fn legend(&self, budget: &Budget, kind: &str) -> Vec<(Arc<str>, Colour)> {
        let names = budget.states(kind);
        let look = |name: &Arc<str>| {
            let mut states = self.program.cast.family(kind).flat_map(|kind| kind.innermost_states());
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
