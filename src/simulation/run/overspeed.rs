//! Warns of an agent that is spawned or placed faster than its `max_speed`, which its next move would cut without a word.

use super::Run;
use crate::space::maths::length;
use crate::steering::Number;
use crate::value::short;
use crate::world::{Launch, signal};

impl Run {
    /// Call it once the newborn have decided, since a first `think` may choose a faster state.
    pub(super) fn warn_of_overspeed(&mut self) {
        let launches = std::mem::take(&mut self.world.pending.launches);
        let (program, agents) = (&*self.program, &self.world.agents);
        for (id, launch) in launches {
            let Some(me) = agents.find(id).filter(|&me| agents.signals[me] & signal::CONTROLLED == 0) else { continue };
            let (kind, speed) = (&program.registry.kinds[agents.kind[me] as usize], length(agents.velocity[me]));
            let body = &kind.state(agents.state[me]).body;
            let unscaled = body.resolve(&agents.params[me]);
            let is_excused = agents.signals[me] & signal::SLOWING != 0
                || self.world.kinematic.contains_key(&id)
                || self.world.is_pushed(me)
                || agents.extras(me).is_some_and(|it| !it.params_of_game.is_empty());
            if !unscaled.is_exceeded_by(agents.velocity[me]) || is_excused {
                continue;
            }
            let is_tweaked = |number: Number| {
                let name =
                    if let Number::Param(nth) = number { &kind.params.names[nth as usize] } else { return false };
                program.setup.tweaks.iter().any(|it| it.kind == kind.name && it.param == *name)
            };
            let place = match launch {
                Launch::Scene(nth) if !body.speed_settings().into_iter().any(is_tweaked) => {
                    let Some(group) = program.scene.groups.get(nth) else { continue };
                    program
                        .scene
                        .place_of_group(nth, &[if group.start.velocity.is_some() { "velocity" } else { "speed" }])
                }
                // A script may have worked its speed out from any param.
                Launch::Script(place) if program.setup.tweaks.is_empty() => place,
                _ => continue,
            };
            if self.log.is_new(format!("overspeed {place} {}", kind.name)) {
                let (speed, most) = (short(speed.into()), short(unscaled.max_speed.into()));
                let message =
                    format!("{} is given a speed of {speed}, and is slowed to its `max_speed`, {most}", kind.name);
                let hint = "raise `max_speed` in its `body`, or use `push` for a burst that wears off";
                self.log.problem(place.warning(message).with_hint(hint));
            }
        }
    }
}
