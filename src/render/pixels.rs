//! A picture's bytes, and the plainest ways to mark them.

use glam::Vec2;
use tiny_skia::{FillRule, LineJoin, Paint, Path, PathBuilder, PixmapMut, Stroke, Transform};

use crate::shape::{Colour, Form};

/// Coordinates are held within this many pixels, beyond which the rasteriser's fixed point would overflow.
pub(super) const FAR: f32 = 1e6;

/// An opaque picture, four bytes a pixel.
pub(super) struct Pixels<'a> {
    pub bytes: &'a mut [[u8; 4]],
    pub width: usize,
    pub height: usize,
}

/// Enough points that no side strays a tenth of a pixel from the circle. The first is the last as well.
pub(super) fn round(at: Vec2, radius: f32) -> impl Iterator<Item = Vec2> + Clone {
    let sides = (8.0 * radius.sqrt()).clamp(8.0, 2000.0) as u32;
    (0..=sides).map(move |nth| at + Vec2::from_angle(std::f32::consts::TAU * nth as f32 / sides as f32) * radius)
}

/// Mixes red and blue in one multiplication, and green in another. `opacity` is out of 256.
#[inline]
pub(super) fn mixed(under: [u8; 4], over: u32, opacity: u32) -> [u8; 4] {
    let under = u32::from_le_bytes(under);
    let part = |mask: u32| (((over & mask) * opacity + (under & mask) * (256 - opacity)) >> 8) & mask;
    (part(0x00ff_00ff) | part(0x0000_ff00) | 0xff00_0000).to_le_bytes()
}

/// Mixes one colour into a run of pixels. It goes byte by byte, which every processor has vector instructions for.
fn veil(row: &mut [[u8; 4]], Colour([red, green, blue, opacity]): Colour) {
    let over: [u16; 16] = std::array::from_fn(|at| u16::from([red, green, blue, 255][at % 4]) * u16::from(opacity));
    let mix = |bytes: &mut [u8]| {
        bytes
            .iter_mut()
            .zip(over)
            .for_each(|(byte, over)| *byte = ((u16::from(*byte) * (256 - u16::from(opacity)) + over) >> 8) as u8)
    };
    let (fours, rest) = row.as_flattened_mut().as_chunks_mut::<16>();
    fours.iter_mut().for_each(|four| mix(four));
    mix(rest);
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

    pub fn fill(&mut self, low: Vec2, high: Vec2, colour: Colour) {
        let span = |low: f32, high: f32, most: usize| {
            ((low + 0.5) as usize).min(most)..((high.max(low) + 0.5) as usize).min(most)
        };
        for y in span(low.y, high.y, self.height) {
            let row = &mut self.bytes[y * self.width..][span(low.x, high.x, self.width)];
            match colour.0[3] {
                255 => row.fill(colour.0),
                _ => veil(row, colour),
            }
        }
    }

    pub fn polygon(&mut self, points: Vec<Vec2>, colour: Colour) {
        match points[..] {
            // An upright rectangle needs no smoothing.
            [a, b, c, d] if (a.y, b.x, c.y, d.x) == (b.y, c.x, d.y, a.x) => self.fill(a.min(c), a.max(c), colour),
            _ => drop(self.trace(path_through(points), None, colour)),
        }
    }

    /// Visits each run of pixels whose centres are inside a polygon, with its row and its first column.
    pub fn spans(&mut self, points: &[Vec2], mut visit: impl FnMut(usize, usize, &mut [[u8; 4]])) {
        let pixel = |at: f32, most: usize| ((at + 0.5) as usize).min(most);
        let mut crossings = Vec::new();
        for (a, b) in points.iter().zip(points.iter().cycle().skip(1)) {
            let across = |y: usize| a.x + (y as f32 + 0.5 - a.y) / (b.y - a.y) * (b.x - a.x);
            crossings.extend(
                (pixel(a.y.min(b.y), self.height)..pixel(a.y.max(b.y), self.height))
                    .map(|y| (y, pixel(across(y), self.width))),
            );
        }
        crossings.sort_unstable();
        for &[(y, first), (_, end)] in crossings.as_chunks().0 {
            visit(y, first, &mut self.bytes[y * self.width..][first..end.max(first)]);
        }
    }

    pub fn skia(&mut self) -> Option<PixmapMut<'_>> {
        PixmapMut::from_bytes(self.bytes.as_flattened_mut(), self.width as u32, self.height as u32)
    }

    /// Strokes the path if there is a width, and fills it if not.
    pub fn trace(&mut self, path: Option<Path>, width: Option<f32>, Colour([r, g, b, a]): Colour) -> Option<()> {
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

pub(super) fn path_through(points: impl IntoIterator<Item = Vec2>) -> Option<Path> {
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
