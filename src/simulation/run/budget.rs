//! The time budget: counting the time that agents spend in each state.

use std::sync::Arc;

use super::Run;

/// One tick's count of a kind's agents, by personality and state.
#[derive(Default)]
pub(super) struct Tally {
    counts: Vec<u32>,
    /// The places in `counts` that are not zero.
    used: Vec<usize>,
    no_personality: Arc<str>,
}

impl Run {
    /// Adds this tick to the state that each agent is about to steer in.
    pub(super) fn keep_budget(&mut self) {
        let (world, Tally { counts, used, no_personality }) = (&mut self.world, &mut self.scratch.tally);
        for (kind, members) in self.program.registry.kinds.iter().zip(&self.index.members) {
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
}
