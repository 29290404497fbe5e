//! Choosing a picture by its thumbnail.

use std::collections::HashMap;
use std::sync::Arc;

use egui::{Color32, ColorImage, Rect, Sense, Stroke, StrokeKind, TextureHandle, Ui, WidgetInfo, WidgetType, pos2};

use super::menu::{menu, row, time};
use crate::files::{Project, Wanted};
use crate::shape::{Frame, Sprite};
use crate::studio::catalogue::Catalogue;
use crate::studio::ui::theme::{self, quiet, text};

const SIDE: f32 = 48.0;
const COLUMNS: usize = 5;
/// Decoding is slow, so a long list fills in over several frames.
const DECODED_IN_A_FRAME: usize = 3;

/// The built-in pictures that suit each use. The rest are mostly sheets of frames for agents.
const TEXTURES: &str = "cobbles crops flags glade grass hedge meadow plain rock roof soil water";
const PROPS: &str = "acacia bakery barn boulder cottages inn log nest sheaf table thatched_cottage tree well woodpile";

fn is_among(stems: &str, name: &str) -> bool {
    let stem = name.strip_prefix("sprites/").and_then(|file| file.strip_suffix(".svg"));
    stems.split(' ').any(|it| Some(it) == stem)
}

#[derive(Default)]
pub(super) struct Thumbnails {
    /// Each picture's thumbnail, or why it has none.
    known: HashMap<Arc<str>, Result<TextureHandle, String>>,
    /// The frame in which a list was last on show. A list that is opened again reads its pictures again.
    last_frame: u64,
}

fn decode(ui: &Ui, project: &Project, name: &str) -> Result<TextureHandle, String> {
    let bytes = project.fetch(&Wanted::Sprite(name.into())).ok_or("there is no such picture")?.bytes?;
    let picture = Sprite { name: name.into(), bytes }.decode()?;
    let pixels = picture.frame(Frame::WHOLE, (SIDE * ui.pixels_per_point()) as u32).ok_or("it has no size")?;
    let image = ColorImage::from_rgba_premultiplied([pixels.width() as usize, pixels.height() as usize], pixels.data());
    Ok(ui.ctx().load_texture(name, image, egui::TextureOptions::LINEAR))
}

impl Thumbnails {
    /// True if it has been clicked.
    fn tile(&mut self, ui: &mut Ui, project: &Project, name: &Arc<str>, is_chosen: bool, budget: &mut usize) -> bool {
        let (rect, response) = ui.allocate_exact_size([SIDE + 4.0; 2].into(), Sense::click());
        response.widget_info(|| WidgetInfo::selected(WidgetType::Button, true, is_chosen, name));
        if !ui.is_rect_visible(rect) {
            return response.clicked();
        }
        if !self.known.contains_key(name) {
            ui.ctx().request_repaint();
            if let Some(left) = budget.checked_sub(1) {
                *budget = left;
                self.known.insert(name.clone(), decode(ui, project, name));
            }
        }
        let rim = if is_chosen { theme::ACCENT } else { theme::TEXT };
        let rim = if is_chosen || response.hovered() { Stroke::new(2.0, rim) } else { Stroke::NONE };
        ui.painter().rect(rect, 3, theme::WELL, rim, StrokeKind::Inside);
        let mut tip = name.to_string();
        match self.known.get(name) {
            Some(Ok(texture)) => {
                let size = texture.size_vec2() * (SIDE / texture.size_vec2().max_elem());
                let whole = Rect::from_min_max(pos2(0.0, 0.0), pos2(1.0, 1.0));
                ui.painter().image(texture.id(), Rect::from_center_size(rect.center(), size), whole, Color32::WHITE);
            }
            Some(Err(why)) => {
                ui.painter().text(rect.center(), egui::Align2::CENTER_CENTER, "?", Default::default(), theme::RED);
                tip = format!("{name} cannot be used: {why}");
            }
            None => {}
        }
        response.on_hover_text(text(&tip)).clicked()
    }

    pub fn picker(
        &mut self,
        ui: &mut Ui,
        (label, is_a_texture): (&str, bool),
        catalogue: &mut Catalogue,
        project: &Project,
        now: &str,
    ) -> Option<String> {
        let file = now.rsplit('/').next().unwrap_or(now);
        menu(ui, label, if now.is_empty() { quiet("none") } else { text(file) }, |ui| {
            let frame = ui.ctx().cumulative_frame_nr();
            if std::mem::replace(&mut self.last_frame, frame) + 1 < frame {
                self.known.clear();
            }
            let (pictures, mut budget) = (catalogue.pictures(project, time(ui)), DECODED_IN_A_FRAME);
            let mut chosen = row(ui, "none", now.is_empty()).then(String::new);
            let stems = if is_a_texture { TEXTURES } else { PROPS };
            let (suited, others) = pictures.built_in.iter().cloned().partition::<Vec<_>, _>(|it| is_among(stems, it));
            for (heading, names) in [("This project's", &pictures.own), ("Built in", &suited), ("Others", &others)] {
                if !names.is_empty() {
                    ui.label(quiet(heading));
                }
                for names in names.chunks(COLUMNS) {
                    ui.horizontal(|ui| {
                        ui.spacing_mut().item_spacing.x = 4.0;
                        let clicked = names.iter().filter(|it| self.tile(ui, project, it, ***it == *now, &mut budget));
                        chosen = clicked.last().map(|it| it.to_string()).or(chosen.take());
                    });
                }
            }
            chosen.inspect(|_| ui.close())
        })
    }
}
