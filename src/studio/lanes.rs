//! The states that every agent has been in along the timeline, so that any of them can be chosen afterwards.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use crate::simulation::{Inspector, Observer};

/// Agents that have lanes, and the stays that are kept of all of them together.
const AGENTS: usize = 100_000;
const STAYS: usize = 2_000_000;

/// From each tick on, a state; or `None` once the agent has gone.
pub(super) type Lane = VecDeque<(u32, Option<Arc<str>>)>;

#[derive(Default)]
pub(super) struct Lanes {
    by_id: BTreeMap<u32, Lane>,
    /// The id, kind and state of each that has a lane, as they last were.
    last: Vec<(u32, u16, u16)>,
}

impl Lanes {
    pub fn of(&self, id: u32) -> Option<&Lane> {
        self.by_id.get(&id)
    }

    fn note(&mut self, id: u32, tick: u32, state: Option<&Arc<str>>) {
        let (most, lane) = (STAYS / self.by_id.len().max(100), self.by_id.entry(id).or_default());
        if lane.back().and_then(|last| last.1.as_ref()) != state {
            lane.drain(..lane.len().saturating_sub(most));
            lane.push_back((tick, state.cloned()));
        }
    }

    /// Forgets what came after this tick, which has been changed.
    pub fn branch(&mut self, run: Inspector) {
        let tick = run.tick() as u32;
        self.by_id.values_mut().for_each(|lane| lane.truncate(lane.partition_point(|stay| stay.0 < tick)));
        // No state is 0 here, so each is looked at afresh.
        self.last = self.by_id.keys().map(|&id| (id, 0, 0)).collect();
        self.ticked(run);
    }

    pub fn forget_before(&mut self, start: u32) {
        self.by_id.retain(|_, lane| {
            lane.drain(..lane.partition_point(|stay| stay.0 <= start).saturating_sub(1));
            lane.iter().any(|stay| stay.1.is_some())
        });
    }
}

impl Observer for Lanes {
    /// Only for new ticks.
    fn ticked(&mut self, run: Inspector) {
        let (kinds, tick) = (run.kinds(), run.tick() as u32);
        let all = run.agents().map(|agent| (agent.id().0, agent.numbers())).filter(|(_, (_, state))| *state > 0);
        let now: Vec<_> = all.take(AGENTS).map(|(id, (kind, state))| (id, kind, state)).collect();
        let mut before = std::mem::take(&mut self.last).into_iter().peekable();
        for &(id, kind, state) in &now {
            while let Some((gone, ..)) = before.next_if(|it| it.0 < id) {
                self.note(gone, tick, None);
            }
            if before.next_if(|it| it.0 == id) != Some((id, kind, state)) {
                self.note(id, tick, Some(&kinds[kind as usize].state(state).name));
            }
        }
        before.for_each(|(gone, ..)| self.note(gone, tick, None));
        self.last = now;
    }
}
