//! One tick: sense, decide, steer, move, settle.

use std::sync::Mutex;

use super::Run;
use super::batch::steer_batch;
use super::profile::{BatchTimes, Lap, Part};
use super::workers::batch_size;
use crate::mind::{Argument, Ask, Scripts, Stage, Timings, decide, note_passing};
use crate::program::Program;
use crate::script::{Caller, Library, Memory};
use crate::sense::{View, note_named_sightings};
use crate::steering::FunctionId;
use crate::world::{Motion, signal};

impl Run {
    /// The first part of a tick: sense and decide.
    pub fn start_tick(&mut self) {
        let mut lap = Lap::start(&self.profile);
        self.log.start_tick(self.world.run_clock().tick);
        self.start_director();
        self.play_input();
        let tick = self.world.clock.tick;
        self.world.drawings.retain(|(until, _)| *until > tick);
        self.sense();
        self.notice();
        self.gather_sightings();
        self.find_players();
        if self.program.cast.kinds.iter().any(|kind| kind.has_trees && kind.uses_ranks) {
            // A tree tries a formation before it starts it.
            self.rank();
        }
        lap.end(Part::Sense, &mut self.profile);
        let mut mailbox = std::mem::take(&mut self.scratch.mailbox);
        self.with_scripts(|stage, scripts| decide(stage, scripts, &mut mailbox));
        self.scratch.mailbox = mailbox;
        self.keep_budget();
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

    pub fn stage(&mut self) -> (Stage<'_>, &Library, &Memory, Option<&mut Timings>) {
        let (Program { cast, library, .. }, terrain) = (&*self.program, &mut self.terrain);
        let stage = Stage { world: &mut self.world, cast, terrain, index: &self.index, log: &mut self.log };
        (stage, library, &self.memory, self.profile.as_mut().map(|profile| &mut profile.deciding))
    }

    pub fn with_scripts(&mut self, work: impl FnOnce(&mut Stage, &mut Caller)) {
        let (mut stage, library, memory, timings) = self.stage();
        library.enter(&mut stage, memory, timings, work);
    }

    fn direct(&mut self, function: Option<FunctionId>) {
        if let Some(function) = function {
            self.sense();
            let dt = Argument::Seconds(1.0 / self.world.clock.rate);
            self.with_scripts(|stage, scripts| drop(scripts.call(stage, function, None, dt, Ask::Nothing)));
            self.settle();
        }
    }

    pub(super) fn start_director(&mut self) {
        if !std::mem::replace(&mut self.world.director_started, true) {
            self.direct(self.program.cast.director.as_ref().and_then(|director| director.start));
        }
    }

    pub fn finish_director(&mut self) {
        self.direct(self.program.cast.director.as_ref().and_then(|director| director.finish));
    }

    pub fn view(&self) -> View<'_> {
        View { world: &self.world, terrain: &self.terrain, index: &self.index }
    }

    /// Indexes the agents and notes what they see, unless nothing has moved since.
    pub fn sense(&mut self) {
        if std::mem::replace(&mut self.is_indexed, true) {
            return;
        }
        self.index.fill(&self.world.agents, &self.program.cast.names, &self.program.cast.radii, &self.terrain.bounds);
        let (view, cast) =
            (View { world: &self.world, terrain: &self.terrain, index: &self.index }, &self.program.cast);
        for ((kind, grid), number) in cast.kinds.iter().zip(&self.index.grids).zip(0..) {
            let Some(cells) = kind.recall else { continue };
            let lap = Lap::start(&self.profile);
            let batches = grid.agents().chunks(batch_size(grid.agents().len()));
            self.workers.share(batches, |batch| view.note_sightings(batch, cells));
            lap.end_sensing(number, &mut self.profile);
        }
        if !self.world.named.is_empty() {
            let watchers = cast.kinds.iter().zip(&self.index.members).filter(|(kind, _)| kind.recall.is_some());
            for &me in watchers.flat_map(|(_, members)| members) {
                note_named_sightings(&mut self.world, &self.terrain, &self.index, &cast.names.everyone, me as usize);
            }
        }
    }

    /// Brings up to date all that steering reads, for a dry run between ticks.
    pub fn look_closely(&mut self) {
        self.sense();
        self.rank();
        self.find_players();
    }

