//! Bodies that a game moves.

use super::checked;
use crate::diagnostic::Diagnostic;
use crate::simulation::{AgentId, Simulation};
use crate::value::Range;
use crate::world::signal;

impl Simulation {
    /// Puts an agent somewhere else, or as near as obstacles allow.
    pub fn place(&mut self, id: AgentId, at: [f32; 2]) -> Result<(), Diagnostic> {
        self.living(id)?;
        self.world.pending.placements.push((id.0, checked("at", at, Range::ANY)?, None));
        self.settle();
        Ok(())
    }

    /// Takes over an agent's steering, as for a player, and sets its velocity; call it on every tick. The agent
    /// still thinks, is seen, slides along obstacles and pushes solid bodies aside.
    pub fn drive(&mut self, id: AgentId, velocity: [f32; 2]) -> Result<(), Diagnostic> {
        let me = self.living(id)?;
        self.world.agents.velocity[me] = checked("velocity", velocity, Range::ANY)?;
        self.world.agents.signals[me] |= signal::CONTROLLED;
        self.is_indexed = false;
        Ok(())
    }

    /// Gives an agent's steering back to its script.
    pub fn release(&mut self, id: AgentId) -> Result<(), Diagnostic> {
        let me = self.living(id)?;
        self.world.agents.signals[me] &= !signal::CONTROLLED;
        Ok(())
    }
}
