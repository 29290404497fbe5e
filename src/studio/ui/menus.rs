//! The bar along the top. Whatever a key does is here too, or on the timeline's bar.

use egui::{Align, Button, Layout, RichText, ScrollArea, Ui};

use super::watch::Tab;
use super::{Follow, Studio, screen, theme, touch};
use crate::studio::copies::Original;

/// The height of the bar on a small screen, with the margins of a menu that hangs from it.
const ABOVE_A_MENU: f32 = 60.0;
/// The width that is kept there for What if and More.
const FOLDED: f32 = 135.0;

fn tick(ui: &mut Ui, name: &str, keys: &str, is_on: bool) -> bool {
    let mark = RichText::new("✔").color(if is_on { theme::ACCENT } else { egui::Color32::TRANSPARENT });
    let response = ui.add(Button::new((mark, name)).shortcut_text(touch::wording(ui.ctx(), keys, "")));
    response.widget_info(|| egui::WidgetInfo::selected(egui::WidgetType::Checkbox, true, is_on, name));
    response.clicked()
}

fn switch(ui: &mut Ui, name: &str, is_on: bool, tip: &str) -> bool {
    ui.selectable_label(is_on, name).on_hover_text(tip).clicked()
}

fn menu(ui: &mut Ui, title: RichText, contents: impl FnOnce(&mut Ui)) -> egui::Response {
    let button = Button::new(title).frame_when_inactive(false).truncate();
    egui::containers::menu::MenuButton::from_button(button)
        .ui(ui, |ui| theme::within_the_screen(ui, ABOVE_A_MENU, contents))
        .0
}

