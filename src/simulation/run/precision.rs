//! Warns of agents whose steps are too small for their coordinates. A position has about seven significant digits.

use super::Run;
use crate::value::short;

/// Rounding may change a step at full speed by this share before there is a warning.
const TOLERANCE: f32 = 0.02;
/// Ticks between checks, since an agent may walk or be placed far out.
const EVERY: u32 = 256;

impl Run {
    pub(super) fn warn_of_coarse_positions(&mut self) {
        let (clock, agents) = (self.world.clock, &self.world.agents);
        if !clock.tick.is_multiple_of(EVERY) {
            return;
        }
        for me in 0..agents.len() {
            let (furthest, step) = (agents.position[me].abs().max_element(), agents.body[me].max_speed * clock.dt);
            let error = 0.5 * (furthest.next_up() - furthest);
            let kind = &self.program.registry.kinds[agents.kind[me] as usize];
            let is_steered = || kind.state(agents.state[me]).plan.root.is_some() && agents.speed_scale(me) >= 1.0;
            if step > 0.0
                && error > TOLERANCE * step
                && is_steered()
                && self.log.is_new(format!("coarse {}", kind.name))
            {
                let [step, grain, furthest] = [step, 2.0 * error, furthest].map(|it| short(it.into()));
                let message = format!(
                    "{} moves at most {step} in a tick, but positions {furthest} from the origin are rounded to {grain}",
                    kind.name
                );
                let scene = &self.program.scene;
                let place = agents.group[me]
                    .map_or(kind.state(0).place.clone(), |it| scene.place_of_group(it as usize, &["at"]));
                let hint =
                    "its speed will be wrong, or it will not move; bring the scene nearer (0, 0), or lower `tick_rate`";
                self.log.problem(place.warning(message).with_hint(hint));
            }
        }
    }
}
