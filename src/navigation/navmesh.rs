//! The navmesh: triangles that cover the world, with operations to split a triangle, split an edge and flip an edge.
//!
//! Each edge between two obstacles stores the width of that gap. A body can go anywhere that it can reach without
//! crossing an edge narrower than itself, so one navmesh serves every radius.

use glam::DVec2;

use super::geometry::{norm, orientation};

pub(super) const NONE: u32 = u32::MAX;
/// The width of an edge that spans no gap, but must never be flipped.
pub(super) const CONSTRAINED: f32 = f32::MAX;

/// One edge of one triangle, with the triangle on its left. Triangle `t` has the edges `3t`, `3t + 1` and `3t + 2`.
#[derive(Clone, Copy, Debug)]
pub(super) struct HalfEdge {
    /// The vertex at which the edge starts.
    pub from: u32,
    /// The same edge in the neighbouring triangle.
    pub twin: u32,
    /// The width of the gap between fixed obstacles that the edge is part of: zero for a wall, and infinite for no gap.
    pub width: f32,
    /// The head of the list of the overlay's bottlenecks that the edge is part of.
    pub bottleneck: u32,
}

impl HalfEdge {
    pub fn open(from: u32, twin: u32) -> Self {
        Self { from, twin, width: f32::INFINITY, bottleneck: NONE }
    }
}

/// A triangle's area type. Each one after `DEFAULT` stands for a set of zones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Area(pub u32);

impl Area {
    pub const SOLID: Self = Self(0);
    /// Outside the seams of a wrapped world.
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
    /// For each vertex, one edge that starts there.
    pub outgoing: Vec<u32>,
    /// The minimum and maximum corners of the box that may be walkable.
    pub extent: [DVec2; 2],
    /// Points closer together than this are merged.
    pub tolerance: f64,
    /// The number of vertices before anything was carved.
    pub baked_vertices: u32,
    location_grid: LocationGrid,
}

/// A grid that gives point location a starting triangle in or near each cell.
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

    /// The area of the triangle that an edge belongs to.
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

    /// The edges that start at a vertex. The list is complete except at the four corners of the frame.
    pub fn edges_from(&self, vertex: u32) -> impl Iterator<Item = u32> {
        let first = self.outgoing[vertex as usize];
        let onward = move |&edge: &u32| Some(self.edge(previous(edge)).twin).filter(|&it| it != first && it != NONE);
        std::iter::successors(Some(first), onward)
    }

    /// Conservative: a vertex for which this is false may still be on a wall.
    #[inline]
    pub fn is_on_a_wall(&self, vertex: u32) -> bool {
        vertex < self.baked_vertices
    }

    pub fn edge_between(&self, from: u32, to: u32) -> Option<u32> {
        self.edges_from(from).find(|&edge| self.edge(next(edge)).from == to)
    }

    /// Applies the same change to an edge and its twin.
    pub fn mark(&mut self, edge: u32, change: impl Fn(&mut HalfEdge)) {
        for edge in [edge, self.edge(edge).twin].into_iter().filter(|&edge| edge != NONE) {
            change(&mut self.edges[edge as usize]);
        }
    }

    /// Builds the grid for `locate`, which is fastest inside this box.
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

    /// Finds the triangle that contains a point inside the extent.
    pub fn locate(&self, point: DVec2) -> u32 {
        let (mut triangle, mut random) = (self.location_grid.triangles[self.location_grid.cell(point)], 1_u32);
        // A walk that always tried the same edge first could cycle.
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

    /// Both an edge and its twin use the same expression, so rounding never puts a point outside both.
    fn is_outside(&self, edge: u32, point: DVec2) -> bool {
        let [a, b] = self.ends(edge);
        if edge < self.edge(edge).twin { orientation(a, b, point) < 0.0 } else { orientation(b, a, point) > 0.0 }
    }

    /// Stores an edge at an index, and updates its twin and its vertex to refer to it.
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

    /// Returns the new triangle's first edge.
    fn add_triangle(&mut self, area: Area) -> u32 {
        self.areas.push(area);
        self.edges.extend([HalfEdge::open(0, NONE); 3]);
        self.edges.len() as u32 - 3
    }

    /// Splits a triangle into three. Returns the new vertex.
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

    /// Splits an edge, which must have a twin, and both of its triangles. Returns the new vertex.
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

    /// Whether the other diagonal of an edge's two triangles passes between the edge's ends, and clears each by
    /// `margin`.
    pub fn has_other_diagonal(&self, edge: u32, margin: f64) -> bool {
        let ([a, b], twin) = (self.ends(edge), self.edge(edge).twin);
        let (near, far) = (self.start(previous(edge)), self.start(previous(twin)));
        let margin = margin * norm(far - near);
        orientation(near, far, a) < -margin && orientation(near, far, b) > margin
    }

    /// Replaces an edge with the other diagonal of its two triangles. The edge keeps its index.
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
