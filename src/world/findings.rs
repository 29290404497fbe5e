//! Findings: stuck, jittering and circling agents, and flickering states, that a run has detected.
//! Nothing in the run reads them.

use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::{Transition, Turning};
use crate::diagnostic::Place;
use crate::limits;

/// This many transitions to and fro on consecutive updates are a flicker.
pub(crate) const FLICKER_TRANSITIONS: usize = 6;
/// So are this many that are each quick. A combo of a few blows also goes to and fro, but it ends sooner.
const SLOW_FLICKER_TRANSITIONS: usize = 12;
/// In seconds: the longest stay in a state that is part of one, and the longest that they may be on average.
const LONGEST_STAY: f64 = 0.7;
const LONGEST_MEAN_STAY: f64 = 0.4;

/// An agent that was trying to go somewhere, and did not.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Stuck {
    pub id: u32,
    pub kind: Arc<str>,
    /// As it is named to the designer.
    pub who: String,
    pub state: Option<Arc<str>>,
    pub at: Vec2,
    /// When it stopped, by the run's clock.
    pub time: f64,
    pub seconds: f64,
    /// What it was trying, and where that is written.
    pub cause: String,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Unsteadiness {
    Jittering,
    Circling,
}

/// The first time that an agent jittered, or circled.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Unsteady {
    pub sort: Unsteadiness,
    pub id: u32,
    pub kind: Arc<str>,
    /// As it is named to the designer.
    pub who: String,
    pub state: Option<Arc<str>>,
    pub at: Vec2,
    pub time: f64,
    /// The behaviour to blame, what usually cures it, and where it is written.
    pub cause: String,
    pub cure: String,
    pub place: Place,
}

/// The first time that an agent of a kind went to and fro between two states.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Flicker {
    pub id: u32,
    pub kind: Arc<str>,
    /// In order of name.
    pub states: [Arc<str>; 2],
    pub time: f64,
    pub place: Place,
}

/// Where an agent was when it last made progress, by a narrow test and by a wide one.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Anchor {
    pub id: u32,
    pub stays: [Stay; 2],
    #[serde(default)]
    pub is_stuck: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Stay {
    pub at: Vec2,
    /// Checks in a row that have found the agent still there, and trying to leave.
    pub strikes: u32,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Findings {
    /// Each agent's longest spell of being stuck.
    pub stuck: Vec<Stuck>,
    pub flickers: Vec<Flicker>,
    /// In order of id. There are none unless `find_stuck_agents` has been called.
    pub anchors: Vec<Anchor>,
    /// In the order found.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub unsteady: Vec<Unsteady>,
    /// Like `anchors`, for the agents that are being watched.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub turnings: Vec<Turning>,
}

/// If the latest of these transitions make a flicker, the seconds since it first looked like one.
pub(crate) fn flicker_age(history: &[Transition]) -> Option<f64> {
    let last = history.last_chunk::<SLOW_FLICKER_TRANSITIONS>()?;
    let is_a_quick_reversal = |pair: &[Transition]| {
        pair[0].from == pair[1].to && pair[0].from != pair[0].to && pair[1].time - pair[0].time <= LONGEST_STAY
    };
    let since = |nth: usize| last[last.len() - 1].time - last[nth].time;
    let is_a_flicker =
        since(0) <= LONGEST_MEAN_STAY * (last.len() - 1) as f64 && last.windows(2).all(is_a_quick_reversal);
    is_a_flicker.then(|| since(FLICKER_TRANSITIONS - 1))
}

impl Findings {
    pub fn add_flicker(&mut self, flicker: Flicker) {
        let is_known = self.flickers.iter().any(|it| (&it.kind, &it.states) == (&flicker.kind, &flicker.states));
        if !is_known && self.flickers.len() < limits::FINDINGS {
            self.flickers.push(flicker);
        }
    }

    pub fn add_stuck(&mut self, stuck: Stuck) {
        match self.stuck.binary_search_by_key(&stuck.id, |it| it.id) {
            Ok(at) if stuck.seconds > self.stuck[at].seconds => self.stuck[at] = stuck,
            Err(at) if self.stuck.len() < limits::FINDINGS => self.stuck.insert(at, stuck),
            _ => {}
        }
    }

    /// Whether such a finding would be new, and within the limits.
    pub fn has_room_for(&self, sort: Unsteadiness, id: u32, kind: &str) -> bool {
        let mut alike = self.unsteady.iter().filter(|it| it.sort == sort && *it.kind == *kind).zip(1..);
        self.unsteady.len() < limits::FINDINGS
            && alike.all(|(it, count)| it.id != id && count < limits::FINDINGS_OF_A_KIND)
    }

    /// How many there are, of all sorts.
    pub fn count(&self) -> usize {
        self.stuck.len() + self.flickers.len() + self.unsteady.len()
    }

    pub fn is_sound(&self) -> bool {
        self.stuck.len().max(self.flickers.len()).max(self.unsteady.len()) <= limits::FINDINGS
            && self.unsteady.iter().all(|it| it.at.is_finite() && it.time.is_finite())
            && self.turnings.iter().all(Turning::is_sound)
            && self.stuck.iter().all(|it| it.at.is_finite() && it.time.is_finite() && it.seconds.is_finite())
            && self.flickers.iter().all(|it| it.time.is_finite())
            && self.anchors.iter().flat_map(|it| &it.stays).all(|it| it.at.is_finite())
    }
}
