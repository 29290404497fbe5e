//! Refuges: searching for a place that is off the courses of those who go first.

use glam::Vec2;
use smallvec::SmallVec;

use super::coordination::Coordination;
use super::ground::Ground;
use super::lattice::Problem;
use crate::hash::mix;
use crate::space::maths::{direction, length, unit};
use crate::world::{Course, Purpose, Reason, Waypoint, Yield};

const MOST_NODES: usize = 1200;
/// A refuge is at least this far off a course, and comfortably this far, as fractions of touching.
const OFF: [f32; 2] = [1.04, 1.35];
/// The extra cost of each unit of length through the middle of a body: one that moves, one that stands, and the very
/// agent that is being given way to.
const THROUGH: [f32; 3] = [2.0, 10.0, 30.0];
/// An agent is wedged once it has been held up for this many seconds.
const WEDGED: f32 = 1.5;
/// Once it has given way to one agent more often than this in a row, its choice of refuge is partly random.
const REPEATS: u8 = 1;

/// One whose course the refuge must be off.
pub(super) struct Claimant {
    pub agent: usize,
    pub course: Course,
    pub reach: f32,
    /// How much of the course must be kept clear. Beyond a gap, an oncoming agent can go round those who wait.
    pub length: f32,
    /// Whether it will stay at the end of the course.
    is_staying: bool,
    /// Where it will stop in single file. An agent that went past there could not get back.
    pub plug: Option<Vec2>,
    /// For one that will not wait, the agent may come no nearer along its course than this.
    least_ahead: Option<f32>,
}

struct Refuge<'a> {
    all: &'a Coordination<'a>,
    me: usize,
    ground: Ground<'a>,
    claimants: &'a [Claimant],
    /// The courses of others nearby, each with the distance at which they touch.
    traffic: &'a [(Course, f32)],
    /// A random direction to prefer, which keeps agents from repeating the same moves for ever.
    whim: Vec2,
}

impl Problem for Refuge<'_> {
    fn rate(&self, at: Vec2) -> f32 {
        let (all, mut rate) = (self.all, 1.0);
        for it in self.claimants {
            let is_too_near =
                |least| it.course.nearest(at, it.reach, &all.bounds).is_some_and(|near| near.ahead < least);
            if it.plug.is_some_and(|plug| all.distance(at, plug) < 0.9 * it.reach)
                || it.least_ahead.is_some_and(is_too_near)
            {
                return f32::INFINITY;
            }
        }
        all.everyone().near(at, all.radius(self.me), &all.bounds, |other, offset| {
            let depth = 1.0 - length(offset) / all.reach(self.me, other);
            let is_claimant = self.claimants.iter().any(|it| it.agent == other);
            if depth > 0.0 && (is_claimant || all.avoids(self.me, other)) {
                rate += depth * THROUGH[if is_claimant { 2 } else { usize::from(all.is_standing(other)) }];
            }
        });
        rate
    }

    fn finish(&self, at: Vec2) -> Option<f32> {
        let (all, width, mut cost) = (self.all, 2.0 * self.all.radius(self.me), 0.0);
        for it in self.claimants {
            // From beyond the other's goal, it would have to get past again.
            let is_beyond = |end: &Waypoint| end.along.dot(unit(all.bounds.offset(end.at, at))) > 0.7;
            cost += if it.is_staying && it.course.points().last().is_some_and(is_beyond) { 2.0 * width } else { 0.0 };
            cost += match it.course.nearest(at, OFF[1] * it.reach, &all.bounds) {
                None => 0.0,
                Some(near) if near.ahead > it.length => 2.0 * (OFF[1] * it.reach - near.distance),
                Some(near) if near.distance >= OFF[0] * it.reach => OFF[1] * it.reach - near.distance,
                // With nowhere else to go, it backs away from a player as far as it can.
                Some(near) => it.least_ahead.map(|_| 500.0 * width - 2.0 * near.ahead)?,
            };
        }
        cost += length(self.whim) - self.whim.dot(unit(all.bounds.offset(all.position(self.me), at)));
        let crossed = self.traffic.iter().filter(|(course, reach)| course.nearest(at, *reach, &all.bounds).is_some());
        cost += 1.5 * width * crossed.take(3).count() as f32;
        all.everyone().near(at, 4.0 * width, &all.bounds, |other, _| {
            let Some(member) = all.member(other).filter(|_| all.avoids(self.me, other)) else { return };
            let refuge = member.manoeuvre_for(Purpose::Refuge).and_then(|it| it.path.end());
            if let Some(place) = refuge.or(member.is_standing().then(|| all.position(other))) {
                let depth = 1.0 - all.distance(at, place) / (OFF[0] * all.reach(self.me, other));
                // This is small, since a packed group keeps its order best if each moves a little.
                cost += 1.5 * depth.max(0.0) * width;
            }
        });
        Some(cost + if self.ground.gap(at, 1.7 * width).width() < 2.2 * width { width } else { 0.0 })
    }
}

