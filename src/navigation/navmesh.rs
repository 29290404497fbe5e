//! Triangles that cover the world, and the three ways of dividing them.
//!
//! Each side between two obstacles knows the width of that gap. A body can go wherever it need cross no side that is
//! narrower than itself, so one mesh serves every radius.

use glam::DVec2;

use super::geometry::{leftness, norm};

pub(super) const NONE: u32 = u32::MAX;
/// The width of a side that is part of no gap, and must stay where it is all the same.
pub(super) const DRAWN: f32 = f32::MAX;

/// One side of one triangle, which is to its left. Triangle `t` has the sides `3t`, `3t + 1` and `3t + 2`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Side {
    /// The vertex that it starts at.
    pub from: u32,
    /// The same side, of the triangle beyond.
    pub twin: u32,
    /// Of the gap between fixed obstacles that it is part of: zero for a wall, and infinite if it is part of none.
    pub width: f32,
    /// The first of the gaps that it is part of only sometimes.
    pub squeeze: u32,
}

impl Side {
    pub fn open(from: u32, twin: u32) -> Self {
        Self { from, twin, width: f32::INFINITY, squeeze: NONE }
    }
}

/// What a triangle is made of. Those after `PLAIN` are sets of zones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Ground(pub u32);

impl Ground {
    pub const SOLID: Self = Self(0);
    /// Past the seam of a wrapped world.
    pub const BEYOND: Self = Self(1);
    pub const PLAIN: Self = Self(2);

