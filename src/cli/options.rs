//! The flags that several commands share, and finding the files that they name.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::output::{Failure, Outcome};
use super::zipped;
use crate::diagnostic::Place;
use crate::files::{Project, Store, Wanted, why_unreadable};
use crate::input::Recording;
use crate::limits;
use crate::simulation::{Data, Loader, Simulation};

#[derive(Clone, Debug)]
pub(super) struct Param {
    pub kind: String,
    pub name: String,
}

#[derive(Args, Clone)]
pub(super) struct Common {
    /// Run for this many ticks
    #[arg(long, value_name = "N", conflicts_with = "seconds")]
    #[arg(value_parser = clap::value_parser!(u32).range(..=2_000_000_000))]
    pub ticks: Option<u32>,
    /// Run for this long, in place of the scene's `seconds`
    #[arg(long, value_name = "S", value_parser = seconds)]
    pub seconds: Option<f64>,
    /// Use this seed in place of the scene's
    #[arg(long, value_name = "N")]
    pub seed: Option<u64>,
    /// Use this many threads; one for each core if not given
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    pub threads: Option<u16>,
    /// Override a param for every agent of a kind; may be repeated
    #[arg(long, value_name = "KIND.PARAM=VALUE", value_parser = assignment)]
    pub set: Vec<(Param, String)>,
    /// Play a recording of keys, in place of the scene's `input`
    #[arg(long, value_name = "FILE")]
    pub input: Option<PathBuf>,
}

pub(super) fn seconds(text: &str) -> Result<f64, String> {
    text.parse()
        .ok()
        .filter(|seconds| (0.0..=1e7).contains(seconds))
        .ok_or_else(|| "give a number from 0 to 10000000".into())
}

pub(super) fn assignment(text: &str) -> Result<(Param, String), String> {
    let parts = text.split_once('=').and_then(|(name, value)| Some((name.trim().split_once('.')?, value.trim())));
    let ((kind, name), value) = parts.filter(|(_, value)| !value.is_empty()).ok_or("write it like gazelle.fear=200")?;
    Ok((Param { kind: kind.into(), name: name.into() }, value.into()))
}

/// A number, `true` or `false`, `vec(x, y)`, or else a text.
pub(super) fn value(text: &str) -> Data {
    let point = || {
        let (x, y) = text.trim_start_matches("vec").strip_prefix('(')?.strip_suffix(')')?.split_once(',')?;
        Some(Data::Point([x.trim().parse().ok()?, y.trim().parse().ok()?])).filter(|_| !text.contains(['n', 'N']))
    };
    let plain = text.parse().map(Data::Number).or(text.parse().map(Data::Flag));
    plain.ok().or_else(point).unwrap_or_else(|| text.trim_matches('"').into())
}

/// From this folder, or else from where a scene's `input` would be.
fn recording(path: &Path, project: &Project) -> crate::diagnostic::Result<Arc<Recording>> {
    let name = path.to_string_lossy();
    let beside = || project.fetch(&Wanted::Recording(name.to_string())).filter(|_| path.is_relative());
    let bytes = match Store::Disk.read(path, limits::LEVEL_BYTES) {
        Ok(bytes) => Ok(bytes.into()),
        Err(error) => beside().filter(|_| !path.exists()).map_or(Err(why_unreadable(&error)), |found| found.bytes),
    };
    let unreadable = |why: String| {
        let error = Place::named(&name).error(format!("cannot read this file: {why}"));
        error.with_hint("check the path; `run --record` makes one")
    };
    Recording::read(&name, &bytes.map_err(unreadable)?)
}

impl Common {
    pub fn loader(&self, project: &Project) -> Loader {
        let mut loader = self.set.iter().fold(Loader::of(project.clone()), |loader, (param, text)| {
            loader.set(&param.kind, &param.name, value(text))
        });
        loader.setup.seed = self.seed;
        let loader = self.input.iter().fold(loader, |loader, path| loader.playing(recording(path, project)));
        self.threads.iter().fold(loader, |loader, &threads| loader.threads(threads.into()))
    }

    /// The length that the flags ask for, in ticks.
    pub fn limit(&self, simulation: &Simulation) -> Option<u64> {
        self.ticks.or(self.seconds.map(|seconds| simulation.inspect().clock().ticks(seconds))).map(u64::from)
    }

