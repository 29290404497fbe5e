//! Copying what is built in, so that it can be edited.

use std::path::Path;

use super::Session;
use crate::authoring::project::{self, Files, Unwritten};
use crate::files::{BORROWED, Project, Store};
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Original {
    /// The scene of the gallery that is open, with all that it uses.
    Example,
    /// A file that the project borrows from the gallery, by its name.
    File(String),
}

pub(super) fn write_new(folder: &Path, files: &Files) -> Result<(), String> {
    project::write(folder, files).map_err(|why| match why {
        Unwritten::Exists(path) => format!("{} exists already", path.display()),
        Unwritten::Failed(path, error) => format!("cannot write {}: {error}", path.display()),
    })
}

/// Writes a project, which may go beside what a folder already has.
pub(super) fn make_project(folder: &Path, mut files: Files, scene: &str) -> Result<Project, String> {
    files.extend(project::editor_files().into_iter().filter(|(name, _)| !folder.join(name).exists()));
    write_new(folder, &files)?;
    // This folder is what marks the project's root.
    std::fs::create_dir_all(folder.join("behaviours")).map_err(|error| format!("cannot make behaviours/: {error}"))?;
    Ok(Project::on_disk(&folder.join(format!("scenes/{scene}.ron"))))
}

impl Session {
    pub fn is_built_in(&self) -> bool {
        matches!(self.simulation.inspect().project().store, Store::BuiltIn)
    }

    /// There is none for a file of a replay.
    pub fn way_to_copy(&self, name: &str) -> Option<Original> {
        match self.simulation.inspect().project().store {
            Store::BuiltIn => Some(Original::Example),
            Store::Disk => Some(Original::File(name.into())),
            Store::Memory(_) => None,
        }
    }

    /// Makes a project of the example, opens that, and saves every change so far in it.
    pub fn copy_the_example(&mut self, folder: &Path) -> Result<(), String> {
        let (name, unsaved) = (self.scene_name(), self.unsaved());
        let mut files = project::example(&name).map_err(|error| error.brief())?;
        // Typing may be in a script that the scene does not use yet.
        for (_, buffer) in self.buffers.edited() {
            files.entry(buffer.name.clone()).or_insert_with(|| buffer.base.clone().into());
        }
        let project = make_project(folder, files, &name)?;
        let (chosen, shown) = (self.chosen, self.buffers.shown.map(|nth| self.buffers.all[nth].name.clone()));
        let kept = self.recovery.take();
        if let Err(why) = self.replace_with(project) {
            self.recovery = kept;
            return Err(why);
        }
        (self.chosen, self.buffers.shown) = (chosen, shown.and_then(|name| self.open_buffer(&name).ok()));
        self.take_up(unsaved);
        self.buffers.all.iter_mut().for_each(|buffer| buffer.is_from_an_example = true);
        self.tell(format!("made a copy in {}", self.whereabouts(folder)));
        if self.has_unsaved_changes() {
            self.save();
        }
        kept.into_iter().for_each(|kept| self.take_over_recovery(kept));
        Ok(())
    }

    /// Where the project's own copy of a borrowed file would be, by its name.
    pub fn name_of_its_copy(&self, borrowed: &str) -> String {
        let project = self.simulation.inspect().project();
        let folder = project.search_folders().pop().unwrap_or_default();
        let rest = borrowed.splitn(3, '/').last().unwrap_or(borrowed);
        folder.strip_prefix(project.root()).unwrap_or(&folder).join(rest).to_string_lossy().replace('\\', "/")
    }

    /// The copy takes the built-in file's place, and every change so far is saved.
    pub fn copy_into_the_project(&mut self, borrowed: &str) -> Result<(), String> {
        let (name, root) = (self.name_of_its_copy(borrowed), self.simulation.inspect().project().root());
        let original = Store::BuiltIn.read(borrowed.trim_start_matches(BORROWED).as_ref(), limits::FILE_BYTES);
        write_new(
            &root,
            &[(name.clone(), original.map_err(|error| format!("cannot read {borrowed}: {error}"))?)].into(),
        )?;
        for buffer in self.buffers.all.iter_mut().filter(|it| it.name == borrowed) {
            (buffer.name, buffer.path) = (name.clone(), Some(root.join(&name)));
        }
        if self.reload() {
            self.reloaded();
        }
        self.tell(format!("made {name}"));
        if self.has_unsaved_changes() {
            self.save();
        }
        Ok(())
    }
}
