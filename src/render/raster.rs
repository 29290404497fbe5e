//! Shapes to pixels.

use std::sync::Arc;

use ab_glyph::{Font, FontRef, ScaleFont};
use glam::Vec2;
use tiny_skia::{
    FillRule, FilterQuality, LineJoin, Paint, Path, PathBuilder, Pixmap, PixmapMut, PixmapPaint, Stroke, Transform,
};

use super::art::Backdrop;
use super::stamps::Stamps;
use super::{Camera, Picture};
use crate::shape::{Colour, Form, Shape, Sprite, arrow_head};

/// With more shapes than this, bodies are stamped.
const CROWD: usize = 1000;
/// The largest radius that is stamped, and the smallest that a body shrinks to, in pixels.
const STAMPED: f32 = 16.0;
const SMALLEST: f32 = 1.25;
/// Coordinates are held within this many pixels, beyond which the rasteriser's fixed point would overflow.
const FAR: f32 = 1e6;

/// An opaque picture, four bytes a pixel.
pub(super) struct Pixels<'a> {
    bytes: &'a mut [[u8; 4]],
    width: usize,
    height: usize,
}

/// Mixes red and blue in one multiplication, and green in another. `opacity` is out of 256.
#[inline]
fn mixed(under: [u8; 4], over: u32, opacity: u32) -> [u8; 4] {
    let under = u32::from_le_bytes(under);
    let part = |mask: u32| (((over & mask) * opacity + (under & mask) * (256 - opacity)) >> 8) & mask;
    (part(0x00ff_00ff) | part(0x0000_ff00) | 0xff00_0000).to_le_bytes()
}

impl Pixels<'_> {
    pub fn blend_mask(&mut self, left: i32, top: i32, width: usize, mask: &[u8], colour: Colour) {
        let (over, opacity) = (u32::from_le_bytes(colour.0), u32::from(colour.0[3]) + 3);
        let (skip, first) = ((-left).max(0) as usize, (left.max(0) as usize).min(self.width));
        for (coverage, y) in mask.chunks_exact(width.max(1)).zip(top..).filter(|(_, y)| (*y as usize) < self.height) {
            let row = &mut self.bytes[y as usize * self.width..][first..self.width];
            for (pixel, &coverage) in row.iter_mut().zip(&coverage[skip.min(width)..]) {
                *pixel = mixed(*pixel, over, (u32::from(coverage) * opacity) >> 8);
            }
        }
    }

    fn fill(&mut self, low: Vec2, high: Vec2, colour: Colour) {
        let span = |low: f32, high: f32, most: usize| {
            ((low + 0.5) as usize).min(most)..((high.max(low) + 0.5) as usize).min(most)
        };
        for y in span(low.y, high.y, self.height) {
            let row = &mut self.bytes[y * self.width..][span(low.x, high.x, self.width)];
            match colour.0[3] {
                255 => row.fill(colour.0),
                opacity => row
                    .iter_mut()
                    .for_each(|pixel| *pixel = mixed(*pixel, u32::from_le_bytes(colour.0), opacity.into())),
            }
        }
    }

    fn skia(&mut self) -> Option<PixmapMut<'_>> {
        PixmapMut::from_bytes(self.bytes.as_flattened_mut(), self.width as u32, self.height as u32)
    }

    /// Strokes the path if there is a width, and fills it if not.
    fn trace(&mut self, path: Option<Path>, width: Option<f32>, Colour([r, g, b, a]): Colour) -> Option<()> {
        let (path, mut paint, mut target) = (path?, Paint::default(), self.skia()?);
        paint.set_color_rgba8(r, g, b, a);
        match width {
            Some(width) => target.stroke_path(
                &path,
                &paint,
                &Stroke { width, line_join: LineJoin::Bevel, ..Stroke::default() },
                Transform::identity(),
                None,
            ),
            None => target.fill_path(&path, &paint, FillRule::Winding, Transform::identity(), None),
        }
        Some(())
    }
}

fn path_through(points: impl IntoIterator<Item = Vec2>) -> Option<Path> {
    let mut path = PathBuilder::new();
    for point in points.into_iter().map(|point| point.clamp(Vec2::splat(-FAR), Vec2::splat(FAR))) {
        if path.is_empty() { path.move_to(point.x, point.y) } else { path.line_to(point.x, point.y) }
    }
    path.finish()
}

pub(super) fn body_path(at: Vec2, heading: Vec2, radius: f32, form: Form) -> Option<Path> {
    match form {
        Form::Circle { mouth: 0 } => PathBuilder::from_circle(at.x, at.y, radius.min(FAR)),
        _ => path_through(form.corners(at, heading, radius)),
    }
}

