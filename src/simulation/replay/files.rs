//! The files embedded in a replay, so that it opens where the game's own are not available.

use std::collections::BTreeMap;

use serde_bytes::ByteBuf;

use crate::files::{Archive, Found, Project, Reader, Wanted};

type Files = BTreeMap<String, ByteBuf>;

fn own(found: Found) -> Option<(String, ByteBuf)> {
    let bytes = found.bytes.as_ref().ok().filter(|_| !found.is_borrowed())?;
    Some((found.name.clone(), ByteBuf::from(&bytes[..])))
}

/// Every script, used or not, since names in the unused ones count too.
pub(super) fn scripts(project: &Project) -> Files {
    let of_scenes = Project { scene: project.root().join("scenes/any.ron"), ..project.clone() };
    let of = |project: &Project| {
        let names = project.script_names().into_iter();
        Vec::from_iter(names.filter_map(|name| own(project.fetch(&Wanted::Script(name))?)))
    };
    // The folder marks the project's root, even if it has no script.
    let folder = project.search_folders().get(1).and_then(|folder| Some(folder.file_name()?.to_str()?.to_owned()));
    let mark = folder.map(|folder| (format!("{folder}/empty"), ByteBuf::new()));
    mark.into_iter().chain(of(&of_scenes)).chain(of(project)).collect()
}

pub(super) fn read_by(reader: &Reader) -> Files {
    reader.readings.borrow().values().flatten().cloned().filter_map(own).collect()
}

pub(super) fn project(scene: &str, files: &Files) -> Project {
    // A level's art may be outside the root, which then needs folders above it.
    let climb = |name: &str| name.split('/').take(64).take_while(|part| *part == "..").count();
    let depth = files.keys().map(|name| climb(name)).max().unwrap_or(0).max(climb(scene));
    let path = |name: &str| -> std::path::PathBuf {
        std::iter::repeat_n("game", depth - climb(name)).chain(name.split('/').skip(climb(name))).collect()
    };
    let files = Archive::of(files.iter().map(|(name, bytes)| (path(name), bytes.to_vec())));
    Project { store: crate::files::Store::Memory(std::sync::Arc::new(files)), scene: path(scene), scene_text: None }
}
