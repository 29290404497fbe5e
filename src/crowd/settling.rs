//! Stopping: when a goal is taken, agents gather round it and count as arrived.

use glam::Vec2;

use super::coordination::{Coordination, IN_THE_WAY, REVIEW};
use super::lattice::Problem;
use crate::space::maths::{length, unit};
use crate::world::{Arrival, Manoeuvre, Purpose, Stance};

const MOST_NODES: usize = 700;
/// Two bodies are side by side within this fraction of touching.
const BESIDE: f32 = 1.3;
/// Goals nearer together than this, as a fraction of touching, leave no room to pass.
const PACKED: f32 = 1.25;
/// The seconds for which an agent tries to reach a goal among such goals.
const LONGEST_STRUGGLE: f32 = 30.0;
/// It walks this much further to end one unit nearer to the goal.
const KEENNESS: f32 = 6.0;
/// The share of the ground that a loose group covers.
const DENSITY: f32 = 0.36;
/// The seconds for which one that is held up beyond the edge of such a group goes on trying to get nearer.
const STRAGGLER_PATIENCE: f32 = 3.0;
/// The seconds for which a goal must be free before those round it move up.
const VACANT: f32 = 0.3;

struct Join<'a> {
    all: &'a Coordination<'a>,
    me: usize,
    goal: Vec2,
}

impl Problem for Join<'_> {
    fn rate(&self, at: Vec2) -> f32 {
        let (all, mut rate) = (self.all, 1.0);
        all.standing_near(self.me, at, all.radius(self.me), |other, offset| {
            rate += 7.0 * (1.0 - length(offset) / all.reach(self.me, other));
        });
        rate
    }

    fn finish(&self, at: Vec2) -> Option<f32> {
        let (all, distance) = (self.all, self.all.distance(at, self.goal));
        let is_there = distance < all.intent(self.me).within && !all.is_divided(at, self.goal);
        let crowding = 2.0 * all.radius(self.me) * (self.rate(at) - 1.0);
        (is_there || all.neighbour_at_the_goal(self.me, at).is_some()).then_some(KEENNESS * (distance + crowding))
    }

    /// It is nearly what `finish` will charge, so the search follows the edge of the group.
    fn estimate(&self, at: Vec2) -> f32 {
        0.7 * KEENNESS * self.all.distance(at, self.goal)
    }
}

