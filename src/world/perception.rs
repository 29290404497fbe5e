//! Perception records: what one agent knows of another.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::Clock;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Sense {
    Sight,
    Hearing,
    Told,
}

impl Sense {
    pub fn name(self) -> &'static str {
        ["sight", "hearing", "told"][self as usize]
    }
}

/// Where someone was at one time.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Report {
    pub tick: u32,
    pub position: Vec2,
    pub velocity: Vec2,
    pub sense: Sense,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct PerceptionRecord {
    pub id: u32,
    /// From 0 to 1.
    pub awareness: f64,
    /// The other agent was in plain sight when this tick began.
    pub is_in_sight: bool,
    /// `None` if the other agent has been seen but not yet noticed, or if the report has expired.
    pub latest: Option<Report>,
}

impl PerceptionRecord {
    pub fn is_perceived(&self) -> bool {
        self.is_in_sight && self.awareness >= 1.0
    }

    /// Drops a report that is more than `span` seconds old. False if nothing is left that is worth keeping.
    pub fn outlasts(&mut self, clock: Clock, span: f64) -> bool {
        self.latest.take_if(|report| clock.since(report.tick) > span);
        self.is_in_sight || self.awareness > 0.0 || self.latest.is_some()
    }

    /// The entry for an id in a list that is in order of id. It is added if there is none.
    pub fn among(all: &mut Vec<Self>, id: u32) -> &mut Self {
        let at = all.binary_search_by_key(&id, |it| it.id).unwrap_or_else(|at| {
            all.insert(at, Self { id, ..Self::default() });
            at
        });
        &mut all[at]
    }
}
