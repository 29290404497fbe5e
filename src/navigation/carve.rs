//! Drawing lines into a mesh. A side that is part of a gap is only ever divided, so each gap keeps its width.

use glam::DVec2;

use super::geometry::{between, clipped, distance_from, leftness, nearest_on, norm};
use super::navmesh::{DRAWN, Mesh, NONE, next, previous, sides_of};

impl Mesh {
    /// The vertex at a point of the extent, which is added if there is none.
    fn vertex_at(&mut self, point: DVec2) -> u32 {
        let triangle = self.locate(point);
        let sides = sides_of(triangle);
        let corners = sides.into_iter().map(|side| (norm(self.start(side) - point), side));
        if let Some((_, side)) = corners.min_by(|a, b| a.0.total_cmp(&b.0)).filter(|it| it.0 <= 2.0 * self.grain) {
            return self.side(side).from;
        }
        let foot = |side: u32| nearest_on(self.start(side), self.start(next(side)), point);
        match sides.into_iter().find(|&side| self.side(side).twin != NONE && norm(foot(side) - point) <= self.grain) {
            Some(side) => self.split_side(side, foot(side)),
            None => self.split_triangle(triangle, point),
        }
    }

    /// Whether a side means nothing, and the other diagonal of its two triangles would do as well.
    fn may_flip(&self, side: u32) -> bool {
        self.side(side).width.is_infinite()
            && self.ground(side) == self.ground(self.side(side).twin)
            && self.has_other_diagonal(side, 2.0 * self.grain)
    }

    /// Whether the far corner of a side's twin is plainly inside the circle through its own three.
    fn is_thin(&self, side: u32) -> bool {
        let far = self.start(previous(self.side(side).twin));
        let [a, b, c] = [side, next(side), previous(side)].map(|side| self.start(side) - far);
        let terms = [(a, b, c), (b, c, a), (c, a, b)].map(|(a, b, c)| a.length_squared() * b.perp_dot(c));
        terms.iter().sum::<f64>() > 1e-6 * terms.iter().map(|term| term.abs()).sum::<f64>()
    }

    /// Flips sides until the triangles near these vertices are as fat as they may be, so that later lines cross few.
    fn relax(&mut self, vertices: &[u32]) {
        let near = vertices.iter().flat_map(|&vertex| self.around(vertex));
        let mut waiting = Vec::from_iter(near.flat_map(|side| [side, next(side)]));
        // Rounding could otherwise keep it flipping.
        for _ in 0..64 * waiting.len() {
            let Some(side) = waiting.pop() else { return };
            let twin = self.side(side).twin;
            if twin != NONE && self.may_flip(side) && self.is_thin(side) {
                self.flip(side);
                waiting.extend([next(side), previous(side), next(twin), previous(twin)]);
            }
        }
    }

    /// The next vertex on the straight way from one vertex to another, which is added if there is none.
    /// Rounding can put two vertices in one place, and each seems to be past the other, so none is `passed` twice.
    fn step_towards(&mut self, from: u32, to: u32, passed: &[u32]) -> Option<u32> {
        let (here, there, grain) = (self.points[from as usize], self.points[to as usize], self.grain);
        let is_on_the_way =
            |at: DVec2| distance_from(here, there, at) <= grain && norm(there - at) < norm(there - here);
        // Each flip gives `from` one more neighbour, so this ends.
        loop {
            let is_next = |vertex: &u32| is_on_the_way(self.points[*vertex as usize]) && !passed.contains(vertex);
            if let Some(onward) = self.around(from).map(|side| self.side(next(side)).from).find(is_next) {
                return Some(onward);
            }
            let aside = |side: u32| leftness(here, there, self.start(side));
            let side = self.around(from).map(next).find(|&side| aside(side) < 0.0 && aside(next(side)) >= 0.0);
            let side = side.filter(|&side| self.side(side).twin != NONE)?;
            // Dividing makes two more sides for later lines to divide, so the mesh would grow by leaps.
            if !self.may_flip(side) {
                let ([a, b], share) = (self.ends(side), aside(side) / (aside(side) - aside(next(side))));
                return Some(self.split_side(side, between(a, b, share)));
            }
            self.flip(side);
        }
    }

    /// Makes sides along a segment, and visits each of them.
    pub(super) fn carve(&mut self, ends: [DVec2; 2], mut visit: impl FnMut(&mut Self, u32)) {
        let Some([start, end]) = clipped(ends, self.extent) else { return };
        let (mut from, to) = (self.vertex_at(start), self.vertex_at(end));
        let mut passed = vec![from];
        // No line crosses a side twice.
        for _ in 0..self.sides.len() {
            let Some(onward) = (from != to).then(|| self.step_towards(from, to, &passed)).flatten() else { break };
            if let Some(side) = self.joining(from, onward) {
                self.mark(side, |side| side.width = side.width.min(DRAWN));
                visit(self, side);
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
        let bounds = Bounds { size: Vec2::splat(100.0), edges: Edges::Walls };
        let mut mesh = super::super::bake::bake(&Obstacles::plain(bounds, Vec::new()));
        let point = |nth: u64| DVec2::from([2 * nth, 2 * nth + 1].map(|it| 1.0 + (mix(it) % 9800) as f64 / 100.0));
        let mut lines = Vec::from_iter(
            (0..mesh.sides.len() as u32).filter(|&side| side < mesh.side(side).twin).map(|side| mesh.ends(side)),
        );
        let mut needed = mesh.points.len();
        for line in (0..100).map(|nth| [point(2 * nth), point(2 * nth + 1)]) {
            let parts = |[a, b]: [DVec2; 2], [c, d]: [DVec2; 2]| leftness(a, b, c) * leftness(a, b, d) < 0.0;
            needed += 2 + lines.iter().filter(|&&other| parts(line, other) && parts(other, line)).count();
            lines.push(line);
            mesh.carve(line, |_, _| {});
        }
        assert!(mesh.points.len() < 2 * needed, "{} vertices, where {needed} are needed", mesh.points.len());
    }
}
