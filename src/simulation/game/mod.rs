//! What a game can do to a running scene. Each change takes effect at once.

mod agents;
mod bodies;
pub(super) mod functions;
mod level;
mod messages;
mod obstacles;

use glam::Vec2;

use super::{AgentId, Simulation};
use crate::diagnostic::{Diagnostic, Place};
use crate::value::Range;
pub use agents::Spawn;
pub use level::Level;
pub use messages::Message;
pub use obstacles::Obstacle;

pub(super) fn refusal(message: impl Into<String>) -> Diagnostic {
    Place::named("the game").error(message)
}

pub(super) fn checked(name: &str, pair: impl Into<Vec2>, range: Range) -> Result<Vec2, Diagnostic> {
    let pair: Vec2 = pair.into();
    pair.to_array().into_iter().try_for_each(|part| range.check(name, part.into()).map(drop)).map_err(refusal)?;
    Ok(pair)
}

impl Simulation {
    fn living(&self, id: AgentId) -> Result<usize, Diagnostic> {
        self.world.agents.find(id.0).ok_or_else(|| refusal(format!("there is no agent {id}")))
    }

    /// Sets where the target `"mouse"` is. With `None` it is nowhere.
    pub fn set_mouse(&mut self, at: Option<[f32; 2]>) {
        self.world.mouse = at.and_then(|at| checked("at", at, Range::ANY).ok());
    }
}
