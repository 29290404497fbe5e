//! The list of keys, or on a touch screen of gestures.

use egui::{Align, Align2, Context, Label, Layout, RichText, ScrollArea, Ui};

use super::dialog::{self, Answer};
use super::floating::Room;
use super::{Studio, screen, theme, touch};

const KEYS: &[(&str, &str)] = &[
    ("Space", "pause, or run on with the input as it was"),
    ("Enter", "play from here: the keys go to the game until Esc"),
    ("T", "take over the selected agent, or hand it back"),
    (", and .", "back or forward a tick"),
    ("Left and Right", "back or forward a second"),
    ("[ and ]", "slower or faster"),
    ("R", "restart (Shift+R where the scene uses R)"),
    ("Click", "select an agent, or with Shift one more; Esc lets go"),
    ("Drag, wheel", "pan and zoom; Home shows it all"),
    ("F", "follow the selected agent, or else the player"),
    ("C", "the script pane; there, Ctrl+F finds and Ctrl+Space completes"),
    ("B", "its mind: states, switches and tree"),
    ("S", "everyone's sounds and messages"),
    ("D", "the debug overlay"),
    ("M", "the navmesh; red gaps are too narrow for the selected agent"),
    ("G", "what if: ghost trails of the next seconds"),
    ("A", "the level editor: draw, move and paint the scene"),
    ("Ctrl+Z, Y, C, V, D", "there: undo, redo, copy, paste and duplicate"),
    ("Ctrl+S", "save scripts, sliders and the level"),
    ("W", "open or close the lower panel"),
    ("L", "type Lua"),
    ("/", "pause on a condition, or search the past"),
    ("Page Up and Down", "the previous or next scene"),
    ("P", "save a screenshot"),
    ("E", "export this moment as a saved game"),
    ("K", "export the input so far as a recording"),
    ("Tab", "hide the panels"),
    ("H", "these keys"),
];

const GESTURES: &[(&str, &str)] = &[
    ("Tap", "select an agent; a tap on nothing lets go"),
    ("Drag", "pan; View has Fit the whole world"),
    ("Pinch", "zoom and pan"),
    ("⏸ and ▶", "pause, or run on"),
    ("The timeline", "drag along it to rewind"),
    ("A slider", "drag along it to change it; drag up or down to scroll"),
    ("What if", "ghost trails of the next seconds, which follow the sliders"),
    ("Play the game", "touches go to the game, until you pause"),
];

/// In points: the width of the first column in the dialog, and the height of all in it but the list.
const NAMES: f32 = 100.0;
const ROUND_THE_LIST: f32 = 135.0;

impl Studio {
    pub(super) fn help(&mut self, context: &Context) {
        if touch::has_been_seen(context) {
            self.shows_help = dialog::modal(context, "Help", |ui| show_in_a_dialog(ui, GESTURES)) == Answer::Waiting;
        } else if screen::is_small(context) {
            self.shows_help = dialog::modal(context, "Keys", |ui| show_in_a_dialog(ui, KEYS)) == Answer::Waiting;
        } else {
            Room::new(context, context.content_rect()).float("help", Align2::CENTER_CENTER, show_keys);
        }
    }
}

fn show_in_a_dialog(ui: &mut Ui, rows: &[(&str, &str)]) -> Answer {
    let height = (ui.ctx().content_rect().height() - ROUND_THE_LIST).max(1.0);
    ScrollArea::vertical().id_salt("help").max_height(height).min_scrolled_height(height).show(ui, |ui| {
        for (name, effect) in rows {
            ui.horizontal_top(|ui| {
                ui.allocate_ui_with_layout([NAMES, 0.0].into(), Layout::top_down(Align::Min), |ui| {
                    ui.set_width(NAMES);
                    ui.label(RichText::new(*name).color(theme::ACCENT));
                });
                ui.add(Label::new(*effect).wrap());
            });
        }
    });
    ui.add_space(6.0);
    if ui.button("Close").clicked() { Answer::Cancelled } else { Answer::Waiting }
}

fn show_keys(ui: &mut Ui) {
    theme::card(theme::QUIET).show(ui, |ui| {
        egui::Grid::new("keys").spacing([18.0, 2.0]).show(ui, |ui| {
            for (keys, effect) in KEYS {
                ui.label(RichText::new(*keys).color(theme::ACCENT));
                ui.label(*effect);
                ui.end_row();
            }
        });
    });
}
