//! One traveller, setting out from one place.

use std::borrow::Cow;
use std::sync::Arc;

use glam::Vec2;

use super::chart::{Chart, Piece};
use super::regions::Regions;
use super::rules::{Allowed, Rules, Traveller};
use super::search::{Found, Leap, Query, Spot};
use super::way::{Step, Way};
use super::{Navigator, geometry};
use crate::space::maths::length;
use crate::space::{Obstacles, Terrain, least_radius};

/// A goal that is too near an obstacle is moved clear of it, by at most this many radii.
const NUDGE: f32 = 1.5;

pub(crate) struct Trip<'a> {
    pub(super) navigator: &'a Navigator,
    pub(super) terrain: &'a Terrain,
    pub(super) traveller: &'a Traveller<'a>,
    /// With the doors that it may use open.
    pub(super) obstacles: Cow<'a, Obstacles>,
    pub(super) chart: Arc<Chart>,
    pub(super) rules: Rules,
    pub(super) leaps: Vec<Leap>,
    pub(super) radius: f32,
    pub(super) has_barred_zones: bool,
    pub(super) from: Spot,
}

impl Traveller<'_> {
    /// As they are for it, with the doors that it may use open.
    pub fn obstacles<'t>(&self, terrain: &'t Terrain) -> Cow<'t, Obstacles> {
        let (mut obstacles, fixed) = (Cow::Borrowed(&terrain.obstacles), &terrain.obstacles.fixed);
        let mut open = |door: usize| obstacles.to_mut().set_door(door, true);
        match self.doors {
            Allowed::All => (0..fixed.doors.len()).for_each(open),
            Allowed::Only(names) => names.iter().filter_map(|name| fixed.find_door(name)).for_each(&mut open),
        }
        obstacles
    }

    /// The length of the way that `go_to` would take, and its points.
    pub fn measure(
        &self,
        navigator: &Navigator,
        terrain: &Terrain,
        from: Vec2,
        goal: Vec2,
        takes_nearest: bool,
    ) -> Option<(f32, Vec<Vec2>)> {
        let (bounds, goal) = (terrain.bounds, terrain.bounds.wrap(goal));
        let straight = standing_place(&terrain.obstacles, goal, self.radius).and_then(|place| {
            let offset = bounds.offset(from, place);
            let is_best = self.likes_straight_lines(terrain) && terrain.obstacles.is_clear(from, offset, self.radius);
            is_best.then(|| (length(offset), vec![from, place]))
        });
        straight.or_else(|| {
            let trip = Trip::new(navigator, terrain, self, from);
            let way = if takes_nearest { trip.way_towards(goal) } else { trip.way_to(goal) }?;
            let lines = way.lines(from, 0, &bounds, self.radius);
            Some((way.length(&lines, 0, &bounds, self.speed), lines.concat()))
        })
    }
}

/// Where a body stands to be at a goal, unless the goal is deep in an obstacle.
pub(crate) fn standing_place(obstacles: &Obstacles, goal: Vec2, radius: f32) -> Option<Vec2> {
    let radius = radius.max(least_radius(goal));
    let place = obstacles.eject(goal, radius);
    (length(obstacles.bounds.offset(goal, place)) <= radius * NUDGE + least_radius(goal)).then_some(place)
}

impl<'a> Trip<'a> {
    pub fn new(navigator: &'a Navigator, terrain: &'a Terrain, traveller: &'a Traveller<'a>, from: Vec2) -> Self {
        let (obstacles, chart) = (traveller.obstacles(terrain), navigator.chart(terrain, traveller));
        let (rules, radius) = (Rules::new(&chart, terrain, traveller, from), traveller.true_radius(terrain));
        let is_barred = |(piece, cost): (&Piece, &f64)| matches!(piece, Piece::Zone(_)) && cost.is_infinite();
        let has_barred_zones = chart.pieces.iter().zip(&rules.pieces).any(is_barred);
        let mut leaps = Vec::new();
        for (nth, (_, link)) in terrain.links.iter().enumerate().filter(|(_, (name, _))| traveller.links.has(name)) {
            let end = |at: Vec2| {
                let spot = chart.locate(standing_place(&obstacles, at, radius)?);
                rules.cost(chart.mesh.grounds[spot.1 as usize]).is_finite().then_some(spot)
            };
            if let Some((from, to)) = end(link.from).zip(end(link.to)) {
                let leap = Leap { from, to, cost: f64::from(link.seconds) * f64::from(traveller.speed), link: nth };
                leaps.extend([leap].into_iter().chain((!link.is_one_way).then_some(Leap {
                    from: to,
                    to: from,
                    ..leap
                })));
            }
        }
        leaps.sort_by_key(|leap| leap.from.1);
        // One that is resting on a wall is a hair inside it.
        let from = chart.locate(obstacles.eject(from, radius * 0.5));
        Self { navigator, terrain, traveller, obstacles, chart, rules, leaps, radius, has_barred_zones, from }
    }

