//! The File menu.

use egui::{Button, Ui};

use super::Studio;

fn item(ui: &mut Ui, name: &str, keys: &str) -> bool {
    ui.add(Button::new(name).shortcut_text(keys)).clicked()
}

impl Studio {
    pub(super) fn file_menu(&mut self, ui: &mut Ui) {
        type Action = fn(&mut Studio);
        let groups: [&[(&str, &str, Action)]; 4] = [
            &[
                ("Start page", "", Self::show_the_start_page),
                ("New project…", "", Self::ask_for_a_new_project),
                ("Open…", "", Self::ask_what_to_open),
            ],
            &[
                ("New scene…", "", Self::ask_for_a_new_scene),
                ("New kind…", "", Self::ask_for_a_new_kind),
                ("Save changes", "Ctrl+S", |it| it.is_save_due = true),
            ],
            &[
                ("Export this moment as a saved game", "E", |it| it.session.export(".".as_ref())),
                ("Export the input as a recording", "K", |it| it.session.export_recording(".".as_ref())),
                ("Save a screenshot", "P", Self::screenshot),
            ],
            &[("Settings…", "", Self::ask_for_settings), ("Quit", "Ctrl+Q", Self::quit)],
        ];
        for (nth, group) in groups.into_iter().enumerate() {
            (nth > 0).then(|| ui.separator());
            group.iter().filter(|(name, keys, _)| item(ui, name, keys)).for_each(|(.., action)| action(self));
        }
    }
}
