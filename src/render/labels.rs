//! Keeping the texts in the world from covering each other.

use std::sync::Arc;

use glam::Vec2;

use super::DrawOptions;
use super::lettering::width_of;
use crate::shape::Shape;

/// A line's height as a share of its text's size, and the least gap between two texts in points.
const LEADING: f32 = 1.08;
const GAP: f32 = 4.0;
/// The lines by which a text may move down or up. Any further, and it would seem to belong to something else.
const NUDGES: [f32; 3] = [0.0, 1.0, -1.0];
/// More than a screen can hold. It bounds the work when scripts draw thousands.
const MOST: usize = 1500;

struct Label {
    centre: Vec2,
    half: Vec2,
    text: Arc<str>,
}

/// The room that texts have taken.
pub(super) struct Labels {
    taken: Vec<Label>,
    pen: f32,
}

impl Label {
    fn new(text: &Arc<str>, size: f32, centre: Vec2, pen: f32) -> Self {
        Self { centre, half: Vec2::new(width_of(text, size) + GAP, size * LEADING) * 0.5 * pen, text: text.clone() }
    }

    fn covers(&self, other: &Self) -> bool {
        (self.centre - other.centre).abs().cmplt((self.half + other.half) * 0.99).all()
    }
}

impl Labels {
    /// Starts with the texts that are among some shapes.
    pub fn of(shapes: &[Shape], options: DrawOptions) -> Self {
        let pen = options.camera.pen();
        let label = |shape: &Shape| match shape {
            Shape::Text { at, text, size, .. } if options.is_near_the_view(*at) => {
                Some(Label::new(text, *size, *at, pen))
            }
            _ => None,
        };
        Self { taken: shapes.iter().filter_map(label).take(MOST).collect(), pen }
    }

    /// Takes the first place that is clear, of those that are so many `lines` below `at`.
    pub fn place(&mut self, text: &Arc<str>, size: f32, at: Vec2, lines: &[f32]) -> Option<Vec2> {
        let mut label = Label::new(text, size, at, self.pen);
        lines.iter().filter(|_| self.taken.len() < 2 * MOST).find(|&&line| {
            label.centre = at + Vec2::Y * line * 2.0 * label.half.y;
            !self.taken.iter().any(|other| other.covers(&label))
        })?;
        self.taken.push(label);
        self.taken.last().map(|label| label.centre)
    }

    fn says_already(&self, text: &Arc<str>, size: f32, at: Vec2) -> bool {
        self.taken.iter().any(|other| other.text == *text && other.covers(&Label::new(text, size, at, self.pen)))
    }
}

/// Moves each text from `first` on clear of all the others, or else removes it. The later of two keeps its place.
pub(crate) fn declutter(shapes: &mut Vec<Shape>, first: usize, options: DrawOptions) {
    if !shapes[first..].iter().any(|shape| matches!(shape, Shape::Text { .. })) {
        return;
    }
    let (mut labels, mut marks) = (Labels::of(&shapes[..first], options), shapes.split_off(first));
    marks.reverse();
    marks.retain_mut(|mark| match mark {
        Shape::Text { at, text, size, .. } if options.is_near_the_view(*at) => {
            !labels.says_already(text, *size, *at)
                && labels.place(text, *size, *at, &NUDGES).map(|to| *at = to).is_some()
        }
        _ => true,
    });
    shapes.extend(marks.into_iter().rev());
}

#[cfg(test)]
#[test]
fn no_text_covers_another_at_any_zoom_and_the_last_keeps_its_place() {
    for zoom in [0.2, 1.0, 30.0] {
        let (camera, screen) = (super::Camera { origin: Vec2::ZERO, zoom, scale: 2.0 }, Vec2::splat(4000.0));
        let options = DrawOptions {
            camera,
            screen,
            uncovered: [Vec2::ZERO, screen],
            lag: 0.0,
            has_overlay: false,
            navmesh: None,
        };
        let text = |nth: u16| Shape::Text {
            at: Vec2::new(f32::from(nth * 7 % 31), f32::from(nth * 5 % 37)) * 3.0,
            text: format!("label {nth}").into(),
            size: 11.0 + f32::from(nth % 3),
            colour: crate::shape::Colour::WHITE,
        };
        let mut shapes = Vec::from_iter((0..80).map(text));
        declutter(&mut shapes, 0, options);
        let taken = Labels::of(&shapes, options).taken;
        assert!(taken.iter().enumerate().all(|(nth, label)| !taken[..nth].iter().any(|other| other.covers(label))));
        assert_eq!(shapes.last(), Some(&text(79)));
        assert!(zoom < 30.0 || shapes.len() == 80, "there is room for all");
    }
}
