//! The state of a run, and the tick that advances it. Reloads, saves, replays and tools are built on it.

mod batch;
mod budget;
mod change_kind;
mod checkpoint;
mod conversions;
mod crowd;
#[cfg(test)]
mod determinism;
mod digest;
mod discoveries;
pub(super) mod faults;
mod input;
mod migrate;
mod migrate_minds;
mod movement;
mod overspeed;
mod precision;
mod previous;
mod profile;
mod rounds;
pub(super) mod schema;
mod sense;
mod settle;
mod spawn;
mod start;
mod terrain;
mod thread_pool;
mod tick;
mod workers;

use std::rc::Rc;
use std::sync::Arc;

use crate::collision::Contacts;
use crate::crowd::Coordinator;
use crate::diagnostic::plain;
use crate::input::Recording;
use crate::log::Log;
use crate::mind::Mailbox;
use crate::mind::perception::Stimulus;
use crate::program::Program;
use crate::script::Memory;
use crate::sense::Index;
use crate::space::Terrain;
use crate::world::{KinematicPose, Motion, World};
pub(crate) use checkpoint::Checkpoint;
pub use rounds::Outcome;

pub(super) struct Run {
    /// The program that the world is laid out for. After a rewind it may be older than `latest`.
    pub program: Rc<Program>,
    /// The last program that loaded. The next new tick adopts it.
    pub latest: Rc<Program>,
    pub world: World,
    pub memory: Memory,
    /// The program's terrain, with the world's changes.
    pub terrain: Terrain,
    pub index: Index,
    /// Whether `index` is up to date.
    pub is_indexed: bool,
    since_indexing: sense::SinceIndexing,
    /// Played in place of the scene's own recording. A rewind does not change it, which is what makes a replay.
    pub input: Option<Arc<Recording>>,
    /// In a game's replay, what the game changes is part of the run and not an edit, so that a rewind undoes it.
    pub is_replay: bool,
    pub log: Log,
    pub profile: Option<profile::Profile>,
    pub previous: previous::Previous,
    pub workers: workers::Workers,
    scratch: Scratch,
}

/// Buffers that a steady tick reuses.
#[derive(Default)]
struct Scratch {
    mailbox: Mailbox,
    contacts: Contacts,
    coordinator: Coordinator,
    moves: Vec<Motion>,
    kinematic_poses: Vec<KinematicPose>,
    commands: batch::CommandQueue,
    tally: budget::Tally,
    scent: Vec<f32>,
    /// For each batch.
    stimuli: Vec<Vec<Stimulus>>,
}

impl Run {
    /// With no agents yet.
    pub fn new(program: Rc<Program>, memory: Memory) -> Self {
        Self {
            world: World::new(program.seed(), program.scene.tick_rate),
            terrain: (*program.terrain).clone(),
            latest: program.clone(),
            program,
            memory,
            index: Index::new(),
            is_indexed: false,
            since_indexing: Default::default(),
            input: None,
            is_replay: false,
            log: Log::default(),
            profile: None,
            previous: Default::default(),
            workers: Default::default(),
            scratch: Scratch::default(),
        }
    }

    /// Ticks finished, in all the rounds together.
    pub fn tick(&self) -> u64 {
        self.world.run_clock().tick.into()
    }

    pub fn time(&self) -> f64 {
        self.world.run_clock().time()
    }

    pub fn tick_rate(&self) -> f64 {
        self.world.clock.rate
    }

    /// The messages of the tick that is running.
    pub fn mailbox(&self) -> &Mailbox {
        &self.scratch.mailbox
    }

    /// Each door's name and whether it is open, in order of name.
    pub fn doors(&self) -> impl ExactSizeIterator<Item = (&str, bool)> {
        let obstacles = &self.terrain.obstacles;
        obstacles.fixed.doors.iter().enumerate().map(|(nth, door)| (&*door.name, obstacles.is_open(nth)))
    }

    /// Such as `cheetah 37 ("kibo")`.
    pub fn who(&self, id: u32) -> String {
        let agents = &self.world.agents;
        match agents.find(id) {
            Some(me) => {
                let name = agents.name(me).map_or(String::new(), |name| format!(" (\"{name}\")"));
                plain(&format!("{} {id}{name}", self.program.registry.kinds[agents.kind[me] as usize].name))
            }
            None if id == 0 => "the director".into(),
            None => format!("agent {id}"),
        }
    }
}
