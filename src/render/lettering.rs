//! Text to pixels.

use ab_glyph::{Font, FontRef, ScaleFont};
use glam::Vec2;

use super::pixels::Pixels;
use crate::shape::Colour;

pub(super) fn write(pixels: &mut Pixels, centre: Vec2, text: &str, size: f32, colour: Colour) -> Option<()> {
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
