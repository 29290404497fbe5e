//! State machine transitions: when one is allowed, what it runs, and the history that it leaves.

use std::sync::Arc;

use super::state::State;
use super::{Ask, DecisionContext, Kind, Reentry, Scripts, Turn};
use crate::diagnostic::Place;
use crate::steering::FunctionId;
use crate::world::{AWAKE, FLICKER_TRANSITIONS, Flicker, Release, Request, Transition, flicker_age, signal};

/// Transitions remembered for each agent.
const HISTORY: usize = 12;
/// So many reversals on consecutive ticks are a mistake in the script, not a close call.
const FLICKERS: u8 = 10;

#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub to: u16,
    pub by: FunctionId,
}

/// Whether a function will request its transition again if a timer blocks it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Asked {
    Once,
    EachTime,
}

impl DecisionContext<'_> {
    /// Seconds since an agent entered a state, if it is in it.
    pub fn time_in(&self, me: usize, state: u16) -> Option<f64> {
        let (kind, agents) = (self.kind(me), &self.world.agents);
        let since = kind.state(state).since.filter(|_| state != agents.state[me]);
        let entered = since.and_then(|cell| agents.row[me].bits(cell).checked_sub(1)).unwrap_or(agents.entered[me]);
        kind.state(agents.state[me]).chain.contains(&state).then(|| self.world.clock.since(entered))
    }

    /// Runs the `exit` functions of all but an agent's outermost `depth` states, as far as it has entered them.
    pub fn leave_to_depth(&mut self, scripts: &mut impl Scripts, me: usize, depth: usize) {
        let (kind, agents) = (self.kind(me), &mut self.world.agents);
        let chain = &kind.state(agents.state[me]).chain;
        let entered = chain.len().min(agents.depth_entered[me].into());
        if depth < entered {
            agents.depth_entered[me] = depth as u8;
            if kind.is_scripted {
                Turn::extra(self, scripts, me).leave(&chain[depth..entered]);
            }
        }
    }

    /// Runs the `exit` and `enter` functions of the states that an edit has moved.
    pub fn reenter(&mut self, scripts: &mut impl Scripts, Reentry { id, left, entered }: &Reentry) {
        let Some(me) = self.world.agents.find(*id) else { return };
        let mut turn = Turn::extra(self, scripts, me);
        turn.leave(left);
        if let Some(&innermost) = entered.last() {
            let depth = turn.kind.state(innermost).chain.len() as u8;
            turn.context.world.agents.depth_entered[me] = if innermost == turn.state() { AWAKE } else { depth };
            turn.arrive_in(entered);
        }
    }

    /// Puts a new agent in a state that it entered in another scene, so no `enter` function runs for that or for those
    /// round it. Their timers and trees start now.
    pub fn continue_in(&mut self, scripts: &mut impl Scripts, me: usize, state: u16) {
        let mut turn = Turn::extra(self, scripts, me);
        let (chain, tick) = (&turn.kind.state(state).chain, turn.context.world.clock.tick);
        turn.set_state(state);
        chain.iter().for_each(|&it| turn.kind.state(it).begin(turn.row(), tick));
        turn.count_time(chain, Some(tick));
        // If it has nested states, it enters one when it wakes.
        turn.context.world.agents.depth_entered[me] = chain.len() as u8;
    }

    /// Takes an agent out of the states that it would not have with another personality. It stays in their parent
    /// state, and enters a nested state once its kind has changed.
    pub fn leave_states_lacking(&mut self, scripts: &mut impl Scripts, me: usize, personality: &str) {
        let (kind, registry) = (self.kind(me), self.registry);
        let parts = kind.params.variant_of(personality);
        // A combination has the states of its parts, and may not have been compiled yet.
        let family = registry.family(&kind.name).filter(|it| it.variant.iter().all(|part| parts.contains(part)));
        let names = |kind: &'_ Kind, state: u16| {
            Vec::from_iter(kind.state(state).chain.iter().map(|&it| kind.state(it).name.clone()))
        };
        let has_in_place = |other: &Kind, state: u16| {
            other.find_state(kind.state(state).name.as_bytes()).is_some_and(|it| names(other, it) == names(kind, state))
        };
        let stays = |&&state: &&u16| family.clone().any(|other| has_in_place(other, state));
        if parts != kind.variant {
            // Its trees are about to restart, and the new personality may have others.
            self.abandon(scripts, me, &|_, _, _, _| true);
        }
        let chain = &kind.state(self.world.agents.state[me]).chain;
        let (stayed, left) = chain.split_at(1 + chain[1..].iter().take_while(stays).count());
        if !left.is_empty() {
            self.leave_to_depth(scripts, me, stayed.len());
            let agents = &mut self.world.agents;
            (agents.state[me], agents.entered[me]) = (stayed[stayed.len() - 1], self.world.clock.tick);
            agents.signals[me] &= !(signal::ARRIVED | signal::NO_PATH);
        }
    }
}

