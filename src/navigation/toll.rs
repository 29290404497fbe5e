//! Tolls: lines that cost one agent extra to cross, so that its paths avoid a blocked gap.

use glam::{DVec2, Vec2};
use serde::{Deserialize, Serialize};

use super::geometry::orientation;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Toll {
    /// Each is a little inside a wall, since a path cannot bend round them.
    pub ends: [Vec2; 2],
    /// The length of the longest detour that is worth taking.
    pub cost: f32,
}

/// What it costs in tolls to go straight from one point to another.
#[inline]
pub(super) fn toll_between(tolls: &[Toll], from: DVec2, to: DVec2) -> f64 {
    let is_crossed = |toll: &&Toll| {
        let [a, b] = toll.ends.map(|end| end.as_dvec2());
        (orientation(a, b, from) < 0.0) != (orientation(a, b, to) < 0.0)
            && orientation(from, to, a) * orientation(from, to, b) <= 0.0
    };
    tolls.iter().filter(is_crossed).fold(0.0, |sum, toll| sum + f64::from(toll.cost))
}
