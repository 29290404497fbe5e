//! Reading everything that a scene may come to use, without running it.
//!
//! Each script is compiled alone, because the scene may need a level or an agent that only the game can give it.

use std::path::Path;
use std::rc::Rc;

use super::examine::compile_alone;
use super::{Setup, read_recording, read_scene, sprite};
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::files::{Reader, Store, Wanted};
use crate::limits;
use crate::mind::KindRegistry;
use crate::scene::Scene;
use crate::script::{Library, Machine, Role, Setting, module_path};
use crate::world::Clock;

/// How deep in `behaviours/` scripts are looked for. A link may lead round in a circle.
const DEPTH: usize = 8;

#[derive(Default)]
pub(crate) struct Inventory {
    /// One for each kind, with its variants.
    pub kinds: Vec<KindRegistry>,
    pub errors: Vec<Diagnostic>,
}

impl Inventory {
    /// Afterwards, `reader` has read every file.
    pub fn take(machine: &Rc<Machine>, reader: &Rc<Reader>, setup: &Setup) -> Self {
        let mut inventory = Self::default();
        let mut scene = inventory.note(read_scene(reader, setup)).unwrap_or_else(Scene::empty);
        let setting = Setting { seed: scene.seed, bounds: scene.bounds, clock: Clock::new(scene.tick_rate) };
        let library = Library::new(machine, reader.clone(), setting);
        inventory.note(scene.read_pictures(|name, place| sprite(&library, name, place)));
        inventory.note(scene.input.as_ref().map(|name| read_recording(reader, &scene, name)).transpose());

        let mut names = reader.project.script_names();
        names.extend(
            scene
                .groups
                .iter()
                .map(|group| group.kind.to_string())
                .chain(scene.director.iter().map(ToString::to_string)),
        );
        names.sort();
        names.dedup();
        for name in names.iter().take(limits::MODULES) {
            let kind = inventory.note(compile(&library, name));
            inventory.kinds.extend(kind.flatten());
        }
        // A function may require a module when it runs, by a name that it works out. One may not load by itself.
        let mut nested = Vec::new();
        reader.project.search_folders().get(1).inspect(|top| list_scripts(&reader.project.store, top, "", &mut nested));
        let nested = nested.iter().filter(|name| !names.contains(name));
        inventory.kinds.extend(nested.filter_map(|name| compile(&library, name).ok().flatten()));
        read_late_requires(reader);
        inventory
    }

    fn note<T>(&mut self, outcome: Result<T>) -> Option<T> {
        outcome.map_err(|error| self.errors.push(error)).ok()
    }
}

/// It gives only a kind back.
pub(super) fn compile(library: &Library, name: &str) -> Result<Option<KindRegistry>> {
    let Some(role) = library.role(name)? else { return Ok(None) };
    let (description, is_kind) = (library.describe(name, role, &Place::named(name))?, role == Role::Agent);
    compile_alone(library, &description, is_kind, &|_| true).map(|registry| is_kind.then_some(registry))
}

fn list_scripts(store: &Store, top: &Path, folder: &str, scripts: &mut Vec<String>) {
    for name in store.list(&top.join(folder)) {
        let path = format!("{folder}{name}");
        match path.to_lowercase().strip_suffix(".lua") {
            _ if scripts.len() >= limits::MODULES => return,
            Some(script) => scripts.push(script.into()),
            None if folder.matches('/').count() < DEPTH => list_scripts(store, top, &format!("{path}/"), scripts),
            None => {}
        }
    }
}

/// Reads the modules that are required by name inside functions, and so have not been loaded. A name in a comment
/// counts too, which costs at most a file that is not needed.
fn read_late_requires(reader: &Reader) {
    let mut count = 0;
    while std::mem::replace(&mut count, reader.sources().len()) < count {
        for source in reader.sources().iter().filter(|source| source.name.to_lowercase().ends_with(".lua")) {
            for rest in source.text.split("require").skip(1) {
                let quoted = rest.trim_start_matches([' ', '(']).strip_prefix(['"', '\'']);
                if let Some((name, _)) = quoted.and_then(|rest| rest.split_once(['"', '\''])) {
                    drop(reader.source(Wanted::Script(module_path(name))));
                }
            }
        }
    }
}
