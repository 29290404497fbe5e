//! The tabs that find a tick: by a condition, or by what looks like a mistake.

use egui::{Button, CursorIcon, Key, Label, ProgressBar, ScrollArea, Sense, TextEdit, Ui};

use super::prose::{linked, prose};
use super::screen;
use super::theme::{self, quiet, text};
use crate::diagnostic::Place;
use crate::studio::Session;
use crate::studio::finder::HITS;

/// Of each sort of finding.
const LISTED: usize = 50;

#[derive(Default)]
pub(super) struct Find {
    pub typed: String,
    pub wants_focus: bool,
}

impl Find {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        ui.horizontal_wrapped(|ui| self.condition(ui, session));
        let doubt = session.finder.pause_on.as_ref().and_then(|until| until.doubt(session.simulation.inspect()));
        doubt.into_iter().for_each(|doubt| drop(ui.label(text(&doubt.unplaced()).color(theme::RED))));
        let Some(search) = &session.finder.search else {
            return drop(ui.label(quiet("It finds each moment at which the condition becomes true for an agent.")));
        };
        let (now, mut wanted) = (session.seeking.unwrap_or(session.tick()), None);
        ui.horizontal_wrapped(|ui| {
            let (before, after) =
                (search.hits.iter().rfind(|it| it.tick < now), search.hits.iter().find(|it| it.tick > now));
            for (name, hit) in [("Previous", before), ("Next", after)] {
                wanted = wanted.or(ui.add_enabled(hit.is_some(), Button::new(name)).clicked().then_some(hit).flatten());
            }
            let first = if search.hits.len() == HITS { "the first " } else { "" };
            let words = format!("{first}{} found for `{}`", search.hits.len(), search.until.text);
            ui.label(super::prose::prose(&words, 12.5, super::theme::TEXT));
            search
                .review
                .iter()
                .for_each(|it| drop(ui.add(ProgressBar::new(it.share_done(&session.history)).desired_width(120.0))));
            search.trouble.iter().for_each(|it| drop(ui.label(text(&it.unplaced()).color(theme::RED))));
        });
        ScrollArea::vertical().id_salt("hits").auto_shrink(false).show(ui, |ui| {
            ui.horizontal_wrapped(|ui| {
                for hit in &search.hits {
                    let is_here = hit.tick == now && session.chosen == Some(hit.id);
                    let label = text(&format!("{:.2} s {}", hit.time, hit.who)).small();
                    wanted = wanted.or(ui
                        .add(Button::selectable(is_here, label).wrap_mode(egui::TextWrapMode::Extend))
                        .clicked()
                        .then_some(hit));
                }
            });
        });
        if let Some((tick, id)) = wanted.map(|hit| (hit.tick, hit.id)) {
            session.go_to(tick, id);
        }
    }

    fn condition(&mut self, ui: &mut Ui, session: &mut Session) {
        let (simulation, before) = (&session.simulation, self.typed.clone());
        for (title, word, names) in [
            ("State ⏷", "state", simulation.inspect().state_names()),
            ("Message ⏷", "message", simulation.inspect().message_names()),
        ] {
            ui.menu_button(title, |ui| {
                ScrollArea::vertical().max_height(300.0).show(ui, |ui| {
                    names
                        .iter()
                        .filter(|name| ui.button(text(name)).clicked())
                        .for_each(|name| self.typed = format!("{word} {name}"));
                });
            });
        }
        let is_picked = self.typed != before;
        let edit = TextEdit::singleline(&mut self.typed).id_salt("find").font(egui::TextStyle::Monospace);
        let width = if screen::is_small(ui.ctx()) {
            ui.end_row();
            ui.available_width() - 8.0
        } else {
            (ui.available_width() - 350.0).max(120.0)
        };
        let mut output = edit.desired_width(width).hint_text("or Lua, such as me.speed > 100").show(ui);
        if std::mem::take(&mut self.wants_focus) {
            theme::select_all(&mut output);
        }
        let response = output.response;
        let is_entered = response.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        if ui.button("Search the past").clicked() || is_entered {
            session.search(&self.typed);
        }
        let mut is_armed = session.finder.pause_on.is_some();
        let is_toggled = ui.checkbox(&mut is_armed, "Pause on it").changed();
        match is_armed {
            true if is_toggled || is_picked || response.lost_focus() => session.pause_on(&self.typed),
            true => {}
            false => session.finder.pause_on = None,
        }
        ui.checkbox(&mut session.finder.is_for_the_chosen, "Only the selected");
    }
}

/// It gives the place that has been clicked.
pub(super) fn findings(ui: &mut Ui, session: &mut Session) -> Option<Place> {
    let (history, mut wanted, mut clicked) = (&session.history, None, None);
    let stuck = history.findings.stuck.iter().take(LISTED).map(|it| (it.words(), &it.place, Some((it.time, it.id))));
    let flickers =
        history.findings.flickers.iter().take(LISTED).map(|it| (it.words(), &it.place, Some((it.time, it.id))));
    let unsteady = history.findings.unsteady_in_words().into_iter().take(LISTED);
    let unsteady = unsteady.map(|(words, it)| (words, &it.place, Some((it.time, it.id))));
    let unentered = history.unentered.iter().take(LISTED).map(|it| (it.words(), &it.place, None));
    let all: Vec<_> = stuck.chain(unsteady).chain(flickers).chain(unentered).collect();
    if all.is_empty() {
        ui.label(quiet(
            "No agent has been stuck, jittered or circled, no state has flickered, and every state has been entered.",
        ));
    }
    for (words, place, moment) in all {
        linked(ui, Some(place), &mut clicked, |ui| {
            let label =
                Label::new(prose(&words, 12.5, if moment.is_some() { theme::ACCENT } else { theme::TEXT })).wrap();
            if moment.is_none() {
                ui.add(label);
            } else if ui
                .add(label.sense(Sense::click()))
                .on_hover_cursor(CursorIcon::PointingHand)
                .on_hover_text("Rewind to it")
                .clicked()
            {
                wanted = moment;
            }
        });
    }
    if let Some((time, id)) = wanted {
        session.go_to(session.tick_at(time), id);
    }
    clicked
}
