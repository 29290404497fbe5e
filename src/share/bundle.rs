//! A project in memory, and the checks that every one passes, wherever it came from.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::paths::{self, KEEP};
use crate::authoring::project::{self, Files, Unwritten};
use crate::diagnostic::{Diagnostic, Place, Result, plain};
use crate::files::{Archive, BEHAVIOURS, Project, Store};
use crate::limits;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Bundle {
    /// It is safe to use as a file's name.
    pub name: String,
    /// The scene to open, which is a key of `files`.
    pub scene: String,
    pub files: Files,
}

pub(super) fn refusal(name: &str, message: &str, hint: &str) -> Diagnostic {
    Place::named(name).error(plain(message)).with_hint(hint)
}

const TRIM: &str = "leave out the files that its scenes do not use";

pub(super) fn too_many(name: &str) -> Diagnostic {
    refusal(name, &format!("this project has more files than the limit of {}", limits::BUNDLE_FILES), TRIM)
}

pub(super) fn too_large(name: &str) -> Diagnostic {
    refusal(name, &format!("this project is larger than the limit of {} MiB", limits::BUNDLE_BYTES >> 20), TRIM)
}

/// Takes the totals so far, so that a reader can stop as soon as it has too much.
pub(super) fn check_size(name: &str, files: usize, bytes: u64) -> Result<()> {
    if files > limits::BUNDLE_FILES {
        Err(too_many(name))
    } else if bytes > limits::BUNDLE_BYTES as u64 {
        Err(too_large(name))
    } else {
        Ok(())
    }
}

/// A path with forward slashes, or `None` for a folder or for litter.
pub(super) fn vet_path(name: &str, path: &str) -> Result<Option<String>> {
    let shown = &path[..path.floor_char_boundary(limits::PATH_BYTES)];
    if paths::leads_outside(path) {
        let message = format!("the path \"{shown}\" leads outside the project");
        return Err(refusal(name, &message, "every file must be inside the project's folder; ask for a new copy"));
    }
    let parts = Vec::from_iter(paths::parts(path));
    if path.ends_with(['/', '\\']) || parts.iter().any(|part| paths::is_left_out(part)) {
        return Ok(None);
    }
    let fault = parts.iter().find_map(|part| paths::fault(part)).or(parts.is_empty().then_some("has no name"));
    match fault {
        Some(fault) => Err(refusal(name, &format!("the path \"{shown}\" {fault}"), "rename it")),
        None => Ok(Some(parts.join("/"))),
    }
}

fn vet_files(name: &str, given: Files) -> Result<Files> {
    let (mut files, mut marks) = (Files::new(), BTreeSet::new());
    for (path, bytes) in given {
        if let Some(path) = vet_path(name, &path)?
            && files.insert(path.clone(), bytes).is_some()
        {
            return Err(twice(name, &path));
        }
        marks.extend(paths::root_mark(&path));
        check_size(name, files.len().max(marks.len()), 0)?;
    }
    // The deepest first, since its mark keeps the folders above it as well.
    for folder in marks.into_iter().rev() {
        if files.range(folder.clone()..).next().is_none_or(|(path, _)| !path.starts_with(&folder)) {
            vet_path(name, &format!("{folder}folder"))?;
            files.insert(folder + KEEP, Vec::new());
        }
    }
    check_size(name, files.len(), files.values().map(|bytes| bytes.len() as u64).sum())?;
    Ok(files)
}

pub(super) fn twice(name: &str, path: &str) -> Diagnostic {
    refusal(name, &format!("there are two files called \"{path}\""), "remove one of them")
}

/// The folder that holds everything, unless it is one of a project's own.
fn top_folder(files: &Files) -> Option<String> {
    let (top, _) = files.keys().next()?.split_once('/')?;
    let holds_all = files.keys().all(|path| path.split_once('/').is_some_and(|(first, _)| first == top));
    (holds_all && top != "scenes" && !BEHAVIOURS.contains(&top)).then(|| top.into())
}

