//! Writing the studio's changes back to the files.

use std::io::ErrorKind;
use std::ops::Range;
use std::path::Path;

use super::Session;
use super::buffers::Trouble;
use super::copies::Original;
use super::merge::{merge, replacements};
use crate::diagnostic::Source;
use crate::files::{
    Store, encoding,
    replace::{replace, unused_name},
};
use crate::limits;
use crate::program::Scope;

fn write_spliced(path: &Path, name: &str, bytes: &[u8], parts: &[(Range<usize>, String)]) -> Result<(), String> {
    let bytes = encoding::splice(bytes, parts).ok_or_else(|| format!("the encoding of {name} cannot hold this"))?;
    replace(path, &bytes).map_err(|error| format!("cannot write {name}: {error}"))
}

impl Session {
    /// Why a file that is not on disk cannot be edited. If it is built in, this also offers to make a copy.
    pub fn not_on_disk(&mut self, name: &str) -> String {
        self.copy_on_offer = self.way_to_copy(name);
        match self.copy_on_offer {
            Some(_) => format!("{name} is built in; make a copy to edit"),
            None => format!("{name} is inside the replay; `ethogram SCENE --replay FILE` plays it with your own files"),
        }
    }

    pub fn scene_name(&self) -> String {
        self.simulation.inspect().project().scene.file_stem().unwrap_or_default().to_string_lossy().into()
    }

    pub fn has_unsaved_changes(&self) -> bool {
        let setup = &self.simulation.inspect().latest().setup;
        self.has_an_unsaved_draft()
            || self.buffers.edited().next().is_some()
            || setup.tweaks.iter().any(|tweak| tweak.scope != Scope::Everyone)
    }

    /// Saves the level editor's changes, what has been typed, and every moved slider. It says what could not be saved.
    pub fn save(&mut self) {
        if !self.has_unsaved_changes() {
            return self.tell("there is nothing to save");
        } else if self.is_built_in() {
            return self.copy_on_offer = Some(Original::Example);
        }
        // Typing lies on top of a draft, so the draft goes first. A slider finds its place in what has been typed.
        let mut refusals = self.save_drafts();
        refusals.extend(self.save_buffers());
        for tweak in self
            .simulation
            .inspect()
            .latest()
            .setup
            .tweaks
            .clone()
            .iter()
            .filter(|tweak| tweak.scope != Scope::Everyone)
        {
            refusals.extend(self.save_tweak(tweak).err().map(|why| format!("`{}` is not saved: {why}", tweak.param)));
        }
        // Making the copy saves again.
        if self.copy_on_offer.is_none() {
            refusals.into_iter().for_each(|refusal| self.refuse(refusal));
        }
    }

    /// Writes the tick on show as a saved game, under a name that nothing in the folder has.
    pub fn export(&mut self, folder: &Path) {
        let name = unused_name(folder, &format!("{}-{}", self.scene_name(), self.tick()), "save");
        match self.simulation.save().map(|bytes| replace(&folder.join(&name), &bytes)) {
            Ok(Ok(())) => self.tell(format!("saved {name}; {} carries on from it", self.way_to_open("--resume"))),
            Ok(Err(error)) => self.refuse(format!("cannot write {name}: {error}")),
            Err(refusal) => {
                self.refuse(refusal.message());
                self.simulation.log_problem(refusal.into_warning());
            }
        }
    }

    /// Gives the refusals.
    fn save_drafts(&mut self) -> Vec<String> {
        let files = self.drafted_files();
        let save = |level: Option<String>| {
            let what = level.clone().unwrap_or_else(|| "the scene".into());
            self.save_draft(level).err().map(|why| format!("{what} is not saved: {why}"))
        };
        files.into_iter().filter_map(save).collect()
    }

    /// Writes them all, and then reloads once. Gives the refusals.
    fn save_buffers(&mut self) -> Vec<String> {
        let (mut saved, mut refusals) = (Vec::new(), Vec::new());
        for (nth, name) in Vec::from_iter(self.buffers.edited().map(|(nth, it)| (nth, it.name.clone()))) {
            match self.save_buffer(nth) {
                Ok(()) => saved.push(name),
                Err(why) => refusals.push(why),
            }
        }
        if !saved.is_empty() {
            self.forget_numbered_picks();
            self.reload_after_saving(&saved.join(", "));
        }
        refusals
    }

