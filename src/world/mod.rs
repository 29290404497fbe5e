//! The world: all the state of a run, apart from what scripts keep in `memory`. Cloning it is a snapshot.

mod agents;
mod budget;
mod choices;
mod course;
mod crowd;
mod faults;
mod findings;
mod kinematic;
mod motion;
mod pending;
mod perception;
mod personalities;
mod prefetch;
mod push;
mod query_result;
pub(crate) mod random;
mod retime;
mod round;
mod row;
mod tasks;
mod turning;

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::input::Controls;
use crate::limits::{LEAST_TICK_RATE, TICK_RATE};
use crate::shape::Shape;
use crate::space::{Changes, Scent};
pub(crate) use agents::{AWAKE, Agents, Body, Extras, Newborn, Passed, Request, Transition, signal};
pub(crate) use budget::Budget;
pub(crate) use budget::ByState;
pub(crate) use choices::{Asker, Choice, Claims, Disc, Pick};
pub(crate) use course::{Approach, Course, Waypoint};
pub(crate) use crowd::{
    Arrival, Crowd, Delay, Home, Jam, Manoeuvre, Member, Purpose, Rank, Reason, Stance, Wait, Yield,
};
pub(crate) use faults::{Fault, Faults, Streak};
pub(crate) use findings::{Anchor, Stay, Stuck, Unsteadiness, Unsteady};
pub(crate) use findings::{FLICKER_TRANSITIONS, Findings, Flicker, flicker_age};
pub(crate) use kinematic::{KinematicBody, KinematicPose, LinkCrossing};
pub(crate) use motion::{AT_REST, Motion, drive, integrate, turn_towards};
pub(crate) use pending::{Birth, Launch, Message, Pending, Recipient, Sender};
pub(crate) use perception::{PerceptionRecord, Report, Sense};
pub(crate) use push::Slide;
pub(crate) use query_result::{Candidate, CandidateStatus, Criterion, QueryResult, Reachability, Rule, ordered};
pub(crate) use round::{Bar, Earlier, Ending, Following, Restart, Round};
pub(crate) use row::{Cell, Layout, Row, Stamp};
pub(crate) use tasks::{
    Await, AwaitSort, CUED, DIRECTOR, DirectorProgress, Hold, Release, Routines, Task, TaskEdit, TaskNode, Waiting,
    task_cells,
};
pub(crate) use turning::Turning;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Clock {
    /// Ticks finished.
    pub tick: u32,
    pub rate: f64,
    pub dt: f32,
    /// The tick and time at which the rate last changed.
    origin: (u32, f64),
}

impl Clock {
    pub fn new(rate: f64) -> Self {
        Self { tick: 0, rate, dt: (1.0 / rate) as f32, origin: (0, 0.0) }
    }

    pub fn time(&self) -> f64 {
        self.origin.1 + self.since(self.origin.0)
    }

    pub fn since(&self, tick: u32) -> f64 {
        f64::from(self.tick.wrapping_sub(tick)) / self.rate
    }

    /// The nearest whole number of ticks.
    pub fn ticks(&self, seconds: f64) -> u32 {
        (seconds * self.rate).round() as u32
    }

    pub fn is_sound(&self) -> bool {
        let is_steady = (LEAST_TICK_RATE..=TICK_RATE).contains(&self.rate) && self.dt == Self::new(self.rate).dt;
        is_steady && self.tick <= i32::MAX as u32 && (0.0..1e15).contains(&self.origin.1)
    }

