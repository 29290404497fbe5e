//! How quickly an agent becomes aware of what is in its sight. `docs/perception.md` gives the formulas.

use super::{Eye, Seen};
use crate::world::{PerceptionRecord, Report};

/// Close up, awareness fills at most this many times as fast as at half the sight range.
const NEAREST: f32 = 4.0;
/// How fast it fills at the very edge of the view, against the middle.
const AT_THE_EDGE: f32 = 0.5;

impl<'a> Eye<'a> {
    pub fn perceptions(&self) -> &'a [PerceptionRecord] {
        self.view.world.agents.extras(self.me).map_or(&[], |extras| &extras.perceptions)
    }

    pub fn perception(&self, agent: usize) -> Option<&'a PerceptionRecord> {
        let all = self.perceptions();
        all.binary_search_by_key(&self.view.world.agents.id[agent], |it| it.id).ok().map(|at| &all[at])
    }

    /// Orders reports: the latest first, and then the nearest.
    pub fn staleness(&self, report: &Report) -> (u32, u32) {
        let squared = self.spot_at(report.position).offset.length_squared();
        (self.view.world.clock.tick.wrapping_sub(report.tick), squared.to_bits())
    }

    /// Whether it must become aware of another before it perceives it.
    #[inline(always)]
    pub fn is_slow_to_notice(&self, agent: usize) -> bool {
        self.senses().is_some_and(|senses| self.view.is_among(&senses.slow_to_notice, agent))
    }

    #[inline(always)]
    pub(super) fn is_aware_of(&self, agent: usize) -> bool {
        !self.is_slow_to_notice(agent) || self.perception(agent).is_some_and(PerceptionRecord::is_perceived)
    }

    /// Awareness of one that is in sight fills by this much in `notice` seconds.
    pub fn clarity(&self, seen: Seen) -> f32 {
        let agents = &self.view.world.agents;
        let visibility = agents.visibility(seen.agent) * self.view.terrain.visibility_at(agents.position[seen.agent]);
        let (distance, edge) = (seen.squared.sqrt(), self.body.view_cosine);
        if distance == 0.0 {
            return visibility * NEAREST;
        }
        let nearness = (0.5 * self.body.sight / distance).min(NEAREST);
        // A view all round has no edge.
        let aside = if edge > -1.0 { (1.0 - self.gaze().dot(seen.offset) / distance) / (1.0 - edge) } else { 0.0 };
        visibility * nearness * (1.0 - (1.0 - AT_THE_EDGE) * aside.clamp(0.0, 1.0))
    }
}
