//! What the obstacles are, and the indexes that find them.

use std::collections::BTreeMap;
use std::sync::{Arc, OnceLock};

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::boxes::Boxes;
use super::{Bounds, Edge, Figure};
use crate::hash::{mix, mix_text};

/// What an obstacle stops.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Blocks {
    #[default]
    Both,
    Sight,
    Movement,
}

impl Blocks {
    pub const ALL: [Self; 3] = [Self::Both, Self::Sight, Self::Movement];
    /// As scripts and levels spell them.
    pub const NAMES: [&str; 3] = ["both", "sight", "movement"];

    /// In any letter case.
    pub fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().position(|known| known.eq_ignore_ascii_case(name)).map(|nth| Self::ALL[nth])
    }

    pub fn stops_bodies(self) -> bool {
        self != Self::Sight
    }

    pub fn stops_sight(self) -> bool {
        self != Self::Movement
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Solid {
    pub figure: Figure,
    pub blocks: Blocks,
}

impl From<Figure> for Solid {
    fn from(figure: Figure) -> Self {
        Self { figure, blocks: Blocks::Both }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Door {
    pub name: Arc<str>,
    pub solid: Solid,
    pub starts_open: bool,
}

/// Obstacles that always stop the same things: one group for each of `Blocks::ALL`, and then one for each door.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Group(pub u32);

impl Group {
    pub fn of_door(door: usize) -> Self {
        Self((Blocks::ALL.len() + door) as u32)
    }

    pub fn door(self) -> Option<usize> {
        (self.0 as usize).checked_sub(Blocks::ALL.len())
    }
}

/// In a wrapped world these hold copies all round, so that no query has to think about wrapping.
#[derive(Debug)]
pub(super) struct Shapes {
    pub edges: Boxes<(Edge, Group)>,
    /// Each with the shift of its copy.
    pub figures: Boxes<(Figure, Vec2, Group)>,
}

impl Shapes {
    fn new<'a>(bounds: Bounds, all: impl Iterator<Item = (&'a Figure, Group)> + Clone) -> Self {
        let (mut edges, mut figures) = (Vec::new(), Vec::new());
        let is_far = |low: Vec2, high: Vec2| {
            bounds.wraps() && (low.cmpgt(bounds.size * 1.6).any() || high.cmplt(bounds.size * -0.6).any())
        };
        for shift in bounds.shifts() {
            for (figure, group) in all.clone() {
                let (low, high) = figure.extent();
                if !is_far(low + shift, high + shift) {
                    figures.push((low + shift, high + shift, (figure.clone(), shift, group)));
                    let boxed = figure.edges().into_iter().map(|edge| edge.shifted(shift).boxed());
                    let is_needed = |low, high| !matches!(figure, Figure::Patches(_)) || !is_far(low, high);
                    edges.extend(boxed.filter(|it| is_needed(it.0, it.1)).map(|it| (it.0, it.1, (it.2, group))));
                }
            }
        }
        Self { edges: Boxes::new(edges), figures: Boxes::new(figures) }
    }
}

pub(crate) fn digest_of_points(start: u64, points: impl IntoIterator<Item = Vec2>) -> u64 {
    points
        .into_iter()
        .fold(start, |digest, at| mix(digest ^ u64::from(at.x.to_bits()) << 32 ^ u64::from(at.y.to_bits())))
}

impl Figure {
    pub fn digest(&self, start: u64) -> u64 {
        let points = |part: &Self| <[Vec2; 2]>::from(part.extent()).into_iter().chain(part.corners());
        digest_of_points(start, self.parts().iter().flat_map(points))
    }
}

impl Solid {
    fn digest(&self, start: u64) -> u64 {
        self.figure.digest(start ^ self.blocks as u64)
    }
}

/// The obstacles that no script can change, and where the doors are.
#[derive(Debug)]
pub(crate) struct Fixed {
    pub bounds: Bounds,
    pub solids: Vec<Solid>,
    /// In order of name.
    pub doors: Vec<Door>,
    /// Of the bounds and the solids.
    pub digest: u64,
    pub doors_digest: u64,
    pub(super) shapes: Shapes,
}

impl Fixed {
    pub fn new(bounds: Bounds, solids: Vec<Solid>, doors: Vec<Door>) -> Self {
        let of_solids = solids.iter().map(|solid| (&solid.figure, Group(solid.blocks as u32)));
        let of_doors = doors.iter().enumerate().map(|(nth, door)| (&door.solid.figure, Group::of_door(nth)));
        let shapes = Shapes::new(bounds, of_solids.chain(of_doors));
        let digest = solids.iter().fold(bounds.edges as u64, |digest, solid| solid.digest(digest));
        let doors_digest = doors.iter().fold(0, |digest, door| door.solid.digest(digest ^ mix_text(&door.name)));
        // Saved paths hold this digest, so an origin of zero adds nothing to it.
        let corners = [bounds.size].into_iter().chain((bounds.origin != Vec2::ZERO).then_some(bounds.origin));
        Self { bounds, solids, doors, digest: digest_of_points(digest, corners), doors_digest, shapes }
    }

    pub fn find_door(&self, name: &str) -> Option<usize> {
        self.doors.binary_search_by(|door| (*door.name).cmp(name)).ok()
    }
}

/// The obstacles that have names, and so can come and go. They are indexed when first asked about, so that a script
/// which sets a thousand pays once.
#[derive(Debug, Default)]
pub(crate) struct Named {
    pub solids: BTreeMap<Arc<str>, Solid>,
    /// Of all the solids.
    pub corners: usize,
    shapes: OnceLock<Shapes>,
    digest: OnceLock<u64>,
}

impl Clone for Named {
    fn clone(&self) -> Self {
        Self { solids: self.solids.clone(), corners: self.corners, ..Self::default() }
    }
}

fn corners(solid: Option<&Solid>) -> usize {
    solid.map_or(0, |solid| solid.figure.corners().len())
}

impl Named {
    /// Whether setting this would keep within the limit on corners, or at least not go further over it.
    pub fn has_room_for(&self, name: &str, solid: Option<&Solid>) -> bool {
        self.corners - corners(self.solids.get(name)) + corners(solid) <= crate::limits::NAMED_CORNERS.max(self.corners)
    }

    /// Returns the one that had the name before.
    pub fn set(&mut self, name: &Arc<str>, solid: Option<Solid>) -> Option<Solid> {
        (self.shapes, self.digest) = (OnceLock::new(), OnceLock::new());
        self.corners += corners(solid.as_ref());
        let before = match solid {
            Some(solid) => self.solids.insert(name.clone(), solid),
            None => self.solids.remove(name),
        };
        self.corners -= corners(before.as_ref());
        before
    }

    pub(super) fn shapes(&self, bounds: Bounds) -> &Shapes {
        let all = || self.solids.values().map(|solid| (&solid.figure, Group(solid.blocks as u32)));
        self.shapes.get_or_init(|| Shapes::new(bounds, all()))
    }

    pub fn digest(&self) -> u64 {
        *self.digest.get_or_init(|| self.solids.values().fold(0, |digest, solid| solid.digest(digest)))
    }
}
