//! The obstacles as they now stand: which are near a place, and whether it is free.

use std::sync::Arc;

use glam::Vec2;

use super::maths::{greater, lesser};
use super::solids::{Group, Named, Shapes};
use super::{Blocks, Bounds, Edge, Edges, Figure, Fixed, Hit, Solid};
use crate::hash::{mix, mix_text};

/// Bits for what a group of obstacles stops.
pub(super) const BODIES: u8 = 1;
pub(super) const SIGHT: u8 = 2;

#[derive(Clone, Debug)]
pub(crate) struct Obstacles {
    pub bounds: Bounds,
    pub fixed: Arc<Fixed>,
    pub named: Arc<Named>,
    /// Of which doors are open.
    open_digest: u64,
    /// What each group stops now. Opening a door changes one byte here, and no index.
    stops: Vec<u8>,
    is_empty: bool,
}

fn bits(blocks: Blocks) -> u8 {
    (u8::from(blocks.stops_bodies()) * BODIES) | (u8::from(blocks.stops_sight()) * SIGHT)
}

/// The gap kept from a surface: a few steps of an `f32` this far from the origin.
#[inline(always)]
pub(super) fn skin(at: Vec2) -> f32 {
    greater(greater(at.x.abs(), at.y.abs()) * 5e-7, 1e-3)
}

/// A point has no side of a thin wall to be on, so every body has a little width.
pub(crate) fn least_radius(at: Vec2) -> f32 {
    8.0 * skin(at)
}

impl Obstacles {
    pub fn new(fixed: Arc<Fixed>) -> Self {
        let stops = Blocks::ALL.into_iter().chain(fixed.doors.iter().map(|door| door.solid.blocks)).map(bits).collect();
        let (bounds, is_empty) = (fixed.bounds, fixed.shapes.edges.is_empty());
        let mut obstacles =
            Self { bounds, fixed: fixed.clone(), named: Arc::default(), open_digest: 0, stops, is_empty };
        fixed.doors.iter().enumerate().for_each(|(nth, door)| obstacles.set_door(nth, door.starts_open));
        obstacles
    }

    /// With no doors, and none that has a name.
    pub fn plain(bounds: Bounds, figures: Vec<Figure>) -> Self {
        Self::new(Arc::new(Fixed::new(bounds, figures.into_iter().map(Solid::from).collect(), Vec::new())))
    }

    pub fn is_open(&self, door: usize) -> bool {
        self.stops[Group::of_door(door).0 as usize] == 0
    }

    pub fn set_door(&mut self, nth: usize, is_open: bool) {
        if self.is_open(nth) != is_open {
            let door = &self.fixed.doors[nth];
            self.stops[Group::of_door(nth).0 as usize] = if is_open { 0 } else { bits(door.solid.blocks) };
            self.open_digest ^= mix(mix_text(&door.name));
        }
    }

    /// Returns the one that had the name before.
    pub fn set_named(&mut self, name: &Arc<str>, solid: Option<Solid>) -> Option<Solid> {
        let before = Arc::make_mut(&mut self.named).set(name, solid);
        self.is_empty = self.fixed.shapes.edges.is_empty() && self.named.solids.is_empty();
        before
    }

    /// Of the bounds, the obstacles, and where the doors are.
    pub fn shapes_digest(&self) -> u64 {
        self.fixed.digest ^ self.fixed.doors_digest.rotate_left(1) ^ self.named.digest().rotate_left(2)
    }

    /// Of those, and of which doors are open.
    pub fn digest(&self) -> u64 {
        self.shapes_digest() ^ self.open_digest
    }

    /// All but the doors.
    pub fn solids(&self) -> impl Iterator<Item = &Solid> {
        self.fixed.solids.iter().chain(self.named.solids.values())
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.is_empty
    }

    #[inline(always)]
    pub(super) fn shapes(&self) -> impl Iterator<Item = &Shapes> {
        let count = if self.named.solids.is_empty() { 1 } else { 2 };
        (0..count).map(|nth| if nth == 0 { &self.fixed.shapes } else { self.named.shapes(self.bounds) })
    }

    #[inline(always)]
    pub(super) fn stops(&self, group: Group, what: u8) -> bool {
        self.stops[group.0 as usize] & what != 0
    }

    #[inline(always)]
    fn touching<'a>(&'a self, what: u8, low: Vec2, high: Vec2, mut visit: impl FnMut(&'a Edge)) {
        for shapes in self.shapes() {
            shapes.edges.touching(low, high, |(edge, group)| {
                if self.stops(*group, what) {
                    visit(edge);
                }
            });
        }
    }

    #[inline(always)]
    pub(super) fn beside<'a>(&'a self, what: u8, [from, to]: [Vec2; 2], reach: f32, mut visit: impl FnMut(&'a Edge)) {
        for shapes in self.shapes() {
            shapes.edges.along(from, to, reach, |(edge, group)| {
                if self.stops(*group, what) {
                    visit(edge);
                }
            });
        }
    }