    /// A body that a game moves is a player if it has no steering of its own.
    pub(super) fn find_players(&mut self) {
        let (cast, world, agents) = (&self.program.cast, &self.world, &self.world.agents);
        if cast.kinds.iter().any(|kind| kind.skipped.is_some()) {
            self.index.find_players(agents, &self.terrain.bounds, |me| {
                let kind = &cast.kinds[agents.kind[me] as usize];
                let is_carried = || world.carried.contains_key(&agents.id[me]);
                kind.is_controlled
                    || agents.signals[me] & signal::CONTROLLED != 0
                    || (kind.state(agents.state[me]).plan.root.is_none() && is_carried())
            });
        }
    }

    /// Counts off the agents in each state, for formations, and allows for the bodies that they have now.
    pub(super) fn rank(&mut self) {
        self.index.forget_extremes();
        self.index.ranks.clear();
        let (cast, agents) = (&self.program.cast, &self.world.agents);
        let state = |me: usize| cast.kinds[agents.kind[me] as usize].state(agents.state[me]).in_family;
        for family in cast.families.iter().filter(|it| it.iter().any(|&kind| cast.kinds[kind as usize].uses_ranks)) {
            self.index.rank(agents, family, state);
        }
    }

    /// Works out every move before any is made. Agents go in the grid's order, so that neighbours share the cache.
    fn steer(&mut self) {
        self.rank();
        let moves = &mut self.scratch.moves;
        moves.resize(self.world.agents.len(), Motion::default());
        let (mut rest, cast) = (&mut moves[..], &self.program.cast);
        let view = View { world: &self.world, terrain: &self.terrain, index: &self.index };
        for (kind, grid) in self.index.grids_of_kinds().iter().enumerate() {
            let (mut lap, moves) =
                (Lap::start(&self.profile), rest.split_off_mut(..grid.agents().len()).unwrap_or_default());
            let size = batch_size(moves.len());
            let (deeds, timed) = (&self.scratch.deeds, self.profile.is_some().then(Mutex::<Vec<BatchTimes>>::default));
            let steer = |(nth, moves): (usize, &mut [Motion])| {
                let mut times = timed.is_some().then(BatchTimes::default);
                steer_batch(view, cast, (kind, nth * size), moves, deeds, times.as_mut());
                timed.iter().flat_map(Mutex::lock).for_each(|mut all| all.extend(times.take()));
            };
            self.workers.share(moves.chunks_mut(size).enumerate(), steer);
            if let (Some(profile), Some(Ok(batches))) = (&mut self.profile, timed.map(Mutex::into_inner)) {
                profile.add_steering(kind as u16, lap.take(), &batches);
            }
        }
    }

    fn make_moves(&mut self) {
        let world = &mut self.world;
        world.stances(&mut self.scratch.stances);
        let in_order = self.index.grids_of_kinds().iter().flat_map(|grid| grid.agents());
        for (&me, motion) in in_order.zip(&self.scratch.moves) {
            let (me, agents) = (me as usize, &mut world.agents);
            (agents.position[me], agents.velocity[me], agents.heading[me]) =
                (motion.position, motion.velocity, motion.heading);
            (agents.stuck[me], agents.signals[me]) = (motion.stuck, motion.signals);
        }
        world.keep_wishes(&self.scratch.stances);
        note_passing(&mut self.stage().0);
        let deeds = self.scratch.deeds.in_order();
        self.stage().0.release_cover();
        self.stage().0.carry_out(deeds.into_iter());
        let (world, cast) = (&mut self.world, &self.program.cast);
        if cast.kinds.iter().any(|kind| kind.states.iter().any(|state| state.body.is_solid())) {
            world.put_back(&self.scratch.stances, true);
            self.scratch.contacts.resolve(&mut world.agents, &self.terrain.obstacles, world.clock.dt);
            world.put_back(&self.scratch.stances, false);
        }
        for (kind, members) in cast.kinds.iter().zip(&self.index.members) {
            if let Some(gaze) = kind.senses.gaze {
                for (agents, me) in members.iter().map(|&me| (&world.agents, me as usize)) {
                    let is_its_own = agents.signals[me] & signal::CONTROLLED == 0;
                    gaze.turn(&agents.row[me], agents.heading[me], is_its_own, world.clock.dt);
                }
            }
            if kind.states.iter().any(|state| state.body.is_mortal()) {
                for me in members.iter().map(|&me| me as usize) {
                    let age = (world.clock.tick + 1).wrapping_sub(world.agents.born[me]);
                    if age >= world.clock.ticks(world.agents.body[me].lifespan.into()) {
                        world.doom(me, &kind.key);
                    }
                }
            }
        }
        self.is_indexed = false;
    }
}
