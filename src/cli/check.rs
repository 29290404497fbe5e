//! `ethogram check`.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::options::{files, projects};
use super::output::{self, Failure, Outcome, counted};
use crate::diagnostic::{Diagnostic, Place, Source, Subject};
use crate::files::{Project, Reader, Wanted, encoding};
use crate::input::Recording;
use crate::program::examine;
use crate::scene::Scene;
use crate::scene::omit::Omissions;
use crate::script::Role;
use crate::simulation::{Loader, Simulation};

/// A scene is tried for this many ticks, or for fewer if that would be more than this many agent-ticks.
const TICKS: usize = 120;
const EFFORT: usize = 200_000;
/// A scene is read again after each error, so many times at most, or until so much has been read.
const RETRIES: usize = 200;
const RETRIED_BYTES: usize = 32 << 20;

#[derive(Args)]
pub(super) struct Check {
    /// Scenes, scripts, recordings, folders or zips; the project in this folder if none is given
    paths: Vec<PathBuf>,
    /// Print the problems as JSON
    #[arg(long)]
    json: bool,
}

fn text_of(path: &Path) -> String {
    encoding::decode(&crate::files::Store::Disk.read(path, crate::limits::FILE_BYTES).unwrap_or_default())
}

fn missing(path: &Path) -> Diagnostic {
    Place::named(&path.to_string_lossy()).error("there is no such file").with_hint("check the path")
}

/// Returns the kinds that it spawned.
fn try_out(mut simulation: Simulation, problems: &mut Vec<Diagnostic>) -> Vec<String> {
    let ticks = (EFFORT / simulation.agents().len().max(1)).clamp(2, TICKS);
    (0..ticks).for_each(|_| simulation.step());
    simulation.warn_of_untracked_state();
    problems.extend(simulation.problems().filter(|it| !matches!(it.subject(), Some(Subject::Expectation))).cloned());
    simulation.inspect().program().setup.spawned.iter().map(|kind| kind.to_string()).collect()
}

fn check_scene(project: &Project) -> Vec<Diagnostic> {
    let mut problems = Vec::new();
    let mut kinds = Vec::new();
    let source = Reader::new(project.clone(), None).source(Wanted::Scene).ok().flatten().unwrap_or_default();
    let mut omissions = Omissions::new(&source.text);
    for _ in 0..RETRIES.min(RETRIED_BYTES / source.text.len().max(1)) {
        let mut loader = Loader::of(project.clone());
        loader.setup.draft = (!omissions.is_empty()).then(|| omissions.text.clone());
        match loader.load() {
            Ok(simulation) if omissions.is_empty() => kinds = try_out(simulation, &mut problems),
            Ok(_) => {}
            Err(error) if error.file() != source.name => problems.push(error),
            Err(error) => {
                let (is_own, may_go_on) = omissions.omit(&error);
                problems.extend(is_own.then(|| error.shown_in(&source)));
                if may_go_on {
                    continue;
                }
            }
        }
        break;
    }
    if let Ok(scene) = Scene::parse(&Arc::new(Source { text: omissions.text, ..Source::default() })) {
        kinds.extend(scene.groups.iter().map(|group| group.kind.to_string()));
        kinds.sort();
        kinds.dedup();
        let scripts =
            kinds.into_iter().map(|kind| (kind, Role::Agent)).chain(scene.director.map(|name| (name, Role::Director)));
        // The scene itself has already said which names are missing.
        problems.extend(
            scripts
                .take(crate::limits::KINDS)
                .flat_map(|(name, role)| examine::script(project.clone(), &name, Some(role), &|_| true)),
        );
    }
    problems
}

