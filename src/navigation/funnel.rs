//! The shortest line through a row of gates.

use glam::DVec2;

use super::geometry::orientation;

pub(super) const LEFT: usize = 0;
pub(super) const RIGHT: usize = 1;

/// Each gate is its left end and its right. Returns where the line bends, as a gate and an end of it.
pub(super) fn pull(from: DVec2, gates: &[[DVec2; 2]], to: DVec2) -> Vec<(usize, usize)> {
    let end_of = |gate: usize, end: usize| gates.get(gate).map_or(to, |gate| gate[end]);
    let (mut bends, mut apex, mut gate) = (Vec::new(), from, 0);
    let mut tightest: [Option<usize>; 2] = [None; 2];
    'gates: while gate <= gates.len() {
        for (end, other, outwards) in [(LEFT, RIGHT, 1.0), (RIGHT, LEFT, -1.0)] {
            let point = end_of(gate, end);
            let beyond = |of: usize| tightest[of].map_or(0.0, |at| orientation(apex, end_of(at, of), point) * outwards);
            if beyond(end) > 0.0 {
                continue;
            }
            if let Some(bend) = tightest[other].filter(|&bend| bend < gate && beyond(other) < 0.0) {
                bends.push((bend, other));
                (apex, tightest, gate) = (end_of(bend, other), [None; 2], bend + 1);
                continue 'gates;
            }
            tightest[end] = Some(gate);
        }
        gate += 1;
    }
    bends
}
