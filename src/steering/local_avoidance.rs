//! Local avoidance by optimal reciprocal collision avoidance (ORCA). The `dodgy_2d` crate solves it; this file chooses
//! what to avoid, how early, and who does most of the avoiding.

use std::borrow::Cow;

use dodgy_2d::{Agent, AvoidanceOptions, Obstacle};
use smallvec::SmallVec;

use super::arrive::stopping_speed;
use super::prelude::*;
use crate::crowd::Ground;
use crate::sense::{Nearby, Presence};
use crate::space::maths::nearest_on_segment;
use crate::world::Member;

pub(super) const HORIZON: Key =
    Key::number("horizon", 1.0, "s", "The time horizon for avoiding agents. Higher is more cautious.").positive();
pub(super) const MARGIN: Key = Key::number("margin", 1.0, "units", "Added to each body's radius where there is room.");
pub(super) const NEIGHBOURS: Key =
    Key::number("neighbours", 12.0, "", "How many of the nearest agents are considered.").between(1.0, 64.0);

/// The time horizon, in seconds, for standing bodies and in a tight spot. Any longer, and it would dawdle past them.
const SHORT_HORIZON: f32 = 0.3;
/// Even in the open, the horizon is this far towards that one, so that a crowd keeps up its pace.
const LEAST_TIGHTNESS: f32 = 0.4;
/// The time horizon for obstacles: on a path, which already keeps off them, and otherwise.
const OBSTACLE_HORIZON: [f32; 2] = [0.05, 0.2];
/// The degrees by which an agent that is held up veers: in a tight spot, in the open, and against oncoming traffic.
const VEER: [f32; 3] = [5.0, 22.0, 50.0];
/// The gap that is kept even in a tight spot, as a fraction of the smaller radius.
const PAD: f32 = 0.04;
/// Bodies that overlap part in about this many seconds.
const PARTING: f32 = 0.2;

#[derive(Clone, Copy)]
pub(super) struct Avoidance {
    pub horizon: Number,
    pub margin: Number,
    pub neighbours: Number,
}

impl Default for Avoidance {
    fn default() -> Self {
        let [horizon, margin, neighbours] = [HORIZON, MARGIN, NEIGHBOURS].map(|key| key.bounds().0 as f32);
        Self { horizon: Number::Fixed(horizon), margin: Number::Length(margin), neighbours: Number::Fixed(neighbours) }
    }
}

pub(super) struct Neighbour<'a> {
    pub agent: usize,
    pub offset: Vec2,
    pub distance: f32,
    pub velocity: Vec2,
    /// The distance at which the two touch.
    pub reach: f32,
    /// The agent is going up to it, and so does not dodge it.
    pub is_target: bool,
    /// `None` unless it is in the crowd, and keeps clear of this agent.
    pub presence: Option<&'a Presence>,
}

pub(super) type Neighbours<'a> = SmallVec<[Neighbour<'a>; 16]>;

/// How an agent is placed to avoid others.
#[derive(Clone, Copy)]
pub(super) struct Situation {
    pub priority: f32,
    /// From 0 in the open to 1 in a tight spot, where it gives up its margin and looks less far ahead.
    pub tightness: f32,
    /// It is following a path, which keeps off the walls.
    pub is_on_a_path: bool,
    /// It is in single file, about to be, or on a manoeuvre, so it must not veer.
    pub is_confined: bool,
    pub is_in_counterflow: bool,
    pub has_arrived: bool,
    pub is_fenced: bool,
}

/// An integer that is ordered as the number is.
fn sort_key(number: f32) -> u32 {
    number.to_bits() ^ ((number.to_bits() as i32 >> 31) as u32 | 1 << 31)
}

impl Avoidance {
    pub fn numbers(&self) -> [Number; 3] {
        [self.horizon, self.margin, self.neighbours]
    }

    pub fn from_numbers([horizon, margin, neighbours]: [Number; 3]) -> Self {
        Self { horizon, margin, neighbours }
    }

