//! Keeps the lead that a `search` starts from, which outlasts the agent that it came from.

use super::DecisionContext;
use crate::sense::Meaning;

impl DecisionContext<'_> {
    /// Call this once the tick's sounds and reports have been learnt.
    pub(super) fn note_leads(&self) {
        let (view, world) = (self.view(), &*self.world);
        for (kind, members) in self.registry.kinds.iter().zip(&self.index.members) {
            for ((meaning, lead), me) in
                kind.leads.iter().flat_map(|it| members.iter().map(move |&me| (it, me as usize)))
            {
                let is_meant = |agent: usize| match meaning {
                    Meaning::Kinds(kinds) => view.is_among(kinds, agent),
                    Meaning::Named(name) => world.find_named(name) == Some(agent),
                    _ => false,
                };
                let (eye, row) = (view.eye(me), &world.agents.row[me]);
                let of_target = eye.perceptions().iter().filter(|it| world.agents.find(it.id).is_some_and(is_meant));
                let live = of_target.filter_map(|it| it.latest).min_by_key(|report| eye.staleness(report));
                let kept = lead.read(row).filter(|kept| {
                    let age = world.clock.since(kept.tick);
                    live.is_none_or(|live| age < world.clock.since(live.tick)) && age <= self.attention(me).memory_span
                });
                lead.write(row, kept.or(live));
            }
        }
    }
}
