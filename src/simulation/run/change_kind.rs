//! Moving agents from one compiled kind to another: an edited one, or another personality's variant.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use super::Run;
use super::schema::KindSchema;
use crate::mind::{Change, Migration, Reentry, Restart};
use crate::program::ParamSources;

/// What has become of one agent's slots.
pub(super) enum NewSlots {
    /// The new slot of each seat.
    Seats(Rc<[Option<usize>]>),
    /// They keep their numbers, and there are now this many.
    Count(u32),
}

impl NewSlots {
    fn of(&self, slot: u32) -> Option<u32> {
        match self {
            Self::Seats(seats) => seats.get(slot as usize).copied().flatten().map(|new| new as u32),
            Self::Count(count) => (slot < *count).then_some(slot),
        }
    }
}

/// What is left to do and to report, once agents have moved.
#[derive(Default)]
pub(super) struct Aftermath {
    pub reentries: Vec<Reentry>,
    /// The tasks that nothing runs any more, each after its runner's id.
    pub orphans: Vec<(u32, u32)>,
    /// By the id of the agent whose slots they are.
    pub slots: BTreeMap<u32, NewSlots>,
    /// By kind, with the number of agents.
    pub restarts: BTreeMap<(Arc<str>, Restart), usize>,
}

impl Run {
    /// Moves each claim to its slot's new number, or ends it if the slot has gone.
    pub(super) fn move_claims(&mut self, Aftermath { slots, .. }: &Aftermath) {
        let holders = slots.keys().flat_map(|&thing| self.world.claims.holders_of(thing)).map(|(holder, _)| holder);
        for me in BTreeSet::from_iter(holders.filter_map(|holder| self.world.agents.find(holder))) {
            self.world.revise_choices(me, |choice| {
                let seated = choice.pick.as_mut().and_then(|pick| Some((slots.get(&pick.thing?)?, &mut pick.slot)));
                seated.is_none_or(|(slots, slot)| slots.of(*slot).map(|new| *slot = new).is_some())
            });
        }
    }

    /// Gives agents that were of one kind the states, params, body, cells and memory of another. Their `group` and
    /// `personality` are already the new ones.
    pub(super) fn change_kind(
        &mut self,
        (was, number): (&KindSchema, u16),
        members: &[usize],
        change: Change,
        aftermath: &mut Aftermath,
    ) {
        let (program, world) = (&*self.program, &mut self.world);
        let kind = &program.registry.kinds[number as usize];
        let (migration, mut shared) = (Migration::new(was.old_kind(), kind, change), kind.params.defaults.clone());
        let ids = members.iter().map(|&me| world.agents.id[me]);
        let (seats, has_new_slots) = (migration.seats().map(Rc::from), migration.has_new_slots());
        self.memory.migrate(&program.library, ids, &was.starting_memory, &kind.memories);
        for &me in members {
            let (params, mut restarts) = (program.params(kind, &ParamSources::of(world, me)), BTreeSet::new());
            aftermath.reentries.extend(migration.apply(world, me, &mut restarts));
            restarts.into_iter().for_each(|it| *aftermath.restarts.entry((kind.name.clone(), it)).or_default() += 1);
            if params != shared {
                shared = params;
            }
            let agents = &mut world.agents;
            let count = has_new_slots.then(|| NewSlots::Count(kind.slots.count(&shared)));
            aftermath.slots.extend(seats.clone().map(NewSlots::Seats).or(count).map(|slots| (agents.id[me], slots)));
            let (body, radius) = (kind.body(agents.state[me], &shared), agents.body[me].radius);
            (agents.kind[me], agents.params[me]) = (number, shared.clone());
            agents.set_body(me, body);
            if kind.watched.is_empty() && agents.extras(me).is_some_and(|it| !it.perceptions.is_empty()) {
                // The kind watches nobody now, so awareness would never decay.
                let all = &mut agents.extras_mut(me).perceptions;
                all.iter_mut().for_each(|it| (it.awareness, it.is_in_sight) = (0.0, false));
            }
            if body.radius > radius {
                world.free(me, &self.terrain.obstacles);
            }
        }
        self.is_indexed = false;
    }
}
