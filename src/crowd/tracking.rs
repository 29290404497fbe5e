//! Keeping a member's record in step with its body and its steering: trips, homes, progress and courses.

use glam::Vec2;

use super::coordination::Coordination;
use super::courses::Layout;
use super::intent::STILL;
use crate::navigation::{PathStep, distance_left};
use crate::space::maths::{length, unit};
use crate::world::{AT_REST, Course, Home, Member, Purpose, Rank, Stance, Waypoint};

/// An agent is held up while it makes less than this fraction of the speed that it wants.
const HELD_UP: f32 = 0.3;
/// An idle agent that is this many radii from its home goes back.
const AWAY: f32 = 0.1;

/// The seconds for which a body that its game did not move aside counts as standing fast.
const IGNORED: f32 = 10.0;

impl<'a> Coordination<'a> {
    /// Call it once a tick for each member.
    pub(super) fn track(&mut self, me: usize) {
        let (intent, at, radius) = (self.intent(me), self.position(me), self.radius(me));
        let (body, clock, bounds) = (&self.agents.body[me], self.view.world.clock, self.bounds);
        let (velocity, is_player) = (self.agents.velocity[me], (self.is_player)(me));
        let is_kinematic = self.view.world.kinematic.contains_key(&self[me].id);
        let (member, dt) = (&mut self[me], clock.dt);
        let mut step = bounds.offset(member.at, at);
        if member.stance == Stance::Absent || length(step) > 2.0 * (length(velocity).max(body.max_speed) * dt + radius)
        {
            // It is new, or it has been put somewhere else.
            let (id, jams, ticket) = (member.id, std::mem::take(&mut member.jams), clock.time());
            let (rank, least_left) = (Rank { ticket, ..Rank::default() }, f32::INFINITY);
            (*member, step) = (Member { id, jams, rank, least_left, is_due: true, ..Member::default() }, Vec2::ZERO);
        }
        let is_standing = if intent.goal.is_some() { intent.has_arrived } else { intent.is_idle };
        let stance = if is_standing { Stance::Standing } else { Stance::Moving };
        let has_a_new_goal = match (member.goal, intent.goal) {
            (Some(was), Some(is)) => length(bounds.offset(was, is)) > 4.0 * radius + body.max_speed * dt,
            (was, is) => was.is_some() != is.is_some(),
        };
        if has_a_new_goal && !intent.is_idle && member.arrival.is_none_or(|it| it.beside.is_none()) {
            member.struggle = 0.0;
        }
        if has_a_new_goal || stance != member.stance {
            member.start_trip(clock.time(), has_a_new_goal);
        }
        (member.stance, member.at, member.goal, member.avoid) = (stance, at, intent.goal, intent.avoid);
        member.rank.priority = if is_player { f32::INFINITY } else { intent.priority };
        (member.is_in_a_link, member.target) = (intent.is_in_a_link, intent.target);
        member.treading = (member.treading - dt).max(0.0);
        if std::mem::take(&mut member.must_replan) {
            (member.is_due, member.course) = (true, Course::default());
        }
        let wanted = intent.preferred.length_squared();
        let is_trying = wanted > (0.1 * body.max_speed).powi(2) || member.is_clearing() && member.wait.is_none();
        let is_held = is_trying && step.dot(intent.preferred) <= HELD_UP * wanted * dt;
        member.held = if is_held { member.held + dt } else { (member.held.min(2.0) - 2.0 * dt).max(0.0) };
        member.delay = if is_standing || intent.is_in_a_link { 0.0 } else { member.delay + dt };
        // A game need not move its bodies as they ask.
        let is_ignored = is_kinematic && member.is_clearing() && member.held > 1.5;
        member.cornered = if is_ignored { IGNORED } else { (member.cornered - dt).max(0.0) };
        member.yields.retain(|_| !is_ignored);
        member.yields.iter_mut().for_each(|it| it.seconds += dt);
        member.jams.iter_mut().for_each(|it| it.seconds += dt);
        member.wait.iter_mut().for_each(|it| it.distance = (it.distance - length(step)).max(0.0));
        member.gate.take_if(|gate| !intent.is_in_a_link && bounds.offset(at, *gate).dot(intent.preferred) < 0.0);
        member.course.advance(at, 0.0, &bounds);
        if let Some(manoeuvre) = &mut member.manoeuvre {
            manoeuvre.seconds += dt;
            manoeuvre.path.advance(at, manoeuvre.lead(body, dt), &bounds);
            let left = manoeuvre.path.aim(at, 0.0, &bounds).map_or(0.0, |(_, left)| left);
            if manoeuvre.purpose != Purpose::Detour {
                manoeuvre.is_done |= left < 0.1 * radius;
            } else if left < manoeuvre.rest + 0.8 * radius {
                member.end_manoeuvre();
            }
        }
        self.track_home(me);
        self.track_arrival(me);
    }

