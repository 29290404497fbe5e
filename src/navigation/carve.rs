//! Carves segments into a navmesh. An edge that spans a gap is only ever split, never flipped, so each gap keeps its
//! width.

use glam::DVec2;

use super::geometry::{clipped, distance_from, lerp, nearest_on, norm, orientation};
use super::navmesh::{CONSTRAINED, NONE, NavMesh, edges_of, next, previous};

impl NavMesh {
    /// Returns the vertex at a point inside the extent, adding one if there is none.
    fn vertex_at(&mut self, point: DVec2) -> u32 {
        let triangle = self.locate(point);
        let edges = edges_of(triangle);
        let corners = edges.into_iter().map(|edge| (norm(self.start(edge) - point), edge));
        if let Some((_, edge)) = corners.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|it| it.0 <= 2.0 * self.tolerance) {
            return self.edge(edge).from;
        }
        let foot = |edge: u32| nearest_on(self.start(edge), self.start(next(edge)), point);
        match edges.into_iter().find(|&edge| self.edge(edge).twin != NONE && norm(foot(edge) - point) <= self.tolerance)
        {
            Some(edge) => self.split_edge(edge, foot(edge)),
            None => self.split_triangle(triangle, point),
        }
    }

    /// Whether an edge is unconstrained, and the other diagonal of its two triangles would be equally valid.
    fn may_flip(&self, edge: u32) -> bool {
        self.edge(edge).width.is_infinite()
            && self.area(edge) == self.area(self.edge(edge).twin)
            && self.has_other_diagonal(edge, 2.0 * self.tolerance)
    }

    /// Whether the far corner of the twin's triangle is clearly inside the circumcircle of the edge's own triangle.
    fn is_thin(&self, edge: u32) -> bool {
        let far = self.start(previous(self.edge(edge).twin));
        let [a, b, c] = [edge, next(edge), previous(edge)].map(|edge| self.start(edge) - far);
        let terms = [(a, b, c), (b, c, a), (c, a, b)].map(|(a, b, c)| a.length_squared() * b.perp_dot(c));
        terms.iter().sum::<f64>() > 1e-6 * terms.iter().map(|term| term.abs()).sum::<f64>()
    }

    /// Flips edges until the triangles near these vertices are as close to Delaunay as the constraints allow, so that
    /// later segments cross few of them.
    fn relax(&mut self, vertices: &[u32]) {
        let near = vertices.iter().flat_map(|&vertex| self.edges_from(vertex));
        let mut pending = Vec::from_iter(near.flat_map(|edge| [edge, next(edge)]));
        // Without a limit, rounding could keep the loop flipping for ever.
        for _ in 0..64 * pending.len() {
            let Some(edge) = pending.pop() else { return };
            let twin = self.edge(edge).twin;
            if twin != NONE && self.may_flip(edge) && self.is_thin(edge) {
                self.flip(edge);
                pending.extend([next(edge), previous(edge), next(twin), previous(twin)]);
            }
        }
    }

    /// Returns the next vertex on the segment from one vertex to another, adding one if there is none. Rounding can put
    /// two vertices in one place, each seeming to be beyond the other, so a vertex in `passed` is never returned again.
    fn step_towards(&mut self, from: u32, to: u32, passed: &[u32]) -> Option<u32> {
        let (here, there, tolerance) = (self.points[from as usize], self.points[to as usize], self.tolerance);
        let is_on_the_segment =
            |at: DVec2| distance_from(here, there, at) <= tolerance && norm(there - at) < norm(there - here);
        // Each flip gives `from` one more neighbour, so the loop ends.
        loop {
            let is_next = |vertex: &u32| is_on_the_segment(self.points[*vertex as usize]) && !passed.contains(vertex);
            if let Some(onward) = self.edges_from(from).map(|edge| self.edge(next(edge)).from).find(is_next) {
                return Some(onward);
            }
            let aside = |edge: u32| orientation(here, there, self.start(edge));
            let edge = self.edges_from(from).map(next).find(|&edge| aside(edge) < 0.0 && aside(next(edge)) >= 0.0);
            let edge = edge.filter(|&edge| self.edge(edge).twin != NONE)?;
            // Flipping is preferred: a split makes two more edges for later segments to split, so the navmesh would
            // grow rapidly.
            if !self.may_flip(edge) {
                let ([a, b], fraction) = (self.ends(edge), aside(edge) / (aside(edge) - aside(next(edge))));
                return Some(self.split_edge(edge, lerp(a, b, fraction)));
            }
            self.flip(edge);
        }
    }

    /// Creates edges along a segment, and visits each of them.
    pub(super) fn carve(&mut self, ends: [DVec2; 2], mut visit: impl FnMut(&mut Self, u32)) {
        let Some([start, end]) = clipped(ends, self.extent) else { return };
        let (mut from, to) = (self.vertex_at(start), self.vertex_at(end));
        let mut passed = vec![from];
        // No segment crosses an edge twice, which bounds the loop.
        for _ in 0..self.edges.len() {
            let Some(onward) = (from != to).then(|| self.step_towards(from, to, &passed)).flatten() else { break };
            if let Some(edge) = self.edge_between(from, onward) {
                self.mark(edge, |edge| edge.width = edge.width.min(CONSTRAINED));
                visit(self, edge);
            }
            passed.push(onward);
            from = onward;
        }
        self.relax(&passed);
    }
}

#[cfg(test)]
mod tests {
    use glam::Vec2;

    use super::*;
    use crate::hash::mix;
    use crate::space::{Bounds, Edges, Obstacles};

    #[test]
    fn lines_add_few_vertices_but_their_ends_and_their_crossings() {
        let bounds = Bounds::new(Vec2::splat(100.0), Edges::Walls);
        let mut mesh = super::super::bake::bake(&Obstacles::plain(bounds, Vec::new()));
        let point = |nth: u64| DVec2::from([2 * nth, 2 * nth + 1].map(|it| 1.0 + (mix(it) % 9800) as f64 / 100.0));
        let mut lines = Vec::from_iter(
            (0..mesh.edges.len() as u32).filter(|&edge| edge < mesh.edge(edge).twin).map(|edge| mesh.ends(edge)),
        );
        let mut needed = mesh.points.len();
        for line in (0..100).map(|nth| [point(2 * nth), point(2 * nth + 1)]) {
            let parts = |[a, b]: [DVec2; 2], [c, d]: [DVec2; 2]| orientation(a, b, c) * orientation(a, b, d) < 0.0;
            needed += 2 + lines.iter().filter(|&&other| parts(line, other) && parts(other, line)).count();
            lines.push(line);
            mesh.carve(line, |_, _| {});
        }
        assert!(mesh.points.len() < 2 * needed, "{} vertices, where {needed} are needed", mesh.points.len());
    }
}
