//! Path following: rounding corners, slowing for them, and using doors and off-mesh links.

use super::arrive::{NORMAL_EFFORT, come_to_rest, stopping_speed, turning_limit};
use super::prelude::*;
use super::{DeferredCommand, PathOptions};
use crate::navigation::{LinkTraversal, NavPath, PathStep};
use crate::space::least_radius;
use crate::world::LinkCrossing;

/// It slows for a turn enough to swing wide by no more than this share of its radius.
const SWING: f32 = 0.5;
/// Steps that it looks ahead, at most, for a turn to slow for.
const LOOK_AHEAD: usize = 12;
/// It is at a link, or at a door, within this many radii.
const REACH_RADII: f32 = 1.5;

/// The seconds that it waits for the exit of a link to be free.
const LINK_PATIENCE: f32 = 1.5;

/// An agent's progress along its path: the step, the seconds in a link, and the index of its door plus one.
#[derive(Clone, Copy)]
pub(super) struct Progress(pub Cell);

pub(super) const CELLS: u32 = 3;

impl Progress {
    pub fn start(self, me: &SteeringContext) {
        me.row.set_bits(self.0, 0);
        me.row.set(self.0 + 1, 0.0);
    }

    pub fn step(self, me: &SteeringContext) -> usize {
        me.row.bits(self.0) as usize
    }

    pub fn is_in_a_link(self, me: &SteeringContext) -> bool {
        me.row.get(self.0 + 1) > 0.0
    }
}

/// The offset to where the agent would join a step's arc, from where it is now.
#[inline]
pub(super) fn aim(me: &SteeringContext, step: &PathStep) -> Vec2 {
    let (along, distance) = bearing(me, step);
    along * distance
}

/// The direction to that, and its distance.
#[inline]
fn bearing(me: &SteeringContext, step: &PathStep) -> (Vec2, f32) {
    let centre = me.view.terrain.bounds.offset(me.position, step.exit) + step.inwards();
    let radius = step.radius + step.margin.copysign(step.radius);
    let squared = centre.length_squared() - radius * radius;
    if squared > 0.0 {
        return (unit(centre * squared.sqrt() - centre.perp() * radius), squared.sqrt());
    }
    // Inside the arc it goes round, and eases out.
    let depth = (radius.abs() - length(centre)) / me.body.radius.max(1e-9);
    (unit(-unit(centre).perp() * radius.signum() - unit(centre) * depth.min(1.0)), 0.0)
}

fn reach(me: &SteeringContext) -> f32 {
    (me.body.radius * REACH_RADII).max(length(me.velocity) * me.dt).max(2.0 * least_radius(me.position))
}

fn is_passed(me: &SteeringContext, step: &PathStep, next: &PathStep) -> bool {
    let past = me.view.terrain.bounds.offset(step.exit, me.position);
    if step.radius == 0.0 {
        return past.dot(step.into) >= 0.0 || length(past) <= (me.body.radius * 0.25).max(length(me.velocity) * me.dt);
    }
    let is_round = past.dot(step.out) >= 0.0 && (past - step.inwards()).dot(step.inwards()) < 0.0;
    // The agent may also have swung so wide that this corner no longer blocks it.
    is_round || {
        let (along, onward) = (bearing(me, step).0, bearing(me, next).0);
        along.perp_dot(onward) * step.radius.signum() < -1e-3 && along.dot(onward) > 0.0
    }
}

