//! Dodging a pursuer: the swerve that takes a runner round it, and a forecast of how near it would come.

use smallvec::SmallVec;

use super::prelude::*;
use crate::space::Obstacles;
use crate::world::turn_towards;

/// In seconds of running: it starts to swerve at the first distance, and keeps a threat off at the second.
const SWERVING: [f32; 2] = [1.8, 0.35];
/// The angle from a threat that it keeps at the second of those.
const WIDEST_SWERVE: f32 = 130.0;
/// A swerve needs this many seconds of running that are free of obstacles.
const RUN_UP: f32 = 0.3;
/// In seconds: the step of a forecast, its least length for a runner that stops, and its greatest.
const STEP: f32 = 0.2;
const SHORTEST_FORECAST: f32 = 2.0;
const LONGEST_FORECAST: f32 = 5.0;

#[derive(Clone, Copy)]
pub(super) struct Threat {
    pub position: Vec2,
    /// The fastest that it may come.
    pub speed: f32,
}

#[derive(Clone, Copy)]
pub(super) struct Runner<'a> {
    pub obstacles: &'a Obstacles,
    pub radius: f32,
    pub speed: f32,
}

impl Runner<'_> {
    /// Turns a direction away from the nearest threat that it would pass close to, as far as obstacles allow.
    pub fn swerve(&self, from: Vec2, along: Vec2, threats: &[Threat]) -> Vec2 {
        let offsets = threats.iter().map(|it| self.obstacles.bounds.offset(from, it.position));
        let nearest = offsets.min_by_key(|it| it.length_squared().to_bits()).unwrap_or_default();
        let urgency = (SWERVING[0] - length(nearest) / self.speed) / (SWERVING[0] - SWERVING[1]);
        let (angle, towards) = (WIDEST_SWERVE * urgency.min(1.0), unit(nearest));
        if angle <= 0.0 || along.dot(towards) <= direction(angle).x || self.obstacles.divide(from, nearest) {
            return along;
        }
        let wide = turned(towards, angle.copysign(towards.perp_dot(along)));
        let is_free = |it: &Vec2| self.obstacles.raycast(from, *it, RUN_UP * self.speed, 0.9 * self.radius).is_none();
        (0..9).map(|nth| turn_towards(wide, along, 15.0 * nth as f32)).find(is_free).unwrap_or(along)
    }

    /// The nearest that threats would come by chasing it as it ran through some corners, if that is under `enough`.
    /// The forecast ends early once they are within `too_near`.
    pub fn closest_call(
        &self,
        from: Vec2,
        mut corners: &[Vec2],
        threats: &[Threat],
        [too_near, enough]: [f32; 2],
    ) -> f32 {
        let (obstacles, bounds, stride) = (self.obstacles, self.obstacles.bounds, STEP * self.speed);
        let (mut at, mut closest, mut threats) = (from, enough, SmallVec::<[Threat; 4]>::from_slice(threats));
        for time in (0..).map(|nth| nth as f32 * STEP).take_while(|time| *time < LONGEST_FORECAST) {
            while let [corner, rest @ ..] = corners
                && (length(bounds.offset(at, *corner)) < 0.6 * stride
                    || rest.first().is_some_and(|next| obstacles.is_clear(at, bounds.offset(at, *next), self.radius)))
            {
                corners = rest;
            }
            if let Some(corner) = corners.first() {
                let step = self.swerve(at, unit(bounds.offset(at, *corner)), &threats) * stride;
                at = obstacles.slide(at, step, step, self.radius).position;
            } else if time >= SHORTEST_FORECAST {
                break;
            }
            for threat in &mut threats {
                let offset = bounds.offset(threat.position, at);
                let step = limit(offset, STEP * threat.speed);
                threat.position = bounds.wrap(threat.position + step);
                closest = closest.min(length(offset - step));
            }
            if closest <= too_near {
                break;
            }
        }
        closest
    }
}