impl Studio {
    pub(super) fn menus(&mut self, ui: &mut Ui) {
        ui.horizontal(|ui| {
            ui.spacing_mut().item_spacing.x = 3.0;
            menu(ui, "File".into(), |ui| self.file_menu(ui));
            menu(ui, "View".into(), |ui| self.view_menu(ui));
            let name = theme::text(&format!("{} ⏷", self.session.scene_name())).color(theme::ACCENT);
            let scenes = |ui: &mut Ui| menu(ui, name, |ui| self.scene_menu(ui));
            let is_small = screen::is_small(ui.ctx());
            let width = if is_small { (ui.available_width() - FOLDED).clamp(1.0, 170.0) } else { 170.0 };
            let size = [width, ui.spacing().interact_size.y].into();
            ui.allocate_ui(size, scenes).inner.on_hover_text("Change scene (Page Up and Page Down)");
            if is_small {
                ui.with_layout(Layout::right_to_left(Align::Center), |ui| self.folded_switches(ui));
                return;
            }
            ui.separator();
            self.workspaces(ui);
            self.what_if_switch(ui);
            ui.separator();
            self.lower_panel_switches(ui);
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
                self.help_switch(ui);
                self.save_button(ui);
            });
        });
    }

    /// From right to left.
    fn folded_switches(&mut self, ui: &mut Ui) {
        // The menu hides the button that would say that there is something to save.
        let tint = if self.session.has_unsaved_changes() { theme::ACCENT } else { theme::TEXT };
        menu(ui, RichText::new("More ⏷").color(tint), |ui| {
            ui.set_width(190.0);
            self.workspaces(ui);
            ui.separator();
            self.lower_panel_switches(ui);
            ui.separator();
            self.help_switch(ui);
            self.save_button(ui);
        });
        self.what_if_switch(ui);
    }

    fn help_switch(&mut self, ui: &mut Ui) {
        self.shows_help ^= switch(ui, touch::wording(ui.ctx(), "Keys", "Help"), self.shows_help, "List the keys (H)");
    }

    fn view_menu(&mut self, ui: &mut Ui) {
        self.has_overlay ^= tick(ui, "What every behaviour is doing", "D", self.has_overlay);
        self.shows_all_signals ^= tick(ui, "Everyone's sounds and messages", "S", self.shows_all_signals);
        self.shows_mesh ^= tick(ui, "The navmesh", "M", self.shows_mesh);
        ui.separator();
        if tick(ui, "Follow the selected agent, or the player", "F", self.follows != Follow::Nobody) {
            self.toggle_following();
        }
        if tick(ui, "Fit the whole world", "Home", self.framing.is_none()) {
            (self.framing, self.follows) = (None, Follow::Nobody);
        }
        self.shows_panels ^= tick(ui, "Hide the panels", "Tab", false);
    }

    fn scene_menu(&mut self, ui: &mut Ui) {
        let mut list = |ui: &mut Ui| {
            ui.style_mut().wrap_mode = Some(egui::TextWrapMode::Extend);
            let now = self.session.simulation.inspect().project().scene.clone();
            for (name, project) in self.session.scenes() {
                if ui.selectable_label(project.scene == now, theme::text(&name)).clicked() {
                    self.open_unasked(project);
                }
            }
        };
        // On a small screen, every menu scrolls already.
        if screen::is_small(ui.ctx()) {
            list(ui);
        } else {
            ScrollArea::vertical().max_height(500.0).show(ui, list);
        }
    }

    fn workspaces(&mut self, ui: &mut Ui) {
        if switch(ui, "Script", self.script.is_open, "Read and edit scripts and scenes (C)") {
            self.toggle_script();
        }
        if switch(ui, "Edit level", self.arranging.is_some(), "Draw walls, zones and paths, and place agents (A)") {
            self.toggle_arranging();
        }
        if switch(ui, "Mind", self.shows_mind, "The selected agent's states and tree, drawn larger (B)") {
            self.toggle_mind();
        }
    }

    fn what_if_switch(&mut self, ui: &mut Ui) {
        let shows_future = self.session.shows_future && self.session.is_paused;
        if switch(ui, "What if", shows_future, "Pause, and preview the next few seconds as you make changes (G)") {
            self.toggle_what_if();
        }
    }

    fn lower_panel_switches(&mut self, ui: &mut Ui) {
        let count = self.session.history.findings.count();
        let findings = if count > 0 {
            RichText::new(format!("Findings ⚠ {count}")).color(theme::ACCENT)
        } else {
            "Findings".into()
        };
        for (title, tab, tip) in [
            ("Console".into(), Tab::Console, "What scripts print, and a line to type Lua on (L)"),
            ("Search".into(), Tab::Find, "Search the past for a state or a condition, or pause on it (/)"),
            ("Plots".into(), Tab::States, "States, time budgets, measures and memories over time"),
            ("Profiler".into(), Tab::Profile, "Where the time goes"),
            (findings, Tab::Findings, "Agents that are stuck or jitter, and states that flicker"),
        ] {
            let is_on = self.watch.is_some_and(|shown| shown == tab || shown.is_a_plot() && tab.is_a_plot());
            if ui.selectable_label(is_on, title).on_hover_text(tip).clicked() {
                self.watch = (!is_on).then_some(tab);
            }
        }
    }

    /// From right to left.
    fn save_button(&mut self, ui: &mut Ui) {
        let has_changes = self.session.has_unsaved_changes();
        let button = |name: &str| if has_changes { theme::main_button(name) } else { Button::new(name) };
        if self.session.is_built_in() {
            if ui.add(button("Make a copy…")).on_hover_text("Make a project of your own from this example").clicked()
            {
                self.session.copy_on_offer = Some(Original::Example);
            }
            if screen::is_small(ui.ctx()) {
                return;
            }
            let words = if has_changes { "To keep your changes to this example: " } else { "Built-in example " };
            ui.add(
                egui::Label::new(theme::quiet(words).color(if has_changes { theme::ACCENT } else { theme::QUIET }))
                    .truncate(),
            );
        } else {
            let response = ui.add_enabled(has_changes, button("Save"));
            self.is_save_due |= response.on_hover_text("Write every change to the files (Ctrl+S)").clicked();
        }
    }
}