/// `place` is where the last step now ends.
pub(super) fn follow(
    me: &mut SteeringContext,
    path: &NavPath,
    progress: Progress,
    place: Vec2,
    speed: f32,
    path_options: &PathOptions,
) -> Option<Vec2> {
    let (bounds, mut at) = (me.view.terrain.bounds, progress.step(me));
    while let [step, next, ..] = path.steps.get(at..)?
        && step.link.is_none()
        && is_passed(me, step, next)
    {
        at += 1;
    }
    me.row.set_bits(progress.0, at as u32);
    if me.is_explaining() {
        draw(me, path, progress, speed);
    }
    let step = path.steps.get(at)?;
    if me.plan.uses_doors && is_held_at_a_door(me, path, progress, path_options) {
        return me.force_to_reach(Vec2::ZERO);
    }
    if let Some(link) = &step.link {
        let offset = bounds.offset(me.position, step.exit);
        if progress.is_in_a_link(me) || length(offset) <= reach(me) {
            let must_wait = !progress.is_in_a_link(me) && me.member().is_some_and(|it| it.link_user.is_some());
            return match must_wait {
                true => me.force_to_reach(Vec2::ZERO),
                false if is_kinematic(me) => be_taken_across(me, step.exit, link, progress, speed),
                false => wait_in(me, link, progress),
            };
        }
        let most = if link.seconds > 0.0 { stopping_speed(me, length(offset), NORMAL_EFFORT) } else { speed };
        return me.want(unit(offset) * speed.min(most).min(turning_speed(me, offset)).min(turning_limit(me, offset)));
    }
    if at + 1 == path.steps.len() {
        return come_to_rest(me, bounds.offset(me.position, place), speed, NORMAL_EFFORT);
    }
    let (along, distance) = bearing(me, step);
    let swing = (me.body.radius * SWING).max(speed * me.dt);
    let on_course = sluggish_speed(me, swing + 0.25 * distance, me.heading.dot(along));
    me.want(along * safe_speed(me, &path.steps[at..], along, distance, speed).min(on_course))
}

/// The fastest at which its `turn_rate` and its `smooth` let it make a turn within `room`.
#[inline]
fn sluggish_speed(me: &SteeringContext, room: f32, cosine: f32) -> f32 {
    let is_limited = me.body.turn_rate.is_finite() && me.body.turn_rate > 0.0 && me.facing.is_none();
    if !is_limited && me.lag == 0.0 {
        return f32::INFINITY;
    }
    let turning = if is_limited { (1.0 - cosine) / me.body.turn_rate.to_radians() } else { 0.0 };
    let trailing = me.lag * (1.0 - cosine.max(0.0).powi(2)).max(0.0).sqrt();
    2.0 * room / (turning + trailing).max(1e-9)
}

/// The fastest that it can go and still turn on to a point.
fn turning_speed(me: &SteeringContext, offset: Vec2) -> f32 {
    let aside = me.course().perp_dot(offset).abs();
    if aside < reach(me) * 0.5 {
        f32::INFINITY
    } else {
        (me.acceleration() * offset.length_squared() / (2.0 * aside)).sqrt()
    }
}

/// The fastest from which it can still brake for each turn ahead, and for the end.
fn safe_speed(me: &SteeringContext, steps: &[PathStep], along: Vec2, mut distance: f32, speed: f32) -> f32 {
    let (twice, mut squared) = (2.0 * me.acceleration(), speed * speed);
    let swing = (me.body.radius * SWING).max(speed * me.dt);
    for (nth, step) in steps.iter().enumerate().take(LOOK_AHEAD) {
        distance += if nth == 0 { 0.0 } else { step.length };
        if twice * NORMAL_EFFORT * distance >= squared {
            break;
        }
        let is_a_stop = nth + 1 == steps.len() || step.link.is_some();
        let (cosine, sine) = (along.dot(step.out), along.perp_dot(step.out));
        // Its speed across the new direction must be gone before it has swung too wide of the arc.
        let room = swing + (step.radius.abs() + step.margin) * (1.0 - cosine.max(0.0));
        let there = if is_a_stop { 0.0 } else { twice * room / if cosine > 0.0 { sine * sine } else { 1.0 - cosine } };
        let there = there.min(sluggish_speed(me, room, cosine).powi(2));
        let to_there = if is_a_stop { distance + swing } else { distance };
        squared = squared.min(there + twice * NORMAL_EFFORT * to_there);
        distance += step.radius.abs() * length(step.out - step.into);
        if is_a_stop {
            break;
        }
    }
    squared.sqrt()
}

