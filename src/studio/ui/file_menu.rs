//! The File menu.

use egui::{Button, Ui};

use super::Studio;
use super::touch::wording;
use crate::share::Mode;
use crate::studio::browser::Request;

pub(super) const OPEN_FILES: &str = "Open a zip or a file…";

/// A name, its keys, and what it does.
type Item = (&'static str, &'static str, fn(&mut Studio));

const OPENING: &[Item] = &[
    ("Start page", "", Studio::show_the_start_page),
    ("New project…", "", Studio::ask_for_a_new_project),
    ("Open…", "", Studio::ask_what_to_open),
];
const OPENING_IN_A_BROWSER: &[Item] = &[
    OPENING[0],
    OPENING[1],
    ("Open a folder…", "", |it| it.session.ask_the_page(Request::PickFolder)),
    (OPEN_FILES, "", |it| it.session.ask_the_page(Request::PickFiles)),
];
const EDITING: &[Item] = &[
    ("New scene…", "", Studio::ask_for_a_new_scene),
    ("New kind…", "", Studio::ask_for_a_new_kind),
    ("New script…", "", Studio::ask_for_a_new_script),
    ("Save changes", "Ctrl+S", |it| it.is_save_due = true),
];
const EXPORTING: &[Item] = &[
    ("Export this moment as a saved game", "E", |it| it.session.export(".".as_ref())),
    ("Export the input as a recording", "K", |it| it.session.export_recording(".".as_ref())),
    ("Save a screenshot", "P", Studio::screenshot),
];
const SHARING: &[Item] = &[
    ("Copy a link to the project", "", |it| it.session.copy_a_link(Mode::Studio)),
    ("Copy a link to the game alone", "", |it| it.session.copy_a_link(Mode::Play)),
    ("Download a page with the project", "", |it| it.session.ask_the_page(Request::FetchRuntime { play: false })),
    ("Download a page with the game alone", "", |it| it.session.ask_the_page(Request::FetchRuntime { play: true })),
    ("Download the project as a zip", "", |it| it.session.download_a_zip(None)),
];
const LEAVING: &[Item] = &[("Settings…", "", Studio::ask_for_settings), ("Quit", "Ctrl+Q", Studio::quit)];

impl Studio {
    pub(super) fn file_menu(&mut self, ui: &mut Ui) {
        let groups = match self.session.browser {
            Some(_) => [OPENING_IN_A_BROWSER, EDITING, SHARING, EXPORTING],
            None => [OPENING, EDITING, EXPORTING, LEAVING],
        };
        for (nth, group) in groups.into_iter().enumerate() {
            (nth > 0).then(|| ui.separator());
            let is_clicked = |(name, keys, _): &&Item| {
                ui.add(Button::new(*name).shortcut_text(wording(ui.ctx(), keys, ""))).clicked()
            };
            group.iter().filter(is_clicked).for_each(|(.., action)| action(self));
        }
    }
}
