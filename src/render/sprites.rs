//! Sprites and textures to pixels. A frame is drawn once for each size and direction, and then copied.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{IVec2, UVec2, Vec2};
use tiny_skia::{FilterQuality, Pixmap, PixmapMut, PixmapPaint, Transform};

use super::Camera;
use super::pixels::{FAR, Pixels};
use crate::shape::{Frame, Sprite};
use crate::sprite::decode::{Picture, resized};

/// The longest side, in pixels, of a frame that is kept ready, and of any that is drawn from its picture.
const READY: f32 = 160.0;
const SHARPEST: f32 = 1024.0;
/// The number of directions that a small sprite can face.
const TURNS: f32 = 96.0;
/// Past so many bytes or pictures, it starts again.
const BYTES: usize = 128 << 20;
const PICTURES: usize = 512;

/// A picture's number, a frame of it, and its longer side in pixels.
type Key = (usize, Frame, u32);

struct Tile {
    image: Pixmap,
    is_opaque: bool,
}

#[derive(Default)]
pub(super) struct Sprites {
    pictures: Vec<(Arc<Sprite>, Option<Picture>)>,
    /// At powers of two.
    frames: HashMap<Key, Option<Pixmap>>,
    /// At their very sizes, and turned.
    ready: HashMap<(Key, i32), Pixmap>,
    tiles: HashMap<(usize, UVec2), Tile>,
    bytes: usize,
}

fn draw_turned(target: &mut PixmapMut, image: &Pixmap, at: Vec2, along: Vec2) {
    let along = along / image.width().max(image.height()) as f32;
    let turned = Transform::from_row(along.x, along.y, -along.y, along.x, at.x, at.y);
    let placed = turned.pre_translate(image.width() as f32 * -0.5, image.height() as f32 * -0.5);
    let paint = PixmapPaint { quality: FilterQuality::Bilinear, ..PixmapPaint::default() };
    target.draw_pixmap(0, 0, image.as_ref(), &paint, placed, None);
}

/// `above` has its colours multiplied by its opacity.
#[inline]
fn lay_over(under: &mut [u8; 4], above: [u8; 4]) {
    let (below, left) = (u32::from_le_bytes(*under), 256 - u32::from(above[3]));
    let part = |mask: u32| (((below & mask) * left) >> 8) & mask;
    *under = (((part(0x00ff_00ff) | part(0x0000_ff00)) + (u32::from_le_bytes(above) & 0x00ff_ffff)) | 0xff00_0000)
        .to_le_bytes();
}

impl Pixels<'_> {
    fn copy(&mut self, image: &Pixmap, corner: IVec2) {
        let (skip, first) = ((-corner.x).max(0) as usize, (corner.x.max(0) as usize).min(self.width));
        let rows = image.data().as_chunks().0.chunks_exact(image.width() as usize).zip(corner.y..);
        for (above, y) in rows.filter(|(_, y)| (*y as usize) < self.height) {
            let row = &mut self.bytes[y as usize * self.width..][first..self.width];
            row.iter_mut().zip(above.iter().skip(skip)).for_each(|(under, above)| lay_over(under, *above));
        }
    }
}

impl Sprites {
    fn number(&mut self, sprite: &Arc<Sprite>) -> usize {
        if self.bytes > BYTES || self.pictures.len() > PICTURES {
            *self = Self::default();
        }
        self.pictures.iter().position(|known| Arc::ptr_eq(&known.0.bytes, &sprite.bytes)).unwrap_or_else(|| {
            self.pictures.push((sprite.clone(), sprite.decode().ok()));
            self.pictures.len() - 1
        })
    }

    /// With its longer side at least this, within reason.
    fn frame(&mut self, nth: usize, frame: Frame, side: f32) -> Option<&Pixmap> {
        let side = (side.clamp(4.0, SHARPEST) as u32).next_power_of_two();
        let draw = || {
            self.bytes += 4 * (side * side) as usize;
            self.pictures[nth].1.as_ref()?.frame(frame, side)
        };
        self.frames.entry((nth, frame, side)).or_insert_with(draw).as_ref()
    }