fn wait_in(me: &mut SteeringContext, link: &LinkTraversal, progress: Progress) -> Option<Vec2> {
    let waited = me.row.get(progress.0 + 1);
    if waited <= 0.0 {
        me.commands.push(DeferredCommand::ReachLink(link.name.clone()));
    }
    me.intent.is_in_a_link = true;
    if let Some(to) = (waited + me.dt * 1.5 >= link.seconds).then(|| landing(me, link, waited - link.seconds)).flatten()
    {
        me.commands.push(DeferredCommand::LeaveLink(link.name.clone(), Some(to)));
        me.row.set_bits(progress.0, progress.step(me) as u32 + 1);
        me.row.set(progress.0 + 1, 0.0);
    } else {
        me.row.set(progress.0 + 1, waited + me.dt);
    }
    me.force_to_reach(Vec2::ZERO)
}

pub(super) fn is_kinematic(me: &SteeringContext) -> bool {
    me.view.world.kinematic.contains_key(&me.view.world.agents.id[me.me])
}

/// A body that a game moves stays on a link until the game has it at the exit. It waits for the link's seconds, and
/// then wants to go straight there, so that a game that knows nothing of links still gets it across open ground.
fn be_taken_across(
    me: &mut SteeringContext,
    from: Vec2,
    link: &LinkTraversal,
    progress: Progress,
    speed: f32,
) -> Option<Vec2> {
    let (waited, bounds) = (me.row.get(progress.0 + 1), me.view.terrain.bounds);
    if waited <= 0.0 {
        me.commands.push(DeferredCommand::ReachLink(link.name.clone()));
    }
    me.intent.is_in_a_link = true;
    let (ahead, whole) = (bounds.offset(me.position, link.to), bounds.offset(from, link.to));
    let is_time = waited + me.dt * 1.5 >= link.seconds;
    // Until its time is up the game may be in the middle of a jump. After that, others may keep it off the very point.
    let near = (me.body.radius * if is_time { 0.5 } else { 0.05 }).max(2.0 * least_radius(me.position));
    let is_crowded_out = waited > link.seconds + LINK_PATIENCE && length(ahead) <= 3.0 * reach(me);
    let is_past_the_middle = length(ahead) <= 0.5 * length(whole).max(near);
    if waited > 0.0 && is_past_the_middle && (length(ahead) <= near || is_crowded_out) {
        me.commands.push(DeferredCommand::LeaveLink(link.name.clone(), None));
        me.row.set_bits(progress.0, progress.step(me) as u32 + 1);
        me.row.set(progress.0 + 1, 0.0);
    } else {
        me.row.set(progress.0 + 1, waited + me.dt);
        let share = if is_time { 1.0 } else { (waited + me.dt) / link.seconds };
        let crossing = LinkCrossing { name: link.name.clone(), from, to: link.to, progress: share };
        let velocity = if is_time { unit(ahead) * speed.min(length(ahead) / me.dt) } else { Vec2::ZERO };
        me.commands.push(DeferredCommand::CrossLink(crossing.into(), velocity));
    }
    me.force_to_reach(Vec2::ZERO)
}

/// Where the agent comes out of a link. In a crowd it waits for room, and after a time comes out beside the exit.
fn landing(me: &SteeringContext, link: &LinkTraversal, overtime: f32) -> Option<Vec2> {
    let Some(presence) = me.view.index.crowd.get(me.me).and_then(Option::as_ref) else { return Some(link.to) };
    let (view, agents, radius) = (me.view, &me.view.world.agents, me.body.radius);
    let is_free = |at: &Vec2| {
        let mut is_free = view.terrain.obstacles.is_clear(link.to, *at - link.to, radius * 0.98)
            && view.index.fences.of(me.me).is_none_or(|fence| fence.is_free(*at, radius * 0.98));
        for (grid, kind) in view.index.grids_of_kinds().iter().zip(0..) {
            let reach = radius + view.index.extremes(agents, kind).radius;
            grid.within(view.terrain.bounds.wrap(*at), reach, &view.terrain.bounds, |slot, offset, _| {
                let other = grid.agents()[slot] as usize;
                let is_touching =
                    length(offset) < radius + agents.body[other].radius && agents.body[other].radius > 0.0;
                is_free &= other == me.me || !is_touching || !presence.avoids(view, other);
            });
        }
        is_free
    };
    let rings = if overtime > LINK_PATIENCE { 4 } else { 0 };
    let ring = |nth: u32| (0..12).map(move |step| link.to + direction(step as f32 * 30.0) * nth as f32 * 1.1 * radius);
    [link.to].into_iter().chain((1..=rings).flat_map(ring)).find(is_free)
}

