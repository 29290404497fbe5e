//! A path, as an agent stores it. A path does not refer to the navmesh that it was found on, so it can outlive that
//! navmesh and be saved.

use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::space::maths::{is_usable, length, unit};
use crate::space::{Bounds, Obstacles};

/// The fraction of a body's radius by which a polyline may deviate from an arc.
const ARC_TOLERANCE: f32 = 0.04;
/// The cosine of the smallest turn that is split in two.
const MIN_SPLIT_COSINE: f32 = 0.9995;

/// A straight leg and then an arc of at most a sixth of a turn, or a point to pass through.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PathStep {
    /// Where the step ends.
    pub exit: Vec2,
    /// The direction of the leg, and the direction at the end of the step.
    pub into: Vec2,
    pub out: Vec2,
    /// The radius of the arc: positive for a turn from +x towards +y, and zero for a point.
    pub radius: f32,
    /// The extra radius that there is clearance for on the arc.
    #[serde(rename = "berth")]
    pub margin: f32,
    /// The length of the leg.
    pub length: f32,
    /// The off-mesh link that is taken at the end of the step.
    pub link: Option<Arc<LinkTraversal>>,
}

/// An off-mesh link, in the direction that a path takes it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct LinkTraversal {
    pub name: Arc<str>,
    pub to: Vec2,
    pub seconds: f32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct NavPath {
    /// The requested goal. The last step ends there, or as near as possible.
    pub goal: Vec2,
    /// Never empty.
    pub steps: Vec<PathStep>,
    /// The path stops short of the goal, at the nearest reachable point.
    pub is_partial: bool,
    /// A digest of the terrain and the agent that the path was found for.
    pub stamp: u64,
    /// Each door that the path passes, with the index of the step that passes it.
    pub doors: Vec<(u32, u32)>,
    /// The shut doors that may have blocked a better path.
    pub shut_doors: Vec<u32>,
}

impl PathStep {
    /// The offset from the exit to the centre of the arc.
    pub fn inwards(&self) -> Vec2 {
        self.out.perp() * self.radius
    }

    /// Where the next step starts.
    pub fn onward(&self) -> Vec2 {
        self.link.as_ref().map_or(self.exit, |link| link.to)
    }

    /// Adds the corners of a polyline that stays outside the arc, by a distance that is small compared with the body's
    /// radius.
    fn add_corners(&self, [into, out]: [Vec2; 2], body: f32, line: &mut Vec<Vec2>) {
        let outwards = -(into + out).perp() / (1.0 + into.dot(out)).max(0.5);
        let bulge = self.radius.abs() * (length(outwards) - 1.0);
        if bulge > ARC_TOLERANCE * body && into.dot(out) < MIN_SPLIT_COSINE {
            let middle = unit(into + out);
            [[into, middle], [middle, out]].into_iter().for_each(|half| self.add_corners(half, body, line));
        } else {
            line.push(self.exit + self.inwards() + outwards * self.radius);
        }
    }
}

impl NavPath {
    /// The path as polylines, from one step on. Each off-mesh link starts a new polyline.
    pub fn lines(&self, from: Vec2, first: usize, bounds: &Bounds, radius: f32) -> Vec<Vec<Vec2>> {
        let (mut lines, mut line) = (Vec::new(), vec![from]);
        for step in self.steps.iter().skip(first) {
            step.add_corners([step.into, step.out], radius, &mut line);
            if let Some(link) = &step.link {
                lines.push(std::mem::replace(&mut line, vec![link.to]));
            }
        }
        lines.push(line);
        lines.iter_mut().flatten().for_each(|point| *point = bounds.wrap(*point));
        lines
    }

    /// The length of `lines`, which start at the same step, plus the time in off-mesh links as a distance at this
    /// speed.
    pub fn length(&self, lines: &[Vec<Vec2>], first: usize, bounds: &Bounds, speed: f32) -> f32 {
        let legs = lines.iter().flat_map(|line| line.windows(2)).map(|leg| length(bounds.offset(leg[0], leg[1])));
        let waits = self.steps.iter().skip(first).filter_map(|step| Some(step.link.as_ref()?.seconds * speed));
        legs.chain(waits).map(f64::from).sum::<f64>() as f32
    }

    /// Whether a body can walk every leg after this step's, with no off-mesh link among them.
    pub fn is_clear_after(&self, step: usize, obstacles: &Obstacles, radius: f32) -> bool {
        let is_clear = |pair: &[PathStep]| {
            let (from, next) = (pair[0].exit, &pair[1]);
            let leg = next.into * next.length;
            pair[0].link.is_none() && obstacles.is_clear(from, leg, radius) && obstacles.is_free(next.exit, radius)
        };
        self.steps[step..].windows(2).all(is_clear)
    }

    /// Validates a path that has been read from a saved game.
    pub fn is_sound(&self) -> bool {
        let is_sound = |step: &PathStep| {
            let (to, seconds) = step.link.as_ref().map_or((Vec2::ZERO, 0.0), |link| (link.to, link.seconds));
            let numbers = [Vec2::new(step.radius, step.margin), Vec2::new(step.length, seconds)];
            [step.exit, to].into_iter().chain(numbers).all(is_usable) && length(step.into) + length(step.out) < 2.1
        };
        is_usable(self.goal) && !self.steps.is_empty() && self.steps.iter().all(is_sound)
    }
}

/// The length of some steps of a path, of which the last now ends at `goal`. An off-mesh link counts for the distance
/// that could be walked in its time.
pub(crate) fn distance_left(steps: &[PathStep], from: Vec2, goal: Vec2, speed: f32, bounds: &Bounds) -> f32 {
    let add = |(sum, from): (f32, Vec2), step: &PathStep| {
        let waiting = step.link.as_ref().map_or(0.0, |link| link.seconds * speed);
        (sum + length(bounds.offset(from, step.exit)) + waiting, step.onward())
    };
    let (sum, last) = steps.iter().take(steps.len().saturating_sub(1)).fold((0.0, from), add);
    sum + length(bounds.offset(last, goal))
}
