//! The timeline. It keeps a snapshot now and then; any tick between is run again, from the run's recording.

use std::collections::{BTreeMap, VecDeque};
use std::sync::Arc;

use super::lanes::Lanes;
use super::player::Player;
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::simulation::inspect::findings::Unentered;
use crate::simulation::inspect::play_through::Furthest;
use crate::simulation::{Checkpoint, Observer, Simulation};
use crate::world::Findings;

/// The memory that snapshots may take up.
const BUDGET: usize = 256 << 20;
/// The seconds that are kept, by thinning the snapshots, when there is no room for `TIMELINE_SECONDS`.
const SHORTEST: f64 = 60.0;
/// The assumed size of the program that a checkpoint of a change keeps.
const PROGRAM_BYTES: usize = 128 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Reload,
    Error,
    /// A line that changed the run, or an edit to a memory.
    Console,
    /// A win, or else a loss.
    Outcome(bool),
}

/// Measures, and how many of each kind are in each state.
pub(super) struct Sample {
    pub tick: u32,
    pub measures: Vec<(Arc<str>, f64)>,
    pub states: BTreeMap<(Arc<str>, Arc<str>), f64>,
}

struct Keyframe {
    snapshot: Checkpoint,
    bytes: usize,
    /// Something was changed here, so running from the keyframe before does not lead to it.
    is_change: bool,
}

#[derive(Default)]
pub(super) struct History {
    keyframes: BTreeMap<u32, Keyframe>,
    /// The furthest tick.
    pub end: u32,
    pub furthest: Furthest,
    /// Whether the files or sliders have changed since the first tick, so that input alone does not repeat the run.
    pub has_an_edit: bool,
    /// Of the program at the last change.
    edition: Option<u64>,
    pub marks: Vec<(u32, Mark)>,
    pub samples: VecDeque<Sample>,
    pub lanes: Lanes,
    /// As they stand at the end of the timeline, so that going back to one does not take it off the list.
    pub findings: Findings,
    pub unentered: Vec<Unentered>,
    /// Counts changes.
    pub version: u64,
    /// No snapshot is taken before this tick.
    next_try: u32,
    /// Why there is no snapshot at all.
    pub refusal: Option<Diagnostic>,
}

impl History {
    pub fn start(&self) -> u32 {
        self.keyframes.keys().next().copied().unwrap_or(self.end)
    }

    /// The last change up to a tick, or else the oldest that is kept.
    pub fn last_change(&self, tick: u32) -> Option<&Checkpoint> {
        let changes = self.keyframes.range(..=tick).rev().map(|(_, it)| it).filter(|it| it.is_change);
        let oldest = self.keyframes.values().next().filter(|_| self.has_an_edit);
        changes.chain(oldest).next().map(|keyframe| &keyframe.snapshot)
    }

    pub fn bytes(&self) -> usize {
        self.keyframes.values().map(|keyframe| keyframe.bytes).sum()
    }

    /// Something has been changed at this tick, so what came after it no longer follows.
    pub fn branch(&mut self, simulation: &mut Simulation) {
        simulation.adopt_latest();
        let tick = simulation.inspect().run_clock().tick;
        (self.end, self.version) = (tick, self.version + 1);
        let before = self.edition.replace(simulation.inspect().program().edition);
        self.has_an_edit =
            tick > 0 && (self.has_an_edit || before.is_some_and(|it| it != simulation.inspect().program().edition));
        self.furthest = simulation.inspect().as_furthest();
        self.keyframes.split_off(&tick);
        self.marks.retain(|mark| mark.0 <= tick);
        self.samples.retain(|sample| sample.tick <= tick);
        self.lanes.branch(simulation.inspect());
        self.note_findings(simulation);
        self.keep(simulation, true);
    }

    /// Runs again the next of the ticks that have been run, with whatever was changed after it.
    pub fn replay(&self, simulation: &mut Simulation, observer: &mut dyn Observer) {
        let change = self.keyframes.get(&(simulation.inspect().run_clock().tick + 1)).filter(|it| it.is_change);
        simulation.step_again(change.map(|it| &it.snapshot), observer);
    }

