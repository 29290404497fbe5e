//! Awareness that fills and drains.

use smallvec::SmallVec;

use super::Stage;
use crate::limits;
use crate::sense::{Eye, Seen};
use crate::world::Acquaintance;

/// The awareness at which `suspect` is sent.
pub(crate) const SUSPICIOUS: f64 = 0.5;
/// A sum of equal steps may fall this short of a level that it should just reach.
const ROUNDING: f64 = 1e-6;

/// One agent in another's plain sight.
#[derive(Clone, Copy)]
pub(crate) struct Glimpse {
    pub me: u32,
    seen: Seen,
    clarity: f32,
}

impl Glimpse {
    /// Adds those that one agent has of some kinds. It changes nothing, so it may run on any thread.
    pub fn gather(eye: Eye, kinds: &[u16], glimpses: &mut Vec<Self>) {
        let first = glimpses.len();
        eye.each_in_sight(kinds, f32::INFINITY, |seen| {
            glimpses.push(Self { me: eye.me as u32, seen, clarity: eye.clarity(seen) })
        });
        if glimpses.len() - first > limits::ACQUAINTANCES {
            glimpses[first..].select_nth_unstable_by_key(limits::ACQUAINTANCES, |it| it.seen.order());
            glimpses.truncate(first + limits::ACQUAINTANCES);
        }
    }
}

fn filled(awareness: f64, gain: f64) -> f64 {
    let sum = awareness + gain;
    [SUSPICIOUS, 1.0].into_iter().find(|level| (level - ROUNDING..*level).contains(&sum)).unwrap_or(sum.min(1.0))
}

impl Stage<'_> {
    /// One tick of an agent's awareness. It adds its index and the id of each that it now suspects, and returns
    /// whether it has come to perceive anyone.
    pub fn notice(&mut self, me: usize, glimpses: &[Glimpse], suspicions: &mut Vec<(usize, u32)>) -> bool {
        let (kind, agents) = (self.kind(me), &mut self.world.agents);
        if glimpses.is_empty() && agents.extras(me).is_none_or(|extras| extras.acquaintances.is_empty()) {
            return false;
        }
        let attention = kind.state(agents.state[me]).body.attention(&agents.params[me]);
        let (mut all, dt) = (std::mem::take(&mut agents.extras_mut(me).acquaintances), 1.0 / self.world.clock.rate);
        let perceived_before =
            SmallVec::<[u32; 16]>::from_iter(all.iter().filter(|it| it.is_perceived()).map(|it| it.id));
        all.iter_mut().for_each(|it| it.is_in_sight = false);
        let (is_instant, mut has_news) = (attention.notice == 0.0, false);
        for glimpse in glimpses.iter().filter(|glimpse| is_instant || glimpse.clarity > 0.0) {
            let it = Acquaintance::among(&mut all, agents.id[glimpse.seen.agent]);
            let gain = if is_instant { 1.0 } else { f64::from(glimpse.clarity) * dt / attention.notice };
            let before = it.awareness;
            (it.awareness, it.is_in_sight) = (filled(before, gain), true);
            suspicions
                .extend((!is_instant && before < SUSPICIOUS && it.awareness >= SUSPICIOUS).then_some((me, it.id)));
            has_news |= it.is_perceived() && perceived_before.binary_search(&it.id).is_err();
        }
        for it in all.iter_mut().filter(|it| !it.is_in_sight) {
            it.awareness = (it.awareness - dt / attention.forget).max(0.0);
        }
        all.retain(|it| it.is_in_sight || it.awareness > ROUNDING);
        keep_the_foremost(&mut all);
        agents.extras_mut(me).acquaintances = all;
        has_news
    }
}

fn keep_the_foremost(all: &mut Vec<Acquaintance>) {
    if all.len() > limits::ACQUAINTANCES {
        all.sort_by(|a, b| b.is_in_sight.cmp(&a.is_in_sight).then(b.awareness.total_cmp(&a.awareness)));
        all.truncate(limits::ACQUAINTANCES);
        all.sort_by_key(|it| it.id);
    }
}
