//! Points spread evenly over the plane.

use glam::{DVec2, Vec2};

/// The sides of a triangle of the lattice, a unit long. They are askew, so that no corridor along an axis or a
/// diagonal can lie between two rows.
const ALONG: DVec2 = DVec2::new(0.936, 0.352);
const ACROSS: DVec2 = DVec2::new(0.163_159_057_867_877_6, 0.986_599_777_942_234_6);
/// What each point stands for, at a spacing of 1.
const AREA: f64 = 0.866_025_403_784_438_6;

/// The gap between neighbours that puts so many points in an area.
pub(crate) fn spacing(area: f32, points: f32) -> f32 {
    (area / points / AREA as f32).sqrt().max(f32::MIN_POSITIVE)
}

/// Visits the points in a circle. They are fixed in the world, so one that walks about is offered the same ones.
pub(crate) fn each_within(centre: Vec2, radius: f32, spacing: f32, mut visit: impl FnMut(Vec2)) {
    let (spacing, reach) = (f64::from(spacing), f64::from(radius) / f64::from(spacing));
    let centre = centre.as_dvec2() / spacing;
    let (x, y) = (ALONG.dot(centre), ALONG.perp_dot(centre));
    // Far from the origin, points that are very close together cannot be told apart.
    if centre.abs().max_element() > 1e12 {
        return visit((centre * spacing).as_vec2());
    }
    for row in ((y - reach) / AREA).ceil() as i64..=((y + reach) / AREA).floor() as i64 {
        let (row, aside) = (row as f64, row as f64 * AREA - y);
        let (middle, half) = (x - 0.5 * row, (reach * reach - aside * aside).max(0.0).sqrt());
        for column in (middle - half).ceil() as i64..=(middle + half).floor() as i64 {
            visit(((ALONG * column as f64 + ACROSS * row) * spacing).as_vec2());
        }
    }
}
