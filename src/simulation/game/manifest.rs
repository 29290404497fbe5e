//! What a scene is made of, for an editor's lists and for packing a game.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;

use super::Loader;
use super::functions::for_scripts;
use crate::diagnostic::Diagnostic;
use crate::files::{Part, Reader, Wanted};
use crate::mind::KindRegistry;
use crate::program::inventory::Inventory;
use crate::script::Machine;
use crate::simulation::Data;

/// Everything that a scene may come to use.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Manifest {
    /// The scene, its level and its pictures, and every script that it could spawn or require, with theirs. Built-in
    /// files are left out. For a scene on disk the paths are absolute.
    pub files: Vec<PathBuf>,
    /// The kinds that the project has or the scene lists, by name.
    pub kinds: BTreeMap<String, KindInfo>,
    /// The files that did not load. What only they use is missing from the rest.
    pub errors: Vec<Diagnostic>,
}

/// The choices that one kind offers.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct KindInfo {
    /// In alphabetical order.
    pub personalities: Vec<String>,
    /// By name, with those that only some personalities have.
    pub params: BTreeMap<String, ParamInfo>,
}

/// One param, as its script declares it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ParamInfo {
    /// Its value, unless a personality or anything else overrides that.
    pub default: Data,
    /// The low end of its slider.
    pub min: Option<f64>,
    /// The high end.
    pub max: Option<f64>,
}

impl KindInfo {
    fn of(KindRegistry { kinds, .. }: &KindRegistry) -> Option<(String, Self)> {
        let (mut info, mut personalities) = (Self::default(), BTreeSet::new());
        for params in kinds.iter().map(|kind| &kind.params) {
            personalities.extend(params.personalities.iter().map(|it| it.name.to_string()));
            for ((name, default), &(min, max)) in params.names.iter().zip(&*params.defaults).zip(&params.sliders) {
                let [min, max] = [min, max].map(|end| Some(end).filter(|end| !end.is_nan()));
                info.params.entry(name.to_string()).or_insert(ParamInfo { default: Data::of(default), min, max });
            }
        }
        Some((kinds.first()?.name.to_string(), Self { personalities: Vec::from_iter(personalities), ..info }))
    }
}

impl Loader {
    /// Reads the scene and runs the top level of every script that it could use. It starts nothing, and needs no level
    /// from the game.
    pub fn manifest(self) -> Manifest {
        let machine = match Machine::new(for_scripts(self.functions).0) {
            Ok(machine) => machine,
            Err(error) => return Manifest { errors: vec![error], ..Manifest::default() },
        };
        let (root, reader) = (self.project.root(), Rc::new(Reader::new(self.project, None)));
        let Inventory { kinds, errors } = Inventory::take(&machine, &reader, &self.setup);
        let readings = reader.readings.borrow();
        let is_a_file = |wanted: &Wanted| !matches!(wanted, Wanted::LevelPart(_, Part::MapNames));
        let found = readings.iter().filter(|(wanted, _)| is_a_file(wanted)).flat_map(|(_, found)| found);
        let own = found.filter(|found| found.bytes.is_ok() && !found.is_borrowed());
        let path = |name: &str| {
            name.split('/').fold(root.clone(), |mut path, part| {
                match part {
                    ".." => _ = path.pop(),
                    _ => path.push(part),
                }
                path
            })
        };
        let files = BTreeSet::from_iter(own.map(|found| path(&found.name)));
        Manifest { files: Vec::from_iter(files), kinds: kinds.iter().filter_map(KindInfo::of).collect(), errors }
    }
}
