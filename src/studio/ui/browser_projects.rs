//! The projects that a browser keeps: listing, making, opening and deleting them.

use egui::{Align, Button, Context, Label, Layout, Sense, Ui};

use super::Studio;
use super::dialog::{self, Answer, NameDialog};
use super::projects::Asking;
use super::theme::{self, quiet, text};
use crate::files::{Project, Store};
use crate::simulation::Simulation;
use crate::studio::browser::{Listed, Request};
use crate::studio::naming::vet_file_name;

impl Studio {
    pub fn is_at_the_start_page(&self) -> bool {
        self.start_page.is_some()
    }

    /// A scene that is open already carries on.
    pub fn go_to(&mut self, project: Project) {
        self.asking = None;
        let open = self.session.simulation.inspect().project();
        let is_open = open.scene == project.scene && !matches!(open.store, Store::Memory(_));
        if is_open {
            self.leave_the_start_page();
        }
        if !is_open || self.is_at_the_start_page() {
            self.open_unasked(project);
        }
    }

    /// For a saved game, a replay or a recording.
    pub fn show_run(&mut self, simulation: Simulation) {
        if self.session.may_leave_unasked() {
            self.session.take_run(simulation);
            self.asking = None;
            self.look_afresh();
        }
    }

    pub(super) fn stored_projects(&mut self, ui: &mut Ui) {
        let stored = self.session.browser.as_ref().map_or(Vec::new(), |browser| browser.stored.clone());
        if stored.is_empty() {
            ui.label(quiet("Those that you make, change or drop here will be listed."));
        }
        for listed in stored {
            ui.add_space(4.0);
            let row = egui::vec2(ui.available_width(), 22.0);
            ui.allocate_ui_with_layout(row, Layout::right_to_left(Align::Center), |ui| {
                ui.push_id(&listed.id, |ui| ui.menu_button("…", |ui| self.project_menu(ui, &listed)));
                ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                    let name = Label::new(text(&listed.name).color(theme::ACCENT)).truncate().sense(Sense::click());
                    if ui.add(name).on_hover_cursor(egui::CursorIcon::PointingHand).clicked() {
                        self.session.ask_the_page(Request::Open(listed.clone()));
                    }
                });
            });
        }
    }

    fn project_menu(&mut self, ui: &mut Ui, listed: &Listed) {
        if ui.button("Download as a zip").clicked() {
            self.session.ask_the_page(Request::Download(listed.clone()));
        }
        if ui.add(Button::new("Delete…")).clicked() {
            self.asking = Some(Asking::Delete(listed.clone()));
        }
    }

    pub(super) fn confirm_deleting(&mut self, context: &Context, listed: &Listed) -> Answer {
        let answer = dialog::modal(context, "Delete this project?", |ui| {
            let words = format!("{} is kept only in this browser, so it cannot be brought back.", listed.name);
            ui.label(text(&words));
            ui.add_space(8.0);
            dialog::buttons(ui, "Delete", true, false)
        });
        if answer == Answer::Confirmed {
            if self.session.listed().is_some_and(|open| open.id == listed.id) {
                // The start page must not lead back to it.
                let example = Project::built_in(&Project::gallery()[0]);
                self.session.replace_with(example).err().into_iter().for_each(|why| self.session.refuse(why));
                (self.session.is_paused, self.session.unheard) = (true, Vec::new());
                self.start_page.iter_mut().for_each(|page| page.was_paused = None);
            }
            self.session.ask_the_page(Request::Delete(listed.clone()));
        }
        answer
    }

    pub(super) fn ask_for_a_name(&mut self, context: &Context, dialog: &mut NameDialog) -> Answer {
        let Some(browser) = &mut self.session.browser else { return Answer::Cancelled };
        let vet =
            |name: &str| vet_file_name(name).and(browser.vet_name(name)).map(|()| "It is kept in this browser.".into());
        let answer = dialog.show(context, "New project", vet, |ui, _| {
            ui.label(quiet("A project is a set of scenes and scripts. This one starts with an empty scene."));
        });
        if answer != Answer::Confirmed {
            return answer;
        }
        let listed = browser.reserve(dialog.name(), "");
        let folder = browser.folder_of(&listed);
        let made = if self.session.may_leave_unasked() { self.make_a_project(&folder, false) } else { Ok(()) };
        self.session
            .listed()
            .filter(|it| it.id == listed.id)
            .into_iter()
            .for_each(|it| self.session.ask_the_page(Request::Keep(it)));
        made.map_err(|why| dialog.refuse(why)).map_or(Answer::Waiting, |()| answer)
    }
}
