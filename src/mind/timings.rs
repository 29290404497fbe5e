//! Where the time of deciding goes, while there is a profile.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::diagnostic::Place;

/// Samples are counted by a file's name and a line.
pub(crate) type Samples = BTreeMap<(String, u32), u32>;

#[derive(Default)]
pub(crate) struct Calls {
    pub count: u64,
    pub time: Duration,
    /// Where the script was, at moments when it was looked in on.
    pub samples: Samples,
}

#[derive(Default)]
pub(crate) struct Timings {
    /// By the function's number in the cast.
    pub functions: BTreeMap<u32, Calls>,
    /// Of all of those.
    pub in_functions: Duration,
    /// Whole turns, by the kind and by the state that each began in.
    pub turns: BTreeMap<(u16, u16), Duration>,
    /// Each `best` that is a target, by its address, without the functions that it calls.
    pub choices: BTreeMap<usize, (Place, Duration)>,
}
