//! Small worlds, and projects on disk.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use ethogram::{AgentId, Data, Diagnostic, Loader, LogEntry, Simulation};
pub use glam::{Vec2, vec2};

pub use crate::dice::Dice;

pub const ONE: &str = r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0), heading: 0)])"#;

/// A script with no `return` at the start of a line is the inside of an `agent { }`.
fn whole(text: &str) -> String {
    if text.lines().any(|line| line.starts_with("return")) { text.into() } else { format!("return agent {{ {text} }}") }
}

/// Scripts are given by name.
pub fn loader(scene: &str, scripts: &[(&str, &str)]) -> Loader {
    let scripts = scripts.iter().map(|(name, text)| (format!("{name}.lua"), whole(text)));
    Loader::memory("scene.ron", scripts.chain([("scene.ron".into(), scene.to_owned())]))
}

pub fn world(scene: &str, scripts: &[(&str, &str)]) -> Simulation {
    loader(scene, scripts).load().unwrap_or_else(|error| panic!("{error}"))
}

pub fn one(script: &str) -> Simulation {
    world(ONE, &[("a", script)])
}

/// Runs `a` for some ticks and then edits it: once by a hot reload, and once by resuming a save.
pub fn edited(scene: &str, before: &str, after_ticks: usize, after: &str) -> [Simulation; 2] {
    let mut reloaded = world(scene, &[("a", before)]);
    ticks(&mut reloaded, after_ticks);
    let resumed = loader(scene, &[("a", after)]).resume("save", &reloaded.save().unwrap());
    reloaded.take_log();
    reloaded.set_file("a.lua", Some(whole(after).into())).unwrap();
    reloaded.reload().unwrap_or_else(|error| panic!("{error}"));
    [reloaded, resumed.unwrap()]
}

/// Runs, and expects no error.
pub fn ticks(simulation: &mut Simulation, ticks: usize) {
    (0..ticks).for_each(|_| simulation.step());
    if let Some(error) = errors(simulation).first() {
        panic!("{error}");
    }
}

pub fn seconds(simulation: &mut Simulation, seconds: f64) {
    let count = (seconds * simulation.tick_rate()).round() as usize;
    ticks(simulation, count);
}

pub fn errors(simulation: &Simulation) -> Vec<Diagnostic> {
    simulation.problems().filter(|problem| problem.is_error()).cloned().collect()
}

pub fn warnings(simulation: &Simulation) -> String {
    simulation.problems().filter(|problem| !problem.is_error()).map(ToString::to_string).collect()
}

/// The first problem in loading and running for three ticks.
pub fn first_problem(loader: Loader) -> Diagnostic {
    match loader.load() {
        Err(error) => error,
        Ok(mut simulation) => {
            (0..3).for_each(|_| simulation.step());
            errors(&simulation).first().or(simulation.problems().next()).expect("there is a problem").clone()
        }
    }
}

pub fn printed(simulation: &mut Simulation) -> Vec<String> {
    simulation
        .take_log()
        .into_iter()
        .filter_map(|entry| if let LogEntry::Print(line) = entry { Some(line) } else { None })
        .collect()
}

pub fn at(simulation: &Simulation, id: u32) -> Vec2 {
    simulation.agent(AgentId(id)).unwrap().position().into()
}

pub fn velocity(simulation: &Simulation, id: u32) -> Vec2 {
    simulation.agent(AgentId(id)).unwrap().velocity().into()
}

pub fn state(simulation: &Simulation, id: u32) -> String {
    simulation.agent(AgentId(id)).unwrap().state().unwrap().into()
}

pub fn memory(simulation: &Simulation, id: u32, key: &str) -> Data {
    simulation.agent(AgentId(id)).unwrap().memory(key)
}

pub fn positions(simulation: &Simulation) -> Vec<Vec2> {
    simulation.agents().map(|agent| agent.position().into()).collect()
}

