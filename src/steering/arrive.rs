//! Arrive: brakes to a stop on a target.

use super::prelude::*;
use crate::sense::Spot;
use crate::space::least_radius;

pub(super) const SPEC: Spec = Spec {
    name: "arrive",
    rule: "Stops on the target without overshoot, braking over the body's stopping distance, then stands still. With \
           `slow_radius = r` it uses the classic ramp instead, with a desired speed of `s * min(1, d / r)`. \
           `me.arrived` is true once the agent is within its own radius or `tolerance`, or is against a solid target.",
    example: r#"arrive "pond""#,
    activity: Activity::Travel("going to {}"),
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::When("the agent has arrived"),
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
/// As a fraction of two radii: more than solid bodies are pushed apart, and near enough for a `touch` event.
const TOUCHING: f32 = 1.04;

impl Behaviour for Arrive {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let target = me.find_to_reach(&self.target)?;
        let force = self.approach(me, node, target.offset);
        stop_short(me, &target, 0.0, |_| length(target.offset), force)
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        me.find(&self.target).map(|target| target.offset)
    }
}

impl Arrive {
    fn approach(&self, me: &mut SteeringContext, node: &Node, offset: Vec2) -> Option<Vec2> {
        let (distance, speed, radius) = (length(offset), me.speed(node), me.number(self.slow_radius));
        me.mark(offset, Colour::GREEN);
        me.intent.within = Some(me.number(self.tolerance)).filter(|it| *it > me.body.radius).unwrap_or(0.0);
        if me.aim_at(offset, speed) || distance <= me.number(self.tolerance) {
            return rest(me);
        }
        if radius.is_nan() {
            return come_to_rest(me, offset, speed, self.effort);
        }
        note_arrival(me, distance);
        me.sketch(|at| [Shape::Ring { at: at + offset, radius, colour: Colour::GREEN.faded(0.3) }]);
        let offset = offset - me.drift();
        me.want(limit(unit(offset) * speed * (length(offset) / radius).min(1.0), turning_limit(me, offset)))
    }
}

/// The nearest that a body tries to get to a point. Far from the origin, positions are coarser.
pub(super) fn precision(me: &SteeringContext) -> f32 {
    (0.01 * me.body.scale).max(0.5 * least_radius(me.position))
}

fn note_arrival(me: &mut SteeringContext, distance: f32) {
    // A body with no size still has to arrive.
    let is_there = distance <= me.body.radius || distance <= 4.0 * precision(me);
    me.signals |= if is_there { signal::ARRIVED } else { 0 };
}

/// The fastest that a body with a `turn_rate` may go, and still turn on to a point rather than circle it.
pub(super) fn turning_limit(me: &SteeringContext, offset: Vec2) -> f32 {
    if me.body.turn_rate.is_infinite() || me.body.turn_rate == 0.0 || me.facing.is_some() {
        return f32::INFINITY;
    }
    let aside = if me.heading.dot(offset) > 0.0 { me.heading.perp_dot(offset).abs() } else { length(offset) };
    // Half the speed of the circle that passes through the point, so that it ends on a straight line.
    me.body.turn_rate.to_radians().min(1.0 / me.dt) * offset.length_squared() / (4.0 * aside).max(1e-20)
}

/// Stands still, having arrived.
pub(super) fn rest(me: &mut SteeringContext) -> Option<Vec2> {
    me.signals |= signal::ARRIVED;
    me.force_to_reach(Vec2::ZERO)
}

/// The distance from a target at which the agent is beside it and goes no nearer, or zero.
fn beside(me: &SteeringContext, target: &Spot) -> f32 {
    let Some(body) = target.agent.filter(|&it| it != me.me).map(|it| &me.view.world.agents.body[it]) else {
        return 0.0;
    };
    let is_in_the_way = body.solid && me.body.solid || (body.solid || body.max_speed > 0.0) && me.member().is_some();
    if is_in_the_way { (body.radius + me.body.radius) * TOUCHING } else { 0.0 }
}

/// Changes a force that goes all the way to a target, so that the agent stops beside it or `within` a distance of it.
/// `left` gives the length of the rest of its path.
pub(super) fn stop_short(
    me: &mut SteeringContext,
    target: &Spot,
    within: f32,
    left: impl FnOnce(&SteeringContext) -> f32,
    force: Option<Vec2>,
) -> Option<Vec2> {
    let (short, wanted) = (within.max(beside(me, target)), me.wanted.unwrap_or_default());
    if short == 0.0 || force.is_none() {
        return force;
    }
    me.intent.within = me.intent.within.max(short);
    let (left, receding) = (left(me), unit(target.offset).dot(target.velocity).max(0.0));
    me.note_shortfall(left - short);
    if left <= short {
        // It keeps touching a target that is moving away.
        me.signals |= signal::ARRIVED;
        return me.force_to_reach(limit(wanted, if left <= within { 0.0 } else { receding }));
    }
    let beyond = (0.02 * short.min(me.body.radius)).max(precision(me));
    let drift = (length(me.drift()) - receding * me.lag).max(0.0);
    let most = receding + stopping_speed(me, (left - short + beyond - drift).max(0.0), NORMAL_EFFORT);
    if length(wanted) > most { me.force_to_reach(limit(wanted, most)) } else { force }
}

/// The fastest that it may go in this tick and still stop within `distance`: the root of `v dt + v^2 / 2a = d`.
pub(super) fn stopping_speed(me: &SteeringContext, distance: f32, effort: f32) -> f32 {
    let braking = me.acceleration() * effort;
    2.0 * distance / (me.dt + (me.dt * me.dt + 2.0 * distance / braking.max(1e-9)).sqrt())
}

/// Goes to `offset` and stops there.
pub(super) fn come_to_rest(me: &mut SteeringContext, offset: Vec2, speed: f32, effort: f32) -> Option<Vec2> {
    if me.aim_at(offset, speed) {
        return rest(me);
    }
    note_arrival(me, length(offset));
    let offset = offset - me.drift();
    if length(offset) <= precision(me) {
        return me.force_to_reach(Vec2::ZERO);
    }
    let most = stopping_speed(me, length(offset), effort).min(turning_limit(me, offset));
    let desired = unit(offset) * speed.min(most);
    // A soft gain would brake late, and overshoot.
    if length(me.velocity) > most { me.force_to_reach(desired) } else { me.want(desired) }
}

/// Holds position on a point that is itself moving.
pub(super) fn keep_station(me: &mut SteeringContext, offset: Vec2, velocity: Vec2, speed: f32) -> Option<Vec2> {
    if velocity == Vec2::ZERO {
        return come_to_rest(me, offset, speed, NORMAL_EFFORT);
    }
    note_arrival(me, length(offset));
    let offset = if me.lag > 0.0 { offset + velocity * me.lag - me.drift() } else { offset };
    let distance = length(offset);
    // Closing any faster than a quarter of the gain would oscillate.
    let closing = stopping_speed(me, distance, 0.5).min(distance * me.body.gain.min(1.0 / me.dt) * 0.25);
    me.want(limit(velocity + unit(offset) * closing, speed))
}
