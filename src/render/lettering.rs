//! Text to pixels. Each letter is drawn once for its size, and then copied.

use std::collections::HashMap;
use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, PxScaleFont, ScaleFont};
use glam::{IVec2, Vec2};

use super::pixels::Pixels;
use crate::shape::Colour;

/// Positions of a letter within a pixel.
const STEPS: f32 = 4.0;
/// Bytes of letters that are kept.
const KEPT: usize = 8 << 20;
const LIGHT_HALO: Colour = Colour([0xff, 0xfa, 0xec, 0xb0]);
const DARK_HALO: Colour = Colour([0x0c, 0x0e, 0x12, 0xb0]);
/// In the units of `Colour::lightness`.
const LEAST_CONTRAST: u32 = 700;

fn font(size: f32) -> PxScaleFont<&'static FontRef<'static>> {
    static FONT: LazyLock<FontRef> = LazyLock::new(|| {
        FontRef::try_from_slice(epaint_default_fonts::UBUNTU_LIGHT).expect("the built-in font is valid")
    });
    FONT.as_scaled(size * 1.12)
}

pub(super) fn width_of(text: &str, size: f32) -> f32 {
    let font = font(size);
    text.chars().map(|letter| font.h_advance(font.glyph_id(letter))).sum()
}

#[derive(Default)]
struct Letter {
    corner: IVec2,
    width: usize,
    mask: Vec<u8>,
}

impl Letter {
    fn new(letter: char, size: f32, nudge: f32) -> Self {
        let font = font(size);
        let glyph = font.glyph_id(letter).with_scale_and_position(font.scale, (nudge, 0.0));
        let Some(outline) = font.outline_glyph(glyph) else { return Self::default() };
        let bounds = outline.px_bounds();
        let (width, mut mask) = (bounds.width() as usize, vec![0; (bounds.width() * bounds.height()) as usize]);
        // The face is light, and reads better a little heavier.
        outline.draw(|x, y, coverage| {
            mask[y as usize * width + x as usize] = (coverage * (2.0 - coverage.min(1.0)) * 255.0) as u8
        });
        Self { corner: IVec2::new(bounds.min.x as i32, bounds.min.y as i32), width, mask }
    }

    /// The same, wider by some pixels on every side.
    fn grown(self, by: usize) -> Self {
        let width = self.width + 2 * by;
        let mut mask = vec![0; width * (self.mask.len().checked_div(self.width).unwrap_or(0) + 2 * by)];
        for (at, &coverage) in self.mask.iter().enumerate() {
            let (x, y) = (at % self.width, at / self.width);
            for row in mask.chunks_mut(width).skip(y).take(2 * by + 1) {
                row[x..=x + 2 * by].iter_mut().for_each(|pixel| *pixel = coverage.max(*pixel));
            }
        }
        Self { corner: self.corner - by as i32, width, mask }
    }
}

#[derive(Default)]
pub(super) struct Lettering {
    /// By the letter, the bits of its size, its step within a pixel, and the width of its halo.
    letters: HashMap<(char, u32, u8, usize), Letter>,
    bytes: usize,
}

impl Lettering {
    /// A halo of the ground's own tone keeps the text readable over sprites. Text of that tone has a backing already.
    pub fn write(
        &mut self,
        pixels: &mut Pixels,
        centre: Vec2,
        (text, size): (&str, f32),
        [colour, ground]: [Colour; 2],
    ) {
        let halo = if ground.is_light() { LIGHT_HALO } else { DARK_HALO };
        if halo.lightness().abs_diff(colour.lightness()) > LEAST_CONTRAST {
            let width = (size / 12.0).round().clamp(1.0, 3.0) as usize;
            self.write_grown(pixels, centre, (text, size), halo.faded(f32::from(colour.0[3]) / 255.0), width);
        }
        self.write_grown(pixels, centre, (text, size), colour, 0);
    }

    fn write_grown(&mut self, pixels: &mut Pixels, centre: Vec2, (text, size): (&str, f32), colour: Colour, by: usize) {
        if self.bytes > KEPT {
            *self = Self::default();
        }
        let (font, mut x, y) = (font(size), centre.x - width_of(text, size) * 0.5, (centre.y + size * 0.33).round());
        for letter in text.chars() {
            if x > -2.0 * size && x < pixels.width as f32 {
                let step = (x.rem_euclid(1.0) * STEPS) as u8;
                let Letter { corner, width, mask } =
                    self.letters.entry((letter, size.to_bits(), step, by)).or_insert_with(|| {
                        let drawn = Letter::new(letter, size, f32::from(step) / STEPS);
                        let drawn = if by > 0 { drawn.grown(by) } else { drawn };
                        self.bytes += drawn.mask.len() + 64;
                        drawn
                    });
                pixels.blend_mask(x.floor() as i32 + corner.x, y as i32 + corner.y, *width, mask, colour);
            }
            x += font.h_advance(font.glyph_id(letter));
        }
    }
}
