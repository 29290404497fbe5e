//! Perception: awareness that rises in sight and decays out of it.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::DecisionContext;
use super::body::Attention;
use crate::limits;
use crate::sense::{Eye, Seen};
use crate::world::{Clock, PerceptionRecord, Report, Sense};

/// The awareness at which `suspect` is sent.
pub(crate) const SUSPICIOUS: f64 = 0.5;
/// A sum of equal steps may fall this short of a level that it should just reach.
const ROUNDING: f64 = 1e-6;

/// One agent in another's plain sight.
#[derive(Clone, Copy)]
pub(crate) struct Stimulus {
    pub me: u32,
    seen: Seen,
    clarity: f32,
}

impl Stimulus {
    /// Adds one agent's stimuli from some kinds. This changes nothing else, so it may run on any thread.
    pub fn gather(eye: Eye, kinds: &[u16], stimuli: &mut Vec<Self>) {
        let first = stimuli.len();
        eye.each_in_sight(kinds, f32::INFINITY, |seen| {
            stimuli.push(Self { me: eye.me as u32, seen, clarity: eye.clarity(seen) })
        });
        if kinds.len() > 1 && kinds.iter().any(|&it| it as usize >= eye.view.index.grids_of_kinds().len()) {
            // An agent with a changing tag may be in two of the grids.
            let mut own = stimuli.split_off(first);
            own.sort_by_key(|it| it.seen.agent);
            own.dedup_by_key(|it| it.seen.agent);
            stimuli.append(&mut own);
        }
        if stimuli.len() - first > limits::PERCEPTION_RECORDS {
            stimuli[first..].select_nth_unstable_by_key(limits::PERCEPTION_RECORDS, |it| it.seen.order());
            stimuli.truncate(first + limits::PERCEPTION_RECORDS);
        }
    }
}

fn filled(awareness: f64, gain: f64) -> f64 {
    let sum = awareness + gain;
    [SUSPICIOUS, 1.0].into_iter().find(|level| (level - ROUNDING..*level).contains(&sum)).unwrap_or(sum.min(1.0))
}

impl DecisionContext<'_> {
    pub fn attention(&self, me: usize) -> Attention {
        self.registry.attention(&self.world.agents, me)
    }

    /// Updates an agent's awareness by one tick. Adds its index and the id of each agent that it now suspects, and
    /// returns whether it has begun to perceive any agent.
    pub fn notice(&mut self, me: usize, stimuli: &[Stimulus], suspicions: &mut Vec<(usize, u32)>) -> bool {
        if stimuli.is_empty() && self.world.agents.extras(me).is_none_or(|extras| extras.perceptions.is_empty()) {
            return false;
        }
        let (attention, clock, agents) = (self.attention(me), self.world.clock, &mut self.world.agents);
        let (mut all, dt) = (std::mem::take(&mut agents.extras_mut(me).perceptions), 1.0 / clock.rate);
        let perceived_before: SmallVec<[u32; 16]> = all.iter().filter(|it| it.is_perceived()).map(|it| it.id).collect();
        all.iter_mut().for_each(|it| it.is_in_sight = false);
        let (is_instant, mut has_news) = (attention.notice == 0.0, false);
        for glimpse in stimuli.iter().filter(|glimpse| is_instant || glimpse.clarity > 0.0) {
            let other = glimpse.seen.agent;
            let it = PerceptionRecord::among(&mut all, agents.id[other]);
            let gain = if is_instant { 1.0 } else { f64::from(glimpse.clarity) * dt / attention.notice };
            let was_unsuspected = it.awareness < SUSPICIOUS && !is_instant;
            (it.awareness, it.is_in_sight) = (filled(it.awareness, gain), true);
            suspicions.extend((was_unsuspected && it.awareness >= SUSPICIOUS).then_some((me, it.id)));
            if it.is_perceived() {
                let (position, velocity) = (agents.position[other], agents.velocity[other]);
                it.latest = Some(Report { tick: clock.tick, position, velocity, sense: Sense::Sight });
                has_news |= perceived_before.binary_search(&it.id).is_err();
            }
        }
        for it in all.iter_mut().filter(|it| !it.is_in_sight) {
            it.awareness = Some(it.awareness - dt / attention.forget).filter(|left| *left > ROUNDING).unwrap_or(0.0);
        }
        all.retain_mut(|it| it.outlasts(clock, attention.memory_span));
        trim_records(&mut all, clock);
        agents.extras_mut(me).perceptions = all;
        has_news
    }
}

/// Over the limit, keeps the agents in sight, then the most recently reported, then those with most awareness.
pub(super) fn trim_records(all: &mut Vec<PerceptionRecord>, clock: Clock) {
    if all.len() > limits::PERCEPTION_RECORDS {
        let age = |it: &PerceptionRecord| it.latest.map_or(u32::MAX, |report| clock.tick.wrapping_sub(report.tick));
        all.sort_by_key(|it| (!it.is_in_sight, age(it), Reverse(it.awareness.to_bits())));
        all.truncate(limits::PERCEPTION_RECORDS);
        all.sort_by_key(|it| it.id);
    }
}
