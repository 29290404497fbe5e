//! Rounds: winning, losing and restarting within one run.

use super::Run;
use super::profile::{Lap, Part};
use crate::input::Controls;
use crate::limits;
use crate::world::{Earlier, Findings, Message, Recipient, Restart, World};

/// What a script has declared with `world:win` or `world:lose`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// False for a loss.
    pub is_win: bool,
    /// What it said, which may be empty.
    pub message: String,
    /// When, by [`Simulation::time`](crate::Simulation::time).
    pub time: f64,
}

impl Run {
    pub fn outcome(&self) -> Option<Outcome> {
        let ending = self.world.round.ending.as_ref()?;
        Some(Outcome { is_win: ending.is_win, message: ending.message.to_string(), time: ending.time })
    }

    /// The new round is the first one again, bit for bit. The run's own clock goes on, and so the timeline does too.
    pub fn start_over(&mut self, restart: Restart) {
        let mut lap = Lap::start(&self.profile);
        let (clock, old) = (self.world.run_clock(), &mut self.world);
        let mut world = World::new(self.program.seed(), self.program.scene.tick_rate);
        world.earlier = Earlier { ticks: clock.tick, seconds: clock.time() };
        (world.mouse, world.controls) = (old.mouse, Controls { taken: None, ..old.controls.clone() });
        (world.measures, world.budget) = (std::mem::take(&mut old.measures), std::mem::take(&mut old.budget));
        world.findings = Findings { anchors: Vec::new(), turnings: Vec::new(), ..std::mem::take(&mut old.findings) };
        world.pending.for_game = std::mem::take(&mut old.pending.for_game);
        // What was sent to the game in the round's last tick would have arrived in the next.
        let is_on_its_way = |it: &Message| matches!(it.to, Recipient::Game) && it.due <= old.clock.tick;
        world.pending.for_game.extend(old.pending.messages.drain(..).filter(is_on_its_way));
        world.pending.for_game.truncate(limits::MESSAGES);
        world.faults = old.faults.leaks();
        let profile = self.profile.take();
        self.lay_out(world);
        self.profile = profile;
        if let (Some(director), Some(memory)) = (&self.program.registry.director, &restart.memory) {
            self.memory.implant(&self.program.library, 0, &director.memories, memory);
        }
        self.start_director();
        lap.end(Part::Settle, &mut self.profile);
    }
}
