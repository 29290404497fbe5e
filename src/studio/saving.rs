//! Writing the studio's changes back to the files.

use std::ops::Range;
use std::path::Path;

use super::Session;
use crate::diagnostic::Source;
use crate::files::{Store, encoding, replace::replace};
use crate::program::Scope;

/// `stem.ending`, or else `stem-2.ending` and so on.
pub(super) fn unused_name(folder: &Path, stem: &str, ending: &str) -> String {
    let name = |nth: u32| if nth == 1 { format!("{stem}.{ending}") } else { format!("{stem}-{nth}.{ending}") };
    (1..).map(name).find(|name| std::fs::symlink_metadata(folder.join(name)).is_err()).unwrap_or_default()
}

impl Session {
    /// Why a file that is not on disk cannot be edited.
    pub fn not_on_disk(&self, name: &str) -> String {
        if self.simulation.inspect().replay_end().is_some() && !name.starts_with("built-in/") {
            format!("{name} is inside the replay; `ethogram SCENE --replay FILE` plays it with your own files")
        } else {
            format!("{name} is built in; `ethogram new DIR --from SCENE` makes a copy to edit")
        }
    }

    pub fn scene_name(&self) -> String {
        self.simulation.inspect().project().scene.file_stem().unwrap_or_default().to_string_lossy().into()
    }

    pub fn has_unsaved_changes(&self) -> bool {
        let setup = &self.simulation.inspect().latest().setup;
        setup.draft.is_some()
            || setup.level_draft.is_some()
            || setup.tweaks.iter().any(|tweak| tweak.scope != Scope::Everyone)
    }

    /// Saves the arrangement and every moved slider, and says what could not be saved.
    pub fn save(&mut self) {
        let mut refusals = Vec::new();
        if !self.has_unsaved_changes() {
            return self.tell("there is nothing to save");
        }
        for draft in self.drafts() {
            let what = draft.level.clone().unwrap_or_else(|| "the scene".into());
            refusals.extend(self.save_draft(draft.level).err().map(|why| format!("{what} is not saved: {why}")));
        }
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
        refusals.into_iter().for_each(|refusal| self.refuse(refusal));
    }

    /// Writes the tick on show as a saved game, under a name that nothing in the folder has.
    pub fn export(&mut self, folder: &Path) {
        let name = unused_name(folder, &format!("{}-{}", self.scene_name(), self.tick()), "save");
        match self.simulation.save().map(|bytes| replace(&folder.join(&name), &bytes)) {
            Ok(Ok(())) => self.tell(format!("saved {name}; --resume carries on from it")),
            Ok(Err(error)) => self.refuse(format!("cannot write {name}: {error}")),
            Err(refusal) => {
                self.refuse(refusal.message());
                self.simulation.log_problem(refusal.into_warning());
            }
        }
    }

    fn save_draft(&mut self, level: Option<String>) -> Result<(), String> {
        // Saving another file has reloaded them all, so it is looked up afresh.
        let draft = self.drafts().into_iter().find(|draft| draft.level == level);
        let Some((source, draft)) =
            draft.and_then(|it| Some((it.file(&self.simulation.inspect().latest().library.reader)?, it)))
        else {
            return Ok(());
        };
        self.write_text(&source, &draft.after)
    }

    /// Writes the part of a new text that differs from a file's.
    pub fn write_text(&mut self, source: &Source, new: &str) -> Result<(), String> {
        let old = &source.text;
        let same = |pairs: &mut dyn Iterator<Item = (char, char)>| {
            pairs.take_while(|(a, b)| a == b).map(|(a, _)| a.len_utf8()).sum::<usize>()
        };
        let head = same(&mut old.chars().zip(new.chars()));
        let tail = same(&mut old[head..].chars().rev().zip(new[head..].chars().rev()));
        self.write(source, head..old.len() - tail, &new[head..new.len() - tail])
    }

    /// Replaces part of a file's text, and reloads. Every other byte stays as it is.
    pub fn write(&mut self, source: &Source, range: Range<usize>, text: &str) -> Result<(), String> {
        let name = &source.name;
        let path = source.path.as_ref().ok_or_else(|| self.not_on_disk(name))?;
        let bytes = Store::Disk
            .read(path, crate::limits::LEVEL_BYTES)
            .map_err(|error| format!("cannot read {name}: {error}"))?;
        if encoding::decode(&bytes) != source.text {
            return Err(format!("{name} has been edited since it was loaded"));
        }
        let bytes = encoding::splice(&bytes, &[(range, text.into())])
            .ok_or_else(|| format!("the encoding of {name} cannot hold this"))?;
        replace(path, &bytes).map_err(|error| format!("cannot write {name}: {error}"))?;
        if self.reload() {
            self.reloaded();
        }
        self.tell(format!("saved {name}"));
        Ok(())
    }
}
