//! The tick, snapshots and applying a reload: the library's front door.

mod agent;
pub(crate) mod control;
mod data;
mod game;
pub(crate) mod inspect;
mod observer;
mod reload;
pub(crate) mod replay;
pub(crate) mod run;
pub(crate) mod save;

use std::rc::Rc;
use std::sync::{Arc, Weak};

use crate::collision::Contacts;
use crate::diagnostic::Diagnostic;
use crate::files::{Project, Reader};
use crate::hash::{mix, mix_text};
use crate::input::Recording;
use crate::log::{Log, LogEntry};
use crate::mind::Mailbox;
use crate::mind::noticing::Glimpse;
use crate::program::Program;
use crate::script::Memory;
use crate::sense::Index;
use crate::space::Terrain;
use crate::watch::Watcher;
use crate::world::{Motion, Stance, World};
pub use agent::{Agent, AgentId};
pub use data::Data;
pub use game::loader::Loader;
pub(crate) use game::snapshot::Moment;
pub use game::snapshot::Snapshot;
pub use game::{Event, Level, Message, Obstacle, Pose, Spawn};
pub(crate) use inspect::Inspector;
pub(crate) use observer::Observer;
pub use run::rounds::Outcome;

/// A running scene.
///
/// It may move between threads, and any number may run at once. Steering is spread over other threads inside
/// [`step`](Self::step).
pub struct Simulation {
    /// What the world is laid out for. After a rewind it may be older than `latest`.
    pub(crate) program: Rc<Program>,
    pub(crate) latest: Rc<Program>,
    pub(crate) world: World,
    /// The program's, with the world's changes.
    pub(crate) terrain: Terrain,
    /// Played in place of the scene's own recording. A rewind leaves it be, which is what makes a replay.
    pub(crate) input: Option<Arc<Recording>>,
    memory: Memory,
    /// Of its snapshots. They are kept here because they share its Lua machine, and must move when it does.
    moments: Vec<(Weak<()>, Moment)>,
    pub(crate) log: Log,
    pub(crate) profile: Option<run::profile::Profile>,
    pub(crate) looks_for_stuck: bool,
    /// Where the next reload reads from, and whether a game has changed a file there.
    project: Project,
    has_unread_files: bool,
    /// The files as they were last read, whether or not they loaded.
    pub(crate) attempt: Rc<Reader>,
    /// Why they did not.
    pub(crate) broken: Option<Diagnostic>,
    watcher: Option<Watcher>,
    pub(crate) workers: run::workers::Workers,
    index: Index,
    /// Whether `index` is up to date.
    is_indexed: bool,
    tape: Rc<replay::tape::Tape>,
    recorder: Option<replay::recorder::Recorder>,
    pub(crate) playback: Option<replay::playback::Playback>,
    listener: Option<game::events::Listener>,
    previous: game::poses::Previous,
    scratch: Scratch,
}

// SAFETY: what is not `Send` in it is its Lua machine and the `Rc`s around that, and all their owners are inside this
// one value. None comes in, because a `Loader` is `Send`, and none goes out, because whatever the API returns is `Send`
// or borrows from the simulation. Inside the crate, a `Moment` or a fork stays on its simulation's thread. Luau keeps
// nothing for each thread, and ours last only for the length of a call.
unsafe impl Send for Simulation {}

const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Loader, Snapshot, Spawn, Message, Event, Diagnostic, LogEntry)>();
};

/// Buffers that a steady tick reuses.
#[derive(Default)]
struct Scratch {
    mailbox: Mailbox,
    contacts: Contacts,
    moves: Vec<Motion>,
    stances: Vec<Stance>,
    deeds: run::batch::Deeds,
    tally: run::budget::Tally,
    scent: Vec<f32>,
    /// For each batch.
    glimpses: Vec<Vec<Glimpse>>,
}

impl Simulation {
    /// Loads a scene file and the scripts that it names. [`Loader`] has more choices.
    pub fn load(scene: impl AsRef<std::path::Path>) -> Result<Self, Diagnostic> {
        Loader::file(scene).load()
    }

    /// Ticks finished. Unlike a script's `world.tick`, it goes on counting through `world:restart`.
    pub fn tick(&self) -> u64 {
        self.world.run_clock().tick.into()
    }

    /// Seconds since the start, counted in the same way.
    pub fn time(&self) -> f64 {
        self.world.run_clock().time()
    }

    /// Ticks a second.
    pub fn tick_rate(&self) -> f64 {
        self.world.clock.rate
    }

    /// The world's width and height.
    pub fn size(&self) -> [f32; 2] {
        self.program.terrain.bounds.size.into()
    }

    /// The last value of each measure that scripts have recorded.
    pub fn measures(&self) -> impl Iterator<Item = (&str, f64)> {
        self.world.measures.iter().map(|(name, value)| (&**name, *value))
    }

    /// What has been printed, noticed or gone wrong since this was last called.
    pub fn take_log(&mut self) -> Vec<LogEntry> {
        self.log.take()
    }

    /// The errors and warnings that stand until the files are next saved.
    pub fn problems(&self) -> impl Iterator<Item = &Diagnostic> {
        self.broken.iter().chain(&self.log.problems)
    }

    /// A digest of the tick and of every agent's id, kind, state and motion. Equal runs have equal hashes.
    pub fn hash(&self) -> u64 {
        let (agents, kinds) = (&self.world.agents, &self.program.cast.kinds);
        let names: Vec<Vec<u64>> = kinds
            .iter()
            .map(|kind| kind.states.iter().map(|state| mix(mix_text(&kind.name)) ^ mix_text(&state.name)).collect())
            .collect();
        let bits = |vector: glam::Vec2| u64::from(vector.x.to_bits()) << 32 | u64::from(vector.y.to_bits());
        (0..agents.len()).fold(mix(self.tick()), |hash, me| {
            let name = names[agents.kind[me] as usize][agents.state[me] as usize];
            let parts = [
                agents.id[me].into(),
                name,
                bits(agents.position[me]),
                bits(agents.velocity[me]),
                bits(agents.heading[me]),
            ];
            parts.into_iter().fold(hash, |hash, part| mix(hash ^ part))
        })
    }
}
