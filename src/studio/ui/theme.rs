//! Colours, spacing and the small widgets that the panels share.

use egui::{
    Align, Color32, Context, FontId, Frame, Label, Layout, Margin, Rect, Response, RichText, Sense, Stroke, TextEdit,
    TextStyle, Ui, vec2,
};

use crate::diagnostic::Place;
use crate::shape::Colour;

pub(super) const PANEL: Color32 = Color32::from_rgb(0x16, 0x19, 0x1e);
/// Behind a text that is being edited, or a list.
pub(super) const PAGE: Color32 = Color32::from_rgb(0x0f, 0x11, 0x15);
pub(super) const WELL: Color32 = Color32::from_rgb(0x27, 0x2c, 0x34);
pub(super) const TEXT: Color32 = Color32::from_rgb(0xe4, 0xe6, 0xe9);
pub(super) const QUIET: Color32 = Color32::from_rgb(0x93, 0x9b, 0xa6);
pub(super) const FAINT: Color32 = Color32::from_rgb(0x66, 0x6f, 0x7c);
pub(super) const ACCENT: Color32 = colour(Colour::YELLOW);
pub(super) const RED: Color32 = colour(Colour::RED);
pub(super) const DARK_RED: Color32 = Color32::from_rgb(0x3a, 0x1c, 0x1c);
pub(super) const GREEN: Color32 = colour(Colour::GREEN);
pub(super) const BLUE: Color32 = colour(Colour::BLUE);

/// The height of a widget on a small screen, in points.
const FINGER: f32 = 28.0;

pub(super) const fn colour(Colour([r, g, b, _]): Colour) -> Color32 {
    Color32::from_rgb(r, g, b)
}

/// The colour of the nth line of a plot, or the nth force of a plan.
pub(super) fn nth(nth: usize) -> Colour {
    Colour::PALETTE[nth % Colour::PALETTE.len()]
}

pub(super) fn apply(context: &Context) {
    context.set_theme(egui::Theme::Dark);
    // Otherwise a drag in the world would leave the keys with a text, and Delete would go there.
    context.options_mut(|options| options.input_options.surrender_focus_on = egui::SurrenderFocusOn::Presses);
    context.all_styles_mut(|style| {
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.slider_trailing_fill) = (PANEL, PANEL, true);
        (visuals.selection.bg_fill, visuals.selection.stroke.color) = (Color32::from_rgb(0x6b, 0x59, 0x26), TEXT);
        (visuals.widgets.noninteractive.fg_stroke.color, visuals.widgets.inactive.fg_stroke.color) = (TEXT, TEXT);
        (
            visuals.widgets.inactive.bg_fill,
            visuals.widgets.inactive.weak_bg_fill,
            visuals.widgets.noninteractive.bg_stroke.color,
        ) = (WELL, WELL, WELL);
        (style.spacing.item_spacing, style.spacing.button_padding) = (vec2(7.0, 4.0), vec2(7.0, 2.0));
        style.interaction.selectable_labels = false;
        // Links stand at the right edge, where a floating bar would take their clicks.
        style.spacing.scroll = egui::style::ScrollStyle { bar_width: 5.0, ..egui::style::ScrollStyle::solid() };
        style.text_styles.insert(TextStyle::Small, FontId::proportional(11.0));
    });
}

/// A small screen is likely to be worked by a finger, so its widgets are taller.
pub(super) fn fit_the_screen(ui: &mut Ui) {
    let is_small = super::screen::is_small(ui.ctx());
    let height = if is_small { FINGER } else { egui::style::Spacing::default().interact_size.y };
    if ui.spacing().interact_size.y != height {
        ui.spacing_mut().interact_size.y = height;
        ui.ctx().all_styles_mut(|style| style.spacing.interact_size.y = height);
    }
}

/// The height of a row of widgets, which is `least` on a desktop.
pub(super) fn row_height(ui: &Ui, least: f32) -> f32 {
    ui.spacing().interact_size.y.max(least)
}

/// For a menu or a dialog: on a small screen it scrolls once it is within `margin` of the screen's height.
pub(super) fn within_the_screen<T>(ui: &mut Ui, margin: f32, contents: impl FnOnce(&mut Ui) -> T) -> T {
    if !super::screen::is_small(ui.ctx()) {
        return contents(ui);
    }
    // A pop-up offers only the height that it had a frame ago, so the least height is what lets it grow.
    let height = (ui.ctx().content_rect().height() - margin).max(FINGER);
    egui::ScrollArea::vertical().max_height(height).min_scrolled_height(height).show(ui, contents).inner
}

pub(super) fn bar() -> Frame {
    Frame::new().fill(PANEL).inner_margin(Margin::symmetric(10, 6))
}

