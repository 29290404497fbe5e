//! The profiler: where a tick's time goes.

mod report;

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::Run;
use crate::mind::Timings;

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
    /// By kind.
    sensing: BTreeMap<u16, Duration>,
    pub(super) deciding: Timings,
    /// By kind and state.
    steering: BTreeMap<(u16, u16), Duration>,
    /// By the address of a node of a plan.
    behaviours: BTreeMap<usize, Duration>,
}

/// What one thread has spent on steering one batch: by state, and by the address of a node.
#[derive(Default)]
pub(super) struct BatchTimes {
    pub states: Vec<(u16, Duration)>,
    pub nodes: Vec<(usize, Duration)>,
}

impl Run {
    /// For when the program changes, since a profile is keyed by the program's numbers.
    pub(super) fn restart_profile(&mut self) {
        self.profile.iter_mut().for_each(|profile| *profile = Profile::default());
    }
}

impl Profile {
    /// Threads work at once, so the batches' times are scaled to add up to the time that has passed.
    pub(super) fn add_steering(&mut self, kind: u16, passed: Duration, batches: &[BatchTimes]) {
        let states = batches.iter().flat_map(|batch| &batch.states);
        let worked = states.clone().map(|(_, time)| *time).sum::<Duration>().max(Duration::from_nanos(1));
        let scaled = |time: Duration| time.mul_f64(passed.div_duration_f64(worked));
        states.for_each(|&(state, time)| *self.steering.entry((kind, state)).or_default() += scaled(time));
        let nodes = batches.iter().flat_map(|batch| &batch.nodes);
        nodes.for_each(|&(node, time)| *self.behaviours.entry(node).or_default() += scaled(time));
    }
}

/// A stopwatch that reads the clock only while there is a profile.
pub(super) struct Lap(Option<Instant>);

impl Lap {
    pub fn start<T>(profile: &Option<T>) -> Self {
        Self(profile.is_some().then(Instant::now))
    }

    pub fn take(&mut self) -> Duration {
        let now = Instant::now();
        self.0.replace(now).map_or(Duration::ZERO, |started| now - started)
    }

    pub fn end(&mut self, part: Part, profile: &mut Option<Profile>) {
        if let Some(profile) = profile {
            let (ticks, time) = &mut profile.stages[part as usize];
            (*ticks, *time) = (*ticks + 1, *time + self.take());
        }
    }

    pub fn end_sensing(mut self, kind: u16, profile: &mut Option<Profile>) {
        if let Some(profile) = profile {
            *profile.sensing.entry(kind).or_default() += self.take();
        }
    }
}