    /// Runs one tick: again if it has been run, and otherwise anew with what the player does. True if it was new.
    pub fn advance(&mut self, simulation: &mut Simulation, player: &mut Player, observer: &mut dyn Observer) -> bool {
        let clock = simulation.inspect().run_clock();
        if clock.tick < self.end {
            self.replay(simulation, observer);
            return false;
        }
        player.feed(simulation);
        let had_ended = simulation.inspect().round().ending.is_some();
        simulation.step_observed(&mut (&mut self.lanes, observer));
        (self.end, self.furthest) = (clock.tick + 1, simulation.inspect().as_furthest());
        let ending = simulation.inspect().round().ending.as_ref().filter(|_| !had_ended);
        self.marks.extend(ending.map(|ending| (self.end, Mark::Outcome(ending.is_win))));
        let is_due = |(tick, last): (&u32, &Keyframe)| {
            clock.since(*tick) >= (SHORTEST * 1.5 * last.bytes as f64 / BUDGET as f64).max(1.0)
        };
        if self.end >= self.next_try && self.keyframes.last_key_value().is_none_or(is_due) {
            self.keep(simulation, false);
        }
        if self.end.is_multiple_of(clock.ticks(0.25).max(1)) {
            self.sample(simulation);
            self.note_findings(simulation);
        }
        true
    }

    /// Jumps to the nearest snapshot at or before a tick, unless running on from here is nearer.
    pub fn approach(&self, simulation: &mut Simulation, tick: u32) -> bool {
        let now = simulation.inspect().run_clock().tick;
        let keyframe = self.keyframes.range(..=tick).next_back().filter(|(at, _)| now > tick || now < **at);
        keyframe.inspect(|(_, keyframe)| simulation.rewind(&keyframe.snapshot)).is_some()
    }

    fn keep(&mut self, simulation: &mut Simulation, is_change: bool) {
        let (snapshot, clock) = (simulation.checkpoint(), simulation.inspect().run_clock());
        // A tick that cannot be copied can still be reached by running on from an earlier one, unless it is a change.
        self.next_try = clock.tick.saturating_add(clock.ticks(1.0));
        if let Some(refusal) = snapshot.refusal() {
            self.keyframes.retain(|_, _| !is_change);
            self.refusal = self.keyframes.is_empty().then(|| refusal.clone());
            return self.forget_before(self.start());
        }
        self.refusal = None;
        let bytes = snapshot.bytes() + if is_change { PROGRAM_BYTES } else { 0 };
        self.keyframes.insert(clock.tick, Keyframe { snapshot, bytes, is_change });
        while let Some(&second) = self.keyframes.keys().nth(1) {
            let is_full = self.bytes() > BUDGET;
            if clock.since(second) >= if is_full { SHORTEST } else { limits::TIMELINE_SECONDS } {
                self.keyframes.pop_first();
            } else if is_full {
                let ticks: Vec<u32> = self.keyframes.keys().copied().collect();
                let spare = ticks
                    .windows(3)
                    .filter(|three| !self.keyframes[&three[1]].is_change)
                    .min_by_key(|three| three[2] - three[0]);
                self.keyframes.remove(&spare.map_or(ticks[0], |three| three[1]));
            } else {
                break;
            }
        }
        self.forget_before(self.start());
    }

    fn forget_before(&mut self, start: u32) {
        self.marks.retain(|mark| mark.0 >= start);
        self.samples.retain(|sample| sample.tick >= start);
        self.lanes.forget_before(start);
    }

    fn note_findings(&mut self, simulation: &Simulation) {
        self.findings.stuck.clone_from(&simulation.inspect().findings().stuck);
        self.findings.flickers.clone_from(&simulation.inspect().findings().flickers);
        self.findings.unsteady.clone_from(&simulation.inspect().findings().unsteady);
        self.unentered = simulation.inspect().unentered_states();
    }

    fn sample(&mut self, simulation: &Simulation) {
        let kinds = simulation.inspect().kinds();
        let mut counts: Vec<Vec<f64>> = kinds.iter().map(|kind| vec![0.0; kind.states.len()]).collect();
        simulation
            .agents()
            .map(|agent| agent.numbers())
            .for_each(|(kind, state)| counts[kind as usize][state as usize] += 1.0);
        let mut states = BTreeMap::new();
        for (kind, counts) in kinds.iter().zip(counts) {
            for (state, count) in kind.states.iter().zip(counts).filter(|(state, _)| state.children.is_empty()) {
                *states.entry((kind.name.clone(), state.name.clone())).or_default() += count;
            }
        }
        let measures = simulation.inspect().measures().iter().take(64).cloned().collect();
        self.samples.push_back(Sample { tick: self.end, measures, states: states.into_iter().take(64).collect() });
    }
}
