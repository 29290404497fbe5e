//! The query filter: what one agent may cross, and what each area costs it.

use std::sync::Arc;

use glam::Vec2;
use smallvec::SmallVec;

use super::navmesh::{Area, NONE};
use super::overlay::{Bottleneck, Modifier, Overlay};
use super::toll::Toll;
use crate::hash::{mix, mix_text};
use crate::space::{Terrain, least_radius};

/// The cost of a barred zone to an agent that starts inside it, so that the agent can leave.
const ESCAPE_COST: f64 = 1000.0;

/// A set of doors, or of off-mesh links.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Allowed {
    All,
    Only(Vec<Arc<str>>),
}

impl Allowed {
    pub const NONE: Self = Self::Only(Vec::new());

    pub fn has(&self, name: &str) -> bool {
        match self {
            Self::All => true,
            Self::Only(names) => names.iter().any(|allowed| **allowed == *name),
        }
    }

    fn digest(&self) -> u64 {
        if let Self::Only(names) = self { names.iter().fold(1, |sum, name| mix(sum ^ mix_text(name))) } else { 0 }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct NavAgent<'a> {
    pub radius: f32,
    /// Converts an off-mesh link's seconds into a length.
    pub speed: f32,
    /// The doors that the agent may go through even when they are shut.
    pub doors: &'a Allowed,
    pub links: &'a Allowed,
    /// Costs by zone, which override the world's.
    pub costs: Vec<(&'a Arc<str>, f32)>,
    pub tolls: Vec<Toll>,
}

impl NavAgent<'_> {
    /// A digest of everything that the agent's paths depend on, except which doors are open.
    pub fn stamp(&self, terrain: &Terrain) -> u64 {
        let own = mix(self.doors.digest() ^ u64::from(self.radius.to_bits())) ^ self.links.digest().rotate_left(7);
        let with_cost =
            |sum: u64, (name, cost): &(&Arc<str>, f32)| mix(sum ^ mix_text(name) ^ u64::from(cost.to_bits()));
        let bits = |toll: &Toll| u64::from(toll.cost.to_bits()) << 32 | u64::from(toll.ends[0].element_sum().to_bits());
        let own = self.tolls.iter().fold(own, |sum, toll| mix(sum ^ bits(toll)));
        self.costs.iter().fold(own ^ terrain.stamp(), with_cost)
    }

    /// Whether an unobstructed straight line is sure to be the agent's best path.
    pub fn is_straight_line_best(&self, terrain: &Terrain) -> bool {
        let is_plain = self.costs.is_empty() && terrain.costs.is_empty() && self.tolls.is_empty();
        is_plain && (terrain.links.is_empty() || *self.links == Allowed::NONE)
    }

    /// The sorted names of the zones that have a cost for the agent.
    pub(super) fn zones(&self, terrain: &Terrain) -> Vec<Arc<str>> {
        let all = self.costs.iter().map(|(name, _)| *name).chain(terrain.costs.keys());
        let mut zones: Vec<_> = all.filter(|name| terrain.ground(name).is_some()).cloned().collect();
        zones.sort();
        zones.dedup();
        zones
    }

    /// The sorted names of the zones that the agent may not enter.
    pub fn barred_zones(&self, terrain: &Terrain) -> Vec<Arc<str>> {
        let mut zones = self.zones(terrain);
        zones.retain(|zone| self.cost_of(zone, terrain).is_infinite());
        zones
    }

    /// The agent's cost in a zone.
    pub(super) fn cost_of(&self, zone: &str, terrain: &Terrain) -> f32 {
        let own = self.costs.iter().find(|(name, _)| ***name == *zone).map(|(_, cost)| *cost);
        own.or_else(|| Some(terrain.costs.get(zone)?.cost)).unwrap_or(1.0)
    }

    /// The radius that the integrator uses.
    pub(super) fn true_radius(&self, terrain: &Terrain) -> f32 {
        self.radius.max(least_radius(terrain.bounds.farthest()))
    }
}

/// One agent's width and costs on one overlay.
#[derive(Clone)]
pub(super) struct QueryFilter {
    /// The narrowest gap that the agent fits through.
    pub width: f32,
    /// The cost of each modifier: infinite if it blocks the agent, and zero if it is absent.
    pub modifiers: Vec<f64>,
    areas: Vec<f64>,
    /// The lowest cost of any area.
    pub min_cost: f64,
}

impl QueryFilter {
    pub fn new(overlay: &Overlay, terrain: &Terrain, agent: &NavAgent, from: Vec2) -> Self {
        let obstacles = &terrain.obstacles;
        let cost = |modifier: &Modifier| match modifier {
            Modifier::Door(nth) if obstacles.is_open(*nth) || agent.doors.has(&obstacles.fixed.doors[*nth].name) => 0.0,
            Modifier::Door(_) | Modifier::Obstacles => f64::INFINITY,
            Modifier::Zone(name) => agent.cost_of(name, terrain).into(),
        };
        let mut modifiers: Vec<f64> = overlay.modifiers.iter().map(cost).collect();
        if overlay.has_zones() {
            for &zone in &overlay.areas[overlay.mesh.areas[overlay.locate(from).1 as usize].0 as usize] {
                modifiers[zone as usize] =
                    if modifiers[zone as usize].is_finite() { modifiers[zone as usize] } else { ESCAPE_COST };
            }
        }
        let highest = |zones: &SmallVec<_>| zones.iter().map(|&zone| modifiers[zone as usize]).reduce(f64::max);
        let mut areas: Vec<f64> = overlay.areas.iter().map(|zones| highest(zones).unwrap_or(1.0)).collect();
        areas[Area::SOLID.0 as usize] = f64::INFINITY;
        // A gap of exactly the body's width would leave the integrator no margin for rounding.
        let width = 2.0 * agent.true_radius(terrain) + 0.25 * least_radius(terrain.bounds.farthest());
        Self { width, modifiers, min_cost: areas.iter().copied().fold(1.0, f64::min), areas }
    }