    /// The same, or else what is left until the end of a replay or a recording, or else of the scene's own.
    pub fn length(&self, simulation: &mut Simulation) -> u64 {
        let recording = simulation.inspect().recording().cloned().unwrap_or_default();
        let seconds = recording.end.map_or(simulation.inspect().scene().seconds, |end| end.time);
        let of_a_replay = simulation.inspect().replay_end().map(|end| end - simulation.tick());
        let ticks = self.limit(simulation).or(of_a_replay).unwrap_or_else(|| {
            if let Some(late) = recording.cues.iter().find(|cue| cue.time > seconds) {
                let warning = format!("the scene ends at {seconds} s, so this and what follows it are not played");
                let hint = "add a last line such as `30 end`, or raise the scene's `seconds`";
                simulation.log_problem(recording.place(late.line).warning(warning).with_hint(hint));
            }
            simulation.inspect().clock().ticks((seconds - simulation.time()).max(0.0)).into()
        });
        ticks.min(2_000_000_000_u64.saturating_sub(simulation.tick()))
    }

    /// `count` seeds from `--seed` or else 1; with no count, the one that is given or the scene's.
    pub fn seeds(&self, count: Option<u32>) -> Vec<Option<u64>> {
        count.map_or(vec![self.seed], |count| {
            (0..count).map(|nth| Some(self.seed.unwrap_or(1).wrapping_add(nth.into()))).collect()
        })
    }

    /// For running whole simulations side by side.
    pub fn pool(&self) -> Outcome<rayon::ThreadPool> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from)).stack_size(8 << 20);
        pool.build().map_err(|error| Failure::Other(error.to_string()))
    }
}

/// A file; or a bare name, in `scenes/` or else in the built-in gallery.
pub(super) fn locate(scene: &Path) -> Project {
    let bare = scene.to_str().filter(|name| !name.contains(['/', '\\', '.']) && !scene.is_file());
    let own = bare.and_then(|name| {
        [format!("scenes/{name}.ron"), format!("{name}.ron")].into_iter().map(PathBuf::from).find(|path| path.exists())
    });
    match bare.filter(|name| own.is_none() && Project::gallery().iter().any(|known| known == name)) {
        Some(name) => Project::built_in(name),
        None => Project::on_disk(own.as_deref().unwrap_or(scene)),
    }
}

/// The same, or the scene that a zip opens with.
pub(super) fn project(scene: &Path) -> crate::diagnostic::Result<Project> {
    if zipped::is_a_zip(scene) { Ok(zipped::read(scene)?.project()) } else { Ok(locate(scene)) }
}

/// The same, but every scene of a zip, as of a folder. Each has the name to show for it.
pub(super) fn projects(path: &Path) -> crate::diagnostic::Result<Vec<(String, Project)>> {
    let name = path.to_string_lossy();
    if !zipped::is_a_zip(path) {
        return Ok(vec![(name.into(), locate(path))]);
    }
    let bundle = zipped::read(path)?;
    let project = bundle.project();
    let scenes = bundle.files.keys().filter(|file| **file == bundle.scene || file.to_lowercase().ends_with(".ron"));
    Ok(scenes.map(|scene| (format!("{name}/{scene}"), Project { scene: scene.into(), ..project.clone() })).collect())
}

/// The files with these endings under the paths; with no paths, under `scenes/` and `behaviours/` or else here.
pub(super) fn files(paths: &[PathBuf], endings: &[&str]) -> Vec<PathBuf> {
    fn walk(folder: &Path, endings: &[&str], found: &mut Vec<PathBuf>) {
        for path in Store::Disk
            .list(folder)
            .into_iter()
            .filter(|name| !["target", "node_modules"].contains(&&**name))
            .map(|name| folder.join(name))
        {
            if path.is_dir() && !path.is_symlink() {
                walk(&path, endings, found);
            } else if path.extension().is_some_and(|end| endings.iter().any(|wanted| end.eq_ignore_ascii_case(wanted)))
            {
                found.push(path.strip_prefix(".").unwrap_or(&path).into());
            }
        }
    }
    let mut roots = paths.to_vec();
    if roots.is_empty() {
        roots = if Path::new("scenes").is_dir() {
            ["scenes", "behaviours", "behaviors"].map(PathBuf::from).into()
        } else {
            vec![".".into()]
        };
        roots.retain(|root| root.is_dir());
    }
    let mut found = Vec::new();
    roots.into_iter().for_each(|root| if root.is_dir() { walk(&root, endings, &mut found) } else { found.push(root) });
    found
}
