//! Custom drawing: the looks that scripts draw with a `draw` function.

use crate::mind::{Argument, Ask, Scripts};
use crate::shape::Shape;
use crate::simulation::Simulation;

impl Simulation {
    /// Calls the looks' `draw` functions.
    pub(crate) fn drawn_looks(&mut self) -> Vec<Shape> {
        let mut shapes = Vec::new();
        if self.run.program.registry.kinds.iter().flat_map(|kind| &kind.states).any(|state| state.look.draw.is_some()) {
            self.run.sense();
            self.run.log.start_tick(self.run.world.run_clock().tick);
            self.run.with_scripts(|context, scripts| {
                for me in 0..context.world.agents.len() {
                    if let Some(draw) = context.kind(me).state(context.world.agents.state[me]).look.draw {
                        scripts.call(context, draw, Some(me), Argument::Seconds(0.0), Ask::Drawing);
                    }
                }
                shapes = scripts.take_shapes();
            });
        }
        shapes
    }
}