    /// The agents among these kinds whose bodies are nearest, nearest first. For one that is going its own way freely,
    /// it leaves out those that it will pass clear of.
    pub fn neighbours<'a>(&self, me: &SteeringContext<'a>, kinds: &[u16], member: Option<&Member>) -> Neighbours<'a> {
        let (view, agents, index) = (me.view, &me.view.world.agents, me.view.index);
        let (radius, max_speed) = (me.body.radius + me.number(self.margin), me.body.max_speed);
        let horizon = me.number(self.horizon).max(braking_time(me));
        let is_free = member.is_none_or(|it| it.manoeuvre.is_none() && it.held == 0.0);
        let is_treading = member.is_some_and(|it| it.treading > 0.0);
        let has_a_gate = member.is_some_and(|it| it.gate.is_some());
        let ahead = horizon + (SHORT_HORIZON.max(braking_time(me)).min(horizon) - horizon) * LEAST_TIGHTNESS;
        let slack = 2.0 * me.number(self.margin) + 0.2 * me.body.radius;
        let close = 0.6 * me.body.radius + 2.0 * max_speed * me.dt;
        Nearby::with(|nearby| {
            for &kind in kinds {
                let most = index.extremes(agents, kind);
                let reach = (max_speed + most.max_speed.max(max_speed)) * horizon + 4.0 * radius;
                let reach = reach.min(me.body.sight.max(4.0 * radius + me.braking_distance()));
                me.gather_around(kind, reach + (most.radius - me.body.radius).max(0.0), nearby);
            }
            let gap = |other: usize, squared: f32| sort_key(squared.sqrt() - agents.body[other].radius);
            let mut neighbours = Neighbours::new();
            for &agent in nearby.least(index.simd, me.number(self.neighbours) as usize, gap) {
                let (agent, theirs) = (agent as usize, agents.body[agent as usize].radius);
                let (offset, velocity) =
                    (view.terrain.bounds.offset(me.position, agents.position[agent]), agents.velocity[agent]);
                let (presence, reach) = (index.crowd.get(agent).and_then(Option::as_ref), me.body.radius + theirs);
                let comes_near = |own: Vec2| {
                    let nearest = nearest_on_segment(Vec2::ZERO, (own - velocity) * ahead, offset);
                    nearest.distance_squared(offset) < (reach + slack) * (reach + slack)
                };
                let is_merging = || has_a_gate && presence.is_some_and(|it| it.gate.is_some());
                let is_close = offset.length_squared() < (reach + close) * (reach + close);
                if is_free && !(is_close || comes_near(me.velocity) || comes_near(me.intent.desired) || is_merging()) {
                    continue;
                }
                let is_target = agents.id[agent] == me.intent.target;
                let is_ignored = is_target && me.intent.within < reach
                    || theirs == 0.0 && presence.is_none()
                    || is_treading && agents.body[agent].is_litter_to(me.body)
                    || me.intent.is_idle && is_free && presence.is_some_and(|it| it.target == agents.id[me.me]);
                if !is_ignored && !view.terrain.obstacles.divide(me.position, offset) {
                    let (distance, presence) = (length(offset), presence.filter(|it| it.avoids(view, me.me)));
                    neighbours.push(Neighbour { agent, offset, distance, velocity, reach, is_target, presence });
                }
            }
            neighbours
        })
    }

    /// The velocity nearest to `preferred` that avoids the neighbours and the walls.
    pub fn solve(&self, me: &SteeringContext, neighbours: &Neighbours, preferred: Vec2, situation: Situation) -> Vec2 {
        let (radius, max_speed, margin) = (me.body.radius, me.body.max_speed, me.number(self.margin));
        let long = me.number(self.horizon).max(braking_time(me));
        let short = SHORT_HORIZON.max(braking_time(me)).max(2.0 * me.dt).min(long);
        let (mut discs, mut parting) = (SmallVec::<[Cow<Agent>; 16]>::new(), Vec2::ZERO);
        // One that has arrived leaves the avoiding to those who are still moving.
        let is_left = |it: &Neighbour| it.is_target || situation.has_arrived && it.presence.is_some_and(|it| it.dodges);
        for other in neighbours.iter().filter(|it| !is_left(it)) {
            let is_moving = other.velocity.length_squared() > (0.05 * max_speed).powi(2);
            let (responsibility, tightness) = match other.presence.filter(|it| it.dodges) {
                Some(it) if it.priority == situation.priority => (1.0, situation.tightness),
                Some(it) => (if it.priority > situation.priority { 0.15 } else { 6.0 }, situation.tightness),
                None if is_moving => (0.0, 0.5 * situation.tightness),
                None => (0.0, if situation.is_on_a_path { 1.0 } else { situation.tightness }),
            };
            let away = if other.distance > 0.0 { -other.offset / other.distance } else { any_direction(me, other) };
            let reach =
                other.reach + 1.5 * PAD * radius.min(other.reach - radius) + 2.0 * margin * (1.0 - situation.tightness);
            parting += away * (other.reach + 0.02 * radius - other.distance).max(0.0) / PARTING;
            // A disc that is scaled about the agent has the same cone, and is avoided from a different time before.
            let scale = long / (long + (short - long) * tightness.max(LEAST_TIGHTNESS));
            // The solver would part overlapping discs in one tick, in a direction that is sometimes random.
            let distance = other.distance.max(0.01 * me.body.scale) * scale;
            let (position, radius) = (-away * distance, (reach * scale).min(0.998 * distance));
            let (velocity, avoidance_responsibility) = (other.velocity, responsibility);
            discs.push(Cow::Owned(Agent { position, velocity, radius, avoidance_responsibility }));
        }
        let obstacle_time_horizon = OBSTACLE_HORIZON[usize::from(!situation.is_on_a_path)].max(me.dt);
        let own = Agent { position: Vec2::ZERO, velocity: me.velocity, radius: 0.0, avoidance_responsibility: 1.0 };
        let options = AvoidanceOptions { obstacle_margin: radius * 0.99, time_horizon: long, obstacle_time_horizon };
        let solve_among = |walls: &[Cow<Obstacle>], preferred: Vec2| {
            own.compute_avoiding_velocity(&discs, walls, preferred, max_speed, me.dt, &options)
        };
        let preferred = limit(preferred + parting, max_speed);
        let mut safe = if discs.is_empty() { preferred } else { solve_among(&[], preferred) };
        // A path already keeps off the walls.
        if situation.is_on_a_path && situation.tightness == 0.0 && length(safe - preferred) < 1e-3 * me.body.scale {
            return safe;
        }
        let walls = walls(me, radius + max_speed * obstacle_time_horizon, situation.is_fenced);
        let solve = |preferred: Vec2| solve_among(&walls, preferred);
        safe = if walls.is_empty() { safe } else { solve(preferred) };
        if length(safe - preferred) >= 1e-3 * me.body.scale && !neighbours.is_empty() {
            if situation.has_arrived {
                // It is near enough, so it does not inch along its neighbours.
                return if length(safe) > 0.15 * max_speed || parting != Vec2::ZERO { safe } else { Vec2::ZERO };
            }
            let held_up = 1.0 - (safe.dot(preferred) / preferred.length_squared().max(1e-9)).clamp(0.0, 1.0);
            let (most, keeps_right) = match situation {
                Situation { is_confined: true, .. } => (VEER[0], false),
                // Veering far from a path would miss the doorway.
                Situation { is_on_a_path: true, .. } => (VEER[1], false),
                Situation { is_in_counterflow, .. } => (VEER[1 + usize::from(is_in_counterflow)], true),
            };
            let degrees = most * held_up.sqrt().sqrt() * passing_side(me, neighbours, preferred, long, keeps_right);
            if degrees.abs() > 2.0 {
                safe = solve(turned(preferred, degrees));
            }
        }
        if safe.is_finite() { safe } else { Vec2::ZERO }
    }
}

