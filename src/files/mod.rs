//! Finding and reading a project's files, and remembering what was read so that a change can be noticed.

mod archive;
pub(crate) mod encoding;
#[cfg(feature = "cli")]
pub(crate) mod replace;
mod store;

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::diagnostic::{Place, Result, Source};
use crate::limits;
pub(crate) use archive::Archive;
pub(crate) use store::open_ordinary;
pub(crate) use store::{Store, is_litter, why_unreadable};

/// What the name of a file starts with if a project borrows it from the gallery.
pub(crate) const BORROWED: &str = "built-in/";

/// The names of the folder that holds a project's scripts, and marks its root.
pub(crate) const BEHAVIOURS: [&str; 4] = ["behaviours", "behaviors", "Behaviours", "Behaviors"];

/// A scene and the folders around it.
#[derive(Clone, Debug)]
pub(crate) struct Project {
    pub store: Store,
    pub scene: PathBuf,
    /// Text to use in place of the scene's file.
    pub scene_text: Option<Arc<str>>,
}

/// A file as a script or scene asks for it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Wanted {
    Scene,
    /// A kind, a director or a module, as a relative path with no extension.
    Script(String),
    Sprite(String),
    Level(String),
    Recording(String),
    /// A tileset, a picture or the like, with the folder of the file that needs it.
    LevelPart(String, Part),
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Part {
    Path(String),
    /// One of those in the nearest folder that has any, at or above that one.
    TiledProject(usize),
    /// The names of the files there that may be Tiled maps, one to a line.
    MapNames,
}

impl Wanted {
    pub fn beside(source: &Source, part: Part) -> Self {
        Self::LevelPart(source.name.rsplit_once('/').map_or("", |(folder, _)| folder).into(), part)
    }

    pub fn part_of(source: &Source, relative: &str) -> Self {
        Self::beside(source, Part::Path(relative.into()))
    }
}

/// What a level may read outside its project, where art is often kept. Nothing else passes for one of these.
const LEVEL_ENDINGS: &str = "tmx tmj tsx tsj tx tj tiled-project world ldtk ldtkl map png jpg jpeg ase aseprite";
/// The same for the name that Tiled gives a file of object types, whose ending is too common to allow.
const OBJECT_TYPES: &str = "objecttypes.xml";

/// What was there when a file was asked for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Found {
    /// The path from the project's root.
    pub name: String,
    /// The path on disk, for a file that is.
    pub path: Option<PathBuf>,
    pub bytes: Result<Arc<[u8]>, String>,
}

impl Found {
    /// Whether it is a built-in file, standing in for one that the project lacks.
    pub fn is_borrowed(&self) -> bool {
        self.name.starts_with(BORROWED)
    }
}

pub(crate) type Readings = BTreeMap<Wanted, Option<Found>>;

/// The name in a folder that a script means: the very same, or else one that differs only in case.
fn spelling<'a>(asked: &str, listed: &'a [String]) -> Option<&'a str> {
    let lower = asked.to_lowercase();
    let found =
        listed.iter().find(|name| *name == asked).or_else(|| listed.iter().find(|name| name.to_lowercase() == lower));
    found.map(String::as_str)
}

/// A path from the project's root, with forward slashes.
pub(crate) fn name_from(root: &Path, path: &Path) -> String {
    let shared = root.iter().zip(path).take_while(|(a, b)| a == b).count();
    let up = root.iter().skip(shared).map(|_| "..".into());
    Vec::from_iter(up.chain(path.iter().skip(shared).map(|it| it.to_string_lossy()))).join("/")
}

impl Project {
    pub fn on_disk(scene: &Path) -> Self {
        let scene = std::path::absolute(scene).unwrap_or_else(|_| scene.into());
        // The folder is resolved, for its `..`; the scene itself may be a link that is later pointed elsewhere.
        let resolved = scene.parent().and_then(|folder| Some(folder.canonicalize().ok()?.join(scene.file_name()?)));
        Self { store: Store::Disk, scene: resolved.unwrap_or(scene), scene_text: None }
    }

    pub fn built_in(name: &str) -> Self {
        Self { store: Store::BuiltIn, scene: format!("scenes/{name}.ron").into(), scene_text: None }
    }

    /// The names of the built-in scenes.
    pub fn gallery() -> Vec<String> {
        Store::BuiltIn.list(Path::new("scenes")).iter().filter_map(|f| Some(f.strip_suffix(".ron")?.into())).collect()
    }

    pub fn folder(&self) -> &Path {
        self.scene.parent().unwrap_or(Path::new(""))
    }

