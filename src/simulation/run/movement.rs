//! The `steer` and `move` stages of a tick: steering, integration and collisions.

use std::sync::Mutex;

use super::Run;
use super::batch::steer_batch;
use super::profile::{BatchTimes, Lap};
use super::workers::batch_size;
use crate::mind::note_passing;
use crate::sense::View;
use crate::world::{Motion, signal};

impl Run {
    /// Works out every move before any is made. Agents go in the grid's order, so that neighbours share the cache.
    pub(super) fn steer(&mut self) {
        if !self.world.pending.launches.is_empty() {
            self.warn_of_overspeed();
        }
        self.rank();
        self.coordinate();
        let moves = &mut self.scratch.moves;
        moves.resize(self.world.agents.len(), Motion::default());
        let (mut rest, registry) = (&mut moves[..], &self.program.registry);
        let view = View { world: &self.world, terrain: &self.terrain, index: &self.index };
        for (kind, grid) in self.index.grids_of_kinds().iter().enumerate() {
            let (mut lap, moves) =
                (Lap::start(&self.profile), rest.split_off_mut(..grid.agents().len()).unwrap_or_default());
            let size = batch_size(moves.len());
            let (commands, timed) =
                (&self.scratch.commands, self.profile.is_some().then(Mutex::<Vec<BatchTimes>>::default));
            let steer = |(nth, moves): (usize, &mut [Motion])| {
                let mut times = timed.is_some().then(BatchTimes::default);
                steer_batch(view, registry, (kind, nth * size), moves, commands, times.as_mut());
                timed.iter().flat_map(Mutex::lock).for_each(|mut all| all.extend(times.take()));
            };
            self.workers.share(moves.chunks_mut(size).enumerate(), steer);
            if let (Some(profile), Some(Ok(batches))) = (&mut self.profile, timed.map(Mutex::into_inner)) {
                profile.add_steering(kind as u16, lap.take(), &batches);
            }
        }
    }

    pub(super) fn make_moves(&mut self) {
        self.keep_within_fences();
        let world = &mut self.world;
        world.kinematic_poses(&mut self.scratch.kinematic_poses);
        let in_order = self.index.grids_of_kinds().iter().flat_map(|grid| grid.agents());
        for (&me, motion) in in_order.zip(&self.scratch.moves) {
            let (me, agents) = (me as usize, &mut world.agents);
            (agents.position[me], agents.velocity[me], agents.heading[me]) =
                (motion.position, motion.velocity, motion.heading);
            (agents.stuck[me], agents.signals[me]) = (motion.stuck, motion.signals);
        }
        world.keep_desired_velocities(&self.scratch.kinematic_poses);
        note_passing(&mut self.context().0);
        let mut commands = self.scratch.commands.in_order();
        commands.retain(|(me, _)| !self.world.is_being_removed(*me));
        self.context().0.release_cover();
        self.context().0.apply_commands(commands.into_iter());
        let (world, registry) = (&mut self.world, &self.program.registry);
        if registry.kinds.iter().any(|kind| kind.states.iter().any(|state| state.body.is_solid())) {
            world.put_back(&self.scratch.kinematic_poses, true);
            self.scratch.contacts.resolve(
                &mut world.agents,
                &self.terrain.obstacles,
                &self.index.fences,
                world.clock.dt,
            );
            world.put_back(&self.scratch.kinematic_poses, false);
        }
        for (kind, members) in registry.kinds.iter().zip(&self.index.members) {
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
                        world.mark_for_removal(me, &kind.key);
                    }
                }
            }
        }
        self.is_indexed = false;
    }
}
