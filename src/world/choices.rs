//! Environment query (EQS) choices: what agents have chosen, why, and what they have claimed.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::query_result::ordered;
use super::{QueryResult, World};
use crate::space::Bounds;

/// The answer to one of an agent's queries.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Choice {
    /// A new answer replaces one that has the same key.
    pub key: u64,
    pub name: Option<Arc<str>>,
    /// The choice is forgotten when this state is left. Empty for the kind itself.
    pub state: Arc<str>,
    pub asker: Asker,
    /// The kind or tag that it was chosen among, if it was one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub among: Option<Arc<str>>,
    pub pick: Option<Pick>,
    #[serde(rename = "survey")]
    pub query_result: Option<Arc<QueryResult>>,
}

impl Choice {
    pub fn is_claimed(&self) -> bool {
        self.pick.is_some_and(|pick| pick.claim.is_some())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Asker {
    /// A `best` that is a behaviour's target.
    Target,
    /// `me:best`.
    Script,
    Hide,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pick {
    /// `None` for a place.
    pub thing: Option<u32>,
    /// Where it was when it was last asked about.
    pub at: Vec2,
    /// False for a thing that is only remembered.
    pub is_tracked: bool,
    /// Which of a thing's slots, from 0.
    pub slot: u32,
    /// The ground that it takes up, if it is claimed.
    pub claim: Option<Disc>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Disc {
    pub at: Vec2,
    pub radius: f32,
}

/// Every claim, indexed for lookup. It is derived from the agents' choices, so a saved game leaves it out.
#[derive(Clone, Default)]
pub(crate) struct Claims {
    /// Keyed by x coordinate, holder and key. That needs no cell size, and so suits any units.
    ground: BTreeMap<(i32, u32, u64), Disc>,
    /// By the thing, its holder and its key.
    slots: BTreeMap<(u32, u32, u64), u32>,
    /// At least the largest radius.
    widest: f32,
}

impl Claims {
    fn add(&mut self, holder: u32, choice: &Choice) {
        if let Some(Pick { thing, slot, claim: Some(disc), .. }) = choice.pick {
            self.ground.insert((ordered(disc.at.x), holder, choice.key), disc);
            self.slots.extend(thing.map(|thing| ((thing, holder, choice.key), slot)));
            self.widest = self.widest.max(disc.radius);
        }
    }

    fn remove(&mut self, holder: u32, choice: &Choice) {
        if let Some(Pick { thing, claim: Some(disc), .. }) = choice.pick {
            self.ground.remove(&(ordered(disc.at.x), holder, choice.key));
            thing.and_then(|thing| self.slots.remove(&(thing, holder, choice.key)));
        }
    }

    /// Whether this ground overlaps a claim by any holder that `counts`.
    pub fn is_held(&self, disc: Disc, bounds: &Bounds, counts: impl Fn(u32) -> bool) -> bool {
        if self.ground.is_empty() {
            return false;
        }
        let (reach, side) = ((disc.radius + self.widest) * 1.001, bounds.size.x);
        let copies = [0.0, side, -side].into_iter().take(if bounds.wraps() { 3 } else { 1 });
        let strips = copies.map(|shift| (ordered(disc.at.x + shift - reach), ordered(disc.at.x + shift + reach)));
        let overlaps = |other: &Disc| {
            let (squared, touching) = (bounds.offset(disc.at, other.at).length_squared(), disc.radius + other.radius);
            squared < touching * touching || squared == 0.0
        };
        let mut near = strips
            .flat_map(|(left, right)| self.ground.range((left, 0, 0)..).take_while(move |(key, _)| key.0 <= right));
        near.any(|(key, other)| overlaps(other) && counts(key.1))
    }

    /// Each holder of a thing, with its slot.
    pub fn holders_of(&self, thing: u32) -> impl Iterator<Item = (u32, u32)> + Clone {
        self.slots.range((thing, 0, 0)..=(thing, u32::MAX, u64::MAX)).map(|(key, slot)| (key.1, *slot))
    }

    pub fn bytes(&self) -> usize {
        48 * (self.ground.len() + self.slots.len())
    }
}

impl World {
    /// The choice that changed last comes first.
    pub fn choices(&self, me: usize) -> &[Choice] {
        self.agents.extras(me).map_or(&[], |extras| &extras.choices)
    }

    pub fn choice(&self, me: usize, key: u64) -> Option<&Choice> {
        self.choices(me).iter().find(|choice| choice.key == key)
    }

    pub fn note_choice(&mut self, me: usize, choice: Choice) {
        let (id, all) = (self.agents.id[me], &mut self.agents.extras_mut(me).choices);
        let before = all.iter().position(|it| it.key == choice.key).map(|at| (at, all.remove(at)));
        if before.as_ref().is_none_or(|(_, before)| before.pick != choice.pick) {
            before.iter().for_each(|(_, before)| self.claims.remove(id, before));
            self.claims.add(id, &choice);
        }
        let what = |choice: &Choice| choice.pick.map(|pick| pick.thing.ok_or(pick.at));
        all.insert(before.filter(|(_, before)| what(before) == what(&choice)).map_or(0, |(at, _)| at), choice);
    }

    /// Puts a choice first, as if it had just changed.
    pub fn promote_choice(&mut self, me: usize, key: u64) {
        if let Some(at @ 1..) = self.choices(me).iter().position(|choice| choice.key == key) {
            self.agents.extras_mut(me).choices[..=at].rotate_right(1);
        }
    }

    pub fn forget_choices(&mut self, me: usize, is_over: impl Fn(&Choice) -> bool) {
        if self.choices(me).iter().any(&is_over) {
            let (id, all) = (self.agents.id[me], &mut self.agents.extras_mut(me).choices);
            all.extract_if(.., |choice| is_over(choice)).for_each(|choice| self.claims.remove(id, &choice));
        }
    }

    /// Lets `revise` change each of an agent's choices, and forgets those for which it returns false.
    pub fn revise_choices(&mut self, me: usize, revise: impl FnMut(&mut Choice) -> bool) {
        if !self.choices(me).is_empty() {
            let (id, all) = (self.agents.id[me], &mut self.agents.extras_mut(me).choices);
            all.iter().for_each(|choice| self.claims.remove(id, choice));
            all.retain_mut(revise);
            all.iter().for_each(|choice| self.claims.add(id, choice));
        }
    }

    /// Ends the claims of the agents marked for removal, and the claims on them.
    pub fn release_removed(&mut self) {
        for nth in 0..if self.claims.ground.is_empty() { 0 } else { self.pending.removals.len() } {
            let me = self.pending.removals[nth] as usize;
            let id = self.agents.id[me];
            self.forget_choices(me, |_| true);
            let holders: Vec<usize> = self.claims.holders_of(id).filter_map(|it| self.agents.find(it.0)).collect();
            for holder in holders {
                self.forget_choices(holder, |choice| choice.pick.is_some_and(|pick| pick.thing == Some(id)));
            }
        }
    }

    pub fn index_claims(&mut self) {
        let mut claims = Claims::default();
        for (me, &id) in self.agents.id.iter().enumerate() {
            self.choices(me).iter().for_each(|choice| claims.add(id, choice));
        }
        self.claims = claims;
    }
}
