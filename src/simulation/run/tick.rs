//! One tick: sense, decide, steer, move, settle.

use super::Run;
use super::profile::{Lap, Part};
use crate::mind::{Argument, Ask, DecisionContext, Scripts, Timings, decide};
use crate::program::Program;
use crate::script::{Caller, Library, Memory};
use crate::steering::FunctionId;

impl Run {
    /// The first part of a tick: sense and decide.
    pub fn start_tick(&mut self) {
        let mut lap = Lap::start(&self.profile);
        self.log.start_tick(self.world.run_clock().tick);
        self.start_director();
        self.play_input();
        let tick = self.world.clock.tick;
        self.world.drawings.retain(|(until, _)| *until > tick);
        self.world.faults.expire(self.world.clock, |id| self.world.agents.find(id).is_some());
        self.sense();
        self.notice();
        self.gather_sightings();
        self.find_players();
        self.raise_fences();
        if self.program.registry.kinds.iter().any(|kind| (kind.has_trees || kind.runs_tasks) && kind.uses_ranks) {
            // A tree tries a formation before it starts it.
            self.rank();
        }
        lap.end(Part::Sense, &mut self.profile);
        let mut mailbox = std::mem::take(&mut self.scratch.mailbox);
        self.with_scripts(|context, scripts| decide(context, scripts, &mut mailbox));
        self.scratch.mailbox = mailbox;
        self.keep_budget();
        self.warn_of_coarse_positions();
        lap.end(Part::Decide, &mut self.profile);
    }

    /// The rest of it: steer, move and settle.
    pub fn finish_tick(&mut self) {
        let mut lap = Lap::start(&self.profile);
        self.steer();
        lap.end(Part::Steer, &mut self.profile);
        self.make_moves();
        lap.end(Part::Move, &mut self.profile);
        self.world.clock.tick += 1;
        self.settle();
        self.world.scents.iter_mut().for_each(|scent| scent.age(self.world.clock.dt, &mut self.scratch.scent));
        lap.end(Part::Settle, &mut self.profile);
    }

    pub fn context(&mut self) -> (DecisionContext<'_>, &Library, &Memory, Option<&mut Timings>) {
        let (Program { registry, library, .. }, terrain) = (&*self.program, &mut self.terrain);
        let context =
            DecisionContext { world: &mut self.world, registry, terrain, index: &self.index, log: &mut self.log };
        (context, library, &self.memory, self.profile.as_mut().map(|profile| &mut profile.deciding))
    }

    pub fn with_scripts(&mut self, work: impl FnOnce(&mut DecisionContext, &mut Caller)) {
        let (mut context, library, memory, timings) = self.context();
        library.enter(&mut context, memory, timings, work);
    }

    fn direct(&mut self, function: Option<FunctionId>) {
        if let Some(function) = function {
            self.sense();
            let dt = Argument::Seconds(1.0 / self.world.clock.rate);
            self.with_scripts(|context, scripts| drop(scripts.call(context, function, None, dt, Ask::Nothing)));
            self.settle();
        }
    }

    pub(super) fn start_director(&mut self) {
        if !std::mem::replace(&mut self.world.director_started, true) {
            self.direct(self.program.registry.director.as_ref().and_then(|director| director.start));
        }
    }

    pub fn finish_director(&mut self) {
        self.direct(self.program.registry.director.as_ref().and_then(|director| director.finish));
    }
}
