//! Quitting, and the dialog that asks about unsaved changes first.

use egui::Context;

use super::Studio;
use super::dialog::{self, Answer};
use super::projects::Asking;

impl Studio {
    /// If anything is unsaved it asks first, and asking twice is an answer.
    pub fn quit(&mut self) {
        if self.session.browser.is_some() {
            return;
        }
        self.is_leaving |=
            self.asking.take_if(|it| matches!(it, Asking::Quit(_))).is_some() || !self.session.has_unsaved_changes();
        if !self.is_leaving {
            self.session.tell("there are unsaved changes");
            self.asking = Some(Asking::Quit(self.session.keep_unsaved()));
        }
    }

    pub(super) fn confirm_quitting(&mut self, context: &Context, are_kept: bool) -> Answer {
        let answer = dialog::modal(context, "Save your changes?", |ui| {
            ui.label(match are_kept {
                true => "If you do not, they are kept aside, and offered when this scene is next opened.",
                false => "If you do not, they will be lost.",
            });
            ui.add_space(8.0);
            let row = |ui: &mut egui::Ui| {
                self.is_leaving |= ui.button("Quit without saving").clicked();
                dialog::buttons(ui, "Save and quit", true, true)
            };
            ui.allocate_ui_with_layout(
                [ui.available_width(), 22.0].into(),
                egui::Layout::left_to_right(egui::Align::Center),
                row,
            )
            .inner
        });
        if answer == Answer::Confirmed {
            self.session.save();
            self.is_leaving = !self.session.has_unsaved_changes();
        }
        answer
    }
}
