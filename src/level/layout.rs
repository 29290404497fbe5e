//! Laying several maps side by side as one level.

use std::collections::BTreeMap;

use glam::Vec2;

use super::draft::Draft;
use super::grid::rect;
use crate::diagnostic::Result;
use crate::shape::Colour;
use crate::space::Figure;

/// A map that has been read, in the coordinates of the whole.
pub(super) struct Placed {
    pub low: Vec2,
    pub high: Vec2,
    pub colour: Option<Colour>,
    /// Whether its cells fill that box.
    pub is_a_rectangle: bool,
}

/// Rectangles that cover what the maps leave of a box.
fn gaps(maps: &[Placed], low: Vec2, high: Vec2) -> Vec<Figure> {
    let mut cuts = Vec::from_iter(maps.iter().flat_map(|map| [map.low.y, map.high.y]).chain([low.y, high.y]));
    cuts.sort_by(f32::total_cmp);
    cuts.dedup();
    let mut from_the_left = Vec::from_iter(maps);
    from_the_left.sort_by(|a, b| a.low.x.total_cmp(&b.low.x));
    // A gap carries on downwards while its ends stay the same. Each has the top that it started at.
    let (mut gaps, mut open) = (Vec::new(), BTreeMap::<[u32; 2], f32>::new());
    for y in cuts {
        let spans = from_the_left.iter().filter(|map| (map.low.y..map.high.y).contains(&y));
        let (mut reached, mut below) = (low.x, BTreeMap::new());
        for (left, right) in spans.map(|map| (map.low.x, map.high.x)).chain([(high.x, high.x)]) {
            if left > reached && y < high.y {
                let ends = [reached, left].map(f32::to_bits);
                below.insert(ends, open.remove(&ends).unwrap_or(y));
            }
            reached = reached.max(right);
        }
        for (ends, top) in std::mem::replace(&mut open, below) {
            let [left, right] = ends.map(f32::from_bits);
            gaps.push(rect(Vec2::new(left, top), Vec2::new(right, y)));
        }
    }
    gaps
}

impl Draft<'_> {
    pub fn check_maps(&self, count: usize) -> Result<()> {
        let most = crate::limits::LEVEL_FILES;
        (count <= most).then_some(()).ok_or_else(|| self.too_large("maps", most))
    }

    /// The level keeps the editor's coordinates unless some are negative, and takes the first map's colour.
    pub fn lay_out(&mut self, maps: &[Placed]) -> Result<()> {
        let (low, high) = maps.iter().fold((Vec2::ZERO, Vec2::MIN), |(a, b), map| (a.min(map.low), b.max(map.high)));
        let colour = maps.first().and_then(|map| map.colour);
        (self.origin, self.level.size, self.level.colour) = (low, high - low, colour);
        let others = maps.iter().filter(|map| map.colour != colour);
        self.level.art.grounds.extend(others.filter_map(|map| Some(([map.low - low, map.high - low], map.colour?))));
        let are_rectangles = maps.iter().all(|map| map.is_a_rectangle);
        self.add_margins(if are_rectangles { gaps(maps, low, high) } else { Vec::new() }.into_iter())
    }
}
