//! Drawing lines into a mesh. Sides are only ever divided, so each gap keeps its width.

use glam::DVec2;

use super::geometry::{between, clipped, leftness, nearest_on, norm};
use super::mesh::{Mesh, NONE, next, previous, sides_of};

impl Mesh {
    /// The vertex at a point of the extent, which is added if there is none.
    fn vertex_at(&mut self, point: DVec2) -> u32 {
        let triangle = self.locate(point);
        let sides = sides_of(triangle);
        if let Some(&side) = sides.iter().find(|&&side| norm(self.start(side) - point) <= 2.0 * self.grain) {
            return self.side(side).from;
        }
        let foot = |side: u32| nearest_on(self.start(side), self.start(next(side)), point);
        match sides.into_iter().find(|&side| self.side(side).twin != NONE && norm(foot(side) - point) <= self.grain) {
            Some(side) => self.split_side(side, foot(side)),
            None => self.split_triangle(triangle, point),
        }
    }

    /// The next vertex on the straight way from one vertex to another, which is added if there is none.
    fn step_towards(&mut self, from: u32, to: u32) -> Option<u32> {
        let (here, there) = (self.points[from as usize], self.points[to as usize]);
        let is_on_the_way =
            |at: DVec2| norm(nearest_on(here, there, at) - at) <= self.grain && norm(there - at) < norm(there - here);
        if let Some(side) = self.around(from).map(next).find(|&side| is_on_the_way(self.start(side))) {
            return Some(self.side(side).from);
        }
        let aside = |side: u32| leftness(here, there, self.start(side));
        let side = self.around(from).find(|&side| aside(next(side)) < 0.0 && aside(previous(side)) >= 0.0).map(next)?;
        let ([a, b], share) = (self.ends(side), aside(side) / (aside(side) - aside(next(side))));
        (self.side(side).twin != NONE).then(|| self.split_side(side, between(a, b, share)))
    }

    /// Makes sides along a segment, and visits each of them.
    pub(super) fn carve(&mut self, ends: [DVec2; 2], mut visit: impl FnMut(&mut Self, u32)) {
        let Some([start, end]) = clipped(ends, self.extent) else { return };
        let (mut from, to) = (self.vertex_at(start), self.vertex_at(end));
        // No line crosses a side twice.
        for _ in 0..self.sides.len() {
            let Some(onward) = (from != to).then(|| self.step_towards(from, to)).flatten() else { return };
            self.joining(from, onward).into_iter().for_each(|side| visit(self, side));
            from = onward;
        }
    }
}
