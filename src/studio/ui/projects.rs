//! The dialogs that make, copy and open projects, and which dialog of the File menu is open.

use std::path::{Path, PathBuf};

use egui::Context;

use super::Studio;
use super::dialog::{self, Answer, NameDialog};
use super::folders::Browser;
use super::theme::{quiet, text};
use crate::authoring::project::scenes_in;
use crate::files::{Project, Store};
use crate::studio::browser::Listed;
use crate::studio::copies::{Original, make_project};
use crate::studio::naming::{suggested, vet_file_name};
use crate::studio::starters::{WORLD_SIZE, empty_scene};

const FIRST_SCENE: &str = "level";

pub(super) enum Asking {
    /// Where to put an empty project, or else a copy of the example.
    Place {
        dialog: NameDialog,
        browser: Browser,
        is_a_copy: bool,
    },
    /// With the scene that its folder's project would open on.
    Open {
        browser: Browser,
        scene: Option<PathBuf>,
    },
    /// These two are for a browser, which has no folders.
    Name(NameDialog),
    Delete(Listed),
    CopyOfFile(String),
    /// With whether the unsaved changes can be kept.
    Quit(bool),
    Settings {
        is_outside: bool,
        command: String,
    },
}

/// The current folder, or the nearest above it that is not a project already.
fn usual_folder() -> PathBuf {
    let here = std::env::current_dir().unwrap_or_default();
    let free = here.ancestors().find(|folder| folder.parent().is_some() && scenes_in(folder).is_empty());
    free.map(PathBuf::from).or_else(std::env::home_dir).unwrap_or(here)
}

/// With no name, the project goes in the folder itself.
fn project_folder(folder: &Path, name: &str) -> Result<PathBuf, String> {
    let path = if name.is_empty() { folder.into() } else { vet_file_name(name).map(|()| folder.join(name))? };
    match (Store::Disk.list(&path).is_empty() && !path.is_file(), name) {
        (true, _) => Ok(path),
        (false, "") => Err("This folder is not empty. Type a name for a new one inside it.".into()),
        (false, _) => Err(format!("There is already a \"{name}\" here.")),
    }
}

impl Asking {
    fn place(stem: &str, is_a_copy: bool) -> Self {
        let folder = usual_folder();
        let vet = |name: &str| project_folder(&folder, name);
        let name = if vet("").is_ok() { String::new() } else { suggested(stem, vet) };
        Self::Place { dialog: NameDialog::new(name), browser: Browser::new(&folder, false), is_a_copy }
    }
}

impl Studio {
    pub(super) fn ask_for_a_new_project(&mut self) {
        self.asking = Some(match &self.session.browser {
            Some(browser) => Asking::Name(NameDialog::new(suggested("my_game", |name| browser.vet_name(name)))),
            None => Asking::place("my_game", false),
        });
    }

    pub(super) fn ask_what_to_open(&mut self) {
        let project = self.session.simulation.inspect().project();
        let folder = if matches!(project.store, Store::Disk) {
            project.root()
        } else {
            std::env::current_dir().unwrap_or_default()
        };
        self.asking = Some(Asking::Open {
            scene: self.session.preferences.scene_in(&folder),
            browser: Browser::new(&folder, true),
        });
    }

    /// Shows whichever of these dialogs is open.
    pub(super) fn ask(&mut self, context: &Context) {
        match self.session.copy_on_offer.take() {
            Some(Original::Example) if self.session.browser.is_some() => self
                .session
                .copy_the_example_in_the_browser()
                .err()
                .into_iter()
                .for_each(|why| self.session.refuse(why)),
            Some(Original::Example) => {
                self.asking = Some(Asking::place(&format!("my_{}", self.session.scene_name()), true))
            }
            Some(Original::File(name)) => self.asking = Some(Asking::CopyOfFile(name)),
            None => {}
        }
        let Some(mut asking) = self.asking.take() else { return };
        self.session.stop_playing();
        let answer = match &mut asking {
            Asking::Place { dialog, browser, is_a_copy } => self.ask_for_a_place(context, dialog, browser, *is_a_copy),
            Asking::Open { browser, scene } => self.ask_for_a_scene(context, browser, scene),
            Asking::Name(dialog) => self.ask_for_a_name(context, dialog),
            Asking::Delete(listed) => self.confirm_deleting(context, listed),
            Asking::Quit(are_kept) => self.confirm_quitting(context, *are_kept),
            Asking::CopyOfFile(name) => self.offer_a_copy(context, name),
            Asking::Settings { is_outside, command } => self.settings(context, is_outside, command),
        };
        self.asking = (answer == Answer::Waiting).then_some(asking);
    }

