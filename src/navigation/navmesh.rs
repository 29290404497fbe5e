//! Triangles that cover the world, and the three ways of dividing them.
//!
//! Each side between two obstacles knows the width of that gap. A body can go wherever it need cross no side that is
//! narrower than itself, so one mesh serves every radius.

use glam::DVec2;

use super::geometry::{norm, orientation};

pub(super) const NONE: u32 = u32::MAX;
/// The width of a side that is part of no gap, and must stay where it is all the same.
pub(super) const CONSTRAINED: f32 = f32::MAX;

/// One side of one triangle, which is to its left. Triangle `t` has the sides `3t`, `3t + 1` and `3t + 2`.
#[derive(Clone, Copy, Debug)]
pub(super) struct HalfEdge {
    /// The vertex that it starts at.
    pub from: u32,
    /// The same side, of the triangle beyond.
    pub twin: u32,
    /// Of the gap between fixed obstacles that it is part of: zero for a wall, and infinite if it is part of none.
    pub width: f32,
    /// The first of the gaps that it is part of only sometimes.
    pub bottleneck: u32,
}

impl HalfEdge {
    pub fn open(from: u32, twin: u32) -> Self {
        Self { from, twin, width: f32::INFINITY, bottleneck: NONE }
    }
}

/// What a triangle is made of. Those after `PLAIN` are sets of zones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Area(pub u32);

impl Area {
    pub const SOLID: Self = Self(0);
    /// Past the seam of a wrapped world.
    pub const PAST_SEAM: Self = Self(1);
    pub const DEFAULT: Self = Self(2);

