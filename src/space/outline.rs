//! The outline of many polygons together. The only file that knows i_overlay.

use glam::DVec2;
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{Overlay, ShapeType};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;
use i_overlay::mesh::float::outline::offset::OutlineOffset;
use i_overlay::mesh::float::style::{LineJoin, OutlineStyle};

use crate::limits::MAGNITUDE;

/// In radians. A sharper corner is cut off when it is grown.
const SHARPEST: f64 = 0.8;

/// A closed line. What it encloses is to the left of each side, where +y is to the left of +x.
pub(crate) type Ring = Vec<DVec2>;

/// Gathers polygons on a grid of whole numbers, where their crossings can be found exactly.
pub(crate) struct Union {
    overlay: Overlay<i64>,
    /// Of the grid. It is a power of two, so that round coordinates stay as they are.
    pub step: f64,
}

impl Union {
    /// The grid is some thirty times finer than an `f32` at `span` from the origin.
    pub fn new(span: f64) -> Self {
        let span = span.max(MAGNITUDE / f64::from(1 << 30));
        Self { overlay: Overlay::new(0), step: libm::exp2(libm::log2(span).ceil() - 29.0) }
    }

    fn snapped(&self, corners: impl IntoIterator<Item = DVec2>) -> Vec<IntPoint<i64>> {
        let whole = |part: f64| (part.clamp(-4.0 * MAGNITUDE, 4.0 * MAGNITUDE) / self.step).round() as i64;
        corners.into_iter().map(|at| IntPoint::new(whole(at.x), whole(at.y))).collect()
    }

    /// A ring of an outline that is known to be sound.
    pub fn add_ring(&mut self, corners: impl IntoIterator<Item = DVec2>) {
        let ring = self.snapped(corners);
        self.overlay.add_contour(&ring, ShapeType::Subject);
    }

    /// Its corners may go either way round, and its sides may cross.
    pub fn add_polygon(&mut self, corners: impl IntoIterator<Item = DVec2>) {
        let shapes = Overlay::from_subj(&self.snapped(corners)).overlay(OverlayRule::Subject, FillRule::EvenOdd);
        self.overlay.add_source(&shapes, ShapeType::Subject);
    }

    pub fn add_box(&mut self, low: DVec2, high: DVec2) {
        self.add_ring(box_ring(low, high));
    }

    /// A line, as a sliver a few steps wide.
    pub fn add_line(&mut self, from: DVec2, to: DVec2) {
        let along = (to - from).try_normalize().unwrap_or(DVec2::X) * 4.0 * self.step;
        let side = along.perp();
        self.add_ring([from - along - side, to + along - side, to + along + side, from - along + side]);
    }

    fn rings(mut self, rule: OverlayRule) -> Vec<Ring> {
        let point = |at: IntPoint<i64>| DVec2::new(at.x as f64, at.y as f64) * self.step;
        let shapes = self.overlay.overlay(rule, FillRule::NonZero);
        shapes.into_iter().flatten().map(|ring| ring.into_iter().map(point).collect()).collect()
    }

    pub fn outline(self) -> Vec<Ring> {
        self.rings(OverlayRule::Subject)
    }

    /// The outline, moved outwards by `margin`. Corners stay sharp, unless they would reach far out.
    pub fn grown(mut self, margin: f64) -> Vec<Ring> {
        let point = |at: IntPoint<i64>| [at.x as f64 * self.step, at.y as f64 * self.step];
        let shape = |rings: Vec<Vec<_>>| rings.into_iter().map(|ring| ring.into_iter().map(point).collect()).collect();
        let shapes: Vec<Vec<Vec<[f64; 2]>>> =
            self.overlay.overlay(OverlayRule::Subject, FillRule::NonZero).into_iter().map(shape).collect();
        let grown = shapes.outline(&OutlineStyle::new(margin).line_join(LineJoin::Miter(SHARPEST)));
        grown.into_iter().flatten().map(|ring| ring.into_iter().map(DVec2::from).collect()).collect()
    }

    /// The outline of what the polygons leave of a box.
    pub fn left_of(mut self, low: DVec2, high: DVec2) -> Vec<Ring> {
        let frame = self.snapped(box_ring(low, high));
        self.overlay.add_contour(&frame, ShapeType::Clip);
        self.rings(OverlayRule::InverseDifference)
    }
}

fn box_ring(low: DVec2, high: DVec2) -> [DVec2; 4] {
    [low, DVec2::new(high.x, low.y), high, DVec2::new(low.x, high.y)]
}