impl<S: Scripts> Turn<'_, '_, S> {
    /// Enters the initial states of a new agent, or those that a hot reload has put an agent in.
    #[inline(never)]
    pub(super) fn wake(&mut self) {
        let entered = std::mem::replace(&mut self.context.world.agents.depth_entered[self.me], AWAKE) as usize;
        if entered == 0 {
            self.arrive_in(&[0]);
        }
        let chain = &self.kind.state(self.state()).chain;
        let depth = entered.clamp(1, chain.len());
        let leaf = self.descend(chain[depth - 1]);
        self.set_state(leaf);
        self.arrive_in(&self.kind.state(leaf).chain[depth..]);
        // With `think_every`, a first `think` is given a whole interval.
        let (clock, innermost) = (self.context.world.clock, self.kind.state(leaf));
        let first_tick = Some(clock.tick).filter(|_| clock.ticks(self.number(innermost.think_every)) <= 1);
        self.count_time(&innermost.chain[entered.min(depth)..], first_tick);
    }

    /// Starts the `dt` of states that have just been entered. `first_tick` is the first that their `think` covers.
    fn count_time(&self, states: &[u16], first_tick: Option<u32>) {
        for state in states.iter().map(|&state| self.kind.state(state)) {
            state.think_elapsed.iter().for_each(|it| it.count_from(self.row(), first_tick));
            state.tree_elapsed.iter().for_each(|it| it.count_from(self.row(), Some(self.context.world.clock.tick)));
        }
    }

    /// Acts on a function's choice of state. Naming an active state pins the agent there for the functions further in.
    /// True if there was a transition.
    #[inline(never)]
    pub(super) fn consider(
        &mut self,
        decision: Decision,
        pinned: &mut u16,
        asked: Asked,
        reason: impl FnOnce() -> Arc<str>,
    ) -> bool {
        let (now, wanted) = (&self.kind.state(self.state()).chain, &self.kind.state(decision.to).chain);
        if now.contains(&decision.to) {
            // States are numbered from the outside in.
            *pinned = decision.to.max(*pinned);
            if asked == Asked::Once {
                self.forget_held(usize::MAX, |kept| kept < wanted.len());
            }
            return false;
        }
        let (kept, place) = (self.depth_kept(decision.to, false), &self.context.registry.function(decision.by).place);
        let is_allowed = wanted.contains(pinned) && self.may_switch(decision.to, kept);
        if is_allowed {
            self.forget_held(usize::MAX, |theirs| theirs >= kept);
            self.switch(decision.to, kept, place.clone(), reason());
        } else if asked == Asked::Once && wanted.contains(pinned) {
            self.hold(decision, reason());
        }
        is_allowed
    }

    pub(super) fn hold(&mut self, Decision { to, by }: Decision, reason: Arc<str>) {
        let (to, place) = (self.kind.state(to).name.clone(), self.function(by).place.clone());
        self.context.world.agents.hold(self.me, Request { to, is_afresh: false, reason, place });
    }

    /// Makes the pending transitions that are now allowed, in order. Returns how many states stayed active.
    #[inline(always)]
    pub(super) fn release_held(&mut self) -> Option<usize> {
        (self.context.world.agents.signals[self.me] & signal::HOLDING != 0).then(|| self.try_held())?
    }

