//! What floats over the world: problems, news, the first hint and the keys.

use std::time::Duration;

use egui::{Align2, Button, Context, Rect, RichText, Ui};

use super::floating::Room;
use super::{Studio, screen, theme, touch};
use crate::diagnostic::Diagnostic;
use crate::studio::news::{Notice, Tone};

const NOTICE_TIME: Duration = Duration::from_secs(4);
/// A refusal has a reason to read.
const REFUSAL_TIME: Duration = Duration::from_secs(9);

fn show_notice(ui: &mut Ui, notice: &Notice) {
    let card =
        if notice.has_a_refusal() { theme::card(theme::RED).fill(theme::DARK_RED) } else { theme::card(theme::BLUE) };
    card.show(ui, |ui| {
        // Its rows have nothing to press.
        ui.spacing_mut().interact_size.y = 18.0;
        for (line, tone) in &notice.lines {
            ui.horizontal(|ui| {
                if *tone == Tone::Refusal {
                    ui.label(RichText::new("⊗").color(theme::RED));
                }
                ui.add(egui::Label::new(super::prose::prose(line, 12.5, theme::TEXT)).wrap());
            });
        }
    });
}

impl Studio {
    pub(super) fn notices(&mut self, context: &Context, area: Rect) {
        let mut room = Room::new(context, area);
        self.offer_to_restore(&mut room);
        self.first_problem(&mut room, screen::is_small(context));
        if self.session.is_showing_future() && self.shows_panels {
            room.float_with_buttons("what if", Align2::RIGHT_TOP, |ui| {
                theme::card(theme::WELL).show(ui, |ui| {
                    ui.label(theme::text(&self.session.what_if.summary(&self.session.simulation)));
                    if self.session.chosen.is_some() {
                        ui.checkbox(&mut self.shows_all_futures, "Show every agent");
                    }
                });
            });
        }
        let is_near_the_top = context.pointer_hover_pos().is_some_and(|at| at.y < area.top() + 60.0);
        // A finger cannot hover, and has no other way to bring them back.
        if !self.shows_panels && (is_near_the_top && !self.session.player.has_keys || touch::has_been_seen(context)) {
            let name = touch::wording(context, "Show the panels (Tab)", "Show the panels");
            let button = |ui: &mut Ui| self.shows_panels = ui.button(name).clicked();
            Room::new(context, area).float_with_buttons("panels", Align2::RIGHT_TOP, button);
        }
        self.whose_keys(context, area, &mut room);
        let has_a_sign = self.shown_sign(context).is_some();
        let is_busy = self.arranging.is_some() || screen::is_small(context) && self.sheet.is_open();
        if !self.notice(&mut room, context) && self.shows_panels && !is_busy && !has_a_sign {
            self.hint(&mut room);
        }
        if self.shows_help {
            self.help(context);
        }
    }

    fn offer_to_restore(&mut self, room: &mut Room) {
        let Some(offer) = self.session.on_offer() else { return };
        room.float_with_buttons("recovery", Align2::CENTER_TOP, |ui| {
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

    fn first_problem(&mut self, room: &mut Room, is_small: bool) {
        let mut problems: Vec<&Diagnostic> = self.session.simulation.problems().collect();
        problems.sort_by_key(|problem| !problem.is_error());
        let Some(first) = problems.first().filter(|first| first.is_error() || self.shows_panels) else { return };
        let tint = if first.is_error() { theme::RED } else { theme::ACCENT };
        let whole = match first.is_error() {
            // The script pane has the line and the hint.
            true if is_small || self.shows_panels && self.script.shows(&self.session, first.file()) => {
                format!("error: {}", first.message())
            }
            true => first.to_string(),
            false => format!("warning: {}", first.brief()),
        };
        let (title, rest) = whole.split_once('\n').unwrap_or((&whole, ""));
        room.float_with_buttons("problem", Align2::LEFT_TOP, |ui| {
            theme::card(tint).show(ui, |ui| {
                ui.label(RichText::new(title).color(tint).size(if first.is_error() && !is_small {
                    15.0
                } else {
                    12.5
                }));
                if !rest.is_empty() {
                    ui.label(RichText::new(rest).monospace());
                } else if let Some(note) = first.note().filter(|_| first.is_error() && !is_small) {
                    ui.label(theme::quiet(note));
                }
                ui.horizontal_wrapped(|ui| {
                    let button = |name| if is_small { Button::new(name) } else { Button::new(name).small() };
                    if ui.add(button("Show the line")).clicked() {
                        self.to_open = Some(first.extent());
                    }
                    if ui.add(button("Copy")).clicked() {
                        ui.ctx().copy_text(first.to_string());
                    }
                    if problems.len() > 1
                        && ui.link(theme::quiet(&format!("and {} more", problems.len() - 1))).clicked()
                    {
                        self.watch = Some(super::watch::Tab::Console);
                    }
                });
            });
        });
    }

    /// False if there is none.
    pub(super) fn notice(&self, room: &mut Room, context: &Context) -> bool {
        let Some(notice) = &self.session.notice else { return false };
        let time = if notice.has_a_refusal() { REFUSAL_TIME } else { NOTICE_TIME };
        let Some(left) = time.checked_sub(notice.since.elapsed()) else { return false };
        context.request_repaint_after(left);
        room.float("notice", Align2::CENTER_BOTTOM, |ui| show_notice(ui, notice));
        true
    }

    fn hint(&self, room: &mut Room) {
        let run = self.session.simulation.inspect();
        let hint = if run.agents().len() == 0 && run.load_error().is_none() {
            "Nobody is here yet. Edit level draws the scene and places agents."
        } else if self.shows_hint {
            "Click an agent to see why it does what it does. Script shows its code."
        } else {
            return;
        };
        room.float("hint", Align2::CENTER_BOTTOM, |ui| {
            theme::card(theme::WELL)
                .multiply_with_opacity(0.85)
                .show(ui, |ui| ui.label(touch::tapping(ui.ctx(), hint)));
        });
    }
}
