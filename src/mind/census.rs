//! Population counts, and the caps on spawning.

use std::sync::Arc;

use super::DecisionContext;
use super::params::Refusal;
use crate::limits;
use crate::sense::{Kinds, Meaning};
use crate::world::{Birth, Choice, World};

fn answers_to(what: &str, kind: &str, tags: &[Arc<str>]) -> bool {
    what.eq_ignore_ascii_case(kind) || tags.iter().any(|tag| **tag == *what || **tag == what.to_lowercase())
}

impl DecisionContext<'_> {
    /// Counts a kind, a tag, a name or all agents, as of after this tick's spawns and removals.
    pub fn count(&self, what: Option<&str>) -> usize {
        let (agents, pending) = (&self.world.agents, &self.world.pending);
        let Some(what) = what else { return agents.len() + pending.births.len() - pending.removals.len() };
        let growth = |kind: &str| pending.growth.get(kind).copied().unwrap_or(0);
        let growth_of = |kind: &u16| growth(&self.registry.kinds[*kind as usize].key);
        let of_kind = |kind: &u16| {
            let change = self.registry.names.changing_tag(*kind).map_or_else(
                || growth_of(kind),
                |tag| {
                    // A kind's pending growth counts each removed agent as it was when it spawned.
                    let misjudged = pending.removals.iter().map(|&gone| {
                        i64::from(tag.born_with.contains(&agents.kind[gone as usize]))
                            - i64::from(self.view().is_among(&[*kind], gone as usize))
                    });
                    tag.born_with.iter().map(growth_of).chain(misjudged).sum()
                },
            );
            self.index.members[*kind as usize].len() as i64 + change
        };
        let new_kinds = pending.new_tags.iter().filter(|(kind, tags)| answers_to(what, kind, tags));
        let is_named = |birth: &Birth| birth.name.as_deref() == Some(what);
        let (kinds, named) = match self.registry.names.company(what) {
            Meaning::Kinds(kinds) => (kinds, false),
            _ => (Kinds::default(), self.world.find_named(what).is_some() || pending.births.iter().any(is_named)),
        };
        let retagged = self.retagged(what).filter(|&me| !self.world.is_being_removed(me));
        let retagged = retagged
            .map(|me| i64::from(self.answers_to(me, what, &kinds)) - i64::from(self.view().is_among(&kinds, me)));
        let counts = kinds.iter().map(of_kind).chain(new_kinds.map(|(kind, _)| growth(kind))).chain(retagged);
        counts.sum::<i64>() as usize + usize::from(named)
    }

    /// Queues a spawn and returns its id, unless one of the scene's caps has been reached.
    pub fn admit(&mut self, birth: Birth) -> Result<Option<u32>, Refusal> {
        let hint = || "check world:count(...) first, or give the scene `caps`".to_owned();
        if self.world.pending.births.len() >= limits::BIRTHS_PER_TICK {
            return Err((format!("over {} agents were spawned in one tick", limits::BIRTHS_PER_TICK), hint()));
        }
        if self.count(None) >= limits::AGENTS || self.world.next_id >= i32::MAX as u32 {
            return Err((format!("there may be at most {} agents", limits::AGENTS), hint()));
        }
        self.registry.accept(&birth)?;
        birth.personality.iter().try_for_each(|name| self.reserve_personality(name))?;
        let kind = self.registry.find_variant(&birth.kind, birth.personality.as_ref());
        let new_tags = self.world.pending.new_tags.get(&birth.kind);
        let applies = |what: &str| match (kind, self.registry.names.company(what)) {
            (Some(kind), Meaning::Kinds(kinds)) => self.registry.names.is_born_among(&kinds, kind),
            _ => new_tags.is_some_and(|tags| answers_to(what, &birth.kind, tags)),
        };
        let is_full = self.registry.caps.iter().any(|(what, most)| applies(what) && self.count(Some(what)) >= *most);
        let key = kind.map_or(&birth.kind, |kind| &self.registry.kinds[kind as usize].key).clone();
        Ok((!is_full).then(|| self.world.expect_birth(birth, key)))
    }

    pub fn reserve_personality(&mut self, name: &Arc<str>) -> Result<(), Refusal> {
        let too_many = || {
            let reason = format!("a run may have at most {} different personalities", limits::PERSONALITIES);
            (reason, "combine fewer, or give agents `params` of their own".into())
        };
        self.world.number_personality(name).map(drop).ok_or_else(too_many)
    }
}

impl super::KindRegistry {
    /// Ends each choice of an agent that no longer has the tag that it was chosen by.
    pub fn release_untagged(&self, world: &mut World) {
        for me in 0..world.agents.len() {
            let is_over = |choice: &&Choice| {
                let thing = choice.pick.and_then(|pick| world.agents.find(pick.thing?));
                thing.zip(choice.among.as_ref()).is_some_and(|(thing, among)| {
                    let kind = &self.kinds[world.agents.kind[thing] as usize];
                    !answers_to(among, &kind.name, &kind.tags_of(&world.agents, thing))
                })
            };
            let keys: Vec<u64> = world.choices(me).iter().filter(is_over).map(|choice| choice.key).collect();
            world.forget_choices(me, |choice| keys.contains(&choice.key));
        }
    }

    /// Validates a spawn request, if its kind is loaded.
    pub fn accept(&self, birth: &Birth) -> Result<(), Refusal> {
        let Some(kind) = self.find_variant(&birth.kind, birth.personality.as_ref()) else { return Ok(()) };
        let (params, personality) = (&self.kinds[kind as usize].params, birth.personality.as_deref().unwrap_or(""));
        params.personalities_in(personality)?;
        // A new combination of personalities may use the params of any variant.
        let others = self.family(&birth.kind).filter(|_| self.lacks_variant(&birth.kind, personality));
        let mut refused =
            birth.params.iter().filter(|(name, value)| others.clone().all(|it| it.params.accept(name, value).is_err()));
        refused.try_for_each(|(name, value)| params.accept(name, value).map(drop))
    }
}
