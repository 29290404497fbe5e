//! What a game can do to a running scene. Each change takes effect at once.

use glam::Vec2;

use super::{AgentId, Data, Simulation};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits;

use crate::space::Figure;
use crate::value::Range;
use crate::world::{self, Birth, Recipient, signal};

/// An agent to add.
#[derive(Clone, Debug)]
#[must_use]
pub struct Spawn(Birth);

impl Spawn {
    /// One of this kind, at rest, anywhere.
    pub fn new(kind: &str) -> Self {
        Self(Birth { kind: kind.to_lowercase().into(), ..Birth::default() })
    }

    /// Where it starts.
    pub fn at(self, at: [f32; 2]) -> Self {
        Self(Birth { at: Some(at.into()), ..self.0 })
    }

    /// How it is moving.
    pub fn velocity(self, velocity: [f32; 2]) -> Self {
        Self(Birth { velocity: Some(velocity.into()), ..self.0 })
    }

    /// A name for scripts' targets to use.
    pub fn name(self, name: &str) -> Self {
        Self(Birth { name: Some(name.into()), ..self.0 })
    }

    /// One of its kind's personalities, or several with spaces between.
    pub fn personality(self, personality: &str) -> Self {
        Self(Birth { personality: Some(personality.into()), ..self.0 })
    }

    /// A param of its own.
    pub fn param(mut self, name: &str, value: impl Into<Data>) -> Self {
        self.0.params.push((name.into(), value.into().into_value()));
        self
    }
}

/// A solid shape that blocks movement and sight.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Obstacle {
    /// A centre and a radius.
    Circle([f32; 2], f32),
    /// Two ends. It has no thickness.
    Wall([f32; 2], [f32; 2]),
    /// A centre and a size.
    Rect([f32; 2], [f32; 2]),
    /// Three corners or more, in order.
    Polygon(Vec<[f32; 2]>),
}

/// A message that a script has sent `to = "game"`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Message {
    /// Its name.
    pub name: String,
    /// The sender, unless it was the director.
    pub from: Option<AgentId>,
    /// What it carries.
    pub data: Data,
}

pub(super) fn refusal(message: impl Into<String>) -> Diagnostic {
    Place::named("the game").error(message)
}

pub(super) fn checked(name: &str, pair: impl Into<Vec2>, range: Range) -> Result<Vec2, Diagnostic> {
    let pair: Vec2 = pair.into();
    pair.to_array().into_iter().try_for_each(|part| range.check(name, part.into()).map(drop)).map_err(refusal)?;
    Ok(pair)
}

impl Simulation {
    fn living(&self, id: AgentId) -> Result<usize, Diagnostic> {
        self.world.agents.find(id.0).ok_or_else(|| refusal(format!("there is no agent {id}")))
    }

    /// Adds an agent, loading its kind's script if need be. It fails at one of the scene's `caps`.
    pub fn spawn(&mut self, Spawn(birth): Spawn) -> Result<AgentId, Diagnostic> {
        birth
            .at
            .iter()
            .chain(&birth.velocity)
            .try_for_each(|pair| checked("a position or velocity", *pair, Range::ANY).map(drop))?;
        self.adopt_latest();
        self.include(&birth.kind)?;
        birth.personality.iter().try_for_each(|name| self.discover_personality(&birth.kind, name))?;
        if !self.program.cast.caps.is_empty() {
            self.sense();
        }
        let id = self.stage().0.admit(birth).map_err(|(message, hint)| refusal(message).with_hint(hint))?;
        self.settle();
        id.map(AgentId).ok_or_else(|| refusal("the scene's cap has been reached"))
    }

    /// Removes an agent, and runs its `exit` functions.
    pub fn remove(&mut self, id: AgentId) -> Result<(), Diagnostic> {
        self.living(id)?;
        self.dismiss(&[id.0]);
        Ok(())
    }

    /// Puts an agent somewhere else, or as near as obstacles allow.
    pub fn place(&mut self, id: AgentId, at: [f32; 2]) -> Result<(), Diagnostic> {
        self.living(id)?;
        self.world.pending.placements.push((id.0, checked("at", at, Range::ANY)?, None));
        self.settle();
        Ok(())
    }

    /// Takes over an agent's steering, as for a player, and sets its velocity; call it on every tick. The agent
    /// still thinks, is seen, slides along obstacles and pushes solid bodies aside.
    pub fn drive(&mut self, id: AgentId, velocity: [f32; 2]) -> Result<(), Diagnostic> {
        let me = self.living(id)?;
        self.world.agents.velocity[me] = checked("velocity", velocity, Range::ANY)?;
        self.world.agents.signals[me] |= signal::CONTROLLED;
        self.is_indexed = false;
        Ok(())
    }

