//! Starting and ending a simulation.

use std::collections::{BTreeMap, VecDeque};
use std::ffi::{c_char, c_void};
use std::path::Path;
use std::sync::Arc;

use ethogram::{Data, Loader, Simulation};

use crate::archives::{EthogramReader, wrapped_reader};
use crate::arguments::{slice, text};
use crate::errors::{Result, guard};
use crate::functions::{EthogramFunction, wrapped};
use crate::handles::{Held, borrow, change, free, hold, with};
use crate::levels::EthogramLevel;
use crate::resident::stay_loaded;
use crate::values::{EthogramValue, data};

/// A running scene.
pub struct EthogramSimulation {
    pub(crate) run: Simulation,
    /// Events that have been taken from it and not yet handed on: a type, an agent, a name and data.
    pub(crate) waiting: VecDeque<(u32, u32, String, Data)>,
}

type ReadFile = Arc<dyn Fn(&Path) -> Option<Vec<u8>> + Send + Sync>;
type Choice = Box<dyn Fn(Loader) -> Loader + Send>;

/// Where a scene comes from, and what to change about it.
pub struct EthogramLoader {
    scene: String,
    files: BTreeMap<String, Vec<u8>>,
    /// The paths in the game's archive, and how to read one.
    archive: Option<(Vec<String>, ReadFile)>,
    choices: Vec<Choice>,
}

impl Held for EthogramSimulation {
    const NAME: &'static str = "simulation";
}

impl Held for EthogramLoader {
    const NAME: &'static str = "loader";
}

fn held(run: Simulation) -> *mut EthogramSimulation {
    stay_loaded();
    hold(EthogramSimulation { run, waiting: VecDeque::new() })
}

impl EthogramLoader {
    fn built(&self) -> Loader {
        let loader = match self.archive.clone() {
            None if self.files.is_empty() => Loader::file(&self.scene),
            None => Loader::memory(&self.scene, self.files.clone()),
            Some((paths, read)) => {
                let given = self.files.clone();
                let read = move |path: &Path| given.get(&*path.to_string_lossy()).cloned().or_else(|| read(path));
                Loader::archive(&self.scene, paths.iter().chain(self.files.keys()), read)
            }
        };
        self.choices.iter().fold(loader, |loader, choice| choice(loader))
    }
}

fn choose<F: Fn(Loader) -> Loader + Send + 'static>(
    loader: *mut EthogramLoader,
    read: impl FnOnce() -> Result<F>,
) -> bool {
    change(loader, |loader| read().map(|choice| loader.choices.push(Box::new(choice))))
}

/// Loads a scene file and the scripts that it names. A loader has more choices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_load(scene_path: *const c_char) -> *mut EthogramSimulation {
    guard(|| Ok(held(Simulation::load(unsafe { text(scene_path, "scene_path") }?)?)))
}

/// Ends a simulation.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_free(simulation: *mut EthogramSimulation) {
    free(simulation)
}

/// A loader for a scene on disk or, once it has been given any file, among those.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_loader_new(scene_path: *const c_char) -> *mut EthogramLoader {
    guard(|| {
        let scene = unsafe { text(scene_path, "scene_path") }?.into();
        Ok(hold(EthogramLoader { scene, files: BTreeMap::new(), archive: None, choices: Vec::new() }))
    })
}

/// Gives it a file from the game's own archive, by a relative path such as "behaviours/guard.lua".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_loader_file(
    loader: *mut EthogramLoader,
    path: *const c_char,
    bytes: *const u8,
    length: usize,
) -> bool {
    change(loader, |loader| {
        let (path, bytes) = unsafe { (text(path, "path")?, slice(bytes, length, "bytes")?) };
        loader.files.insert(path.into(), bytes.into());
        Ok(())
    })
}

/// Gives it the game's whole archive: `count` relative `paths`, and a `reader` that is passed `context`. Only the files
/// that are needed are read, from inside any call that loads a script, reloads or records, for as long as the loader or
/// any of its simulations lasts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_loader_archive(
    loader: *mut EthogramLoader,
    paths: *const *const c_char,
    count: usize,
    reader: EthogramReader,
    context: *mut c_void,
) -> bool {
    change(loader, |loader| unsafe {
        let paths = slice(paths, count, "paths")?.iter().map(|&path| text(path, "paths").map(Into::into));
        loader.archive = Some((paths.collect::<Result<_>>()?, Arc::new(wrapped_reader(reader, context)?)));
        Ok(())
    })
}

/// Overrides the scene's seed.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_loader_seed(loader: *mut EthogramLoader, seed: u64) -> bool {
    choose(loader, || Ok(move |loader: Loader| loader.seed(seed)))
}

/// How many threads steer a large scene; one for each core if not set. The run is the same with any number.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_loader_threads(loader: *mut EthogramLoader, threads: u32) -> bool {
    choose(loader, || Ok(move |loader: Loader| loader.threads(threads as usize)))
}

/// Overrides a param for every agent of a kind.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_loader_set(
    loader: *mut EthogramLoader,
    kind: *const c_char,
    param: *const c_char,
    value: *const EthogramValue,
) -> bool {
    choose(loader, || {
        let (kind, param, value) =
            unsafe { (text(kind, "kind")?.to_owned(), text(param, "param")?.to_owned(), data(value)?) };
        Ok(move |loader: Loader| loader.set(&kind, &param, value.clone()))
    })
}

/// Gives scripts a function, which they call as `game.name(...)`. It is passed `context`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_loader_function(
    loader: *mut EthogramLoader,
    name: *const c_char,
    function: EthogramFunction,
    context: *mut c_void,
) -> bool {
    choose(loader, || {
        let (name, function) = unsafe { (text(name, "name")?.to_owned(), Arc::new(wrapped(function, context)?)) };
        Ok(move |loader: Loader| {
            let function = function.clone();
            loader.sync_function(&name, move |arguments| function(arguments))
        })
    })
}

/// Plays a recording of keys in place of the scene's `input`. An empty one leaves the controls to the game.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_loader_input(loader: *mut EthogramLoader, bytes: *const u8, length: usize) -> bool {
    choose(loader, || {
        let bytes = unsafe { slice(bytes, length, "bytes") }?.to_vec();
        Ok(move |loader: Loader| loader.input("the game's input", &bytes))
    })
}

/// Uses the game's level in place of the scene's.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_loader_level(loader: *mut EthogramLoader, level: *const EthogramLevel) -> bool {
    choose(loader, || {
        let level = borrow(level, |level| Ok(level.0.clone()))?;
        Ok(move |loader: Loader| loader.level(level.clone()))
    })
}

/// Starts a simulation. A loader may start any number.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_loader_load(loader: *const EthogramLoader) -> *mut EthogramSimulation {
    with(loader, |loader| Ok(held(loader.built().load()?)))
}

/// Carries on from what `ethogram_save` gave, under the files as they are now.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn ethogram_loader_resume(
    loader: *const EthogramLoader,
    bytes: *const u8,
    length: usize,
) -> *mut EthogramSimulation {
    with(loader, |loader| {
        Ok(held(loader.built().resume("the game's save", unsafe { slice(bytes, length, "bytes") }?)?))
    })
}

/// What it has started goes on.
#[unsafe(no_mangle)]
pub extern "C" fn ethogram_loader_free(loader: *mut EthogramLoader) {
    free(loader)
}
