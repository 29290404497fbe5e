//! Picks points that an agent can reach: the nearest to a goal, or a random one.

use glam::{DVec2, Vec2};

use super::geometry::{lerp, nearest_on, norm, orientation};
use super::query::PathQuery;
use crate::space::Figure;
use crate::space::maths::length;

/// How many more triangles are tried for the nearest approach, once one has enough clearance.
const NEAREST_TRIANGLES: usize = 64;
/// How many random points are tried anywhere in the area, and then how many in reachable triangles.
const TRIES: [usize; 2] = [20, 400];

fn nearest_in([a, b, c]: [DVec2; 3], point: DVec2) -> DVec2 {
    let edges = [(a, b), (b, c), (c, a)];
    let on_edges = edges.map(|(from, to)| nearest_on(from, to, point));
    let nearest = on_edges.into_iter().min_by_key(|at| at.distance_squared(point).to_bits());
    nearest.filter(|_| edges.iter().any(|&(from, to)| orientation(from, to, point) < 0.0)).unwrap_or(point)
}

impl PathQuery<'_> {
    pub(super) fn nearest_approach(&self, goal: Vec2) -> Option<Vec2> {
        let (mesh, bounds, is_reached) = (&self.overlay.mesh, self.terrain.bounds, self.reach());
        let nearest_to_goal = |triangle: u32| {
            let middle = mesh.middle(triangle).as_vec2();
            let copy = if bounds.wraps() { middle + bounds.offset(middle, goal) } else { goal }.as_dvec2();
            let at = nearest_in(mesh.corners(triangle), copy);
            (norm(at - copy), at, triangle)
        };
        let mut triangles: Vec<_> = mesh.triangles().filter(|&it| is_reached(it)).map(nearest_to_goal).collect();
        triangles.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (mut best, mut since): (Option<(f32, Vec2)>, usize) = (None, 0);
        for (least, at, triangle) in triangles {
            since += usize::from(best.is_some());
            if best.is_some_and(|best| least as f32 >= best.0) || since > NEAREST_TRIANGLES {
                break;
            }
            // The nearest point is on a wall or in a gap that is too narrow, so the search starts a little inside it.
            let inwards = norm(mesh.middle(triangle) - at);
            for fraction in [0.1, 0.5, 1.0].map(|radii| (radii * f64::from(self.radius) / inwards).min(1.0)) {
                let place = self.push_clear(bounds.wrap(lerp(at, mesh.middle(triangle), fraction).as_vec2()));
                let place = place.filter(|&place| is_reached(self.overlay.locate(place).1));
                let found = place.map(|place| (length(bounds.offset(place, goal)), place));
                best = found.filter(|found| best.is_none_or(|best| found.0 < best.0)).or(best);
            }
        }
        best.map(|(_, place)| place)
    }

    /// A uniformly distributed point of an area that the body can reach. `draw` gives random numbers from 0 to 1.
    pub fn random_point(&self, area: &Figure, mut draw: impl FnMut() -> f32) -> Option<Vec2> {
        let (mesh, bounds, is_reached) = (&self.overlay.mesh, self.terrain.bounds, self.reach());
        let is_good =
            |at: &Vec2| self.terrain.obstacles.is_free(*at, self.radius) && is_reached(self.overlay.locate(*at).1);
        if let Some(found) = (0..TRIES[0]).filter_map(|_| area.sample(&mut draw)).find(is_good) {
            return Some(bounds.wrap(found));
        }
        // Each triangle is weighted by the overlap of its bounding box with the area's. A sample counts only if it
        // falls in the triangle that it was drawn for.
        let ((low, high), mut boxes, mut total) = (area.extent(), Vec::new(), 0.0);
        for triangle in mesh.triangles().filter(|&triangle| is_reached(triangle)) {
            let [a, b, c] = mesh.corners(triangle).map(|corner| corner.as_vec2());
            for shift in bounds.shifts() {
                let (first, last) = (a.min(b).min(c).max(low + shift), a.max(b).max(c).min(high + shift));
                if first.cmplt(last).all() {
                    total += (last - first).as_dvec2().element_product();
                    boxes.push((total, first, last, triangle));
                }
            }
        }
        (0..TRIES[1]).find_map(|_| {
            let fraction = f64::from(draw()) * total;
            let &(_, first, last, triangle) = boxes.get(boxes.partition_point(|it| it.0 <= fraction))?;
            let at = bounds.wrap(first + (last - first) * Vec2::new(draw(), draw()));
            Some(at)
                .filter(|at| self.overlay.locate(*at).1 == triangle && self.terrain.is_inside(area, *at) && is_good(at))
        })
    }
}
