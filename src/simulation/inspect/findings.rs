//! A run's likely mistakes, in words: agents that move badly, and states that flicker or were never entered.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Inspector;
use crate::diagnostic::{Place, plain};
use crate::value::{Value, short};
use crate::world::{Findings, Flicker, Stuck, Unsteadiness, Unsteady};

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

impl Unsteadiness {
    pub fn verb(self) -> &'static str {
        match self {
            Self::Jittering => "jitters",
            Self::Circling => "circles",
        }
    }
}

impl Findings {
    /// One line for each cause of jitter or circling, with the first agent that showed it.
    pub fn unsteady_in_words(&self) -> Vec<(String, &Unsteady)> {
        let mut causes = Vec::<(&Unsteady, usize)>::new();
        for it in &self.unsteady {
            let is_alike = |first: &Unsteady| {
                (first.sort, &first.kind, &first.state, &first.cause) == (it.sort, &it.kind, &it.state, &it.cause)
            };
            match causes.iter_mut().find(|(first, _)| is_alike(first)) {
                Some((_, others)) => *others += 1,
                None => causes.push((it, 0)),
            }
        }
        let words = |(it, others): (&Unsteady, usize)| {
            let state = it.state.as_ref().map_or(String::new(), |state| format!(" in `{state}`"));
            let others = if others > 0 { format!(", like {others} more") } else { String::new() };
            plain(&format!("{} {}{state} at {} s{others}: {}", it.who, it.sort.verb(), short(it.time), it.cause))
                + "; "
                + &it.cure
        };
        causes.into_iter().map(|cause| (words(cause), cause.0)).collect()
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
