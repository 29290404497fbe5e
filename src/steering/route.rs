//! Path caching and replanning: when to search for a path, when to repair it, and when to keep it.

use std::sync::Arc;

use super::arrive::{NORMAL_EFFORT, come_to_rest, rest};
use super::prelude::*;
use super::{Builder, Options, path_following};
use super::{DeferredCommand, PathOptions};
use crate::navigation::{NavAgent, NavPath, PathQuery, distance_left, nearest_clear_point};
use crate::space::{Obstacles, least_radius};
use crate::world::Stamp;

/// A path is checked this often, in seconds. Checks are staggered, to spread the cost of a change to the level.
const CHECK: f64 = 0.25;
/// A path that is still valid is replaced by a better one at one check in this many.
const CHECKS_TO_IMPROVE: u32 = 4;
/// A goal may move by this fraction of its distance before the agent replans.
const DRIFT: f32 = 0.15;
/// The fraction of the radius that must fit for a step to count as still reachable. The body slides past the rest.
const SQUEEZE: f32 = 0.5;

/// One behaviour's path, for each agent.
pub(super) struct Route {
    pub path_options: PathOptions,
    /// Whether to go as near as possible to an unreachable goal.
    pub settles_for_nearest: bool,
    cells: Cell,
    /// Identifies this path among those that the agent keeps.
    key: u64,
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Unplanned,
    NoPath,
    /// Nothing is between the agent and its goal.
    Straight,
    Following,
}

/// How an agent gets to its goal from here.
pub(super) enum Course {
    /// By this force, along a path that is not straight.
    Roundabout(Option<Vec2>),
    /// Directly to the point where the agent will stand.
    StraightTo(Vec2),
    NoPath,
}

/// The cells.
const MODE: u32 = 0;
const LAST_TICK: u32 = 1;
const GOAL: u32 = 2;
/// Where the agent will stand.
const PLACE: u32 = 4;
const PROGRESS: u32 = 6;
const CELLS: u32 = PROGRESS + path_following::CELLS;

impl Route {
    pub fn new(options: &mut Options) -> Self {
        Self::named(options.builder.next_key("route"), options.builder)
    }

    pub fn named(key: String, builder: &mut Builder) -> Self {
        let (cells, path_options) = (builder.layout.reserve(key.clone(), CELLS), builder.path_options.clone());
        builder.layout.stamps.insert((cells + LAST_TICK, Stamp::PastPlusOne));
        Self { path_options, settles_for_nearest: false, cells, key: crate::hash::mix_text(&key) }
    }

    pub fn set_path_options(&mut self, path_options: PathOptions, builder: &mut Builder) {
        if path_options.has_costs() && builder.crowd.path_options(self.key).is_none() {
            builder.crowd.routes.push((self.key, path_options.clone()));
        }
        self.path_options = path_options;
    }

    fn mode(&self, me: &SteeringContext) -> Mode {
        let modes = [Mode::Unplanned, Mode::NoPath, Mode::Straight, Mode::Following];
        *modes.get(me.row.bits(self.cells + MODE) as usize).unwrap_or(&Mode::Unplanned)
    }

    fn progress(&self) -> path_following::Progress {
        path_following::Progress(self.cells + PROGRESS)
    }