impl Coordination<'_> {
    fn is_divided(&self, from: Vec2, to: Vec2) -> bool {
        self.view.terrain.obstacles.divide(self.bounds.wrap(from), self.bounds.offset(from, to))
    }

    /// Where a body has stopped for good. It may have stepped away for a moment.
    fn resting_place(&self, agent: usize) -> Option<Vec2> {
        let (at, body) = (self.position(agent), &self.agents.body[agent]);
        match self.member(agent) {
            Some(it) => (it.home.map(|home| home.at).or(it.arrival.map(|arrival| arrival.at)))
                .or((it.stance == Stance::Standing && !it.is_giving_way()).then_some(at)),
            None => (length(self.outsiders_velocity(agent)) <= 0.05 * body.max_speed).then_some(at),
        }
    }

    /// Whether a body has stopped where it keeps this one from a goal. `fit` scales the distance at which they touch.
    fn covers(&self, me: usize, other: usize, goal: Vec2, fit: f32) -> bool {
        // A visitor will move when the agent does.
        self.resting_place(other).is_some_and(|at| self.distance(at, goal) < fit * self.reach(me, other))
            && self.member(other).is_none_or(|it| it.target != self[me].id)
    }

    /// Whether it cannot get `within` a distance of a goal for those who have stopped there.
    fn is_taken(&self, me: usize, goal: Vec2, within: f32, fit: f32) -> bool {
        let mut is_taken = self.has_given_up(me, goal);
        self.everyone().near(goal, within + 6.0 * self.radius(me), &self.bounds, |other, offset| {
            let is_in_range = || within > 0.0 && length(offset) < within + 0.2 * self.reach(me, other);
            is_taken = is_taken
                || self.avoids(me, other)
                    && (self.covers(me, other, goal, fit) || is_in_range() && self.has_arrived_near(me, other, goal));
        });
        is_taken
    }

    /// The goal of the group that a member has already stopped in, if it is only going back to its place there.
    fn own_group(&self, me: usize) -> Option<Vec2> {
        self[me].arrival.filter(|it| it.beside.is_some() && self.intent(me).is_idle).map(|it| it.goal)
    }

    /// Whether it has tried for too long to squeeze into a place that is packed all round with others.
    fn has_given_up(&self, me: usize, goal: Vec2) -> bool {
        let mut neighbours = 0;
        if self[me].struggle > LONGEST_STRUGGLE {
            self.everyone().near(goal, 6.0 * self.radius(me), &self.bounds, |other, _| {
                let is_bound_for = |at: Vec2| self.distance(at, goal) < PACKED * self.reach(me, other);
                let theirs = self.member(other).and_then(|it| it.arrival.map(|it| it.goal).or(it.goal));
                neighbours += usize::from(other != me && theirs.is_some_and(is_bound_for));
            });
        }
        neighbours >= 2
    }

    pub(super) fn is_goal_taken(&self, me: usize) -> bool {
        if let Some((_, is_taken)) = self.taken.get().filter(|known| known.0 == me) {
            return is_taken;
        }
        let is_taken = |goal: Vec2| self.is_taken(me, goal, self.intent(me).within, IN_THE_WAY);
        let is_taken = self.own_group(me).is_some() || self[me].goal.is_some_and(is_taken);
        self.taken.set(Some((me, is_taken)));
        is_taken
    }

    /// Whether another has arrived at the same goal, or was kept from one so near that they are in the same heap.
    fn has_arrived_near(&self, me: usize, other: usize, goal: Vec2) -> bool {
        self.record(other).and_then(|it| it.arrival).is_some_and(|it| {
            let near = if it.beside.is_some() { 3.0 } else { 1.0 } * self.reach(me, other);
            self.distance(it.goal, goal) < near || self.has_given_up(me, goal)
        })
    }

    /// Whether a standing body is on this member's goal, or in the group that has gathered there.
    pub(super) fn is_at_the_goal(&self, me: usize, other: usize) -> bool {
        self[me].goal.is_some_and(|goal| {
            let group = self.own_group(me).unwrap_or(goal);
            self.covers(me, other, goal, 1.0) || self.has_arrived_near(me, other, group) && self.is_goal_taken(me)
        })
    }

    /// One of that group that a body at this point would be beside.
    fn neighbour_at_the_goal(&self, me: usize, at: Vec2) -> Option<usize> {
        let mut found = None;
        self.standing_near(me, at, 2.0 * self.radius(me), |other, offset| {
            let is_beside = length(offset) < BESIDE * self.reach(me, other) && found.is_none();
            if is_beside && self.is_at_the_goal(me, other) && !self.is_divided(at, self.position(other)) {
                found = Some(other);
            }
        });
        found
    }

    /// Call it once a tick for each member.
    pub(super) fn track_arrival(&mut self, me: usize) {
        let (intent, at, radius) = (self.intent(me), self.position(me), self.radius(me));
        let (bounds, dt, member) = (self.bounds, self.view.world.clock.dt, &mut self[me]);
        if intent.is_idle {
            return;
        }
        let is_near = intent.goal.is_some_and(|goal| length(bounds.offset(at, goal)) < 12.0 * radius);
        let rate = if !is_near {
            -1.0
        } else if member.stance == Stance::Moving {
            1.0
        } else {
            -0.1
        };
        member.struggle = (member.struggle + rate * dt).max(0.0);
        member.arrival.take_if(|it| intent.goal.is_none_or(|goal| length(bounds.offset(goal, it.goal)) > radius));
        let is_there = member.stance == Stance::Standing && !member.is_giving_way();
        if let Some(goal) = intent.goal.filter(|_| is_there) {
            let at = if intent.within > 0.0 { at } else { goal };
            member.arrival = Some(Arrival { goal, within: intent.within, at, beside: None, vacant: 0.0 });
        }
    }

    /// Whether it is further from a goal than the edge of a round group of all those who have stopped there.
    fn is_straggling(&self, me: usize, goal: Vec2) -> bool {
        let (distance, mut area) = (self.distance(self.position(me), goal), 0.0);
        self.everyone().near(goal, distance, &self.bounds, |other, _| {
            area += if self.has_arrived_near(me, other, goal) { self.radius(other).powi(2) } else { 0.0 };
        });
        distance > (area / DENSITY).sqrt() + self.intent(me).within + 2.0 * self.radius(me)
    }

    /// Stops an agent that has come as near as it can, and restarts one whose goal has been left.
    pub(super) fn review_arrival(&mut self, me: usize) {
        let (member, at, within) = (&self[me], self.position(me), self.intent(me).within);
        if let Some(arrival) = member.arrival.filter(|it| it.beside.is_some() && member.stance == Stance::Standing) {
            let is_taken = self.is_taken(me, arrival.goal, arrival.within, 1.0);
            let vacant = if is_taken { 0.0 } else { arrival.vacant + REVIEW as f32 };
            self[me].arrival = (vacant <= VACANT).then_some(Arrival { vacant, ..arrival });
            return;
        }
        let Some(goal) = member.goal.filter(|_| member.stance == Stance::Moving && !member.is_giving_way()) else {
            return;
        };
        let has_joined = member.manoeuvre_for(Purpose::Join).is_some_and(|it| it.is_done);
        // It is given time to set off for a better place.
        let is_held = member.held > 0.8 && (member.manoeuvre.is_none() || member.held.max(member.delay) > 1.4);
        let has_to_try_longer = || member.held.max(member.delay) < STRAGGLER_PATIENCE && self.is_straggling(me, goal);
        if (has_joined || is_held && !has_to_try_longer())
            && self.is_goal_taken(me)
            && let Some(other) = self.neighbour_at_the_goal(me, at)
        {
            let beside = Some(self.agents.id[other]);
            let is_homeward = self.intent(me).is_idle;
            // One that was already short of a goal has only had to change its place in the group.
            let arrival = self[me].arrival.filter(|it| is_homeward && it.beside.is_some());
            self[me].arrival =
                Some(Arrival { at, ..arrival.unwrap_or(Arrival { goal, within, at, beside, vacant: 0.0 }) });
            self[me].home.iter_mut().for_each(|home| home.at = at);
        } else if has_joined {
            self[me].manoeuvre = None;
        }
    }

    /// Heads for a free place in the group at its goal. False if it finds none.
    pub(super) fn join(&mut self, me: usize) -> bool {
        let Some(goal) = self[me].goal.filter(|_| self.is_goal_taken(me)) else { return false };
        let is_free = |spot: Vec2| Join { all: self, me, goal }.rate(spot) < 1.2;
        let is_current = |it: &Manoeuvre| {
            it.is_done || it.seconds < 0.4 || self[me].held < 0.5 && it.path.end().is_some_and(is_free)
        };
        if self[me].manoeuvre_for(Purpose::Join).is_some_and(is_current) || !self.may_search(me) {
            return true;
        }
        let (intent, problem) = (self.intent(me), Join { all: self, me, goal });
        let is_a_wall = |other: usize| match self.avoids(me, other) {
            true => self.stands_fast(me, other) || self.is_at_the_goal(me, other),
            false => intent.target == self.agents.id[other] && intent.within > 0.0,
        };
        let path = self.with_ground(me, is_a_wall, |ground| {
            let found =
                self.search(me, ground, unit(self.bounds.offset(self.position(me), goal)), MOST_NODES, &problem)?;
            Some(self.lay_out(me, self.bare_ground(me), &found.corners).finish(true, 0.0))
        });
        let Some(path) = path else { return false };
        let other = path.end().and_then(|end| self.neighbour_at_the_goal(me, end)).map_or(0, |it| self.agents.id[it]);
        let (speed, is_done) = (self.speed(me), path.length() < 0.1 * self.radius(me));
        self[me].manoeuvre =
            Some(Manoeuvre { purpose: Purpose::Join, path, other, rest: 0.0, speed, seconds: 0.0, is_done });
        true
    }
}