/// A search for a junction, a bay or a room, where two that come from one side can change their order.
struct PassingPlace<'a> {
    refuge: &'a Refuge<'a>,
    axis: Vec2,
    /// How far off the middle a body must go to let the other by.
    aside: f32,
}

impl PassingPlace<'_> {
    /// Three directions that bodies can go in without touching.
    fn branches(&self, at: Vec2) -> Option<[Vec2; 3]> {
        let exits = self.refuge.ground.exits(at, self.axis, self.refuge.all.radius(self.refuge.me), self.aside);
        let pairs = exits.iter().flat_map(|&a| exits.iter().map(move |&b| [a, b])).filter(|[a, b]| a.dot(*b) < 0.1);
        { pairs }.find_map(|[a, b]| exits.iter().find(|c| c.dot(a).max(c.dot(b)) < 0.1).map(|&c| [a, b, c]))
    }
}

impl Problem for PassingPlace<'_> {
    fn rate(&self, at: Vec2) -> f32 {
        Some(self.refuge.rate(at)).filter(|rate| rate.is_finite()).map_or(f32::INFINITY, |rate| rate.min(3.0))
    }

    fn finish(&self, at: Vec2) -> Option<f32> {
        let (all, claimants) = (self.refuge.all, self.refuge.claimants);
        let is_beyond =
            |it: &Claimant| it.course.nearest(at, it.reach, &all.bounds).is_none_or(|near| near.ahead < 0.5 * it.reach);
        (claimants.iter().all(is_beyond) && self.branches(at).is_some()).then_some(0.0)
    }
}

pub(super) struct Plan {
    pub path: Course,
    pub cost: f32,
    /// The claimant that would have to back away for it.
    pub through: Option<usize>,
    /// The claimant that has come so near that it cannot get by.
    pub wedged_by: Option<usize>,
}

