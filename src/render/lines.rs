//! Thin lines, smoothed. A general stroker makes an outline and fills it, which is ten times too slow for trails.

use glam::{Vec2, Vec2Swizzles};

use super::pixels::{FAR, Pixels, mixed, path_through};
use crate::shape::Colour;

/// In pixels. A wider line would show gaps at its corners.
const THIN: f32 = 4.0;
const FRACTION: u32 = 20;
const ONE: i64 = 1 << FRACTION;

impl Pixels<'_> {
    pub fn stroke(&mut self, points: impl Iterator<Item = Vec2> + Clone, width: f32, colour: Colour) {
        if width > THIN {
            self.trace(path_through(points), Some(width), colour);
        } else {
            points.clone().zip(points.skip(1)).for_each(|(from, to)| self.thin_line(from, to, width, colour));
        }
    }

    /// It steps along the longer axis, and gives each pixel across the line the share of it that the line covers. The
    /// far end is left to the next line, so that a joint is not drawn twice.
    fn thin_line(&mut self, from: Vec2, to: Vec2, width: f32, colour: Colour) {
        let [from, to] = [from, to].map(|at| at.clamp(Vec2::splat(-FAR), Vec2::splat(FAR)));
        let is_steep = (to.y - from.y).abs() > (to.x - from.x).abs();
        let ([from, to], [length, breadth], [stride, side_stride]) = if is_steep {
            ([from.yx(), to.yx()], [self.height, self.width], [self.width, 1])
        } else {
            ([from, to], [self.width, self.height], [1, self.width])
        };
        // A pixel counts if its centre is between the ends.
        let [first, end] = [from.x.min(to.x), from.x.max(to.x)].map(|at| ((at + 0.5) as usize).min(length));
        let slope = (to.y - from.y) / (to.x - from.x);
        let (half, opacity) = (0.5 * width * (1.0 + slope * slope).sqrt(), f32::from(colour.0[3]) * (256.0 / 255.0));
        let (over, opacity) = (u32::from_le_bytes(colour.0), opacity as i64);
        // From here on, lengths across the line are in fixed point.
        let fixed = |length: f32| (length * ONE as f32) as i64;
        let mut low = fixed(from.y + (first as f32 + 0.5 - from.x) * slope - half);
        let (step, thickness) = (fixed(slope), fixed(2.0 * half));
        // Every step takes the most pixels that any may need, so that the processor can foresee the loop.
        let most = (thickness >> FRACTION) + 2;
        for along in first..end {
            let (nearest, high) = (low >> FRACTION, low + thickness);
            for across in nearest.max(0)..(nearest + most).min(breadth as i64) {
                let share = (high.min((across + 1) * ONE) - low.max(across * ONE)).max(0);
                let pixel = &mut self.bytes[along * stride + across as usize * side_stride];
                *pixel = mixed(*pixel, over, ((share * opacity) >> FRACTION) as u32);
            }
            low += step;
        }
    }
}

#[cfg(test)]
#[test]
fn a_line_lays_down_its_length_times_its_width_within_its_width_of_itself() {
    for step in 0..24 {
        let (from, width) = (Vec2::new(50.3, 49.6), 0.5 + step as f32 / 7.0);
        let (to, mut bytes) = (from + Vec2::from_angle(step as f32 * 0.27) * 40.0, vec![[0, 0, 0, 255]; 100 * 100]);
        let mut pixels = Pixels { bytes: &mut bytes, width: 100, height: 100 };
        pixels.thin_line(from, to, width, Colour([255; 4]));
        pixels.thin_line(Vec2::new(-1e30, -9.0), Vec2::new(1e30, -9.0), width, Colour([255; 4]));
        pixels.thin_line(from, from, width, Colour([255; 4]));
        let ink: f32 = bytes.iter().map(|pixel| f32::from(pixel[0]) / 255.0).sum();
        assert!((ink / (40.0 * width) - 1.0).abs() < 0.05, "{ink} at step {step}");
        for at in (0..bytes.len()).filter(|&at| bytes[at][0] > 0) {
            let centre = Vec2::new((at % 100) as f32, (at / 100) as f32) + 0.5;
            assert!(crate::space::maths::nearest_on_segment(from, to, centre).distance(centre) < width + 0.75);
        }
    }
}
