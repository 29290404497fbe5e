//! Making the file of a new kind, script or scene. Nothing is ever overwritten.

use std::path::{Path, PathBuf};

use glam::Vec2;

use super::Session;
use super::copies::write_new;
use super::naming::vet_file_name;
use super::starters::{Starter, empty_scene};
use crate::diagnostic::{Place, Source};
use crate::files::{Project, Store, Wanted, encoding, name_from};
use crate::limits;
use crate::scene::edit::SceneText;

/// Fails if there is anything at the path already.
fn create(path: &Path, text: &str) -> Result<(), String> {
    let name = path.file_name().unwrap_or_default().to_string_lossy().into();
    write_new(path.parent().unwrap_or(path), &[(name, text.into())].into())
}

/// Refuses a file's name if the folder has it in any letter case, since some disks do not tell them apart.
fn vacant(folder: &Path, file: &str) -> Result<PathBuf, String> {
    let known = Store::Disk.list(folder).into_iter().find(|known| known.eq_ignore_ascii_case(file));
    known.map_or_else(|| Ok(folder.join(file)), |known| Err(format!("There is already a file called {known}.")))
}

/// A scene beside the open one that lists a kind.
fn scene_with(project: &Project, kind: &str) -> Option<String> {
    let lists_it = |file: &String| {
        let bytes = project.store.read(&project.folder().join(file), limits::FILE_BYTES).unwrap_or_default();
        let text = SceneText::new(encoding::decode(&bytes));
        let mut kinds = (0..text.count(&["agents".into()]))
            .filter_map(|nth| text.unquoted(&["agents".into(), nth.into(), "kind".into()]));
        kinds.any(|it| it.eq_ignore_ascii_case(kind))
    };
    project.store.list(project.folder()).into_iter().filter(|file| file.ends_with(".ron")).find(lists_it)
}

impl Session {
    /// Whether the project has a folder to make files in. It says why if not.
    pub fn may_create_files(&mut self) -> bool {
        if self.is_built_in() {
            self.copy_the_example_in_the_browser().err().into_iter().for_each(|why| self.refuse(why));
        }
        let is_on_disk = matches!(self.simulation.inspect().project().store, Store::Disk);
        if !is_on_disk {
            let why = self.not_on_disk(&self.scene_name());
            self.refuse(why);
        }
        is_on_disk
    }

    /// A path as the designer knows it: from the project's root.
    pub fn name_in_project(&self, path: &Path) -> String {
        name_from(&self.simulation.inspect().project().root(), path)
    }

    /// Where a kind of this name would be written, or why there can be none.
    pub fn path_for_kind(&self, name: &str) -> Result<PathBuf, String> {
        vet_file_name(name)?;
        let (name, run) = (name.to_lowercase(), self.simulation.inspect());
        let (project, program) = (run.project(), run.latest());
        match project.fetch(&Wanted::Script(name.clone())) {
            Some(found) if !found.is_borrowed() => return Err(format!("There is already a script {}.", found.name)),
            Some(found) => {
                let mut layers = program.registry.kinds.iter().flat_map(|kind| &kind.description.layers);
                let is_used = layers.any(|layer| layer.place.source.name == found.name)
                    || program.scene.director.as_ref().is_some_and(|it| it.eq_ignore_ascii_case(&name));
                if let Some(user) = is_used.then(|| "This scene".into()).or_else(|| scene_with(project, &name)) {
                    return Err(format!("{user} uses the built-in \"{name}\", which a new one would replace."));
                }
            }
            None => {}
        }
        if program.scene.declares(&name) {
            return Err(format!("Something in this scene is already called \"{name}\"."));
        }
        vacant(&project.search_folders().pop().unwrap_or_default(), &format!("{name}.lua"))
    }

    /// Gives its top. `advice` follows the news that it has been made.
    fn create_lua(&mut self, name: &str, text: String, advice: &str) -> Result<Place, String> {
        let path = self.path_for_kind(name)?;
        create(&path, &text)?;
        let source = Source { name: self.name_in_project(&path), path: Some(path), text };
        self.tell(format!("made {}{advice}", source.name));
        Ok(Place::new(&source.into(), 1))
    }

    /// Gives the top of its script.
    pub fn create_kind(&mut self, name: &str, starter: &Starter) -> Result<Place, String> {
        self.create_lua(name, starter.text.into(), "; click in the world to place one")
    }

    /// A director, or else a module. Gives its top.
    pub fn create_script(&mut self, name: &str, is_a_director: bool) -> Result<Place, String> {
        let name = name.to_lowercase();
        let text = if is_a_director {
            format!("-- To use it, add `director: \"{name}\",` to the scene.\nreturn director {{\n}}\n")
        } else {
            format!(
                "-- To use it, write `local {0} = require \"{name}\"` in another script.\nreturn {{\n}}\n",
                name.replace('-', "_")
            )
        };
        self.create_lua(&name, text, "")
    }

    /// Where a scene of this name would be written, or why there can be none.
    pub fn path_for_scene(&self, name: &str) -> Result<PathBuf, String> {
        vet_file_name(name)?;
        vacant(self.simulation.inspect().project().folder(), &format!("{name}.ron"))
    }

    pub fn create_scene(&mut self, name: &str, size: Vec2) -> Result<Project, String> {
        let path = self.path_for_scene(name)?;
        create(&path, &empty_scene(size))?;
        self.tell(format!("made {}", self.name_in_project(&path)));
        Ok(Project::on_disk(&path))
    }
}
