//! Joins the opposite edges of a wrapped world's navmesh.
//!
//! The navmesh is baked with an extra half world on every side, so that gaps across the world's edges have their true
//! widths. A rectangle the size of the world is then cut out of it.

use glam::{DVec2, Vec2};

use super::navmesh::{Area, NONE, NavMesh};

/// The cut is offset by this fraction of the world from its edges, to where a designer is unlikely to have put a wall.
const OFFSET: DVec2 = DVec2::new(-0.013_712_9, -0.011_345_7);

pub(super) struct Seams {
    low: DVec2,
    pub size: DVec2,
    /// For each axis, the walkable edges on the low cut and on the high cut, in order, each with its range.
    cuts: [[Vec<(f64, f64, u32)>; 2]; 2],
}

impl Seams {
    pub fn cut(mesh: &mut NavMesh, size: Vec2) -> Self {
        let size = size.as_dvec2();
        let (low, high) = (size * OFFSET, size * OFFSET + size);
        let corners = [low, low.with_x(high.x), high, low.with_y(high.y)];
        (0..4).for_each(|nth| mesh.carve([corners[nth], corners[(nth + 1) % 4]], |_, _| {}));
        for triangle in mesh.triangles() {
            let middle = mesh.middle(triangle);
            if middle.clamp(low, high) != middle && mesh.areas[triangle as usize].is_walkable() {
                mesh.areas[triangle as usize] = Area::PAST_SEAM;
            }
        }
        let mut seams = Self { low, size, cuts: Default::default() };
        for edge in (0..mesh.edges.len() as u32).filter(|&edge| mesh.area(edge).is_walkable()) {
            if mesh.edge(edge).twin != NONE && mesh.area(mesh.edge(edge).twin) == Area::PAST_SEAM {
                let (axis, end, range) = seams.place(mesh, edge);
                seams.cuts[axis][end].push((range.0, range.1, edge));
            }
        }
        // Sorted by midpoint, since an edge of zero length starts where the next one does.
        for cut in seams.cuts.as_flattened_mut() {
            cut.sort_by(|a, b| (a.0 + a.1).total_cmp(&(b.0 + b.1)));
        }
        seams
    }

    /// Which cut an edge is on, and its range along that cut.
    fn place(&self, mesh: &NavMesh, edge: u32) -> (usize, usize, (f64, f64)) {
        let [a, b] = mesh.ends(edge);
        let from_middle = ((a + b) * 0.5 - self.low) / self.size - 0.5;
        let axis = usize::from(from_middle.y.abs() > from_middle.x.abs());
        (axis, usize::from(from_middle[axis] > 0.0), (a.min(b)[1 - axis], a.max(b)[1 - axis]))
    }

    /// How far out of line the two cuts may be, since obstacles are copied in `f32`. Edges that overlap by less may be
    /// on opposite faces of a thin wall.
    pub fn tolerance(&self) -> f64 {
        self.size.max_element() * 5e-7
    }

    /// Wraps a point into the rectangle between the cuts.
    pub fn inside(&self, point: DVec2) -> DVec2 {
        point - ((point - self.low) / self.size).floor() * self.size
    }

    /// The offset that takes a point across an edge on a cut, and the edges that the point may then be on.
    pub fn across(&self, mesh: &NavMesh, edge: u32) -> (DVec2, impl Iterator<Item = u32>) {
        let (axis, end, (first, last)) = self.place(mesh, edge);
        let cut = &self.cuts[axis][1 - end];
        let overlapping = cut[cut.partition_point(|other| other.1 <= first + self.tolerance())..].iter();
        let (shift, last) =
            (DVec2::AXES[axis] * self.size * if end == 0 { 1.0 } else { -1.0 }, last - self.tolerance());
        (shift, overlapping.take_while(move |other| other.0 < last).map(|other| other.2))
    }
}