    #[cold]
    fn try_held(&mut self) -> Option<usize> {
        let (mut at, mut stayed) = (0, None);
        // An `enter` may request another transition, which waits for the next chance.
        for _ in 0..self.held().len() {
            let Some(request) = self.held().get(at).cloned() else { break };
            let route = self.route_of(&request).filter(|&(to, kept)| kept < self.kind.state(to).chain.len());
            if route.is_some_and(|(to, kept)| !self.may_switch(to, kept)) {
                at += 1;
                continue;
            }
            self.context.world.agents.extras_mut(self.me).held.remove(at);
            if let Some((to, kept)) = route {
                at -= self.forget_held(at, |theirs| theirs >= kept);
                self.switch(to, kept, request.place, request.reason);
                stayed = Some(kept.min(stayed.unwrap_or(kept)));
            }
        }
        if self.held().is_empty() {
            self.context.world.agents.signals[self.me] &= !signal::HOLDING;
        }
        stayed
    }

    fn held(&self) -> &[Request] {
        self.context.world.agents.extras(self.me).map_or(&[], |extras| &extras.held)
    }

    /// The state that is asked for, unless an edit has removed it, and how many states would be kept.
    fn route_of(&self, request: &Request) -> Option<(u16, usize)> {
        self.kind.find_state(request.to.as_bytes()).map(|to| (to, self.depth_kept(to, request.is_afresh)))
    }

    /// Cancels some of the first pending transitions, by how many states they would keep. Returns the number cancelled.
    fn forget_held(&mut self, first: usize, is_overruled: impl Fn(usize) -> bool) -> usize {
        if self.context.world.agents.signals[self.me] & signal::HOLDING == 0 {
            return 0;
        }
        let mut held = std::mem::take(&mut self.context.world.agents.extras_mut(self.me).held);
        let among = ..first.min(held.len());
        let forgotten =
            held.extract_if(among, |it| self.route_of(it).is_none_or(|(_, kept)| is_overruled(kept))).count();
        self.context.world.agents.extras_mut(self.me).held = held;
        forgotten
    }

    /// How many active states, from the kind inwards, a transition would not leave.
    fn depth_kept(&self, to: u16, is_afresh: bool) -> usize {
        let (now, wanted) = (&self.kind.state(self.state()).chain, &self.kind.state(to).chain);
        now.iter().zip(wanted).take_while(|(a, b)| a == b).count().min(wanted.len() - usize::from(is_afresh))
    }

    fn may_switch(&self, to: u16, kept: usize) -> bool {
        let (now, wanted) = (&self.kind.state(self.state()).chain, &self.kind.state(to).chain);
        let is_open =
            || self.can_enter(to) && !wanted[kept..].iter().any(|&state| self.is_cooling(self.kind.state(state)));
        self.has_served_its_time(self.kind.state(now[kept])) && (now.contains(&to) || is_open())
    }

    /// Whether the state, and some nested state that it could start in, are out of their cooldowns.
    pub(super) fn can_enter(&self, state: u16) -> bool {
        let state = self.kind.state(state);
        let inner = if state.has_scored_children { &state.children[..] } else { state.start.as_slice() };
        !self.is_cooling(state) && (inner.is_empty() || inner.iter().any(|&inner| self.can_enter(inner)))
    }

    fn switch(&mut self, to: u16, kept: usize, place: Arc<Place>, reason: Arc<str>) {
        let from = self.state();
        if self.is_removed() {
            return;
        }
        self.release(self.context.world.agents.id[self.me], Some(Release::Switched));
        self.leave(&self.kind.state(from).chain[kept..]);
        if self.is_removed() {
            return self.context.world.agents.depth_entered[self.me] = kept as u8;
        }
        let leaf = self.descend(to);
        self.record(from, leaf, place, reason);
        self.context.world.agents.previous_state[self.me] = from;
        self.context.world.agents.entered[self.me] = self.context.world.clock.tick;
        self.set_state(leaf);
        self.arrive_in(&self.kind.state(leaf).chain[kept..]);
        self.count_time(&self.kind.state(leaf).chain[kept..], Some(self.context.world.clock.tick + 1));
    }

    fn has_passed(&self, tick: u32, seconds: f64) -> bool {
        let clock = self.context.world.clock;
        clock.tick.wrapping_sub(tick) >= clock.ticks(seconds)
    }