    fn kept<'a>(&self, me: &SteeringContext<'a>) -> Option<&'a NavPath> {
        let paths = &me.view.world.agents.extras(me.me)?.paths;
        paths.iter().find(|(key, _)| *key == self.key).map(|(_, path)| &**path)
    }

    /// According to the last search.
    pub fn has_no_path(&self, me: &SteeringContext, goal: Vec2) -> bool {
        self.mode(me) == Mode::NoPath && me.row.vector(self.cells + GOAL) == me.view.terrain.bounds.wrap(goal)
    }

    pub fn has_costs(&self, me: &SteeringContext) -> bool {
        self.path_options.has_costs() || !me.view.terrain.costs.is_empty()
    }

    /// The offset to the end of the straight line that it is on, if that is not the goal.
    pub fn next_corner(&self, me: &SteeringContext) -> Option<Vec2> {
        let path = self.kept(me).filter(|_| self.mode(me) == Mode::Following)?;
        Some(path_following::aim(me, path.steps.get(self.progress().step(me))?))
    }

    /// The length of the rest of the path. Call it after `go`.
    pub fn left(&self, me: &SteeringContext, speed: f32) -> f32 {
        let fresh = me.commands.iter().rev().find_map(|command| match command {
            DeferredCommand::Keep(key, path) if *key == self.key => Some(&**path),
            _ => None,
        });
        let path = fresh.or_else(|| self.kept(me)).filter(|_| self.mode(me) == Mode::Following);
        let steps = path.and_then(|path| path.steps.get(self.progress().step(me)..)).unwrap_or_default();
        distance_left(steps, me.position, me.row.vector(self.cells + PLACE), speed, &me.view.terrain.bounds)
    }

    /// Goes to a point, by pathfinding if necessary, and stops there.
    pub fn go(&self, me: &mut SteeringContext, goal: Vec2, speed: f32) -> Option<Vec2> {
        let force = match self.course(me, goal, speed) {
            Course::Roundabout(force) => force,
            Course::StraightTo(place) => {
                come_to_rest(me, me.view.terrain.bounds.offset(me.position, place), speed, NORMAL_EFFORT)
            }
            Course::NoPath => None,
        };
        if force.is_none() {
            me.signals |= signal::NO_PATH;
            self.explain_no_path(me, goal, speed);
        }
        force
    }

    pub fn course(&self, me: &mut SteeringContext, goal: Vec2, speed: f32) -> Course {
        let goal = me.view.terrain.bounds.wrap(goal);
        let fresh = self.review(me, goal, speed);
        let place = me.row.vector(self.cells + PLACE);
        let path = fresh.as_deref().or_else(|| self.kept(me));
        me.intent.route = self.key;
        let course = match (self.mode(me), path) {
            (Mode::Following, Some(path)) if path.steps.len() > 1 || !path.doors.is_empty() || path.is_partial => {
                if me.aim_at(me.view.terrain.bounds.offset(me.position, place), speed) {
                    Course::Roundabout(rest(me))
                } else {
                    let force = path_following::follow(me, path, self.progress(), place, speed, &self.path_options);
                    (me.intent.step, me.aimed) = (Some(self.progress().step(me) as u32), me.wanted.unwrap_or_default());
                    Course::Roundabout(force)
                }
            }
            (Mode::Following, Some(_)) | (Mode::Straight, _) => {
                me.trace_path(|from| vec![vec![from, place]]);
                Course::StraightTo(place)
            }
            _ => Course::NoPath,
        };
        me.commands.extend(fresh.map(|path| DeferredCommand::Keep(self.key, path)));
        course
    }

    fn is_being_taken_across(&self, me: &SteeringContext) -> bool {
        self.progress().is_in_a_link(me)
            && path_following::is_kinematic(me)
            && self.mode(me) == Mode::Following
            && self.kept(me).is_some()
    }

    /// Brings the cells up to date, and returns the path if it is new.
    #[inline]
    fn review(&self, me: &mut SteeringContext, goal: Vec2, speed: f32) -> Option<Arc<NavPath>> {
        let (clock, mode) = (me.view.world.clock, self.mode(me));
        let (turn, period) = (clock.tick + me.view.world.agents.id[me.me] % 4096, clock.ticks(CHECK).max(1));
        // A dry run comes after the tick that it is about, or in the middle of it.
        let has_rested = !me.is_resuming(self.cells + LAST_TICK)
            || me.member().is_some_and(|it| it.must_replan) && !self.progress().is_in_a_link(me);
        let (is_due, has_moved) = (turn.is_multiple_of(period), me.row.vector(self.cells + GOAL) != goal);
        if !(has_rested || is_due || has_moved || mode == Mode::Unplanned) {
            return None;
        }
        // In the middle of a link, a game's body may be inside a wall, from where there is no path.
        if !has_rested && self.is_being_taken_across(me) {
            return None;
        }
        let urgency = match () {
            () if has_rested || turn.is_multiple_of(period.saturating_mul(CHECKS_TO_IMPROVE)) => Urgency::Improve,
            () if is_due => Urgency::Check,
            () => Urgency::FollowTheGoal,
        };
        let (mode, path) = self.reconsider(me, if has_rested { Mode::Unplanned } else { mode }, goal, speed, urgency);
        me.row.set_bits(self.cells + MODE, mode as u32);
        me.row.set_vector(self.cells + GOAL, goal);
        path.inspect(|_| self.progress().start(me)).map(Arc::new)
    }

    fn reconsider(
        &self,
        me: &SteeringContext,
        mode: Mode,
        goal: Vec2,
        speed: f32,
        urgency: Urgency,
    ) -> (Mode, Option<NavPath>) {
        let (terrain, radius) = (me.view.terrain, me.body.radius);
        let mut nav_agent = self.path_options.nav_agent(me.body, speed, &me.view.world.agents.params[me.me]);
        nav_agent.tolls.extend(me.member().iter().flat_map(|it| &it.jams).map(|jam| jam.toll));
        let (obstacles, kept) = (nav_agent.obstacles(terrain), self.kept(me).filter(|_| mode == Mode::Following));
        let is_same_goal = kept.is_some_and(|path| path.goal == goal && path.stamp == nav_agent.stamp(terrain));
        let place = match kept.and_then(|path| path.steps.last().filter(|_| is_same_goal && !path.is_partial)) {
            Some(last) => Some(last.exit),
            None => nearest_clear_point(&obstacles, goal, radius),
        };
        let pathfinder = || PathQuery::new(&me.view.index.navigator, terrain, &nav_agent, me.position);
        let settle = |place: Vec2| me.row.set_vector(self.cells + PLACE, place);
        let is_far_off = kept.is_some_and(|path| is_same_goal && self.progress().step(me) + 4 < path.steps.len());
        if let Some(place) = place.filter(|_| !is_far_off && nav_agent.is_straight_line_best(terrain))
            && is_straight(me, place, kept.is_some())
        {
            settle(place);
            return (Mode::Straight, None);
        }
        if let Some(path) =
            kept.filter(|path| self.still_serves(me, path, &nav_agent, &obstacles, (goal, place), urgency))
        {
            let step = self.progress().step(me);
            place.filter(|_| !path.is_partial).into_iter().for_each(settle);
            if urgency == Urgency::FollowTheGoal || self.is_in_reach(me, path, &obstacles) {
                return (Mode::Following, None);
            }
            if let Some(repaired) = (step + 1 < path.steps.len()).then(|| pathfinder().repair(path, step)).flatten() {
                return (Mode::Following, Some(repaired));
            }
        }
        let path = if self.settles_for_nearest {
            pathfinder().find_partial_path(goal)
        } else {
            place.and_then(|_| pathfinder().find_path(goal))
        };
        path.as_ref().and_then(|path| path.steps.last()).into_iter().for_each(|last| settle(last.exit));
        (if path.is_some() { Mode::Following } else { Mode::NoPath }, path)
    }

    /// Whether a path is still the one to take, wherever on it the agent is.
    fn still_serves(
        &self,
        me: &SteeringContext,
        path: &NavPath,
        nav_agent: &NavAgent,
        obstacles: &Obstacles,
        (goal, place): (Vec2, Option<Vec2>),
        urgency: Urgency,
    ) -> bool {
        let (bounds, step) = (obstacles.bounds, self.progress().step(me));
        let is_open = |door: u32| (door as usize) < obstacles.fixed.doors.len() && obstacles.is_open(door as usize);
        if step >= path.steps.len() {
            return false;
        }
        let is_in_a_link = self.progress().is_in_a_link(me);
        // A change that leaves a path open can wait. Only for a plain path can that be told without a search.
        let can_wait = || {
            let is_plain = !self.has_costs(me)
                && nav_agent.tolls.is_empty()
                && path.doors.iter().all(|door| (door.1 as usize) < step);
            urgency < Urgency::Improve && is_plain && path.is_clear_after(step, obstacles, me.body.radius * 0.95)
        };
        let is_spoilt = || {
            path.stamp != nav_agent.stamp(me.view.terrain) && !can_wait()
                || path.doors.iter().any(|&(door, at)| at as usize >= step && !is_open(door))
        };
        // No path through a door is shorter than the straight lines to it and from it.
        let may_be_better = |&door: &u32| {
            let (low, high) = obstacles.fixed.doors[door as usize].solid.figure.extent();
            let by_the_door = [me.position, goal].map(|end| length(bounds.offset(end, (low + high) * 0.5)));
            let left = path.steps[step + 1..].iter().map(|it| it.length + it.radius.abs()).sum::<f32>();
            path.is_partial
                || !nav_agent.is_straight_line_best(me.view.terrain)
                || by_the_door[0] + by_the_door[1] - length(high - low)
                    < left + length(path_following::aim(me, &path.steps[step]))
        };
        let is_bettered = || path.shut_doors.iter().filter(|&&door| is_open(door)).any(may_be_better);
        if !is_in_a_link && (urgency >= Urgency::Check && is_spoilt() || urgency == Urgency::Improve && is_bettered()) {
            return false;
        }
        let drift = length(bounds.offset(path.goal, goal));
        let is_near = drift <= (DRIFT * length(bounds.offset(me.position, goal))).max(me.body.radius);
        let is_joined = |(place, last): (Vec2, &crate::navigation::PathStep)| {
            obstacles.is_clear(last.exit, bounds.offset(last.exit, place), me.body.radius * SQUEEZE)
        };
        drift == 0.0 || is_near && (path.is_partial || place.zip(path.steps.last()).is_some_and(is_joined))
    }

    fn is_in_reach(&self, me: &SteeringContext, path: &NavPath, obstacles: &Obstacles) -> bool {
        let step = self.progress().step(me);
        let to_place = || obstacles.bounds.offset(me.position, me.row.vector(self.cells + PLACE));
        let aim = if step + 1 == path.steps.len() { to_place() } else { path_following::aim(me, &path.steps[step]) };
        // An agent that is pushing at a gap too narrow for its whole body must not count as following its path.
        let is_stuck = me.view.world.agents.stuck[me.me] > CHECK as f32
            // A crowd does not let a smoothed body push, so it is known only by being held up.
            || me.lag > 0.0 && me.member().is_some_and(|it| it.held > CHECK as f32);
        let radius = me.body.radius * if is_stuck { 0.98 } else { SQUEEZE };
        let is_clear = |it: &Obstacles| it.is_clear(me.position, aim, radius.max(0.5 * least_radius(me.position)));
        let fence = me.member().and_then(|_| me.view.index.fences.of(me.me));
        self.progress().is_in_a_link(me) || is_clear(obstacles) && fence.is_none_or(is_clear)
    }

    fn explain_no_path(&self, me: &mut SteeringContext, goal: Vec2, speed: f32) {
        if me.is_explaining_fully() {
            let nav_agent = self.path_options.nav_agent(me.body, speed, &me.view.world.agents.params[me.me]);
            let why = me.view.index.navigator.explain_no_path(me.view.terrain, &nav_agent, me.position, goal);
            let (radius, colour) = (me.body.radius.max(3.0 * me.body.scale) * 2.0, Colour::RED);
            me.sketch(|_| [1.0, 0.6].map(|share| Shape::Ring { at: why.at, radius: radius * share, colour }));
            me.remark(|| format!("no path: {}", why.reason));
        }
    }
}

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Urgency {
    /// Only the goal has moved.
    FollowTheGoal,
    Check,
    Improve,
}

/// Whether the body can go straight to a point, without crossing a door that must be reported.
fn is_straight(me: &SteeringContext, place: Vec2, is_on_a_path: bool) -> bool {
    let obstacles = &me.view.terrain.obstacles;
    let (offset, mut passes_a_door) = (obstacles.bounds.offset(me.position, place), false);
    if me.plan.uses_doors {
        obstacles.doors_along([me.position, me.position + offset], me.body.radius, |_, _| passes_a_door = true);
    }
    // A body that is touching a wall must still count as able to leave along it.
    let radius =
        me.body.radius.max(least_radius(obstacles.bounds.farthest())) * if is_on_a_path { 1.0 } else { 0.9999 };
    !passes_a_door && obstacles.is_clear(me.position, offset, radius)
}
