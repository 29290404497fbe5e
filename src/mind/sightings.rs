//! Sight events: which agents entered or left each agent's view, for `see` and `lose`.

use std::ops::Range;

use smallvec::SmallVec;

use super::Kind;
use crate::sense::{Nearby, View};

/// One tick's sightings, for every agent whose set of visible agents has changed.
#[derive(Default)]
pub(crate) struct Sightings {
    batches: Vec<SightingsBatch>,
    /// How many batches are in use in this tick.
    used: usize,
    /// For each agent, its batch and where in that its ids are.
    places: Vec<Option<(u32, Range<u32>)>>,
}

/// Filling a batch changes nothing else, so any thread may do it.
#[derive(Default)]
pub(crate) struct SightingsBatch {
    changed: Vec<(u32, Range<u32>)>,
    /// The visible ids, sorted for each agent.
    ids: Vec<u32>,
}

impl Sightings {
    pub fn add_batches(&mut self, count: usize) -> &mut [SightingsBatch] {
        self.used += count;
        self.batches.resize_with(self.batches.len().max(self.used), SightingsBatch::default);
        &mut self.batches[self.used - count..self.used]
    }

    /// Call it once all the batches are filled.
    pub(super) fn sort_out(&mut self, agents: usize) {
        self.places.resize(if self.used == 0 { 0 } else { agents }, None);
        for (batch, nth) in self.batches[..std::mem::take(&mut self.used)].iter_mut().zip(0..) {
            batch.changed.drain(..).for_each(|(me, ids)| self.places[me as usize] = Some((nth, ids)));
        }
    }

    /// The ids that an agent now sees, if they have changed.
    pub(super) fn take(&mut self, me: usize) -> Option<&[u32]> {
        let (batch, ids) = self.places.get_mut(me)?.take()?;
        Some(&self.batches[batch as usize].ids[ids.start as usize..ids.end as usize])
    }
}

impl SightingsBatch {
    pub fn gather(&mut self, view: View, kind: &Kind, everyone: &[u16], batch: &[u32]) {
        let (agents, slow) = (&view.world.agents, &kind.senses.slow_to_notice);
        let seen_at_once: SmallVec<[u16; 32]> = everyone.iter().copied().filter(|it| !slow.contains(it)).collect();
        self.ids.clear();
        for (nth, &me) in batch.iter().enumerate() {
            agents.prefetch_seeing(&batch[nth..]);
            let (eye, first) = (view.eye(me as usize), self.ids.len());
            let before = agents.extras(me as usize).map_or(&[][..], |extras| &extras.seeing);
            Nearby::with(|nearby| {
                eye.gather_seen(&seen_at_once, nearby);
                let by_age = nearby.least(view.index.simd, usize::MAX, |agent, _| agent as u32);
                self.ids.extend(by_age.iter().map(|&agent| agents.id[agent as usize]));
            });
            if !slow.is_empty() {
                // Agents that take time to notice have just been tested.
                let noticed = eye.perceptions().iter().filter(|it| it.is_perceived()).map(|it| it.id);
                let mut all: SmallVec<[u32; 64]> = self.ids.drain(first..).chain(noticed).collect();
                all.sort_unstable();
                all.dedup();
                self.ids.extend(all);
            }
            if self.ids.len() - first == before.len() && (before.is_empty() || self.ids[first..] == *before) {
                self.ids.truncate(first);
            } else {
                self.changed.push((me, first as u32..self.ids.len() as u32));
            }
        }
    }
}