fn pick_scene(name: &str, files: &Files) -> Option<String> {
    let rank = |path: &&String| {
        let (folder, file) = path.rsplit_once('/').unwrap_or(("", path));
        let depth = if folder == "scenes" { 0 } else { path.matches('/').count() };
        (depth, file.to_lowercase() != format!("{}.ron", name.to_lowercase()), folder.is_empty())
    };
    files.keys().filter(|path| path.to_lowercase().ends_with(".ron")).min_by_key(rank).cloned()
}

impl Bundle {
    /// A project from files of unknown origin. A path that ends in a slash stands for a folder.
    pub fn of_files(name: &str, files: Files) -> Result<Self> {
        Self::of_files_called(name, name, files)
    }

    /// `name` is what an error calls it. `title` is the project's name, unless a top folder gives one.
    pub(super) fn of_files_called(name: &str, title: &str, files: Files) -> Result<Self> {
        let mut files = vet_files(name, files)?;
        let top = top_folder(&files);
        if let Some(top) = &top {
            files = files.into_iter().map(|(path, bytes)| (path[top.len() + 1..].into(), bytes)).collect();
        }
        let title = top.as_deref().unwrap_or(title);
        let missing = || refusal(name, "there is no scene in this project", "a scene is a .ron file, often in scenes/");
        let bundle = Self::of_scene_among(name, &pick_scene(title, &files).ok_or_else(missing)?, files)?;
        Ok(bundle.named(title))
    }

    /// The same checks, where the scene is known and the files are already in their places. `name` is also what an error
    /// calls it.
    pub(super) fn of_scene_among(name: &str, scene: &str, files: Files) -> Result<Self> {
        let files = vet_files(name, files)?;
        if let Some(path) = files.keys().find(|path| path.len() > limits::PATH_BYTES) {
            let (start, limit) = (&path[..path.floor_char_boundary(60)], limits::PATH_BYTES);
            let message = format!("the path \"{start}…\" is longer than the limit of {limit} bytes");
            return Err(refusal(name, &message, "give it or its folders shorter names"));
        }
        if let Some([first, second]) = paths::clash(files.keys()) {
            let message = format!("\"{first}\" and \"{second}\" would have the same name on some disks");
            return Err(refusal(name, &message, "rename one of them"));
        }
        if !files.contains_key(scene) {
            let message = format!("the scene \"{scene}\" is not among the project's files");
            return Err(refusal(name, &message, "a scene must be inside the project's folder, and not hidden"));
        }
        Ok(Self { name: paths::safe_name(name), scene: scene.into(), files })
    }

    pub(super) fn named(self, name: &str) -> Self {
        Self { name: paths::safe_name(name), ..self }
    }

    /// For running it from memory.
    pub fn project(&self) -> Project {
        let files = Archive::of(self.files.iter().map(|(path, bytes)| (path.into(), bytes.clone())));
        Project { store: Store::Memory(Arc::new(files)), scene: self.scene.clone().into(), scene_text: None }
    }

    /// Writes all the files or none, overwrites nothing, and gives the scene's path.
    pub fn unpack(&self, folder: &Path) -> Result<PathBuf> {
        let unwritten = |why| match why {
            Unwritten::Exists(path) => {
                refusal(&path.to_string_lossy(), "this exists already, so nothing was written", "choose another folder")
            }
            Unwritten::Failed(path, error) => {
                refusal(&path.to_string_lossy(), &format!("cannot write this: {error}"), "choose another folder")
            }
        };
        project::write(folder, &self.files).map_err(unwritten)?;
        let scene = folder.join(&self.scene);
        let project = Project::on_disk(&scene);
        // With no `behaviours/` of its own, it would take the scripts of a project that it was unpacked inside.
        if folder.canonicalize().is_ok_and(|folder| !project.root().starts_with(folder)) {
            let mark = project.folder().join(BEHAVIOURS[0]);
            std::fs::create_dir(&mark).map_err(|error| unwritten(Unwritten::Failed(mark, error)))?;
        }
        Ok(scene)
    }
}
