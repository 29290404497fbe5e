//! Shapes to pixels.

use glam::Vec2;
use tiny_skia::Pixmap;

use super::art::Backdrop;
use super::lettering::Lettering;
use super::mosaic::Mosaics;
use super::pixels::{Pixels, body_path, round};
use super::sprites::Sprites;
use super::stamps::Stamps;
use super::{Camera, Picture};
use crate::shape::{Colour, Form, Shape, arrow_head};

/// With more shapes than this, bodies are stamped.
const CROWD: usize = 1000;
/// The largest radius that is stamped, and the smallest that a body shrinks to, in pixels.
const STAMPED: f32 = 16.0;
const SMALLEST: f32 = 1.25;

/// Keeps stamps and decoded sprites from frame to frame.
#[derive(Default)]
pub(crate) struct Raster {
    stamps: Stamps,
    lettering: Lettering,
    mosaics: Mosaics,
    backdrop: Option<Backdrop>,
    sprites: Sprites,
}

impl Raster {
    pub fn pixmap(&mut self, picture: &Picture, camera: Camera, [width, height]: [u32; 2]) -> Pixmap {
        let [width, height] = [width, height].map(|side| side.clamp(1, crate::limits::PICTURE_SIDE));
        let mut pixmap = Pixmap::new(width, height).expect("the size is within the limit");
        self.draw(picture, camera, pixmap.data_mut(), width as usize);
        pixmap
    }

    pub fn draw(&mut self, picture: &Picture, camera: Camera, bytes: &mut [u8], width: usize) {
        let bytes = bytes.as_chunks_mut().0;
        let mut pixels = Pixels { height: bytes.len() / width.max(1), width, bytes };
        let (size, ground) = (Vec2::new(width as f32, pixels.height as f32), picture.ground);
        let [low, high] = picture.corners.map(|at| camera.to_screen(at).clamp(Vec2::ZERO, size));
        let margins = [
            (Vec2::ZERO, size.with_y(low.y)),
            (low.with_x(0.0), high.with_x(low.x)),
            (low.with_x(high.x), high.with_x(size.x)),
            (high.with_x(0.0), size),
        ];
        let beyond = ground.towards(Colour::rgb(0), if ground.is_light() { 0.7 } else { 0.35 });
        margins.into_iter().for_each(|(low, high)| pixels.fill(low, high, beyond));
        pixels.fill(low, high, ground);
        self.backdrop.take_if(|backdrop| !picture.level.as_ref().is_some_and(|level| backdrop.is_of(level, ground)));
        if let Some(level) = &picture.level {
            let backdrop = self.backdrop.get_or_insert_with(|| Backdrop::new(level, ground, picture.seconds));
            backdrop.animate(picture.seconds, camera, size);
            backdrop.draw(camera, pixels.bytes, width);
        }
        let is_visible =
            |at: Vec2, reach: f32| at.x > -reach && at.y > -reach && at.x < size.x + reach && at.y < size.y + reach;
        let (screen, scale) = (|point: &Vec2| camera.to_screen(*point), camera.scale);
        for shape in &picture.shapes {
            let mut body = |at: Vec2, heading: Vec2, radius: f32, form: Form, colour: Colour| {
                if !is_visible(at, radius * 1.5) {
                    return;
                }
                if radius < 3.0 || (radius <= STAMPED && picture.shapes.len() > CROWD) {
                    self.stamps.draw(&mut pixels, at, heading, radius, form, colour);
                } else {
                    pixels.trace(body_path(at, heading, radius, form), None, colour);
                }
            };
            match shape {
                Shape::Body { at, heading, radius, form, colour } => {
                    body(screen(at), *heading, (radius * camera.zoom).max(SMALLEST), *form, *colour)
                }
                Shape::Disc { at, radius, colour } => {
                    body(screen(at), Vec2::X, radius * camera.zoom, Form::Circle { mouth: 0 }, *colour)
                }
                Shape::Ring { at, radius, colour } if is_visible(screen(at), radius * camera.zoom + scale) => {
                    pixels.stroke(round(screen(at), radius * camera.zoom), scale, *colour)
                }
                Shape::Line { from, to, width, colour } => {
                    pixels.stroke([from, to].into_iter().map(screen), width * scale, *colour)
                }
                Shape::Polyline { points, width, colour } => {
                    pixels.stroke(points.iter().map(screen), width * scale, *colour)
                }
                Shape::Polygon { points, colour } => pixels.polygon(points.iter().map(screen).collect(), *colour),
                Shape::Arrow { from, to, colour } => {
                    let (neck, head) = arrow_head(screen(from), screen(to), 7.0 * scale);
                    pixels.stroke([screen(from), neck].into_iter(), 1.5 * scale, *colour);
                    pixels.polygon(head.into(), *colour)
                }
                Shape::Tile { corner, size, colour } => {
                    pixels.fill(screen(corner), screen(&(*corner + *size)), *colour)
                }
                Shape::Mosaic { tiles, colour } => self.mosaics.draw(&mut pixels, camera, tiles, *colour),
                Shape::Text { at, text, size, colour } if is_visible(screen(at), 2000.0) => {
                    self.lettering.write(&mut pixels, screen(at), (text, size * scale), [*colour, picture.ground])
                }
                Shape::Sprite { at, heading, radius, sprite, frame }
                    if is_visible(screen(at), radius * camera.zoom * 1.5) =>
                {
                    self.sprites.draw(&mut pixels, (sprite, *frame), screen(at), *heading, 2.0 * radius * camera.zoom);
                }
                Shape::Prop { foot, width, sprite } => {
                    self.sprites.stand(&mut pixels, sprite, screen(foot), width * camera.zoom);
                }
                Shape::Paving { points, sprite, scale } => {
                    self.sprites.pave(&mut pixels, camera, points, sprite, *scale);
                }
                Shape::Ring { .. } | Shape::Text { .. } | Shape::Sprite { .. } => {}
            }
        }
    }
}
