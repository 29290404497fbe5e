//! The row for one param, which the inspector and the level editor share.

use std::ops::RangeInclusive;

use egui::style::ScrollAnimation;
use egui::{Align, Color32, DragValue, Label, Layout, Response, Slider, SliderClamping, TextStyle, Ui};

use super::pickers::{self, Pickers};
use super::theme::{quiet, text};
use super::touch::{self, Gesture};
use crate::mind::Kind;
use crate::program::Program;
use crate::studio::references::{is_a_colour, referents};
use crate::value::{Value, short};

/// A longer name has a line to itself.
const WIDEST_NAME: f32 = 90.0;
const NAME_HEIGHT: f32 = 18.0;
/// The room for the number beside a slider.
const NUMBER: f32 = 66.0;
/// The room at the end of a row, which is kept whether or not anything is in it.
pub(super) const NOTE: f32 = 34.0;

pub(super) fn width_of(ui: &Ui, words: &str, style: TextStyle) -> f32 {
    ui.painter().layout_no_wrap(words.into(), style.resolve(ui.style()), Color32::WHITE).size().x.ceil()
}

/// Short enough for the room beside a slider.
pub(super) fn compact(number: f64) -> String {
    match short(number) {
        whole if whole.len() <= 7 => whole,
        _ if (1e3..1e6).contains(&number.abs()) => format!("{number:.0}"),
        _ => format!("{number:.1e}"),
    }
}

/// A panel may be nearly all sliders, so a finger that sets off up or down from one scrolls and leaves it alone.
fn slider(ui: &mut Ui, number: &mut f64, range: RangeInclusive<f64>) -> Response {
    let gesture = touch::gesture(ui.ctx());
    let may_move = match gesture {
        None | Some(Gesture::HorizontalDrag) => true,
        Some(Gesture::Tap) => !ui.input(|input| input.pointer.any_down()),
        Some(Gesture::VerticalDrag | Gesture::Pinch) => false,
    };
    let slider = Slider::from_get_set(range, |new| {
        *number = new.filter(|_| may_move).unwrap_or(*number);
        *number
    });
    let slider = slider.clamping(SliderClamping::Never).update_while_editing(false);
    let response = ui.add(slider.custom_formatter(|number, _| compact(number)));
    if gesture == Some(Gesture::VerticalDrag) && response.dragged() {
        ui.scroll_with_delta_animation(response.drag_delta() * egui::Vec2::Y, ScrollAnimation::none());
    }
    response
}

pub(super) struct Rows<'a> {
    program: &'a Program,
    kind: &'a Kind,
    name_width: f32,
}

impl<'a> Rows<'a> {
    pub fn new(ui: &Ui, program: &'a Program, kind: &'a Kind) -> Self {
        let widest = if ui.available_width() < 260.0 { 0.0 } else { WIDEST_NAME };
        let widths = kind.params.names.iter().map(|name| width_of(ui, name, TextStyle::Body));
        Self { program, kind, name_width: widths.filter(|it| *it <= widest).fold(0.0, f32::max) }
    }

