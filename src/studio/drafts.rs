//! The scene and its level as the studio has changed them, and carrying that over an edit that is made outside.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Session;
use super::merge::merge;
use crate::diagnostic::{Diagnostic, Place, Source};
use crate::files::replace::{replace, unused_name};
use crate::files::{Reader, Wanted};
use crate::program::Setup;

/// One file's text before and after some changes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Draft {
    /// As the scene names it. `None` is the scene itself.
    pub level: Option<String>,
    pub before: String,
    pub after: String,
}

fn source_of(level: &Option<String>, reader: &Reader) -> Option<Arc<Source>> {
    reader.source(level.clone().map_or(Wanted::Scene, Wanted::Level)).ok().flatten()
}

/// The text that a setup has in place of a file's.
fn text_in<'a>(setup: &'a Setup, level: &Option<String>) -> Option<&'a String> {
    match level {
        Some(name) => setup.level_draft.as_ref().filter(|(file, _)| file == name).map(|(_, text)| text),
        None => setup.draft.as_ref(),
    }
}

impl Draft {
    pub fn file(&self, reader: &Reader) -> Option<Arc<Source>> {
        source_of(&self.level, reader)
    }

    pub fn reversed(&self) -> Self {
        Self { level: self.level.clone(), before: self.after.clone(), after: self.before.clone() }
    }

    /// Makes the same changes to the text that a setup has. False if any of them clash.
    fn apply(&self, setup: &mut Setup, reader: &Reader) -> bool {
        let Some(saved) = self.file(reader) else { return false };
        let now = text_in(setup, &self.level);
        let (text, is_whole) = merge(&self.before, &self.after, now.unwrap_or(&saved.text));
        let text = Some(text).filter(|text| *text != saved.text);
        match &self.level {
            Some(file) => setup.level_draft = text.map(|text| (file.clone(), text)),
            None => setup.draft = text,
        }
        is_whole
    }
}

impl Session {
    /// The files that may have a draft, each as `Draft::level` names it.
    pub fn drafted_files(&self) -> BTreeSet<Option<String>> {
        let setup = &self.simulation.inspect().latest().setup;
        let level = setup.level_draft.iter().map(|(file, _)| Some(file.clone()));
        setup.draft.iter().map(|_| None).chain(level).chain(self.saved_drafts.keys().cloned()).collect()
    }

    /// What is unsaved in one file: from the file as it last loaded, or as it has been saved since.
    pub fn unsaved_draft(&self, level: &Option<String>) -> Option<Draft> {
        let latest = self.simulation.inspect().latest();
        let loaded = source_of(level, &latest.library.reader)?;
        let [before, after] =
            [self.saved_drafts.get(level), text_in(&latest.setup, level)].map(|it| it.unwrap_or(&loaded.text));
        (before != after).then(|| Draft { level: level.clone(), before: before.clone(), after: after.clone() })
    }

    pub fn drafts(&self) -> Vec<Draft> {
        self.drafted_files().iter().filter_map(|level| self.unsaved_draft(level)).collect()
    }

    /// A file's text, or the level editor's draft of that very text.
    pub fn with_its_draft(&self, name: &str, saved: String) -> String {
        let reader = &self.simulation.inspect().latest().library.reader;
        let is_it = |level: &Option<String>| source_of(level, reader).is_some_and(|file| file.name == name);
        let draft = self.drafted_files().into_iter().find(is_it).and_then(|level| self.unsaved_draft(&level));
        draft.filter(|draft| draft.before == saved).map_or(saved, |draft| draft.after)
    }

    pub fn has_an_unsaved_draft(&self) -> bool {
        let setup = &self.simulation.inspect().latest().setup;
        if self.saved_drafts.is_empty() {
            setup.draft.is_some() || setup.level_draft.is_some()
        } else {
            !self.drafts().is_empty()
        }
    }

    /// Makes some changes to the texts as they are now, whole or not at all.
    pub fn redraft(&mut self, drafts: &[Draft]) -> Result<(), String> {
        let latest = self.simulation.inspect().latest().clone();
        let mut new = latest.setup.clone();
        if !drafts.iter().all(|draft| draft.apply(&mut new, &latest.library.reader)) {
            return Err("the same lines have since been edited outside the studio".into());
        }
        if !new.has_the_drafts_of(&latest.setup) {
            let change = |setup: &mut Setup| (setup.draft, setup.level_draft) = (new.draft, new.level_draft);
            self.simulation.revise(change).map_err(|error| error.brief())?;
            self.changed();
        }
        Ok(())
    }

    /// Reads the files again, and keeps what is unsaved on top of them.
    pub fn reload(&mut self) -> bool {
        let (drafts, mut merged, mut are_whole) = (self.drafts(), Setup::default(), Vec::new());
        let reloaded = self.simulation.reload_keeping(|setup, reader| {
            are_whole.extend(drafts.iter().map(|draft| draft.apply(&mut merged, reader)));
            (setup.draft, setup.level_draft) = (merged.draft.clone(), merged.level_draft.clone());
        });
        let has_loaded = self.simulation.inspect().latest().setup.has_the_drafts_of(&merged);
        for (draft, _) in
            drafts.iter().zip(are_whole).filter(|(_, is_whole)| reloaded.is_ok() && !(*is_whole && has_loaded))
        {
            self.set_aside(draft);
        }
        self.saved_drafts.retain(|_, _| reloaded.is_err());
        reloaded.is_ok()
    }

    pub fn set_aside(&mut self, draft: &Draft) {
        let file = draft.file(self.simulation.inspect().files()).unwrap_or_default();
        let warning =
            Place::new(&file, 0).warning("unsaved changes clash with an edit to this file, and the edit stands");
        self.set_text_aside(file.path.as_deref(), &draft.after, warning);
    }

    /// Writes a text that has lost to another edit beside its file, so that nothing is gone for good. False if it cannot.
    pub fn set_text_aside(&mut self, path: Option<&Path>, text: &str, warning: Diagnostic) -> bool {
        let path = path.unwrap_or(&self.simulation.inspect().project().scene);
        let (folder, name) = (path.parent().unwrap_or(path), path.file_name().unwrap_or_default().to_string_lossy());
        let name = unused_name(folder, &name, "mine");
        let written = replace(&folder.join(&name), text.as_bytes());
        let hint = match &written {
            Ok(()) => format!("the studio's version is in {name}"),
            Err(error) => format!("cannot write the studio's version to {name}: {error}"),
        };
        self.simulation.log_problem(warning.with_hint(hint));
        written.is_ok()
    }
}
