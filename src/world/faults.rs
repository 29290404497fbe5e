//! Which script functions keep failing, and for whom. A failure is slow, so where many agents fail again and again they
//! take turns. The rest are called as usual.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::Clock;
use crate::hash::mix;
use crate::limits;

/// Errors in a row before an agent may have to wait for its turn.
const PATIENCE: u32 = 3;
/// An agent that keeps running away gets its full time again after 1 failure, 8, 64 and so on.
const FULL_TRIES: u32 = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Fault {
    Error,
    /// It ran out of time, stack or memory, which depends on the machine.
    Runaway,
    /// A game's function panicked. That ends the step, which the game may then make again.
    Panic,
    /// Memory is full of something that no agent owns, so the function would fail for anyone.
    Leak,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct Streak {
    failures: u32,
    /// The tick of the last one.
    last: u32,
    /// It is not called before this tick.
    until: u32,
}

/// One function's, by agent id.
#[derive(Clone, Default)]
pub(crate) struct FunctionFaults {
    pub errors: BTreeMap<u32, Streak>,
    runaways: BTreeMap<u32, Streak>,
    is_off: bool,
}

impl FunctionFaults {
    fn is_empty(&self) -> bool {
        self.errors.is_empty() && self.runaways.is_empty() && !self.is_off
    }

    pub fn is_off(&self) -> bool {
        self.is_off
    }

    pub fn is_failing_for(&self, id: u32) -> bool {
        self.errors.contains_key(&id) || self.runaways.contains_key(&id)
    }

    pub fn must_wait(&self, id: u32, now: u32) -> bool {
        [&self.errors, &self.runaways].iter().any(|all| all.get(&id).is_some_and(|streak| now < streak.until))
    }

    /// The share of the usual time that an agent's call may take, if the function has run away for anyone. The shares of
    /// any number of agents that run away one after another add up to less than three.
    pub fn time_share(&self, id: u32) -> Option<f64> {
        let own = self.runaways.get(&id).map(|streak| streak.failures.max(1));
        let rank = (self.runaways.len() + usize::from(own.is_none())) as f64;
        let is_due = own.is_none_or(|failures| FULL_TRIES.pow(failures.ilog(FULL_TRIES)) == failures);
        (!self.runaways.is_empty()).then(|| if is_due { 1.0 / (rank * rank.sqrt()) } else { 0.0 })
    }

    pub fn forgive(&mut self, id: u32) {
        self.errors.remove(&id);
        self.runaways.remove(&id);
    }

    /// With `once_a_tick`, a burst of failures counts as one. True if the agent now has to wait for its turn.
    pub fn add(&mut self, id: u32, fault: Fault, now: u32, once_a_tick: bool) -> bool {
        let (all, patience, tries) = match fault {
            Fault::Error | Fault::Panic => (&mut self.errors, PATIENCE, limits::RETRIES_PER_TICK),
            Fault::Runaway => (&mut self.runaways, 1, limits::RUNAWAY_RETRIES_PER_TICK),
            Fault::Leak => {
                self.is_off = true;
                return false;
            }
        };
        let period = (all.len() + usize::from(!all.contains_key(&id))).div_ceil(tries) as u64;
        let streak = all.entry(id).or_default();
        let is_new = streak.failures == 0 || streak.last != now || !once_a_tick;
        (streak.failures, streak.last) = (streak.failures.saturating_add(is_new.into()), now);
        let wait = period - (u64::from(now) + (mix(id.into()) >> 1)) % period;
        let must_wait = streak.failures >= patience && period > 1;
        streak.until = now.saturating_add(if must_wait { wait as u32 } else { (fault == Fault::Panic).into() });
        must_wait
    }
}

/// By the function's number in the kind registry. It is empty until something fails.
#[derive(Clone, Default)]
pub(crate) struct Faults(Vec<FunctionFaults>);

impl Faults {
    #[inline]
    pub fn of(&self, function: u32) -> Option<&FunctionFaults> {
        self.0.get(function as usize).filter(|faults| !faults.is_empty())
    }

    pub fn of_mut(&mut self, function: u32) -> &mut FunctionFaults {
        self.0.resize_with(self.0.len().max(function as usize + 1), Default::default);
        &mut self.0[function as usize]
    }

    /// Forgets agents that have gone, and errors that have not come again within a second.
    pub fn expire(&mut self, clock: Clock, is_alive: impl Fn(u32) -> bool) {
        for faults in &mut self.0 {
            faults.errors.retain(|_, streak| clock.tick.saturating_sub(streak.until) <= clock.ticks(1.0).max(1));
            faults.runaways.retain(|&id, _| id == 0 || is_alive(id));
        }
    }

    /// What a new round inherits.
    pub fn leaks(&self) -> Self {
        Self(self.0.iter().map(|it| FunctionFaults { is_off: it.is_off, ..FunctionFaults::default() }).collect())
    }
}
