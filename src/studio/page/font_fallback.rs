//! Text in scripts that the studio's fonts lack, such as Japanese or Thai. Fonts for those would be several times the
//! size of the whole page, so the browser draws each run of such letters into a texture, with the system's fonts.

use std::collections::HashMap;

use egui::epaint::text::Glyph;
use egui::epaint::{ClippedShape, TextShape};
use egui::{Color32, FontData, FontDefinitions, FontFamily, FontTweak, Rect, Shape, TextureId, pos2, vec2};
use epaint_default_fonts::{EMOJI_ICON, HACK_REGULAR, UBUNTU_LIGHT};
use serde::Serialize;

use super::blank_font;

/// The numbers of these textures start here, far above egui's own.
const FIRST_TEXTURE: u64 = 1 << 40;
/// The most letters in one texture.
const LONGEST_RUN: usize = 48;
/// The room above and below a row for accents, in points.
const MARGIN: f32 = 2.0;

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

/// egui's own, with the blank one in place of its emoji, which would be a twentieth of the download.
pub(super) fn fonts() -> FontDefinitions {
    let icons = FontData::from_static(EMOJI_ICON).tweak(FontTweak { scale: 0.9, ..FontTweak::default() });
    let data = [
        ("text", FontData::from_static(UBUNTU_LIGHT)),
        ("code", FontData::from_static(HACK_REGULAR)),
        ("icons", icons),
        ("blank", FontData::from_owned(blank_font::bytes())),
    ];
    let families = [
        (FontFamily::Proportional, ["text", "icons", "code", "blank"]),
        (FontFamily::Monospace, ["code", "text", "icons", "blank"]),
    ];
    FontDefinitions {
        font_data: data.map(|(name, font)| (name.into(), font.into())).into(),
        families: families.map(|(family, names)| (family, names.map(String::from).into())).into(),
    }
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
        let (job, mut pictures) = (&shape.galley.job, Vec::new());
        // There is a glyph for each letter, but all those of one syllable name its first letter.
        let (mut letters, mut last_colour) = (job.text.char_indices(), None);
        for row in &shape.galley.rows {
            let glyphs = Vec::from_iter(row.glyphs.iter().zip(&mut letters));
            row.ends_with_newline.then(|| letters.next());
            let corner = shape.pos.to_vec2() + row.pos.to_vec2();
            for run in glyphs.chunk_by(|a, b| is_blank(a.0) == is_blank(b.0)).flat_map(|it| it.chunks(LONGEST_RUN)) {
                let (first, (byte, _)) = run[0];
                if !is_blank(first) {
                    let drawn = run.iter().rfind(|(glyph, _)| !glyph.uv_rect.is_nothing());
                    let vertex =
                        drawn.and_then(|(glyph, _)| row.visuals.mesh.vertices.get(glyph.first_vertex as usize));
                    last_colour = vertex.map(|it| it.color).or(last_colour);
                    continue;
                }
                let extent = run.iter().fold(Rect::NOTHING, |all, (glyph, _)| all.union(glyph.logical_rect()));
                let whole = extent.expand2(vec2(0.0, MARGIN)).translate(corner);
                let section = job.sections.iter().find(|it| usize::from(it.byte_range.end) > byte);
                let Some(format) = section.map(|it| &it.format).filter(|_| clip.intersects(whole)) else { continue };
                // The script pane's text has one section, and its colours are only in its rows.
                let own = last_colour.filter(|_| job.sections.len() == 1).unwrap_or(format.color);
                let own = if own == Color32::PLACEHOLDER { shape.fallback_color } else { own };
                let tint = shape.override_text_color.unwrap_or(own).gamma_multiply(shape.opacity_factor);

                let pixels = |points: f32| (points * scale).round().max(1.0) as u32;
                let run = Run {
                    text: run.iter().map(|(_, (_, letter))| letter).collect(),
                    size: [whole.width(), whole.height()].map(pixels),
                    em: pixels(format.font_id.size),
                    baseline: pixels(first.pos.y - extent.top() + MARGIN),
                };
                let at = Rect::from_min_size((whole.min * scale).round(), run.size.map(|it| it as f32).into()) / scale;
                let all = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
                pictures.push(Shape::image(self.texture(run), at, all, tint));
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
