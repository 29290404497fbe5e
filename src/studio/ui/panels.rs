//! Where the panels go round the world.

use egui::{CentralPanel, Panel, Ui};

use super::{Studio, screen, theme, watch};

impl Studio {
    /// The world, and the panels round it.
    pub(super) fn scene(&mut self, ui: &mut Ui) {
        if self.script.answer_any_summons(&mut self.session) {
            (self.shows_panels, self.shows_mind) = (true, self.shows_mind && !self.is_narrow);
        }
        if self.watch != Some(watch::Tab::Profile) {
            self.session.simulation.set_profiling(false);
        }
        if std::mem::take(&mut self.memory.has_new_plot) {
            self.watch = Some(watch::Tab::Memory);
        }
        self.explain();
        self.shows_hint &= self.explanation.is_none();
        if self.shows_panels {
            Panel::top("menus").frame(theme::bar()).show(ui, |ui| self.menus(ui));
            Panel::bottom("timeline").frame(theme::bar()).show(ui, |ui| self.timeline(ui));
            if screen::is_small(ui.ctx()) { self.sheet(ui) } else { self.desktop_panels(ui) }
        }
        let area = CentralPanel::no_frame().show(ui, |ui| self.canvas(ui)).inner;
        self.notices(ui.ctx(), area);
    }

    fn desktop_panels(&mut self, ui: &mut Ui) {
        if self.arranging.is_some() {
            Panel::right("things")
                .frame(theme::panel())
                .resizable(false)
                .exact_size(230.0)
                .show(ui, |ui| self.properties(ui));
        } else if self.explanation.is_some() {
            Panel::right("inspector")
                .frame(theme::panel())
                .resizable(false)
                .exact_size(330.0)
                .show(ui, |ui| self.inspector(ui));
        }
        if let Some(tools) = &mut self.arranging {
            Panel::top("arrange")
                .frame(theme::bar())
                .show(ui, |ui| tools.bar(ui, &mut self.session, &mut self.pickers));
        }
        if self.script.is_open {
            let (whole, left) = (ui.ctx().content_rect().width(), ui.available_width());
            Panel::left("script")
                .frame(egui::Frame::new().fill(theme::PAGE))
                .resizable(true)
                .default_size((whole * 0.38).round())
                .size_range(300.0..=(left - 200.0).max(300.0))
                .show(ui, |ui| self.script.show(ui, &mut self.session, self.explanation.as_ref()));
        }
        if self.shows_mind {
            Panel::left("mind")
                .frame(theme::panel())
                .resizable(true)
                .default_size(300.0)
                .min_size(200.0)
                .show(ui, |ui| self.mind(ui));
        }
        if self.watch.is_some() {
            Panel::bottom("watch")
                .frame(theme::panel())
                .resizable(true)
                .default_size(210.0)
                .show(ui, |ui| self.watch(ui));
        }
    }
}
