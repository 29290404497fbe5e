//! Explanations as widgets: text that quotes a script, and rows and sections that keep to their panel's width.

use std::sync::Arc;

use egui::text::{LayoutJob, TextFormat, TextWrapping};
use egui::{
    Align, Color32, CursorIcon, FontId, Galley, Label, Layout, Painter, Rect, Response, Sense, Ui, UiBuilder,
    WidgetInfo, WidgetText, WidgetType, vec2,
};

use super::theme;
use crate::diagnostic::{Place, plain};

const CODE: Color32 = Color32::from_rgb(0x9c, 0xcb, 0xf7);

/// What is between backticks is from a script, and is coloured instead.
pub(super) fn prose(words: &str, size: f32, tint: Color32) -> LayoutJob {
    let (words, mut job) = (plain(words), LayoutJob::default());
    let is_paired = words.matches('`').count().is_multiple_of(2);
    for (part, is_code) in words.split(|it| it == '`' && is_paired).zip([false, true].into_iter().cycle()) {
        job.append(part, 0.0, TextFormat::simple(FontId::proportional(size), if is_code { CODE } else { tint }));
    }
    job
}

/// One line, for painting. Whoever paints it gives it a tooltip.
pub(super) fn cut_to(painter: &Painter, width: f32, words: &str, size: f32, tint: Color32) -> Arc<Galley> {
    painter.layout_job(LayoutJob { wrap: TextWrapping::truncate_at_width(width.max(1.0)), ..prose(words, size, tint) })
}

pub(super) fn capitalised(words: &str) -> String {
    let mut letters = words.chars();
    letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect()
}

/// With no more figures than it takes to compare it.
pub(super) fn score(score: f32) -> String {
    match score.abs() {
        0.01..1000.0 => format!("{score:.2}"),
        1000.0.. => format!("{score:.1e}"),
        _ => crate::value::short((f64::from(score) * 1e4).round() / 1e4),
    }
}

pub(super) fn paragraph(ui: &mut Ui, words: impl Into<WidgetText>) -> Response {
    ui.add(Label::new(words).wrap())
}

/// Something that may wrap, with a link at its right.
pub(super) fn linked<T>(
    ui: &mut Ui,
    place: Option<&Place>,
    clicked: &mut Option<Place>,
    left: impl FnOnce(&mut Ui) -> T,
) -> T {
    let row = ui.allocate_ui_with_layout(vec2(ui.available_width(), 15.0), Layout::right_to_left(Align::Min), |ui| {
        *clicked = clicked.take().or(place.and_then(|place| theme::link(ui, place)));
        ui.with_layout(Layout::top_down(Align::Min), left).inner
    });
    row.inner
}

/// If one widget is too wide, egui widens all that follow it and the panel too. This keeps that inside the section.
pub(super) fn section(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    let room = ui.available_rect_before_wrap();
    let mut inside = ui.new_child(UiBuilder::new().id_salt(title).max_rect(room));
    theme::section(&mut inside, title, contents);
    ui.allocate_space(vec2(room.width(), inside.min_rect().height()));
}

/// Something painted to click, which tests and screen readers know by `label`.
pub(super) fn hotspot(ui: &Ui, rect: Rect, key: impl std::hash::Hash + std::fmt::Debug, label: &str) -> Response {
    let response = ui.interact(rect, ui.id().with(key), Sense::click());
    response.widget_info(|| WidgetInfo::labeled(WidgetType::Link, true, label));
    response.on_hover_cursor(CursorIcon::PointingHand)
}