    /// Says of a triangle whether the traveller can get to it.
    pub(super) fn reach(&self) -> impl Fn(u32) -> bool + use<> {
        let regions: Arc<Regions> = self.navigator.regions(&self.chart, &self.rules);
        let reached = regions.reached(self.from.1, self.leaps.iter().map(|leap| (leap.from.1, leap.to.1)));
        move |triangle| reached.binary_search(&regions.of(triangle)).is_ok()
    }

    /// Says of a goal whether there is a way to it, with no search.
    pub fn reacher(self) -> impl Fn(Vec2) -> bool + use<'a> {
        let is_reached = self.reach();
        move |goal| {
            standing_place(&self.obstacles, goal, self.radius).is_some_and(|at| is_reached(self.chart.locate(at).1))
        }
    }

    fn search(&self, to: Spot, leaps: &[Leap], most: f64) -> Option<Found> {
        let (chart, rules, room) = (&*self.chart, &self.rules, &|ends| self.room_along(ends));
        let query = Query { chart, rules, room, leaps, from: self.from, to, most, is_exact: true };
        self.rules.cost(self.chart.mesh.grounds[self.from.1 as usize]).is_finite().then_some(())?;
        query.run().or_else(|| most.is_infinite().then(|| Query { is_exact: false, ..query }.run())?)
    }

    fn way_to_place(&self, goal: Vec2, place: Vec2) -> Option<Way> {
        let to = self.chart.locate(place);
        let found = self.reach()(to.1).then(|| self.search(to, &self.leaps, f64::INFINITY))??;
        let mut steps = self.shape(self.from.0, &found.moves, to.0);
        // An open world goes on past its mesh.
        steps.last_mut()?.exit = place;
        let (doors, stamp) = (self.doors_passed(&steps), self.traveller.stamp(self.terrain));
        Some(Way { goal, steps, is_partial: false, stamp, doors, shut_doors: found.shut_doors })
    }

    /// The cheapest way that the body fits through.
    pub fn way_to(&self, goal: Vec2) -> Option<Way> {
        self.way_to_place(goal, standing_place(&self.obstacles, goal, self.radius)?)
    }

    /// The same, or else the way to the nearest place that it can reach.
    pub fn way_towards(&self, goal: Vec2) -> Option<Way> {
        self.way_to(goal).or_else(|| {
            let way = self.way_to_place(goal, self.nearest_approach(goal)?)?;
            let shut = (0..self.obstacles.fixed.doors.len()).filter(|&door| !self.obstacles.is_open(door));
            Some(Way { is_partial: true, shut_doors: shut.map(|door| door as u32).collect(), ..way })
        })
    }

    /// For an agent that has been pushed aside: a short way back to the end of one step, and then the rest as it was.
    pub fn rejoin(&self, way: &Way, step: usize) -> Option<Way> {
        let (joint, rest) = way.steps.get(step..)?.split_first()?;
        let (to, here) = (self.chart.locate(joint.exit), self.from.0.as_vec2());
        let direct = f64::from(length(self.terrain.bounds.offset(here, joint.exit)) + 4.0 * self.radius);
        let rate = self.rules.cost(self.chart.mesh.grounds[self.from.1 as usize]);
        let mut steps = self.shape(self.from.0, &self.search(to, &[], 1.5 * direct * rate)?.moves, to.0);
        steps.pop();
        // The joint takes the place of any bend round its own corner.
        let centre = |step: &Step| step.exit + step.inwards();
        let is_same =
            |step: &Step| length(self.terrain.bounds.offset(centre(step), centre(joint))) < 0.01 * self.radius;
        steps.pop_if(|last| is_same(last) && last.out.dot(joint.out) > 0.99);
        steps.extend([joint].into_iter().chain(rest).cloned());
        Some(Way { doors: self.doors_passed(&steps), steps, shut_doors: way.shut_doors.clone(), ..*way })
    }

    fn doors_passed(&self, steps: &[Step]) -> Vec<(u32, u32)> {
        let (bounds, mut from, mut doors) = (self.terrain.bounds, self.from.0.as_vec2(), Vec::new());
        for (step, nth) in steps.iter().zip(0..).take_while(|_| !self.obstacles.fixed.doors.is_empty()) {
            let start = bounds.wrap(from);
            let ends = [start, start + bounds.offset(start, step.exit)];
            self.obstacles.doors_along(ends, self.radius, |door, edge| {
                let pair = geometry::nearest_pair(ends.map(|at| at.as_dvec2()), [edge.a.as_dvec2(), edge.b.as_dvec2()]);
                let gap = pair.map_or(0.0, |[a, b]| geometry::norm(b - a) as f32) - edge.radius;
                if gap < self.radius * 0.8 && self.obstacles.is_open(door) {
                    doors.push((door as u32, nth));
                }
            });
            from = step.onward();
        }
        doors.dedup();
        doors
    }
}
