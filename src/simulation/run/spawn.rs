//! Spawning agents into the world.

use glam::Vec2;

use super::Run;
use crate::diagnostic::Result;
use crate::program::ParamSources;
use crate::scene::{Dealer, Start};
use crate::space::maths::{direction, unit};
use crate::space::{Figure, Terrain};
use crate::world::{Birth, Launch, Newborn, random};

/// Position, velocity and heading. `stream` is the agent's own, so that nobody else's start affects it.
pub(super) fn starting_motion(terrain: &Terrain, start: &Start, stream: u64, radius: f32) -> [Vec2; 3] {
    let mut generator = random::generator(stream, random::PLACEMENT);
    let any_direction = 360.0 * random::uniform(&mut generator);
    let heading = direction(start.heading.unwrap_or(any_direction));
    let everywhere = Figure::covering(&terrain.bounds);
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

    pub(super) fn add_agent(&mut self, birth: &Birth, start: &Start, group: Option<u32>) {
        let (program, world, id) = (&*self.program, &mut self.world, birth.id);
        let Some(number) = program.registry.find_variant(&birth.kind, birth.personality.as_ref()) else { return };
        let kind = &program.registry.kinds[number as usize];
        let born = world.births.entry(kind.name.clone()).or_default();
        *born += 1;
        let (stream, state) = (random::stream(world.seed, &kind.name, *born), kind.innermost(0));
        let personality = birth.personality.as_ref().and_then(|name| world.number_personality(name));
        let param_sources = ParamSources {
            id,
            stream,
            group,
            personality: birth.personality.as_ref(),
            own: &birth.params,
            of_game: &[],
        };
        let params = program.params(kind, &param_sources);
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
        if body.is_exceeded_by(motion[1]) {
            let launch = group.map(|nth| Launch::Scene(nth as usize)).or(birth.launched_at.clone().map(Launch::Script));
            world.pending.launches.extend(launch.map(|launch| (id, launch)));
        }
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

    /// Loads what a birth needs, and checks it if that could not be done when it was asked for.
    pub(super) fn prepare_for(&mut self, birth: &Birth) -> Result<()> {
        self.include(&birth.kind)?;
        birth.personality.iter().try_for_each(|name| self.discover_personality(&birth.kind, name))?;
        let Some(place) = &birth.place else { return Ok(()) };
        self.program.registry.accept(birth).map_err(|(message, hint)| place.error(message).with_hint(hint))
    }
}
