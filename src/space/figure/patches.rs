//! Many figures that count as one: the tiles of a wall, or zones that share a name. It has no seams inside it.

use std::sync::OnceLock;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::{Figure, sides};
use crate::shape::Tiles;
use crate::space::maths::length;
use crate::space::{Boxes, Edge, Union};

/// Everything but the parts is worked out when it is first asked for.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Patches {
    pub parts: Vec<Figure>,
    #[serde(skip)]
    rings: OnceLock<Vec<Vec<Vec2>>>,
    #[serde(skip)]
    index: OnceLock<Boxes<u32>>,
    #[serde(skip)]
    edges: OnceLock<Boxes<Edge>>,
    #[serde(skip)]
    summary: OnceLock<Summary>,
    #[serde(skip)]
    sorted: OnceLock<(Tiles, Vec<Figure>)>,
}

#[derive(Debug)]
struct Summary {
    extent: (Vec2, Vec2),
    centre: Vec2,
    /// The area of the parts' boxes, up to and including each.
    areas: Vec<f64>,
}

impl PartialEq for Patches {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.parts == other.parts
    }
}

impl Figure {
    /// Among patches, circles and walls keep their own outlines.
    pub fn is_unfused(&self) -> bool {
        matches!(self, Self::Circle { .. } | Self::Wall { .. })
    }
}

impl Patches {
    pub fn new(parts: Vec<Figure>) -> Self {
        Self { parts, ..Self::default() }
    }

    fn summary(&self) -> &Summary {
        self.summary.get_or_init(|| {
            let boxes = self.parts.iter().map(Figure::extent);
            let extent = boxes.fold((Vec2::MAX, Vec2::MIN), |(a, b), (low, high)| (a.min(low), b.max(high)));
            let area = |part: &Figure| f64::from((part.extent().1 - part.extent().0).element_product());
            let areas = self.parts.iter().scan(0.0, |sum, part| {
                *sum += area(part);
                Some(*sum)
            });
            let middle = (extent.0 + extent.1) * 0.5;
            let largest = self.parts.iter().max_by(|a, b| area(a).total_cmp(&area(b)));
            let is_held = self.parts.iter().any(|part| part.contains(middle));
            Summary {
                extent,
                centre: largest.filter(|_| !is_held).map_or(middle, Figure::centre),
                areas: areas.collect(),
            }
        })
    }

    pub fn extent(&self) -> (Vec2, Vec2) {
        self.summary().extent
    }

    /// The middle of the whole if a part holds that, or else of the largest part.
    pub fn centre(&self) -> Vec2 {
        self.summary().centre
    }

    /// Its rectangles, and the rest.
    pub fn sorted(&self) -> &(Tiles, Vec<Figure>) {
        self.sorted.get_or_init(|| {
            let is_a_tile = |part: &&Figure| matches!(part, Figure::Rect { .. });
            let tiles = self.parts.iter().filter(is_a_tile).map(|tile| tile.extent().into());
            (tiles.collect(), self.parts.iter().filter(|part| !is_a_tile(part)).cloned().collect())
        })
    }

    /// The outline of the rectangles and polygons together.
    pub fn rings(&self) -> &[Vec<Vec2>] {
        self.rings.get_or_init(|| {
            let (low, high) = self.extent();
            let mut union = Union::new(low.abs().max(high.abs()).max_element().into());
            for part in &self.parts {
                match part {
                    Figure::Rect { .. } => union.add_box(part.extent().0.as_dvec2(), part.extent().1.as_dvec2()),
                    Figure::Polygon { points } => union.add_polygon(points.iter().map(Vec2::as_dvec2)),
                    _ => {}
                }
            }
            union.outline().iter().map(|ring| ring.iter().map(|at| at.as_vec2()).collect()).collect()
        })
    }

    pub fn unfused(&self) -> impl Iterator<Item = &Figure> {
        self.parts.iter().filter(|part| part.is_unfused())
    }

    pub fn edges(&self) -> Vec<Edge> {
        let fused = self.rings().iter().flat_map(|ring| sides(ring)).map(|(a, b)| Edge { a, b, radius: 0.0 });
        fused.chain(self.unfused().flat_map(Figure::edges)).collect()
    }

    fn edge_boxes(&self) -> &Boxes<Edge> {
        self.edges.get_or_init(|| Boxes::new(self.edges().into_iter().map(Edge::boxed).collect()))
    }

    /// Visits every part that may be within `reach`.
    pub fn parts_near<'a>(&'a self, point: Vec2, reach: f32, mut visit: impl FnMut(&'a Figure)) {
        let boxed = |(part, nth): (&Figure, u32)| (part.extent().0, part.extent().1, nth);
        let index = self.index.get_or_init(|| Boxes::new(self.parts.iter().zip(0..).map(boxed).collect()));
        index.touching(point - reach, point + reach, |&nth| visit(&self.parts[nth as usize]));
    }

    pub fn contains(&self, point: Vec2) -> bool {
        let mut is_held = false;
        self.parts_near(point, 0.0, |part| is_held |= part.contains(point));
        is_held
    }

    pub fn nearest_on_outline(&self, point: Vec2) -> Vec2 {
        let on_edge = |edge: &Edge| {
            let (gap, away) = edge.clearance(point);
            point - away * gap
        };
        self.edge_boxes().nearest(point, |edge| length(on_edge(edge) - point)).map_or(point, on_edge)
    }

    pub fn is_crossed(&self, from: Vec2, step: Vec2) -> bool {
        let mut is_crossed = false;
        self.edge_boxes().along(from, from + step, 0.0, |edge| is_crossed |= edge.hides(from, step));
        is_crossed
    }

    /// A point spread evenly over the parts, from draws between 0 and 1.
    pub fn sample(&self, draw: &mut dyn FnMut() -> f32) -> Option<Vec2> {
        let areas = &self.summary().areas;
        (0..100).find_map(|_| {
            let share = f64::from(draw()) * areas.last()?;
            let part = self.parts.get(areas.partition_point(|&sum| sum <= share))?;
            let (low, high) = part.extent();
            Some(low + (high - low) * Vec2::new(draw(), draw())).filter(|point| part.contains(*point))
        })
    }
}
