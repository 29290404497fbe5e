//! A level's art, put together once and then copied at any zoom.

use std::sync::Arc;

use glam::{Affine2, UVec2, Vec2};

use super::Camera;
use crate::level::Level;
use crate::shape::{Colour, Sheet, Stamp};
use crate::sprite::decode::Picture;

/// Art with more pixels than this, 256 MiB of them, is put together smaller.
const MOST_PIXELS: f32 = 67e6;
const LONGEST_SIDE: f32 = 32_768.0;

/// Red, green, blue and opacity, with the colours not multiplied by the opacity.
#[derive(Default)]
struct Image {
    size: UVec2,
    pixels: Vec<[u8; 4]>,
}

pub(super) struct Backdrop {
    level: Arc<Level>,
    ground: Colour,
    /// Each is half the size of the one before.
    sizes: Vec<Image>,
}

impl Image {
    fn of(sheet: &Sheet) -> Self {
        let Ok(Picture::Pixels(decoded)) = sheet.sprite.decode() else { return Self::default() };
        let plain =
            decoded.pixels().iter().map(|it| it.demultiply()).map(|it| [it.red(), it.green(), it.blue(), it.alpha()]);
        let keyed =
            plain.map(|pixel| if sheet.key.is_some_and(|key| key.0[..3] == pixel[..3]) { [0; 4] } else { pixel });
        Self { size: sheet.size, pixels: keyed.collect() }
    }

    /// Each pixel takes the one of the sheet that its centre is on, as the editors do.
    fn stamp(&mut self, sheet: &Self, stamp: &Stamp, placing: Affine2) {
        let [left, top, width, height] = stamp.part.map(u32::from);
        let (corner, size) = (UVec2::new(left, top), UVec2::new(width, height));
        let size = size.min(sheet.size.saturating_sub(corner)).as_vec2();
        let corners = [Vec2::ZERO, size.with_y(0.0), size, size.with_x(0.0)].map(|at| placing.transform_point2(at));
        let (low, high) = corners.iter().fold((Vec2::MAX, Vec2::MIN), |(low, high), at| (low.min(*at), high.max(*at)));
        let (low, high, back) = (low.floor().as_uvec2(), high.ceil().as_uvec2().min(self.size), placing.inverse());
        for y in low.y..high.y {
            for x in low.x..high.x {
                let from = back.transform_point2(UVec2::new(x, y).as_vec2() + 0.499);
                if from.cmpge(Vec2::ZERO).all() && from.cmplt(size).all() {
                    let from = corner + from.as_uvec2();
                    let over = Colour(sheet.pixels[(from.y * sheet.size.x + from.x) as usize]).tinted(stamp.tint).0;
                    let (under, opacity) = (&mut self.pixels[(y * self.size.x + x) as usize], u32::from(over[3]));
                    for (under, over) in under.iter_mut().zip(over).take(3) {
                        *under = ((u32::from(over) * opacity + u32::from(*under) * (255 - opacity) + 127) / 255) as u8;
                    }
                }
            }
        }
    }

    fn halved(&self) -> Self {
        let size = (self.size + 1) / 2;
        let at = |x: u32, y: u32| self.pixels[(y.min(self.size.y - 1) * self.size.x + x.min(self.size.x - 1)) as usize];
        let mean = |x: u32, y: u32| {
            let four = [at(x, y), at(x + 1, y), at(x, y + 1), at(x + 1, y + 1)];
            [0, 1, 2, 3].map(|part| (four.iter().map(|pixel| u32::from(pixel[part])).sum::<u32>() / 4) as u8)
        };
        Self { size, pixels: (0..size.y).flat_map(|y| (0..size.x).map(move |x| mean(2 * x, 2 * y))).collect() }
    }
}

impl Backdrop {
    pub fn new(level: &Arc<Level>, ground: Colour) -> Self {
        let art = &level.art;
        let share =
            (MOST_PIXELS / art.size.element_product()).sqrt().min(LONGEST_SIDE / art.size.max_element()).min(1.0);
        let size = (art.size * share).round().as_uvec2().max(UVec2::ONE);
        let mut whole = Image { size, pixels: vec![ground.0; size.element_product() as usize] };
        let (sheets, shrink) =
            (Vec::from_iter(art.sheets.iter().map(Image::of)), Affine2::from_scale(size.as_vec2() / art.size));
        // Thousands of stamps that each cover everything would take hours.
        let mut effort = 16.0 * MOST_PIXELS;
        for stamp in &art.stamps {
            let (placing, part) = (shrink * stamp.placing, Vec2::new(stamp.part[2].into(), stamp.part[3].into()));
            effort -= (placing.matrix2.abs() * part).min(size.as_vec2()).element_product();
            if effort > 0.0 {
                whole.stamp(&sheets[stamp.sheet as usize], stamp, placing);
            }
        }
        Self { level: level.clone(), ground, sizes: vec![whole] }
    }

    pub fn is_of(&self, level: &Arc<Level>, ground: Colour) -> bool {
        Arc::ptr_eq(&self.level, level) && self.ground == ground
    }

    pub fn png(&self) -> Vec<u8> {
        let Image { size, pixels } = &self.sizes[0];
        let pixmap = tiny_skia::PixmapRef::from_bytes(pixels.as_flattened(), size.x, size.y);
        pixmap.and_then(|pixmap| pixmap.encode_png().ok()).unwrap_or_default()
    }

    pub fn draw(&mut self, camera: Camera, screen: &mut [[u8; 4]], width: usize) {
        let (corner, shown, mut nth) = (camera.to_screen(Vec2::ZERO), self.level.size * camera.zoom, 0);
        // Skipping more than a pixel in two would shimmer.
        while self.sizes[nth].size.x as f32 > 1.5 * shown.x && self.sizes[nth].size.min_element() > 1 {
            if nth + 1 == self.sizes.len() {
                self.sizes.push(self.sizes[nth].halved());
            }
            nth += 1;
        }
        let image = &self.sizes[nth];
        let source = |axis: usize, at: usize| {
            let share = (at as f32 + 0.5 - corner[axis]) / shown[axis];
            (0.0..1.0)
                .contains(&share)
                .then(|| ((share * image.size[axis] as f32) as u32).min(image.size[axis] - 1) as usize)
        };
        let columns: Vec<(usize, usize)> = (0..width).filter_map(|x| Some((x, source(0, x)?))).collect();
        for (row, y) in
            screen.chunks_exact_mut(width.max(1)).enumerate().filter_map(|(y, row)| Some((row, source(1, y)?)))
        {
            let from = &image.pixels[y * image.size.x as usize..];
            columns.iter().for_each(|&(x, column)| row[x] = from[column]);
        }
    }
}
