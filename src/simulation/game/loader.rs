//! Loading a simulation from a scene, a saved game or a replay.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::functions::{Function, for_scripts, for_this_thread};
use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Archive, Project, Reader, Store};
use crate::input::Recording;
use crate::program::{Program, Scope, Setup, Tweak};
use crate::script::{Machine, Memory};
use crate::simulation::replay::playback::{Journal, Playback};
use crate::simulation::run::Run;
use crate::simulation::{Data, Simulation};

/// Where a scene comes from, and what to change about it.
#[derive(Clone)]
#[must_use]
pub struct Loader {
    pub(crate) project: Project,
    pub(crate) setup: Setup,
    threads: Option<usize>,
    pub(super) functions: Vec<(String, Function)>,
    input: Option<Result<Arc<Recording>>>,
}

impl Loader {
    pub(crate) fn of(project: Project) -> Self {
        Self { project, setup: Setup::default(), threads: None, functions: Vec::new(), input: None }
    }

    /// A scene on disk. Scripts are looked for beside it, then in the nearest `behaviours/` at or above it.
    pub fn file(scene: impl AsRef<Path>) -> Self {
        Self::of(Project::on_disk(scene.as_ref()))
    }

    /// A scene among files in memory, each given as its relative path and its contents.
    pub fn memory<P: Into<PathBuf>, B: Into<Vec<u8>>>(
        scene: impl Into<PathBuf>,
        files: impl IntoIterator<Item = (P, B)>,
    ) -> Self {
        Self::among(scene.into(), Archive::of(files.into_iter().map(|(path, bytes)| (path.into(), bytes.into()))))
    }

    /// A scene in a game's archive, which holds files at these relative paths. `read` is called only for those that
    /// are needed, from inside any call that loads a script or reloads, and on that call's thread.
    pub fn archive<P: Into<PathBuf>>(
        scene: impl Into<PathBuf>,
        paths: impl IntoIterator<Item = P>,
        read: impl Fn(&Path) -> Option<Vec<u8>> + Send + Sync + 'static,
    ) -> Self {
        Self::among(scene.into(), Archive::unread(paths.into_iter().map(Into::into), Arc::new(read)))
    }

    fn among(scene: PathBuf, files: Archive) -> Self {
        Self::of(Project { store: Store::Memory(Arc::new(files)), scene, scene_text: None })
    }

    /// Overrides the scene's seed.
    pub fn seed(mut self, seed: u64) -> Self {
        self.setup.seed = Some(seed);
        self
    }

    /// How many threads steer a large scene; one for each core if not set. The run is the same with any number.
    pub fn threads(mut self, threads: usize) -> Self {
        self.threads = Some(threads.clamp(1, 256));
        self
    }

    /// Overrides a param for every agent of a kind.
    pub fn set(mut self, kind: &str, param: &str, value: impl Into<Data>) -> Self {
        self.setup.tweaks.push(Tweak {
            kind: kind.to_lowercase().into(),
            param: param.into(),
            scope: Scope::Everyone,
            value: value.into().into_value(),
        });
        self
    }

    /// Plays a recording, given as the contents of its file, in place of the scene's `input`. An empty recording leaves
    /// the controls to the game. `name` is what an error calls it.
    pub fn input(self, name: &str, bytes: &[u8]) -> Self {
        self.playing(Recording::read(name, bytes))
    }

    pub(crate) fn playing(mut self, recording: Result<Arc<Recording>>) -> Self {
        (self.input, self.setup.ignores_scene_input) = (Some(recording), true);
        self
    }

    /// Gives scripts a function, which they call as `game.name(...)`. An `Err` is an error at the script's line.
    ///
    /// The function need not be `Send`, so it works only while the simulation is on this thread. On another a call is
    /// an error, and dropping the simulation leaks the function.
    pub fn function(self, name: &str, function: impl Fn(&[Data]) -> Result<Data, String> + 'static) -> Self {
        self.sync_function(name, for_this_thread(function))
    }

    /// Like [`function`](Self::function), for a simulation that moves between threads.
    pub fn sync_function(
        mut self,
        name: &str,
        function: impl Fn(&[Data]) -> Result<Data, String> + Send + Sync + 'static,
    ) -> Self {
        self.functions.push((name.into(), Arc::new(function)));
        self
    }

    /// Loads the scene and its scripts, places the agents and runs the director's `start`.
    pub fn load(self) -> Result<Simulation, Diagnostic> {
        let simulation = self.load_or_wait()?;
        simulation.sources.error().cloned().map_or(Ok(simulation), Err)
    }

    /// If the files are broken, this gives an empty world that starts once they are fixed.
    pub(crate) fn load_or_wait(self) -> Result<Simulation> {
        let input = self.input.transpose()?;
        let (functions, writer) = for_scripts(self.functions);
        let (machine, reader) = (Machine::new(functions)?, Rc::new(Reader::new(self.project, None)));
        let (program, error) = match Program::load(&machine, reader.clone(), self.setup.clone(), None) {
            Ok(program) => (program, None),
            Err(error) => (Program::empty(&machine, reader, &self.setup)?, Some(error)),
        };
        let mut run = Run::new(Rc::new(program), Memory::new(&machine));
        input.iter().filter_map(|input| input.doubt()).for_each(|doubt| run.log.problem(doubt));
        (run.input, run.workers.threads) = (input, self.threads);
        run.begin();
        error.iter().for_each(|error| run.log.passing_problem(error.clone()));
        Ok(Simulation::new(run, writer, error))
    }

    /// Carries on from what [`Simulation::save`] gave. With the same files the run is the same, bit for bit; with
    /// edited ones it is as if they had been reloaded at that moment. `name` is what an error calls the save.
    ///
    /// The save keeps its seed, its overridden params and any level or recording that it was given, and those of this
    /// loader are laid over them.
    pub fn resume(self, name: &str, bytes: &[u8]) -> Result<Simulation, Diagnostic> {
        let (functions, writer) = for_scripts(self.functions);
        let (machine, reader) = (Machine::new(functions)?, Rc::new(Reader::new(self.project, None)));
        let mut run = Run::resume((name, bytes), &machine, reader, self.setup, self.input)?;
        run.workers.threads = self.threads;
        Ok(Simulation::new(run, writer, None))
    }

    /// Opens a game's replay: with the files that it holds, or else with the loader's.
    pub(crate) fn replay(self, journal: &Arc<Journal>, uses_own_files: bool) -> Result<Simulation> {
        let mut playback = Playback::new(journal.clone());
        let mut loader = playback.functions().fold(self, |loader, (name, answer)| loader.sync_function(name, answer));
        if uses_own_files {
            loader.project = journal.project();
        }
        loader.setup.ignores_scene_input = false;
        let (name, save) = journal.save();
        let mut simulation = loader.resume(name, save)?;
        playback.begin(&mut simulation.run);
        simulation.playback = Some(playback);
        simulation.play_what_the_game_did();
        simulation.playback.iter_mut().for_each(|playback| playback.mark_start(&mut simulation.run));
        Ok(simulation)
    }
}

impl Simulation {
    /// Loads a scene file and the scripts that it names. [`Loader`] has more choices.
    pub fn load(scene: impl AsRef<std::path::Path>) -> Result<Self, Diagnostic> {
        Loader::file(scene).load()
    }
}
