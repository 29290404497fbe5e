//! The world's size and what happens at its edges.

use glam::Vec2;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Edges {
    #[default]
    Wrap,
    Walls,
    Open,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bounds {
    /// The top left corner. Only a game's level has one that is not zero, and such a world never wraps.
    #[serde(default, skip_serializing_if = "is_zero")]
    pub origin: Vec2,
    pub size: Vec2,
    pub edges: Edges,
}

impl Default for Bounds {
    fn default() -> Self {
        Self::new(Vec2::new(1280.0, 720.0), Edges::Wrap)
    }
}

pub(crate) fn is_zero(origin: &Vec2) -> bool {
    *origin == Vec2::ZERO
}

impl Bounds {
    pub fn new(size: Vec2, edges: Edges) -> Self {
        Self { origin: Vec2::ZERO, size, edges }
    }

    /// The bottom right corner.
    #[inline]
    pub fn end(&self) -> Vec2 {
        self.origin + self.size
    }

    pub fn centre(&self) -> Vec2 {
        self.origin + self.size * 0.5
    }

    /// The largest coordinates in it, which have the least precision.
    #[inline]
    pub fn farthest(&self) -> Vec2 {
        self.origin.abs().max(self.end().abs())
    }

    /// The distance to the nearer edge, on each axis.
    #[inline(always)]
    pub fn edge_distances(&self, point: Vec2) -> Vec2 {
        let inside = point - self.origin;
        inside.min(self.size - inside)
    }

    #[inline]
    pub fn wraps(&self) -> bool {
        self.edges == Edges::Wrap
    }

    /// From `from` to `to`, the short way round a wrapped world.
    #[inline]
    pub fn offset(&self, from: Vec2, to: Vec2) -> Vec2 {
        let offset = to - from;
        let short = |d: f32, side: f32| match d.abs() {
            far if far <= side * 0.5 => d,
            far if far <= side => d - side.copysign(d),
            _ => d - side * (d / side).round(),
        };
        if self.wraps() { Vec2::new(short(offset.x, self.size.x), short(offset.y, self.size.y)) } else { offset }
    }

    /// Where the copies of a wrapped world are, itself first.
    pub fn shifts(self) -> impl Iterator<Item = Vec2> + Clone {
        let laps: &[f32] = if self.wraps() { &[0.0, -1.0, 1.0] } else { &[0.0] };
        laps.iter().flat_map(move |&x| laps.iter().map(move |&y| Vec2::new(x, y) * self.size))
    }

    /// The same place, inside a wrapped world.
    #[inline]
    pub fn wrap(&self, point: Vec2) -> Vec2 {
        // The remainder of a tiny negative number rounds up to the side itself.
        let inside = |x: f32, side: f32| if (0.0..side).contains(&x) { x } else { x.rem_euclid(side) % side };
        if self.wraps() { Vec2::new(inside(point.x, self.size.x), inside(point.y, self.size.y)) } else { point }
    }

    /// The nearest place where a body of this radius may be.
    pub fn confine(&self, point: Vec2, radius: f32) -> Vec2 {
        let margin = Vec2::splat(radius).min(self.size * 0.5);
        let (low, high) = (self.origin + margin, self.end() - margin);
        if self.edges == Edges::Walls { point.max(low).min(high) } else { self.wrap(point) }
    }
}
