//! Laying out courses, and finding where two of them meet head on.

use glam::Vec2;
use smallvec::SmallVec;

use super::ground::Ground;
use crate::navigation::PathStep;
use crate::space::maths::{length, unit};
use crate::space::{Bounds, Obstacles};
use crate::world::{Course, Waypoint};

/// Two bodies cannot pass each other in a gap narrower than this many times the sum of their radii.
pub(crate) const SINGLE_FILE: f32 = 2.2;
/// The greatest distance between waypoints, in radii.
const STRIDE: f32 = 1.4;
/// A course that reaches its length in single file goes on until that ends, or it has this many waypoints.
const MOST_WAYPOINTS: usize = 90;

/// A course that is being laid out.
pub(super) struct Layout<'a> {
    ground: Ground<'a>,
    radius: f32,
    /// How long the course should be.
    reach: f32,
    points: SmallVec<[Waypoint; 64]>,
    last_narrow: f32,
    is_full: bool,
}

impl<'a> Layout<'a> {
    pub fn new(ground: Ground<'a>, radius: f32, from: Vec2, reach: f32) -> Self {
        let mut layout = Self { ground, radius, reach, points: SmallVec::new(), last_narrow: f32::MIN, is_full: false };
        layout.push(from, Vec2::ZERO, 0.0);
        layout
    }

    fn last(&mut self) -> &mut Waypoint {
        self.points.last_mut().expect("a layout starts with a waypoint")
    }

    fn push(&mut self, at: Vec2, along: Vec2, far: f32) {
        let most = 2.0 * SINGLE_FILE * self.radius;
        let gap = self.ground.gap(at, most - self.radius);
        let width = Some(gap.width()).filter(|width| *width < most);
        // A course that ended inside a body would leave nowhere to rejoin it.
        self.last_narrow = if width.is_some() || gap.clearance < 0.0 { far } else { self.last_narrow };
        self.points.push(Waypoint { at, along, leg: 0.0, far, width: width.unwrap_or(f32::INFINITY) });
        let is_long = far >= self.reach && far >= self.last_narrow + 4.0 * self.radius;
        self.is_full = is_long || self.points.len() >= MOST_WAYPOINTS;
    }

    pub fn line_to(&mut self, to: Vec2) {
        let from = *self.last();
        let offset = self.ground.obstacles.bounds.offset(from.at, to);
        let (along, distance) = (unit(offset), length(offset));
        let parts = if distance > 0.05 * self.radius { (distance / (STRIDE * self.radius)).ceil() } else { 0.0 };
        for gone in (1..=parts as u32).map(|part| distance * part as f32 / parts) {
            if self.is_full {
                return;
            }
            (self.last().along, self.last().leg) = (along, distance / parts);
            self.push(from.at + along * gone, along, from.far + gone);
        }
    }

    /// Follows the steps of a path, the last of which now ends at `goal`.
    pub fn follow(&mut self, steps: &[PathStep], goal: Vec2, speed: f32) {
        let bounds = self.ground.obstacles.bounds;
        for step in steps.iter().take(steps.len().saturating_sub(1)) {
            let (centre, radius) = (step.exit + step.inwards(), step.radius + step.margin.copysign(step.radius));
            for along in [step.into, step.out] {
                let to = if step.radius == 0.0 { step.exit } else { centre - along.perp() * radius };
                // The agent may be part of the way round the first arc.
                if self.points.len() > 1 || step.link.is_some() || bounds.offset(self.last().at, to).dot(along) > 0.0 {
                    self.line_to(to);
                }
            }
            if self.is_full {
                return;
            }
            if let Some(link) = &step.link {
                let (from, along) = (*self.last(), unit(link.to - step.exit));
                (self.last().along, self.last().width) = (along, 0.0);
                // The exit has a waypoint for the link, and another for the leg that follows.
                let (at, far) = (link.to, from.far + (link.seconds * speed).min(8.0 * self.radius));
                self.points.push(Waypoint { at, along, leg: 0.0, far, width: 0.0 });
                self.last_narrow = far;
                self.push(at, along, far);
            }
        }
        self.line_to(goal);
    }

    /// Goes on in one direction, sliding along any wall until that stops it.
    pub fn head(&mut self, along: Vec2) {
        let (ground, radius) = (self.ground, self.radius);
        for _ in 0..MOST_WAYPOINTS {
            let from = self.last().at;
            let to = ground.walk(from, along * STRIDE * radius * 0.99, radius * 0.95);
            if self.is_full || length(to - from) < 0.4 * radius {
                break;
            }
            self.line_to(to);
        }
        self.is_full = true;
    }

    /// Goes on along the waypoints of another course.
    pub fn join(&mut self, rest: &[Waypoint]) {
        let Some(first) = rest.first() else { return };
        self.line_to(first.at);
        if !self.is_full
            && let Some(last) = self.points.pop()
        {
            self.points.extend(rest.iter().map(|it| Waypoint { far: it.far - first.far + last.far, ..*it }));
        }
    }

    /// `short` is how far before the last point the agent stops.
    pub fn finish(mut self, ends_at_a_stop: bool, short: f32) -> Course {
        let is_whole = ends_at_a_stop && !self.is_full;
        let end = self.last().far - if is_whole { short } else { 0.0 };
        self.points.truncate(self.points.iter().take_while(|it| it.far <= end).count().max(1));
        let last = *self.last();
        let leg = (end - last.far).min(last.leg).max(0.0);
        self.last().leg = leg;
        if leg > 0.0 {
            self.points.push(Waypoint { at: last.at + last.along * leg, leg: 0.0, far: end, ..last });
        }
        Course::new(&self.points, is_whole)
    }
}

/// A stretch that two agents would walk in opposite directions, with no room to pass.
#[derive(Clone, Copy)]
pub(super) struct Meeting {
    /// For each agent, how far ahead the stretch begins and ends.
    pub spans: [[f32; 2]; 2],
}

/// The first such stretch on the first course that passes a test.
pub(super) fn meeting(
    [own, other]: [&Course; 2],
    radii: [f32; 2],
    obstacles: &Obstacles,
    mut matters: impl FnMut(&Meeting) -> bool,
) -> Option<Meeting> {
    let (bounds, mut open): (&Bounds, Option<Meeting>) = (&obstacles.bounds, None);
    // A gap that is too narrow for the two may be noted only on the course of the larger.
    let (reach, is_smaller) = (radii[0] + radii[1], radii[0] < radii[1] && other.has_narrows);
    for point in own.points().iter().filter(|it| it.is_narrow() || is_smaller) {
        let Some(near) = other.nearest(point.at, 1.25 * reach, bounds) else { continue };
        if point.width.min(near.waypoint.width) >= SINGLE_FILE * reach
            || point.along.dot(near.waypoint.along) > -0.3
            || obstacles.divide(bounds.wrap(point.at), bounds.offset(point.at, near.waypoint.at))
        {
            continue;
        }
        let ahead = own.ahead(point);
        if let Some(ended) = open.take_if(|it| ahead > it.spans[0][1] + 1.5 * reach).filter(&mut matters) {
            return Some(ended);
        }
        let [own, other] = &mut open.get_or_insert(Meeting { spans: [[ahead; 2], [near.ahead; 2]] }).spans;
        (own[1], *other) = (ahead, [other[0].min(near.ahead), other[1].max(near.ahead)]);
    }
    open.filter(matters)
}