/// The walls within `reach`, with the agent at the origin.
fn walls(me: &SteeringContext, reach: f32, is_fenced: bool) -> Vec<Cow<'static, Obstacle>> {
    let fence = me.view.index.fences.of(me.me).filter(|_| is_fenced);
    let mut walls = Vec::new();
    Ground::bare(&me.view.terrain.obstacles, fence).edges(me.position, reach, |edge| {
        let (clearance, away) = edge.clearance(me.position);
        let [a, b] = match edge.a == edge.b {
            // A circle is avoided as its nearest tangent.
            true => {
                [1.0, -1.0].map(|side| -away * clearance + away.perp() * side * edge.radius.min(me.body.radius) * 0.5)
            }
            false => [edge.a - me.position, edge.b - me.position],
        };
        if clearance < reach && a != b {
            // An open obstacle blocks from one side only, so it is wound to face the agent.
            let vertices = if a.perp_dot(b) < 0.0 { vec![a, b] } else { vec![b, a] };
            walls.push(Cow::Owned(Obstacle::Open { vertices }));
        }
    });
    walls
}

/// Slows an agent that could not otherwise stop short of a neighbour. In a crush, ORCA has no safe velocity to offer.
/// It keeps `margin` more from those who are moving too.
pub(super) fn without_collision(
    me: &SteeringContext,
    neighbours: &Neighbours,
    margin: f32,
    mut velocity: Vec2,
) -> Vec2 {
    let excess = |other: &Neighbour, velocity: Vec2| {
        let (share, margin) = if other.presence.is_some_and(|it| it.dodges) { (0.5, margin) } else { (1.0, 0.0) };
        let pad = margin + PAD * me.body.radius.min(other.reach - me.body.radius);
        let (towards, gap) = (unit(other.offset), (other.distance - other.reach - pad).max(0.0));
        let is_on_course = |own: Vec2| unit(own - other.velocity).perp_dot(other.offset).abs() < other.distance - gap;
        // A very nimble neighbour may stop dead in this tick.
        let sudden = (me.acceleration() * me.dt - 0.2 * me.body.max_speed).max(0.0);
        let most = || (0.95 * towards.dot(other.velocity) - sudden).max(0.0) + stopping_speed(me, gap * share, 0.6);
        let is_closing = velocity.dot(towards) > 0.0 && (is_on_course(velocity) || is_on_course(me.velocity));
        if is_closing { (velocity.dot(towards) - most()).max(0.0) } else { 0.0 }
    };
    // Anyone further off leaves room to stop, even if both brake.
    let speed = length(velocity).max(length(me.velocity));
    let braking = speed * me.dt + speed * speed / (1.2 * me.acceleration());
    let room = 2.0 * braking + margin + PAD * me.body.radius;
    let nearest = &neighbours[..neighbours.iter().take(6).take_while(|it| it.distance - it.reach <= room).count()];
    // A sluggish body that is already too fast needs all its force for braking.
    let braking: Vec2 = nearest.iter().map(|other| unit(other.offset) * excess(other, me.velocity)).sum();
    if length(braking) > 3.0 * me.acceleration() * me.dt {
        return me.velocity - limit(braking, length(me.velocity));
    }
    let before = velocity;
    nearest.iter().for_each(|other| velocity -= unit(other.offset) * excess(other, velocity));
    // Sliding off one, or along a wall, may have turned it towards another.
    if velocity == before {
        return velocity;
    }
    velocity = me.view.terrain.obstacles.slide(me.position, velocity * me.dt, velocity, me.body.radius).velocity;
    for other in nearest {
        velocity *= 1.0 - excess(other, velocity) / velocity.dot(unit(other.offset)).max(1e-9);
    }
    velocity
}

