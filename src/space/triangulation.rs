//! The constrained Delaunay triangulation of an outline.

use glam::DVec2;
use spade::{ConstrainedDelaunayTriangulation, Point2};

use super::Ring;

/// Each side of the rings, which come from a `Union`, is a constraint edge. `frame` gives the first vertices.
pub(crate) fn triangulate_rings(frame: &[DVec2], rings: &[Ring]) -> ConstrainedDelaunayTriangulation<Point2<f64>> {
    let point = |at: &DVec2| Point2::new(at.x, at.y);
    let (mut points, mut sides) = (Vec::from_iter(frame.iter().map(point)), Vec::new());
    for ring in rings {
        let first = points.len();
        sides.extend((0..ring.len()).map(|nth| [first + nth, first + (nth + 1) % ring.len()]));
        points.extend(ring.iter().map(point));
    }
    ConstrainedDelaunayTriangulation::try_bulk_load_cdt(points, sides, |_| {})
        .expect("every coordinate is a whole number of steps, within the limit")
}
