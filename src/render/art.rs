//! A level's art, put together once and then copied at any zoom.

use std::sync::Arc;

use glam::{Affine2, UVec2, Vec2};

use super::Camera;
use super::animation::{self, Block};
use crate::level::Level;
use crate::shape::{Art, Colour, Sheet, Stamp};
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
    /// From the art's pixels to those of the first of them.
    shrink: Affine2,
    blocks: Vec<Block>,
    /// They are kept only if there are blocks to redraw.
    sheets: Vec<Image>,
}

fn size_of(part: [u16; 4]) -> Vec2 {
    Vec2::new(part[2].into(), part[3].into())
}

/// The first pixel that a box of this size covers, and one past the last.
fn covered(size: Vec2, placing: Affine2) -> (UVec2, UVec2) {
    let corners = [Vec2::ZERO, size.with_y(0.0), size, size.with_x(0.0)].map(|at| placing.transform_point2(at));
    let (low, high) = corners.iter().fold((Vec2::MAX, Vec2::MIN), |(low, high), at| (low.min(*at), high.max(*at)));
    (low.floor().as_uvec2(), high.ceil().as_uvec2())
}

fn frames_at(art: &Art, seconds: f64) -> Vec<usize> {
    art.animations.iter().map(|animation| animation.frame_at(seconds)).collect()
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
    fn stamp(&mut self, sheet: &Self, stamp: &Stamp, placing: Affine2, within: (UVec2, UVec2)) {
        let [left, top, width, height] = stamp.part.map(u32::from);
        let (corner, size) = (UVec2::new(left, top), UVec2::new(width, height));
        let size = size.min(sheet.size.saturating_sub(corner)).as_vec2();
        let ((low, high), back) = (covered(size, placing), placing.inverse());
        let (low, high) = (low.max(within.0), high.min(within.1));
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

    fn fill(&mut self, (low, high): (UVec2, UVec2), pixel: impl Fn(u32, u32) -> [u8; 4]) {
        for y in low.y..high.y {
            (low.x..high.x).for_each(|x| self.pixels[(y * self.size.x + x) as usize] = pixel(x, y));
        }
    }

    /// One pixel of the same image at half the size.
    fn mean(&self, x: u32, y: u32) -> [u8; 4] {
        let at = |x: u32, y: u32| self.pixels[(y.min(self.size.y - 1) * self.size.x + x.min(self.size.x - 1)) as usize];
        let four = [at(2 * x, 2 * y), at(2 * x + 1, 2 * y), at(2 * x, 2 * y + 1), at(2 * x + 1, 2 * y + 1)];
        [0, 1, 2, 3].map(|part| (four.iter().map(|pixel| u32::from(pixel[part])).sum::<u32>() / 4) as u8)
    }

    fn halved(&self) -> Self {
        let size = (self.size + 1) / 2;
        Self { size, pixels: (0..size.y).flat_map(|y| (0..size.x).map(move |x| self.mean(x, y))).collect() }
    }
}

impl Backdrop {
    pub fn new(level: &Arc<Level>, ground: Colour, seconds: f64) -> Self {
        let art = &level.art;
        let share =
            (MOST_PIXELS / art.size.element_product()).sqrt().min(LONGEST_SIDE / art.size.max_element()).min(1.0);
        let size = (art.size * share).round().as_uvec2().max(UVec2::ONE);
        let sizes = vec![Image { size, pixels: vec![ground.0; size.element_product() as usize] }];
        let (sheets, shrink) =
            (Vec::from_iter(art.sheets.iter().map(Image::of)), Affine2::from_scale(size.as_vec2() / art.size));
        // Thousands of stamps that each cover everything would take hours.
        let mut effort = 16.0 * MOST_PIXELS;
        let is_affordable = |stamp: &&Stamp| {
            let reach = (shrink * stamp.placing).matrix2.abs() * size_of(stamp.part);
            effort -= reach.min(size.as_vec2()).element_product();
            effort > 0.0
        };
        let (drawn, frames) = (0..art.stamps.iter().take_while(is_affordable).count() as u32, frames_at(art, seconds));
        let boxes = drawn.clone().zip(&art.stamps).map(|(nth, stamp)| {
            let (low, high) = covered(size_of(stamp.part), shrink * stamp.placing);
            (nth, low, high.min(size))
        });
        let blocks = animation::blocks(art, boxes, size, &frames);
        let mut backdrop = Self { level: level.clone(), ground, sizes, shrink, blocks, sheets };
        backdrop.paint(drawn, &frames, (UVec2::ZERO, size));
        if backdrop.blocks.is_empty() {
            backdrop.sheets.clear();
        }
        backdrop
    }

    fn paint(&mut self, stamps: impl Iterator<Item = u32>, frames: &[usize], within: (UVec2, UVec2)) {
        let art = &self.level.art;
        for &(corners, Colour([red, green, blue, _])) in &art.grounds {
            let [low, high] = corners.map(|at| self.shrink.transform_point2(at).round().as_uvec2());
            self.sizes[0].fill((low.max(within.0), high.min(within.1)), |_, _| [red, green, blue, 255]);
        }
        for mut stamp in stamps.map(|nth| art.stamps[nth as usize]) {
            if let Some(frame) = stamp.animation.map(|nth| &art.animations[nth as usize].0[frames[nth as usize]]) {
                // A frame of another size is stretched to the tile's.
                stamp.placing *= Affine2::from_scale(size_of(stamp.part) / size_of(frame.part).max(Vec2::ONE));
                (stamp.sheet, stamp.part) = (frame.sheet, frame.part);
            }
            self.sizes[0].stamp(&self.sheets[stamp.sheet as usize], &stamp, self.shrink * stamp.placing, within);
        }
    }

    /// Brings up to date the animated tiles that are on a screen of this size.
    pub fn animate(&mut self, seconds: f64, camera: Camera, screen: Vec2) {
        let (mut blocks, frames) = (std::mem::take(&mut self.blocks), frames_at(&self.level.art, seconds));
        let (pixel, ground) = (self.level.size / self.sizes[0].size.as_vec2(), self.ground.0);
        for block in &mut blocks {
            let mut within = (block.low, block.high);
            let [low, high] = [block.low, block.high].map(|at| camera.to_screen(at.as_vec2() * pixel));
            if high.cmplt(Vec2::ZERO).any() || low.cmpgt(screen).any() || !block.advance(&frames) {
                continue;
            }
            self.sizes[0].fill(within, |_, _| ground);
            self.paint(block.stamps.iter().copied(), &frames, within);
            for nth in 1..self.sizes.len() {
                let (larger, smaller) = self.sizes.split_at_mut(nth);
                within = (within.0 / 2, (within.1 + 1) / 2);
                smaller[0].fill(within, |x, y| larger[nth - 1].mean(x, y));
            }
        }
        self.blocks = blocks;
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
