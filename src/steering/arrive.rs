//! Arrive: brakes to a stop on a target.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "arrive",
    rule: "Stops on the target without overshoot, braking over the body's stopping distance, then stands still. With \
           `slow_radius = r` it uses the classic ramp instead, with a desired speed of `s * min(1, d / r)`. \
           `me.arrived` is true once the agent is within its own radius or `tolerance`.",
    example: r#"arrive "pond""#,
    takes: Takes::Target,
    has_speed: true,
    keys: &[
        Key::optional(
            "slow_radius",
            "units",
            "Slows in proportion inside this distance. Too small a radius overshoots.",
        )
        .positive(),
        Key::choice("deceleration", &["normal", "slow", "fast"], "Brakes with 70%, 35% or 95% of `max_force`."),
        Key::number("tolerance", 0.01, "units", "Within this distance the agent just stands still."),
    ],
    build: |options| {
        let effort = match options.fields.choice("deceleration")? {
            "slow" => 0.35,
            "fast" => 0.95,
            _ => NORMAL_EFFORT,
        };
        let (slow_radius, tolerance) = (options.number("slow_radius")?, options.number("tolerance")?);
        Ok(Box::new(Arrive { target: options.target(0)?, slow_radius, tolerance, effort }))
    },
};

struct Arrive {
    target: Target,
    slow_radius: Number,
    tolerance: Number,
    /// The share of `max_force` that it plans to brake with.
    effort: f32,
}

pub(super) const NORMAL_EFFORT: f32 = 0.7;

impl Behaviour for Arrive {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let offset = me.find(&self.target)?.offset;
        let (distance, speed, radius) = (length(offset), me.speed(node), me.number(self.slow_radius));
        me.mark(offset, Colour::GREEN);
        if distance <= me.number(self.tolerance) {
            me.signals |= signal::ARRIVED;
            return me.force_to_reach(Vec2::ZERO);
        }
        if radius.is_nan() {
            return come_to_rest(me, offset, speed, self.effort);
        }
        me.signals |= if distance <= me.body.radius { signal::ARRIVED } else { 0 };
        me.sketch(|at| [Shape::Ring { at: at + offset, radius, colour: Colour::GREEN.faded(0.3) }]);
        me.want(unit(offset) * speed * (distance / radius).min(1.0))
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        me.find(&self.target).map(|target| target.offset)
    }
}

/// The fastest that it may go in this tick and still stop within `distance`: the root of `v dt + v^2 / 2a = d`.
pub(super) fn stopping_speed(me: &SteeringContext, distance: f32, effort: f32) -> f32 {
    let braking = me.acceleration() * effort;
    2.0 * distance / (me.dt + (me.dt * me.dt + 2.0 * distance / braking.max(1e-9)).sqrt())
}

/// Goes to `offset` and stops there.
pub(super) fn come_to_rest(me: &mut SteeringContext, offset: Vec2, speed: f32, effort: f32) -> Option<Vec2> {
    let distance = length(offset);
    me.signals |= if distance <= me.body.radius { signal::ARRIVED } else { 0 };
    if distance <= 0.01 * me.body.scale {
        return me.force_to_reach(Vec2::ZERO);
    }
    let most = stopping_speed(me, distance, effort);
    let desired = unit(offset) * speed.min(most);
    // A soft gain would brake late, and overshoot.
    if length(me.velocity) > most { me.force_to_reach(desired) } else { me.want(desired) }
}

/// Holds position on a point that is itself moving.
pub(super) fn keep_station(me: &mut SteeringContext, offset: Vec2, velocity: Vec2, speed: f32) -> Option<Vec2> {
    if velocity == Vec2::ZERO {
        return come_to_rest(me, offset, speed, NORMAL_EFFORT);
    }
    let distance = length(offset);
    me.signals |= if distance <= me.body.radius { signal::ARRIVED } else { 0 };
    // Closing any faster than a quarter of the gain would oscillate.
    let closing = stopping_speed(me, distance, 0.5).min(distance * me.body.gain.min(1.0 / me.dt) * 0.25);
    me.want(limit(velocity + unit(offset) * closing, speed))
}
