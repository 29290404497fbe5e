//! Geometry in `f64`, which is precise enough to give a navmesh's sliver triangles an orientation.

use glam::DVec2;

/// glam's `length` calls libm's square root, whereas this compiles to one exact instruction.
#[inline]
pub(super) fn norm(vector: DVec2) -> f64 {
    vector.length_squared().sqrt()
}

/// The zero vector is returned unchanged.
pub(super) fn unit(vector: DVec2) -> DVec2 {
    if vector == DVec2::ZERO { vector } else { vector / norm(vector) }
}

/// Positive if `point` is to the left of the line from `a` to `b`, where +y is to the left of +x.
#[inline]
pub(super) fn orientation(a: DVec2, b: DVec2, point: DVec2) -> f64 {
    (b - a).perp_dot(point - a)
}

/// The projection of `point` on to the line from `a` to `b`, as a fraction: 0 at `a` and 1 at `b`.
#[inline]
pub(super) fn fraction_along(a: DVec2, b: DVec2, point: DVec2) -> f64 {
    if a == b { 0.0 } else { (point - a).dot(b - a) / (b - a).length_squared() }
}

/// Returns exactly `a` at 0, and exactly `b` from 1 on.
#[inline]
pub(super) fn lerp(a: DVec2, b: DVec2, fraction: f64) -> DVec2 {
    if fraction >= 1.0 { b } else { a + (b - a) * fraction }
}

#[inline]
pub(super) fn nearest_on(a: DVec2, b: DVec2, point: DVec2) -> DVec2 {
    lerp(a, b, fraction_along(a, b, point).max(0.0))
}

#[inline]
pub(super) fn distance_from(a: DVec2, b: DVec2, point: DVec2) -> f64 {
    norm(nearest_on(a, b, point) - point)
}

/// The closest pair of points on two segments, or `None` if the segments cross.
pub(super) fn nearest_pair([a, b]: [DVec2; 2], [c, d]: [DVec2; 2]) -> Option<[DVec2; 2]> {
    let do_cross =
        orientation(a, b, c) * orientation(a, b, d) < 0.0 && orientation(c, d, a) * orientation(c, d, b) < 0.0;
    let pairs =
        [[a, nearest_on(c, d, a)], [b, nearest_on(c, d, b)], [nearest_on(a, b, c), c], [nearest_on(a, b, d), d]];
    pairs
        .into_iter()
        .min_by(|p, q| p[0].distance_squared(p[1]).total_cmp(&q[0].distance_squared(q[1])))
        .filter(|_| !do_cross)
}

/// The part of a segment that is inside a box.
pub(super) fn clipped([a, b]: [DVec2; 2], [low, high]: [DVec2; 2]) -> Option<[DVec2; 2]> {
    let (mut first, mut last) = (0.0_f64, 1.0_f64);
    for axis in 0..2 {
        let run = b[axis] - a[axis];
        if run == 0.0 {
            (low[axis]..=high[axis]).contains(&a[axis]).then_some(())?;
        } else {
            let (enters, leaves) = ((low[axis] - a[axis]) / run, (high[axis] - a[axis]) / run);
            (first, last) = (first.max(enters.min(leaves)), last.min(enters.max(leaves)));
        }
    }
    (first <= last).then(|| [first, last].map(|fraction| lerp(a, b, fraction).clamp(low, high)))
}

/// The signed angle from one direction to another, in radians, positive to the left.
pub(super) fn turn(from: DVec2, to: DVec2) -> f64 {
    libm::atan2(from.perp_dot(to), from.dot(to))
}

pub(super) fn at_angle(radians: f64) -> DVec2 {
    let (sin, cos) = libm::sincos(radians);
    DVec2::new(cos, sin)
}
