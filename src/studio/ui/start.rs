//! The start page: New, Open, the recent projects and the gallery.

use std::path::PathBuf;

use egui::{Align, CentralPanel, Layout, Margin, Panel, RichText, ScrollArea, Ui};

use super::{Studio, screen, theme};
use crate::files::Project;

pub(super) struct StartPage {
    /// Each project's folder, and the scene to open.
    pub recent: Vec<(PathBuf, PathBuf)>,
    /// Whether the scene behind the page was paused, if the designer has seen one.
    pub was_paused: Option<bool>,
    /// Which tab is shown, where the projects and the examples cannot be side by side.
    shows_projects: bool,
}

impl Studio {
    pub fn show_the_start_page(&mut self) {
        let with_folder = |scene: &PathBuf| {
            let folder = Project::on_disk(scene).root();
            let scene =
                Some(scene.clone()).filter(|it| it.is_file()).or_else(|| self.session.preferences.scene_in(&folder));
            Some((folder, scene?))
        };
        let recent = self.session.preferences.recent.iter().filter_map(with_folder).collect();
        let was_paused = std::mem::replace(&mut self.session.is_paused, true);
        let was_paused = Some(was_paused).filter(|_| self.is_styled);
        self.start_page = Some(StartPage { recent, was_paused, shows_projects: false });
    }

    pub(super) fn leave_the_start_page(&mut self) {
        if let Some(page) = self.start_page.take_if(|page| page.was_paused.is_some()) {
            self.session.is_paused = page.was_paused == Some(true);
        }
    }

    pub(super) fn start_page(&mut self, ui: &mut Ui) {
        let margin = if screen::is_small(ui.ctx()) { 14 } else { 24 };
        let list_frame = theme::panel().inner_margin(margin);
        if !screen::is_one_column(ui.ctx()) {
            let side = Panel::left("start").frame(list_frame).resizable(false).exact_size(290.0);
            side.show(ui, |ui| self.project_list(ui));
        } else if self.start_page.as_mut().is_some_and(|page| page.tabs(ui)) {
            CentralPanel::default().frame(list_frame).show(ui, |ui| self.project_list(ui));
            return;
        }
        let margin = Margin { left: margin, right: margin / 2, top: margin, bottom: 0 };
        let frame = theme::panel().fill(theme::PAGE).inner_margin(margin);
        CentralPanel::default().frame(frame).show(ui, |ui| self.examples(ui));
    }

    fn examples(&mut self, ui: &mut Ui) {
        // In one column, the tab is the heading.
        if !screen::is_one_column(ui.ctx()) {
            ui.label(RichText::new("Examples").size(20.0));
        }
        ui.label(
            RichText::new("Open one to watch it, look inside its agents, and make a copy of your own.")
                .color(theme::QUIET),
        );
        ui.add_space(10.0);
        let list = |ui: &mut Ui| {
            ui.set_max_width((ui.available_width() - 8.0).max(1.0));
            self.gallery.get_or_insert_default().show(ui)
        };
        if let Some(name) = ScrollArea::vertical().auto_shrink(false).show(ui, list).inner {
            self.open_unasked(Project::built_in(&name));
        }
    }
}

impl StartPage {
    /// True if the projects are to be shown.
    fn tabs(&mut self, ui: &mut Ui) -> bool {
        Panel::top("start's tabs").frame(theme::bar()).show(ui, |ui| {
            ui.horizontal(|ui| {
                ui.label(RichText::new("Ethogram").size(20.0));
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                    ui.selectable_value(&mut self.shows_projects, true, "Projects");
                    ui.selectable_value(&mut self.shows_projects, false, "Examples");
                });
            });
        });
        self.shows_projects
    }
}
