//! What a project has to choose from: its kinds, their personalities, and its pictures.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::sync::Arc;

use crate::diagnostic::Place;
use crate::files::{BORROWED, Project, Reader, Wanted, encoding};
use crate::limits;
use crate::program::Program;
use crate::script::{Library, Machine, Role};

/// The files are looked at again once a list is this many seconds old.
const SHELF_LIFE: f64 = 1.0;

#[derive(Default)]
pub(super) struct Names {
    pub own: Vec<Arc<str>>,
    /// Less those that the project has its own of.
    pub built_in: Vec<Arc<str>>,
}

impl Names {
    fn new(own: BTreeSet<Arc<str>>, built_in: BTreeSet<Arc<str>>) -> Self {
        Self { built_in: built_in.difference(&own).cloned().collect(), own: own.into_iter().collect() }
    }
}

/// A result of reading files, and when they were read.
#[derive(Default)]
struct Cached<T>(Option<f64>, T);

impl<T> Cached<T> {
    fn get(&mut self, now: f64, read: impl FnOnce() -> T) -> &T {
        if self.0.is_none_or(|then| now - then >= SHELF_LIFE) {
            *self = Self(Some(now), read());
        }
        &self.1
    }
}

/// Ask it only while a list is on show. `now` is in seconds, by any clock.
#[derive(Default)]
pub(super) struct Catalogue {
    kinds: Cached<Names>,
    pictures: Cached<Names>,
    personalities: (Arc<str>, Cached<Vec<Arc<str>>>),
    /// Whether each script is a kind, with the bytes for which that was found.
    roles: BTreeMap<String, (Arc<[u8]>, bool)>,
}

/// Runs scripts where they cannot disturb the scene, or be watched on its behalf.
fn scratch_library(program: &Program) -> Option<Library> {
    let reader = Reader::new(program.library.reader.project.clone(), None);
    Some(Library::new(&Machine::new(Vec::new()).ok()?, Rc::new(reader), program.library.setting))
}

fn looks_like_a_kind(bytes: &[u8]) -> bool {
    encoding::decode(bytes).contains("return agent")
}

fn built_in_kinds() -> BTreeSet<Arc<str>> {
    let gallery = Project::built_in("any");
    let bytes = |name: &String| gallery.fetch(&Wanted::Script(name.clone()))?.bytes.ok();
    let names = gallery.script_names().into_iter();
    names.filter(|name| bytes(name).is_some_and(|it| looks_like_a_kind(&it))).map(Arc::from).collect()
}

/// By the names that a scene would give them.
fn pictures_of(project: &Project) -> BTreeSet<Arc<str>> {
    let tops = project.search_folders();
    let is_a_picture = |name: &String| [".svg", ".png"].iter().any(|ending| name.to_lowercase().ends_with(ending));
    let files = tops.iter().flat_map(|top| project.store.walk(top, &tops));
    files.filter(is_a_picture).take(limits::LISTED_FILES).map(Arc::from).collect()
}

impl Catalogue {
    /// Call it when the studio has made a file.
    pub fn forget(&mut self) {
        (self.kinds, self.pictures, self.personalities) = Default::default();
    }

    pub fn kinds(&mut self, program: &Program, now: f64) -> &Names {
        self.kinds.get(now, || {
            let (project, library) = (&program.library.reader.project, std::cell::OnceCell::new());
            let mut is_a_kind = |name: &String| {
                let Some(Ok(bytes)) = project.fetch(&Wanted::Script(name.clone())).map(|it| it.bytes) else {
                    return false;
                };
                if self.roles.get(name).is_none_or(|known| known.0 != bytes) {
                    // One that does not load is listed, so that placing it says what is wrong.
                    let role = library.get_or_init(|| scratch_library(program)).as_ref().map(|it| it.role(name).ok());
                    let is_a_kind = role.flatten().map_or(looks_like_a_kind(&bytes), |it| it == Some(Role::Agent));
                    self.roles.insert(name.clone(), (bytes, is_a_kind));
                }
                self.roles[name].1
            };
            let own = project.script_names().into_iter().filter(|name| is_a_kind(name)).map(Arc::from);
            let loaded = program.registry.kinds.iter().filter(|kind| {
                kind.description.layers.last().is_some_and(|layer| !layer.place.source.name.starts_with(BORROWED))
            });
            Names::new(own.chain(loaded.map(|kind| kind.name.clone())).collect(), built_in_kinds())
        })
    }

    pub fn pictures(&mut self, project: &Project, now: f64) -> &Names {
        self.pictures.get(now, || Names::new(pictures_of(project), pictures_of(&Project::built_in("any"))))
    }

    /// The kind need not be in the scene.
    pub fn personalities(&mut self, program: &Program, kind: &Arc<str>, now: f64) -> Vec<Arc<str>> {
        if let Some(nth) = program.registry.find_kind(kind) {
            let known = &program.registry.kinds[nth as usize].params.personalities;
            return known.iter().map(|it| it.name.clone()).collect();
        }
        if self.personalities.0 != *kind {
            self.personalities = (kind.clone(), Cached::default());
        }
        let read = || {
            let table = scratch_library(program)?.describe(kind, Role::Agent, &Place::named(kind)).ok()?.merged().table;
            Some(table.get("personalities")?.table()?.map.iter().map(|(name, _)| name.clone()).collect())
        };
        self.personalities.1.get(now, || read().unwrap_or_default()).clone()
    }
}
