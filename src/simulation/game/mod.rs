//! What a game can do to a running scene. Each change takes effect at once.

mod agents;
mod archive;
mod bodies;
pub(super) mod events;
pub(super) mod functions;
mod level;
mod messages;
mod minds;
mod obstacles;
pub(super) mod poses;

use glam::Vec2;

use super::{AgentId, Data, Simulation};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits;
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
    pair.to_array().into_iter().try_for_each(|part| range.check(name, part.into()).map(drop)).map_err(refusal)?;
    Ok(pair)
}

/// Refuses what a script could not have made, and what could not be saved.
fn plain_data(data: Data) -> Result<Value, Diagnostic> {
    fn check(data: &Data, depth: usize) -> Result<(), Diagnostic> {
        match data {
            _ if depth > limits::NESTING => Err(refusal(format!("a value may be {} tables deep", limits::NESTING))),
            Data::Point(at) if !is_usable((*at).into()) => Err(refusal(format!("a vec cannot be {at:?}"))),
            Data::List(list) => list.iter().try_for_each(|item| check(item, depth + 1)),
            Data::Map(map) => map.values().try_for_each(|item| check(item, depth + 1)),
            _ => Ok(()),
        }
    }
    check(&data, 0).map(|()| data.into_value())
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