    fn save_buffer(&mut self, nth: usize) -> Result<(), String> {
        let (name, path) = (self.buffers.all[nth].name.clone(), self.buffers.all[nth].path.clone());
        let path = path.ok_or_else(|| self.not_on_disk(&name))?;
        let bytes = match Store::Disk.read(&path, limits::LEVEL_BYTES) {
            Ok(bytes) if !self.rebase(nth, self.with_its_draft(&name, encoding::decode(&bytes))) => {
                return Err(format!("{name} is not saved: the same lines have just been edited outside the studio"));
            }
            Err(error) if error.kind() == ErrorKind::NotFound => {
                path.parent().map(std::fs::create_dir_all);
                Vec::new()
            }
            read => read.map_err(|error| format!("cannot read {name}: {error}"))?,
        };
        let buffer = &mut self.buffers.all[nth];
        let new = encoding::splice(&bytes, &replacements(&encoding::decode(&bytes), &buffer.text));
        buffer.trouble = new.is_none().then_some(Trouble::Encoding);
        let new = new.ok_or_else(|| format!("{name} is not saved: its encoding cannot hold what has been typed"))?;
        replace(&path, &new).map_err(|error| format!("cannot write {name}: {error}"))?;
        buffer.base.clone_from(&buffer.text);
        Ok(())
    }

    /// For a file whose own encoding cannot hold what has been typed. It keeps its line ends.
    pub fn save_as_utf8(&mut self, nth: usize) {
        let Some(path) = &self.buffers.all[nth].path else { return };
        let bytes = Store::Disk.read(path, limits::LEVEL_BYTES);
        match bytes.and_then(|bytes| replace(path, encoding::decode_keeping_line_ends(&bytes).as_bytes())) {
            Ok(()) => self.save(),
            Err(error) => self.refuse(format!("cannot write {}: {error}", self.buffers.all[nth].name)),
        }
    }

    fn save_draft(&mut self, level: Option<String>) -> Result<(), String> {
        // Saving another file has reloaded them all, so it is looked up afresh.
        let draft = self.unsaved_draft(&level);
        let Some((source, draft)) =
            draft.and_then(|it| Some((it.file(&self.simulation.inspect().latest().library.reader)?, it)))
        else {
            return Ok(());
        };
        let (name, path) = (&source.name, source.path.clone().ok_or_else(|| self.not_on_disk(&source.name))?);
        let bytes =
            Store::Disk.read(&path, limits::LEVEL_BYTES).map_err(|error| format!("cannot read {name}: {error}"))?;
        // The file may have edits that have not loaded.
        let now = encoding::decode(&bytes);
        let (text, true) = merge(&draft.before, &draft.after, &now) else {
            return Err(format!("the same lines of {name} have been edited since it was loaded"));
        };
        write_spliced(&path, name, &bytes, &replacements(&now, &text))?;
        self.saved_drafts.insert(level, draft.after);
        self.reload_after_saving(name);
        Ok(())
    }

    /// Writes the parts of a new text that differ from a file's.
    pub fn write_text(&mut self, source: &Source, new: &str) -> Result<(), String> {
        self.write_parts(source, &replacements(&source.text, new))
    }

    pub fn write(&mut self, source: &Source, range: Range<usize>, text: &str) -> Result<(), String> {
        self.write_parts(source, &[(range, text.into())])
    }

    /// Replaces parts of a file's text, and reloads. Every other byte stays as it is.
    fn write_parts(&mut self, source: &Source, parts: &[(Range<usize>, String)]) -> Result<(), String> {
        let name = &source.name;
        let path = source.path.as_ref().ok_or_else(|| self.not_on_disk(name))?;
        let bytes =
            Store::Disk.read(path, limits::LEVEL_BYTES).map_err(|error| format!("cannot read {name}: {error}"))?;
        if encoding::decode(&bytes) != source.text {
            return Err(format!("{name} has been edited since it was loaded"));
        }
        write_spliced(path, name, &bytes, parts)?;
        self.reload_after_saving(name);
        Ok(())
    }

    fn reload_after_saving(&mut self, names: &str) {
        let has_loaded = self.reload();
        if has_loaded {
            self.reloaded();
        }
        self.follow_the_files();
        if has_loaded {
            self.tell(format!("saved {names}"));
        } else {
            self.refuse(format!("saved {names}, but an error keeps it from running"));
        }
    }
}
