//! Browsing folders, with no help from the system's own dialogs.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use egui::{Button, Frame, ScrollArea, Ui};

use super::theme::{self, quiet, text};
use crate::files::Store;

/// The most names of one folder that are listed.
const NAMES: usize = 5_000;
/// A listing is made again once it is this old.
const SHELF_LIFE: Duration = Duration::from_secs(1);

pub(super) struct Browser {
    pub folder: PathBuf,
    /// Each with whether it is a folder.
    entries: Vec<(String, bool)>,
    lists_scenes: bool,
    /// A path that was typed, and leads nowhere.
    missed: Option<String>,
    listed_at: Instant,
}

impl Browser {
    pub fn new(folder: &Path, lists_scenes: bool) -> Self {
        let entries = Store::Disk.list(folder).into_iter().take(NAMES).map(|name| (folder.join(&name).is_dir(), name));
        let is_listed = |(is_a_folder, name): &(bool, String)| {
            *is_a_folder || lists_scenes && name.to_lowercase().ends_with(".ron")
        };
        let mut entries = Vec::from_iter(entries.filter(is_listed).map(|(is_a_folder, name)| (name, is_a_folder)));
        entries.sort_by_key(|(name, is_a_folder)| (*is_a_folder, name.to_lowercase()));
        Self { folder: folder.into(), entries, lists_scenes, missed: None, listed_at: Instant::now() }
    }

    /// Gives a scene that has been clicked.
    pub fn show(&mut self, ui: &mut Ui, height: f32) -> Option<PathBuf> {
        if self.listed_at.elapsed() >= SHELF_LIFE {
            *self = Self { missed: self.missed.take(), ..Self::new(&self.folder, self.lists_scenes) };
        }
        ui.ctx().request_repaint_after(SHELF_LIFE);
        let mut next = None;
        ui.horizontal(|ui| {
            let label = ui.label("Folder");
            if ui.add_enabled(self.folder.parent().is_some(), Button::new("⬆ Up")).clicked() {
                next = self.folder.parent().map(PathBuf::from);
            }
            ui.spacing_mut().text_edit_width = ui.available_width() - 8.0;
            let mut typed = self.folder.to_string_lossy().into_owned();
            if theme::entered(ui, &mut typed).labelled_by(label.id).changed() {
                let in_home = typed
                    .strip_prefix('~')
                    .zip(std::env::home_dir())
                    .map(|(rest, home)| home.join(rest.trim_start_matches(['/', '\\'])));
                next = in_home.unwrap_or_else(|| self.folder.join(typed.trim())).canonicalize().ok();
                self.missed = next.is_none().then_some(typed);
            }
        });
        Frame::new().fill(theme::PAGE).corner_radius(4).inner_margin(4).show(ui, |ui| {
            ui.set_height(height);
            self.missed.iter().for_each(|path| drop(ui.label(text(&format!("There is no {path}.")).color(theme::RED))));
            if self.entries.is_empty() {
                ui.label(quiet(if self.lists_scenes { "No scenes or folders here." } else { "No folders here." }));
            }
            let list = ScrollArea::vertical().id_salt(&self.folder).auto_shrink(false).min_scrolled_height(0.0);
            list.show_rows(ui, ui.spacing().interact_size.y, self.entries.len(), |ui, rows| {
                for (name, is_a_folder) in &self.entries[rows] {
                    let title = if *is_a_folder {
                        text(&format!("🗀 {name}"))
                    } else {
                        text(&format!("▶ {name}")).color(theme::ACCENT)
                    };
                    let row = Button::selectable(false, (title, egui::Atom::grow()))
                        .min_size([ui.available_width(), 0.0].into());
                    next = next.take().or(ui.add(row.truncate()).clicked().then(|| self.folder.join(name)));
                }
            });
        });
        let next = next?;
        if next.is_dir() {
            *self = Self::new(&next, self.lists_scenes);
        }
        (self.lists_scenes && next.is_file()).then_some(next)
    }
}