impl Coordination<'_> {
    pub(super) fn claimant(&self, me: usize, other: usize, reason: Reason, course: Course) -> Claimant {
        let (at, reach) = (self.position(me), self.reach(me, other));
        let is_staying = course.is_whole
            && self.member(other).is_some_and(|it| !it.is_clearing() || it.gives_way_to(self[me].id).is_some());
        let is_a_plug =
            reason == Reason::LettingOut || is_staying && matches!(reason, Reason::InTheWay | Reason::Oncoming);
        let end = course.points().last().filter(|it| is_a_plug && it.is_narrow() && self.distance(at, it.at) > reach);
        let ahead = course.nearest(at, 2.0 * reach, &self.bounds).map_or(2.0 * reach, |it| it.ahead);
        let least_ahead = (!self.may_ask(me, other)).then_some((0.6 * ahead).max(ahead.min(1.5 * reach) - 0.1 * reach));
        let meeting = (reason == Reason::Oncoming && least_ahead.is_none())
            .then(|| self.head_on([me, other], [&self[me].course, &course], 1));
        let length = meeting.flatten().map_or(f32::INFINITY, |it| it.spans[1][1] + 2.0 * reach);
        Claimant { agent: other, reach, length, is_staying, plug: end.map(|it| it.at), least_ahead, course }
    }

    pub(super) fn claimants(&self, me: usize) -> SmallVec<[Claimant; 4]> {
        let claimant = |it: &Yield| {
            let other = self.agents.find(it.to)?;
            let course =
                if it.reason == Reason::LettingOut { self.asserted(other) } else { self.course_to_keep_off(me, other) };
            Some(self.claimant(me, other, it.reason, course?))
        };
        self[me].yields.iter().filter_map(claimant).collect()
    }

    pub(super) fn find_refuge(&self, me: usize, claimants: &[Claimant]) -> Option<Plan> {
        let (at, mut near) = (self.position(me), SmallVec::<[(u32, usize); 32]>::new());
        self.everyone().near(at, 2.0 * self.near_range(me), &self.bounds, |other, offset| {
            let is_listed = claimants.iter().any(|it| it.agent == other);
            let is_going = self.member(other).is_some_and(|it| it.claim().is_some());
            near.extend(
                (is_going && !is_listed && self.avoids(me, other)).then_some((length(offset).to_bits(), other)),
            );
        });
        near.sort_unstable();
        let course_of = |&(_, other): &(u32, usize)| Some((self[other].claim()?.clone(), self.reach(me, other)));
        let traffic: SmallVec<[_; 8]> = near.iter().take(8).filter_map(course_of).collect();
        let degrees = mix(self.agents.stream[me] ^ u64::from(self.view.world.clock.tick)) % 360;
        let whim = direction(degrees as f32)
            * f32::from(self[me].repeats.1.saturating_sub(REPEATS).min(4))
            * 2.0
            * self.radius(me);
        let axis = claimants.first().and_then(|it| it.course.nearest(at, f32::MAX, &self.bounds));
        let is_in_its_group = |other: usize| self.avoids(me, other) && self.is_at_the_goal(me, other);
        let is_a_wall = |other: usize| {
            (self.is_a_wall(me, other) || is_in_its_group(other)) && claimants.iter().all(|it| it.agent != other)
        };
        let plan = |ground: Ground| {
            let problem = Refuge { all: self, me, ground, claimants, traffic: &traffic, whim };
            let found = self.search(me, ground, axis.map_or(Vec2::X, |it| it.waypoint.along), MOST_NODES, &problem)?;
            let path = self.lay_out(me, ground, &found.corners).finish(true, 0.0);
            let is_crossed = |it: &&Claimant| {
                path.nearest(self.position(it.agent), 0.75 * it.reach, &self.bounds)
                    .is_some_and(|near| near.ahead > 0.0)
            };
            Some(Plan {
                through: claimants.iter().find(is_crossed).map(|it| it.agent),
                cost: found.cost,
                path,
                wedged_by: None,
            })
        };
        // One that is wedged among others must not count on their moving.
        let is_wedging = |other: usize| {
            self.avoids(me, other) && self.distance(at, self.position(other)) < 1.3 * self.reach(me, other)
        };
        let is_in_the_way = |other: usize| is_wedging(other) || self.is_standing(other) && is_a_wall(other);
        let unwedged =
            (self[me].held > WEDGED).then(|| self.with_walls_among(self.everyone(), me, is_in_the_way, plan));
        let wedged_by = claimants.iter().map(|it| it.agent).find(|&it| unwedged.is_some() && is_wedging(it));
        unwedged.flatten().or_else(|| self.with_ground(me, is_a_wall, plan).map(|plan| Plan { wedged_by, ..plan }))
    }

    /// A path past another agent, to a place where that one can then get by.
    pub(super) fn find_passing_place(&self, me: usize, claimant: &Claimant) -> Option<Course> {
        let is_a_wall = |other: usize| self.is_a_wall(me, other) && !self.may_ask(me, other);
        self.with_ground(me, is_a_wall, |ground| {
            let refuge = Refuge {
                all: self,
                me,
                ground,
                claimants: std::slice::from_ref(claimant),
                traffic: &[],
                whim: Vec2::ZERO,
            };
            let axis = unit(self.bounds.offset(self.position(me), self.position(claimant.agent)));
            let axis =
                claimant.course.nearest(self.position(me), f32::MAX, &self.bounds).map_or(axis, |it| it.waypoint.along);
            let problem = PassingPlace { refuge: &refuge, axis, aside: 1.1 * claimant.reach };
            let mut corners = self.search(me, ground, axis, MOST_NODES, &problem)?.corners;
            let place = *corners.last()?;
            let coming = unit(place - corners[corners.len().saturating_sub(2)]);
            // It takes a side branch, so that the other has only to back away.
            let side = problem
                .branches(place)?
                .into_iter()
                .min_by(|a, b| a.dot(coming).abs().total_cmp(&b.dot(coming).abs()))?;
            let spot = place + side * problem.aside;
            corners.push(ground.snap(spot, self.radius(me), self.radius(me)).map_or(spot, |it| it.0));
            Some(self.lay_out(me, ground, &corners).finish(true, 0.0))
        })
    }
}