    pub fn is_walkable(self) -> bool {
        self.0 >= Self::DEFAULT.0
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct NavMesh {
    pub points: Vec<DVec2>,
    pub edges: Vec<HalfEdge>,
    pub areas: Vec<Area>,
    /// A side that starts at each vertex.
    pub outgoing: Vec<u32>,
    /// The least and greatest corner of the part that may be floor.
    pub extent: [DVec2; 2],
    /// Points nearer than this are one point.
    pub tolerance: f64,
    /// How many vertices there were before anything was carved.
    pub baked_vertices: u32,
    location_grid: LocationGrid,
}

/// A grid, with a triangle in or near each cell.
#[derive(Clone, Debug, Default)]
struct LocationGrid {
    origin: DVec2,
    scale: DVec2,
    across: usize,
    triangles: Vec<u32>,
}

impl LocationGrid {
    fn cell(&self, point: DVec2) -> usize {
        let [x, y] = ((point - self.origin) * self.scale).to_array().map(|part| (part as usize).min(self.across - 1));
        y * self.across + x
    }
}

#[inline]
pub(super) fn next(edge: u32) -> u32 {
    if edge % 3 == 2 { edge - 2 } else { edge + 1 }
}

#[inline]
pub(super) fn previous(edge: u32) -> u32 {
    if edge.is_multiple_of(3) { edge + 2 } else { edge - 1 }
}

pub(super) fn edges_of(triangle: u32) -> [u32; 3] {
    [3 * triangle, 3 * triangle + 1, 3 * triangle + 2]
}

impl NavMesh {
    #[inline]
    pub fn edge(&self, edge: u32) -> &HalfEdge {
        &self.edges[edge as usize]
    }

    #[inline]
    pub fn start(&self, edge: u32) -> DVec2 {
        self.points[self.edge(edge).from as usize]
    }

    #[inline]
    pub fn ends(&self, edge: u32) -> [DVec2; 2] {
        [self.start(edge), self.start(next(edge))]
    }

    /// Of the triangle that a side belongs to.
    #[inline]
    pub fn area(&self, edge: u32) -> Area {
        self.areas[edge as usize / 3]
    }

    pub fn triangles(&self) -> std::ops::Range<u32> {
        0..self.areas.len() as u32
    }

    pub fn corners(&self, triangle: u32) -> [DVec2; 3] {
        edges_of(triangle).map(|edge| self.start(edge))
    }

    pub fn middle(&self, triangle: u32) -> DVec2 {
        self.corners(triangle).into_iter().sum::<DVec2>() / 3.0
    }

    /// The sides that start at a vertex. Only the four corners of the frame have any that this misses.
    pub fn edges_from(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let first = self.outgoing[vertex as usize];
        let onward = move |&edge: &u32| Some(self.edge(previous(edge)).twin).filter(|&it| it != first && it != NONE);
        std::iter::successors(Some(first), onward)
    }

    /// False means only that it may not be.
    #[inline]
    pub fn is_on_a_wall(&self, vertex: u32) -> bool {
        vertex < self.baked_vertices
    }

    pub fn edge_between(&self, from: u32, to: u32) -> Option<u32> {
        self.edges_from(from).find(|&edge| self.edge(next(edge)).from == to)
    }

    /// Changes a side and its twin alike.
    pub fn mark(&mut self, edge: u32, change: impl Fn(&mut HalfEdge)) {
        for edge in [edge, self.edge(edge).twin].into_iter().filter(|&edge| edge != NONE) {
            change(&mut self.edges[edge as usize]);
        }
    }

    /// Gets ready for `locate`, which is quickest inside this box.
    pub fn index(&mut self, [low, high]: [DVec2; 2]) {
        let across = (self.areas.len() as f64 / 4.0).sqrt().ceil() as usize;
        let scale = across as f64 / (high - low).max(DVec2::splat(self.tolerance));
        let mut location_grid = LocationGrid { origin: low, scale, across, triangles: vec![NONE; across * across] };
        for triangle in self.triangles() {
            let cell = location_grid.cell(self.middle(triangle));
            location_grid.triangles[cell] = triangle;
        }
        let mut last = 0;
        for triangle in &mut location_grid.triangles {
            last = if *triangle == NONE { last } else { *triangle };
            *triangle = last;
        }
        self.location_grid = location_grid;
    }

    /// The triangle that holds a point of the extent.
    pub fn locate(&self, point: DVec2) -> u32 {
        let (mut triangle, mut random) = (self.location_grid.triangles[self.location_grid.cell(point)], 1_u32);
        // A walk that always tried the same side first could go round in a circle.
        for _ in 0..self.edges.len() {
            random = random.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            let edges = (0..3).map(|nth| 3 * triangle + ((random >> 16) + nth) % 3);
            match edges.into_iter().find(|&edge| self.edge(edge).twin != NONE && self.is_outside(edge, point)) {
                Some(edge) => triangle = self.edge(edge).twin / 3,
                None => break,
            }
        }
        triangle
    }

    /// Rounding never makes it true of both a side and its twin.
    fn is_outside(&self, edge: u32, point: DVec2) -> bool {
        let [a, b] = self.ends(edge);
        if edge < self.edge(edge).twin { orientation(a, b, point) < 0.0 } else { orientation(b, a, point) > 0.0 }
    }

    /// Puts a side in a place, and tells its twin and its vertex.
    fn put(&mut self, at: u32, edge: HalfEdge) {
        self.edges[at as usize] = edge;
        self.outgoing[edge.from as usize] = at;
        if edge.twin != NONE {
            self.edges[edge.twin as usize].twin = at;
        }
    }

    fn add_vertex(&mut self, at: DVec2) -> u32 {
        self.points.push(at);
        self.outgoing.push(NONE);
        self.points.len() as u32 - 1
    }

    /// Returns its first side.
    fn add_triangle(&mut self, area: Area) -> u32 {
        self.areas.push(area);
        self.edges.extend([HalfEdge::open(0, NONE); 3]);
        self.edges.len() as u32 - 3
    }

    /// Divides a triangle in three. Returns the new vertex.
    pub fn split_triangle(&mut self, triangle: u32, at: DVec2) -> u32 {
        let (vertex, area) = (self.add_vertex(at), self.areas[triangle as usize]);
        let outer = edges_of(triangle).map(|edge| *self.edge(edge));
        let firsts = [3 * triangle, self.add_triangle(area), self.add_triangle(area)];
        for nth in 0..3 {
            self.put(firsts[nth], outer[nth]);
            self.put(firsts[nth] + 1, HalfEdge::open(outer[(nth + 1) % 3].from, firsts[(nth + 1) % 3] + 2));
            self.put(firsts[nth] + 2, HalfEdge::open(vertex, firsts[(nth + 2) % 3] + 1));
        }
        vertex
    }

    /// Divides a side that has a twin, and the triangles on both sides of it. Returns the new vertex.
    pub fn split_edge(&mut self, edge: u32, at: DVec2) -> u32 {
        let (vertex, twin) = (self.add_vertex(at), self.edge(edge).twin);
        let [rest, twins_rest] = [edge, twin].map(|edge| {
            let (first, apex) = (self.add_triangle(self.area(edge)), self.edge(previous(edge)).from);
            self.put(first, HalfEdge { from: vertex, twin: NONE, ..*self.edge(edge) });
            self.put(first + 1, *self.edge(next(edge)));
            self.put(next(edge), HalfEdge::open(vertex, NONE));
            self.put(first + 2, HalfEdge::open(apex, next(edge)));
            first
        });
        self.put(rest, HalfEdge { twin, ..*self.edge(rest) });
        self.put(twins_rest, HalfEdge { twin: edge, ..*self.edge(twins_rest) });
        vertex
    }

    /// Whether the other diagonal of a side's two triangles passes between its ends, and clears each by `margin`.
    pub fn has_other_diagonal(&self, edge: u32, margin: f64) -> bool {
        let ([a, b], twin) = (self.ends(edge), self.edge(edge).twin);
        let (near, far) = (self.start(previous(edge)), self.start(previous(twin)));
        let margin = margin * norm(far - near);
        orientation(near, far, a) < -margin && orientation(near, far, b) > margin
    }

    /// Replaces a side by the other diagonal of its two triangles. It keeps its number.
    pub fn flip(&mut self, edge: u32) {
        let twin = self.edge(edge).twin;
        let [after, before, twins_after, twins_before] =
            [next(edge), previous(edge), next(twin), previous(twin)].map(|edge| *self.edge(edge));
        self.put(edge, HalfEdge::open(twins_before.from, twin));
        self.put(twin, HalfEdge::open(before.from, edge));
        self.put(next(edge), before);
        self.put(previous(edge), twins_after);
        self.put(next(twin), twins_before);
        self.put(previous(twin), after);
    }
}
