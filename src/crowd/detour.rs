//! Going round those who stand on an agent's course, where that costs less than asking them to move.

use glam::Vec2;

use super::coordination::{Coordination, IN_THE_WAY, REVIEW};
use super::lattice::Problem;
use crate::space::maths::{length, unit};
use crate::world::{Approach, Course, Manoeuvre, Purpose, Stance};

/// For a first search, and for one that is repeated because that failed.
const MOST_NODES: [usize; 2] = [1000, 6000];
/// A detour is planned again after this many seconds.
const REPLAN: f32 = 1.0;
/// The extra cost of each unit of length through the middle of a body that would step aside.
const THROUGH: f32 = 7.0;
/// It likes to pass this far from a standing body, in radii.
const COMFORT: f32 = 0.6;

struct Detour<'a> {
    all: &'a Coordination<'a>,
    me: usize,
    rejoin: Vec2,
}

impl Problem for Detour<'_> {
    fn rate(&self, at: Vec2) -> f32 {
        self.all.rate_among_standing(self.me, at)
    }

    fn finish(&self, at: Vec2) -> Option<f32> {
        let (distance, all) = (self.all.distance(at, self.rejoin), self.all);
        let is_divided = || all.view.terrain.obstacles.divide(all.bounds.wrap(at), all.bounds.offset(at, self.rejoin));
        (distance < 1.2 * all.radius(self.me) && !is_divided()).then_some(distance)
    }

    /// It overestimates, for a quicker search.
    fn estimate(&self, at: Vec2) -> f32 {
        1.3 * self.all.distance(at, self.rejoin)
    }
}

impl Coordination<'_> {
    /// The cost of walking a unit of length, which is higher the more that others would have to move.
    pub(super) fn rate_among_standing(&self, me: usize, at: Vec2) -> f32 {
        let mut rate = 1.0;
        self.standing_near(me, at, 2.0 * self.radius(me), |other, offset| {
            let (reach, gap) = (self.reach(me, other), length(offset) - self.reach(me, other));
            rate += THROUGH * (-gap / reach).max(0.0) + 0.75 * (COMFORT - gap / self.radius(me)).clamp(0.0, 2.0);
        });
        rate
    }

    /// Call it for a member that is not giving way.
    pub(super) fn go_round(&mut self, me: usize) {
        let obstructions_on = |course: &Course, range: f32| {
            let mut obstructions = self.obstructions(me, course, range, IN_THE_WAY);
            obstructions.retain(|it| self.avoids(me, it.0));
            obstructions
        };
        let (own, has_a_goal) = (&self[me].course, self[me].goal.is_some());
        // Its own path may go the other way round an obstacle, so a detour is kept until the two agree.
        let bearing = |course: &Course| {
            course.aim(self.position(me), 3.0 * self.radius(me), &self.bounds).map_or(Vec2::ZERO, |it| unit(it.0))
        };
        let is_needless = |it: &Manoeuvre| {
            obstructions_on(own, f32::MAX).is_empty()
                && (!has_a_goal || own.is_whole || bearing(own).dot(bearing(&it.path)) > 0.8)
        };
        let detour = self[me].manoeuvre_for(Purpose::Detour).filter(|it| !is_needless(it)).cloned();
        let course = detour.as_ref().map_or(own, |it| &it.path).clone();
        let obstructions = obstructions_on(&course, self.near_range(me));
        // Without a goal, local avoidance is enough unless it fails.
        let is_needed = has_a_goal || self[me].held > 0.3 && !(self.is_player)(me) || detour.is_some();
        let Some(&(first, approach)) = obstructions.first().filter(|_| is_needed && self[me].stance == Stance::Moving)
        else {
            if detour.is_none() || self[me].held > REPLAN {
                self[me].end_manoeuvre();
            }
            self[me].wait = None;
            return;
        };
        if obstructions.iter().any(|it| self.is_at_the_goal(me, it.0)) && self.join(me) {
            self[me].wait = None;
            return;
        }
        let wall = obstructions.iter().find(|it| self.stands_fast(me, it.0)).copied();
        // The longer that it has been blocked, the less often it searches.
        let review = (self.view.world.clock.time() / REVIEW) as u32 + self[me].id;
        let is_retrying = self.is_blocked(me) && !review.is_multiple_of(if self[me].delay < 3.0 { 4 } else { 32 });
        if let Some(wall) = wall.filter(|_| is_retrying) {
            return self.wait_behind(me, wall, true);
        }
        let was_blocked = self.is_blocked(me) || self[me].held > REPLAN;
        let most = MOST_NODES[usize::from(was_blocked)];
        if !self.may_search(me) {
            return;
        }
        self[me].wait = None;
        let lifetime = if self[me].held > 0.5 || wall.is_some() { 0.3 * REPLAN } else { REPLAN };
        if detour.as_ref().is_some_and(|it| it.seconds < lifetime) {
            return;
        }
        let has_no_room = wall.is_none() && obstructions.len() == 1 && approach.waypoint.is_narrow();
        let last = obstructions[obstructions.len() - 1];
        let found = if has_no_room { None } else { self.find_detour(me, &course, first, last, most) };
        self[me].manoeuvre = match (found, detour) {
            (Some(found), Some(old)) => Some(Manoeuvre { rest: found.rest.min(old.rest), ..found }),
            (found, old) => found.or(old.filter(|_| wall.is_none()).map(|old| Manoeuvre { seconds: 0.0, ..old })),
        };
        if let Some(wall) = wall.filter(|_| self[me].manoeuvre.is_none() && has_a_goal) {
            self.wait_behind(me, wall, was_blocked);
        }
    }

    fn find_detour(
        &self,
        me: usize,
        course: &Course,
        first: usize,
        (last, approach): (usize, Approach),
        most: usize,
    ) -> Option<Manoeuvre> {
        let (points, at) = (course.points(), self.position(me));
        // It must not skip an off-mesh link.
        let end = points.iter().position(|it| it.leg == 0.0)?;
        let beyond = approach.ahead + 2.0 * self.reach(me, last);
        let is_free =
            |&nth: &usize| course.ahead(&points[nth]) >= beyond && self.rate_among_standing(me, points[nth].at) < 1.2;
        let nth = (0..end).find(is_free).unwrap_or(end);
        let problem = Detour { all: self, me, rejoin: points[nth].at };
        let path = self.with_ground(
            me,
            |other| self.is_a_wall(me, other),
            |ground| {
                let axis = unit(self.bounds.offset(at, problem.rejoin));
                let mut corners = self.search(me, ground, axis, most, &problem)?.corners;
                corners.pop_if(|last| self.distance(*last, problem.rejoin) < 0.7 * self.radius(me));
                let mut layout = self.lay_out(me, ground, &corners);
                layout.join(&points[nth..]);
                Some(layout.finish(course.is_whole, 0.0))
            },
        )?;
        let (rest, other) = (course.length() - course.ahead(&points[nth]), self.agents.id[first]);
        Some(Manoeuvre {
            purpose: Purpose::Detour,
            path,
            other,
            rest,
            speed: self.speed(me),
            seconds: 0.0,
            is_done: false,
        })
    }
}
