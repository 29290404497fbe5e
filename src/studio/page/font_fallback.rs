//! Text in scripts that the studio's fonts lack, such as Japanese or Arabic. Fonts for those would be several times the
//! size of the whole page, so the browser draws each run of such letters into a texture, with the system's fonts.

use std::collections::HashMap;

use egui::epaint::text::{FontInsert, FontPriority, Glyph, InsertFontFamily};
use egui::epaint::{ClippedShape, TextShape};
use egui::{Color32, Context, FontData, FontFamily, Rect, Shape, TextureId, pos2, vec2};
use serde::Serialize;

use super::blank_font;

/// The numbers of these textures start here, far above egui's own.
const FIRST_TEXTURE: u64 = 1 << 40;
/// The most letters in one texture.
const LONGEST_RUN: usize = 48;

/// For the page to draw in white, squeezed to fit. Lengths are in pixels.
#[derive(Clone, PartialEq, Eq, Hash, Serialize)]
pub(super) struct Run {
    text: String,
    size: [u32; 2],
    em: u32,
    baseline: u32,
}

#[derive(Default)]
pub(super) struct FontFallback {
    /// Those of this frame, and those of the last that this one has not used yet.
    textures: HashMap<Run, u64>,
    unused: HashMap<Run, u64>,
    made: u64,
    new: Vec<(u64, Run)>,
}

pub(super) fn add_the_blank_font(context: &Context) {
    let last = |family| InsertFontFamily { family, priority: FontPriority::Lowest };
    let families = [FontFamily::Proportional, FontFamily::Monospace].map(last).into();
    context.add_font(FontInsert::new("blank", FontData::from_owned(blank_font::bytes()), families));
}

fn is_blank(glyph: &Glyph) -> bool {
    glyph.uv_rect.is_nothing() && blank_font::covers(glyph.chr) && !glyph.chr.is_whitespace()
}

impl FontFallback {
    /// Adds a picture for each run. Gives the textures that are to be drawn, and those that are no longer needed.
    pub fn fill_in(&mut self, shapes: &mut [ClippedShape], scale: f32) -> (Vec<(u64, Run)>, Vec<u64>) {
        self.unused = std::mem::take(&mut self.textures);
        shapes.iter_mut().for_each(|it| self.visit(&mut it.shape, it.clip_rect, scale));
        (std::mem::take(&mut self.new), self.unused.drain().map(|(_, texture)| texture).collect())
    }

    fn visit(&mut self, shape: &mut Shape, clip: Rect, scale: f32) {
        match shape {
            Shape::Vec(shapes) => shapes.iter_mut().for_each(|shape| self.visit(shape, clip, scale)),
            Shape::Text(text) if text.angle == 0.0 && !text.galley.text().is_ascii() => {
                let pictures = self.pictures(text, clip, scale);
                *shape = Shape::Vec([shape.clone()].into_iter().chain(pictures).collect());
            }
            _ => {}
        }
    }

    fn pictures(&mut self, shape: &TextShape, clip: Rect, scale: f32) -> Vec<Shape> {
        let (job, mut pictures, mut byte) = (&shape.galley.job, Vec::new(), 0);
        for row in &shape.galley.rows {
            let runs = row.glyphs.chunk_by(|a, b| is_blank(a) == is_blank(b)).filter(|run| is_blank(&run[0]));
            for glyphs in runs.flat_map(|run| run.chunks(LONGEST_RUN)) {
                let text = String::from_iter(glyphs.iter().map(|glyph| glyph.chr));
                let start = job.text[byte..].find(&text).map(|offset| byte + offset);
                byte = start.map_or(byte, |start| start + text.len());
                let section = job.sections.iter().find(|it| usize::from(it.byte_range.end) > start.unwrap_or(byte));
                let extent = glyphs.iter().fold(Rect::NOTHING, |all, glyph| all.union(glyph.logical_rect()));
                let whole = extent.expand2(vec2(0.0, 2.0)).translate(shape.pos.to_vec2() + row.pos.to_vec2());
                let Some(section) = section.filter(|_| clip.intersects(whole)) else { continue };

                let pixels = |points: f32| (points * scale).round().max(1.0) as u32;
                let (size, baseline) =
                    ([whole.width(), whole.height()].map(pixels), glyphs[0].pos.y - extent.top() + 2.0);
                let run = Run { text, size, em: pixels(section.format.font_id.size), baseline: pixels(baseline) };
                let own = Some(section.format.color).filter(|it| *it != Color32::PLACEHOLDER);
                let tint = shape.override_text_color.or(own).unwrap_or(shape.fallback_color);
                let at = Rect::from_min_size((whole.min * scale).round(), vec2(size[0] as f32, size[1] as f32)) / scale;
                let all = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
                pictures.push(Shape::image(self.texture(run), at, all, tint.gamma_multiply(shape.opacity_factor)));
            }
        }
        pictures
    }

    fn texture(&mut self, run: Run) -> TextureId {
        let known = self.textures.get(&run).copied().or_else(|| self.unused.remove(&run));
        let number = known.unwrap_or_else(|| {
            self.made += 1;
            self.new.push((FIRST_TEXTURE + self.made, run.clone()));
            FIRST_TEXTURE + self.made
        });
        self.textures.insert(run, number);
        TextureId::User(number)
    }
}
