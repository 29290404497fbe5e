//! Estimates a script's processor time from the wall clock alone, for a watchdog that has no thread.
//!
//! In a browser each reading of the clock is a call to JavaScript, so most interrupts skip it. A long gap between two
//! readings is either one expensive call or a pause of the whole process, and counts only if there is a sign of the first.

use std::cell::Cell;
use std::time::Duration;

/// The risk that builds up before the clock is read. Each interrupt adds 1, and 1 for each MiB that it may work on.
const RISK_PER_READING: usize = 64;
/// The longest that a standard function takes over one MiB. `table.sort` is the slowest.
const TIME_PER_MIB: Duration = Duration::from_millis(20);
/// After a gap this long, the clock is read at each of the next `WARY_INTERRUPTS`, and a second such gap counts.
const SLOW_GAP: Duration = Duration::from_millis(5);
const WARY_INTERRUPTS: u32 = 256;
/// The most that one gap counts for, so that no single pause can use up a call's time.
const LONGEST_GAP: Duration = Duration::from_millis(140);

#[derive(Default)]
pub(super) struct WorkEstimate {
    risk: Cell<usize>,
    /// The most MiB that a call since the last reading may have worked on.
    largest: Cell<usize>,
    wary_for: Cell<u32>,
    last_gap: Cell<Duration>,
    /// The shortest gap above zero. Browsers round their clocks, by up to 100 ms.
    resolution: Cell<Option<Duration>>,
}

impl WorkEstimate {
    /// Notes that a call may work on this many bytes.
    #[inline]
    pub fn expect(&self, bytes: usize) {
        self.risk.set(self.risk.get().saturating_add(1 + (bytes >> 20)));
        self.largest.set(self.largest.get().max(bytes >> 20));
    }

    /// Called once for each interrupt.
    #[inline]
    pub fn needs_a_reading(&self) -> bool {
        self.wary_for.replace(self.wary_for.get().saturating_sub(1)) > 0 || self.risk.get() >= RISK_PER_READING
    }

    /// How much of the gap since the last reading was work. Up to `slack` always is.
    pub fn work_in(&self, gap: Duration, slack: Duration) -> Duration {
        if !gap.is_zero() {
            self.resolution.set(Some(self.resolution.get().map_or(gap, |shortest| shortest.min(gap))));
        }
        let usual = self.last_gap.replace(gap) + slack + self.resolution.get().unwrap_or_default();
        let plausible = usual + TIME_PER_MIB * self.largest.take() as u32;
        let work = if self.wary_for.get() > 0 { gap } else { gap.min(plausible) };
        self.risk.set(0);
        if gap >= SLOW_GAP {
            self.wary_for.set(WARY_INTERRUPTS);
        }
        work.min(LONGEST_GAP)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::CALL_TIME;

    const QUICK: Duration = Duration::from_nanos(20);

    /// The seconds until a script is stopped, if it is, and the readings of a clock that rounds to `grain` nanoseconds.
    fn watch(bytes: usize, grain: u128, gaps: impl Iterator<Item = Duration>) -> (Option<f64>, usize) {
        let (estimate, mut readings) = (WorkEstimate::default(), 0);
        let [mut now, mut last, mut work] = [Duration::ZERO; 3];
        for gap in gaps {
            now += gap;
            estimate.expect(bytes);
            if estimate.needs_a_reading() {
                let shown = Duration::from_nanos((now.as_nanos() / grain * grain) as u64);
                work += estimate.work_in(shown - std::mem::replace(&mut last, shown), CALL_TIME / 400);
                readings += 1;
            }
            if work > CALL_TIME {
                return (Some(now.as_secs_f64()), readings);
            }
        }
        (None, readings)
    }

    fn repeating(quick: usize, slow_millis: u64) -> impl Iterator<Item = Duration> + Clone {
        std::iter::repeat_n(QUICK, quick).chain([Duration::from_millis(slow_millis)]).cycle()
    }

    #[test]
    fn a_loop_of_expensive_calls_is_stopped_within_two_seconds_on_any_clock() {
        for grain in [1, 100_000, 1_000_000, 16_666_667] {
            for (mib, quick, slow) in [(0, 1, 1), (0, 1, 30), (0, 200, 80), (16, 1, 300), (100, 5_000, 100)] {
                let (seconds, _) = watch(mib << 20, grain, repeating(quick, slow).take(1_000_000));
                assert!(seconds.is_some_and(|it| it < 2.0), "{grain} {mib} {quick} {slow}: {seconds:?}");
            }
        }
    }

    #[test]
    fn pauses_of_the_process_are_not_blamed_on_the_script() {
        assert_eq!(watch(0, 100_000, repeating(10_000, 70).take(1_000_000)).0, None);
        assert_eq!(watch(200 << 20, 100_000, repeating(400_000, 3_600_000).take(1_000_000)).0, None);
    }

    #[test]
    fn an_ordinary_script_seldom_reads_the_clock() {
        assert_eq!(watch(500_000, 100_000, std::iter::repeat_n(QUICK, 64_000)), (None, 1_000));
    }
}
