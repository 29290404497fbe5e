//! One version of a project's scripts.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;
use std::sync::Arc;

use super::machine::Machine;
use crate::diagnostic::{Place, Result};
use crate::files::{Project, Reader, Wanted};
use crate::log::Log;
use crate::mind::{Awaits, DecisionContext, Vocabulary};
use crate::outline::Likeness;
use crate::script::lua::{RegistryRef, SourceLocation, Stack};
use crate::script::source::compile::Script;
use crate::script::source::returns::Returned;
use crate::script::source::routines::frame::RoutineText;
use crate::script::values::catalogue::Catalogue;
use crate::script::values::convert::{self, Origin, Purpose};
use crate::script::values::likeness::Likenesses;
use crate::script::values::records::Records;
use crate::space::Bounds;
use crate::value::{Handle, Pack, Value};
use crate::world::Clock;

/// A digest of each file-level variable, by its file, its name and the first function found to use it.
pub(super) type Fingerprints = BTreeMap<(String, String, usize), u64>;

/// What a file's top level can know of the world.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub seed: u64,
    pub bounds: Bounds,
    pub clock: Clock,
}

pub(crate) struct Module {
    /// The path by which the module was requested.
    pub path: String,
    pub script: Arc<Script>,
    pub globals: Handle,
    /// A list of the module's return value, the function that captures its locals, and its top-level function. `None`
    /// while the top level is running.
    pub outcome: Option<Handle>,
}

/// A kind's starting memory.
pub(super) struct StartingMemory {
    pub pack: Pack,
    /// The objects of the copy that was packed.
    pub originals: RegistryRef,
    /// Whether the memory is one table of plain values, which Lua can clone directly.
    pub is_flat: bool,
}

pub(crate) struct Library {
    pub machine: Rc<Machine>,
    pub reader: Rc<Reader>,
    pub setting: Setting,
    /// What top levels have printed, and warnings about them.
    pub log: RefCell<Log>,
    /// Keyed by file name.
    pub(crate) modules: RefCell<BTreeMap<String, Module>>,
    pub(crate) fingerprints: RefCell<Fingerprints>,
    /// The sprites that have decoded successfully, keyed by the name that they were requested by.
    pub(crate) sprites: RefCell<HashMap<String, Arc<crate::shape::Sprite>>>,
    /// The functions that await, by their keys.
    pub routines: RefCell<BTreeMap<u64, Arc<RoutineText>>>,
    pub(super) results: RefCell<BTreeMap<String, Result<Value>>>,
    pub(crate) likenesses: Rc<Likenesses>,
    /// By handle, as each was when it was first asked about.
    function_likenesses: RefCell<HashMap<i32, Likeness>>,
    pub(super) catalogue: OnceCell<RefCell<Catalogue>>,
    /// The requested path and the file name of each module that is not yet in the catalogue.
    pub(super) uncatalogued: RefCell<Vec<(String, String)>>,
    pub(super) starts: RefCell<Vec<(Vec<Handle>, Rc<StartingMemory>)>>,
    pub(super) walks_tables: Cell<bool>,
    pub(crate) console_globals: OnceCell<RegistryRef>,
    kept: RefCell<HashMap<usize, RegistryRef>>,
    elsewhere: RefCell<HashMap<String, bool>>,
    neighbours: OnceCell<Vec<Arc<Script>>>,
}

impl Library {
    pub fn new(machine: &Rc<Machine>, reader: Rc<Reader>, setting: Setting) -> Self {
        machine.versions.set(machine.versions.get() + 1);
        let (log, modules, fingerprints, results, kept, elsewhere, neighbours) = Default::default();
        let (catalogue, uncatalogued, starts, walks_tables, sprites) = Default::default();
        Self {
            console_globals: OnceCell::new(),
            likenesses: Rc::new(Likenesses::new(machine.shared.records.metatable.1)),
            function_likenesses: RefCell::default(),
            routines: RefCell::default(),
            catalogue,
            uncatalogued,
            starts,
            walks_tables,
            sprites,
            machine: machine.clone(),
            reader,
            setting,
            log,
            modules,
            fingerprints,
            results,
            kept,
            elsewhere,
            neighbours,
        }
    }

    pub(crate) fn import(&self, lua: Stack, at: i32, purpose: Purpose) -> Result<Value, String> {
        convert::import(self, lua, at, purpose)
    }

    /// The content of a function that a script has returned.
    pub fn likeness_of(&self, function: Handle) -> Likeness {
        let find = |lua: Stack| {
            lua.push_kept(function.0);
            self.likenesses.of(lua, -1)
        };
        let mut known = self.function_likenesses.borrow_mut();
        *known.entry(function.0).or_insert_with(|| self.machine.vm.protect(find).unwrap_or_default())
    }

