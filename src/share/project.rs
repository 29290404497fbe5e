//! A bundle of a scene and the scenes beside it.

use super::bundle::Bundle;
use super::link::Mode;
use crate::diagnostic::Result;
use crate::files::{Project, Store};
use crate::simulation::{Loader, Simulation};

impl Bundle {
    /// The scene's folder, with its slash.
    fn scene_folder(&self) -> &str {
        &self.scene[..self.scene.rfind('/').map_or(0, |slash| slash + 1)]
    }

    /// Gives nothing if the two cannot share one folder. One whose art is outside the project has a higher top.
    fn joined_to(&self, other: &Self) -> Option<Self> {
        let deeper = std::cmp::max_by_key(self.scene_folder(), other.scene_folder(), |folder| folder.len());
        let [own, others] = [self, other].map(|it| deeper.strip_suffix(it.scene_folder()));
        let files = [(other, others?), (self, own?)].into_iter().flat_map(|(bundle, above)| {
            bundle.files.iter().map(move |(path, bytes)| (format!("{above}{path}"), bytes.clone()))
        });
        Self::of_scene_among(&self.name, &format!("{}{}", own?, self.scene), files.collect()).ok()
    }

    /// What a page or a link holds, and the scenes that are left out of it. A game alone has only its own scene.
    pub fn to_send(simulation: &Simulation, mode: Mode) -> Result<(Self, Vec<String>)> {
        match mode {
            Mode::Studio => Self::of_project(simulation),
            Mode::Play => Ok((Self::of_scene(simulation)?, Vec::new())),
        }
    }

    /// Also gives the scenes that are left out, because they do not load or do not fit.
    pub(super) fn of_project(simulation: &Simulation) -> Result<(Self, Vec<String>)> {
        let (project, alone) = (simulation.inspect().project(), Self::of_scene(simulation)?);
        let mut beside = project.store.list(project.folder());
        let is_an_example = matches!(project.store, Store::BuiltIn);
        beside.retain(|file| !is_an_example && file.to_lowercase().ends_with(".ron") && !project.scene.ends_with(file));
        let load = |project: Project| Loader::of(project).threads(1).load().ok();
        let (mut whole, mut left_out) = (alone.clone(), Vec::new());
        for file in &beside {
            let other = load(Project { scene: project.folder().join(file), scene_text: None, ..project.clone() });
            match other.and_then(|other| whole.joined_to(&Self::of_scene(&other).ok()?)) {
                Some(joined) => whole = joined,
                None => left_out.push(file.clone()),
            }
        }
        // Another scene's copy of a gallery script could turn one of this level's objects into an agent.
        let start = |bundle: &Self| load(bundle.project()).map(|simulation| simulation.hash());
        Ok(if whole == alone || start(&whole) == start(&alone) { (whole, left_out) } else { (alone, beside) })
    }
}
