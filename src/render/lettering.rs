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
}

#[derive(Default)]
pub(super) struct Lettering {
    /// By the letter, the bits of its size, and its step within a pixel.
    letters: HashMap<(char, u32, u8), Letter>,
    bytes: usize,
}

impl Lettering {
    pub fn write(&mut self, pixels: &mut Pixels, centre: Vec2, text: &str, size: f32, colour: Colour) {
        if self.bytes > KEPT {
            *self = Self::default();
        }
        let (font, mut x, y) = (font(size), centre.x - width_of(text, size) * 0.5, (centre.y + size * 0.33).round());
        for letter in text.chars() {
            if x > -2.0 * size && x < pixels.width as f32 {
                let step = (x.rem_euclid(1.0) * STEPS) as u8;
                let Letter { corner, width, mask } =
                    self.letters.entry((letter, size.to_bits(), step)).or_insert_with(|| {
                        let drawn = Letter::new(letter, size, f32::from(step) / STEPS);
                        self.bytes += drawn.mask.len() + 64;
                        drawn
                    });
                pixels.blend_mask(x.floor() as i32 + corner.x, y as i32 + corner.y, *width, mask, colour);
            }
            x += font.h_advance(font.glyph_id(letter));
        }
    }
}