    /// Gives an agent's steering back to its script.
    pub fn release(&mut self, id: AgentId) -> Result<(), Diagnostic> {
        let me = self.living(id)?;
        self.world.agents.signals[me] &= !signal::CONTROLLED;
        Ok(())
    }

    /// Sets where the target `"mouse"` is. With `None` it is nowhere.
    pub fn set_mouse(&mut self, at: Option<[f32; 2]>) {
        self.world.mouse = at.and_then(|at| checked("at", at, Range::ANY).ok());
    }

    /// The obstacles as they are now, with a level's walls and without the doors.
    pub fn obstacles(&self) -> Vec<Obstacle> {
        let public = |figure: &Figure| match figure {
            Figure::Circle { at, radius } => Obstacle::Circle(at.to_array(), *radius),
            Figure::Wall { from, to } => Obstacle::Wall(from.to_array(), to.to_array()),
            Figure::Rect { at, size } => Obstacle::Rect(at.to_array(), size.to_array()),
            _ => Obstacle::Polygon(figure.corners().iter().map(Vec2::to_array).collect()),
        };
        self.terrain.obstacles.solids().flat_map(|solid| solid.figure.parts()).map(public).collect()
    }

    /// Replaces all the obstacles of the scene and its level, from now on and across reloads. It recompiles the plans,
    /// so it is not for every frame.
    pub fn set_obstacles(&mut self, obstacles: impl IntoIterator<Item = Obstacle>) -> Result<(), Diagnostic> {
        let point = |at: [f32; 2]| checked("a corner or centre", at, Range::ANY);
        let figure = |obstacle: Obstacle| {
            Ok(match obstacle {
                Obstacle::Circle(at, radius) => {
                    Figure::Circle { at: point(at)?, radius: checked("radius", [radius; 2], Range::NOT_NEGATIVE)?.x }
                }
                Obstacle::Wall(from, to) => Figure::Wall { from: point(from)?, to: point(to)? },
                Obstacle::Rect(at, size) => {
                    Figure::Rect { at: point(at)?, size: checked("size", size, Range::NOT_NEGATIVE)? }
                }
                Obstacle::Polygon(points) if points.len() < 3 => {
                    return Err(refusal("a polygon needs at least three corners"));
                }
                Obstacle::Polygon(points) => {
                    Figure::Polygon { points: points.into_iter().map(point).collect::<Result<_, _>>()? }
                }
            })
        };
        let figures = obstacles.into_iter().map(figure).collect::<Result<_, _>>()?;
        self.revise(|setup| setup.obstacles = Some(figures))
    }

    fn queue_message(&mut self, to: Recipient, name: &str, data: Data) -> Result<(), Diagnostic> {
        if self.world.pending.messages.len() >= limits::MESSAGES {
            return Err(refusal(format!("over {} messages are waiting", limits::MESSAGES)));
        }
        if self.log.is_unvetted(name) {
            let unhandled = self.latest.library.unhandled(Some(&self.latest.cast), name, || Place::named("the game"));
            unhandled.into_iter().for_each(|warning| self.log.problem(warning));
        }
        let message = world::Message {
            name: name.into(),
            from: None,
            position: None,
            data: data.into_value(),
            to,
            due: self.world.clock.tick,
            report: None,
        };
        self.world.pending.messages.push(message);
        Ok(())
    }

    /// Sends a message to one agent's `on` handlers. It arrives in the next step.
    pub fn send(&mut self, to: AgentId, name: &str, data: impl Into<Data>) -> Result<(), Diagnostic> {
        self.living(to)?;
        self.queue_message(Recipient::Agent { id: to.0, within: f32::INFINITY }, name, data.into())
    }

    /// Sends a message to a kind, a tag, a name or `"director"`. It arrives in the next step.
    pub fn broadcast(&mut self, to: &str, name: &str, data: impl Into<Data>) -> Result<(), Diagnostic> {
        let to = if to == "director" {
            Recipient::Director
        } else {
            Recipient::Crowd { what: Some(to.into()), within: f32::INFINITY }
        };
        self.queue_message(to, name, data.into())
    }

    /// The messages that have arrived for the game since this was last called.
    pub fn take_messages(&mut self) -> Vec<Message> {
        let public = |message: world::Message| Message {
            name: message.name.to_string(),
            from: message.from.map(|from| AgentId(from.id)),
            data: Data::of(&message.data),
        };
        self.world.pending.for_game.drain(..).map(public).collect()
    }
}
