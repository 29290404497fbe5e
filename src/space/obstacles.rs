//! Rays, lines of sight and free places among the obstacles and the world's walls.

use std::sync::Arc;

use glam::Vec2;

use super::maths::{greater, length, lesser, set_bits, unit};
use super::perlin::{mix, mix_text};
use super::solids::{Group, Named, Shapes};
use super::{Blocks, Bounds, Edge, Edges, Figure, Fixed, Hit, Solid};

/// A ray in a wrapped world gives up after this many half-worlds.
pub(super) const LAPS: usize = 64;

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
    #[cfg(any(test, feature = "cli"))]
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
    fn beside<'a>(&'a self, what: u8, [from, to]: [Vec2; 2], reach: f32, mut visit: impl FnMut(&'a Edge)) {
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
    fn may_have_between(&self, low: Vec2, high: Vec2) -> bool {
        self.fixed.shapes.edges.may_touch(low, high) | (!self.named.solids.is_empty() && self.may_have_named(low, high))
    }

    #[inline(never)]
    fn may_have_named(&self, low: Vec2, high: Vec2) -> bool {
        self.named.shapes(self.bounds).edges.may_touch(low, high)
    }

    /// Whether a body is sure to meet no obstacle, wall or wrapped edge within `reach`.
    #[inline(always)]
    pub fn is_in_the_open(&self, point: Vec2, reach: f32) -> bool {
        let to_edge = point.min(self.bounds.size - point);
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
    pub fn screens_near<'a>(&'a self, point: Vec2, radius: f32, visit: impl FnMut(&'a Edge)) {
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

    #[inline(always)]
    fn is_between(&self, what: u8, from: Vec2, offset: Vec2) -> bool {
        self.may_be_between(from, offset) && self.find_between(what, from, offset)
    }

    /// False means that nothing at all stands between `from` and `from + offset`. It takes constant time.
    #[inline(always)]
    fn may_be_between(&self, from: Vec2, offset: Vec2) -> bool {
        let to = from + offset;
        let low = Vec2::new(lesser(from.x, to.x), lesser(from.y, to.y));
        self.may_have_between(low, Vec2::new(greater(from.x, to.x), greater(from.y, to.y)))
    }

    #[inline(never)]
    fn find_between(&self, what: u8, from: Vec2, offset: Vec2) -> bool {
        let (low, high) = (from.min(from + offset), from.max(from + offset));
        let is_in_the_way = |(edge, group): &(Edge, Group)| self.stops(*group, what) && edge.hides(from, offset);
        self.shapes().any(|shapes| shapes.edges.any_touching(low, high, is_in_the_way))
    }

    /// Whether something that stops sight stands between `from` and `from + offset`.
    #[inline(always)]
    pub fn hide(&self, from: Vec2, offset: Vec2) -> bool {
        self.is_between(SIGHT, from, offset)
    }

    /// Whether something that stops bodies does.
    #[inline]
    pub fn divide(&self, from: Vec2, offset: Vec2) -> bool {
        self.is_between(BODIES, from, offset)
    }

    /// The first obstacle or wall that a body of this radius meets within `reach`. `along` is a unit vector.
    pub fn cast(&self, from: Vec2, along: Vec2, reach: f32, radius: f32) -> Option<Hit> {
        self.cast_at(BODIES, from, along, reach, radius)
    }

    /// `cast`, in many directions. `meet` is given a direction's number and a distance for each thing that is met, of
    /// which the least is what `cast` would give.
    pub fn cast_fan<const N: usize>(
        &self,
        from: Vec2,
        ways: impl FnOnce() -> [Vec2; N],
        reach: f32,
        radius: f32,
        mut meet: impl FnMut(usize, f32),
    ) {
        if self.is_in_the_open(from, reach + radius) {
            return;
        }
        let (ways, slack) = (ways(), 16.0 * skin(from));
        if self.bounds.wraps() && reach >= self.bounds.size.min_element() * 0.5 {
            let hits =
                ways.iter().enumerate().filter_map(|(nth, &way)| Some((nth, self.cast(from, way, reach, radius)?)));
            return hits.for_each(|(nth, hit)| meet(nth, hit.distance));
        }
        let mut offer = |nth: usize, hit: Option<Hit>| {
            hit.filter(|hit| hit.distance <= reach).into_iter().for_each(|hit| meet(nth, hit.distance));
        };
        if self.bounds.edges == Edges::Walls {
            (0..N).for_each(|nth| offer(nth, self.cast_at_walls(from, ways[nth], radius)));
        }
        self.near(from, reach + radius + slack, |edge| {
            let (a, b, wide) = (edge.a - from, edge.b - from, (edge.radius + radius) * 1.01 + slack);
            let may_meet = (0..N).fold(0, |bits, nth| {
                let [(ahead_a, aside_a), (ahead_b, aside_b)] =
                    [a, b].map(|end| (ways[nth].dot(end), ways[nth].perp_dot(end)));
                let is_beside = (lesser(aside_a, aside_b) <= wide) & (greater(aside_a, aside_b) >= -wide);
                let is_ahead = (greater(ahead_a, ahead_b) >= -wide) & (lesser(ahead_a, ahead_b) <= reach + wide);
                bits | u32::from(is_beside & is_ahead) << nth
            });
            set_bits(may_meet).for_each(|nth| offer(nth, edge.cast(from, ways[nth], radius)));
        });
    }

    /// Where a line of sight ends.
    #[cfg(feature = "cli")]
    pub fn look(&self, from: Vec2, along: Vec2, reach: f32) -> Option<Hit> {
        self.cast_at(SIGHT, from, along, reach, 0.0)
    }

    #[inline]
    fn cast_at(&self, what: u8, from: Vec2, along: Vec2, reach: f32, radius: f32) -> Option<Hit> {
        if !self.bounds.wraps() {
            let wall = self.cast_at_walls(from, along, radius).filter(|hit| hit.distance <= reach);
            return self.cast_at_edges(what, from, along, wall.map_or(reach, |hit| hit.distance), radius).or(wall);
        }
        let stride = self.bounds.size.min_element() * 0.5;
        if (0.0..stride).contains(&reach) {
            return self.cast_at_edges(what, self.bounds.wrap(from), along, reach, radius);
        }
        let mut starts = (0..LAPS).map(|lap| lap as f32 * stride).take_while(|&gone| gone <= reach && !self.is_empty());
        starts.find_map(|gone| {
            let start = self.bounds.wrap(from + along * gone);
            let hit = self.cast_at_edges(what, start, along, (reach - gone).min(stride), radius)?;
            Some(Hit { distance: hit.distance + gone, ..hit })
        })
    }

    /// Whether a body can go straight from `from` to `from + offset`.
    pub fn is_clear(&self, from: Vec2, offset: Vec2, radius: f32) -> bool {
        self.cast(from, unit(offset), length(offset), radius).is_none()
    }

    fn cast_at_edges(&self, what: u8, from: Vec2, along: Vec2, reach: f32, radius: f32) -> Option<Hit> {
        let to = from + along * reach;
        let mut first: Option<Hit> = None;
        self.beside(what, [from, to], radius, |edge| {
            let sooner = |hit: &Hit| hit.distance <= first.map_or(reach, |first| first.distance);
            first = edge.cast(from, along, radius).filter(sooner).or(first);
        });
        first
    }

    fn cast_at_walls(&self, from: Vec2, along: Vec2, radius: f32) -> Option<Hit> {
        let on_axis = |axis: usize| {
            let margin = radius.min(self.bounds.size[axis] * 0.5);
            let wall = if along[axis] > 0.0 { self.bounds.size[axis] - margin } else { margin };
            let normal = Vec2::AXES[axis] * -along[axis].signum();
            Hit { distance: ((wall - from[axis]) / along[axis]).max(0.0), normal }
        };
        let axes = (0..2).filter(|&axis| self.bounds.edges == Edges::Walls && along[axis].abs() > 1e-6);
        axes.map(on_axis).min_by(|a, b| a.distance.total_cmp(&b.distance))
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
            .filter_map(|along| self.cast_at_walls(point, along, 0.0))
            .min_by(|a, b| a.distance.total_cmp(&b.distance));
        self.near(point, reach, |edge| {
            let (distance, normal) = edge.clearance(point);
            nearest = nearest.filter(|nearest| nearest.distance <= distance).or(Some(Hit { distance, normal }));
        });
        nearest.filter(|nearest| nearest.distance <= reach)
    }
}
