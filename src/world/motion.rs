//! The motion integrator: turning a steering force into velocity, position and heading.

use glam::Vec2;

use super::{Body, signal};
use crate::space::Obstacles;
use crate::space::maths::{direction, length, limit, unit};

/// Below this speed an agent keeps its heading, so that rounding does not spin it on the spot.
pub(crate) const AT_REST: f32 = 1e-3;

/// The part of an agent that a move changes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Motion {
    pub position: Vec2,
    pub velocity: Vec2,
    pub heading: Vec2,
    pub stuck: f32,
    pub signals: u8,
}

/// Turns a unit vector towards another by at most an angle.
#[inline(always)]
pub(crate) fn turn_towards(heading: Vec2, wanted: Vec2, degrees: f32) -> Vec2 {
    if degrees >= 180.0 {
        return wanted;
    }
    let most = direction(degrees);
    // Near zero the sine tells angles apart and the cosine does not.
    let (cos, sin) = (heading.dot(wanted), heading.perp_dot(wanted));
    if most.y * cos >= most.x * sin.abs() {
        return wanted;
    }
    unit(Vec2::new(most.x, if sin < 0.0 { -most.y } else { most.y }).rotate(heading))
}

/// One step, under a force that is within `max_force`. `facing` overrides the heading that the velocity would give.
#[inline(always)]
pub(crate) fn integrate(
    now: Motion,
    force: Vec2,
    facing: Option<Vec2>,
    body: &Body,
    dt: f32,
    space: &Obstacles,
) -> Motion {
    let mut signals = now.signals & !(signal::BLOCKED | signal::SLOWING);
    let mut most = body.max_speed;
    if now.signals & signal::SLOWING != 0 {
        most = most.max(length(now.velocity) - body.max_force / body.mass * dt);
        signals |= if most > body.max_speed { signal::SLOWING } else { 0 };
    }
    let mut velocity = limit(now.velocity + force * (dt / body.mass), most);
    let mut heading = None;
    if body.turn_rate.is_finite() && facing.is_none() && length(velocity) > AT_REST {
        let turned = turn_towards(now.heading, unit(velocity), body.turn_rate * dt);
        if turned != unit(velocity) {
            velocity = turned * velocity.dot(turned).max(0.0);
            heading = Some(turned);
        }
    }
    let slide = space.slide(now.position, velocity * dt, velocity, body.radius);
    let speed = length(slide.velocity);
    let heading = heading.unwrap_or_else(|| {
        let wanted = facing.or((speed > AT_REST).then(|| slide.velocity / speed));
        wanted.map_or(now.heading, |wanted| turn_towards(now.heading, wanted, body.turn_rate * dt))
    });
    let mut stuck = 0.0;
    if slide.touched || now.signals & signal::BLOCKED != 0 || now.stuck > 0.0 {
        let progress = if slide.touched { speed } else { length(now.velocity) };
        let is_stuck = progress < 0.1 * body.max_speed && length(force) > 0.05 * body.max_force;
        stuck = if is_stuck { now.stuck + dt } else { 0.0 };
    }
    signals |= if slide.touched { signal::BLOCKED } else { 0 };
    Motion { position: slide.position, velocity: slide.velocity, heading, stuck, signals }
}

/// One step of a body that a game moves, which only obstacles hold back.
#[cold]
pub(crate) fn drive(now: Motion, body: &Body, dt: f32, space: &Obstacles) -> Motion {
    integrate(now, Vec2::ZERO, None, &Body { max_speed: f32::INFINITY, turn_rate: f32::INFINITY, ..*body }, dt, space)
}
