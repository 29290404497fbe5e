//! What `follow_leader` and `formation` share: getting to a station by a path, and keeping out of the leader's way.

use super::arrive::{keep_station, rest};
use super::prelude::*;
use super::route::Route;
use crate::crowd::{Ground, SINGLE_FILE};
use crate::sense::Spot;

/// The direction that a leader faces. A fixed point faces +x.
pub(super) fn heading_of(me: &SteeringContext, leader: &Spot) -> Vec2 {
    let moving = Some(unit(leader.velocity)).filter(|along| *along != Vec2::ZERO);
    leader.agent.map(|leader| me.view.world.agents.heading[leader]).or(moving).unwrap_or(Vec2::X)
}

/// How far from the leader a body can go towards a station, if an obstacle is in between.
pub(super) fn drawn_in(me: &SteeringContext, leader: &Spot, out: Vec2) -> Option<Vec2> {
    let hit = me.view.terrain.obstacles.raycast(leader.position, unit(out), length(out), me.body.radius * 1.5)?;
    Some(unit(out) * hit.distance)
}

pub(super) fn is_at_rest_in_a_crowd(me: &SteeringContext, leader: &Spot) -> bool {
    length(leader.velocity) < 0.05 * me.body.max_speed && me.member().is_some()
}

/// Goes to a station, which is an offset from the agent, and keeps it.
pub(super) fn go_to_station(
    me: &mut SteeringContext,
    route: &Route,
    leader: &Spot,
    station: Vec2,
    speed: f32,
) -> Option<Vec2> {
    me.mark(station, Colour::GREEN);
    let is_clear =
        |obstacles: &crate::space::Obstacles| obstacles.is_clear(me.position, station, me.body.radius * 0.98);
    let is_jammed = me.member().is_some_and(|it| !it.jams.is_empty());
    if is_clear(&me.view.terrain.obstacles) && me.view.index.fences.of(me.me).is_none_or(is_clear) && !is_jammed {
        // A leader that is braking never quite stops, and a crowd gathers only at a goal that has.
        keep_station(me, station, if is_at_rest_in_a_crowd(me, leader) { Vec2::ZERO } else { leader.velocity }, speed)
    } else {
        route.go(me, me.position + station, speed)
    }
}

/// The force for a follower that is in front of its leader with no room to let it by: it keeps `lead` ahead.
pub(super) fn keep_ahead(me: &mut SteeringContext, leader: &Spot, lead: f32, speed: f32) -> Option<Vec2> {
    let (agents, obstacles) = (&me.view.world.agents, &me.view.terrain.obstacles);
    me.intent.leader = agents.id[leader.agent?];
    let reach = me.body.radius + agents.body[leader.agent?].radius;
    let (away, distance, lead) = (-unit(leader.offset), length(leader.offset), lead.clamp(1.5 * reach, 3.0 * reach));
    let is_ahead = heading_of(me, leader).dot(away) > 0.3 && distance < lead + reach + 0.5 * length(leader.velocity);
    let ground = Ground::bare(obstacles, me.view.index.fences.of(me.me));
    let is_narrow = |at: Vec2| ground.gap(at, SINGLE_FILE * reach).width() < SINGLE_FILE * reach;
    let (is_moving, coming) = (length(leader.velocity) > 0.05 * speed, leader.velocity.dot(away).max(0.0));
    if !is_ahead
        || obstacles.divide(me.position, leader.offset)
        || !(is_narrow(me.position) || !is_moving && is_narrow(leader.position))
    {
        return None;
    }
    me.mark(leader.offset, Colour::RED);
    me.remark(|| "keeping ahead of its leader, since there is no room to let it by".into());
    if !is_moving && distance > 0.9 * lead {
        return rest(me);
    }
    me.want(away * (coming + 3.0 * (lead - distance)).clamp(0.0, speed))
}
