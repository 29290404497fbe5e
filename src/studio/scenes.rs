//! Leaving one scene, and opening another.

use super::Session;
use crate::files::{Project, Store};
use crate::simulation::{Loader, Simulation};

impl Session {
    /// The scenes beside this one, then the rest of the gallery.
    pub fn scenes(&self) -> Vec<(String, Project)> {
        let project = self.simulation.inspect().project();
        let beside = |file: String| {
            Some((
                file.strip_suffix(".ron")?.to_owned(),
                Project { scene: project.folder().join(&file), ..project.clone() },
            ))
        };
        let mut scenes: Vec<_> = project.store.list(project.folder()).into_iter().filter_map(beside).collect();
        let gallery: Vec<_> =
            Project::gallery().into_iter().filter(|name| scenes.iter().all(|scene| scene.0 != *name)).collect();
        scenes.extend(gallery.into_iter().map(|name| (format!("{name} (built in)"), Project::built_in(&name))));
        scenes
    }

    /// False, the first time that it is asked, if anything is unsaved.
    pub fn may_leave(&mut self) -> bool {
        let now = Some(self.unsaved());
        let may = !self.has_unsaved_changes() || std::mem::replace(&mut self.warned_of, now.clone()) == now;
        if !may {
            let status = if self.keep_unsaved() { "keep them for next time" } else { "lose them" };
            self.refuse(format!("there are unsaved changes: save them, or ask again to leave and {status}"));
        }
        may
    }

    /// True with no warning if the unsaved changes are kept for next time.
    pub fn may_leave_unasked(&mut self) -> bool {
        if self.keep_unsaved() {
            self.warned_of = Some(self.unsaved());
        }
        self.may_leave()
    }

    /// Call it last, however the window closes.
    pub fn leave(&mut self) {
        self.finish_recording();
        if self.keep_unsaved() {
            self.tell(format!(
                "unsaved changes are kept, and will be offered when {} is next opened",
                self.scene_name()
            ));
        }
        self.recovery = None;
    }

    /// Typing stays in the script pane if the scene is of the same project. False if the designer must be warned first.
    pub fn open(&mut self, project: Project) -> bool {
        let now = self.simulation.inspect().project();
        let is_the_same_project =
            matches!((&now.store, &project.store), (Store::Disk, Store::Disk) | (Store::BuiltIn, Store::BuiltIn))
                && now.root() == project.root();
        let carried = is_the_same_project.then(|| std::mem::take(&mut self.buffers));
        let has_opened = self.may_leave() && self.replace_with(project).map_err(|why| self.refuse(why)).is_ok();
        if let Some(carried) = carried {
            self.buffers = carried;
            self.keep_unsaved();
        }
        has_opened
    }

    /// Opens a scene with no warning, and keeps what belongs to the window.
    pub fn replace_with(&mut self, project: Project) -> Result<(), String> {
        self.take_run(Loader::of(project).input("", b"").load_or_wait().map_err(|error| error.brief())?);
        Ok(())
    }

    /// The same for a run that has been loaded.
    pub fn take_run(&mut self, mut simulation: Simulation) {
        let recovers = self.recovery.is_some();
        self.leave();
        simulation.take_the_place_of(&mut self.simulation);
        let Self { console, unheard, speed, text_editor, preferences, browser, .. } =
            std::mem::replace(self, Self::new(simulation));
        (self.console, self.unheard, self.speed) = (console, unheard, speed);
        (self.text_editor, self.preferences, self.browser) = (text_editor, preferences, browser);
        self.note_as_recent();
        if recovers {
            self.start_recovery();
        }
    }
}
