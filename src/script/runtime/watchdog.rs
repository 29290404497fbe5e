//! Stops a script that runs for too long.
//!
//! An interrupt that is always installed slows every call. So a thread installs it periodically, and it removes itself.
//! Each interrupt proves that the script has been running, so time spent waiting for a busy processor counts for
//! little.

use std::cell::Cell;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::limits;

pub(crate) const PERIOD: Duration = Duration::from_millis(20);
/// The period while profiling, when each interrupt also records which line is running.
pub(crate) const SAMPLING_PERIOD: Duration = Duration::from_micros(200);
/// The most that one gap between interrupts counts for.
const LONGEST_GAP: Duration = Duration::from_millis(60);

/// Time is divided by this. A debug build reads it from `ETHOGRAM_SLOWDOWN`, so that tests can pass under valgrind.
static SLOWDOWN: LazyLock<u32> = LazyLock::new(|| {
    let given = cfg!(debug_assertions).then(|| std::env::var("ETHOGRAM_SLOWDOWN").ok()?.parse().ok());
    given.flatten().unwrap_or(1).max(1)
});

/// The time used since Lua was entered.
#[derive(Default)]
pub(crate) struct Stopwatch {
    /// Counts the calls into scripts.
    pub calls: Cell<u64>,
    /// Why the current call is being stopped. The error is raised repeatedly, so `pcall` cannot swallow it.
    pub stop_reason: Cell<Option<&'static str>>,
    last_interrupt: Cell<Option<(Instant, u64)>>,
    in_call: Cell<Duration>,
    in_tick: Cell<Duration>,
}

impl Stopwatch {
    pub fn on_interrupt(&self, agents: usize) {
        let (now, call) = (Instant::now(), self.calls.get());
        let Some((then, call_then)) = self.last_interrupt.replace(Some((now, call))) else { return };
        let (gap, agents) = ((now - then).min(LONGEST_GAP) / *SLOWDOWN, agents as u32);
        self.in_call.set(if call == call_then { self.in_call.get() + gap } else { Duration::ZERO });
        self.in_tick.set(self.in_tick.get() + gap);
        if self.in_call.get() > limits::CALL_TIME + limits::CALL_TIME_PER_AGENT * agents {
            self.stop_reason.set(Some(
                "this ran for too long and was stopped\nlook for a loop that never ends; to wait, return and let the \
                 next tick come",
            ));
        } else if self.in_tick.get() > limits::TICK_TIME + limits::TICK_TIME_PER_AGENT * agents {
            self.stop_reason.set(Some(
                "this ran for too long, over all the agents that call it\ndo less in each call, or set `think_every`",
            ));
        }
        if self.stop_reason.get().is_some() {
            self.in_tick.set(Duration::ZERO);
        }
    }
}
