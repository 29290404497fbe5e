//! Knockback: a body that has been pushed slides until it has braked, and keeps its heading meanwhile.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::motion::{AT_REST, turn_towards};
use super::{Body, Motion, World, drive, integrate, signal};
use crate::space::Obstacles;
use crate::space::maths::{length, limit, unit};

/// Why a body's velocity is not of its own making.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) enum Slide {
    /// The part of its velocity that it has yet to brake away.
    Pushed(Vec2),
    /// It was placed with a velocity that its `turn_rate` would not allow, and has not turned to that yet.
    Skidding,
}

impl World {
    pub fn push(&mut self, me: usize, change: Vec2) {
        let (id, most) = (self.agents.id[me], crate::limits::MAGNITUDE as f32);
        match self.kinematic.get_mut(&id) {
            Some(kinematic) => kinematic.desired_velocity = limit(kinematic.desired_velocity + change, most),
            None if self.agents.signals[me] & signal::CONTROLLED != 0 => {}
            None => self.agents.velocity[me] = limit(self.agents.velocity[me] + change, most),
        }
        let before = if let Some(Slide::Pushed(left)) = self.slides.get(&id) { *left } else { Vec2::ZERO };
        self.slides.insert(id, Slide::Pushed(limit(before + change, most)));
    }

    /// Replaces an agent's velocity, and with it any push.
    pub fn launch(&mut self, me: usize, velocity: Vec2) {
        self.agents.velocity[me] = velocity;
        self.slides.remove(&self.agents.id[me]);
        if self.agents.body[me].turn_rate.is_finite() && length(velocity) > AT_REST {
            self.slides.insert(self.agents.id[me], Slide::Skidding);
        }
    }

    pub fn is_pushed(&self, me: usize) -> bool {
        matches!(self.slides.get(&self.agents.id[me]), Some(Slide::Pushed(_)))
    }
}

impl Slide {
    pub fn is_sound(&self) -> bool {
        !matches!(self, Self::Pushed(left) if !crate::space::maths::is_usable(*left))
    }

    /// One step in place of `drive`. The game sets the velocity, so the push is added only to the move.
    #[cold]
    pub fn drive(self, now: Motion, body: &Body, dt: f32, space: &Obstacles) -> (Motion, Option<Self>) {
        let usual = drive(now, body, dt, space);
        let Self::Pushed(left) = self else { return (usual, None) };
        let after = left - limit(left, body.max_force / body.mass * dt);
        let position = space.slide(usual.position, left.midpoint(after) * dt, left, body.radius).position;
        (Motion { position, ..usual }, (after != Vec2::ZERO).then_some(Self::Pushed(after)))
    }

    /// One step in place of `integrate`, and the slide that is left after it.
    #[cold]
    pub fn step(
        self,
        now: Motion,
        force: Option<Vec2>,
        facing: Option<Vec2>,
        body: &Body,
        dt: f32,
        space: &Obstacles,
    ) -> (Motion, Option<Self>) {
        let usual = |facing| integrate(now, force.unwrap_or_default(), facing, body, dt, space);
        let Self::Pushed(mut left) = self else {
            let course = unit(now.velocity + force.unwrap_or_default() * (dt / body.mass));
            let is_over = length(now.velocity) <= AT_REST
                || course.dot(now.velocity) <= 0.0
                || turn_towards(now.heading, course, body.turn_rate * dt) == course;
            return if is_over { (usual(facing), None) } else { (usual(facing.or(Some(course))), Some(self)) };
        };
        if now.signals & signal::BLOCKED != 0 {
            // What it hit has turned the slide.
            left = unit(now.velocity) * left.dot(unit(now.velocity)).max(0.0);
        }
        let (along, most) = (unit(left), body.max_force / body.mass * dt);
        let excess = length(left).min(now.velocity.dot(along));
        let is_too_fast = length(now.velocity) > body.max_speed;
        let is_welcome = !is_too_fast && force.is_some_and(|force| force.dot(along) > 0.0);
        if excess <= 0.0 || is_welcome {
            let now = Motion { signals: now.signals | if is_too_fast { signal::SLOWING } else { 0 }, ..now };
            return (integrate(now, force.unwrap_or_default(), facing, body, dt, space), None);
        }
        // Braking comes first, and steering has what is left of the force.
        let braking = excess.min(most);
        let steering = force.unwrap_or_default().reject_from_normalized(along) * (dt / body.mass);
        let steering = limit(steering, (most * most - braking * braking).sqrt());
        let velocity = limit(now.velocity - along * braking + steering, length(now.velocity).max(body.max_speed));
        let velocity = if length(velocity) <= 0.01 * body.scale { Vec2::ZERO } else { velocity };
        // The mean velocity makes the length of a slide the same at any tick rate.
        let share = if most > 0.0 { 0.5 * braking / most } else { 0.0 };
        let moved = space.slide(now.position, velocity.lerp(now.velocity, share) * dt, velocity, body.radius);
        let is_over = excess <= most;
        // A push that is over at once, such as a breeze, must not stop a walker from turning.
        let course = (is_over && length(moved.velocity) > 0.1 * body.max_speed + AT_REST).then(|| unit(moved.velocity));
        let heading = facing.or(course).map_or(now.heading, |it| turn_towards(now.heading, it, body.turn_rate * dt));
        let signals = now.signals & !(signal::BLOCKED | signal::SLOWING)
            | if moved.touched { signal::BLOCKED } else { 0 }
            | if length(moved.velocity) > body.max_speed { signal::SLOWING } else { 0 };
        let next = Motion { position: moved.position, velocity: moved.velocity, heading, stuck: 0.0, signals };
        (next, (!is_over).then_some(Self::Pushed(along * (excess - braking))))
    }
}
