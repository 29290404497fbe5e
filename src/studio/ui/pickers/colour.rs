//! Choosing a colour: from swatches, from a spectrum, or by its name.

use egui::color_picker::{Alpha, color_picker_color32};
use egui::{Button, Color32, Popup, PopupCloseBehavior, Response, Stroke, Ui, WidgetInfo, WidgetType};

use crate::shape::Colour;
use crate::studio::ui::theme;

/// CSS names, which read better in a scene than numbers do.
const SWATCHES: [[&str; 8]; 3] = [
    ["ivory", "wheat", "gold", "orange", "tomato", "hotpink", "orchid", "skyblue"],
    ["silver", "tan", "yellowgreen", "peru", "firebrick", "mediumseagreen", "slateblue", "steelblue"],
    ["slategray", "dimgray", "olivedrab", "saddlebrown", "maroon", "darkgreen", "teal", "midnightblue"],
];

fn swatch(ui: &mut Ui, label: &str, colour: Option<Colour>, is_chosen: bool) -> Response {
    let rim = if is_chosen { Stroke::new(2.0, theme::ACCENT) } else { Stroke::new(1.0, theme::QUIET) };
    let fill = colour.map_or(Color32::TRANSPARENT, theme::colour);
    let response = ui.add(Button::new("").fill(fill).stroke(rim).min_size([24.0, 18.0].into()));
    if colour.is_none() {
        let inside = response.rect.shrink(3.0);
        ui.painter().line_segment([inside.left_bottom(), inside.right_top()], rim);
    }
    response.widget_info(|| WidgetInfo::labeled(WidgetType::ColorButton, true, label));
    response
}

fn palette(ui: &mut Ui, now: Option<Colour>, may_be_none: bool) -> Option<String> {
    let mut chosen = None;
    for names in SWATCHES {
        ui.horizontal(|ui| {
            for name in names {
                let colour = Colour::parse(name).ok();
                if swatch(ui, name, colour, colour == now).on_hover_text(name).clicked() {
                    chosen = Some(name.to_owned());
                }
            }
        });
    }
    if may_be_none && ui.add_enabled(now.is_some(), Button::new("Use the default")).clicked() {
        chosen = Some(String::new());
    }
    if chosen.is_some() {
        ui.close();
    }
    ui.separator();
    ui.spacing_mut().slider_width = 241.0;
    let start = now.unwrap_or(Colour::GREY);
    let mut mixed = theme::colour(start);
    let is_mixed = color_picker_color32(ui, &mut mixed, Alpha::Opaque) && mixed != theme::colour(start);
    chosen.or(is_mixed.then(|| Colour([mixed.r(), mixed.g(), mixed.b(), start.0[3]]).hex()))
}

/// It gives any CSS colour, or an empty text for none.
pub(crate) fn colour(ui: &mut Ui, label: &str, now: &str, may_be_none: bool) -> Option<String> {
    let colour = Colour::parse(now).ok();
    let button = swatch(ui, &format!("Choose the {label}"), colour, false).on_hover_text("Choose a colour");
    let popup = Popup::from_toggle_button_response(&button).close_behavior(PopupCloseBehavior::CloseOnClickOutside);
    let chosen = popup.show(|ui| palette(ui, colour, may_be_none)).and_then(|it| it.inner);
    let mut typed = now.to_owned();
    ui.spacing_mut().text_edit_width = ui.available_width() - 8.0;
    let field = theme::entered(ui, &mut typed);
    ui.ctx().accesskit_node_builder(field.id, |node| node.set_label(label));
    chosen.or(field.changed().then_some(typed))
}
