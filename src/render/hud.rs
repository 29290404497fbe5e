//! What scripts show the player: lines of text, bars, and a win or a loss. It keeps still as the camera moves.

use std::sync::Arc;

use glam::Vec2;

use super::DrawOptions;
use crate::shape::{Colour, Shape};
use crate::world::Round;

const BACKING: Colour = Colour([0x10, 0x13, 0x18, 0xd0]);
/// In points.
const BAR: Vec2 = Vec2::new(200.0, 18.0);
const GAP: f32 = 5.0;
/// A generous width for a letter, as a share of the text's size.
const LETTER: f32 = 0.5;

/// Stacks things down the middle of the picture.
struct Column<'a> {
    shapes: &'a mut Vec<Shape>,
    /// The middle of the top of the next thing, in the world.
    top: Vec2,
    pen: f32,
    /// In points.
    width: f32,
}

impl Column<'_> {
    fn slab(&mut self, left: f32, size: Vec2, colour: Colour) {
        self.shapes.push(Shape::Tile { corner: self.top + Vec2::X * left * self.pen, size: size * self.pen, colour });
    }

    /// Writes in the middle of a row, and moves below it.
    fn write(&mut self, text: Arc<str>, size: f32, colour: Colour, height: f32) {
        self.shapes.push(Shape::Text { at: self.top + Vec2::Y * height * 0.5 * self.pen, text, size, colour });
        self.top.y += (height + GAP) * self.pen;
    }

    /// A text that is too long for the picture is made smaller.
    fn caption(&mut self, text: &Arc<str>, size: f32, colour: Colour) {
        let letters = text.chars().count() as f32 + 2.0;
        let size = size.min(self.width / (letters * LETTER)).max(6.0);
        let room = Vec2::new(letters * LETTER, 1.6) * size;
        self.slab(room.x * -0.5, room, BACKING);
        self.write(text.clone(), size, colour, room.y);
    }
}

pub(super) fn draw(round: &Round, options: DrawOptions, shapes: &mut Vec<Shape>) {
    let (camera, pen) = (options.camera, options.camera.pen());
    let (corner, size) = (options.uncovered[0], options.uncovered[1] - options.uncovered[0]);
    if size.min_element() <= 0.0 {
        return;
    }
    let at = |share: Vec2| camera.origin + (corner + size * share) / camera.zoom;
    let top = at(Vec2::new(0.5, 0.0)) + Vec2::Y * 10.0 * pen;
    let mut column = Column { shapes, top, pen, width: size.x / camera.scale };
    round.lines.iter().for_each(|(_, text)| column.caption(text, 16.0, Colour::WHITE));
    for (label, bar) in &round.bars {
        column.slab(BAR.x * -0.5, BAR, BACKING);
        column.slab(BAR.x * -0.5, BAR * Vec2::new(bar.share, 1.0), bar.colour.faded(0.65));
        column.write(label.clone(), 13.0, Colour::WHITE, BAR.y);
    }
    if let Some(ending) = &round.ending {
        let (plainly, colour) = if ending.is_win { ("You win", Colour::GREEN) } else { ("You lose", Colour::RED) };
        column.top.y = column.top.y.max(at(Vec2::splat(0.25)).y);
        column.caption(&if ending.message.is_empty() { plainly.into() } else { ending.message.clone() }, 34.0, colour);
    }
}
