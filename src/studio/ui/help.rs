//! The list of keys.

use egui::{RichText, Ui};

use super::theme;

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

pub(super) fn show_keys(ui: &mut Ui) {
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