    fn ask_for_a_place(
        &mut self,
        context: &Context,
        dialog: &mut NameDialog,
        browser: &mut Browser,
        is_a_copy: bool,
    ) -> Answer {
        let (title, purpose) = if is_a_copy {
            (
                "Make a copy",
                "The examples are built in, and cannot be changed. The copy is yours, with your changes so far.",
            )
        } else {
            ("New project", "A project is a folder of scenes and scripts. This one starts with an empty scene.")
        };
        let folder = browser.folder.clone();
        let vet = |name: &str| {
            let words = if name.is_empty() {
                "With no name, it goes in this folder itself."
            } else {
                "It goes in a new folder of this name."
            };
            project_folder(&folder, name).map(|_| words.into())
        };
        let answer = dialog.show(context, title, vet, |ui, _| {
            ui.label(quiet(purpose));
            ui.add_space(4.0);
            browser.show(ui, 130.0);
        });
        if browser.folder != folder {
            // The name must be vetted again.
            *dialog = NameDialog::new(dialog.typed.clone());
            return Answer::Waiting;
        } else if answer != Answer::Confirmed || !is_a_copy && !self.session.may_leave_unasked() {
            return if answer == Answer::Cancelled { answer } else { Answer::Waiting };
        }
        let made = project_folder(&folder, dialog.name()).and_then(|folder| self.make_a_project(&folder, is_a_copy));
        made.map_err(|why| dialog.refuse(why)).map_or(Answer::Waiting, |()| answer)
    }

    pub(super) fn make_a_project(&mut self, folder: &Path, is_a_copy: bool) -> Result<(), String> {
        if is_a_copy {
            return self.session.copy_the_example(folder);
        }
        let files = [(format!("scenes/{FIRST_SCENE}.ron"), empty_scene(WORLD_SIZE).into())];
        self.open(make_project(folder, files.into(), FIRST_SCENE)?);
        self.session.tell(format!("made a project in {}", self.session.whereabouts(folder)));
        self.level_editor();
        Ok(())
    }

    fn ask_for_a_scene(&mut self, context: &Context, browser: &mut Browser, scene: &mut Option<PathBuf>) -> Answer {
        let (folder, mut clicked) = (browser.folder.clone(), None);
        let answer = dialog::modal(context, "Open", |ui| {
            ui.label(quiet("Go to a project's folder, or click a scene."));
            ui.add_space(4.0);
            clicked = browser.show(ui, 240.0);
            ui.add_space(8.0);
            dialog::buttons(ui, "Open this project", scene.is_some(), false)
        });
        if browser.folder != folder {
            *scene = self.session.preferences.scene_in(&browser.folder);
        }
        match clicked.or_else(|| scene.clone().filter(|_| answer == Answer::Confirmed)) {
            Some(scene) if self.open_unasked(Project::on_disk(&scene)) => Answer::Confirmed,
            Some(_) => Answer::Waiting,
            None => answer,
        }
    }

    fn offer_a_copy(&mut self, context: &Context, borrowed: &str) -> Answer {
        let answer = dialog::modal(context, "Make a copy", |ui| {
            let (file, copy) = (borrowed.rsplit('/').next().unwrap_or(""), self.session.name_of_its_copy(borrowed));
            ui.label(text(&format!("{file} is built in, and cannot be changed. A copy at {copy} takes its place in this project, with your changes.")));
            ui.add_space(8.0);
            dialog::buttons(ui, "Copy it", true, true)
        });
        if answer == Answer::Confirmed {
            self.session.copy_into_the_project(borrowed).err().into_iter().for_each(|why| self.session.refuse(why));
        }
        answer
    }
}
