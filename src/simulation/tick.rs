//! One tick: sense, decide, steer, move, settle.

use std::sync::Arc;

use glam::Vec2;
use rayon::prelude::*;

use super::Simulation;
use super::profile::{Lap, Part};
use crate::mind::{Argument, Ask, Cast, Scripts, Stage, decide};
use crate::script::Caller;
use crate::sense::View;
use crate::steering::{FunctionId, Pilot};
use crate::world::{Body, Motion, integrate, signal};

/// Fewer agents than this are quicker to steer than to share out.
const CROWD: usize = 2048;
/// Agents that a thread takes at a time.
const BATCH: usize = 256;

impl Simulation {
    /// Advances by one tick. An error in a script stops only the function that it is in; see [`problems`](Self::problems).
    pub fn step(&mut self) {
        self.adopt_latest();
        self.advance();
    }

    /// One tick of the program that the world is laid out for, which after a rewind may be an old one.
    pub(crate) fn advance(&mut self) {
        let mut lap = Lap::start(&self.profile);
        self.log.start_tick();
        self.start_director();
        let tick = self.world.clock.tick;
        self.world.drawings.retain(|(until, _)| *until > tick);
        self.sense();
        lap.end(Part::Sense, &mut self.profile);
        let mut post = std::mem::take(&mut self.scratch.post);
        self.with_scripts(|stage, scripts| decide(stage, scripts, &mut post));
        self.scratch.post = post;
        lap.end(Part::Decide, &mut self.profile);
        self.steer();
        lap.end(Part::Steer, &mut self.profile);
        self.make_moves();
        lap.end(Part::Move, &mut self.profile);
        self.world.clock.tick += 1;
        self.settle();
        self.world.scents.iter_mut().for_each(|scent| scent.age(self.world.clock.dt, &mut self.scratch.scent));
        lap.end(Part::Settle, &mut self.profile);
    }

    pub(super) fn with_scripts(&mut self, work: impl FnOnce(&mut Stage, &mut Caller)) {
        let program = &*self.program;
        let mut stage = Stage {
            world: &mut self.world,
            cast: &program.cast,
            terrain: &program.terrain,
            index: &self.index,
            log: &mut self.log,
        };
        program.library.enter(
            &mut stage,
            &self.memory,
            self.profile.as_mut().map(|profile| &mut profile.functions),
            work,
        );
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

    /// Runs the director's `finish`, which is where a scene checks its expectations.
    pub fn finish(&mut self) {
        self.direct(self.program.cast.director.as_ref().and_then(|director| director.finish));
    }

    pub(crate) fn view(&self) -> View<'_> {
        View { world: &self.world, terrain: &self.program.terrain, index: &self.index }
    }

    /// The threads to share work between, if there is enough of it.
    fn pool(&mut self) -> Option<Arc<rayon::ThreadPool>> {
        if self.world.agents.len() < CROWD {
            return None;
        }
        let threads = *self.threads.get_or_insert_with(|| std::thread::available_parallelism().map_or(1, usize::from));
        if threads > 1 && self.pool.is_none() {
            self.pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().ok().map(Arc::new);
        }
        self.pool.clone()
    }

    /// Indexes the agents and notes what they see, unless nothing has moved since.
    pub(crate) fn sense(&mut self) {
        if std::mem::replace(&mut self.is_indexed, true) {
            return;
        }
        self.index.fill(&self.world.agents, &self.program.cast.radii, &self.program.terrain.bounds);
        let pool = self.pool();
        let (view, cast) = (self.view(), &self.program.cast);
        for (kind, grid) in cast.kinds.iter().zip(&self.index.grids) {
            let Some(cells) = kind.recall else { continue };
            let look = |&me: &u32| {
                let eye = view.eye(me as usize);
                (0..cast.kinds.len() as u16)
                    .filter(|_| eye.body.recall > 0.0)
                    .for_each(|kind| eye.note_sighting(kind, cells));
            };
            match &pool {
                Some(pool) => pool.install(|| grid.agents.par_iter().with_min_len(BATCH).for_each(look)),
                None => grid.agents.iter().for_each(look),
            }
        }
    }