    pub fn is_floor(self) -> bool {
        self.0 >= Self::PLAIN.0
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Mesh {
    pub points: Vec<DVec2>,
    pub sides: Vec<Side>,
    pub grounds: Vec<Ground>,
    /// A side that starts at each vertex.
    pub leaving: Vec<u32>,
    /// The least and greatest corner of the part that may be floor.
    pub extent: [DVec2; 2],
    /// Points nearer than this are one point.
    pub grain: f64,
    /// How many vertices there were before anything was carved.
    pub baked: u32,
    starts: Starts,
}

/// A grid, with a triangle in or near each cell.
#[derive(Clone, Debug, Default)]
struct Starts {
    origin: DVec2,
    scale: DVec2,
    across: usize,
    triangles: Vec<u32>,
}

impl Starts {
    fn cell(&self, point: DVec2) -> usize {
        let [x, y] = ((point - self.origin) * self.scale).to_array().map(|part| (part as usize).min(self.across - 1));
        y * self.across + x
    }
}

#[inline]
pub(super) fn next(side: u32) -> u32 {
    if side % 3 == 2 { side - 2 } else { side + 1 }
}

#[inline]
pub(super) fn previous(side: u32) -> u32 {
    if side.is_multiple_of(3) { side + 2 } else { side - 1 }
}

pub(super) fn sides_of(triangle: u32) -> [u32; 3] {
    [3 * triangle, 3 * triangle + 1, 3 * triangle + 2]
}

impl Mesh {
    #[inline]
    pub fn side(&self, side: u32) -> &Side {
        &self.sides[side as usize]
    }

    #[inline]
    pub fn start(&self, side: u32) -> DVec2 {
        self.points[self.side(side).from as usize]
    }

    #[inline]
    pub fn ends(&self, side: u32) -> [DVec2; 2] {
        [self.start(side), self.start(next(side))]
    }

    /// Of the triangle that a side belongs to.
    #[inline]
    pub fn ground(&self, side: u32) -> Ground {
        self.grounds[side as usize / 3]
    }

    pub fn triangles(&self) -> std::ops::Range<u32> {
        0..self.grounds.len() as u32
    }

    pub fn corners(&self, triangle: u32) -> [DVec2; 3] {
        sides_of(triangle).map(|side| self.start(side))
    }

    pub fn middle(&self, triangle: u32) -> DVec2 {
        self.corners(triangle).into_iter().sum::<DVec2>() / 3.0
    }

    /// The sides that start at a vertex. Only the four corners of the frame have any that this misses.
    pub fn around(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let first = self.leaving[vertex as usize];
        let onward = move |&side: &u32| Some(self.side(previous(side)).twin).filter(|&it| it != first && it != NONE);
        std::iter::successors(Some(first), onward)
    }

    /// False means only that it may not be.
    #[inline]
    pub fn is_on_a_wall(&self, vertex: u32) -> bool {
        vertex < self.baked
    }

    pub fn joining(&self, from: u32, to: u32) -> Option<u32> {
        self.around(from).find(|&side| self.side(next(side)).from == to)
    }

    /// Changes a side and its twin alike.
    pub fn mark(&mut self, side: u32, change: impl Fn(&mut Side)) {
        for side in [side, self.side(side).twin].into_iter().filter(|&side| side != NONE) {
            change(&mut self.sides[side as usize]);
        }
    }

    /// Gets ready for `locate`, which is quickest inside this box.
    pub fn index(&mut self, [low, high]: [DVec2; 2]) {
        let across = (self.grounds.len() as f64 / 4.0).sqrt().ceil() as usize;
        let scale = across as f64 / (high - low).max(DVec2::splat(self.grain));
        let mut starts = Starts { origin: low, scale, across, triangles: vec![NONE; across * across] };
        for triangle in self.triangles() {
            let cell = starts.cell(self.middle(triangle));
            starts.triangles[cell] = triangle;
        }
        let mut last = 0;
        for triangle in &mut starts.triangles {
            last = if *triangle == NONE { last } else { *triangle };
            *triangle = last;
        }
        self.starts = starts;
    }

    /// The triangle that holds a point of the extent.
    pub fn locate(&self, point: DVec2) -> u32 {
        let (mut triangle, mut dice) = (self.starts.triangles[self.starts.cell(point)], 1_u32);
        // A walk that always tried the same side first could go round in a circle.
        for _ in 0..self.sides.len() {
            dice = dice.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let sides = (0..3).map(|nth| 3 * triangle + ((dice >> 16) + nth) % 3);
            match sides.into_iter().find(|&side| self.side(side).twin != NONE && self.is_past(side, point)) {
                Some(side) => triangle = self.side(side).twin / 3,
                None => break,
            }
        }
        triangle
    }

    /// Rounding never makes it true of both a side and its twin.
    fn is_past(&self, side: u32, point: DVec2) -> bool {
        let [a, b] = self.ends(side);
        if side < self.side(side).twin { leftness(a, b, point) < 0.0 } else { leftness(b, a, point) > 0.0 }
    }

    /// Puts a side in a place, and tells its twin and its vertex.
    fn put(&mut self, at: u32, side: Side) {
        self.sides[at as usize] = side;
        self.leaving[side.from as usize] = at;
        if side.twin != NONE {
            self.sides[side.twin as usize].twin = at;
        }
    }

    fn add_vertex(&mut self, at: DVec2) -> u32 {
        self.points.push(at);
        self.leaving.push(NONE);
        self.points.len() as u32 - 1
    }

    /// Returns its first side.
    fn add_triangle(&mut self, ground: Ground) -> u32 {
        self.grounds.push(ground);
        self.sides.extend([Side::open(0, NONE); 3]);
        self.sides.len() as u32 - 3
    }

    /// Divides a triangle in three. Returns the new vertex.
    pub fn split_triangle(&mut self, triangle: u32, at: DVec2) -> u32 {
        let (vertex, ground) = (self.add_vertex(at), self.grounds[triangle as usize]);
        let outer = sides_of(triangle).map(|side| *self.side(side));
        let firsts = [3 * triangle, self.add_triangle(ground), self.add_triangle(ground)];
        for nth in 0..3 {
            self.put(firsts[nth], outer[nth]);
            self.put(firsts[nth] + 1, Side::open(outer[(nth + 1) % 3].from, firsts[(nth + 1) % 3] + 2));
            self.put(firsts[nth] + 2, Side::open(vertex, firsts[(nth + 2) % 3] + 1));
        }
        vertex
    }

    /// Divides a side that has a twin, and the triangles on both sides of it. Returns the new vertex.
    pub fn split_side(&mut self, side: u32, at: DVec2) -> u32 {
        let (vertex, twin) = (self.add_vertex(at), self.side(side).twin);
        let [rest, twins_rest] = [side, twin].map(|side| {
            let (first, apex) = (self.add_triangle(self.ground(side)), self.side(previous(side)).from);
            self.put(first, Side { from: vertex, twin: NONE, ..*self.side(side) });
            self.put(first + 1, *self.side(next(side)));
            self.put(next(side), Side::open(vertex, NONE));
            self.put(first + 2, Side::open(apex, next(side)));
            first
        });
        self.put(rest, Side { twin, ..*self.side(rest) });
        self.put(twins_rest, Side { twin: side, ..*self.side(twins_rest) });
        vertex
    }

    /// Whether the other diagonal of a side's two triangles passes between its ends, and clears each by `margin`.
    pub fn has_other_diagonal(&self, side: u32, margin: f64) -> bool {
        let ([a, b], twin) = (self.ends(side), self.side(side).twin);
        let (near, far) = (self.start(previous(side)), self.start(previous(twin)));
        let margin = margin * norm(far - near);
        leftness(near, far, a) < -margin && leftness(near, far, b) > margin
    }

    /// Replaces a side by the other diagonal of its two triangles. It keeps its number.
    pub fn flip(&mut self, side: u32) {
        let twin = self.side(side).twin;
        let [after, before, twins_after, twins_before] =
            [next(side), previous(side), next(twin), previous(twin)].map(|side| *self.side(side));
        self.put(side, Side::open(twins_before.from, twin));
        self.put(twin, Side::open(before.from, side));
        self.put(next(side), before);
        self.put(previous(side), twins_after);
        self.put(next(twin), twins_before);
        self.put(previous(twin), after);
    }
}
