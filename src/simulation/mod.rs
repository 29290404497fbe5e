//! The simulation: a running scene, with its tick, hot reload, saves, replays and APIs.
//!
//! `run` is the tick. `reload`, `save` and `replay` each work on a `Run`, and `game` is the public API over them all.
//! Tools read a run through `inspect`, watch it through `observer` and change it through `control`. They can do
//! nothing else, because a `Run` is private to this module.

// Each module uses only those above it.
mod data;
mod errors;

mod run;

mod agent;
mod reload;
pub(crate) mod save;

pub(crate) mod replay;

mod game;
pub(crate) mod inspect;

mod debugging;
mod observer;

pub(crate) mod control;
mod step;

use std::rc::Rc;

use crate::diagnostic::Diagnostic;
use crate::log::LogEntry;
pub use agent::Agent;
pub use data::{AgentId, Data};
pub use debugging::{Line, Overlay, Text};
pub use game::{
    Crossing, Event, KindInfo, Level, Loader, Manifest, Message, Obstacle, ParamInfo, Pose, Snapshot, Spawn,
};
pub(crate) use inspect::Inspector;
pub(crate) use observer::Observer;
pub(crate) use run::Checkpoint;
pub use run::Outcome;

/// A running scene.
///
/// It may move between threads, and any number may run at once. Steering is spread over other threads inside
/// [`step`](Self::step).
pub struct Simulation {
    run: run::Run,
    sources: reload::Sources,
    recorder: replay::recorder::Recorder,
    playback: Option<replay::playback::Playback>,
    snapshots: game::snapshot::Snapshots,
    events: game::events::Events,
    finds_stuck_agents: bool,
}

// SAFETY: what is not `Send` in it is its Lua machine and the `Rc`s around that, and all their owners are inside this
// one value. None comes in, because a `Loader` is `Send`, and none goes out, because whatever the API returns is `Send`
// or borrows from the simulation. Inside the crate, a `Checkpoint` or a fork stays on its simulation's thread. Luau keeps
// nothing for each thread, and ours last only for the length of a call.
unsafe impl Send for Simulation {}

const _: () = {
    const fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Loader, Snapshot, Spawn, Message, Event, Diagnostic, LogEntry)>();
};

impl Simulation {
    /// `error` is why the run's files did not load, if they did not.
    fn new(run: run::Run, writer: Rc<replay::writer::JournalWriter>, error: Option<Diagnostic>) -> Self {
        Self {
            sources: reload::Sources::new(&run, error),
            run,
            recorder: replay::recorder::Recorder::new(writer),
            playback: None,
            snapshots: Default::default(),
            events: Default::default(),
            finds_stuck_agents: false,
        }
    }
}
