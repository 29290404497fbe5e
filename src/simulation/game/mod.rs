//! The API for games: all that a game can read of a running scene, and do to it. Each change takes effect at once.

mod agents;
mod bodies;
pub(super) mod events;
mod files;
mod functions;
mod input;
mod level;
mod loader;
mod manifest;
mod messages;
mod minds;
mod obstacles;
mod poses;
mod reading;
mod redo;
mod saving;
pub(super) mod snapshot;

use super::errors::{checked, refusal};
use super::replay::format::Action;
use super::{AgentId, Data, Simulation};
use crate::diagnostic::Diagnostic;
use crate::program::Setup;
use crate::space::maths::is_usable;
use crate::value::Value;
pub use agents::Spawn;
pub use bodies::Crossing;
pub use events::Event;
pub use level::Level;
pub use loader::Loader;
pub use manifest::{KindInfo, Manifest, ParamInfo};
pub use messages::Message;
pub use obstacles::Obstacle;
pub use poses::Pose;
pub use snapshot::Snapshot;

/// Refuses what a script could not have made, and what could not be saved.
fn plain_data(data: Data) -> Result<Value, Diagnostic> {
    if data.has(0, &|item, _| matches!(item, Data::Point(at) if !is_usable((*at).into()))) {
        return Err(refusal("a vec in this value is too large, or not a number"));
    }
    data.into_shallow_value().map_err(refusal)
}

impl Simulation {
    /// Runs the director's `finish`, which is where a scene checks its expectations.
    pub fn finish(&mut self) {
        self.recorder.record(|| Action::Finish);
        self.run.finish_director();
    }

    pub(super) fn living(&self, id: AgentId) -> Result<usize, Diagnostic> {
        self.run.world.agents.find(id.0).ok_or_else(|| refusal(format!("there is no agent {id}")))
    }

    /// In a replay the change is part of the run and not an edit, so that a rewind undoes it.
    fn revise_for_the_game(&mut self, change: impl FnOnce(&mut Setup)) -> Result<(), Diagnostic> {
        if self.run.is_replay { self.run.extend_program(change) } else { self.run.revise(change) }
    }
}
