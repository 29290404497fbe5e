//! Starting a simulation.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::functions::{Function, for_scripts};
use crate::diagnostic::{Diagnostic, Result};
use crate::files::{Project, Reader, Store};
use crate::input::Recording;
use crate::log::Log;
use crate::program::{Program, Scope, Setup, Tweak};
use crate::script::{Machine, Memory};
use crate::sense::Index;
use crate::simulation::run::playing::read_recording;
use crate::simulation::{Data, Simulation};
use crate::world::World;

/// Where a scene comes from, and what to change about it.
#[derive(Clone)]
#[must_use]
pub struct Loader {
    pub(crate) project: Project,
    pub(crate) setup: Setup,
    pub(in crate::simulation) threads: Option<usize>,
    pub(in crate::simulation) functions: Vec<(String, Function)>,
    pub(in crate::simulation) input: Option<Result<Arc<Recording>>>,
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
        let files = files.into_iter().map(|(path, bytes)| (path.into(), bytes.into())).collect();
        Self::of(Project { store: Store::Memory(Arc::new(files)), scene: scene.into(), scene_text: None })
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

    /// Plays a recording, given as the contents of its file, in place of the scene's `input`. An empty one leaves the
    /// controls to the game. `name` is what an error calls it.
    pub fn input(self, name: &str, bytes: &[u8]) -> Self {
        self.playing(read_recording(name, bytes))
    }

    pub(crate) fn playing(mut self, recording: Result<Arc<Recording>>) -> Self {
        (self.input, self.setup.ignores_scene_input) = (Some(recording), true);
        self
    }

    /// Loads the scene and its scripts, places the agents and runs the director's `start`.
    pub fn load(self) -> Result<Simulation, Diagnostic> {
        let mut simulation = self.load_or_wait()?;
        simulation.broken.take().map_or(Ok(simulation), Err)
    }

    /// If the files are broken, this gives an empty world that starts once they are mended.
    pub(crate) fn load_or_wait(self) -> Result<Simulation> {
        let input = self.input.transpose()?;
        let (functions, tape) = for_scripts(self.functions);
        let (machine, reader) = (Machine::new(functions)?, Rc::new(Reader::new(self.project, None)));
        let (program, broken) = match Program::load(&machine, reader.clone(), self.setup.clone(), None) {
            Ok(program) => (program, None),
            Err(error) => (Program::empty(&machine, reader, &self.setup)?, Some(error)),
        };
        let mut simulation = Simulation::of(Rc::new(program), Memory::new(&machine));
        (simulation.workers.threads, simulation.tape) = (self.threads, tape);
        input.iter().filter_map(|input| input.doubt()).for_each(|doubt| simulation.log.problem(doubt));
        simulation.input = input;
        simulation.begin();
        broken.iter().for_each(|error| simulation.log.passing_problem(error.clone()));
        simulation.broken = broken;
        Ok(simulation)
    }
}

impl Simulation {
    /// With no agents yet.
    pub(in crate::simulation) fn of(program: Rc<Program>, memory: Memory) -> Self {
        Self {
            world: World::new(program.seed(), program.scene.tick_rate),
            terrain: (*program.terrain).clone(),
            project: program.library.reader.project.clone(),
            has_unread_files: false,
            attempt: program.library.reader.clone(),
            latest: program.clone(),
            program,
            input: None,
            memory,
            moments: Vec::new(),
            log: Log::default(),
            profile: None,
            looks_for_stuck: false,
            broken: None,
            watcher: None,
            workers: Default::default(),
            index: Index::new(),
            is_indexed: false,
            tape: Rc::default(),
            recorder: None,
            playback: None,
            listener: None,
            previous: Default::default(),
            scratch: Default::default(),
        }
    }

    /// Starts the latest program from tick 0.
    pub(in crate::simulation) fn begin(&mut self) {
        self.program = self.latest.clone();
        self.log.start_tick(0);
        self.announce();
        self.lay_out(World::new(self.program.seed(), self.program.scene.tick_rate));
        self.start_director();
    }

    /// Fills an empty world with what the scene starts with.
    pub(in crate::simulation) fn lay_out(&mut self, world: World) {
        (self.world, self.memory) = (world, Memory::new(&self.program.library.machine));
        self.previous.forget();
        self.derive_terrain();
        self.fit_world(true);
        let program = self.program.clone();
        self.world.agents.reserve(program.scene.groups.iter().map(|group| group.count).sum());
        program.scene.groups.iter().enumerate().for_each(|(nth, group)| self.populate(nth, group.count));
        self.make_room();
    }

    /// Passes on what the latest program had to say as it loaded.
    pub(in crate::simulation) fn announce(&mut self) {
        self.log.take_from(&mut self.latest.library.log.borrow_mut());
        self.latest.cast.warnings.iter().for_each(|warning| self.log.problem(warning.clone()));
        self.warn_of_untracked_state();
    }

    pub(crate) fn warn_of_untracked_state(&mut self) {
        self.latest
            .library
            .untracked_changes(&self.latest.cast.functions)
            .into_iter()
            .for_each(|warning| self.log.problem(warning));
    }
}
