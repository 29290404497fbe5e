//! What floats over the world: problems, news, the first hint and the keys.

use std::time::Duration;

use egui::{Align2, Context, Id, LayerId, Rect, RichText, Sense, Ui, UiBuilder, Vec2, vec2};

use super::keys::HELP;
use super::{Studio, theme};
use crate::diagnostic::Diagnostic;
use crate::studio::news::{Notice, Tone};

const NOTICE_TIME: Duration = Duration::from_secs(4);
/// A refusal has a reason to read.
const REFUSAL_TIME: Duration = Duration::from_secs(9);

/// The pointer passes through it.
pub(super) fn float(context: &Context, area: Rect, name: &str, corner: Align2, contents: impl FnOnce(&mut Ui)) {
    place(context, area, name, (corner, Sense::hover()), contents);
}

fn float_with_buttons(context: &Context, area: Rect, name: &str, corner: Align2, contents: impl FnOnce(&mut Ui)) {
    place(context, area, name, (corner, Sense::click_and_drag()), contents);
}

/// It shares the world's layer. An `Area` has one of its own, which takes every click that lands on it.
fn place(context: &Context, area: Rect, name: &str, (corner, sense): (Align2, Sense), contents: impl FnOnce(&mut Ui)) {
    // It is placed by the size that it had a frame ago.
    let id = Id::new(("floating", name));
    let known = context.data(|data| data.get_temp::<Vec2>(id));
    let at = corner.align_size_within_rect(known.unwrap_or_default(), area.shrink(12.0)).min.round();
    let room = Rect::from_min_size(at.max(area.min), vec2((area.width() - 50.0).max(50.0), area.height()));
    let builder = UiBuilder::new().layer_id(LayerId::background()).max_rect(room).sense(sense);
    let mut ui = Ui::new(context.clone(), id, if known.is_some() { builder } else { builder.invisible() });
    ui.set_clip_rect(context.content_rect());
    contents(&mut ui);
    let size = ui.min_size().round();
    if known != Some(size) {
        context.data_mut(|data| data.insert_temp(id, size));
        context.request_repaint();
    }
}

fn show_notice(ui: &mut Ui, notice: &Notice) {
    let card =
        if notice.has_a_refusal() { theme::card(theme::RED).fill(theme::DARK_RED) } else { theme::card(theme::BLUE) };
    card.show(ui, |ui| {
        for (line, tone) in &notice.lines {
            ui.horizontal(|ui| {
                if *tone == Tone::Refusal {
                    ui.label(RichText::new("⊗").color(theme::RED));
                }
                ui.add(egui::Label::new(line).wrap());
            });
        }
    });
}

impl Studio {
    pub(super) fn notices(&mut self, context: &Context, area: Rect) {
        let mut problems: Vec<&Diagnostic> = self.session.simulation.problems().collect();
        problems.sort_by_key(|problem| !problem.is_error());
        if let Some(first) = problems.first().filter(|first| first.is_error() || self.shows_panels) {
            let tint = if first.is_error() { theme::RED } else { theme::ACCENT };
            float_with_buttons(context, area, "problem", Align2::LEFT_TOP, |ui| {
                theme::card(tint).show(ui, |ui| {
                    let whole =
                        if first.is_error() { first.to_string() } else { format!("warning: {}", first.brief()) };
                    let (title, rest) = whole.split_once('\n').unwrap_or((&whole, ""));
                    ui.label(RichText::new(title).color(tint).size(if first.is_error() { 15.0 } else { 12.5 }));
                    if !rest.is_empty() {
                        ui.label(RichText::new(rest).monospace());
                    }
                    ui.horizontal(|ui| {
                        if ui.small_button("Copy").clicked() {
                            ui.ctx().copy_text(first.to_string());
                        }
                        if ui.small_button("Open").on_hover_text("Open the line in your editor").clicked() {
                            self.to_open = Some(first.whereabouts());
                        }
                    });
                    if problems.len() > 1 {
                        ui.label(theme::quiet(&format!("and {} more in the console (W)", problems.len() - 1)));
                    }
                });
            });
        }
        if self.session.is_showing_future() && self.shows_panels {
            float_with_buttons(context, area, "what if", Align2::RIGHT_TOP, |ui| {
                theme::card(theme::WELL).show(ui, |ui| {
                    ui.label(theme::text(&self.session.what_if.summary(&self.session.simulation)));
                    if self.session.chosen.is_some() {
                        ui.checkbox(&mut self.shows_all_futures, "Show every agent");
                    }
                });
            });
        }
        if let Some(offer) = self.session.on_offer() {
            float_with_buttons(context, area, "recovery", Align2::CENTER_TOP, |ui| {
                theme::card(theme::ACCENT).show(ui, |ui| {
                    ui.label(theme::text(&format!("Unsaved from last time: {offer}")));
                    ui.horizontal(|ui| {
                        for (name, is_wanted) in [("Restore", true), ("Discard", false)] {
                            if ui.button(name).clicked() {
                                self.session.answer_the_offer(is_wanted);
                            }
                        }
                    });
                });
            });
        }
        let left = self.session.notice.as_ref().and_then(|notice| {
            let time = if notice.has_a_refusal() { REFUSAL_TIME } else { NOTICE_TIME };
            Some((notice, time.checked_sub(notice.since.elapsed())?))
        });
        if let Some((notice, left)) = left {
            context.request_repaint_after(left);
            let clear_of_the_sign = area.with_max_y(area.bottom() - if self.sign().is_some() { 56.0 } else { 0.0 });
            float(context, clear_of_the_sign, "notice", Align2::CENTER_BOTTOM, |ui| show_notice(ui, notice));
        } else if self.shows_panels && self.shows_hint && self.arranging.is_none() && self.sign().is_none() {
            let hint = "Click an agent to see why it does what it does. Edit its script and save. H lists the keys.";
            float(context, area, "hint", Align2::CENTER_BOTTOM, |ui| {
                drop(theme::card(theme::WELL).multiply_with_opacity(0.85).show(ui, |ui| ui.label(hint)))
            });
        }
        if self.shows_help {
            float(context, area, "help", Align2::CENTER_CENTER, |ui| {
                theme::card(theme::WELL).show(ui, |ui| {
                    egui::Grid::new("keys").spacing([18.0, 3.0]).show(ui, |ui| {
                        for (keys, effect) in HELP {
                            ui.label(RichText::new(*keys).color(theme::ACCENT));
                            ui.label(*effect);
                            ui.end_row();
                        }
                    });
                });
            });
        }
    }
}