fn check_script(path: &Path) -> Vec<Diagnostic> {
    if !path.is_file() {
        return vec![missing(path)];
    } else if text_of(path).starts_with("---@meta") {
        return Vec::new();
    }
    let project = Project::on_disk(path);
    let mut neighbours = files(&[project.root().join("scenes")], &["ron"]);
    neighbours.extend(
        project
            .search_folders()
            .iter()
            .chain([&project.root()])
            .flat_map(|folder| project.store.list(folder).into_iter().map(|name| folder.join(name))),
    );
    let is_scene = |path: &&PathBuf| path.extension().is_some_and(|end| end.eq_ignore_ascii_case("ron"));
    let read = |path: &PathBuf| {
        let mut scene = Scene::parse(&Arc::new(Source { text: text_of(path), ..Source::default() })).ok()?;
        // What is wrong with a scene is said when the scene is checked.
        scene
            .read_level(&Reader::new(Project::on_disk(path), None), &mut None)
            .and_then(|()| scene.add_level_objects(&|_| false))
            .ok();
        Some(scene)
    };
    let scenes: Vec<Scene> = neighbours.iter().filter(is_scene).filter_map(read).collect();
    let is_declared = |name: &str| scenes.iter().any(|scene| scene.declares(name));
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    let problems = examine::script(project.clone(), &name, None, &is_declared);
    // Its sprites and modules may be beside a scene, where it cannot find them by itself.
    let finds_it = |other: &Project| {
        let found = other.fetch(&Wanted::Script(name.to_string()));
        other.folder() != project.folder() && found.is_some_and(|it| it.path.as_ref() == Some(&project.scene))
    };
    let mut scenes = neighbours.iter().filter(is_scene).map(|path| Project::on_disk(path));
    let scene = problems.iter().any(Diagnostic::is_error).then(|| scenes.find(finds_it)).flatten();
    scene.map_or(problems, |scene| examine::script(scene, &name, None, &is_declared))
}

fn check_recording(path: &Path) -> Vec<Diagnostic> {
    // By the name that a scene's `input` would give it, so that a problem is listed once.
    let file = Wanted::Recording(path.file_name().unwrap_or_default().to_string_lossy().into());
    let read =
        Reader::new(Project::on_disk(path), None).source(file).and_then(|source| source.ok_or_else(|| missing(path)));
    read.and_then(|source| Recording::parse(&source)).map_or_else(|error| vec![error], |it| Vec::from_iter(it.doubt()))
}

impl Check {
    pub fn execute(self) -> Outcome {
        let (paths, mut problems) = (files(&self.paths, &["ron", "lua", "keys"]), Vec::new());
        if paths.is_empty() {
            return Err(Failure::Other(
                "there is no .ron or .lua file here; `ethogram new DIR` starts a project".into(),
            ));
        }
        for path in &paths {
            output::carry_on()?;
            problems.extend(match &*path.extension().unwrap_or_default().to_string_lossy().to_lowercase() {
                "lua" => check_script(path),
                "keys" => check_recording(path),
                _ => match projects(path) {
                    Ok(scenes) => scenes.iter().flat_map(|(_, project)| check_scene(project)).collect(),
                    Err(error) => vec![error],
                },
            });
        }
        problems.sort_by_key(|problem| (problem.file().to_owned(), problem.line(), !problem.is_error()));
        let mut seen = HashSet::new();
        problems.retain(|problem| seen.insert((problem.place(), problem.message().to_owned())));
        let errors = problems.iter().filter(|problem| problem.is_error()).count();
        if self.json {
            let problems: Vec<_> = problems.iter().map(output::as_json).collect();
            output::print(&format!("{}\n", serde_json::json!({ "files": paths.len(), "problems": problems })))?;
        } else {
            problems.iter().for_each(|problem| output::say(format_args!("{}\n", problem.clone().with_note(""))));
            let found = format!("{}, {}", counted(errors, "error"), counted(problems.len() - errors, "warning"));
            output::print(&format!(
                "checked {}: {}\n",
                counted(paths.len(), "file"),
                if problems.is_empty() { "no problems" } else { &found }
            ))?;
        }
        if errors > 0 { Err(Failure::Reported) } else { Ok(()) }
    }
}
