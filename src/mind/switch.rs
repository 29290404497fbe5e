//! Changing state: what allows it, what it runs, and the record that it leaves.

use std::sync::Arc;

use super::state::State;
use super::{Ask, Reply, Scripts, Stage, Turn};
use crate::steering::FunctionId;
use crate::value::short;
use crate::world::{AWAKE, Switch};

/// Switches remembered for each agent.
const HISTORY: usize = 12;
/// So many reversals on consecutive ticks are a mistake in the script, not a close call.
const FLICKERS: u8 = 10;

#[derive(Clone, Copy)]
pub(super) struct Decision {
    pub to: u16,
    pub by: FunctionId,
}

impl Stage<'_> {
    /// Runs the `exit` functions of an agent that is being removed.
    pub fn run_exits(&mut self, scripts: &mut impl Scripts, me: usize) {
        let (kind, dt) = (self.kind(me), 1.0 / self.world.clock.rate);
        if kind.is_scripted && self.world.agents.depth_entered[me] > 0 {
            let chain = &kind.state(self.world.agents.state[me]).chain;
            Turn { stage: self, scripts, kind, me, dt }.leave(chain);
        }
    }
}

impl<S: Scripts> Turn<'_, '_, S> {
    /// Enters the first states of a newborn, or those that a reload has put an agent in.
    #[inline(never)]
    pub(super) fn wake(&mut self) {
        let entered = std::mem::replace(&mut self.stage.world.agents.depth_entered[self.me], AWAKE) as usize;
        if entered == 0 {
            self.arrive_in(&[0]);
        }
        let chain = &self.kind.state(self.state()).chain;
        let depth = entered.clamp(1, chain.len());
        let leaf = self.descend(chain[depth - 1]);
        self.set_state(leaf);
        self.arrive_in(&self.kind.state(leaf).chain[depth..]);
    }

    /// Acts on a function's choice of state. Naming a state that it is already in pins it there for the functions
    /// further in. True if it switched.
    #[inline(never)]
    pub(super) fn consider(&mut self, decision: Decision, pinned: &mut u16, reason: impl FnOnce() -> Arc<str>) -> bool {
        let (now, wanted) = (&self.kind.state(self.state()).chain, &self.kind.state(decision.to).chain);
        if now.contains(&decision.to) {
            // States are numbered from the outside in.
            *pinned = decision.to.max(*pinned);
            return false;
        }
        let shared = now.iter().zip(wanted).take_while(|(a, b)| a == b).count();
        let is_free = wanted.contains(pinned) && self.has_served_its_time(self.kind.state(now[shared]));
        if !is_free || wanted[shared..].iter().any(|&state| self.is_cooling(self.kind.state(state))) {
            return false;
        }
        let from = self.state();
        self.leave(&now[shared..]);
        let leaf = self.descend(decision.to);
        self.record(from, leaf, decision.by, reason());
        self.stage.world.agents.previous_state[self.me] = from;
        self.stage.world.agents.entered[self.me] = self.stage.world.clock.tick;
        self.set_state(leaf);
        self.arrive_in(&self.kind.state(leaf).chain[shared..]);
        true
    }

    fn has_passed(&self, tick: u32, seconds: f64) -> bool {
        let clock = self.stage.world.clock;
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
        let agents = &mut self.stage.world.agents;
        agents.state[self.me] = leaf;
        agents.set_body(self.me, self.kind.body(leaf, &agents.params[self.me]));
        // What the last state's steering achieved says nothing about this one's.
        agents.signals[self.me] &= !(crate::world::signal::ARRIVED | crate::world::signal::NO_WAY);
    }

    fn leave(&mut self, states: &[u16]) {
        for state in states.iter().rev().map(|&state| self.kind.state(state)) {
            if let Some(timers) = state.timers {
                self.row().set_bits(timers + 1, self.stage.world.clock.tick + 1);
            }
            if let Some(exit) = state.exit {
                self.call(exit, Ask::Nothing);
            }
        }
    }

    fn arrive_in(&mut self, states: &[u16]) {
        for state in states.iter().map(|&state| self.kind.state(state)) {
            if let Some(timers) = state.timers {
                self.row().set_bits(timers, self.stage.world.clock.tick);
            }
            if let Some(tree) = &state.tree {
                tree.restart(self.row());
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

    /// Scores the states inside `parent`, and returns the best unless that is `current`.
    /// A state with no score counts as 0.
    #[inline(never)]
    pub(super) fn best_scored(&mut self, parent: &State, current: Option<u16>) -> Option<(Decision, Arc<str>)> {
        let incumbent = current.or(parent.start.filter(|&start| self.kind.state(start).score.is_none()));
        let mut to_beat = if incumbent.is_some() { 0.0 } else { f64::NEG_INFINITY };
        let mut best: Option<(f64, Decision)> = None;
        for &child in &parent.children {
            let Some((by, cell)) = self.kind.state(child).score else { continue };
            let score = if let Reply::Number(score) = self.call(by, Ask::Number) { score } else { 0.0 };
            self.row().set(cell, score as f32);
            if Some(child) == current {
                to_beat = score;
            } else if best.is_none_or(|best| score > best.0) && !self.is_cooling(self.kind.state(child)) {
                best = Some((score, Decision { to: child, by }));
            }
        }
        let bonus = if current.is_some() { self.number(parent.bonus) } else { 0.0 };
        let (score, decision) = best.filter(|best| best.0 > to_beat + bonus)?;
        Some((decision, format!("it scored {} against {}", short(score), short(to_beat)).into()))
    }

    fn record(&mut self, from: u16, to: u16, by: FunctionId, reason: Arc<str>) {
        let (world, place) = (&mut *self.stage.world, self.stage.cast.function(by).place.clone());
        let agents = &mut world.agents;
        let is_reversal = agents.previous_state[self.me] == to
            && world.clock.tick.wrapping_sub(agents.entered[self.me]) <= world.clock.ticks(self.dt);
        let (from, to) = (self.kind.state(from).name.clone(), self.kind.state(to).name.clone());
        let extras = agents.extras_mut(self.me);
        extras.flickers = if is_reversal { extras.flickers.saturating_add(1) } else { 0 };
        if extras.flickers == FLICKERS {
            let (first, second) = (from.clone().min(to.clone()), from.clone().max(to.clone()));
            let state = self.kind.find_state(first.as_bytes()).map_or(&*place, |state| &self.kind.state(state).place);
            let warning = state.warning(format!("{} flickers between `{first}` and `{second}`", self.kind.name));
            self.stage
                .log
                .problem(warning.with_hint("leave a gap between the two conditions, or give a state a `min_time`"));
        }
        if extras.history.len() == HISTORY {
            extras.history.remove(0);
        }
        extras.history.push(Switch { time: world.clock.time(), from, to, reason, place });
    }
}