    pub fn at_rate(&self, rate: f64) -> Self {
        Self { tick: self.tick, origin: (self.tick, self.time()), ..Self::new(rate) }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct World {
    pub seed: u64,
    /// The clock of this round, which scripts and behaviours use.
    pub clock: Clock,
    #[serde(default)]
    pub earlier: Earlier,
    #[serde(default)]
    pub round: Round,
    pub agents: Agents,
    #[serde(default, skip_serializing_if = "Crowd::is_empty")]
    pub crowd: Crowd,
    #[serde(default, skip_serializing_if = "Routines::is_empty")]
    pub routines: Routines,
    pub next_id: u32,
    /// How many of each kind have ever been born.
    pub births: BTreeMap<Arc<str>, u64>,
    pub named: BTreeMap<Arc<str>, u32>,
    /// Each personality that any agent has had.
    #[serde(default)]
    pub personalities: Vec<Arc<str>>,
    #[serde(skip)]
    pub claims: Claims,
    pub mouse: Option<Vec2>,
    #[serde(default)]
    pub controls: Controls,
    /// By id.
    #[serde(rename = "carried", default, skip_serializing_if = "BTreeMap::is_empty")]
    pub kinematic: BTreeMap<u32, KinematicBody>,
    /// By id.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub slides: BTreeMap<u32, Slide>,
    /// In a replay that has been edited, the id that each of the game's spawns has now, by the one that it had.
    #[serde(skip)]
    pub aliases: BTreeMap<u32, u32>,
    /// By kind, the salt of each behaviour that an edit has moved, keyed by the salt that its new position gives it.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub salts: BTreeMap<(u16, u64), u64>,
    pub pending: Pending,
    pub scents: Vec<Scent>,
    /// Shared with snapshots until it changes.
    #[serde(default)]
    pub changes: Arc<Changes>,
    /// The last value of each measure, in the order first recorded.
    pub measures: Vec<(Arc<str>, f64)>,
    /// In seconds, of all the rounds together.
    #[serde(default)]
    pub budget: Budget,
    #[serde(default)]
    pub findings: Findings,
    /// What scripts have drawn, each with the tick on which it expires.
    pub drawings: Vec<(u32, Shape)>,
    /// A saved game keeps its part of these by the functions' names.
    #[serde(skip)]
    pub faults: Faults,
    pub director_random: rand_pcg::Pcg32,
    pub director_started: bool,
    /// At least the number of values in what is waiting or on show.
    #[serde(skip, default = "uncounted")]
    bulk: usize,
}

fn uncounted() -> usize {
    crate::limits::WAITING_VALUES
}

impl World {
    pub fn new(seed: u64, tick_rate: f64) -> Self {
        Self {
            seed,
            clock: Clock::new(tick_rate),
            earlier: Earlier::default(),
            round: Round::default(),
            agents: Agents::default(),
            crowd: Crowd::default(),
            routines: Routines::default(),
            next_id: 1,
            births: BTreeMap::new(),
            named: BTreeMap::new(),
            personalities: Vec::new(),
            claims: Claims::default(),
            mouse: None,
            controls: Controls::default(),
            slides: BTreeMap::new(),
            kinematic: BTreeMap::new(),
            aliases: BTreeMap::new(),
            salts: BTreeMap::new(),
            pending: Pending::default(),
            scents: Vec::new(),
            changes: Arc::default(),
            measures: Vec::new(),
            budget: Budget::default(),
            findings: Findings::default(),
            drawings: Vec::new(),
            faults: Faults::default(),
            director_random: random::generator(seed, random::DIRECTOR),
            director_started: false,
            bulk: 0,
        }
    }

    /// The clock of all the rounds together, which the timeline, recordings and games use.
    pub fn run_clock(&self) -> Clock {
        let (Clock { tick, origin, .. }, Earlier { ticks, seconds }) = (self.clock, self.earlier);
        Clock {
            tick: tick.wrapping_add(ticks),
            origin: (origin.0.wrapping_add(ticks), origin.1 + seconds),
            ..self.clock
        }
    }

    pub fn changes_mut(&mut self) -> &mut Changes {
        self.pending.has_changed_terrain = true;
        Arc::make_mut(&mut self.changes)
    }

    pub fn sender(&self, agent: usize, kind: &Arc<str>) -> Sender {
        let name = (!self.named.is_empty()).then(|| self.agents.extras(agent)?.name.clone()).flatten();
        Sender { id: self.agents.id[agent], kind: Some(kind.clone()), name }
    }

    /// Marks an agent for removal at the end of the tick.
    pub fn mark_for_removal(&mut self, agent: usize, kind: &Arc<str>) {
        if self.agents.signals[agent] & signal::BEING_REMOVED == 0 {
            self.agents.signals[agent] |= signal::BEING_REMOVED;
            self.pending.removals.push(agent as u32);
            *self.pending.growth.entry(kind.clone()).or_default() -= 1;
        }
    }

    /// Whether there is room for this many more values in messages, births and drawings.
    pub fn make_room(&mut self, values: usize) -> bool {
        if self.bulk + values > crate::limits::WAITING_VALUES {
            let pending = &self.pending;
            let messages = pending.messages.iter().chain(&pending.for_game).map(|message| message.data.bulk());
            self.bulk = messages
                .chain(pending.births.iter().map(Birth::bulk))
                .chain(self.drawings.iter().map(|(_, shape)| shape.bulk()))
                .sum();
        }
        self.bulk += values;
        self.bulk <= crate::limits::WAITING_VALUES
    }

    /// Queues a birth for the end of the tick, and returns its id.
    pub fn expect_birth(&mut self, birth: Birth, kind: Arc<str>) -> u32 {
        let id = self.next_id;
        self.next_id += 1;
        *self.pending.growth.entry(kind).or_default() += 1;
        self.pending.births.push(Birth { id, ..birth });
        id
    }

    pub fn find_named(&self, name: &str) -> Option<usize> {
        self.find_living(*self.named.get(name)?)
    }

    #[inline]
    pub fn find_living(&self, id: u32) -> Option<usize> {
        self.agents.find(id).filter(|&agent| !self.is_being_removed(agent))
    }

    /// Once an agent is marked for removal, nobody finds or sees it.
    #[inline]
    pub fn is_being_removed(&self, agent: usize) -> bool {
        !self.pending.removals.is_empty()
            && self.agents.signals.get(agent).is_some_and(|it| it & signal::BEING_REMOVED != 0)
    }
}