    #[inline]
    pub fn cost(&self, area: Area) -> f64 {
        self.areas[area.0 as usize]
    }

    /// Whether both ends of a bottleneck cost more than `cost`.
    pub fn applies(&self, bottleneck: &Bottleneck, cost: f64) -> bool {
        bottleneck.modifiers.iter().all(|&modifier| modifier == NONE || self.modifiers[modifier as usize] > cost)
    }

    /// The width of the narrowest gap that an edge is part of, between things that block the agent.
    pub fn gap(&self, overlay: &Overlay, edge: u32) -> f32 {
        let applying = overlay.bottlenecks_of(edge).filter(|bottleneck| self.applies(bottleneck, f64::MAX));
        applying.fold(overlay.mesh.edge(edge).width, |width, bottleneck| width.min(bottleneck.width))
    }

    /// Whether a bottleneck stops a body that is on an area of this cost. Only the body's centre has to keep off an
    /// area that is merely expensive.
    #[inline]
    pub fn is_too_narrow(&self, bottleneck: &Bottleneck, cost: f64) -> bool {
        let fraction = |modifier: u32| match self.modifiers.get(modifier as usize) {
            Some(cost) if cost.is_finite() => 0.0,
            _ => 0.5,
        };
        bottleneck.width < self.width * (fraction(bottleneck.modifiers[0]) + fraction(bottleneck.modifiers[1]))
            && self.applies(bottleneck, cost)
    }

    /// Whether a body on an area of this cost avoids a vertex. A path bends at no other vertex.
    pub fn is_avoided(&self, overlay: &Overlay, vertex: u32, cost: f64) -> bool {
        overlay.mesh.is_on_a_wall(vertex)
            || overlay.mesh.edges_from(vertex).any(|edge| {
                let mut outlines = overlay.bottlenecks_of(edge).filter(|bottleneck| bottleneck.width == 0.0);
                let area = overlay.mesh.area(edge);
                self.cost(area) > cost && area != Area::PAST_SEAM || outlines.any(|it| self.applies(it, cost))
            })
    }

    /// A digest of which modifiers block the agent.
    pub fn digest(&self) -> u64 {
        self.modifiers
            .iter()
            .zip(0..)
            .filter(|(cost, _)| cost.is_infinite())
            .fold(0, |sum, (_, nth)| mix(sum + nth) >> 1)
    }
}
