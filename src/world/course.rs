//! A course: the next stretch of an agent's path as a polyline, with the width of the gaps that it passes through.

use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::space::Bounds;
use crate::space::maths::{is_usable, length};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Waypoint {
    pub at: Vec2,
    /// The direction of travel.
    pub along: Vec2,
    /// The length of the straight leg that starts here: zero at the end, and at the entrance of an off-mesh link.
    pub leg: f32,
    /// The distance from the first waypoint.
    pub far: f32,
    /// The width of the gap here, or infinity if two such bodies can pass each other.
    pub width: f32,
}

impl Waypoint {
    /// How far along the leg its nearest point to an offset is, and the distance between those two.
    fn project(&self, offset: Vec2) -> (f32, f32) {
        let along = offset.dot(self.along).min(self.leg).max(0.0);
        (along, length(offset - self.along * along))
    }

    pub fn is_narrow(&self) -> bool {
        self.width.is_finite()
    }
}

/// Where a course comes near a point.
#[derive(Clone, Copy)]
pub(crate) struct Approach {
    pub waypoint: Waypoint,
    /// How far the agent has to go to get there.
    pub ahead: f32,
    pub distance: f32,
}

/// A copy shares the waypoints.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Course {
    points: Arc<[Waypoint]>,
    /// The last waypoint that the agent has passed.
    first: u16,
    /// No two waypoints in a row are further apart than this.
    stride: f32,
    /// Whether it ends where the agent will stop.
    pub is_whole: bool,
    pub has_narrows: bool,
}

impl Course {
    pub fn new(points: &[Waypoint], is_whole: bool) -> Self {
        let stride = points.windows(2).map(|pair| length(pair[1].at - pair[0].at)).fold(0.0, f32::max);
        Self { points: points.into(), first: 0, stride, is_whole, has_narrows: points.iter().any(Waypoint::is_narrow) }
    }

    /// The waypoints that are left.
    pub fn points(&self) -> &[Waypoint] {
        &self.points[self.first as usize..]
    }

    pub fn is_empty(&self) -> bool {
        self.points.is_empty()
    }

    pub fn end(&self) -> Option<Vec2> {
        self.points.last().map(|last| last.at)
    }

    /// How far a waypoint is from the last one passed.
    pub fn ahead(&self, waypoint: &Waypoint) -> f32 {
        waypoint.far - self.points().first().map_or(0.0, |first| first.far)
    }

    pub fn length(&self) -> f32 {
        self.points.last().map_or(0.0, |last| self.ahead(last))
    }

    /// Moves on past the waypoints that an agent has passed, or will pass within `lead`.
    pub fn advance(&mut self, position: Vec2, lead: f32, bounds: &Bounds) {
        while let [from, to, ..] = self.points()
            && from.leg > 0.0
            && let offset = bounds.offset(to.at, position)
            && offset.dot(from.along) >= -lead
            && length(offset) <= 2.0 * self.stride + lead
        {
            self.first += 1;
        }
    }

    /// The offset to the point that is `lead` further along than the agent, and the distance from the agent to the end.
    pub fn aim(&self, position: Vec2, lead: f32, bounds: &Bounds) -> Option<(Vec2, f32)> {
        let (first, last) = (self.points().first()?, self.points.last()?);
        let gone = bounds.offset(first.at, position).dot(first.along).min(first.leg);
        let far = first.far + (gone + lead).max(0.0);
        let on = self.points().iter().find(|it| it.leg == 0.0 || it.far + it.leg >= far).unwrap_or(last);
        let along = (far - on.far).min(on.leg).max(0.0);
        let offset = bounds.offset(position, on.at + on.along * along);
        Some((offset, length(offset) + last.far - on.far - along))
    }

    /// Its nearest point to `point`, if that is nearer than `within`.
    pub fn nearest(&self, point: Vec2, within: f32, bounds: &Bounds) -> Option<Approach> {
        let (points, mut nth, mut nearest) = (self.points(), 0, None::<Approach>);
        while let Some(waypoint) = points.get(nth) {
            let (along, distance) = waypoint.project(bounds.offset(waypoint.at, point));
            if distance < nearest.map_or(within, |it| it.distance) {
                nearest = Some(Approach { waypoint: *waypoint, ahead: self.ahead(waypoint) + along, distance });
            }
            // The legs that are skipped cannot be within range.
            nth += (((distance - within) / self.stride) as usize).clamp(1, points.len());
        }
        nearest
    }

    /// Validates a course that has been read from a saved game.
    pub(super) fn is_sound(&self) -> bool {
        let is_sound =
            |it: &Waypoint| is_usable(it.at) && is_usable(Vec2::new(it.leg, it.far)) && length(it.along) < 1.1;
        usize::from(self.first) < self.points.len().max(1)
            && self.points.len() < 4096
            && self.points.iter().all(is_sound)
    }
}
