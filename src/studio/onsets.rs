//! When each agent's trees and routines came to their present step. The world does not record that, so the studio
//! watches for it.

use std::collections::{BTreeMap, VecDeque};

use crate::simulation::{Agent, AgentId, Inspector, Observer};

/// Agents that are watched, and steps that are kept of each.
const AGENTS: usize = 1000;
const STEPS: usize = 64;

struct Onset {
    tick: u32,
    digest: u64,
    /// False if the run jumped here, so that the step may be older.
    is_exact: bool,
}

#[derive(Default)]
pub(super) struct Onsets {
    /// By id, oldest first. A rewind keeps the later ones, until the run is seen to differ.
    of_agents: BTreeMap<u32, VecDeque<Onset>>,
    last_tick: u32,
}

impl Observer for Onsets {
    fn ticked(&mut self, run: Inspector) {
        let tick = run.run_clock().tick;
        let is_exact = std::mem::replace(&mut self.last_tick, tick).wrapping_add(1) == tick || tick == 0;
        for (id, digest) in run.agents().take(AGENTS).filter_map(|it| Some((it.id().0, it.step_digest()?))) {
            let onsets = self.of_agents.entry(id).or_default();
            if onsets.iter().rfind(|it| it.tick <= tick).is_none_or(|it| it.digest != digest) {
                onsets.retain(|it| it.tick < tick);
                onsets.push_back(Onset { tick, digest, is_exact });
                onsets.drain(..onsets.len().saturating_sub(STEPS));
            }
        }
        if self.of_agents.len() > 2 * AGENTS {
            self.of_agents.retain(|&id, _| run.agent(AgentId(id)).is_some());
        }
    }
}

impl Onsets {
    /// The seconds that an agent has been at its step, if that is known.
    pub fn age(&self, run: Inspector, agent: Agent) -> Option<f64> {
        let clock = run.run_clock();
        let onset = self.of_agents.get(&agent.id().0)?.iter().rfind(|it| it.tick <= clock.tick)?;
        (onset.is_exact && Some(onset.digest) == agent.step_digest()).then(|| clock.since(onset.tick))
    }
}
