//! The scene and its level as the studio has changed them, and carrying that over an edit that is made outside.

use std::collections::{BTreeMap, BTreeSet};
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

impl Draft {
    pub fn file(&self, reader: &Reader) -> Option<Arc<Source>> {
        reader.source(self.level.clone().map_or(Wanted::Scene, Wanted::Level)).ok().flatten()
    }

    pub fn reversed(&self) -> Self {
        Self { level: self.level.clone(), before: self.after.clone(), after: self.before.clone() }
    }

    /// Makes the same changes to the text that a setup has. False if any of them clash.
    fn apply(&self, setup: &mut Setup, reader: &Reader) -> bool {
        let Some(saved) = self.file(reader) else { return false };
        let level = setup.level_draft.as_ref().filter(|it| Some(&it.0) == self.level.as_ref()).map(|it| &it.1);
        let now = if self.level.is_some() { level } else { setup.draft.as_ref() };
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
    /// What is unsaved: from each file as it last loaded, or as it has been saved since.
    pub fn drafts(&self) -> Vec<Draft> {
        let (setup, reader) =
            (&self.simulation.inspect().latest().setup, &self.simulation.inspect().latest().library.reader);
        let level = setup.level_draft.iter().map(|(file, text)| (Some(file.clone()), text));
        let texts = BTreeMap::from_iter(setup.draft.iter().map(|text| (None, text)).chain(level));
        let draft = |level: &Option<String>| {
            let draft = Draft { level: level.clone(), before: String::new(), after: String::new() };
            let loaded = draft.file(reader)?;
            let [before, after] =
                [self.saved_drafts.get(level), texts.get(level).copied()].map(|it| it.unwrap_or(&loaded.text));
            (before != after).then(|| Draft { before: before.clone(), after: after.clone(), ..draft })
        };
        BTreeSet::from_iter(texts.keys().chain(self.saved_drafts.keys())).into_iter().filter_map(draft).collect()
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
