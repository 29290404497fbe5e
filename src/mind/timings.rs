//! Profiling of the decision phase.

use std::collections::BTreeMap;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use crate::diagnostic::Place;
use crate::steering::Query;

/// Samples are counted by a file's name and a line.
pub(crate) type Samples = BTreeMap<(String, u32), u32>;

#[derive(Default)]
pub(crate) struct Calls {
    pub count: u64,
    pub time: Duration,
    /// Where the script was each time that it was sampled.
    pub samples: Samples,
}

/// An instant, and how much of the time until then was spent in functions and on timing.
pub(crate) struct Mark {
    at: Instant,
    in_functions: Duration,
    overhead: Duration,
}

#[derive(Default)]
pub(crate) struct Timings {
    /// By the function's index in the kind registry.
    pub functions: BTreeMap<u32, Calls>,
    /// The total for all functions.
    in_functions: Duration,
    /// The time spent reading the clock. It is left out of every other time.
    pub overhead: Duration,
    /// Whole turns, by the kind and by the state that each began in.
    pub turns: BTreeMap<(u16, u16), Duration>,
    /// Each `best` that is a target, by its address, without the functions that it calls.
    pub choices: BTreeMap<usize, (Place, Duration)>,
}

/// The time that it takes to read the clock, which is as long as a short function runs.
static READING: LazyLock<Duration> = LazyLock::new(|| {
    let hundred = |_| {
        let started = Instant::now();
        (0..100).fold(started, |_, _| Instant::now()) - started
    };
    (0..9).map(hundred).min().unwrap_or_default() / 100
});

impl Timings {
    pub fn mark(&self) -> Mark {
        Mark { in_functions: self.in_functions, overhead: self.overhead, at: Instant::now() }
    }

    fn since(&mut self, mark: &Mark) -> Duration {
        let time = mark.at.elapsed().saturating_sub(self.overhead - mark.overhead + *READING);
        self.overhead += 2 * *READING;
        time
    }

    pub fn end_call(&mut self, function: u32, mark: &Mark) -> &mut Calls {
        let (time, calls) = (self.since(mark), self.functions.entry(function).or_default());
        (calls.count, calls.time, self.in_functions) = (calls.count + 1, calls.time + time, self.in_functions + time);
        calls
    }

    pub(super) fn end_turn(&mut self, state: (u16, u16), mark: &Mark) {
        let time = self.since(mark);
        *self.turns.entry(state).or_default() += time;
    }

    pub(super) fn end_choice(&mut self, query: &Query, mark: &Mark) {
        let time = self.since(mark).saturating_sub(self.in_functions - mark.in_functions);
        let new = || (Place::clone(&query.place), Duration::ZERO);
        self.choices.entry(std::ptr::from_ref(query).addr()).or_insert_with(new).1 += time;
    }
}
