//! The dialog of settings.

use egui::{Context, TextEdit};

use super::Studio;
use super::dialog::{self, Answer};
use super::projects::Asking;
use super::theme::{self, quiet};
use crate::studio::text_editor::VARIABLE;

impl Studio {
    pub(super) fn ask_for_settings(&mut self) {
        let editor = self.session.preferences.editor.clone();
        self.asking = Some(Asking::Settings { is_outside: editor.is_some(), command: editor.unwrap_or_default() });
    }

    pub(super) fn settings(&mut self, context: &Context, is_outside: &mut bool, command: &mut String) -> Answer {
        let answer = dialog::modal(context, "Settings", |ui| {
            ui.label("A click on a file and a line opens it:");
            ui.radio_value(is_outside, false, "In the script pane");
            ui.radio_value(is_outside, true, "In another editor");
            let field =
                TextEdit::singleline(command).hint_text("The system's usual editor").desired_width(f32::INFINITY);
            ui.add_enabled(*is_outside, field.return_key(None));
            ui.label(quiet("Its command, such as code, or myedit --at {line} {file}."));
            if self.session.text_editor.setting.is_some() {
                ui.label(quiet(&format!("{VARIABLE} is set, and overrides this.")).color(theme::ACCENT));
            }
            ui.add_space(8.0);
            dialog::buttons(ui, "Apply", true, true)
        });
        if answer == Answer::Confirmed {
            self.session.choose_editor(is_outside.then(|| command.trim().into()));
        }
        answer
    }
}
