//! One traveller, setting out from one place.

use std::borrow::Cow;
use std::sync::Arc;

use glam::Vec2;

use super::filter::{Allowed, Rules, Traveller};
use super::navigator::Navigator;
use super::overlay::{Modifier, Overlay};
use super::regions::Regions;
use super::search::{Leap, Spot};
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
    pub(super) overlay: Arc<Overlay>,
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
}

/// Where a body stands to be at a goal, unless the goal is deep in an obstacle.
pub(crate) fn standing_place(obstacles: &Obstacles, goal: Vec2, radius: f32) -> Option<Vec2> {
    let radius = radius.max(least_radius(goal));
    let place = obstacles.eject(goal, radius);
    (length(obstacles.bounds.offset(goal, place)) <= radius * NUDGE + least_radius(goal)).then_some(place)
}

impl<'a> Trip<'a> {
    pub fn new(navigator: &'a Navigator, terrain: &'a Terrain, traveller: &'a Traveller<'a>, from: Vec2) -> Self {
        let (obstacles, overlay) = (traveller.obstacles(terrain), navigator.overlay(terrain, traveller));
        let (rules, radius) = (Rules::new(&overlay, terrain, traveller, from), traveller.true_radius(terrain));
        let is_barred =
            |(modifier, cost): (&Modifier, &f64)| matches!(modifier, Modifier::Zone(_)) && cost.is_infinite();
        let has_barred_zones = overlay.modifiers.iter().zip(&rules.modifiers).any(is_barred);
        let mut leaps = Vec::new();
        for (nth, (_, link)) in terrain.links.iter().enumerate().filter(|(_, (name, _))| traveller.links.has(name)) {
            let end = |at: Vec2| {
                let spot = overlay.locate(standing_place(&obstacles, at, radius)?);
                rules.cost(overlay.mesh.areas[spot.1 as usize]).is_finite().then_some(spot)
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
        let from = overlay.locate(obstacles.eject(from, radius * 0.5));
        Self { navigator, terrain, traveller, obstacles, overlay, rules, leaps, radius, has_barred_zones, from }
    }

    /// Says of a triangle whether the traveller can get to it.
    pub(super) fn reach(&self) -> impl Fn(u32) -> bool + use<> {
        let regions: Arc<Regions> = self.navigator.regions(&self.overlay, &self.rules);
        let reached = regions.reached(self.from.1, self.leaps.iter().map(|leap| (leap.from.1, leap.to.1)));
        move |triangle| reached.binary_search(&regions.of(triangle)).is_ok()
    }

    /// Says of a goal whether there is a way to it, with no search.
    pub fn reacher(self) -> impl Fn(Vec2) -> bool + use<'a> {
        let is_reached = self.reach();
        move |goal| {
            standing_place(&self.obstacles, goal, self.radius).is_some_and(|at| is_reached(self.overlay.locate(at).1))
        }
    }
}
