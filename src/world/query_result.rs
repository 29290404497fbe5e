//! The result of one environment query (`best`): its candidates and the status of each. It is what the choice is made
//! from, and it is kept to explain that choice, since a script's functions cannot be asked again without changing the
//! run.

use std::cmp::Reverse;
use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use crate::diagnostic::Place;
use crate::limits::{CANDIDATES_KEPT, CRITERIA};
use crate::space::Bounds;
use crate::space::maths::{is_usable, length};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct QueryResult {
    /// Such as `best among around 150`.
    pub title: Arc<str>,
    pub place: Arc<Place>,
    pub time: f64,
    /// Where the agent was.
    pub from: Vec2,
    #[serde(rename = "footing")]
    pub reachability: Reachability,
    pub criteria: Vec<Criterion>,
    pub candidates: Vec<Candidate>,
    /// How many of the worst candidates were not kept.
    pub omitted: u32,
    pub chosen: Option<u32>,
}

/// What the ground must allow.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Reachability {
    Any,
    #[serde(rename = "Way")]
    Path,
    /// Clearance for the body, and a path.
    #[serde(rename = "RoomAndWay")]
    ClearanceAndPath,
}

/// A test or a preference, with its names and numbers worked out.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Criterion {
    pub title: Arc<str>,
    /// Where it is written, unless the engine made it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub place: Option<Arc<Place>>,
    pub rule: Rule,
    pub is_inverted: bool,
    /// Where its target is. There may be several, or none.
    pub anchors: Vec<Vec2>,
    /// A distance, or what a unit of distance takes from the score.
    pub amount: f32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Rule {
    Within,
    Inside(Arc<str>),
    HiddenFrom,
    Near,
    #[serde(rename = "ShortWay")]
    ShortPath,
    Function,
}

/// It is saved as a list, because a query result has so many.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
#[serde(from = "Packed", into = "Packed")]
pub(crate) struct Candidate {
    pub at: Vec2,
    pub thing: Option<u32>,
    pub is_tracked: bool,
    /// Until its path has been measured, this is the most that it could be.
    pub score: f32,
    /// The part of that which functions gave, or that `hide` takes for others at the same cover.
    pub given: f32,
    #[serde(rename = "fate")]
    pub status: CandidateStatus,
}

type Packed = (Vec2, Option<u32>, bool, f32, f32, CandidateStatus);

impl From<Packed> for Candidate {
    fn from((at, thing, is_tracked, score, given, status): Packed) -> Self {
        Self { at, thing, is_tracked, score, given, status }
    }
}

impl From<Candidate> for Packed {
    fn from(Candidate { at, thing, is_tracked, score, given, status }: Candidate) -> Self {
        (at, thing, is_tracked, score, given, status)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum CandidateStatus {
    /// The expensive tests have not been needed.
    Untried,
    Passed,
    /// It has passed, and its path has been measured.
    Measured,
    /// It failed the criterion with this number.
    Failed(u8),
    Claimed,
    NoRoom,
    #[serde(rename = "NoWay")]
    NoPath,
}

impl Candidate {
    pub fn place(at: Vec2) -> Self {
        Self { at, thing: None, is_tracked: false, score: 0.0, given: 0.0, status: CandidateStatus::Untried }
    }

    pub fn thing(id: u32, at: Vec2, is_tracked: bool) -> Self {
        Self { thing: Some(id), is_tracked, ..Self::place(at) }
    }

    pub fn is_standing(&self) -> bool {
        matches!(self.status, CandidateStatus::Untried | CandidateStatus::Passed | CandidateStatus::Measured)
    }
}

impl Criterion {
    /// To the nearest anchor.
    #[inline]
    pub fn distance(&self, at: Vec2, bounds: &Bounds) -> Option<f32> {
        self.anchors.iter().map(|&anchor| length(bounds.offset(anchor, at))).reduce(f32::min)
    }

    /// What a preference for nearness adds to a score.
    #[inline]
    pub fn nearness(&self, at: Vec2, bounds: &Bounds) -> f32 {
        -self.amount * self.distance(at, bounds).unwrap_or(0.0)
    }
}

impl QueryResult {
    /// What a unit of path length takes from the score, if any preference asks.
    pub fn path_weight(&self) -> Option<f32> {
        self.criteria
            .iter()
            .filter(|it| it.rule == Rule::ShortPath)
            .map(|it| it.amount)
            .reduce(|a, b| a + b)
            .filter(|weight| *weight > 0.0)
    }

    /// Each preference's part of a candidate's score. The functions count as one, and so do the path lengths.
    pub fn parts(&self, candidate: &Candidate, bounds: &Bounds) -> SmallVec<[(&str, f32); 4]> {
        let nearness = self.criteria.iter().filter(|it| it.rule == Rule::Near);
        let mut parts: SmallVec<[(&str, f32); 4]> =
            nearness.map(|it| (&*it.title, it.nearness(candidate.at, bounds))).collect();
        let has_functions = self.criteria.iter().any(|it| it.rule == Rule::Function);
        parts.extend(
            (candidate.given != 0.0).then_some((if has_functions { "functions" } else { "crowding" }, candidate.given)),
        );
        let rest = candidate.score - parts.iter().map(|part| part.1).sum::<f32>();
        parts.extend(self.path_weight().map(|_| ("short_way", rest)));
        parts
    }

    /// Keeps the chosen candidate, and the best of the rest.
    pub fn trim(&mut self) {
        if let Some(omitted @ 1..) = self.candidates.len().checked_sub(CANDIDATES_KEPT) {
            let chosen = self.chosen.map(|nth| self.candidates.remove(nth as usize));
            self.candidates.sort_by_key(|it| (!it.is_standing(), Reverse(super::ordered(it.score))));
            self.candidates = chosen.into_iter().chain(self.candidates.iter().copied()).take(CANDIDATES_KEPT).collect();
            (self.chosen, self.omitted) = (self.chosen.map(|_| 0), omitted as u32);
        }
    }

    /// Validates a result that has been read from a saved game.
    pub fn is_sound(&self) -> bool {
        let anchors = self.criteria.iter().flat_map(|it| &it.anchors);
        let names_a_criterion =
            |it: &Candidate| !matches!(it.status, CandidateStatus::Failed(nth) if nth as usize >= self.criteria.len());
        self.candidates.iter().map(|it| &it.at).chain(anchors).chain([&self.from]).all(|at| is_usable(*at))
            && self.criteria.len() <= CRITERIA
            && self.candidates.iter().all(names_a_criterion)
            && self.chosen.is_none_or(|nth| (nth as usize) < self.candidates.len())
    }
}

/// Integers that are in the same order as the numbers.
pub(crate) fn ordered(number: f32) -> i32 {
    let bits = (number + 0.0).to_bits() as i32;
    bits ^ (((bits >> 31) as u32) >> 1) as i32
}