    /// Counts off the agents in each state, for formations.
    pub(super) fn rank(&mut self) {
        for (number, kind) in self.program.cast.kinds.iter().enumerate().filter(|(_, kind)| kind.uses_ranks) {
            self.index.rank(&self.world.agents, number, kind.states.len());
        }
    }

    /// Works out every move before any is made. Agents go in the grid's order, so that neighbours share the cache.
    fn steer(&mut self) {
        self.rank();
        let (pool, mut moves) = (self.pool(), std::mem::take(&mut self.scratch.moves));
        moves.resize(self.world.agents.len(), Motion::default());
        let (mut rest, cast) = (&mut moves[..], &self.program.cast);
        let view = View { world: &self.world, terrain: &self.program.terrain, index: &self.index };
        for (kind, grid) in self.index.grids.iter().enumerate() {
            let (mut lap, moves) =
                (Lap::start(&self.profile), rest.split_off_mut(..grid.agents.len()).unwrap_or_default());
            match pool.as_ref().filter(|_| moves.len() > BATCH) {
                Some(pool) => pool.install(|| {
                    moves
                        .par_chunks_mut(BATCH)
                        .enumerate()
                        .for_each(|(nth, moves)| steer_batch(view, cast, kind, nth * BATCH, moves))
                }),
                None => steer_batch(view, cast, kind, 0, moves),
            }
            lap.end_kind(&cast.kinds[kind].name, &mut self.profile);
        }
        self.scratch.moves = moves;
    }

    fn make_moves(&mut self) {
        let world = &mut self.world;
        let in_order = self.index.grids.iter().flat_map(|grid| &grid.agents);
        for (&me, motion) in in_order.zip(&self.scratch.moves) {
            let (me, agents) = (me as usize, &mut world.agents);
            (agents.position[me], agents.velocity[me], agents.heading[me]) =
                (motion.position, motion.velocity, motion.heading);
            (agents.stuck[me], agents.signals[me]) = (motion.stuck, motion.signals);
        }
        let cast = &self.program.cast;
        if cast.kinds.iter().any(|kind| kind.states.iter().any(|state| state.body.is_solid())) {
            self.scratch.contacts.resolve(&mut world.agents, &self.program.terrain.obstacles, world.clock.dt);
        }
        for (kind, members) in cast
            .kinds
            .iter()
            .zip(&self.index.members)
            .filter(|(kind, _)| kind.states.iter().any(|state| state.body.is_mortal()))
        {
            for me in members.iter().map(|&me| me as usize) {
                if world.clock.tick + 1 - world.agents.born[me]
                    >= world.clock.ticks(world.agents.body[me].lifespan.into())
                {
                    world.doom(me, &kind.name);
                }
            }
        }
        self.is_indexed = false;
    }
}

/// Steers the agents of one kind from `first` on in its grid.
fn steer_batch(view: View, cast: &Cast, kind: usize, first: usize, moves: &mut [Motion]) {
    let (agents, grid, kind) = (&view.world.agents, &view.index.grids[kind], &cast.kinds[kind]);
    let (dt, obstacles) = (view.world.clock.dt, &view.terrain.obstacles);
    for (slot, motion) in (first..).zip(moves) {
        let me = grid.agents[slot] as usize;
        let (eye, velocity) = (view.eye(me), grid.velocity(slot));
        let signals = agents.signals[me] & !(signal::ARRIVED | signal::NO_WAY | signal::SHARP_TURN);
        let mut now =
            Motion { position: eye.position, velocity, heading: eye.heading, stuck: agents.stuck[me], signals };
        if signals & signal::CONTROLLED != 0 {
            *motion = integrate(
                now,
                Vec2::ZERO,
                None,
                &Body { max_speed: f32::INFINITY, turn_rate: f32::INFINITY, ..*eye.body },
                dt,
                obstacles,
            );
            continue;
        }
        let mut pilot = Pilot::new(eye, velocity, &kind.state(agents.state[me]).plan, kind.recall);
        // Weights upon weights can overflow.
        let force = Some(pilot.run()).filter(|force| force.is_finite()).unwrap_or_default();
        now.signals |= pilot.signals;
        *motion = integrate(now, force, pilot.facing, eye.body, dt, obstacles);
    }
}
