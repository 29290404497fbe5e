//! One version of a project's scripts.

use std::cell::RefCell;
use std::collections::{BTreeMap, HashMap};
use std::rc::Rc;

use glam::Vec2;

use super::machine::Machine;
use crate::diagnostic::{Place, Result};
use crate::files::{Project, Reader, Wanted, encoding};
use crate::log::Log;
use crate::script::lua::{Held, Stack, Whereabouts};
use crate::script::values::convert::{self, Origin, Purpose};
use crate::script::values::records::Records;
use crate::value::{Handle, Value};
use crate::world::Clock;

/// A digest of each file-level variable, by its file, its name and the first function found to use it.
pub(super) type Fingerprints = BTreeMap<(String, String, usize), u64>;

/// What a file's top level can know of the world.
#[derive(Clone, Copy)]
pub(crate) struct Setting {
    pub seed: u64,
    pub size: Vec2,
    pub clock: Clock,
}

pub(crate) struct Module {
    /// As it was asked for.
    pub path: String,
    pub globals: Handle,
    /// `None` while its top level is running.
    pub value: Option<Handle>,
}

pub(crate) struct Library {
    pub machine: Rc<Machine>,
    pub reader: Rc<Reader>,
    pub setting: Setting,
    /// What top levels have printed, and warnings about them.
    pub log: RefCell<Log>,
    /// By the file's name.
    pub(crate) modules: RefCell<BTreeMap<String, Module>>,
    pub(crate) fingerprints: RefCell<Fingerprints>,
    pub(super) results: RefCell<BTreeMap<String, Result<Value>>>,
    kept: RefCell<HashMap<usize, Held>>,
    elsewhere: RefCell<HashMap<String, bool>>,
}

impl Library {
    pub fn new(machine: &Rc<Machine>, reader: Rc<Reader>, setting: Setting) -> Self {
        let (log, modules, fingerprints, results, kept, elsewhere) = Default::default();
        Self { machine: machine.clone(), reader, setting, log, modules, fingerprints, results, kept, elsewhere }
    }

    pub(crate) fn import(&self, lua: Stack, at: i32, purpose: Purpose) -> Result<Value, String> {
        convert::import(self, lua, at, purpose)
    }

    /// Everything that can be told from a script's text.
    #[cfg(feature = "cli")]
    pub fn lint(
        &self,
        source: &std::sync::Arc<crate::diagnostic::Source>,
        is_module: bool,
        kind: Option<&crate::mind::Description>,
    ) -> Vec<crate::diagnostic::Diagnostic> {
        let dialect = &self.machine.dialect;
        crate::script::source::lint::read(source, dialect).problems(dialect, source, is_module, kind)
    }

    /// Whether a name that is not in the scene is a script, a tag or a spawned agent's name somewhere in the project.
    pub fn is_elsewhere(&self, name: &str) -> bool {
        let project: &Project = &self.reader.project;
        let mentions = |text: &str| {
            let declares = |line: &str| {
                ["tags", "name"].iter().any(|key| {
                    line.split_once(key).is_some_and(|(_, rest)| {
                        let value = rest.trim_start().strip_prefix('=').and_then(|rest| rest.split('}').next());
                        value.is_some_and(|value| {
                            value.split(['"', '\'']).skip(1).step_by(2).any(|quoted| quoted == name)
                        })
                    })
                })
            };
            text.lines().any(declares)
        };
        let search = || {
            let text = |script: String| Some(encoding::decode(&project.fetch(&Wanted::Script(script))?.bytes.ok()?));
            project.fetch(&Wanted::Script(name.into())).is_some()
                || project.script_names().into_iter().filter_map(text).any(|text| mentions(&text))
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

    fn place(&self, at: &Whereabouts) -> Option<Place> {
        self.reader.known(&at.file).map(|source| Place::new(&source, at.line))
    }
}
