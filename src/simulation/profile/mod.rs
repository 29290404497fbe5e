//! Where the time goes.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::script::Timings;

#[derive(Clone, Copy)]
pub(super) enum Part {
    Sense,
    Decide,
    Steer,
    Move,
    Settle,
}

#[derive(Default)]
pub(crate) struct Profile {
    stages: [(u32, Duration); 5],
    /// Steering, by kind.
    kinds: BTreeMap<Arc<str>, Duration>,
    pub(super) functions: Timings,
}

/// A stopwatch that reads the clock only while there is a profile.
pub(super) struct Lap(Option<Instant>);

impl Lap {
    pub fn start(profile: &Option<Profile>) -> Self {
        Self(profile.is_some().then(Instant::now))
    }

    fn take(&mut self) -> Duration {
        self.0.replace(Instant::now()).map_or(Duration::ZERO, |started| started.elapsed())
    }

    pub fn end(&mut self, part: Part, profile: &mut Option<Profile>) {
        if let Some(profile) = profile {
            let (ticks, time) = &mut profile.stages[part as usize];
            (*ticks, *time) = (*ticks + 1, *time + self.take());
        }
    }

    pub fn end_kind(&mut self, kind: &Arc<str>, profile: &mut Option<Profile>) {
        if let Some(profile) = profile {
            *profile.kinds.entry(kind.clone()).or_default() += self.take();
        }
    }
}

#[cfg(feature = "cli")]
impl Profile {
    /// A table of milliseconds a tick, and shares of the whole.
    pub fn report(&self, cast: &crate::mind::Cast) -> String {
        let (ticks, total) =
            (f64::from(self.stages[0].0.max(1)), self.stages.iter().map(|stage| stage.1).sum::<Duration>());
        let row = |name: &str, time: Duration| {
            let share = 100.0 * time.as_secs_f64() / total.as_secs_f64().max(1e-12);
            format!("{:>9.3} {share:>4.0}%  {}\n", time.as_secs_f64() * 1e3 / ticks, crate::diagnostic::plain(name))
        };
        let mut functions: Vec<_> = self
            .functions
            .iter()
            .filter_map(|(&id, timing)| Some((cast.functions.get(id as usize)?, *timing)))
            .collect();
        functions.sort_by_key(|(_, (_, time))| std::cmp::Reverse(*time));
        let mut text = format!("  ms/tick share\n{}", row("the whole tick", total));
        for (name, (_, time)) in ["sense", "decide", "steer", "move", "settle"].into_iter().zip(self.stages) {
            text += &row(name, time);
            for (function, (calls, time)) in functions.iter().take(12).filter(|_| name == "decide") {
                let owner =
                    function.variant.iter().fold(function.owner.to_string(), |all, part| format!("{all}/{part}"));
                text += &row(&format!("  {owner} {} ({}), {calls} calls", function.job, function.place), *time);
            }
            text.extend(
                self.kinds.iter().filter(|_| name == "steer").map(|(kind, time)| row(&format!("  {kind}"), *time)),
            );
        }
        text
    }
}
