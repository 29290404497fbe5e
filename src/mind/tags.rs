//! Tags that change while an agent lives.

use std::sync::Arc;

use super::DecisionContext;
use super::params::Refusal;
use crate::limits;
use crate::sense::Meaning;

impl DecisionContext<'_> {
    /// Whether an agent matches a kind or tag now, even if the index has not been updated yet.
    pub fn answers_to(&self, me: usize, name: &str, kinds: &[u16]) -> bool {
        let agents = &self.world.agents;
        agents.own_tag(me, name).unwrap_or_else(|| self.index.is_among(kinds, agents, me))
    }

    /// The agents that have gained or lost a tag in this tick.
    pub fn retagged<'s>(&'s self, name: &'s str) -> impl Iterator<Item = usize> + 's {
        let ids = self.world.pending.retagged.iter().filter(move |(_, tag)| **tag == *name);
        ids.filter_map(|(id, _)| self.world.agents.find(*id))
    }

    pub fn set_tag(&mut self, me: usize, tag: &str, has_it: bool) -> Result<(), Refusal> {
        let (kind, names) = (self.kind(me), &self.registry.names);
        // A kind's name, and so a tag in lower case, may be written in any case.
        let tag: Arc<str> = match tag.to_lowercase() {
            lower if !names.knows_exactly(tag) && names.groups.contains_key(&*lower) => lower.into(),
            _ => tag.into(),
        };
        if tag == kind.name && !has_it {
            return Err((format!("an agent always answers to its kind, \"{tag}\""), "give it a tag to lose".into()));
        } else if matches!(names.things.get(&tag), Some(Meaning::Named(_))) || self.world.named.contains_key(&tag) {
            return Err((format!("\"{tag}\" is an agent's name, and cannot be a tag"), "use another word".into()));
        }
        let is_born_with_it = tag == kind.name || kind.tags.contains(&tag);
        let is_known =
            names.changing_tags.iter().any(|it| it.name == tag && it.family.contains(&self.world.agents.kind[me]));
        let pending = &mut self.world.pending;
        if self.world.agents.own_tag(me, &tag).unwrap_or(is_born_with_it) == has_it {
            return Ok(());
        } else if !is_known {
            let pair = (tag.clone(), kind.name.clone());
            if names.changing_tags.len() + pending.first_tags.len() >= limits::CHANGING_TAGS
                && !pending.first_tags.contains(&pair)
            {
                let reason =
                    format!("scripts may change at most {} tags, counting each kind apart", limits::CHANGING_TAGS);
                return Err((reason, "use fixed tags, and keep what is one agent's own in its `memory`".into()));
            }
            pending.first_tags.insert(pair);
        }
        pending.retagged.insert((self.world.agents.id[me], tag.clone()));
        self.world.agents.extras_mut(me).tags.insert(tag, has_it);
        Ok(())
    }
}

impl super::Kind {
    /// The tags that one of this kind's agents has now, in alphabetical order.
    pub fn tags_of(&self, agents: &crate::world::Agents, me: usize) -> Vec<Arc<str>> {
        let own = agents.extras(me).into_iter().flat_map(|extras| extras.tags.keys());
        let all: std::collections::BTreeSet<_> = self.tags.iter().chain(own).cloned().collect();
        all.into_iter().filter(|tag| agents.own_tag(me, tag) != Some(false)).collect()
    }
}