    fn has_served_its_time(&self, state: &State) -> bool {
        state.timers.is_none_or(|timers| self.has_passed(self.row().bits(timers), self.number(state.min_time)))
    }

    fn is_cooling(&self, state: &State) -> bool {
        let left = state.timers.and_then(|timers| self.row().bits(timers + 1).checked_sub(1));
        left.is_some_and(|left| !self.has_passed(left, self.number(state.cooldown)))
    }

    fn set_state(&mut self, leaf: u16) {
        let agents = &mut self.context.world.agents;
        agents.state[self.me] = leaf;
        agents.set_body(self.me, self.kind.body(leaf, &agents.params[self.me]));
        // What the last state's steering achieved says nothing about this one's.
        agents.signals[self.me] &= !(signal::ARRIVED | signal::NO_PATH);
    }

    fn leave(&mut self, states: &[u16]) {
        for state in states.iter().rev().map(|&state| self.kind.state(state)) {
            if let Some(timers) = state.timers {
                self.row().set_bits(timers + 1, self.context.world.clock.tick + 1);
            }
            state.trees().for_each(|tree| self.clean_up(&tree.root));
            if let Some(exit) = state.exit {
                self.call(exit, Ask::Nothing);
            }
            self.context.world.forget_choices(self.me, |choice| choice.state == state.name);
        }
    }

    fn arrive_in(&mut self, states: &[u16]) {
        states.iter().for_each(|&state| self.kind.state(state).begin(self.row(), self.context.world.clock.tick));
        for state in states.iter().map(|&state| self.kind.state(state)) {
            if self.is_removed() {
                // Only the states that it has entered run their `exit`.
                let depth = &mut self.context.world.agents.depth_entered[self.me];
                return *depth = (state.chain.len() as u8 - 1).min(*depth);
            }
            if let Some(enter) = state.enter {
                self.call(enter, Ask::Nothing);
            }
        }
    }

    /// The innermost state that entering this one leads to.
    fn descend(&mut self, number: u16) -> u16 {
        let state = self.kind.state(number);
        let best = if state.has_scored_children { self.best_scored(state, None) } else { None };
        best.map(|(decision, _)| decision.to).or(state.start).map_or(number, |inner| self.descend(inner))
    }

    fn record(&mut self, from: u16, to: u16, place: Arc<Place>, reason: Arc<str>) {
        let world = &mut *self.context.world;
        let agents = &mut world.agents;
        let is_reversal = from != to
            && agents.previous_state[self.me] == to
            && world.clock.tick.wrapping_sub(agents.entered[self.me]) <= world.clock.ticks(self.dt);
        let (from, to) = (self.kind.state(from).name.clone(), self.kind.state(to).name.clone());
        if agents.entered[self.me] == world.clock.tick && !from.is_empty() {
            // Records the visit, although no time has been spent in the state.
            world.budget.of(&self.kind.name, &Arc::default()).entry(from.clone()).or_default();
        }
        let (id, extras) = (agents.id[self.me], agents.extras_mut(self.me));
        extras.flickers = if is_reversal { extras.flickers.saturating_add(1) } else { 0 };
        if extras.flickers == FLICKERS {
            let (first, second) = (from.clone().min(to.clone()), from.clone().max(to.clone()));
            let state = self.kind.find_state(first.as_bytes()).map_or(&*place, |state| &self.kind.state(state).place);
            let warning = state.warning(format!("{} flickers between `{first}` and `{second}`", self.kind.name));
            self.context
                .log
                .problem(warning.with_hint("leave a gap between the two conditions, or give a state a `min_time`"));
        }
        if extras.history.len() == HISTORY {
            extras.history.remove(0);
        }
        extras.history.push(Transition { time: world.clock.time(), from, to, reason, place });
        let is_rapid = usize::from(extras.flickers) >= FLICKER_TRANSITIONS;
        if let Some(age) = is_rapid.then_some(0.0).or_else(|| flicker_age(&extras.history))
            && let Some(last) = extras.history.last()
        {
            let (mut states, place) = ([last.from.clone(), last.to.clone()], Place::clone(&last.place));
            states.sort();
            let (kind, time) = (self.kind.name.clone(), world.run_clock().time() - age);
            world.findings.add_flicker(Flicker { id, kind, states, time, place });
        }
    }
}
