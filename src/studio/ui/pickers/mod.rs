//! Menus to choose a value from, in place of typing it. Each gives back what has just been chosen.

use std::sync::Arc;

use egui::{ComboBox, Response, RichText, Ui};

use super::theme::{quiet, text};
use crate::program::Program;
use crate::studio::catalogue::Catalogue;

#[derive(Default)]
pub(super) struct Pickers {
    pub catalogue: Catalogue,
}

/// A drop-down list that fills the width that is left, and that tests and screen readers know by `label`.
fn menu<T>(
    ui: &mut Ui,
    label: &str,
    shown: RichText,
    rows: impl FnOnce(&mut Ui) -> Option<T>,
) -> (Response, Option<T>) {
    let whole = shown.text().to_owned();
    let combo = ComboBox::from_id_salt(label).selected_text(shown).width(ui.available_width()).height(360.0);
    let shown = combo.truncate().show_ui(ui, rows);
    shown.response.widget_info(|| egui::WidgetInfo {
        current_text_value: Some(whole.clone()),
        ..egui::WidgetInfo::labeled(egui::WidgetType::ComboBox, true, label)
    });
    (shown.response, shown.inner.flatten())
}

/// Some rows under a heading, unless there are none.
fn group(ui: &mut Ui, heading: &str, names: &[Arc<str>], now: &str) -> Option<Arc<str>> {
    if !names.is_empty() {
        ui.label(quiet(heading));
    }
    names.iter().filter(|name| ui.selectable_label(***name == *now, text(name)).clicked()).last().cloned()
}

fn time(ui: &Ui) -> f64 {
    ui.input(|input| input.time)
}

impl Pickers {
    pub fn kind(&mut self, ui: &mut Ui, label: &str, program: &Program, now: &str) -> Option<Arc<str>> {
        let rows = |ui: &mut Ui| {
            let kinds = self.catalogue.kinds(program, time(ui));
            group(ui, "This project's", &kinds.own, now).or(group(ui, "Built in", &kinds.built_in, now))
        };
        menu(ui, label, if now.is_empty() { quiet("choose a kind") } else { text(now) }, rows).1
    }
}