/// Reports the nearest door on the path once it is close, and opens it if the kind has `opens_doors`.
fn is_held_at_a_door(me: &mut SteeringContext, path: &NavPath, progress: Progress, path_options: &PathOptions) -> bool {
    let (obstacles, step, cell) = (&me.view.terrain.obstacles, progress.step(me) as u32, progress.0 + 2);
    let (reach, last) = (me.body.radius + reach(me), me.row.bits(cell));
    let (mut nearest, mut is_at_the_last, here) = ((reach, None), false, me.position);
    obstacles.doors_along([here; 2], 2.0 * reach, |door, edge| {
        let (gap, is_last) = (edge.clearance(here).0, door as u32 + 1 == last);
        let is_ahead = path.doors.iter().any(|&(on_way, at)| on_way == door as u32 && at >= step);
        is_at_the_last |= is_last && gap <= 2.0 * reach;
        if is_ahead && gap <= nearest.0 && !(is_last && obstacles.is_open(door)) {
            nearest = (gap, Some(door));
        }
    });
    let Some(door) = nearest.1 else {
        let is_in_it = |door: &crate::space::Door| door.solid.figure.contains(here);
        let is_gone =
            last > 0 && !is_at_the_last && !obstacles.fixed.doors.get(last as usize - 1).is_some_and(is_in_it);
        me.row.set_bits(cell, if is_gone { 0 } else { last });
        return false;
    };
    if door as u32 + 1 != last {
        me.row.set_bits(cell, door as u32 + 1);
        me.commands.push(DeferredCommand::ReachDoor(door));
    }
    let is_shut = !obstacles.is_open(door) && path_options.may_use_door(&obstacles.fixed.doors[door].name);
    me.commands.extend((is_shut && path_options.opens_doors).then_some(DeferredCommand::OpenDoor(door)));
    is_shut && !path_options.opens_doors
}

#[cold]
fn draw(me: &mut SteeringContext, path: &NavPath, progress: Progress, speed: f32) {
    let (bounds, colour, first) = (me.view.terrain.bounds, Colour::GREEN.faded(0.8), progress.step(me));
    let mut lines = path.lines(me.position, first, &bounds, me.body.radius);
    if progress.is_in_a_link(me) {
        // A game may have it half way across, and it will not go back to the entrance.
        lines[0].truncate(1);
    }
    let leg = |leg: &[Vec2]| {
        let offset = bounds.offset(leg[0], leg[1]);
        let wraps = length(leg[1] - leg[0] - offset) > length(offset);
        [(leg[0], leg[0] + offset)].into_iter().chain(wraps.then_some((leg[1] - offset, leg[1])))
    };
    let legs = lines.iter().flat_map(|line| line.windows(2).flat_map(leg));
    me.sketch(|_| legs.map(|(from, to)| Shape::Line { from, to, width: 2.0, colour }));
    me.trace_path(|_| lines.clone());
    let leaps =
        path.steps[first.min(path.steps.len())..].iter().filter_map(|step| Some((step.exit, step.link.as_ref()?.to)));
    me.sketch(|_| leaps.map(|(from, to)| Shape::Arrow { from, to, colour }));
    let left = crate::value::short(path.length(&lines, first, &bounds, speed).into());
    me.remark(|| {
        format!("{left} units of path left{}", if path.is_partial { ", ending as near as it can get" } else { "" })
    });
}
