//! The `settle` stage: births, removals and whatever else had to wait for the end of the tick.

use glam::Vec2;

use super::Run;
use crate::diagnostic::Result;
use crate::program::Traits;
use crate::scene::{Dealer, Start};
use crate::space::maths::{direction, unit};
use crate::space::{Figure, Terrain};
use crate::world::{Birth, Newborn, random, signal};

/// Position, velocity and heading. `stream` is the agent's own, so that nobody else's start affects it.
pub(super) fn starting_motion(terrain: &Terrain, start: &Start, stream: u64, radius: f32) -> [Vec2; 3] {
    let mut generator = random::generator(stream, random::PLACEMENT);
    let any_way = 360.0 * random::uniform(&mut generator);
    let heading = direction(start.heading.unwrap_or(any_way));
    let everywhere = Figure::Rect { at: terrain.bounds.size * 0.5, size: terrain.bounds.size };
    let position = match start.at {
        Some(at) => terrain.obstacles.eject(at, radius),
        None => {
            terrain.free_point(start.area.as_ref().unwrap_or(&everywhere), radius, || random::uniform(&mut generator))
        }
    };
    let velocity = start.velocity.or(start.speed.map(|speed| heading * speed)).unwrap_or_default();
    [position, velocity, Some(unit(velocity)).filter(|along| *along != Vec2::ZERO).unwrap_or(heading)]
}

impl Run {
    /// Adds agents from an entry of the scene.
    pub(super) fn populate(&mut self, nth: usize, count: usize) {
        let program = self.program.clone();
        let group = &program.scene.groups[nth];
        let mut birth = Birth { kind: group.kind.clone(), name: group.name.clone(), ..Birth::default() };
        let everyone = 0..if group.shares.is_empty() { 0 } else { self.world.agents.len() };
        let living = everyone.filter(|&me| self.world.agents.group[me] == Some(nth as u32));
        let mut dealer = Dealer::new(&group.shares, living.map(|me| self.world.personality(me).map_or("", |it| it)));
        for _ in 0..count {
            (birth.id, birth.personality) = (self.world.next_id, dealer.deal().or(group.personality.as_ref()).cloned());
            self.world.next_id += 1;
            self.add_agent(&birth, &group.start, Some(nth as u32));
        }
    }

    fn add_agent(&mut self, birth: &Birth, start: &Start, group: Option<u32>) {
        let (program, world, id) = (&*self.program, &mut self.world, birth.id);
        let Some(number) = program.cast.find_variant(&birth.kind, birth.personality.as_ref()) else { return };
        let kind = &program.cast.kinds[number as usize];
        let born = world.births.entry(kind.name.clone()).or_default();
        *born += 1;
        let (stream, state) = (random::stream(world.seed, &kind.name, *born), kind.innermost(0));
        let personality = birth.personality.as_ref().and_then(|name| world.number_personality(name));
        let traits =
            Traits { id, stream, group, personality: birth.personality.as_ref(), own: &birth.params, of_game: &[] };
        let params = program.params(kind, &traits);
        let params = world
            .agents
            .params
            .last()
            .filter(|last| world.agents.kind.last() == Some(&number) && **last == params)
            .cloned()
            .unwrap_or(params);
        let body = kind.body(state, &params);
        let (motion, row) = (starting_motion(&self.terrain, start, stream, body.radius), kind.layout.new_row());
        let me = world.agents.push(
            Newborn { id, kind: number, state, group, personality, params, stream, row, body, motion },
            world.clock.tick,
        );
        self.scratch.contacts.newcomers.extend(body.solid.then_some((id, start.at.is_none())));
        if birth.name.is_some() || !birth.params.is_empty() {
            let extras = world.agents.extras_mut(me);
            (extras.name, extras.params) = (birth.name.clone(), birth.params.clone());
            world.named.extend(birth.name.clone().map(|name| (name, id)));
        }
        if let Some(memory) = &birth.memory {
            self.memory.implant(&program.library, id, &kind.memories, memory);
        }
        self.is_indexed = false;
    }

