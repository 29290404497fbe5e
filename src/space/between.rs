//! What stands between two points.

use glam::Vec2;
use smallvec::SmallVec;

use super::maths::{length, unit};
use super::obstacles::{BODIES, SIGHT, skin};
use super::{Edge, Obstacles};

/// How far along a line it comes into an edge, and out again.
fn crossing(edge: &Edge, from: Vec2, along: Vec2) -> [f32; 2] {
    let (start, side) = (edge.a - from, edge.b - edge.a);
    if edge.radius > 0.0 {
        let half = (edge.radius * edge.radius - along.perp_dot(start) * along.perp_dot(start)).max(0.0).sqrt();
        [along.dot(start) - half, along.dot(start) + half]
    } else {
        [start.perp_dot(side) / along.perp_dot(side); 2]
    }
}

/// What a line of sight ends on.
pub(crate) struct Occluder {
    pub edge: Edge,
    pub point: Vec2,
    pub name: Option<std::sync::Arc<str>>,
    pub is_a_door: bool,
}

impl Obstacles {
    /// The first of the things that make [`hide`](Self::hide) true.
    pub fn occluder_between(&self, from: Vec2, offset: Vec2) -> Option<Occluder> {
        let (along, mut all) = (unit(offset), Vec::new());
        for (shapes, has_a_name) in self.shapes().zip([false, true]) {
            shapes.edges.touching(from.min(from + offset), from.max(from + offset), |(edge, group)| {
                if self.stops(*group, SIGHT) && edge.hides(from, offset) {
                    all.push((crossing(edge, from, along)[0].max(0.0), *edge, group.door(), has_a_name));
                }
            });
        }
        let (distance, edge, door, has_a_name) = all.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))?;
        let point = self.bounds.wrap(from + along * distance);
        let named = self.named.solids.iter().filter(|_| has_a_name);
        let named = named.min_by_key(|(_, solid)| solid.figure.depth(point).abs().to_bits()).map(|(name, _)| name);
        let name = door.map(|door| &self.fixed.doors[door].name).or(named).cloned();
        Some(Occluder { edge, point, name, is_a_door: door.is_some() })
    }

    /// How many walls a line passes through. A wall stops both bodies and sight, and is one wall however thick it is
    /// and however many shapes make it up.
    pub fn walls_between(&self, from: Vec2, offset: Vec2) -> usize {
        let (along, mut distances) = (unit(offset), SmallVec::<[f32; 16]>::new());
        for shapes in self.shapes() {
            shapes.edges.along(from, from + offset, 0.0, |(edge, group)| {
                if self.stops(*group, BODIES) && self.stops(*group, SIGHT) && edge.hides(from, offset) {
                    distances.extend(crossing(edge, from, along).map(|far| far.max(0.0).min(length(offset))));
                }
            });
        }
        distances.sort_unstable_by(f32::total_cmp);
        distances.dedup_by(|later, earlier| *later - *earlier <= skin(from + offset));
        let came_from_the_open = |pair: &&[f32]| !self.is_in_a_wall(from + along * pair[0].midpoint(pair[1]));
        distances.len().min(1) + distances.windows(2).filter(came_from_the_open).count()
    }

    fn is_in_a_wall(&self, point: Vec2) -> bool {
        let mut is_in_one = false;
        for shapes in self.shapes() {
            shapes.figures.touching(point, point, |(figure, shift, group)| {
                is_in_one |= self.stops(*group, BODIES) && self.stops(*group, SIGHT) && figure.contains(point - *shift);
            });
        }
        is_in_one
    }
}