    /// False means that no edge of any sort is within `radius`. It takes constant time.
    #[inline(always)]
    pub fn may_have_near(&self, point: Vec2, radius: f32) -> bool {
        let reach = radius + 16.0 * skin(point);
        self.may_have_between(point - reach, point + reach)
    }

    #[inline(always)]
    pub(super) fn may_have_between(&self, low: Vec2, high: Vec2) -> bool {
        self.fixed.shapes.edges.may_touch(low, high) | (!self.named.solids.is_empty() && self.may_have_named(low, high))
    }

    #[inline(never)]
    fn may_have_named(&self, low: Vec2, high: Vec2) -> bool {
        self.named.shapes(self.bounds).edges.may_touch(low, high)
    }

    /// Whether a body is sure to meet no obstacle, wall or wrapped edge within `reach`.
    #[inline(always)]
    pub fn is_in_the_open(&self, point: Vec2, reach: f32) -> bool {
        let to_edge = self.bounds.edge_distances(point);
        let is_inland = self.bounds.edges == Edges::Open || lesser(to_edge.x, to_edge.y) > reach + 16.0 * skin(point);
        is_inland && !self.may_have_near(point, reach)
    }

    /// Visits every edge that stops bodies and may be within `radius`.
    #[inline]
    pub fn near<'a>(&'a self, point: Vec2, radius: f32, visit: impl FnMut(&'a Edge)) {
        self.touching(BODIES, point - radius, point + radius, visit);
    }

    /// The same for those that stop sight.
    #[inline]
    pub fn occluders_near<'a>(&'a self, point: Vec2, radius: f32, visit: impl FnMut(&'a Edge)) {
        self.touching(SIGHT, point - radius, point + radius, visit);
    }

    /// Visits every edge that stops bodies and may be within `reach` of a segment.
    pub fn along<'a>(&'a self, ends: [Vec2; 2], reach: f32, visit: impl FnMut(&'a Edge)) {
        self.beside(BODIES, ends, reach, visit);
    }

    /// The same for those that are in no door and have no name.
    pub fn fixed_along(&self, [from, to]: [Vec2; 2], reach: f32, mut visit: impl FnMut(&Edge)) {
        self.fixed.shapes.edges.along(from, to, reach, |(edge, group)| {
            if group.door().is_none() && self.stops(*group, BODIES) {
                visit(edge);
            }
        });
    }

    /// Visits each edge of a door, open or shut, that may be within `reach` of a segment.
    pub fn doors_along(&self, [from, to]: [Vec2; 2], reach: f32, mut visit: impl FnMut(usize, &Edge)) {
        if !self.fixed.doors.is_empty() {
            let edges = &self.fixed.shapes.edges;
            edges.along(from, to, reach, |(edge, group)| group.door().into_iter().for_each(|door| visit(door, edge)));
        }
    }

    fn figures<'a>(&'a self, what: u8, point: Vec2, radius: f32, mut visit: impl FnMut(&'a Figure, Vec2)) {
        for shapes in self.shapes() {
            shapes.figures.touching(point - radius, point + radius, |(figure, shift, group)| {
                if self.stops(*group, what) {
                    visit(figure, *shift);
                }
            });
        }
    }

    /// Visits every obstacle that stops bodies and may be within `radius`, with the shift of its copy.
    pub fn figures_near<'a>(&'a self, point: Vec2, radius: f32, visit: impl FnMut(&'a Figure, Vec2)) {
        self.figures(BODIES, point, radius, visit);
    }

    /// The same for the plain figures that stop sight.
    pub fn cover_near<'a>(&'a self, point: Vec2, radius: f32, mut visit: impl FnMut(&'a Figure, Vec2)) {
        self.figures(SIGHT, point, radius, |figure, shift| match figure {
            Figure::Patches(patches) => patches.parts_near(point - shift, radius, |part| visit(part, shift)),
            _ => visit(figure, shift),
        });
    }

    /// Whether a body here is inside the walls and touches no obstacle.
    pub fn is_free(&self, point: Vec2, radius: f32) -> bool {
        let point = self.bounds.wrap(point);
        let mut free = self.bounds.confine(point, radius) == point;
        self.near(point, radius, |edge| free &= edge.clearance(point).0 >= radius);
        self.figures_near(point, 0.0, |figure, shift| free &= !figure.contains(point - shift));
        free
    }

    /// The nearest obstacle or wall of the world, if one is within `reach`.
    pub fn nearest_surface(&self, point: Vec2, reach: f32) -> Option<Hit> {
        let reach = reach + 16.0 * skin(point);
        let sides = [Vec2::X, Vec2::Y, Vec2::NEG_X, Vec2::NEG_Y].into_iter();
        let mut nearest = sides
            .filter_map(|along| self.raycast_walls(point, along, 0.0))
            .min_by(|a, b| a.distance.total_cmp(&b.distance));
        self.near(point, reach, |edge| {
            let (distance, normal) = edge.clearance(point);
            nearest = nearest.filter(|nearest| nearest.distance <= distance).or(Some(Hit { distance, normal }));
        });
        nearest.filter(|nearest| nearest.distance <= reach)
    }
}
