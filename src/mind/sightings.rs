//! Who has come into each agent's sight or left it, for `see` and `lose`.

use smallvec::SmallVec;

use super::Kind;
use crate::sense::{Nearby, View};

/// Those of a batch of agents who see others than they did. Finding them changes nothing, so any thread may.
#[derive(Default)]
pub(crate) struct Sightings {
    /// Each one's index, and how many it now sees.
    changed: Vec<(u32, u32)>,
    /// The ids that they see, each one's in order.
    ids: Vec<u32>,
}

impl Sightings {
    pub fn clear(&mut self) {
        self.changed.clear();
        self.ids.clear();
    }

    pub fn gather(&mut self, view: View, kind: &Kind, everyone: &[u16], batch: &[u32]) {
        let (agents, slow) = (&view.world.agents, &kind.senses.slow_to_notice);
        let seen_at_once: SmallVec<[u16; 32]> = everyone.iter().copied().filter(|it| !slow.contains(it)).collect();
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
                // Those that it is slow to notice have just been looked at.
                let noticed = eye.acquaintances().iter().filter(|it| it.is_perceived()).map(|it| it.id);
                let mut all: SmallVec<[u32; 64]> = self.ids.drain(first..).chain(noticed).collect();
                all.sort_unstable();
                all.dedup();
                self.ids.extend(all);
            }
            if self.ids.len() - first == before.len() && (before.is_empty() || self.ids[first..] == *before) {
                self.ids.truncate(first);
            } else {
                self.changed.push((me, (self.ids.len() - first) as u32));
            }
        }
    }

    /// Each agent's index, and the ids that it now sees.
    pub(super) fn changes(&self) -> impl Iterator<Item = (usize, &[u32])> {
        let mut rest = &self.ids[..];
        self.changed.iter().map(move |&(me, count)| (me as usize, rest.split_off(..count as usize).unwrap_or_default()))
    }
}