    pub fn awaits_of(&self, function: Handle) -> Option<Awaits> {
        let find = |lua: Stack| {
            lua.push_kept(function.0);
            self.likenesses.routine(lua, -1)
        };
        let routine = (!self.routines.borrow().is_empty()).then(|| self.machine.vm.protect(find).ok()?)??;
        Some(Awaits { first_line: routine.points.iter().map(|it| it.line).min()?, may_steer: routine.may_steer })
    }

    /// Empty unless some script awaits.
    pub fn vocabularies(&self) -> Vec<Vocabulary> {
        let (modules, awaits) = (self.modules.borrow(), !self.routines.borrow().is_empty());
        let facts = modules.iter().filter(|_| awaits).map(|(file, module)| (file, &module.script.facts));
        facts.map(|(file, facts)| Vocabulary::new(file, &facts.calls, &facts.texts)).collect()
    }

    /// The scripts that have run, and all those that could be kinds, whether this scene uses them or not.
    pub(crate) fn project_scripts(&self) -> Vec<Arc<Script>> {
        let unused = self.neighbours.get_or_init(|| {
            let own = self.reader.project.clone();
            // Directors are in the scenes' folder, which is not otherwise searched when a script is checked alone.
            let of_scenes = Project { scene: own.root().join("scenes/any.ron"), ..own.clone() };
            let mut sources = BTreeMap::new();
            for reader in [of_scenes, own].map(|project| Reader::new(project, None)) {
                let names = reader.project.script_names().into_iter();
                sources.extend(
                    names.filter_map(|name| reader.source(Wanted::Script(name)).ok()?).map(|it| (it.name.clone(), it)),
                );
            }
            sources.values().map(|source| self.machine.scripts.of(source)).collect()
        });
        let modules = self.modules.borrow();
        modules.values().map(|module| &module.script).chain(unused).cloned().collect()
    }

    /// The files that have run and that call any of these methods.
    pub fn callers_of(&self, methods: &[&str]) -> Vec<String> {
        let calls = |module: &Module| methods.iter().any(|&method| module.script.facts.methods.contains(method));
        self.modules.borrow().iter().filter(|(_, module)| calls(module)).map(|(file, _)| file.clone()).collect()
    }

    /// The `return` statements in the source of the function that starts at a place.
    pub fn returned_by(&self, function: &Place) -> Vec<Returned> {
        let modules = self.modules.borrow();
        let all = modules.get(&function.source.name).into_iter().flat_map(|it| &it.script.facts.returns.found);
        all.filter(|it| it.function == function.line).cloned().collect()
    }

    /// Whether any script of the project lays this scent.
    pub fn is_scent(&self, name: &str) -> bool {
        self.project_scripts().iter().any(|script| script.facts.scents.contains(name))
    }

    /// Whether anything in the run or the project is called this.
    pub fn is_a_name(&self, context: &DecisionContext, name: &str) -> bool {
        context.registry.names.knows(name)
            || context.world.named.contains_key(name)
            || context.world.pending.first_tags.iter().any(|(tag, _)| **tag == *name)
            || self.is_elsewhere(name)
    }

    /// Whether a name that is not in the scene is a script, a tag or a spawned agent's name somewhere in the project.
    pub fn is_elsewhere(&self, name: &str) -> bool {
        let search = || {
            self.reader.project.fetch(&Wanted::Script(name.into())).is_some()
                || self.project_scripts().iter().any(|script| script.facts.names.contains(name))
        };
        let mut known = self.elsewhere.borrow_mut();
        match known.get(name) {
            Some(&is_known) => is_known,
            None => known.len() > 1000 || *known.entry(name.into()).or_insert_with(search),
        }
    }
}

impl Origin for Library {
    fn records(&self) -> &Records {
        &self.machine.shared.records
    }

    fn keep(&self, lua: Stack, at: i32) -> Handle {
        let mut kept = self.kept.borrow_mut();
        let hold = || {
            lua.push_copy(at);
            self.machine.vm.hold(lua)
        };
        Handle(kept.entry(lua.address(at)).or_insert_with(hold).slot())
    }

    fn place(&self, at: &SourceLocation) -> Option<Place> {
        self.reader.known(&at.file).map(|source| Place::new(&source, at.line))
    }

    fn helper_name(&self, key: u64) -> Option<Arc<str>> {
        self.routines.borrow().get(&key).map(|text| text.name.clone()).filter(|name| !name.is_empty())
    }
}
