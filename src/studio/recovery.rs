//! Whatever is unsaved is kept in a hidden file as it changes, so no way of ending the process can lose it. The next
//! studio on the same scene offers it back.

use std::path::{Component, Path, PathBuf};
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};

use super::Session;
use super::buffers::Buffer;
use super::code::Language;
use super::drafts::Draft;
use super::merge::merge_by_words;
use crate::diagnostic::Place;
use crate::files::replace::replace;
use crate::files::{Project, Store};
use crate::limits;
use crate::program::{Scope, Tweak};

/// A file with no typing is written as version 1, which earlier releases can read.
const VERSION: u32 = 2;
const ENDING: &str = ".unsaved";
/// It is written no more often than this while a slider is dragged.
const INTERVAL: Duration = Duration::from_millis(150);

/// The file, as JSON. It is a stored format.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Unsaved {
    version: u32,
    tweaks: Vec<Tweak>,
    drafts: Vec<Draft>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    typed: Vec<Typed>,
}

/// A file of the script pane, before and after what was typed in it.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
struct Typed {
    file: String,
    before: String,
    after: String,
}

pub(super) struct Recovery {
    /// Each studio has its own, so two on one scene do not overwrite each other's.
    path: PathBuf,
    /// What that holds, and the history's version when it was last compared.
    written: Option<Unsaved>,
    checked: (u64, Instant),
    has_reported: bool,
    /// From earlier times, oldest first.
    offered: Vec<(PathBuf, Unsaved)>,
}

fn read(path: &Path) -> Result<Unsaved, String> {
    let bytes = Store::Disk.read(path, 4 * limits::LEVEL_BYTES).map_err(|error| error.to_string())?;
    let unsaved: Unsaved = serde_json::from_slice(&bytes).map_err(|error| error.to_string())?;
    (unsaved.version <= VERSION).then_some(unsaved).ok_or_else(|| "it is from a later release".into())
}

impl Session {
    /// A built-in scene has no folder, so its file goes beside the settings. Those in the current folder are offered too.
    pub fn start_recovery(&mut self) {
        let Project { store, scene, .. } = self.simulation.inspect().project();
        let folders = match scene.parent().filter(|_| matches!(store, Store::Disk)) {
            Some(own) => vec![own.to_owned()],
            None => self.preferences.folder().map(|it| it.join("unsaved")).into_iter().chain([".".into()]).collect(),
        };
        let start = format!(".{}.", scene.file_name().unwrap_or_default().to_string_lossy());
        let is_one = |name: &str| name.starts_with(&start) && name.ends_with(ENDING);
        let listed = folders.iter().flat_map(std::fs::read_dir).flatten().flatten();
        let mut paths: Vec<PathBuf> =
            listed.filter(|it| is_one(&it.file_name().to_string_lossy())).map(|it| it.path()).collect();
        paths.sort();
        let mut offered = Vec::new();
        for path in paths {
            match read(&path) {
                Ok(unsaved) => offered.push((path, unsaved)),
                Err(why) => self.refuse(format!("cannot read the unsaved changes in {}: {why}", path.display())),
            }
        }
        let now = std::time::UNIX_EPOCH.elapsed().unwrap_or_default().as_micros();
        let (path, checked) = (folders[0].join(format!("{start}{now}{ENDING}")), (0, Instant::now()));
        self.recovery = Some(Recovery { path, written: None, checked, has_reported: false, offered });
    }

    /// Starts afresh for this scene, after the changes that another scene kept have been brought here.
    pub fn take_over_recovery(&mut self, old: Recovery) {
        self.start_recovery();
        if self.keep_unsaved() || !self.has_unsaved_changes() {
            std::fs::remove_file(old.path).ok();
        }
    }

    pub fn keep_unsaved_now_and_then(&mut self) {
        let may_differ = |it: &Recovery| it.checked.0 != self.history.version || !self.buffers.all.is_empty();
        if self.recovery.as_ref().is_some_and(|it| may_differ(it) && it.checked.1.elapsed() >= INTERVAL) {
            self.keep_unsaved();
        }
    }

    pub fn unsaved(&self) -> Unsaved {
        let tweaks = self.simulation.inspect().latest().setup.tweaks.iter().filter(|it| it.scope != Scope::Everyone);
        let typed = |it: &Buffer| Typed { file: it.name.clone(), before: it.base.clone(), after: it.text.clone() };
        let typed = Vec::from_iter(self.buffers.edited().map(|(_, buffer)| typed(buffer)));
        let version = if typed.is_empty() { 1 } else { VERSION };
        Unsaved { version, tweaks: tweaks.cloned().collect(), drafts: self.drafts(), typed }
    }

    /// True if there is anything unsaved, and it is now on disk.
    pub fn keep_unsaved(&mut self) -> bool {
        let unsaved = self.has_unsaved_changes().then(|| self.unsaved());
        let Some(recovery) = &mut self.recovery else { return false };
        recovery.checked = (self.history.version, Instant::now());
        let outcome = match &unsaved {
            // The file may have been deleted, with its folder.
            _ if unsaved == recovery.written && (unsaved.is_none() || recovery.path.exists()) => Ok(()),
            Some(unsaved) => {
                recovery.path.parent().map(std::fs::create_dir_all);
                serde_json::to_vec_pretty(unsaved).map_err(Into::into).and_then(|it| replace(&recovery.path, &it))
            }
            None => std::fs::remove_file(&recovery.path).or(Ok(())),
        };
        match outcome {
            Ok(()) => {
                recovery.written = unsaved;
                return recovery.written.is_some();
            }
            Err(_) if std::mem::replace(&mut recovery.has_reported, true) => {}
            Err(error) => {
                self.refuse(format!("cannot keep a copy of the unsaved changes, so quitting would lose them: {error}"))
            }
        }
        false
    }

