//! Carries an agent's active states, so that every `enter` still has its `exit`.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Migration, Restart};
use crate::outline::{Name, Part};
use crate::world::{AWAKE, World, signal};

pub(super) struct OldState {
    /// From the kind down to this state.
    chain: Vec<u16>,
    successor: Option<u16>,
    has_enter: bool,
    has_exit: bool,
}

/// The states that an agent must leave and then enter, because the states round them have changed.
pub(crate) struct Reentry {
    pub id: u32,
    pub left: Vec<u16>,
    pub entered: Vec<u16>,
}

/// How an agent's chain of states becomes the new one.
struct Route {
    /// The successor of its innermost state that has one.
    target: u16,
    /// How many of the old chain, and of the target's, need no `exit` and no `enter`.
    old_kept: usize,
    new_kept: usize,
    /// Whether the chains part there. Otherwise the agent has yet to enter the rest.
    diverges: bool,
}

impl Migration<'_> {
    pub(super) fn match_states(&self) -> Vec<OldState> {
        let (names, kind) = (self.old.states, self.kind);
        let Some((matching, outline)) = &self.matching else { return self.match_states_by_name() };
        let name_of = |part: &Part| if let Name::Global(name) = &part.name { Some(name.clone()) } else { None };
        let numbered =
            |part: u32| Some(names.iter().position(|it| Some(it) == name_of(outline.part(part)).as_ref())? as u16);
        let mut states = self.match_states_by_name();
        for (part, nth, state) in
            outline.parts.iter().zip(0..).filter_map(|(part, nth)| Some((part, nth, name_of(part).and(numbered(nth))?)))
        {
            let mut chain: Vec<u16> = [nth].into_iter().chain(outline.ancestors(nth)).filter_map(numbered).collect();
            chain.push(0);
            chain.reverse();
            let new_name = matching.new_of(nth).and_then(|new| name_of(kind.identities.outline.part(new)));
            let successor = new_name.and_then(|name| kind.find_state(name.as_bytes()));
            let [has_enter, has_exit] = ["enter", "exit"].map(|purpose| part.key(purpose).is_some());
            states[state as usize] = OldState { chain, successor, has_enter, has_exit };
        }
        states
    }

    /// With no old outline, a state is taken to have had the parents that it has now.
    fn match_states_by_name(&self) -> Vec<OldState> {
        let (names, kind) = (self.old.states, self.kind);
        let is_unchanged = names.iter().eq(kind.states.iter().map(|state| &state.name));
        let old_number = |&state: &u16| match is_unchanged {
            true => Some(state),
            false => Some(names.iter().position(|name| *name == kind.state(state).name)? as u16),
        };
        let state = |(name, nth): (&Arc<str>, u16)| {
            let successor = if is_unchanged || nth == 0 { Some(nth) } else { kind.find_state(name.as_bytes()) };
            let chain =
                successor.map_or(vec![0, nth], |it| kind.state(it).chain.iter().filter_map(old_number).collect());
            OldState { chain, successor, has_enter: false, has_exit: false }
        };
        names.iter().zip(0..).map(state).collect()
    }

    /// What a state is called now. The kind itself has an empty name.
    pub(super) fn new_name(&self, old_name: &str) -> Option<Arc<str>> {
        let old = self.old.states.iter().position(|name| **name == *old_name)?;
        Some(self.kind.state(self.states[old].successor?).name.clone())
    }

    /// A parent that has no `enter` or `exit` may come and go without disturbing the states inside it.
    fn route(&self, state: u16, depth_entered: u8) -> Route {
        let old = Vec::from_iter(self.states[state as usize].chain.iter().map(|&it| &self.states[it as usize]));
        let target = old.iter().rev().find_map(|state| state.successor).unwrap_or(0);
        let new = &self.kind.state(target).chain;
        let can_drop = |state: &OldState| {
            !state.has_enter && !state.has_exit && state.successor.is_none_or(|it| !new.contains(&it))
        };
        let can_add = |state: u16| {
            self.kind.state(state).enter.or(self.kind.state(state).exit).is_none()
                && old.iter().all(|old| old.successor != Some(state))
        };
        let mut route = Route { target, old_kept: 0, new_kept: 0, diverges: false };
        loop {
            match (old.get(route.old_kept), new.get(route.new_kept)) {
                (None, None) => return route,
                (Some(was), Some(&is)) if was.successor == Some(is) => {
                    if route.old_kept >= depth_entered.into() {
                        return route;
                    }
                    (route.old_kept, route.new_kept) = (route.old_kept + 1, route.new_kept + 1);
                }
                (Some(was), _) if can_drop(was) => route.old_kept += 1,
                (_, Some(&is)) if can_add(is) => route.new_kept += 1,
                _ => return Route { diverges: true, ..route },
            }
        }
    }

    /// The old states that an agent has entered, and has to leave.
    fn left(&self, state: u16, depth_entered: u8, route: &Route) -> impl Iterator<Item = u16> + Clone {
        self.states[state as usize].chain.iter().copied().take(depth_entered.into()).skip(route.old_kept)
    }

    /// How many of an agent's old states it stays in, if any of the rest has an `exit` to run.
    pub fn depth_to_leave_to(&self, state: u16, depth_entered: u8) -> Option<usize> {
        let route = self.matching.as_ref().map(|_| self.route(state, depth_entered))?;
        self.left(state, depth_entered, &route).any(|it| self.states[it as usize].has_exit).then_some(route.old_kept)
    }

    pub(super) fn move_to_state(
        &self,
        world: &mut World,
        me: usize,
        restarts: &mut BTreeSet<Restart>,
    ) -> Option<Reentry> {
        let (kind, now, agents) = (self.kind, world.clock.tick, &mut world.agents);
        let (state, depth_entered) = (agents.state[me], agents.depth_entered[me]);
        let (route, old) = (self.route(state, depth_entered), &self.states[state as usize]);
        let (kept, entered) = kind.state(route.target).chain.split_at(route.new_kept);
        self.start_timers(kept, old, agents.entered[me], &agents.row[me]);
        agents.previous_state[me] = self.states[agents.previous_state[me] as usize].successor.unwrap_or(0);
        agents.state[me] = kind.innermost(route.target);
        let is_whole = entered.is_empty() && agents.state[me] == route.target;
        agents.depth_entered[me] = if is_whole { AWAKE } else { kept.len() as u8 };
        if old.successor != Some(agents.state[me]) || route.diverges {
            agents.entered[me] = now;
            agents.signals[me] &= !(signal::ARRIVED | signal::NO_PATH);
        }

        let (name, left) =
            (|state: u16| self.old.states[state as usize].clone(), self.left(state, depth_entered, &route));
        if old.successor.is_none() {
            restarts.insert(Restart::GoneState(name(state)));
        } else if route.diverges {
            let gone = old.chain[route.old_kept..].iter().find(|&&it| self.states[it as usize].successor.is_none());
            let moved = || Restart::MovedState(kind.state(route.target).name.clone());
            restarts.insert(gone.map_or_else(moved, |&parent| Restart::GoneState(name(parent))));
        }
        let is_missed =
            |&state: &u16| self.states[state as usize].has_exit && self.states[state as usize].successor.is_none();
        restarts.extend(left.clone().filter(is_missed).map(name).map(Restart::MissedExit));
        let left = left.filter_map(|state| self.states[state as usize].successor).collect();
        route.diverges.then(|| Reentry { id: agents.id[me], left, entered: entered.to_vec() })
    }

    /// Gives the timers that active states have gained the times at which those states were entered.
    fn start_timers(&self, active: &[u16], old: &OldState, entered: u32, row: &crate::world::Row) {
        for (&number, state) in active.iter().map(|number| (number, self.kind.state(*number))) {
            if old.chain.iter().all(|&it| self.states[it as usize].successor != Some(number)) {
                state.begin(row, entered);
            }
            state
                .since
                .into_iter()
                .filter(|&since| row.bits(since) == 0)
                .for_each(|it| row.set_bits(it, entered.wrapping_add(1)));
            if let Some(timers) = state.timers.filter(|&timers| self.is_fresh(timers)) {
                row.set_bits(timers, state.since.map_or(entered, |since| row.bits(since).wrapping_sub(1)));
            }
        }
    }
}
