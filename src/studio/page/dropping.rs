//! What is dropped on the page, or chosen in its file picker.

use std::path::Path;
use std::sync::Arc;

use super::Page;
use crate::authoring::project::Files;
use crate::files::replace::{replace, unused_name};
use crate::files::{Project, Store};
use crate::share::Bundle;
use crate::simulation::Loader;
use crate::simulation::replay::playback::Journal;
use crate::simulation::save::scene_saved_in;
use crate::studio::browser::Request;
use crate::watch::ENDINGS;

fn read_below(folder: &Path, prefix: &str, files: &mut Files) -> std::io::Result<()> {
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}{}", entry.file_name().to_string_lossy());
        if entry.file_type()?.is_dir() {
            read_below(&entry.path(), &format!("{name}/"), files)?;
        } else {
            files.insert(name, std::fs::read(entry.path())?);
        }
    }
    Ok(())
}

fn ending(name: &str) -> String {
    Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl Page {
    pub(super) fn take_the_drop(&mut self) -> Result<(), String> {
        let mut files = Files::new();
        read_below(&self.inbox(), "", &mut files).map_err(|error| format!("cannot read what was dropped: {error}"))?;
        let Some((name, bytes)) = files.first_key_value() else { return Err("there are no files in that".into()) };
        let are_loose = files.keys().all(|name| !name.contains('/'));
        let is_in_a_project = !self.studio.is_at_the_start_page() && self.studio.session.listed().is_some();
        let has_a_scene = files.keys().any(|name| ending(name) == "ron");
        match (are_loose && files.len() == 1).then(|| ending(name)).as_deref() {
            Some("zip") => self.adopt(Bundle::from_zip(name, bytes).map_err(|error| error.brief())?),
            Some("html" | "htm") => self.adopt(Bundle::from_page(name, bytes).map_err(|error| error.brief())?),
            Some("save") => self.resume(name, bytes),
            Some("replay") => self.replay(name, bytes),
            Some("keys") if !self.studio.is_at_the_start_page() => self.play_a_recording(name, bytes),
            _ if are_loose && (is_in_a_project || !has_a_scene) => self.add_to_the_project(&files),
            _ => self.adopt(Bundle::of_files("project", files).map_err(|error| error.brief())?),
        }
    }

    fn adopt(&mut self, bundle: Bundle) -> Result<(), String> {
        let (listed, project) = self.browser().unpack(&bundle)?;
        self.studio.go_to(project);
        self.studio.session.tell(format!("made a project in this browser, called {}", listed.name));
        self.studio.session.ask_the_page(Request::Keep(listed));
        Ok(())
    }

    /// With the scene that it was saved from: the open project's, or else the gallery's.
    fn resume(&mut self, name: &str, bytes: &[u8]) -> Result<(), String> {
        let file = scene_saved_in(name, bytes).map_err(|error| error.brief())?;
        let open = self.studio.session.simulation.inspect().project().clone();
        let scenes = std::iter::once(open).chain(self.studio.session.scenes().into_iter().map(|(_, project)| project));
        let is_it = |it: &Project| it.scene.file_name().is_some_and(|known| known.eq_ignore_ascii_case(&file));
        let project = scenes.into_iter().find(is_it);
        let project = project.ok_or_else(|| format!("{name} is a saved game of {file}; open that project first"))?;
        let mut loader = Loader::of(project);
        loader.setup.ignores_scene_input = true;
        self.studio.show_run(loader.resume(name, bytes).map_err(|error| error.brief())?);
        self.studio.session.tell(format!("carried on from {name}"));
        Ok(())
    }

    fn replay(&mut self, name: &str, bytes: &[u8]) -> Result<(), String> {
        let journal = Arc::new(Journal::read(name, bytes, None).map_err(|error| error.brief())?);
        self.studio.show_run(Loader::of(journal.project()).replay(&journal, true).map_err(|error| error.brief())?);
        Ok(())
    }

    fn play_a_recording(&mut self, name: &str, bytes: &[u8]) -> Result<(), String> {
        let project = self.studio.session.simulation.inspect().project().clone();
        self.studio.show_run(Loader::of(project).input(name, bytes).load().map_err(|error| error.brief())?);
        Ok(())
    }

    /// A file takes the place of the one that the scene uses by that name, which is kept beside it.
    fn add_to_the_project(&mut self, files: &Files) -> Result<(), String> {
        let is_known = |name: &&String| ENDINGS.split(' ').any(|known| known.get(1..) == Some(&ending(name)));
        if let Some(name) = files.keys().find(|name| !is_known(name)) {
            let wanted = "a project's folder, zip or page, a saved game, a replay, or a scene, script, level or sprite";
            return Err(format!("cannot use {name}; drop {wanted}"));
        } else if self.studio.is_at_the_start_page() {
            return Err("open a project first, and then drop its files on it".into());
        }
        let session = &mut self.studio.session;
        if session.is_built_in() {
            session.copy_the_example_in_the_browser()?;
        }
        let project = session.simulation.inspect().project().clone();
        if !matches!(project.store, Store::Disk) {
            return Err("files cannot be added to a replay".into());
        }
        for (name, bytes) in files {
            let readings = session.simulation.inspect().files().readings.borrow().clone();
            let mut used = readings.into_values().filter_map(|found| found?.path);
            let usual = if ending(name) == "lua" { project.search_folders().pop() } else { None };
            let path = used.find(|path| path.file_name().is_some_and(|it| it.eq_ignore_ascii_case(name)));
            let path = path.unwrap_or_else(|| usual.as_deref().unwrap_or(project.folder()).join(name));
            let folder = path.parent().unwrap_or(&path);
            let old =
                std::fs::read(&path).ok().filter(|old| old != bytes).map(|it| (unused_name(folder, name, "mine"), it));
            let kept = old.iter().try_for_each(|(aside, old)| replace(&folder.join(aside), old));
            kept.and_then(|()| replace(&path, bytes)).map_err(|error| format!("cannot write {name}: {error}"))?;
            session.tell(match old {
                Some((aside, _)) => format!("replaced {name}, and kept the old one as {aside}"),
                None => format!("added {name}"),
            });
        }
        Ok(())
    }
}