/// Keeps stamps and decoded sprites from frame to frame.
#[derive(Default)]
pub(crate) struct Raster {
    stamps: Stamps,
    backdrop: Option<Backdrop>,
    sprites: Vec<(Arc<Sprite>, u32, Option<Pixmap>)>,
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
        pixels.fill(Vec2::ZERO, size, ground.towards(Colour::rgb(0), 0.35));
        pixels.fill(camera.to_screen(Vec2::ZERO), camera.to_screen(picture.size), ground);
        self.backdrop.take_if(|backdrop| !picture.level.as_ref().is_some_and(|level| backdrop.is_of(level, ground)));
        if let Some(level) = &picture.level {
            self.backdrop.get_or_insert_with(|| Backdrop::new(level, ground)).draw(camera, pixels.bytes, width);
        }
        let is_visible =
            |at: Vec2, reach: f32| at.x > -reach && at.y > -reach && at.x < size.x + reach && at.y < size.y + reach;
        let (screen, scale) = (|point: &Vec2| camera.to_screen(*point), camera.scale);
        for shape in &picture.shapes {
            let mut body = |at: Vec2, heading: Vec2, radius: f32, form: Form, colour: Colour| {
                is_visible(at, radius * 1.5).then_some(())?;
                if radius < 3.0 || (radius <= STAMPED && picture.shapes.len() > CROWD) {
                    self.stamps.draw(&mut pixels, at, heading, radius, form, colour);
                    return Some(());
                }
                pixels.trace(body_path(at, heading, radius, form), None, colour)
            };
            match shape {
                Shape::Body { at, heading, radius, form, colour } => {
                    body(screen(at), *heading, (radius * camera.zoom).max(SMALLEST), *form, *colour)
                }
                Shape::Disc { at, radius, colour } => {
                    body(screen(at), Vec2::X, radius * camera.zoom, Form::Circle { mouth: 0 }, *colour)
                }
                Shape::Ring { at, radius, colour } => pixels.trace(
                    body_path(screen(at), Vec2::X, radius * camera.zoom, Form::Circle { mouth: 0 }),
                    Some(scale),
                    *colour,
                ),
                Shape::Line { from, to, width, colour } => {
                    pixels.trace(path_through([from, to].map(screen)), Some(width * scale), *colour)
                }
                Shape::Polyline { points, width, colour } => {
                    pixels.trace(path_through(points.iter().map(screen)), Some(width * scale), *colour)
                }
                Shape::Polygon { points, colour } => {
                    pixels.trace(path_through(points.iter().map(screen)), None, *colour)
                }
                Shape::Arrow { from, to, colour } => {
                    let (neck, head) = arrow_head(screen(from), screen(to), 7.0 * scale);
                    pixels.trace(path_through([screen(from), neck]), Some(1.5 * scale), *colour);
                    pixels.trace(path_through(head), None, *colour)
                }
                Shape::Tile { corner, size, colour } => {
                    pixels.fill(screen(corner), screen(&(*corner + *size)), *colour);
                    continue;
                }
                Shape::Text { at, text, size, colour } if is_visible(screen(at), 2000.0) => {
                    write(&mut pixels, screen(at), text, size * scale, *colour)
                }
                Shape::Sprite { at, heading, radius, sprite } if is_visible(screen(at), radius * camera.zoom * 1.5) => {
                    self.sprite(&mut pixels, screen(at), *heading, radius * camera.zoom, sprite)
                }
                Shape::Text { .. } | Shape::Sprite { .. } => continue,
            };
        }
    }

    fn sprite(
        &mut self,
        pixels: &mut Pixels,
        at: Vec2,
        heading: Vec2,
        radius: f32,
        sprite: &Arc<Sprite>,
    ) -> Option<()> {
        let side = ((radius * 2.0).clamp(4.0, 1024.0) as u32).next_power_of_two();
        let known = self.sprites.iter().position(|known| known.1 == side && Arc::ptr_eq(&known.0.bytes, &sprite.bytes));
        let known = known.unwrap_or_else(|| {
            self.sprites.drain(..self.sprites.len().saturating_sub(64));
            self.sprites.push((sprite.clone(), side, sprite.decode().ok().and_then(|picture| picture.at_size(side))));
            self.sprites.len() - 1
        });
        let (image, along) = (self.sprites[known].2.as_ref()?, heading * radius.min(FAR) * 2.0 / side as f32);
        let turned = Transform::from_row(along.x, along.y, -along.y, along.x, at.x, at.y);
        let placed = turned.pre_translate(image.width() as f32 * -0.5, image.height() as f32 * -0.5);
        pixels.skia()?.draw_pixmap(
            0,
            0,
            image.as_ref(),
            &PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() },
            placed,
            None,
        );
        Some(())
    }
}

fn write(pixels: &mut Pixels, centre: Vec2, text: &str, size: f32, colour: Colour) -> Option<()> {
    static FONT: std::sync::LazyLock<Option<FontRef>> =
        std::sync::LazyLock::new(|| FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).ok());
    let font = FONT.as_ref()?.as_scaled(size * 1.12);
    let mut x = centre.x - text.chars().map(|c| font.h_advance(font.glyph_id(c))).sum::<f32>() * 0.5;
    for id in text.chars().map(|c| font.glyph_id(c)) {
        let glyph = id.with_scale_and_position(font.scale, (x, (centre.y + size * 0.33).round()));
        x += font.h_advance(id);
        let Some(outline) =
            (x > 0.0 && x < pixels.width as f32 + 2.0 * size).then(|| font.outline_glyph(glyph)).flatten()
        else {
            continue;
        };
        let bounds = outline.px_bounds();
        let (width, mut mask) = (bounds.width() as usize, vec![0; (bounds.width() * bounds.height()) as usize]);
        // The face is light, and reads better a little heavier.
        outline.draw(|x, y, coverage| {
            mask[y as usize * width + x as usize] = (coverage * (2.0 - coverage.min(1.0)) * 255.0) as u8
        });
        pixels.blend_mask(bounds.min.x as i32, bounds.min.y as i32, width, &mask, colour);
    }
    Some(())
}
