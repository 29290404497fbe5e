//! Findings: stuck agents and flickering states that a run has detected. Nothing in the run reads them.

use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::Transition;
use crate::diagnostic::Place;
use crate::limits;

/// This many transitions to and fro, within this many seconds, are a flicker.
pub(crate) const FLICKER_TRANSITIONS: usize = 6;
const FLICKER_SECONDS: f64 = 2.0;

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
}

/// Whether the latest of these transitions make a flicker.
pub(crate) fn is_a_flicker(history: &[Transition]) -> bool {
    history.last_chunk::<FLICKER_TRANSITIONS>().is_some_and(|last| {
        last[FLICKER_TRANSITIONS - 1].time - last[0].time <= FLICKER_SECONDS
            && last.windows(2).all(|pair| pair[0].from == pair[1].to && pair[0].from != pair[0].to)
    })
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

    pub fn is_sound(&self) -> bool {
        self.stuck.len().max(self.flickers.len()) <= limits::FINDINGS
            && self.stuck.iter().all(|it| it.at.is_finite() && it.time.is_finite() && it.seconds.is_finite())
            && self.flickers.iter().all(|it| it.time.is_finite())
            && self.anchors.iter().flat_map(|it| &it.stays).all(|it| it.at.is_finite())
    }
}
