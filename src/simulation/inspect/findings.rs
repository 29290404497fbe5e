//! A run's likely mistakes, in words: agents that are stuck, states that flicker, and states that were never entered.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Inspector;
use crate::diagnostic::{Place, plain};
use crate::value::{Value, short};
use crate::world::{Flicker, Stuck};

pub(crate) struct Unentered {
    pub kind: Arc<str>,
    pub state: Arc<str>,
    pub place: Place,
}

impl Stuck {
    pub fn words(&self) -> String {
        let state = self.state.as_ref().map_or(String::new(), |state| format!(" in `{state}`"));
        let (at, seconds, time) = (Value::Point(self.at.round()), short(self.seconds), short(self.time));
        let at = if self.at.abs().max_element() < 100.0 { Value::Point(self.at) } else { at };
        plain(&format!("{} is stuck{state} at {at} for {seconds} s from {time} s: {}", self.who, self.cause))
    }
}

impl Flicker {
    pub fn words(&self) -> String {
        let Self { kind, states: [first, second], id, .. } = self;
        plain(&format!("{kind} {id} flickers between `{first}` and `{second}` at {} s", short(self.time)))
    }
}

impl Unentered {
    pub fn words(&self) -> String {
        plain(&format!("{} never entered `{}`", self.kind, self.state))
    }
}

impl Inspector<'_> {
    /// The states that no agent has entered, for the kinds that have had agents, in order of kind and state.
    pub fn unentered_states(&self) -> Vec<Unentered> {
        let (registry, agents) = (&self.run.program.registry, &self.run.world.agents);
        let present = BTreeSet::from_iter(agents.kind.iter().zip(&agents.state).map(|(&kind, &state)| (kind, state)));
        let present = present.into_iter().map(|(kind, state)| {
            let kind = &registry.kinds[kind as usize];
            (&kind.name, &kind.state(state).name)
        });
        let mut entered = BTreeMap::<&Arc<str>, BTreeSet<&Arc<str>>>::new();
        for (kind, name) in self.run.world.budget.entries().map(|([kind, _, state], _)| (kind, state)).chain(present) {
            let chains =
                registry.family(kind).filter_map(|it| Some((it, &it.state(it.find_state(name.as_bytes())?).chain)));
            let names = chains.flat_map(|(kind, chain)| chain.iter().map(|&state| &kind.state(state).name));
            entered.entry(kind).or_default().extend(names);
        }
        let of_kind = |(kind, entered): (&Arc<str>, BTreeSet<&Arc<str>>)| {
            let states = registry.family(kind).flat_map(|it| &it.states[1..]).filter(|it| !entered.contains(&it.name));
            let places = BTreeMap::from_iter(states.map(|it| (it.name.clone(), it.place.clone())));
            Vec::from_iter(places.into_iter().map(|(state, place)| Unentered { kind: kind.clone(), state, place }))
        };
        entered.into_iter().flat_map(of_kind).collect()
    }
}
