//! A path query: one agent, starting from one point.

use std::borrow::Cow;
use std::sync::Arc;

use glam::Vec2;

use super::filter::{Allowed, NavAgent, QueryFilter};
use super::navigator::Navigator;
use super::overlay::{Modifier, Overlay};
use super::regions::Regions;
use super::search::{Location, OffMeshLink};
use crate::space::maths::length;
use crate::space::{Obstacles, Terrain, least_radius};

/// A goal that is too near an obstacle is moved clear of it, by at most this many radii.
const MAX_GOAL_OFFSET: f32 = 1.5;

pub(crate) struct PathQuery<'a> {
    pub(super) navigator: &'a Navigator,
    pub(super) terrain: &'a Terrain,
    pub(super) agent: &'a NavAgent<'a>,
    /// The obstacles, with the doors that the agent may use open.
    pub(super) obstacles: Cow<'a, Obstacles>,
    pub(super) overlay: Arc<Overlay>,
    pub(super) filter: QueryFilter,
    pub(super) links: Vec<OffMeshLink>,
    pub(super) radius: f32,
    pub(super) has_barred_zones: bool,
    pub(super) from: Location,
}

impl NavAgent<'_> {
    /// The obstacles as they are for this agent, with the doors that it may use open.
    pub fn obstacles<'t>(&self, terrain: &'t Terrain) -> Cow<'t, Obstacles> {
        let (mut obstacles, fixed) = (Cow::Borrowed(&terrain.obstacles), &terrain.obstacles.fixed);
        let mut open = |door: usize| obstacles.to_mut().set_door(door, true);
        match self.doors {
            Allowed::All => (0..fixed.doors.len()).for_each(open),
            Allowed::Only(names) => names.iter().filter_map(|name| fixed.find_door(name)).for_each(&mut open),
        }
        obstacles
    }
}

/// Where a body stands to be at a goal, or `None` if the goal is deep in an obstacle.
pub(crate) fn nearest_clear_point(obstacles: &Obstacles, goal: Vec2, radius: f32) -> Option<Vec2> {
    let radius = radius.max(least_radius(goal));
    let place = obstacles.eject(goal, radius);
    (length(obstacles.bounds.offset(goal, place)) <= radius * MAX_GOAL_OFFSET + least_radius(goal)).then_some(place)
}

impl<'a> PathQuery<'a> {
    pub fn new(navigator: &'a Navigator, terrain: &'a Terrain, agent: &'a NavAgent<'a>, from: Vec2) -> Self {
        let (obstacles, overlay) = (agent.obstacles(terrain), navigator.overlay(terrain, agent));
        let (filter, radius) = (QueryFilter::new(&overlay, terrain, agent, from), agent.true_radius(terrain));
        let is_barred =
            |(modifier, cost): (&Modifier, &f64)| matches!(modifier, Modifier::Zone(_)) && cost.is_infinite();
        let has_barred_zones = overlay.modifiers.iter().zip(&filter.modifiers).any(is_barred);
        let mut links = Vec::new();
        for (nth, (_, declared)) in terrain.links.iter().enumerate().filter(|(_, (name, _))| agent.links.has(name)) {
            let end = |at: Vec2| {
                let location = overlay.locate(nearest_clear_point(&obstacles, at, radius)?);
                filter.cost(overlay.mesh.areas[location.1 as usize]).is_finite().then_some(location)
            };
            if let Some((from, to)) = end(declared.from).zip(end(declared.to)) {
                let link =
                    OffMeshLink { from, to, cost: f64::from(declared.seconds) * f64::from(agent.speed), index: nth };
                links.extend([link].into_iter().chain((!declared.is_one_way).then_some(OffMeshLink {
                    from: to,
                    to: from,
                    ..link
                })));
            }
        }
        links.sort_by_key(|link| link.from.1);
        // A body that is resting against a wall is slightly inside it.
        let from = overlay.locate(obstacles.eject(from, radius * 0.5));
        Self { navigator, terrain, agent, obstacles, overlay, filter, links, radius, has_barred_zones, from }
    }

    /// Returns a test of whether the agent can reach a triangle.
    pub(super) fn reach(&self) -> impl Fn(u32) -> bool + use<> {
        let regions: Arc<Regions> = self.navigator.regions(&self.overlay, &self.filter);
        let reached = regions.reached(self.from.1, self.links.iter().map(|link| (link.from.1, link.to.1)));
        move |triangle| reached.binary_search(&regions.of(triangle)).is_ok()
    }

    /// Returns a test of whether there is a path to a goal, which needs no search.
    pub fn reachability(self) -> impl Fn(Vec2) -> bool + use<'a> {
        let is_reached = self.reach();
        move |goal| {
            nearest_clear_point(&self.obstacles, goal, self.radius)
                .is_some_and(|at| is_reached(self.overlay.locate(at).1))
        }
    }
}
