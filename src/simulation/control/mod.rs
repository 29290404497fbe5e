//! What the command line and the studio may do to a run, beyond what a game may.

pub(crate) mod console;
mod stuck;
pub(crate) mod until;

use super::Simulation;
use crate::mind::{Argument, Ask, Scripts};
use crate::shape::Shape;

impl Simulation {
    /// Calls the looks' `draw` functions.
    pub(crate) fn drawn_looks(&mut self) -> Vec<Shape> {
        let mut shapes = Vec::new();
        if self.program.cast.kinds.iter().flat_map(|kind| &kind.states).any(|state| state.look.draw.is_some()) {
            self.sense();
            self.log.start_tick(self.world.run_clock().tick);
            self.with_scripts(|stage, scripts| {
                for me in 0..stage.world.agents.len() {
                    if let Some(draw) = stage.kind(me).state(stage.world.agents.state[me]).look.draw {
                        scripts.call(stage, draw, Some(me), Argument::Seconds(0.0), Ask::Drawing);
                    }
                }
                shapes = scripts.take_shapes();
            });
        }
        shapes
    }
}
