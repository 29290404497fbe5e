//! Hot reload: detecting that a file has been saved, and applying the change whole or not at all.

mod revise;

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use super::errors::refusal;
use super::run::Run;
use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Archive, Found, Project, Reader, Store, Wanted};
use crate::program::{Program, Setup};
use crate::watch::Watcher;

/// The files that a run is reloaded from.
pub(super) struct Sources {
    /// Where the next reload reads from, and whether a game has changed a file there.
    project: Project,
    has_unread_files: bool,
    last_read: Rc<Reader>,
    error: Option<Diagnostic>,
    watcher: Option<Watcher>,
}

impl Sources {
    /// `error` is why the run's files did not load, if they did not.
    pub fn new(run: &Run, error: Option<Diagnostic>) -> Self {
        let last_read = run.program.library.reader.clone();
        Self { project: last_read.project.clone(), has_unread_files: false, last_read, error, watcher: None }
    }

    /// The files as they were last read, whether or not they loaded.
    pub fn last_read(&self) -> &Reader {
        &self.last_read
    }

    /// Why the files did not load, if they did not.
    pub fn error(&self) -> Option<&Diagnostic> {
        self.error.as_ref()
    }

    /// For files that a game gave from its own archive.
    pub fn set_file(&mut self, path: PathBuf, contents: Option<Vec<u8>>) -> Result<()> {
        let Store::Memory(files) = &mut self.project.store else {
            return Err(refusal("this scene's files are on disk").with_hint("save the file there, and it is reloaded"));
        };
        self.has_unread_files |= Archive::set(files, path, contents);
        Ok(())
    }

    pub fn has_a_file_changed(&mut self, run: &Run) -> bool {
        if !matches!(self.project.store, Store::Disk) {
            return self.has_unread_files;
        }
        let watcher = self.watcher.get_or_insert_with(Watcher::new);
        // A kind that the running version has spawned since a failed attempt is watched too.
        let mut known = run.latest.library.reader.readings.borrow().clone();
        known.extend(self.last_read.readings.borrow().clone());
        watcher.has_changed(&self.last_read.project, &known)
    }

    /// The draft of a file that has changed is dropped. `carry_over` may put one back, which stays if it loads.
    pub fn reload(&mut self, run: &mut Run, carry_over: impl FnOnce(&mut Setup, &Reader)) -> Result<()> {
        let running = run.latest.clone();
        let before = &running.library.reader;
        let reader = Rc::new(Reader::new(self.project.clone(), Some(before)));
        self.has_unread_files = false;
        let known: Vec<_> = before.readings.borrow().clone().into_iter().collect();
        let is_changed = |(wanted, found): &(Wanted, _)| reader.find(wanted.clone()) != *found;
        let changed: Vec<_> = known.into_iter().filter(is_changed).collect();
        let mut setup = Setup { spawned: run.spawned_kinds(), ..running.setup.clone() };
        setup.retired.retain(|kind| reader.find(Wanted::Script(kind.to_string())).is_none());
        // If a missing script is the only change, it may just be in the middle of being saved.
        let is_meant = self.error.is_some() || changed.iter().any(|(wanted, _)| reader.find(wanted.clone()).is_some());
        let is_gone = |kind: &Arc<str>| is_meant && reader.find(Wanted::Script(kind.to_string())).is_none();
        let gone: Vec<_> = setup.spawned.extract_if(.., is_gone).collect();
        setup.retired.extend(gone.iter().cloned());
        let is_scene_changed = changed.iter().any(|(wanted, _)| *wanted == Wanted::Scene);
        let is_level_changed =
            changed.iter().any(|(wanted, _)| matches!(wanted, Wanted::Level(_) | Wanted::LevelPart(..)));
        setup.is_scene_proven = !is_scene_changed && !is_level_changed && !running.is_empty();
        setup.draft.take_if(|_| is_scene_changed);
        setup.level_draft.take_if(|_| is_level_changed);
        let mut with_drafts = setup.clone();
        carry_over(&mut with_drafts, &reader);
        let last_try = std::mem::replace(&mut self.last_read, reader.clone());
        let now = Some(run.world.clock).filter(|_| !running.is_empty());
        let load = |setup| Program::load(&running.library.machine, reader.clone(), setup, now);
        let drafted = (!with_drafts.has_the_drafts_of(&setup)).then(|| load(with_drafts).ok()).flatten();
        let loaded =
            drafted.map_or_else(|| load(setup), Ok).and_then(|program| without_outdated_tweaks(program, &running));
        let program = loaded.inspect_err(|error| {
            let error = error.clone().with_note(if running.is_empty() {
                "the scene starts once this is mended"
            } else {
                "the last working version is still running"
            });
            run.log.passing_problem(error.clone());
            self.error = Some(error);
        })?;
        // A file that was broken, and is now as it was before, differs only from the last try.
        let tried = self.error.as_ref().map(|_| last_try.readings.borrow().clone()).unwrap_or_default();
        let repaired = tried.into_iter().filter(|(wanted, found)| self.project.fetch(wanted) != *found);
        let name = |(wanted, old): (Wanted, Option<Found>)| Some(self.project.fetch(&wanted).or(old)?.name);
        let names = std::collections::BTreeSet::from_iter(changed.into_iter().chain(repaired).filter_map(name));
        let names = if names.is_empty() { program.scene.source.name.clone() } else { Vec::from_iter(names).join(", ") };
        run.log.notice(&format!("reloaded {names}"));
        gone.iter().for_each(|kind| run.log.notice(&format!("{kind}.lua has gone, and its agents with it")));
        if program.seed() != running.seed() && !running.is_empty() {
            run.log.notice("the seed has changed; restart to see all of its effect");
        }
        run.log.forget_problems();
        self.error = None;
        run.latest = Rc::new(program);
        if running.is_empty() {
            run.begin();
        } else {
            run.announce();
            run.adopt_latest();
            run.recycle_machine();
        }
        Ok(())
    }
}

/// A value that has been edited in its file wins over a slider.
fn without_outdated_tweaks(program: Program, running: &Program) -> Result<Program> {
    let mut setup = program.setup.clone();
    setup.tweaks.retain(|tweak| program.written(tweak) == running.written(tweak));
    if setup.tweaks.len() == program.setup.tweaks.len() { Ok(program) } else { program.revised(setup) }
}