    /// The nearest `behaviours/` at or above the scene's folder.
    fn behaviours(&self) -> Option<PathBuf> {
        let mut candidates = self.folder().ancestors().flat_map(|above| BEHAVIOURS.map(|name| above.join(name)));
        candidates.find(|folder| self.store.exists(folder))
    }

    /// The folders in which scripts are looked for, in order.
    pub fn search_folders(&self) -> Vec<PathBuf> {
        std::iter::once(self.folder().to_owned()).chain(self.behaviours()).collect()
    }

    /// The folder that holds `behaviours/`, or else the scene.
    pub fn root(&self) -> PathBuf {
        self.behaviours().and_then(|folder| Some(folder.parent()?.to_owned())).unwrap_or_else(|| self.folder().into())
    }

    /// The names of the scripts that could be kinds, in lower case, without the built-in ones.
    pub fn script_names(&self) -> Vec<String> {
        let files = self.search_folders().into_iter().flat_map(|folder| self.store.list(&folder));
        let mut names: Vec<String> =
            files.filter_map(|f| Some(f.to_lowercase().strip_suffix(".lua")?.into())).collect();
        names.sort();
        names.dedup();
        names
    }

    /// Follows a relative path from a folder, in any letter case. It cannot leave the project.
    fn follow(&self, folder: &Path, relative: &str, root: &Path) -> Option<PathBuf> {
        let mut path = folder.to_owned();
        for part in relative.split(['/', '\\']).filter(|part| !matches!(*part, "" | ".")) {
            if part == ".." {
                (path.pop() && path.starts_with(root)).then_some(())?;
            } else if part.contains(':') || is_litter(part) {
                return None;
            } else {
                // Even where the disk would accept any case, a file has one name, or it could be loaded twice.
                let listed = self.store.list(&path);
                let spelt = spelling(part, &listed).or_else(|| self.store.exists(&path.join(part)).then_some(part))?;
                path.push(spelt);
            }
        }
        Some(path)
    }

    /// A link to a script or sprite elsewhere is followed, but not one that passes off another sort of file as one.
    fn is_disguised(&self, path: &Path) -> bool {
        let extension = |path: &Path| path.extension().map(|extension| extension.to_ascii_lowercase());
        matches!(self.store, Store::Disk) && path.canonicalize().is_ok_and(|real| extension(&real) != extension(path))
    }

    fn read(&self, path: &Path, root: &Path, limit: usize) -> Found {
        let bytes = match self.store.read(path, limit) {
            Ok(_) if self.is_disguised(path) => Err("it is a link to a different sort of file".into()),
            Ok(bytes) if bytes.len() > limit => Err(format!("it is larger than the limit of {} MiB", limit >> 20)),
            Ok(bytes) => Ok(bytes.into()),
            Err(error) => Err(why_unreadable(&error)),
        };
        Found { name: name_from(root, path), path: matches!(self.store, Store::Disk).then(|| path.to_owned()), bytes }
    }

    /// From the first of these folders that has it. A path from someone else's disk is tried by its last part.
    fn fetch_level(&self, folders: &[PathBuf], name: &str) -> Option<Found> {
        let (root, ending) = (self.root(), name.rsplit('.').next().unwrap_or("").to_lowercase());
        let is_object_types = name.rsplit(['/', '\\']).next()?.eq_ignore_ascii_case(OBJECT_TYPES);
        let may_be_outside = is_object_types || LEVEL_ENDINGS.split(' ').any(|it| it == ending);
        let fence = if may_be_outside { Path::new("") } else { &root };
        let is_absolute = name.starts_with(['/', '\\']) || name.contains(':');
        let relative = if is_absolute { name.rsplit(['/', '\\']).next()? } else { name };
        let inside = |path: &PathBuf| path.starts_with(fence);
        let path = folders.iter().find_map(|folder| self.follow(folder, relative, fence).filter(inside))?;
        Some(self.read(&path, &root, limits::LEVEL_BYTES))
    }

    /// The names in a folder that have one of these endings.
    fn list_endings(&self, folder: &Path, endings: &[&str]) -> Vec<String> {
        let mut names = self.store.list(folder);
        names.retain(|name| endings.iter().any(|ending| name.to_lowercase().ends_with(ending)));
        names
    }

    fn fetch_part(&self, folder: PathBuf, part: &Part) -> Option<Found> {
        match part {
            Part::Path(name) => self.fetch_level(&[folder], name),
            Part::MapNames => {
                let names = self.list_endings(&folder, &[".tmx", ".tmj", ".json"]).join("\n");
                // A replay stores it like a file. With this name it is never listed as one.
                let name = name_from(&self.root(), &folder.join(".maps"));
                Some(Found { name, path: None, bytes: Ok(names.as_bytes().into()) })
            }
            Part::TiledProject(nth) => {
                let mut above = folder.ancestors().map(|it| (it, self.list_endings(it, &[".tiled-project"])));
                let (folder, names) = above.find(|(_, names)| !names.is_empty())?;
                Some(self.read(&folder.join(names.get(*nth)?), &self.root(), limits::LEVEL_BYTES))
            }
        }
    }