    /// Removes agents as a script would, so that their `exit` functions run.
    pub fn dismiss(&mut self, ids: &[u32]) {
        let living: Vec<usize> = ids.iter().filter_map(|&id| self.world.agents.find(id)).collect();
        if !living.is_empty() {
            self.sense();
            living
                .into_iter()
                .for_each(|me| self.world.doom(me, &self.program.cast.kinds[self.world.agents.kind[me] as usize].key));
            self.settle();
        }
    }

    pub fn settle(&mut self) {
        if !self.world.pending.conversions.is_empty() {
            self.prepare_conversions();
        }
        if !self.world.pending.removals.is_empty() {
            self.run_exits();
        }
        self.settle_terrain();
        let (world, obstacles) = (&mut self.world, &self.terrain.obstacles);
        world.pending.scent.drain(..).for_each(|(scent, at, amount)| world.scents[scent].lay(at, amount, obstacles));
        for (id, at, velocity) in world.pending.placements.drain(..) {
            let (Some(me), agents) = (world.agents.find(id), &mut world.agents) else { continue };
            agents.position[me] = obstacles.eject(at, agents.body[me].radius);
            self.previous.jump(id);
            agents.velocity[me] = velocity.unwrap_or(agents.velocity[me]);
            self.scratch.contacts.newcomers.extend(agents.body[me].solid.then_some((id, false)));
            self.is_indexed = false;
        }
        self.remove_doomed();
        if !self.world.pending.retagged.is_empty() {
            self.settle_tags();
        }
        if !self.world.pending.conversions.is_empty() {
            self.convert();
        }
        for birth in std::mem::take(&mut self.world.pending.births) {
            match self.prepare_for(&birth) {
                Ok(()) => self.add_agent(
                    &birth,
                    &Start {
                        at: birth.at,
                        area: None,
                        velocity: birth.velocity,
                        speed: birth.speed,
                        heading: birth.heading,
                    },
                    None,
                ),
                Err(error) => {
                    self.log.problem(error.with_note(format!("no {} is spawned until this is mended", birth.kind)))
                }
            }
        }
        self.world.pending.growth.clear();
        self.world.pending.new_tags.clear();
        self.make_room();
    }

    /// Moves solid bodies that have just been put down out of each other.
    pub(super) fn make_room(&mut self) {
        if !self.scratch.contacts.newcomers.is_empty() {
            let (world, stances) = (&mut self.world, &mut self.scratch.stances);
            world.stances(stances);
            world.put_back(stances, true);
            self.scratch.contacts.make_room(&mut world.agents, &self.terrain.obstacles, world.clock.tick == 0);
            world.put_back(stances, false);
        }
    }

    /// Runs the `exit` functions of the doomed, which may doom others.
    fn run_exits(&mut self) {
        self.world.pending.removals.sort_unstable();
        self.with_scripts(|stage, scripts| {
            let mut done = 0;
            while let Some(&me) = stage.world.pending.removals.get(done) {
                stage.run_exits(scripts, me as usize);
                done += 1;
            }
        });
    }

    /// Removes the doomed.
    pub(super) fn remove_doomed(&mut self) {
        let world = &mut self.world;
        world.release_doomed();
        let removals = &mut world.pending.removals;
        if !removals.is_empty() {
            removals.sort_unstable();
            self.memory.forget(removals.iter().map(|&me| world.agents.id[me as usize]));
            world.named.retain(|_, id| {
                world.agents.find(*id).is_some_and(|me| world.agents.signals[me] & signal::DOOMED == 0)
            });
            world.agents.remove(removals);
            removals.clear();
            self.is_indexed = false;
        }
    }

    /// Loads what a birth needs, and checks it if that could not be done when it was asked for.
    fn prepare_for(&mut self, birth: &Birth) -> Result<()> {
        self.include(&birth.kind)?;
        birth.personality.iter().try_for_each(|name| self.discover_personality(&birth.kind, name))?;
        let Some(place) = &birth.place else { return Ok(()) };
        self.program.cast.accept(birth).map_err(|(message, hint)| place.error(message).with_hint(hint))
    }
}
