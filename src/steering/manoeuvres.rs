//! Carrying out what the crowd has decided for an agent: following a manoeuvre, waiting, and merging into single file.

use super::arrive::{NORMAL_EFFORT, stopping_speed};
use super::local_avoidance::Neighbours;
use super::prelude::*;
use crate::world::{Manoeuvre, Member, Purpose};

/// A manoeuvre ends by slowing at no more than this many times `max_speed` in a second.
const GENTLE_BRAKING: f32 = 3.0;
/// The degrees by which an agent veers to its own side of a street.
const MOVING_OVER: f32 = 30.0;
/// As fractions of touching: how much further from a gate an agent keeps than the one before it, and the distance from
/// the gate at which it never has to wait. The first pair is for a gap, and the second for a goal.
const MERGING: [[f32; 2]; 2] = [[0.9, 2.2], [0.6, 1.3]];

/// The velocity to take in place of its own, and the agent that it is keeping behind, if any.
pub(super) fn preferred_velocity(
    me: &SteeringContext,
    member: &Member,
    neighbours: &Neighbours,
) -> (Vec2, Option<usize>) {
    let velocity = match &member.manoeuvre {
        Some(manoeuvre) => follow(me, manoeuvre),
        None if member.is_giving_way() => Vec2::ZERO,
        None if member.moves_over => turned(me.intent.desired, MOVING_OVER),
        None => me.intent.desired,
    };
    let velocity = member.wait.map_or(velocity, |wait| limit(velocity, stopping_speed(me, wait.distance, 0.4)));
    let merging = member
        .gate
        .and_then(|gate| merging_speed(me, gate, MERGING[usize::from(member.goal == Some(gate))], neighbours));
    match merging.filter(|(speed, _)| *speed < length(velocity)) {
        Some((speed, ahead)) => (limit(velocity, speed), Some(ahead)),
        None => (velocity, None),
    }
}

/// The velocity that follows a manoeuvre's path.
fn follow(me: &SteeringContext, manoeuvre: &Manoeuvre) -> Vec2 {
    let (radius, bounds, lead) = (me.body.radius, &me.view.terrain.bounds, manoeuvre.lead(me.body, me.dt));
    let aim = |lead: f32| manoeuvre.path.aim(me.position, lead, bounds);
    let Some((offset, left)) = aim(lead).filter(|_| !manoeuvre.is_done) else { return Vec2::ZERO };
    let effort = NORMAL_EFFORT.min(GENTLE_BRAKING * me.body.max_speed / me.acceleration());
    let is_to_a_stop = manoeuvre.purpose != Purpose::Detour || manoeuvre.path.is_whole;
    let most = if is_to_a_stop { stopping_speed(me, left, effort) } else { f32::INFINITY };
    // A sluggish body slows for a bend that it could not take.
    let bend = aim(lead + me.braking_distance()).map_or(0.0, |(onward, _)| length(unit(onward) - unit(offset)));
    let cornering = (me.acceleration() * radius / bend).sqrt();
    unit(offset) * manoeuvre.speed.min(me.body.max_speed).min(most).min(cornering.max(0.2 * manoeuvre.speed))
}

/// The speed that keeps it behind those who are nearer to the same gate, and the one who sets that.
fn merging_speed(me: &SteeringContext, gate: Vec2, spacing: [f32; 2], neighbours: &Neighbours) -> Option<(f32, usize)> {
    let bounds = me.view.terrain.bounds;
    let speeds = neighbours.iter().filter_map(|other| {
        let apart = Some(bounds.offset(gate, other.presence?.gate?)).filter(|it| length(*it) < 0.9 * other.reach)?;
        // Both measure to the same point, so they agree on which is nearer.
        let to_gate = bounds.offset(me.position, gate) + apart * 0.5;
        let (own, theirs) = (length(to_gate), length(to_gate - other.offset));
        let (behind, furthest) = (theirs + spacing[0] * other.reach, spacing[1] * other.reach);
        let pace = if behind < furthest { unit(to_gate - other.offset).dot(other.velocity).max(0.0) } else { 0.0 };
        let room = own - behind.min(furthest);
        let closing = (5.0 * room).min(stopping_speed(me, room.max(0.0), NORMAL_EFFORT));
        ((theirs, other.agent) < (own, me.me)).then_some(((pace + closing).max(0.0), other.agent))
    });
    speeds.min_by(|a, b| a.0.total_cmp(&b.0))
}