    /// Lays out a name, an editor and a note. Nothing that they hold moves the row or changes its height.
    pub fn row<T>(
        &self,
        ui: &mut Ui,
        (name, tint): (&str, Color32),
        editor: impl FnOnce(&mut Ui, egui::Id) -> T,
        note: impl FnOnce(&mut Ui),
    ) -> T {
        fn cell<T>(ui: &mut Ui, width: f32, contents: impl FnOnce(&mut Ui) -> T) -> T {
            let height = ui.spacing().interact_size.y;
            let shown =
                ui.allocate_ui_with_layout([width, height].into(), Layout::left_to_right(Align::Center), |ui| {
                    ui.set_min_width(width);
                    contents(ui)
                });
            shown.inner
        }
        let (label, gap) = (Label::new(text(name).color(tint)), ui.spacing().item_spacing.x);
        let room = ui.available_width() - NOTE - gap;
        let row = ui.push_id(name, |ui| {
            if width_of(ui, name, TextStyle::Body) > self.name_width {
                let heading = ui.horizontal_top(|ui| {
                    // A name needs no more height than its text has.
                    ui.spacing_mut().interact_size.y = NAME_HEIGHT;
                    let id = cell(ui, room, |ui| ui.vertical(|ui| ui.add(label.wrap()).id).inner);
                    cell(ui, NOTE, note);
                    id
                });
                ui.add_space(-3.0);
                return cell(ui, ui.available_width(), |ui| editor(ui, heading.inner));
            }
            let line = ui.horizontal(|ui| {
                let id = cell(ui, self.name_width, |ui| ui.add(label.extend()).id);
                let outcome = cell(ui, room - self.name_width - gap, |ui| editor(ui, id));
                cell(ui, NOTE, note);
                outcome
            });
            line.inner
        });
        row.inner
    }

    /// It gives the new value, once there is one.
    pub fn show(
        &self,
        ui: &mut Ui,
        pickers: &mut Pickers,
        (param, tint): (usize, Color32),
        value: &Value,
        note: impl FnOnce(&mut Ui),
    ) -> Option<Value> {
        let mut room = 0.0;
        let editor = |ui: &mut Ui, label| {
            room = ui.available_width() - 40.0;
            self.editor(ui, pickers, param, value.clone(), label)
        };
        let new = self.row(ui, (&self.kind.params.names[param], tint), editor, note);
        if let Some(long) = value.text().filter(|it| width_of(ui, it, TextStyle::Body) > room) {
            ui.add(Label::new(quiet(long)).wrap());
        }
        new.filter(|new| new != value)
    }

    /// Where the script gives none, they come from its value, so that they hold still while the slider moves.
    fn ends(&self, param: usize) -> (f64, f64) {
        let (name, (min, max)) = (&self.kind.params.names[param], self.kind.params.sliders[param]);
        let mut layers = self.kind.description.layers.iter().rev();
        let written = layers.find_map(|layer| {
            let written = layer.table.get("params")?.table()?.get(name)?;
            written.table().map_or(Some(written), |range| range.list.first())?.number()
        });
        let written = written.unwrap_or(0.0);
        let guess = if written == 0.0 { 1.0 } else { written.abs() * 3.0 };
        let low = if min.is_nan() { if written < 0.0 { -guess } else { 0.0 }.min(max - guess) } else { min };
        (low, if max.is_nan() { guess.max(low + guess) } else { max })
    }

    fn editor(
        &self,
        ui: &mut Ui,
        pickers: &mut Pickers,
        param: usize,
        mut value: Value,
        label: egui::Id,
    ) -> Option<Value> {
        let (name, default) = (&self.kind.params.names[param], &self.kind.params.defaults[param]);
        let response = match &mut value {
            Value::Number(number) => {
                ui.spacing_mut().slider_width = ui.available_width() - NUMBER - ui.spacing().item_spacing.x;
                let (low, high) = self.ends(param);
                slider(ui, number, low..=high)
            }
            Value::Flag(flag) => ui.checkbox(flag, ""),
            Value::Point(point) => {
                let part =
                    |part| DragValue::new(part).update_while_editing(false).custom_formatter(|it, _| compact(it));
                ui.add(part(&mut point.x)) | ui.add(part(&mut point.y))
            }
            Value::Text(now) if default.text().is_some_and(|default| is_a_colour(name, default)) => {
                return pickers::colour(ui, name, now, false).map(|it| Value::Text(it.into()));
            }
            Value::Text(now) => {
                let referents = referents(self.program, self.kind, param, now);
                return pickers.name(ui, name, self.program, &referents, now).map(Value::Text);
            }
            _ => return None,
        };
        response.labelled_by(label).changed().then_some(value)
    }
}
