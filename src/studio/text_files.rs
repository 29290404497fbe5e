//! The files that the script pane can show.

use std::collections::BTreeSet;
use std::path::Path;

use super::Session;
use super::buffers::BORROWED;
use super::code::Language;
use crate::files::{Store, name_from};

/// How many folders down it looks, and the most names that it looks at. A scene may be in a folder of anything.
const DEPTH: usize = 3;
const NAMES: usize = 2_000;

fn scripts_and_scenes(store: &Store, top: &Path, root: &Path) -> Vec<String> {
    let (mut found, mut folders, mut looked_at) = (Vec::new(), vec![(top.to_owned(), 0)], 0);
    while let Some((folder, depth)) = folders.pop().filter(|_| looked_at < NAMES) {
        for name in store.list(&folder).into_iter().take(NAMES) {
            looked_at += 1;
            if Language::of(&name) != Language::Plain {
                found.push(name_from(root, &folder.join(name)));
            } else if depth < DEPTH && !name.contains('.') {
                folders.push((folder.join(name), depth + 1));
            }
        }
    }
    found
}

impl Session {
    /// Names under their headings. Each is listed once.
    pub fn text_files(&self) -> [(&'static str, Vec<String>); 4] {
        let run = self.simulation.inspect();
        let (project, root, mut listed) = (run.project(), run.project().root(), BTreeSet::new());
        let edited = self.buffers.edited().map(|(_, buffer)| buffer.name.clone()).collect();
        let used = [run.files(), &run.latest().library.reader]
            .into_iter()
            .flat_map(|it| it.sources())
            .map(|it| it.name.clone());
        let own =
            project.search_folders().into_iter().flat_map(|folder| scripts_and_scenes(&project.store, &folder, &root));
        let gallery = matches!(project.store, Store::Disk)
            .then(|| scripts_and_scenes(&Store::BuiltIn, "behaviours".as_ref(), "".as_ref()));
        let groups: [(_, BTreeSet<String>); 4] = [
            ("Not saved", edited),
            ("In this scene", used.collect()),
            (if self.is_built_in() { "In the gallery" } else { "In the project" }, own.collect()),
            ("Built in", gallery.into_iter().flatten().map(|name| format!("{BORROWED}{name}")).collect()),
        ];
        groups.map(|(heading, names)| (heading, names.into_iter().filter(|name| listed.insert(name.clone())).collect()))
    }

    /// A replay's files can only be read.
    pub fn may_type_in(&self, nth: usize) -> bool {
        self.way_to_copy(&self.buffers.all[nth].name).is_some()
    }
}