    /// Looks in the project, then among the built-in files.
    pub fn fetch(&self, wanted: &Wanted) -> Option<Found> {
        let root = self.root();
        let (candidates, limit) = match wanted {
            Wanted::Scene => {
                let mut found = self.read(&self.scene, &root, limits::FILE_BYTES);
                if let Some(text) = &self.scene_text {
                    (found.bytes, found.path) = (Ok(text.as_bytes().into()), None);
                }
                return Some(found);
            }
            Wanted::Script(name) => (vec![format!("{name}.lua"), format!("{name}/init.lua")], limits::FILE_BYTES),
            Wanted::Sprite(name) => (vec![name.clone()], limits::SPRITE_BYTES),
            Wanted::Level(name) | Wanted::Recording(name) => {
                return self.fetch_level(&[self.folder().into(), root], name);
            }
            Wanted::LevelPart(folder, part) => {
                return self.fetch_part(self.follow(&root, folder, Path::new(""))?, part);
            }
        };
        let folders = self.search_folders();
        let mut paths = folders.iter().flat_map(|folder| candidates.iter().map(|c| self.follow(folder, c, &root)));
        match paths.find_map(|path| path) {
            Some(path) => Some(self.read(&path, &root, limit)),
            None if matches!(self.store, Store::BuiltIn) => None,
            None => {
                let found = Self::built_in("any").fetch(wanted)?;
                Some(Found { name: format!("{BORROWED}{}", found.name), ..found })
            }
        }
    }
}

/// Reads each file once for one load, and keeps what it saw.
pub(crate) struct Reader {
    pub project: Project,
    pub readings: RefCell<Readings>,
    sources: RefCell<BTreeMap<String, Arc<Source>>>,
    /// Files that the running version took from the project. If one is missing it is being saved, and a built-in
    /// file of the same name must not stand in for it.
    own_files: Vec<Wanted>,
}

impl Reader {
    pub fn new(project: Project, running: Option<&Reader>) -> Self {
        let own = |reader: &Reader| {
            let readings = reader.readings.borrow();
            readings
                .iter()
                .filter(|(_, f)| f.as_ref().is_some_and(|f| f.path.is_some()))
                .map(|(w, _)| w.clone())
                .collect()
        };
        Self {
            project,
            readings: RefCell::default(),
            sources: RefCell::default(),
            own_files: running.map_or(vec![], own),
        }
    }

    pub fn find(&self, wanted: Wanted) -> Option<Found> {
        let is_own = self.own_files.contains(&wanted);
        let mut readings = self.readings.borrow_mut();
        let found = readings.entry(wanted).or_insert_with_key(|wanted| self.project.fetch(wanted));
        found.clone().filter(|found| found.path.is_some() || !is_own)
    }

    /// Whether the project itself has it, and does not only borrow the gallery's.
    pub fn owns(&self, wanted: Wanted) -> bool {
        self.find(wanted).is_some_and(|found| !found.is_borrowed())
    }

    /// The decoded text, or `None` if there is no such file.
    pub fn source(&self, wanted: Wanted) -> Result<Option<Arc<Source>>> {
        let Some(Found { name, path, bytes }) = self.find(wanted) else { return Ok(None) };
        let bytes = bytes.map_err(|why| Place::named(&name).error(format!("cannot read this file: {why}")))?;
        let mut sources = self.sources.borrow_mut();
        let decode = || Arc::new(Source { name: name.clone(), path, text: encoding::decode(&bytes) });
        Ok(Some(sources.entry(name.clone()).or_insert_with(decode).clone()))
    }

    /// A text that has been read, by the name that messages give it.
    pub fn known(&self, name: &str) -> Option<Arc<Source>> {
        self.sources.borrow().get(name).cloned()
    }

    /// Every text read so far.
    pub fn sources(&self) -> Vec<Arc<Source>> {
        self.sources.borrow().values().cloned().collect()
    }
}

#[cfg(test)]
#[test]
fn a_file_is_known_by_the_spelling_that_its_folder_gives() {
    let listed = ["Herd.lua", "lib", "LIB"].map(String::from);
    let found = ["herd.lua", "HERD.LUA", "LIB", "lib", "flock.lua"].map(|asked| spelling(asked, &listed));
    assert_eq!(found, [Some("Herd.lua"), Some("Herd.lua"), Some("LIB"), Some("lib"), None]);
}