    /// Such as `gazelle.fear, the scene`. Until the scene loads, only typing is offered, which may be what mends it.
    pub fn on_offer(&self) -> Option<String> {
        let has_loaded = !self.simulation.inspect().program().is_empty();
        let names = self.recovery.iter().flat_map(|it| &it.offered).flat_map(|(_, unsaved)| {
            let files = unsaved.drafts.iter().map(|it| it.level.clone().unwrap_or_else(|| "the scene".into()));
            let changes = unsaved.tweaks.iter().map(|it| format!("{}.{}", it.kind, it.param)).chain(files);
            changes.filter(move |_| has_loaded).chain(unsaved.typed.iter().map(|it| it.file.clone()))
        });
        let names = Vec::from_iter(std::collections::BTreeSet::from_iter(names));
        (!names.is_empty()).then(|| names.join(", "))
    }

    /// The name of this studio's own file.
    pub fn recovery_file(&self) -> Option<String> {
        Some(self.recovery.as_ref()?.path.file_name()?.to_string_lossy().into())
    }

    /// Takes up some files without asking. The others stay on offer.
    pub fn restore(&mut self, files: &[String]) {
        let Some(recovery) = &mut self.recovery else { return };
        let mut others =
            Vec::from_iter(recovery.offered.extract_if(.., |(path, _)| !files.iter().any(|it| path.ends_with(it))));
        self.answer_the_offer(true);
        self.recovery.iter_mut().for_each(|recovery| recovery.offered.append(&mut others));
    }

    /// Takes up what is on offer, or else throws it away.
    pub fn answer_the_offer(&mut self, is_wanted: bool) {
        let (has_loaded, mut waiting) = (!self.simulation.inspect().program().is_empty(), Vec::new());
        for (path, mut rest) in self.recovery.as_mut().map(|it| std::mem::take(&mut it.offered)).unwrap_or_default() {
            let typed = std::mem::take(&mut rest.typed);
            let others = if has_loaded { std::mem::take(&mut rest) } else { Unsaved::default() };
            if is_wanted {
                self.take_up(Unsaved { typed, ..others });
            }
            if !rest.tweaks.is_empty() || !rest.drafts.is_empty() {
                waiting.push((path, rest));
            } else if !is_wanted || self.keep_unsaved() || !self.has_unsaved_changes() {
                std::fs::remove_file(path).ok();
            }
        }
        self.recovery.iter_mut().for_each(|recovery| recovery.offered.append(&mut waiting));
    }

    /// A file that has gone is opened as it was. The recovery file may have come with a stranger's project, so it can
    /// name only a script, a scene or a file that the scene uses.
    fn reopen_buffer(&mut self, file: &str, before: &str) -> Option<usize> {
        let is_inside = Path::new(file).components().all(|part| matches!(part, Component::Normal(_)));
        (self.source_named(file).is_some() || is_inside && Language::of(file) != Language::Plain).then_some(())?;
        let path = self.simulation.inspect().project().root().join(file);
        self.open_buffer(file).ok().or_else(|| {
            let has_gone = matches!(self.simulation.inspect().project().store, Store::Disk) && !path.exists();
            has_gone.then(|| self.buffers.all.push(Buffer::new(file, Some(path), before.into())))?;
            Some(self.buffers.all.len() - 1)
        })
    }

    fn take_up_typing(&mut self, Typed { file, before, after }: Typed) {
        let opened = self
            .reopen_buffer(&file, &before)
            .map(|nth| (nth, merge_by_words(&before, &after, &self.buffers.all[nth].text)));
        if !matches!(opened, Some((_, (_, true)))) {
            let path = opened.as_ref().and_then(|(nth, _)| self.buffers.all[*nth].path.clone());
            let warning = Place::named(&file).warning("not all of what was typed in this file can be restored");
            self.set_text_aside(path.as_deref(), &after, warning);
        }
        if let Some((nth, (text, _))) = opened {
            self.buffers.all[nth].text = text;
            (self.buffers.shown, self.buffers.summons) = (Some(nth), Some(None));
        }
    }

    pub fn take_up(&mut self, Unsaved { tweaks, drafts, typed, .. }: Unsaved) {
        for draft in drafts {
            if self.edit(vec![draft.clone()]).is_err() {
                self.set_aside(&draft);
            }
        }
        self.follow_the_files();
        typed.into_iter().for_each(|typed| self.take_up_typing(typed));
        for tweak in tweaks.into_iter().filter(|it| it.scope != Scope::Everyone) {
            let has_it = |kind: &crate::mind::Kind| kind.params.accept(&tweak.param, &tweak.value).is_ok();
            if self.simulation.inspect().latest().registry.family(&tweak.kind).any(has_it) {
                self.tweak(tweak);
            } else {
                self.refuse(format!("{}.{} was {}, and no longer applies", tweak.kind, tweak.param, tweak.value));
            }
        }
    }
}
