//! Which triangles a body can get between, so that "no way" takes no search.

use super::filter::Rules;
use super::navmesh::{Ground, NONE, sides_of};
use super::overlay::Chart;

pub(super) struct Regions {
    /// For each triangle; `NONE` for one that nobody may be in.
    of: Vec<u32>,
    /// They are the same for every width above the first of these, up to the second.
    widths: (f32, f32),
}

impl Regions {
    pub fn new(chart: &Chart, rules: &Rules) -> Self {
        let mesh = &*chart.mesh;
        let mut regions = Self { of: vec![NONE; mesh.grounds.len()], widths: (0.0, f32::INFINITY) };
        let is_open = |ground: Ground| ground.is_floor() && rules.cost(ground).is_finite();
        let mut waiting = Vec::new();
        for first in mesh.triangles() {
            waiting.push(first);
            while let Some(triangle) = waiting.pop() {
                if regions.of[triangle as usize] != NONE || !is_open(mesh.grounds[triangle as usize]) {
                    continue;
                }
                regions.of[triangle as usize] = first;
                for side in sides_of(triangle) {
                    let width = rules.gap(chart, side);
                    if width < rules.width {
                        regions.widths.0 = regions.widths.0.max(width);
                        continue;
                    }
                    regions.widths.1 = regions.widths.1.min(width);
                    match (&chart.seams, mesh.side(side).twin) {
                        (Some(seams), twin) if mesh.ground(twin) == Ground::BEYOND => {
                            waiting.extend(seams.across(mesh, side).1.map(|side| side / 3))
                        }
                        (_, twin) => waiting.push(twin / 3),
                    }
                }
            }
        }
        regions
    }

    pub fn serve(&self, width: f32) -> bool {
        self.widths.0 < width && width <= self.widths.1
    }

    /// Those that can be reached from a triangle, in order, given the triangles that links lead from and to.
    pub fn reached(&self, from: u32, links: impl Iterator<Item = (u32, u32)>) -> Vec<u32> {
        let mut links: Vec<(u32, u32)> = links.map(|(from, to)| (self.of(from), self.of(to))).collect();
        let (mut reached, mut done) = (vec![self.of(from)], 0);
        while let Some(&region) = reached.get(done) {
            reached.extend(links.extract_if(.., |link| link.0 == region && region != NONE).map(|link| link.1));
            done += 1;
        }
        reached.retain(|&region| region != NONE);
        reached.sort_unstable();
        reached
    }

    pub fn of(&self, triangle: u32) -> u32 {
        self.of[triangle as usize]
    }
}
