//! The files of a new project, and writing them.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::definitions;
use crate::diagnostic::Result;
use crate::files::{Project, Store, Wanted};
use crate::simulation::Loader;

/// Contents, by their paths from the project's root.
pub(crate) type Files = BTreeMap<String, Vec<u8>>;

pub(crate) enum Unwritten {
    Exists(PathBuf),
    Failed(PathBuf, io::Error),
}

/// The scenes of the project in a folder.
pub(crate) fn scenes_in(folder: &Path) -> Vec<PathBuf> {
    let listed = |folder: PathBuf| Store::Disk.list(&folder).into_iter().map(move |name| folder.join(name));
    let is_a_scene =
        |path: &PathBuf| path.extension().is_some_and(|it| it.eq_ignore_ascii_case("ron")) && path.is_file();
    [folder.join("scenes"), folder.into()].into_iter().flat_map(listed).filter(is_a_scene).collect()
}

/// What gives an outside editor its completion.
pub(crate) fn editor_files() -> Files {
    [(".luarc.json".into(), definitions::LUARC.into()), ("types/ethogram.lua".into(), definitions::lua().into())].into()
}

/// A scene of the gallery, with all that it uses.
pub(crate) fn example(name: &str) -> Result<Files> {
    let simulation = Loader::of(Project::built_in(name)).load()?;
    let (project, readings) = (simulation.inspect().project(), simulation.inspect().files().readings.borrow());
    let is_its_recording = |file: &String| file.starts_with(&format!("{name}_")) && file.ends_with(".keys");
    let recordings = project.store.list(project.folder()).into_iter().filter(is_its_recording);
    let recordings = recordings.filter_map(|file| project.fetch(&Wanted::Recording(file)));
    let found = readings.values().flatten().cloned().chain(recordings);
    Ok(found.filter_map(|found| Some((found.name, found.bytes.ok()?.to_vec()))).collect())
}

/// Writes all of them or none, and overwrites nothing.
pub(crate) fn write(folder: &Path, files: &Files) -> Result<(), Unwritten> {
    if let Some(taken) = files.keys().map(|name| folder.join(name)).find(|path| path.symlink_metadata().is_ok()) {
        return Err(Unwritten::Exists(taken));
    }
    let mut made = Vec::new();
    for (name, bytes) in files {
        let path = folder.join(name);
        let created =
            std::fs::create_dir_all(path.parent().unwrap_or(folder)).and_then(|()| std::fs::File::create_new(&path));
        if let Err(error) = created.inspect(|_| made.push(path.clone())).and_then(|mut file| file.write_all(bytes)) {
            made.iter().for_each(|path| drop(std::fs::remove_file(path)));
            return Err(Unwritten::Failed(path, error));
        }
    }
    Ok(())
}
