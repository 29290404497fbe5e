//! A way, as an agent keeps it. It says nothing of the mesh that it was found on, so it outlives that and is saved.

use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::space::maths::{is_usable, length, unit};
use crate::space::{Bounds, Obstacles};

/// The share of a body's radius by which a line may stand off an arc.
const ARC_TOLERANCE: f32 = 0.04;
/// The cosine of the least turn that is drawn as two.
const MIN_SPLIT_COSINE: f32 = 0.9995;

/// A straight leg and then an arc of at most a sixth of a turn, or a point to pass through.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Step {
    /// Where it ends.
    pub exit: Vec2,
    /// The direction of the leg, and the direction in which it ends.
    pub into: Vec2,
    pub out: Vec2,
    /// Of the arc: positive for a turn from +x towards +y, and zero for a point.
    pub radius: f32,
    /// How much wider there is room to take the arc.
    pub berth: f32,
    /// Of the leg.
    pub length: f32,
    /// Taken at its end.
    pub link: Option<Arc<Passage>>,
}

/// A link, in the direction that a way takes it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Passage {
    pub name: Arc<str>,
    pub to: Vec2,
    pub seconds: f32,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Way {
    /// What was asked for. The last step ends there, or as near as it can.
    pub goal: Vec2,
    /// There is at least one.
    pub steps: Vec<Step>,
    /// It stops short, at the nearest approach.
    pub is_partial: bool,
    /// Of the terrain and the traveller that it was found for.
    pub stamp: u64,
    /// Each door that it passes, with the step that does.
    pub doors: Vec<(u32, u32)>,
    /// Shut doors that may have kept it from a better way.
    pub shut_doors: Vec<u32>,
}

impl Step {
    /// From the exit to the centre of the arc.
    pub fn inwards(&self) -> Vec2 {
        self.out.perp() * self.radius
    }

    /// Where the step after it starts.
    pub fn onward(&self) -> Vec2 {
        self.link.as_ref().map_or(self.exit, |link| link.to)
    }

    /// Its corners as a line that keeps outside the arc, by little beside the radius of the body.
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

impl Way {
    /// The lines that it is made of from one step on. There is one more for each link.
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

    /// Of its `lines` from the same step on, and of the time in links at this speed.
    pub fn length(&self, lines: &[Vec<Vec2>], first: usize, bounds: &Bounds, speed: f32) -> f32 {
        let legs = lines.iter().flat_map(|line| line.windows(2)).map(|leg| length(bounds.offset(leg[0], leg[1])));
        let waits = self.steps.iter().skip(first).filter_map(|step| Some(step.link.as_ref()?.seconds * speed));
        legs.chain(waits).map(f64::from).sum::<f64>() as f32
    }

    /// Whether a body can walk every leg after this step's, with no link among them.
    pub fn is_clear_after(&self, step: usize, obstacles: &Obstacles, radius: f32) -> bool {
        let is_clear = |pair: &[Step]| {
            let (from, next) = (pair[0].exit, &pair[1]);
            let leg = next.into * next.length;
            pair[0].link.is_none() && obstacles.is_clear(from, leg, radius) && obstacles.is_free(next.exit, radius)
        };
        self.steps[step..].windows(2).all(is_clear)
    }

    /// For one that has been read from a saved game.
    pub fn is_sound(&self) -> bool {
        let is_sound = |step: &Step| {
            let (to, seconds) = step.link.as_ref().map_or((Vec2::ZERO, 0.0), |link| (link.to, link.seconds));
            let numbers = [Vec2::new(step.radius, step.berth), Vec2::new(step.length, seconds)];
            [step.exit, to].into_iter().chain(numbers).all(is_usable) && length(step.into) + length(step.out) < 2.1
        };
        is_usable(self.goal) && !self.steps.is_empty() && self.steps.iter().all(is_sound)
    }
}