    /// `side` is the longer, in pixels.
    pub fn draw(
        &mut self,
        pixels: &mut Pixels,
        (sprite, frame): (&Arc<Sprite>, Frame),
        at: Vec2,
        heading: Vec2,
        side: f32,
    ) -> Option<()> {
        let nth = self.number(sprite);
        if side > READY {
            draw_turned(&mut pixels.skia()?, self.frame(nth, frame, side)?, at, heading * side.min(FAR));
            return Some(());
        }
        let (side, turn) = (side.round().max(3.0), (heading.to_angle() / std::f32::consts::TAU * TURNS).round());
        let key = ((nth, frame, side as u32), turn as i32);
        if !self.ready.contains_key(&key) {
            let (room, along) = (
                if turn == 0.0 { side } else { (side * 1.42).ceil() },
                Vec2::from_angle(turn / TURNS * std::f32::consts::TAU),
            );
            let mut ready = Pixmap::new(room as u32, room as u32)?;
            draw_turned(&mut ready.as_mut(), self.frame(nth, frame, side)?, Vec2::splat(room * 0.5), along * side);
            self.bytes += ready.data().len() + 64;
            self.ready.insert(key, ready);
        }
        let ready = &self.ready[&key];
        pixels.copy(ready, (at - ready.width() as f32 * 0.5).round().as_ivec2());
        Some(())
    }

    /// Stands a picture on a point, in pixels.
    pub fn stand(&mut self, pixels: &mut Pixels, sprite: &Arc<Sprite>, foot: Vec2, width: f32) -> Option<()> {
        let nth = self.number(sprite);
        let size = self.pictures[nth].1.as_ref()?.at_width(width);
        let (centre, screen) = (foot - Vec2::Y * size.y * 0.5, Vec2::new(pixels.width as f32, pixels.height as f32));
        (centre - screen * 0.5).abs().cmplt((screen + size) * 0.5).all().then_some(())?;
        self.draw(pixels, (sprite, Frame::WHOLE), centre, Vec2::X, size.max_element())
    }

    /// The whole picture, stretched to a size.
    fn tile(&mut self, nth: usize, size: UVec2) -> Option<&Tile> {
        if !self.tiles.contains_key(&(nth, size)) {
            let image = resized(self.frame(nth, Frame::WHOLE, size.max_element() as f32)?, size)?;
            self.bytes += image.data().len();
            self.tiles.insert((nth, size), Tile { is_opaque: image.pixels().iter().all(|it| it.is_opaque()), image });
        }
        self.tiles.get(&(nth, size))
    }

    /// Fills a polygon with copies of a picture, laid from the world's origin. One of its pixels is `scale` units.
    pub fn pave(
        &mut self,
        pixels: &mut Pixels,
        camera: Camera,
        points: &[Vec2],
        sprite: &Arc<Sprite>,
        scale: f32,
    ) -> Option<()> {
        let nth = self.number(sprite);
        let period = (self.pictures[nth].1.as_ref()?.size() * scale * camera.zoom).max(Vec2::ONE);
        let sides = period.ceil().min(Vec2::splat(SHARPEST));
        let (Tile { image, is_opaque }, shrink) = (self.tile(nth, sides.as_uvec2())?, (sides / period).min(Vec2::ONE));
        let source = |axis: usize, pixel: usize| {
            let within = (camera.origin[axis] * camera.zoom + pixel as f32 + 0.5).rem_euclid(period[axis]);
            ((within * shrink[axis]) as usize).min(sides[axis] as usize - 1)
        };
        // For each column, where it is in the tile, and how many from there on can be copied in one go.
        let mut columns = Vec::from_iter((0..pixels.width).map(|x| (source(0, x), 1)));
        for x in (1..columns.len()).rev() {
            columns[x - 1].1 += if columns[x].0 == columns[x - 1].0 + 1 { columns[x].1 } else { 0 };
        }
        pixels.spans(&Vec::from_iter(points.iter().map(|at| camera.to_screen(*at))), |y, mut x, mut row| {
            let above = &image.data().as_chunks::<4>().0[source(1, y) * sides.x as usize..];
            while let Some(&(from, run)) = columns.get(x).filter(|_| !row.is_empty()) {
                let under = row.split_off_mut(..run.min(row.len())).unwrap_or_default();
                let above = &above[from..][..under.len()];
                if *is_opaque && run > 1 {
                    under.copy_from_slice(above);
                } else {
                    under.iter_mut().zip(above).for_each(|(under, above)| lay_over(under, *above));
                }
                x += run;
            }
        });
        Some(())
    }
}