    fn track_home(&mut self, me: usize) {
        let (intent, at, heading) = (self.intent(me), self.position(me), self.agents.heading[me]);
        let (is_at_rest, away) =
            (length(self.agents.velocity[me]) <= STILL * self.agents.body[me].max_speed, AWAY * self.radius(me));
        let is_moving = length(self.agents.velocity[me]) > AT_REST;
        // A game puts its own bodies where it likes.
        let is_placed = self.view.world.kinematic.contains_key(&self[me].id) || (self.is_player)(me);
        // One that is knocked back stays where it lands.
        let is_pushed = self.view.world.is_pushed(me);
        let (bounds, member) = (self.bounds, &mut self[me]);
        let is_giving_way = member.is_giving_way();
        match &mut member.home {
            _ if !intent.is_idle || is_pushed => member.home = None,
            None if is_at_rest || is_giving_way => {
                member.home = Some(Home { at, heading, is_away: false, has_turned: false });
            }
            None => {}
            Some(home) if home.is_away && (is_giving_way || length(intent.desired) > STILL * intent.speed) => {}
            Some(home) if home.is_away => {
                // It may have no path back.
                home.at = if length(bounds.offset(at, home.at)) > away { at } else { home.at };
                home.is_away = false;
            }
            Some(home) if is_placed && !is_giving_way => (home.at, home.heading) = (at, heading),
            Some(home) if length(bounds.offset(at, home.at)) > away => (home.is_away, home.has_turned) = (true, true),
            Some(home) => {
                home.has_turned = is_moving || home.has_turned && home.heading.dot(heading) < 0.9999;
                home.heading = if home.has_turned { home.heading } else { heading };
            }
        }
    }

    /// The steps that are left of the path that its own steering is following.
    pub(super) fn steps_left(&self, me: usize) -> &'a [PathStep] {
        let (intent, paths) = (self.intent(me), self.agents.extras(me).map_or(&[][..], |extras| &extras.paths));
        let path = paths.iter().find(|(key, _)| *key == intent.route).zip(intent.step);
        path.and_then(|((_, path), step)| path.steps.get(step as usize..)).unwrap_or_default()
    }

    /// Whether a member is walking freely along its course, which still reaches far enough ahead.
    fn is_on_course(&self, me: usize, reach: f32) -> bool {
        let (member, course, radius) = (&self[me], &self[me].course, self.radius(me));
        let ends_well = |(end, goal)| self.distance(end, goal) < self.intent(me).within + 0.1 * radius;
        let is_on = |first: &Waypoint| {
            let aside = first.along.perp_dot(self.bounds.offset(first.at, self.position(me)));
            aside.abs() < 0.5 * radius && first.along.dot(unit(self.intent(me).desired)) > 0.95
        };
        member.held == 0.0
            && member.manoeuvre.is_none()
            && member.jams.is_empty()
            && if course.is_whole {
                course.end().zip(member.goal).is_some_and(ends_well)
            } else {
                course.length() > reach
            }
            && course.points().first().is_some_and(is_on)
    }

    pub(super) fn update_course(&mut self, me: usize) {
        if self[me].stance != Stance::Moving {
            self[me].course = Course::default();
            return;
        }
        let (intent, at, radius, steps) = (self.intent(me), self.position(me), self.radius(me), self.steps_left(me));
        let reach = self.near_range(me) * if intent.goal.is_some() { 2.8 } else { 1.5 };
        let lay_out = |ground: super::Ground| {
            let mut layout = Layout::new(ground, radius, at, reach);
            match intent.goal {
                Some(goal) => layout.follow(steps, goal, self.speed(me)),
                None => layout.head(unit(intent.desired)),
            }
            layout.finish(intent.goal.is_some(), intent.within)
        };
        if !self.is_on_course(me, 0.65 * reach) {
            let is_a_wall = |other: usize| self.is_a_wall(me, other) && !self.is_at_the_goal(me, other);
            self[me].course = self.with_ground(me, is_a_wall, lay_out);
        }
        let left = intent.goal.map(|goal| distance_left(steps, at, goal, intent.speed, &self.bounds));
        let member = &mut self[me];
        // A moving goal may draw away from an agent that is doing well.
        let is_free = member.held == 0.0 && member.wait.is_none() && !member.is_giving_way();
        let is_walking = is_free && length(intent.preferred) > 0.5 * length(intent.desired);
        // It has turned to a longer route.
        let is_rerouted = |left: f32| !member.jams.is_empty() && left > member.left + 6.0 * radius;
        match left {
            Some(left) if left < member.least_left - radius || is_rerouted(left) => {
                (member.least_left, member.delay) = (left, 0.0)
            }
            Some(_) if is_walking => member.delay = (member.delay - 0.4).max(0.0),
            None if is_walking => member.delay = 0.0,
            _ => {}
        }
        member.left = left.unwrap_or(0.0);
    }
}

impl Member {
    fn start_trip(&mut self, now: f64, has_a_new_goal: bool) {
        (self.least_left, self.delay, self.is_due) = (f32::INFINITY, 0.0, true);
        (self.course, self.wait, self.gate) = (Course::default(), None, None);
        self.manoeuvre.take_if(|it| it.purpose != Purpose::Refuge);
        if !self.is_giving_way() {
            self.rank.ticket = now;
        }
        if has_a_new_goal {
            self.jams.clear();
        }
    }
}
