//! Queues of claims: one who is waiting in line goes ahead of one who has yet to come.

use super::DecisionContext;
use crate::space::maths::length;
use crate::world::{Choice, Pick};

/// In body radii: how near its place an agent must be to count as waiting, and how much further off the other must be.
const AT_HAND: f32 = 4.0;

impl DecisionContext<'_> {
    /// Swaps places with the holder of the slot in front, if that one is far away.
    pub(super) fn pass_the_absent(&mut self, me: usize, key: u64) -> Option<()> {
        let (world, bounds) = (&*self.world, self.terrain.bounds);
        let own = world.choice(me, key)?;
        let (pick, place) = own.pick.and_then(|pick| Some((pick, pick.claim?.at)))?;
        let thing = pick.thing.filter(|&id| world.find_living(id).is_some_and(|it| self.kind(it).slots.is_line))?;
        let (ahead, slot) =
            world.claims.holders_of(thing).filter(|(_, slot)| *slot < pick.slot).max_by_key(|it| it.1)?;
        let ahead = world.find_living(ahead).filter(|&ahead| ahead != me)?;
        let is_it = |pick: Pick| pick.thing == Some(thing) && pick.slot == slot && pick.claim.is_some();
        let theirs = world.choices(ahead).iter().find(|choice| choice.pick.is_some_and(is_it))?;
        let their_pick = theirs.pick?;
        let distance = |agent: usize, to| length(bounds.offset(world.agents.position[agent], to));
        let (front, at_hand) = (their_pick.claim?.at, AT_HAND * world.agents.body[me].radius);
        (distance(me, place) <= at_hand && distance(ahead, front) > distance(me, front) + at_hand).then_some(())?;
        let in_place_of = |choice: &Choice, own: Pick, other: Pick| Choice {
            pick: Some(Pick { slot: other.slot, claim: other.claim, ..own }),
            ..choice.clone()
        };
        for (agent, choice) in
            [(me, in_place_of(own, pick, their_pick)), (ahead, in_place_of(theirs, their_pick, pick))]
        {
            self.world.note_choice(agent, choice);
        }
        Some(())
    }
}
