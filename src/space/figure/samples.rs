//! Points spread over a figure, for a query to choose among.

use glam::Vec2;

use super::Figure;
use crate::space::lattice;
use crate::space::maths::length;

/// The points in a figure's box, and the most along its diagonal.
const POINTS: f32 = 100.0;
const MOST_ACROSS: f32 = 64.0;
/// The most patches that get points of their own. Of more, an even share does.
const PATCHES: usize = 2_000;

impl Figure {
    /// About a hundred points if it fills its box, and at least one in each patch.
    pub fn sample_points(&self) -> Vec<Vec2> {
        let mut points = self.lattice_points(POINTS);
        let parts = self.parts();
        // Patches or a thin shape fill little of their box.
        let is_sparse = points.len() < POINTS as usize / 4;
        let (coarse, share) = (points.len(), (POINTS / parts.len() as f32).max(1.0));
        for part in parts.iter().step_by(parts.len().div_ceil(PATCHES).max(1)) {
            let has_none = || !points[..coarse].iter().any(|&point| part.contains(point));
            if is_sparse && parts.len() > 1 || has_none() {
                let own = part.lattice_points(share);
                points.extend(if own.is_empty() { Vec::from_iter(part.inner_point()) } else { own });
            }
        }
        points
    }

    fn lattice_points(&self, count: f32) -> Vec<Vec2> {
        let ((low, high), mut points) = (self.extent(), Vec::new());
        let across = length(high - low);
        let spacing = lattice::spacing((high - low).element_product(), count).max(across / MOST_ACROSS);
        lattice::each_within((low + high) * 0.5, across * 0.5, spacing, |at| {
            points.extend(self.contains(at).then_some(at))
        });
        points
    }

    /// Its centre, or else the middle of one of its corners.
    fn inner_point(&self) -> Option<Vec2> {
        let corners = self.corners();
        let middle = |at: usize| (0..3).map(|nth| corners[(at + nth) % corners.len()]).sum::<Vec2>() / 3.0;
        [self.centre()].into_iter().chain((0..corners.len()).map(middle)).find(|&point| self.contains(point))
    }
}