pub fn closest_pair(points: &[Vec2]) -> f32 {
    (0..points.len()).flat_map(|a| (0..a).map(move |b| points[a].distance(points[b]))).fold(f32::INFINITY, f32::min)
}

#[track_caller]
pub fn assert_near(found: Vec2, expected: Vec2, tolerance: f32) {
    assert!(found.distance(expected) <= tolerance, "{found} is not within {tolerance} of {expected}");
}

/// The limit is only there so that a failure ends.
#[track_caller]
pub fn eventually(what: &str, mut holds: impl FnMut() -> bool) {
    let started = Instant::now();
    while !holds() {
        assert!(started.elapsed() < Duration::from_secs(60), "it never happened: {what}");
        std::thread::sleep(Duration::from_millis(3));
    }
}

/// What a Lua expression comes to, as text, at the end of a run of a level. `files` are beside the scene.
#[track_caller]
pub fn ask_level(level: &str, files: &[(&str, &str)], expression: &str) -> String {
    let mut simulation = level_loader(level, files, expression).load().unwrap_or_else(|error| panic!("{error}"));
    ticks(&mut simulation, 1);
    simulation.finish();
    assert_eq!(errors(&simulation).first().map(ToString::to_string), None);
    printed(&mut simulation).join("\n")
}

pub fn level_loader(level: &str, files: &[(&str, &str)], expression: &str) -> Loader {
    let scene = format!("(level: ({level}), director: \"asker\")");
    let asker = format!(
        "local function free(x, y) return world:is_free(vec(x, y)) end
        local function params(name) return world:find(name).params end
        local function say(...) local all = {{ ... }}
          for nth, it in ipairs(all) do all[nth] = tostring(it) end
          print(table.concat(all, '|'))
        end
        return director {{ finish = function() say({expression}) end }}"
    );
    Loader::memory("s.ron", [("s.ron", &*scene), ("asker.lua", &*asker)].into_iter().chain(files.iter().copied()))
}

pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The files in a folder of the checkout that have this ending, sorted.
pub fn listed(folder: &str, ending: &str) -> Vec<PathBuf> {
    let mut paths: Vec<_> =
        std::fs::read_dir(checkout().join(folder)).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|end| end == ending));
    paths.sort();
    paths
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), bytes).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn load(&self, scene: &str) -> Simulation {
        Simulation::load(self.path(scene)).unwrap_or_else(|error| panic!("{error}"))
    }

    /// The words are split at spaces.
    #[cfg(feature = "cli")]
    pub fn command(&self, words: &str) -> std::process::Command {
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_ethogram"));
        command
            .args(words.split_whitespace())
            .current_dir(self.path(""))
            .env("XDG_CONFIG_HOME", self.path(".settings"))
            .env_remove("DISPLAY")
            .env_remove("WAYLAND_DISPLAY");
        command
    }

    /// Checks the exit status, and returns standard output and standard error.
    #[cfg(feature = "cli")]
    #[track_caller]
    pub fn run(&self, words: &str, status: i32) -> (String, String) {
        let output = self.command(words).output().unwrap();
        let [out, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert_eq!(output.status.code(), Some(status), "ethogram {words}\n{out}{error}");
        (out, error)
    }
}

/// A process that ends with the test.
#[cfg(feature = "cli")]
pub struct Running(pub std::process::Child);

#[cfg(feature = "cli")]
impl Running {
    #[cfg(unix)]
    pub fn signal(&self, name: &str) {
        std::process::Command::new("sh").args(["-c", &format!("kill -{name} {}", self.0.id())]).status().unwrap();
    }

    /// As Ctrl-C does. Returns the exit status.
    #[cfg(unix)]
    pub fn interrupt(&mut self) -> Option<i32> {
        self.signal("INT");
        self.0.wait().unwrap().code()
    }
}

#[cfg(feature = "cli")]
impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// A digest of each part of a run's state. Unlike `hash`, it covers memories, random streams, doors and messages.
pub type State = std::collections::BTreeMap<&'static str, Option<u64>>;
