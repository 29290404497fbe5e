//! What a game can do to a running scene. Each change takes effect at once.

mod agents;
mod archive;
mod bodies;
pub(super) mod events;
pub(super) mod functions;
mod level;
pub(super) mod loader;
mod messages;
mod minds;
mod obstacles;
pub(super) mod poses;
pub(super) mod snapshot;

use glam::Vec2;

use super::replay::format::Action;
use super::{AgentId, Data, Simulation};
use crate::diagnostic::{Diagnostic, Place};
use crate::level::supplied::check_pair;
use crate::program::Setup;
use crate::space::maths::is_usable;
use crate::value::{Range, Value};
pub use agents::Spawn;
pub use events::Event;
pub use level::Level;
pub use messages::Message;
pub use obstacles::Obstacle;
pub use poses::Pose;

pub(super) fn refusal(message: impl Into<String>) -> Diagnostic {
    Place::named("the game").error(message)
}

pub(super) fn checked(name: &str, pair: impl Into<Vec2>, range: Range) -> Result<Vec2, Diagnostic> {
    let pair: Vec2 = pair.into();
    check_pair(name, pair, range).map_err(refusal)?;
    Ok(pair)
}

/// Refuses what a script could not have made, and what could not be saved.
fn plain_data(data: Data) -> Result<Value, Diagnostic> {
    if data.has(0, &|item, _| matches!(item, Data::Point(at) if !is_usable((*at).into()))) {
        return Err(refusal("a vec in this value is too large, or not a number"));
    }
    data.into_shallow_value().map_err(refusal)
}

impl Simulation {
    fn living(&self, id: AgentId) -> Result<usize, Diagnostic> {
        self.world.agents.find(id.0).ok_or_else(|| refusal(format!("there is no agent {id}")))
    }

    /// In a replay the change is the run's own and no edit, so that a rewind takes it back.
    fn revise_for_the_game(&mut self, change: impl FnOnce(&mut Setup)) -> Result<(), Diagnostic> {
        if self.is_a_replay() { self.widen(change) } else { self.revise(change) }
    }

    pub(super) fn is_a_replay(&self) -> bool {
        self.playback.is_some()
    }

    /// Sets where the target `"mouse"` is. With `None` it is nowhere.
    pub fn set_mouse(&mut self, at: Option<[f32; 2]>) {
        let at = at.and_then(|at| checked("at", at, Range::ANY).ok());
        if std::mem::replace(&mut self.world.mouse, at) != at {
            self.record(|| Action::Mouse(at));
        }
    }
}
