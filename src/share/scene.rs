//! A bundle of only what one scene uses.

use std::collections::BTreeSet;

use super::bundle::{Bundle, refusal};
use super::paths;
use crate::authoring::project::Files;
use crate::diagnostic::Result;
use crate::files::{Found, Part, Project, Readings, Wanted, name_from};
use crate::program::{Program, dependencies};
use crate::simulation::{Loader, Simulation};

/// How many folders above its start a path goes, at its highest.
fn climb(path: &str) -> usize {
    let depths = paths::parts(path).scan(0_isize, |depth, part| {
        *depth += if part == ".." { -1 } else { 1 };
        Some(*depth)
    });
    depths.min().unwrap_or(0).min(0).unsigned_abs()
}

/// The folders from the bundle's top down to the project's root. A level's parts may be outside the root, or be reached
/// by a path that leaves it and comes back.
fn folders_to_the_root(project: &Project, readings: &Readings) -> Vec<String> {
    let (root, beside) = (project.root(), name_from(&project.root(), project.folder()));
    let height = |(wanted, found): (&Wanted, &Option<Found>)| {
        let route = match wanted {
            Wanted::Level(path) | Wanted::Recording(path) => format!("{beside}/{path}"),
            Wanted::LevelPart(folder, Part::Path(path)) => format!("{folder}/{path}"),
            _ => String::new(),
        };
        found.as_ref().map(|found| climb(&route).max(climb(&found.name)))
    };
    let height = readings.iter().filter_map(height).max().unwrap_or(0);
    let names = root.iter().rev().take(height).map(|name| name.to_string_lossy());
    let is_usable =
        |name: &str| !paths::is_left_out(name) && paths::fault(name).is_none() && paths::parts(name).eq([name]);
    let mut names = Vec::from_iter(names.map(|name| if is_usable(&name) { name.into() } else { "project".into() }));
    names.reverse();
    names
}

/// `stem.keys`, `stem_wins.keys` and the like, unless they are named after another scene.
fn recordings(project: &Project, stem: &str) -> Vec<String> {
    let listed = project.store.list(project.folder());
    let is_of = |file: &str, stem: &str| file.strip_prefix(stem).is_some_and(|rest| rest.starts_with(['.', '_', '-']));
    let rivals = listed.iter().filter_map(|file| file.strip_suffix(".ron")).filter(|other| other.len() > stem.len());
    let is_its_own = |file: &&String| is_of(file, stem) && !rivals.clone().any(|other| is_of(file, other));
    listed.iter().filter(|file| file.ends_with(".keys")).filter(is_its_own).cloned().collect()
}

/// The gallery's scripts that must stay borrowed: a level's object becomes an agent if the project has its class's script.
fn named_as_classes<'a>(program: &Program, readings: &'a Readings) -> BTreeSet<&'a str> {
    let objects = program.scene.level.iter().flat_map(|level| &level.objects);
    let classes = BTreeSet::from_iter(objects.map(|object| object.class.to_lowercase()));
    let is_a_class = |wanted: &Wanted| matches!(wanted, Wanted::Script(name) if classes.contains(&name.to_lowercase()));
    let found = readings.iter().filter(|(wanted, _)| is_a_class(wanted)).flat_map(|(_, found)| found);
    found.filter(|found| found.is_borrowed()).map(|found| &*found.name).collect()
}

impl Bundle {
    /// The files as they are saved, with no unsaved edits or overrides. It has copies of what it borrows from the
    /// gallery, so that a later gallery does not change it.
    pub fn of_scene(simulation: &Simulation) -> Result<Self> {
        simulation.inspect().load_error().cloned().map_or(Ok(()), Err)?;
        let program = simulation.inspect().latest();
        let (project, mut readings) = (&program.library.reader.project, dependencies::of(program)?);
        let stem = project.scene.file_stem().unwrap_or_default().to_string_lossy();
        for wanted in recordings(project, &stem).into_iter().map(Wanted::Recording) {
            readings.entry(wanted).or_insert_with_key(|wanted| project.fetch(wanted));
        }
        readings.retain(|wanted, _| !matches!(wanted, Wanted::LevelPart(_, Part::MapNames)));

        let folders = folders_to_the_root(project, &readings);
        let place = |name: &str| {
            let kept = folders.iter().take(folders.len().saturating_sub(climb(name))).map(String::as_str);
            Vec::from_iter(kept.chain(paths::parts(name).skip(climb(name)))).join("/")
        };
        let searched = Vec::from_iter(project.search_folders().iter().map(|it| name_from(&project.root(), it)));
        let mut files = Files::from_iter(searched.get(1).map(|folder| (place(folder) + "/", Vec::new())));
        let scripts = searched.last().map_or("", String::as_str);
        let still_borrowed = named_as_classes(program, &readings);
        let (borrowed, own): (Vec<_>, Vec<_>) = readings.values().flatten().partition(|found| found.is_borrowed());
        for found in own {
            let unreadable = |why| refusal(&found.name, &format!("cannot read this file: {why}"), "mend or remove it");
            files.insert(place(&found.name), found.bytes.as_ref().map_err(unreadable)?.to_vec());
        }
        for found in borrowed.into_iter().filter(|found| !still_borrowed.contains(&*found.name)) {
            let name = place(&format!("{scripts}/{}", found.name.splitn(3, '/').last().unwrap_or_default()));
            // The project may spell `lib` or `sprites` in another case.
            if let Ok(bytes) = &found.bytes
                && paths::clash(files.keys().chain([&name])).is_none()
            {
                files.entry(name).or_insert_with(|| bytes.to_vec());
            }
        }

        let bundle = Self::of_scene_among(&stem, &place(&name_from(&project.root(), &project.scene)), files)?;
        // Better to fail here than for whoever it is sent to.
        let mut loader = Loader::of(bundle.project()).threads(1);
        loader.setup.ignores_scene_input = program.setup.ignores_scene_input;
        loader
            .load()
            .map_err(|error| error.with_note("this is in the shared copy, which lacks a file that it needs"))?;
        Ok(bundle)
    }
}
