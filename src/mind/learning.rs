//! Perception from sounds and from other agents' reports.

use super::DecisionContext;
use super::perception::trim_records;
use crate::world::{Message, PerceptionRecord, Recipient, Report, Sense};

impl DecisionContext<'_> {
    /// Records what a message reveals. False for a report with nothing new, which is not passed to handlers.
    pub(super) fn learn_from(&mut self, me: usize, message: &Message) -> bool {
        if let Some((id, report)) = message.report.as_deref() {
            return self.world.find_living(*id).is_some() && self.learn(me, *id, *report);
        }
        if let (Recipient::Listeners { .. }, Some(from), Some(position)) =
            (&message.to, &message.from, message.position)
            && let Some(maker) = self.world.agents.find(from.id)
            && self.view().is_among(&self.kind(me).watched, maker)
        {
            let tick = self.world.clock.tick.wrapping_sub(1);
            self.learn(me, from.id, Report { tick, position, velocity: glam::Vec2::ZERO, sense: Sense::Hearing });
        }
        true
    }

    /// True if the information is newer than the agent's record, and not too old to keep.
    fn learn(&mut self, me: usize, id: u32, report: Report) -> bool {
        let (clock, span) = (self.world.clock, self.attention(me).memory_span);
        let agents = &mut self.world.agents;
        if agents.id[me] == id || clock.since(report.tick) > span {
            return false;
        }
        let all = &mut agents.extras_mut(me).perceptions;
        all.retain_mut(|it| it.outlasts(clock, span));
        let it = PerceptionRecord::among(all, id);
        let is_news = it.latest.is_none_or(|known| clock.since(report.tick) < clock.since(known.tick));
        it.latest = it.latest.filter(|_| !is_news).or(Some(report));
        trim_records(all, clock);
        is_news
    }
}