pub(super) fn panel() -> Frame {
    Frame::new().fill(PANEL).inner_margin(Margin::symmetric(12, 8))
}

pub(super) fn card(rim: Color32) -> Frame {
    panel().corner_radius(6).stroke(Stroke::new(1.0, rim))
}

/// A user's text, made safe.
pub(super) fn text(text: &str) -> RichText {
    RichText::new(crate::diagnostic::plain(text))
}

pub(super) fn quiet(words: &str) -> RichText {
    text(words).color(QUIET).small()
}

/// The button that the designer most likely wants.
pub(super) fn main_button(name: &str) -> egui::Button<'static> {
    egui::Button::new(RichText::new(name).color(PANEL)).fill(ACCENT)
}

pub(super) fn close_button(ui: &mut Ui, label: &str) -> bool {
    let mut button = egui::Button::new("×");
    if super::screen::is_small(ui.ctx()) {
        button = egui::Button::new(RichText::new("×").size(18.0)).min_size(vec2(FINGER, FINGER));
    }
    let response = ui.add(button.frame_when_inactive(false)).on_hover_text(label);
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Button, true, label));
    response.clicked()
}

pub(super) fn section(ui: &mut Ui, title: &str, contents: impl FnOnce(&mut Ui)) {
    ui.add_space(3.0);
    egui::CollapsingHeader::new(RichText::new(title).color(QUIET)).default_open(true).show_unindented(ui, contents);
}

/// A bar that is `share` full.
pub(super) fn meter(ui: &mut Ui, share: f32, fill: Color32) {
    let (rect, _) = ui.allocate_exact_size(vec2(56.0, 7.0), Sense::hover());
    ui.painter().rect_filled(rect, 2, WELL);
    if share > 0.0 {
        ui.painter().rect_filled(
            Rect::from_min_size(rect.min, vec2(rect.width() * share.clamp(0.03, 1.0), rect.height())),
            2,
            fill,
        );
    }
}

/// A line with something at each end.
pub(super) fn line(ui: &mut Ui, depth: usize, left: RichText, right: impl FnOnce(&mut Ui)) {
    line_with(ui, depth, Label::new(left).truncate(), right);
}

pub(super) fn line_with(ui: &mut Ui, depth: usize, left: Label, right: impl FnOnce(&mut Ui)) -> Response {
    let line =
        ui.allocate_ui_with_layout(vec2(ui.available_width(), 15.0), Layout::right_to_left(Align::Center), |ui| {
            ui.spacing_mut().interact_size.y = 15.0;
            right(ui);
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| {
                ui.add_space(11.0 * depth.min(8) as f32);
                ui.add(left)
            })
        });
    line.inner.inner
}

/// A small word to click, which tests and screen readers know by `label`.
pub(super) fn word(ui: &mut Ui, word: &str, is_lit: bool, label: &str) -> Response {
    let response = ui.link(quiet(word).color(if is_lit { ACCENT } else { QUIET }));
    response.widget_info(|| egui::WidgetInfo::labeled(egui::WidgetType::Link, true, label));
    response
}

/// A file and a line. It gives the place back if it has been clicked.
pub(super) fn link(ui: &mut Ui, place: &Place) -> Option<Place> {
    ui.link(quiet(&place.brief())).on_hover_text("Show this line").clicked().then(|| place.clone())
}

/// Gives a field the keys, so that what is typed next replaces its text.
pub(super) fn select_all(field: &mut egui::text_edit::TextEditOutput) {
    field.state.cursor.set_char_range(Some(egui::text::CCursorRange::select_all(&field.galley)));
    field.state.clone().store(&field.response.ctx, field.response.id);
    field.response.request_focus();
}

/// A field that takes the keys as it appears, with its text selected.
pub(super) fn focused(
    ui: &mut Ui,
    id: egui::Id,
    typed: &mut String,
    edit: impl FnOnce(&mut String) -> TextEdit,
) -> Response {
    let is_new = ui.ctx().read_response(id).is_none();
    let mut output = edit(typed).id(id).show(ui);
    if is_new {
        select_all(&mut output);
    }
    output.response.response
}

/// A field that counts as changed only once it has been entered or left.
pub(super) fn entered(ui: &mut Ui, known: &mut String) -> Response {
    let id = ui.next_auto_id().with("typed");
    let mut typed = ui.data_mut(|data| data.remove_temp(id)).unwrap_or_else(|| known.clone());
    let mut response = ui.text_edit_singleline(&mut typed);
    let is_changed =
        !response.has_focus() && typed != *known && !ui.input(|input| input.key_pressed(egui::Key::Escape));
    response.flags.set(egui::response::Flags::CHANGED, is_changed);
    if is_changed {
        *known = typed;
    } else if response.has_focus() {
        ui.data_mut(|data| data.insert_temp(id, typed));
    }
    response
}
