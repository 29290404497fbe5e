//! Kinematic and driven bodies: agents that a game moves.

use glam::Vec2;

use super::checked;
use crate::diagnostic::Diagnostic;
use crate::simulation::replay::format::Action;
use crate::simulation::{Agent, AgentId, Simulation};
use crate::space::maths::unit;
use crate::value::Range;
use crate::world::{KinematicBody, signal};

impl Simulation {
    /// Puts an agent somewhere else, or as near as obstacles allow.
    pub fn place(&mut self, id: AgentId, at: [f32; 2]) -> Result<(), Diagnostic> {
        self.living(id)?;
        self.run.world.pending.placements.push((id.0, checked("at", at, Range::ANY)?, None));
        self.recorder.record(|| Action::Place(id.0, at.into()));
        self.run.settle();
        Ok(())
    }

    /// Takes over an agent's steering, as for a player, and sets its velocity; call it on every tick. The agent
    /// still thinks, is seen, slides along obstacles and pushes solid bodies aside.
    pub fn drive(&mut self, id: AgentId, velocity: [f32; 2]) -> Result<(), Diagnostic> {
        let me = self.living(id)?;
        self.run.world.agents.velocity[me] = checked("velocity", velocity, Range::ANY)?;
        self.run.world.agents.signals[me] |= signal::CONTROLLED;
        self.recorder.record(|| Action::Drive(id.0, velocity.into()));
        self.run.world.kinematic.remove(&id.0);
        self.run.is_indexed = false;
        Ok(())
    }

    /// Says where the game's own physics has a body, and how it is moving. From then on no tick moves it, walls and
    /// other bodies included, though it is seen and pushes solid bodies aside. Its mind goes on steering, and
    /// [`Agent::wanted_velocity`] is the result. With no `facing` it turns as usual.
    pub fn move_body(
        &mut self,
        id: AgentId,
        at: [f32; 2],
        velocity: [f32; 2],
        facing: Option<[f32; 2]>,
    ) -> Result<(), Diagnostic> {
        let me = self.living(id)?;
        let (at, velocity) = (checked("at", at, Range::ANY)?, checked("velocity", velocity, Range::ANY)?);
        let facing = facing.map(|facing| checked("facing", facing, Range::ANY)).transpose()?;
        self.recorder.record(|| Action::Move(id.0, at, velocity, facing));
        let (agents, heading) = (&mut self.run.world.agents, facing.map(unit).filter(|it| *it != Vec2::ZERO));
        (agents.position[me], agents.velocity[me]) = (self.run.terrain.bounds.wrap(at), velocity);
        agents.heading[me] = heading.unwrap_or(agents.heading[me]);
        agents.signals[me] &= !signal::CONTROLLED;
        let kinematic = self.run.world.kinematic.entry(id.0).or_insert(KinematicBody {
            desired_velocity: velocity,
            is_aimed: false,
            crossing: None,
        });
        (kinematic.is_aimed, self.run.is_indexed) = (heading.is_some(), false);
        Ok(())
    }

    /// Gives an agent back to its script, after [`drive`](Self::drive) or [`move_body`](Self::move_body).
    pub fn release(&mut self, id: AgentId) -> Result<(), Diagnostic> {
        let me = self.living(id)?;
        self.recorder.record(|| Action::Release(id.0));
        self.run.world.agents.signals[me] &= !signal::CONTROLLED;
        if self.run.world.kinematic.remove(&id.0).is_some() {
            // The game may have left it in a wall.
            self.run.world.pending.placements.push((id.0, self.run.world.agents.position[me], None));
            self.run.settle();
        }
        Ok(())
    }
}

/// The off-mesh link that a body is on, for the game to take it across.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing {
    /// The link's name.
    pub name: String,
    /// The end that it came to.
    pub from: [f32; 2],
    /// The other end.
    pub to: [f32; 2],
    /// From 0 to 1, over the link's seconds.
    pub progress: f32,
}

impl Agent<'_> {
    /// For a body that the game moves, the link that it is on. It stays there until the game has moved it to the other
    /// end. Its wanted velocity is zero until `progress` is 1, and then points straight there.
    pub fn link(&self) -> Option<Crossing> {
        let it = self.run.world.kinematic.get(&self.id().0)?.crossing.as_ref()?;
        Some(Crossing { name: it.name.to_string(), from: it.from.into(), to: it.to.into(), progress: it.progress })
    }

    /// For a body that the game moves, the velocity that its steering asks for. For any other, its velocity.
    pub fn wanted_velocity(&self) -> [f32; 2] {
        self.run
            .world
            .kinematic
            .get(&self.id().0)
            .map_or(self.velocity(), |kinematic| kinematic.desired_velocity.into())
    }
}
