//! How many there are, and whether there is room for one more.

use std::sync::Arc;

use super::Stage;
use super::params::Refusal;
use crate::limits;
use crate::sense::Meaning;
use crate::world::Birth;

fn answers_to(what: &str, kind: &str, tags: &[Arc<str>]) -> bool {
    what.eq_ignore_ascii_case(kind) || tags.iter().any(|tag| **tag == *what || **tag == what.to_lowercase())
}

impl Stage<'_> {
    /// Of a kind, a tag, a name or else everyone, as it will be once this tick's births and removals are done.
    pub fn count(&self, what: Option<&str>) -> usize {
        let (agents, pending) = (&self.world.agents, &self.world.pending);
        let Some(what) = what else { return agents.len() + pending.births.len() - pending.removals.len() };
        let growth = |kind: &str| pending.growth.get(kind).copied().unwrap_or(0);
        let of_kind =
            |&kind: &u16| self.index.members[kind as usize].len() as i64 + growth(&self.cast.kinds[kind as usize].key);
        let new_kinds = pending.new_tags.iter().filter(|(kind, tags)| answers_to(what, kind, tags));
        new_kinds.map(|(kind, _)| growth(kind) as usize).sum::<usize>()
            + match self.cast.names.company(what) {
                Meaning::Kinds(kinds) => kinds.iter().map(of_kind).sum::<i64>() as usize,
                _ => {
                    let is_named = |birth: &Birth| birth.name.as_deref() == Some(what);
                    usize::from(self.world.find_named(what).is_some() || pending.births.iter().any(is_named))
                }
            }
    }

    /// Books a birth and returns its id, unless one of the scene's caps has been reached.
    pub fn admit(&mut self, birth: Birth) -> Result<Option<u32>, Refusal> {
        let hint = || "check world:count(...) first, or give the scene `caps`".to_owned();
        if self.world.pending.births.len() >= limits::BIRTHS_PER_TICK {
            return Err((format!("over {} agents were spawned in one tick", limits::BIRTHS_PER_TICK), hint()));
        }
        if self.count(None) >= limits::AGENTS || self.world.next_id >= i32::MAX as u32 {
            return Err((format!("there may be at most {} agents", limits::AGENTS), hint()));
        }
        self.cast.accept(&birth)?;
        birth.personality.iter().try_for_each(|name| self.reserve_personality(name))?;
        let kind = self.cast.find_variant(&birth.kind, birth.personality.as_ref());
        let new_tags = self.world.pending.new_tags.get(&birth.kind);
        let applies = |what: &str| match (kind, self.cast.names.company(what)) {
            (Some(kind), Meaning::Kinds(kinds)) => kinds.contains(&kind),
            _ => new_tags.is_some_and(|tags| answers_to(what, &birth.kind, tags)),
        };
        let is_full = self.cast.caps.iter().any(|(what, most)| applies(what) && self.count(Some(what)) >= *most);
        let key = kind.map_or(&birth.kind, |kind| &self.cast.kinds[kind as usize].key).clone();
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

impl super::Cast {
    /// Checks what a birth asks for, if its kind is loaded.
    pub fn accept(&self, birth: &Birth) -> Result<(), Refusal> {
        let Some(kind) = self.find_variant(&birth.kind, birth.personality.as_ref()) else { return Ok(()) };
        let (params, personality) = (&self.kinds[kind as usize].params, birth.personality.as_deref().unwrap_or(""));
        params.personalities_in(personality)?;
        // A combination that is new may have params that any of the variants has.
        let others = self.family(&birth.kind).filter(|_| self.lacks_variant(&birth.kind, personality));
        let mut refused =
            birth.params.iter().filter(|(name, value)| others.clone().all(|it| it.params.accept(name, value).is_err()));
        refused.try_for_each(|(name, value)| params.accept(name, value).map(drop))
    }
}
