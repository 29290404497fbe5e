//! Thousands of rectangles of one colour, such as a large level's walls. Their sides cut the world into a grid, so a
//! frame costs the same for each pixel however many there are.

use std::sync::Arc;

use super::Camera;
use super::pixels::{Pixels, mixed};
use crate::shape::{Colour, Tiles};

/// With more cells than this, the rectangles are drawn one by one.
const CELLS: usize = 1 << 25;

struct Grid {
    /// Along each axis, in order.
    cuts: [Vec<f32>; 2],
    /// All ones or all noughts for each cell, with an empty cell before the first cut and after the last.
    cells: Vec<u8>,
}

impl Grid {
    fn new(tiles: &Tiles) -> Option<Self> {
        let cuts = [0, 1].map(|axis| {
            let mut cuts: Vec<f32> = tiles.iter().flatten().map(|corner| corner[axis]).collect();
            cuts.sort_unstable_by(f32::total_cmp);
            cuts.dedup();
            cuts
        });
        let [columns, rows] = [0, 1].map(|axis| cuts[axis].len() + 1);
        let mut grid = Self { cells: vec![0; columns.checked_mul(rows).filter(|cells| *cells <= CELLS)?], cuts };
        for [low, high] in tiles.iter() {
            let [across, down] = [0, 1].map(|axis| grid.cell(axis, low[axis])..grid.cell(axis, high[axis]));
            down.for_each(|row| grid.cells[row * columns..][across.clone()].fill(u8::MAX));
        }
        Some(grid)
    }

    fn cell(&self, axis: usize, at: f32) -> usize {
        self.cuts[axis].partition_point(|cut| *cut <= at)
    }

    fn draw(&self, pixels: &mut Pixels, camera: Camera, colour: Colour) {
        let cell =
            |axis: usize, pixel: usize| self.cell(axis, camera.origin[axis] + (pixel as f32 + 0.5) / camera.zoom);
        let (count, all) = (self.cuts[0].len() + 1, Vec::from_iter((0..pixels.width).map(|x| cell(0, x))));
        let inside = all.partition_point(|&it| it == 0)..all.partition_point(|&it| it + 1 < count);
        let (over, opacity) = (u32::from_le_bytes(colour.0), u32::from(colour.0[3]) * 256 / 255);
        let (mut mask, mut masked) = (vec![0; inside.len()], None);
        for (y, row) in pixels.bytes.chunks_exact_mut(pixels.width.max(1)).enumerate() {
            let nth = cell(1, y);
            if masked.replace(nth) != Some(nth) {
                let cells = &self.cells[nth * count..][..count];
                mask.iter_mut().zip(&all[inside.clone()]).for_each(|(mask, &column)| *mask = cells[column]);
            }
            for (pixel, &mask) in row[inside.clone()].iter_mut().zip(&mask) {
                let tinted = if opacity == 256 { over } else { u32::from_le_bytes(mixed(*pixel, over, opacity)) };
                let mask = i32::from(mask as i8) as u32;
                *pixel = (tinted & mask | u32::from_le_bytes(*pixel) & !mask).to_le_bytes();
            }
        }
    }
}

/// Keeps each grid for as long as anything else has its rectangles.
#[derive(Default)]
pub(super) struct Mosaics(Vec<(Tiles, Option<Grid>)>);

impl Mosaics {
    pub fn draw(&mut self, pixels: &mut Pixels, camera: Camera, tiles: &Tiles, colour: Colour) {
        self.0.retain(|(known, _)| Arc::strong_count(known) > 1);
        let nth = self.0.iter().position(|(known, _)| Arc::ptr_eq(known, tiles)).unwrap_or_else(|| {
            self.0.push((tiles.clone(), Grid::new(tiles)));
            self.0.len() - 1
        });
        match &self.0[nth].1 {
            Some(grid) => grid.draw(pixels, camera, colour),
            None => tiles
                .iter()
                .for_each(|[low, high]| pixels.fill(camera.to_screen(*low), camera.to_screen(*high), colour)),
        }
    }
}

#[cfg(test)]
#[test]
fn a_pixel_is_coloured_just_where_its_centre_is_in_a_rectangle() {
    use glam::Vec2;

    let mut random = crate::world::random::generator(1, 1);
    let mut point = |most: f32| Vec2::from([(); 2].map(|()| crate::world::random::uniform(&mut random) * most));
    let tiles: Tiles = (0..60).map(|_| (point(100.0), point(12.0))).map(|(low, size)| [low, low + size]).collect();
    for zoom in [0.2, 0.7, 3.0, 40.0] {
        let (camera, mut bytes) = (Camera { origin: point(60.0) - 20.0, zoom, scale: 1.0 }, vec![[0; 4]; 90 * 70]);
        Mosaics::default().draw(&mut Pixels { bytes: &mut bytes, width: 90, height: 70 }, camera, &tiles, Colour::RED);
        for (at, pixel) in bytes.iter().enumerate() {
            let centre = camera.origin + (Vec2::new((at % 90) as f32, (at / 90) as f32) + 0.5) / zoom;
            let is_inside = tiles.iter().any(|[low, high]| centre.cmpge(*low).all() && centre.cmplt(*high).all());
            assert_eq!(*pixel, if is_inside { Colour::RED.0 } else { [0; 4] });
        }
    }
}