/// How long before a collision it must start to avoid it, given its `max_force`.
fn braking_time(me: &SteeringContext) -> f32 {
    (1.5 * length(me.velocity) / me.acceleration()).min(5.0)
}

/// For two on one spot, opposite directions.
#[cold]
fn any_direction(me: &SteeringContext, other: &Neighbour) -> Vec2 {
    let streams = &me.view.world.agents.stream;
    direction(((streams[me.me] ^ streams[other.agent]) % 360) as f32) * if me.me < other.agent { 1.0 } else { -1.0 }
}

/// Which way to veer, from -1 to 1: to whichever side it would already pass those ahead on. An exact tie goes to the
/// right. With `keeps_right` so does a choice among several who are moving, which makes lanes and roundabouts form.
fn passing_side(
    me: &SteeringContext,
    neighbours: &Neighbours,
    preferred: Vec2,
    horizon: f32,
    keeps_right: bool,
) -> f32 {
    let (own, mut votes, mut voters) = (preferred.midpoint(me.velocity), 0.0, 0.0);
    for other in neighbours.iter().filter(|it| !it.is_target) {
        let closing = own - other.velocity;
        let (ahead, aside) = (unit(closing).dot(other.offset), unit(closing).perp_dot(other.offset) / other.reach);
        if ahead > 0.0 && aside.abs() < 1.5 && ahead - other.reach < length(closing) * horizon * 1.5 {
            let weight = other.reach / other.distance.max(other.reach);
            (votes, voters) = (
                votes - weight * aside.clamp(-0.5, 0.5),
                voters + f32::from(other.presence.is_some_and(|it| it.dodges)),
            );
        }
    }
    let convention = if keeps_right { (voters - 1.0_f32).max(0.0) } else { 0.0 };
    (20.0 * (votes + 0.01 + convention)).clamp(-1.0, 1.0)
}
