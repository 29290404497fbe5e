//! The connected regions of the navmesh for one body width, so that an unreachable goal needs no search.

use super::filter::QueryFilter;
use super::navmesh::{Area, NONE, edges_of};
use super::overlay::Overlay;

pub(super) struct Regions {
    /// The region of each triangle, or `NONE` for a triangle that may not be entered.
    of: Vec<u32>,
    /// The regions are the same for every width above the first of these, up to and including the second.
    widths: (f32, f32),
}

impl Regions {
    pub fn new(overlay: &Overlay, filter: &QueryFilter) -> Self {
        let mesh = &*overlay.mesh;
        let mut regions = Self { of: vec![NONE; mesh.areas.len()], widths: (0.0, f32::INFINITY) };
        let is_open = |area: Area| area.is_walkable() && filter.cost(area).is_finite();
        let mut pending = Vec::new();
        for first in mesh.triangles() {
            pending.push(first);
            while let Some(triangle) = pending.pop() {
                if regions.of[triangle as usize] != NONE || !is_open(mesh.areas[triangle as usize]) {
                    continue;
                }
                regions.of[triangle as usize] = first;
                for edge in edges_of(triangle) {
                    let width = filter.gap(overlay, edge);
                    if width < filter.width {
                        regions.widths.0 = regions.widths.0.max(width);
                        continue;
                    }
                    regions.widths.1 = regions.widths.1.min(width);
                    match (&overlay.seams, mesh.edge(edge).twin) {
                        (Some(seams), twin) if mesh.area(twin) == Area::PAST_SEAM => {
                            pending.extend(seams.across(mesh, edge).1.map(|edge| edge / 3))
                        }
                        (_, twin) => pending.push(twin / 3),
                    }
                }
            }
        }
        regions
    }

    pub fn is_valid_for(&self, width: f32) -> bool {
        self.widths.0 < width && width <= self.widths.1
    }

    /// The sorted regions that can be reached from a triangle, given the start and end triangle of each off-mesh link.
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
