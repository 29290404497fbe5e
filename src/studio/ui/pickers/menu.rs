//! The drop-down list that most pickers are made of.

use std::sync::Arc;

use egui::{ComboBox, PopupCloseBehavior, RichText, TextWrapMode, Ui, WidgetInfo, WidgetType};

use crate::studio::ui::theme::{quiet, text};

pub(super) const HEIGHT: f32 = 360.0;

pub(super) fn time(ui: &Ui) -> f64 {
    ui.input(|input| input.time)
}

/// It fills the width that is left. Tests and screen readers know it by `label`.
pub(super) fn menu<T>(ui: &mut Ui, label: &str, shown: RichText, rows: impl FnOnce(&mut Ui) -> Option<T>) -> Option<T> {
    let whole = shown.text().to_owned();
    let list = ComboBox::from_id_salt(label).selected_text(shown).width(ui.available_width()).height(HEIGHT);
    let list = list.truncate().close_behavior(PopupCloseBehavior::CloseOnClickOutside).show_ui(ui, |ui| {
        ui.style_mut().wrap_mode = Some(TextWrapMode::Extend);
        rows(ui)
    });
    list.response.on_hover_text(&whole).widget_info(|| WidgetInfo {
        current_text_value: Some(whole.clone()),
        ..WidgetInfo::labeled(WidgetType::ComboBox, true, label)
    });
    list.inner.flatten()
}

/// True if it has been clicked, which closes the list.
pub(super) fn row(ui: &mut Ui, name: &str, is_chosen: bool) -> bool {
    let is_clicked = ui.selectable_label(is_chosen, text(name)).clicked();
    if is_clicked {
        ui.close();
    }
    is_clicked
}

/// Some rows under a heading, unless there are none.
pub(super) fn group(ui: &mut Ui, heading: &str, names: &[Arc<str>], now: &str) -> Option<Arc<str>> {
    if !names.is_empty() {
        ui.label(quiet(heading));
    }
    names.iter().filter(|name| row(ui, name, ***name == *now)).last().cloned()
}

/// One of a few words. It shows the first if `now` is none of them.
pub(crate) fn choice<'a>(ui: &mut Ui, label: &str, choices: &[&'a str], now: &str) -> Option<&'a str> {
    let now = choices.iter().find(|it| it.eq_ignore_ascii_case(now)).or(choices.first())?;
    menu(ui, label, text(now), |ui| choices.iter().filter(|it| row(ui, it, *it == now)).last().copied())
}
