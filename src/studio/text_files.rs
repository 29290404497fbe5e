//! The files that the script pane can show.

use std::collections::BTreeSet;
use std::path::PathBuf;

use super::Session;
use super::code::Language;
use crate::files::{BORROWED, Project, Store, name_from};
use crate::limits;

/// By their names from the project's root.
fn scripts_and_scenes(project: &Project) -> impl Iterator<Item = String> {
    let (tops, root) = (project.search_folders(), project.root());
    let under =
        |top: &PathBuf| Vec::from_iter(project.store.walk(top, &tops).iter().map(|it| name_from(&root, &top.join(it))));
    let files = Vec::from_iter(tops.iter().flat_map(under));
    files.into_iter().filter(|name| Language::of(name) != Language::Plain).take(limits::LISTED_FILES)
}

impl Session {
    /// Names under their headings. Each is listed once.
    pub fn text_files(&self) -> [(&'static str, Vec<String>); 4] {
        let run = self.simulation.inspect();
        let (project, mut listed) = (run.project(), BTreeSet::new());
        let edited = self.buffers.edited().map(|(_, buffer)| buffer.name.clone()).collect();
        let used = [run.files(), &run.latest().library.reader]
            .into_iter()
            .flat_map(|it| it.sources())
            .map(|it| it.name.clone());
        let gallery = Project::built_in("any");
        let borrowable = scripts_and_scenes(&gallery)
            .filter(|it| it.starts_with("behaviours/") && matches!(project.store, Store::Disk));
        let groups: [(_, BTreeSet<String>); 4] = [
            ("Not saved", edited),
            ("In this scene", used.collect()),
            (
                if self.is_built_in() { "In the gallery" } else { "In the project" },
                scripts_and_scenes(project).collect(),
            ),
            ("Built in", borrowable.map(|name| format!("{BORROWED}{name}")).collect()),
        ];
        groups.map(|(heading, names)| (heading, names.into_iter().filter(|name| listed.insert(name.clone())).collect()))
    }

    /// A replay's files can only be read.
    pub fn may_type_in(&self, nth: usize) -> bool {
        self.way_to_copy(&self.buffers.all[nth].name).is_some()
    }
}
