//! Everything in a scene that is not an agent, and what scripts have changed of it.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::scatter::Scatter;
use super::solids::digest_of_points;
use super::{Bounds, Figure, Flow, Obstacles, Solid};
use crate::hash::{mix, mix_text};
use crate::limits::MAGNITUDE;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Path {
    pub points: Arc<[Vec2]>,
    pub looped: bool,
}

/// The named things in a scene.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Landmarks {
    /// A level may give one name to several, and a name has at least one.
    pub markers: BTreeMap<Arc<str>, Arc<[Vec2]>>,
    pub zones: BTreeMap<Arc<str>, Figure>,
    pub paths: BTreeMap<Arc<str>, Path>,
    pub flows: BTreeMap<Arc<str>, Flow>,
    /// Of those inside a zone, by its name.
    pub visibility: BTreeMap<Arc<str>, f32>,
}

/// Stairs, a ladder or a portal.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Link {
    pub from: Vec2,
    pub to: Vec2,
    pub seconds: f32,
    pub is_one_way: bool,
}

/// What a script has said that some ground costs everyone.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cost {
    pub cost: f32,
    /// Where, unless it is the zone of the same name.
    pub ground: Option<Figure>,
}

/// What scripts have done to the terrain. `None` is something that they have taken away.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Changes {
    pub open_doors: BTreeMap<Arc<str>, bool>,
    pub obstacles: BTreeMap<Arc<str>, Option<Solid>>,
    pub links: BTreeMap<Arc<str>, Option<Link>>,
    pub costs: BTreeMap<Arc<str>, Cost>,
    #[serde(default)]
    pub visibility: BTreeMap<Arc<str>, f32>,
}

/// A copy is cheap, and shares whatever neither goes on to change.
#[derive(Clone)]
pub(crate) struct Terrain {
    pub bounds: Bounds,
    pub obstacles: Obstacles,
    pub landmarks: Arc<Landmarks>,
    pub links: Arc<BTreeMap<Arc<str>, Link>>,
    pub costs: Arc<BTreeMap<Arc<str>, Cost>>,
    /// The scene's, with scripts' changes.
    pub visibility: Arc<BTreeMap<Arc<str>, f32>>,
    zones_digest: Arc<OnceLock<u64>>,
    stamp: OnceLock<u64>,
    scatter: Arc<Scatter>,
}

impl Terrain {
    pub fn new(obstacles: Obstacles, landmarks: Landmarks, links: BTreeMap<Arc<str>, Link>) -> Self {
        Self {
            bounds: obstacles.bounds,
            obstacles,
            visibility: Arc::new(landmarks.visibility.clone()),
            landmarks: Arc::new(landmarks),
            links: Arc::new(links),
            costs: Arc::default(),
            zones_digest: Arc::default(),
            stamp: OnceLock::new(),
            scatter: Arc::default(),
        }
    }

    pub fn with(&self, changes: &Changes) -> Self {
        let mut terrain = self.clone();
        for (name, is_open) in &changes.open_doors {
            self.obstacles
                .fixed
                .find_door(name)
                .into_iter()
                .for_each(|door| terrain.obstacles.set_door(door, *is_open));
        }
        changes.obstacles.iter().for_each(|(name, solid)| drop(terrain.set_obstacle(name, solid.clone())));
        changes.links.iter().for_each(|(name, link)| terrain.set_link(name, *link));
        changes.costs.iter().for_each(|(name, cost)| terrain.set_cost(name, Some(cost.clone())));
        changes.visibility.iter().for_each(|(zone, visibility)| terrain.set_visibility(zone, *visibility));
        terrain
    }

    /// Returns the one that had the name before.
    pub fn set_obstacle(&mut self, name: &Arc<str>, solid: Option<Solid>) -> Option<Solid> {
        self.stamp = OnceLock::new();
        self.obstacles.set_named(name, solid)
    }

    pub fn set_link(&mut self, name: &Arc<str>, link: Option<Link>) {
        self.stamp = OnceLock::new();
        set(Arc::make_mut(&mut self.links), name, link);
    }

    pub fn set_cost(&mut self, name: &Arc<str>, cost: Option<Cost>) {
        self.stamp = OnceLock::new();
        set(Arc::make_mut(&mut self.costs), name, cost);
    }

    pub fn set_visibility(&mut self, zone: &Arc<str>, visibility: f32) {
        Arc::make_mut(&mut self.visibility).insert(zone.clone(), visibility);
    }

    /// The zones that have a visibility, each with its name and that.
    pub fn dim_zones(&self) -> impl Iterator<Item = (&Arc<str>, &Figure, f32)> {
        self.visibility
            .iter()
            .filter_map(|(name, visibility)| Some((name, self.landmarks.zones.get(name)?, *visibility)))
    }

    /// The product of the visibilities of the zones that a point is in.
    pub fn visibility_at(&self, point: Vec2) -> f32 {
        let holding = self.dim_zones().filter(|(_, zone, _)| self.is_inside(zone, point));
        holding.fold(1.0, |product, (.., visibility)| (product * visibility).min(MAGNITUDE as f32))
    }

    /// The ground that a cost of this name is for.
    pub fn ground(&self, name: &str) -> Option<&Figure> {
        self.costs.get(name).and_then(|cost| cost.ground.as_ref()).or_else(|| self.landmarks.zones.get(name))
    }

    /// Of the shapes of all that may have a cost.
    pub fn grounds_digest(&self) -> u64 {
        let with = |sum: u64, (name, ground): (&Arc<str>, &Figure)| ground.digest(sum ^ mix_text(name));
        let of_zones = *self.zones_digest.get_or_init(|| self.landmarks.zones.iter().fold(0, with));
        self.costs.iter().filter_map(|(name, cost)| Some((name, cost.ground.as_ref()?))).fold(of_zones, with)
    }

    /// A digest of all that a path depends on, apart from which doors are open.
    #[inline]
    pub fn stamp(&self) -> u64 {
        *self.stamp.get_or_init(|| {
            let start = mix(self.obstacles.shapes_digest()) ^ self.grounds_digest();
            let with_links = self.links.iter().fold(start, |sum, (name, link)| {
                let rules = Vec2::new(link.seconds, link.is_one_way.into());
                digest_of_points(sum ^ mix_text(name), [link.from, link.to, rules])
            });
            self.costs
                .iter()
                .fold(with_links, |sum, (name, it)| mix(sum ^ mix_text(name) ^ u64::from(it.cost.to_bits())))
        })
    }

    /// A random point of an area, from draws between 0 and 1, where a body touches no obstacle.
    pub fn free_point(&self, area: &Figure, radius: f32, draw: impl FnMut() -> f32) -> Vec2 {
        self.scatter.point(area, radius, &self.obstacles, draw)
    }

    /// Whether a point is in a zone, which may hang over a wrapped edge.
    pub fn is_inside(&self, zone: &Figure, point: Vec2) -> bool {
        zone.contains(point) || zone.contains(zone.centre() + self.bounds.offset(zone.centre(), point))
    }
}

fn set<T>(map: &mut BTreeMap<Arc<str>, T>, name: &Arc<str>, value: Option<T>) {
    match value {
        Some(value) => map.insert(name.clone(), value),
        None => map.remove(name),
    };
}
