//! Stops a script that does too much work. Time spent waiting for a processor does not count.
//!
//! An interrupt that is always installed slows every call. So a thread installs it periodically, and it removes itself.
//! It stays installed, and *polls*, where there is no such thread, and for a call that has a short limit.

use std::cell::Cell;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use super::thread_time::thread_time;
use super::work_estimate::WorkEstimate;
use crate::limits;

pub(crate) const PERIOD: Duration = Duration::from_millis(20);
/// The period while profiling, when each interrupt also records which line is running.
pub(crate) const SAMPLING_PERIOD: Duration = Duration::from_micros(200);
/// The most that one gap between interrupts counts for. A longer one is the engine's work, such as baking a navmesh.
const LONGEST_GAP: Duration = Duration::from_millis(60);
/// While polling processor time, the interrupts between two looks at the clock.
const STRIDE: u32 = 8;

/// Time is divided by this. A debug build reads it from `ETHOGRAM_SLOWDOWN`, so that tests can pass under valgrind.
static SLOWDOWN: LazyLock<u32> = LazyLock::new(|| {
    let given = cfg!(debug_assertions).then(|| std::env::var("ETHOGRAM_SLOWDOWN").ok()?.parse().ok());
    given.flatten().unwrap_or(1).max(1)
});

/// Whether there is neither a second thread nor a clock of processor time, as in a browser. A debug build acts so if
/// `ETHOGRAM_BARE` is set.
pub(crate) static IS_BARE: LazyLock<bool> =
    LazyLock::new(|| thread_time().is_none() || cfg!(debug_assertions) && std::env::var_os("ETHOGRAM_BARE").is_some());

#[derive(Clone, Copy)]
struct Reading {
    wall: Instant,
    work: Option<Duration>,
    call: u64,
}

/// The work done since Lua was entered.
#[derive(Default)]
pub(crate) struct Stopwatch {
    /// Counts the calls into scripts.
    pub calls: Cell<u64>,
    /// Why the current call is being stopped. The error is raised repeatedly, so `pcall` cannot swallow it.
    pub stop_reason: Cell<Option<&'static str>>,
    /// How many times the calls of this tick have used up their time.
    pub overruns: Cell<u32>,
    /// For a call that has less than the usual time.
    short_limit: Cell<Option<Duration>>,
    interrupts: Cell<u32>,
    estimate: WorkEstimate,
    last: Cell<Option<Reading>>,
    in_call: Cell<Duration>,
    in_tick: Cell<Duration>,
}

pub(crate) fn call_limit(agents: usize) -> Duration {
    limits::CALL_TIME + limits::CALL_TIME_PER_AGENT * agents as u32
}

impl Stopwatch {
    pub fn has_short_limit(&self) -> bool {
        self.short_limit.get().is_some()
    }

    /// Gives the next call a limit of its own, or puts back the usual one.
    pub fn set_short_limit(&self, limit: Option<Duration>) {
        self.short_limit.set(limit);
        if let Some(limit) = limit {
            self.read(self.calls.get() + 1, limit);
        }
    }

    fn read(&self, call: u64, limit: Duration) {
        let (wall, work, last) = (Instant::now(), (!*IS_BARE).then(thread_time).flatten(), self.last.get());
        self.last.set(Some(Reading { wall, work, call }));
        let Some(last) = last else { return };
        let done = match work.zip(last.work) {
            Some((now, then)) => now.saturating_sub(then).min(LONGEST_GAP),
            None => self.estimate.work_in(wall - last.wall, limit / 400),
        } / *SLOWDOWN;
        self.in_call.set(if call == last.call { self.in_call.get() + done } else { Duration::ZERO });
        self.in_tick.set(self.in_tick.get() + done);
    }

    /// For a standard function that is about to do far more work than the size of its arguments suggests.
    pub fn expect_work_on(&self, bytes: usize) {
        self.estimate.expect(bytes);
    }

    /// `heap` is the bytes that Lua is using.
    #[inline]
    pub fn on_interrupt(&self, agents: usize, heap: usize, is_polling: bool) {
        if cfg!(target_family = "wasm") || *IS_BARE {
            // The agents' own memories are many small tables, and no one call works on them all.
            self.estimate.expect(heap.saturating_sub(agents * limits::SCRIPT_BYTES_PER_AGENT));
            if self.estimate.needs_a_reading() {
                self.check(agents, false);
            }
        } else {
            self.check(agents, is_polling);
        }
    }

    #[inline(never)]
    fn check(&self, agents: usize, may_skip: bool) {
        let limit = self.short_limit.get().unwrap_or_else(|| call_limit(agents));
        if may_skip {
            self.interrupts.set(self.interrupts.get().wrapping_add(1));
            // Reading processor time is a system call, and so costs far more than the wall clock.
            let is_too_soon = |last: Reading| last.wall.elapsed() < (limit / 2).min(PERIOD);
            if !self.interrupts.get().is_multiple_of(STRIDE) || self.last.get().is_some_and(is_too_soon) {
                return;
            }
        }
        self.read(self.calls.get(), limit);
        if self.in_tick.get() > limits::TICK_TIME + limits::TICK_TIME_PER_AGENT * agents as u32 {
            self.overruns.set(self.overruns.get() + 1);
            self.in_tick.set(Duration::ZERO);
            self.stop_reason.set(Some(
                "this ran for too long, over all the agents that call it\ndo less in each call, or set `think_every`",
            ));
        } else if self.in_call.get() > limit {
            self.stop_reason.set(Some(
                "this ran for too long and was stopped\nlook for a loop that never ends; to wait, return and let the \
                 next tick come",
            ));
        }
    }
}
