//! The shapes of obstacles, zones and starting areas.

mod patches;
mod samples;

use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::maths::{direction, length, nearest_on_segment, unit};
use super::{Bounds, Edge};
pub(crate) use patches::Patches;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) enum Figure {
    Circle { at: Vec2, radius: f32 },
    Wall { from: Vec2, to: Vec2 },
    Rect { at: Vec2, size: Vec2 },
    Polygon { points: Vec<Vec2> },
    Patches(Arc<Patches>),
}

impl Figure {
    /// All of these as one. There is at least one.
    pub fn of(mut figures: Vec<Self>) -> Self {
        if figures.len() == 1 {
            return figures.remove(0);
        }
        Self::Patches(Arc::new(Patches::new(figures.iter().flat_map(Self::parts).cloned().collect())))
    }

    /// The whole of a world.
    pub fn covering(bounds: &Bounds) -> Self {
        Self::Rect { at: bounds.centre(), size: bounds.size }
    }

    /// The plain figures that it is made of.
    pub fn parts(&self) -> &[Self] {
        if let Self::Patches(patches) = self { &patches.parts } else { std::slice::from_ref(self) }
    }

    pub fn edges(&self) -> Vec<Edge> {
        let radius = match self {
            Self::Patches(patches) => return patches.edges(),
            Self::Circle { radius, .. } => *radius,
            _ => 0.0,
        };
        let corners = self.corners();
        let sides = sides(&corners).take(if corners.len() == 2 { 1 } else { usize::MAX });
        sides.map(|(a, b)| Edge { a, b, radius }).collect()
    }

    /// The corners in order; a circle has only its centre.
    pub fn corners(&self) -> Vec<Vec2> {
        match self {
            Self::Circle { at, .. } => vec![*at],
            Self::Wall { from, to } => vec![*from, *to],
            Self::Rect { at, size } => rect_corners(*at, *size).to_vec(),
            Self::Polygon { points } => points.clone(),
            Self::Patches(patches) => patches.parts.iter().flat_map(Self::corners).collect(),
        }
    }

    /// The least and greatest corner of the box round it.
    #[inline]
    pub fn extent(&self) -> (Vec2, Vec2) {
        match self {
            Self::Circle { at, radius } => (*at - *radius, *at + *radius),
            Self::Wall { from, to } => (from.min(*to), from.max(*to)),
            Self::Rect { at, size } => (*at - *size * 0.5, *at + *size * 0.5),
            Self::Polygon { points } => points.iter().fold((Vec2::MAX, Vec2::MIN), |(a, b), p| (a.min(*p), b.max(*p))),
            Self::Patches(patches) => patches.extent(),
        }
    }

    #[inline]
    pub fn centre(&self) -> Vec2 {
        let (low, high) = self.extent();
        if let Self::Patches(patches) = self { patches.centre() } else { (low + high) * 0.5 }
    }

    #[inline]
    pub fn contains(&self, point: Vec2) -> bool {
        match self {
            Self::Circle { at, radius } => point.distance_squared(*at) <= radius * radius,
            Self::Wall { .. } => false,
            Self::Rect { at, size } => (point - *at).abs().cmple(*size * 0.5).all(),
            Self::Polygon { points } => encloses(points, point),
            Self::Patches(patches) => patches.contains(point),
        }
    }

    pub fn nearest_on_outline(&self, point: Vec2) -> Vec2 {
        let on_sides = |corners: &[Vec2]| {
            let candidates = sides(corners).map(|(a, b)| nearest_on_segment(a, b, point));
            candidates.min_by(|a, b| a.distance_squared(point).total_cmp(&b.distance_squared(point))).unwrap_or(point)
        };
        match self {
            Self::Circle { at, radius } => *at + *radius * if point == *at { Vec2::X } else { unit(point - *at) },
            Self::Wall { from, to } => nearest_on_segment(*from, *to, point),
            Self::Rect { at, size } => on_sides(&rect_corners(*at, *size)),
            Self::Polygon { points } => on_sides(points),
            Self::Patches(patches) => patches.nearest_on_outline(point),
        }
    }

    /// Whether a step from outside it meets it on the way.
    pub fn is_crossed(&self, from: Vec2, step: Vec2) -> bool {
        let crosses = |(a, b): (Vec2, Vec2)| Edge { a, b, radius: 0.0 }.hides(from, step);
        match self {
            Self::Circle { at, radius } => Edge { a: *at, b: *at, radius: *radius }.hides(from, step),
            Self::Wall { .. } => false,
            Self::Rect { at, size } => sides(&rect_corners(*at, *size)).any(crosses),
            Self::Polygon { points } => sides(points).any(crosses),
            Self::Patches(patches) => patches.is_crossed(from, step),
        }
    }

    /// How far inside `point` is; negative outside.
    pub fn depth(&self, point: Vec2) -> f32 {
        let distance = length(self.nearest_on_outline(point) - point);
        if self.contains(point) { distance } else { -distance }
    }

    /// A point spread evenly over it, from draws between 0 and 1. A very thin polygon may be missed.
    pub fn sample(&self, mut draw: impl FnMut() -> f32) -> Option<Vec2> {
        match self {
            Self::Circle { at, radius } => Some(*at + direction(360.0 * draw()) * *radius * draw().sqrt()),
            Self::Wall { from, to } => Some(*from + (*to - *from) * draw()),
            Self::Rect { .. } | Self::Polygon { .. } => {
                let (low, high) = self.extent();
                (0..100).map(|_| low + (high - low) * Vec2::new(draw(), draw())).find(|point| self.contains(*point))
            }
            Self::Patches(patches) => patches.sample(&mut draw),
        }
    }
}

#[inline(never)]
fn encloses(corners: &[Vec2], point: Vec2) -> bool {
    let crosses = |(a, b): &(Vec2, Vec2)| {
        (a.y > point.y) != (b.y > point.y) && point.x < a.x + (point.y - a.y) / (b.y - a.y) * (b.x - a.x)
    };
    sides(corners).filter(crosses).count() % 2 == 1
}

fn rect_corners(at: Vec2, size: Vec2) -> [Vec2; 4] {
    [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)].map(|corner| at + size * Vec2::from(corner))
}

/// Each corner with the next, round to the first again.
pub(crate) fn sides(corners: &[Vec2]) -> impl Iterator<Item = (Vec2, Vec2)> {
    corners.iter().copied().zip(corners.iter().copied().cycle().skip(1))
}
