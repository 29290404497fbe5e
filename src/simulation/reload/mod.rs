//! Noticing a save, and applying it whole or not at all.

use std::rc::Rc;
use std::sync::Arc;

use super::Simulation;
use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Reader, Store, Wanted};
use crate::program::{Program, Setup};
use crate::script::Destination;
use crate::watch::Watcher;

impl Simulation {
    /// Reloads if a file has been saved, and says whether one has. It is cheap enough to call on every frame.
    /// A broken file leaves the last good version running, and its error in the log.
    pub fn poll_reload(&mut self) -> bool {
        let has_changed = self.has_unread_files || self.has_a_file_changed();
        if has_changed {
            self.reload().ok();
        }
        has_changed
    }

    pub(crate) fn has_a_file_changed(&mut self) -> bool {
        if !matches!(self.project.store, Store::Disk) {
            return false;
        }
        let watcher = self.watcher.get_or_insert_with(Watcher::new);
        // A kind that the running version has spawned since a failed attempt is watched too.
        let mut known = self.latest.library.reader.readings.borrow().clone();
        known.extend(self.attempt.readings.borrow().clone());
        watcher.has_changed(&self.attempt.project, &known)
    }

    /// Reads the files again now. Positions, states and memories survive. On an error nothing changes.
    pub fn reload(&mut self) -> Result<(), Diagnostic> {
        self.reload_keeping(|_, _| {}).inspect(|()| self.cut_the_recording())
    }

    /// The draft of a file that has changed is dropped. `carry_over` may put one back, which stays if it loads.
    pub(crate) fn reload_keeping(&mut self, carry_over: impl FnOnce(&mut Setup, &Reader)) -> Result<()> {
        let running = self.latest.clone();
        let before = &running.library.reader;
        let reader = Rc::new(Reader::new(self.project.clone(), Some(before)));
        self.has_unread_files = false;
        let known: Vec<_> = before.readings.borrow().clone().into_iter().collect();
        let is_changed = |(wanted, found): &(Wanted, _)| reader.find(wanted.clone()) != *found;
        let changed: Vec<_> = known.into_iter().filter(is_changed).collect();
        let mut setup = Setup { spawned: self.spawned_kinds(), ..running.setup.clone() };
        setup.retired.retain(|kind| reader.find(Wanted::Script(kind.to_string())).is_none());
        // A script that is missing and nothing more may only be in the middle of being saved.
        let is_meant = self.broken.is_some() || changed.iter().any(|(wanted, _)| reader.find(wanted.clone()).is_some());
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
        self.attempt = reader.clone();
        let now = Some(self.world.clock).filter(|_| !running.is_empty());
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
            self.log.passing_problem(error.clone());
            self.broken = Some(error);
        })?;
        let names: std::collections::BTreeSet<_> =
            changed.into_iter().filter_map(|(_, found)| Some(found?.name)).collect();
        let names = if names.is_empty() { program.scene.source.name.clone() } else { Vec::from_iter(names).join(", ") };
        self.log.notice(&format!("reloaded {names}"));
        gone.iter().for_each(|kind| self.log.notice(&format!("{kind}.lua has gone, and its agents with it")));
        if program.seed() != running.seed() && !running.is_empty() {
            self.log.notice("the seed has changed; restart to see all of its effect");
        }
        self.log.forget_problems();
        self.broken = None;
        self.latest = Rc::new(program);
        if running.is_empty() {
            self.begin();
        } else {
            self.announce();
            self.adopt_latest();
            self.replace_worn_machine();
        }
        Ok(())
    }

    /// Moves to a new Lua machine now and then, unless a memory holds something that cannot move.
    fn replace_worn_machine(&mut self) {
        let library = &self.program.library;
        if library.machine.is_worn()
            && self.memory.pack(library, Destination::Elsewhere).is_ok()
            && let Ok(twin) = self.program.twin()
        {
            self.latest = Rc::new(twin);
            self.adopt(self.latest.clone());
            self.warn_of_untracked_state();
        }
    }

    /// Starts again from tick 0, with the files as they last loaded.
    pub fn restart(&mut self) {
        if self.restart_the_replay() {
            return;
        }
        self.note_the_end_of_a_round();
        // The scripts are run afresh, which resets whatever they keep outside `memory`.
        let (latest, setup) = (
            &self.latest,
            Setup { spawned: Default::default(), discoveries: Default::default(), ..self.latest.setup.clone() },
        );
        let load = |machine| Program::load(&machine, latest.library.reader.clone(), setup, None);
        if let Ok(program) = latest.library.machine.sibling().and_then(load) {
            self.latest = Rc::new(program);
        }
        self.log.forget_problems();
        self.begin();
        self.cut_the_recording();
    }

    /// For another level it runs the scripts again, since their top levels may go by the world's size.
    pub(super) fn lay_over(&mut self, mut setup: Setup) -> Result<()> {
        if setup.level == self.latest.setup.level {
            return self.revise(|old| *old = Setup { spawned: std::mem::take(&mut old.spawned), ..setup });
        }
        setup.spawned.extend(self.spawned_kinds());
        let library = &self.latest.library;
        self.latest = Rc::new(Program::load(&library.machine, library.reader.clone(), setup, Some(self.world.clock))?);
        self.announce();
        self.adopt_latest();
        self.replace_worn_machine();
        Ok(())
    }

    /// Changes what is laid over the files.
    pub(crate) fn revise(&mut self, change: impl FnOnce(&mut Setup)) -> Result<()> {
        let mut setup = self.latest.setup.clone();
        setup.spawned.extend(self.spawned_kinds());
        change(&mut setup);
        self.latest = Rc::new(self.latest.revised(setup)?);
        self.announce();
        self.adopt_latest();
        Ok(())
    }
}

/// A value that has been edited in its file wins over a slider.
fn without_outdated_tweaks(program: Program, running: &Program) -> Result<Program> {
    let mut setup = program.setup.clone();
    setup.tweaks.retain(|tweak| program.written(tweak) == running.written(tweak));
    if setup.tweaks.len() == program.setup.tweaks.len() { Ok(program) } else { program.revised(setup) }
}
