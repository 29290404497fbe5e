//! The funnel algorithm: the shortest line through a sequence of portals.

use glam::DVec2;

use super::geometry::orientation;

pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

/// Each portal is its left end and its right end. Returns the line's corners, each as a portal's index and which end.
pub(super) fn pull(from: DVec2, portals: &[[DVec2; 2]], to: DVec2) -> Vec<(usize, usize)> {
    let end_of = |portal: usize, end: usize| portals.get(portal).map_or(to, |portal| portal[end]);
    let (mut bends, mut apex, mut portal) = (Vec::new(), from, 0);
    let mut tightest: [Option<usize>; 2] = [None; 2];
    'portals: while portal <= portals.len() {
        for (end, other, outwards) in [(LEFT, RIGHT, 1.0), (RIGHT, LEFT, -1.0)] {
            let point = end_of(portal, end);
            let beyond = |of: usize| tightest[of].map_or(0.0, |at| orientation(apex, end_of(at, of), point) * outwards);
            if beyond(end) > 0.0 {
                continue;
            }
            if let Some(bend) = tightest[other].filter(|&bend| bend < portal && beyond(other) < 0.0) {
                bends.push((bend, other));
                (apex, tightest, portal) = (end_of(bend, other), [None; 2], bend + 1);
                continue 'portals;
            }
            tightest[end] = Some(portal);
        }
        portal += 1;
    }
    bends
}
