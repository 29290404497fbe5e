//! The start page's side: New, Open and the recent projects.

use egui::{Button, Label, RichText, ScrollArea, Sense, Ui, vec2};

use super::Studio;
use super::file_menu::OPEN_FILES;
use super::theme::{self, quiet, text};
use crate::files::Project;
use crate::studio::browser::Request;

impl Studio {
    pub(super) fn project_list(&mut self, ui: &mut Ui) {
        ui.label(RichText::new("Ethogram").size(28.0));
        ui.label(RichText::new("Give your characters minds, and watch them act.").color(theme::QUIET));
        ui.add_space(18.0);
        let mut wide = |button: Button| ui.add_sized(vec2(ui.available_width(), 30.0), button.truncate()).clicked();
        if wide(theme::main_button("New project…")) {
            self.ask_for_a_new_project();
        }
        let is_in_a_browser = self.session.browser.is_some();
        if is_in_a_browser {
            for (name, request) in [("Open a folder…", Request::PickFolder), (OPEN_FILES, Request::PickFiles)] {
                wide(Button::new(name)).then(|| self.session.ask_the_page(request));
            }
        } else if wide(Button::new("Open…")) {
            self.ask_what_to_open();
        }
        let has_a_scene = self.start_page.as_ref().is_some_and(|page| page.was_paused.is_some());
        if has_a_scene && wide(Button::new(text(&format!("Back to {}", self.session.scene_name())))) {
            self.leave_the_start_page();
        }
        ui.add_space(18.0);
        ui.label(RichText::new(if is_in_a_browser { "In this browser" } else { "Recent projects" }).size(15.0));
        if is_in_a_browser {
            ScrollArea::vertical().auto_shrink(false).show(ui, |ui| self.stored_projects(ui));
        } else {
            self.recent_projects(ui);
        }
    }

    fn recent_projects(&mut self, ui: &mut Ui) {
        let recent = self.start_page.as_ref().map_or(Vec::new(), |page| page.recent.clone());
        if recent.is_empty() {
            ui.label(quiet("Those that you open will be listed here."));
        }
        ScrollArea::vertical().auto_shrink(false).show(ui, |ui| {
            for (folder, scene) in &recent {
                ui.add_space(4.0);
                let name = text(&folder.file_name().unwrap_or_default().to_string_lossy()).color(theme::ACCENT);
                let lines = [name, quiet(&scene.to_string_lossy())]
                    .map(|line| ui.add(Label::new(line).truncate().sense(Sense::click())));
                if lines.into_iter().any(|it| it.on_hover_cursor(egui::CursorIcon::PointingHand).clicked()) {
                    self.open_unasked(Project::on_disk(scene));
                }
            }
        });
    }
}
