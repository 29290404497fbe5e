//! Spawning and removing agents.

use std::sync::Arc;

use serde_bytes::ByteBuf;

use super::{checked, refusal};
use crate::diagnostic::{Diagnostic, suggestion};
use crate::simulation::replay::format::{Action, Spawning};
use crate::simulation::save::agent::SavedAgent;
use crate::simulation::{AgentId, Data, Simulation};
use crate::value::{Range, Value};
use crate::world::Birth;

/// An agent to add.
#[derive(Clone, Debug)]
#[must_use]
pub struct Spawn {
    pub(super) birth: Birth,
    /// A saved agent, and its bytes for a replay.
    pub(super) saved: Option<Arc<(SavedAgent, Vec<u8>)>>,
}

impl Spawn {
    /// An agent of this kind, at rest, anywhere.
    pub fn new(kind: &str) -> Self {
        Self { birth: Birth { kind: kind.to_lowercase().into(), ..Birth::default() }, saved: None }
    }

    /// The agent that [`Simulation::take`] made these bytes of, at rest, anywhere. It may be from any scene that has
    /// the same kind, and from an older version of its script. It replaces any agent of its kind that has its name.
    pub fn taken(bytes: &[u8]) -> Result<Self, Diagnostic> {
        let saved = SavedAgent::read(bytes)?;
        Ok(Self { birth: saved.birth(), saved: Some(Arc::new((saved, bytes.into()))) })
    }

    /// Where it starts.
    pub fn at(self, at: [f32; 2]) -> Self {
        Self { birth: Birth { at: Some(at.into()), ..self.birth }, ..self }
    }

    /// How it is moving.
    pub fn velocity(self, velocity: [f32; 2]) -> Self {
        Self { birth: Birth { velocity: Some(velocity.into()), ..self.birth }, ..self }
    }

    /// A name for scripts' targets to use.
    pub fn name(self, name: &str) -> Self {
        Self { birth: Birth { name: Some(name.into()), ..self.birth }, ..self }
    }

    /// One of its kind's personalities, or several with spaces between.
    pub fn personality(self, personality: &str) -> Self {
        Self { birth: Birth { personality: Some(personality.into()), ..self.birth }, ..self }
    }

    /// A param of its own.
    pub fn param(mut self, name: &str, value: impl Into<Data>) -> Self {
        self.birth.params.push((name.into(), value.into().into_value()));
        self
    }

    /// Takes any of `at`, `velocity`, `name`, `personality` and `params` from a table, for bindings to other languages.
    pub fn with(self, options: Data) -> Result<Self, Diagnostic> {
        const KEYS: [&str; 5] = ["at", "velocity", "name", "personality", "params"];
        let entries = |data: Data| match data {
            Data::Map(map) => Some(map),
            Data::List(list) if list.is_empty() => Some(Default::default()),
            other => (other == Data::Nil).then(Default::default),
        };
        let options = entries(options).ok_or_else(|| refusal("a spawn's options must be a table with names"))?;
        options.into_iter().try_fold(self, |spawn, (key, data)| {
            let spawn = match (&*key, data) {
                ("at", Data::Point(at)) => Some(spawn.at(at)),
                ("velocity", Data::Point(velocity)) => Some(spawn.velocity(velocity)),
                ("name", Data::Text(name)) => Some(spawn.name(&name)),
                ("personality", Data::Text(personality)) => Some(spawn.personality(&personality)),
                ("params", params) => entries(params)
                    .map(|params| params.into_iter().fold(spawn, |it, (name, data)| it.param(&name, data))),
                (key, _) if KEYS.contains(&key) => None,
                (key, _) => return Err(refusal(format!("a spawn has no `{key}`")).with_hint(suggestion(key, KEYS))),
            };
            let hint = "`at` and `velocity` are vecs, `name` and `personality` are texts, and `params` is a table";
            spawn.ok_or_else(|| refusal(format!("a spawn's `{key}` is of the wrong type")).with_hint(hint))
        })
    }
}

impl Simulation {
    /// Adds an agent, loading its kind's script if need be. It fails at one of the scene's `caps`.
    pub fn spawn(&mut self, Spawn { birth, saved }: Spawn) -> Result<AgentId, Diagnostic> {
        let born = self.create_agent(birth.clone(), saved.as_ref().map(|saved| &saved.0));
        let (Birth { kind, name, personality, params, at, velocity, .. }, id) =
            (birth, born.as_ref().ok().map(|id| id.0));
        // A spawn that is refused may still have loaded its kind. No param can be a table, least of all a deep one.
        let params =
            params.into_iter().map(|(name, value)| (name, if value.table().is_some() { Value::Nil } else { value }));
        self.recorder.record(|| {
            let (params, saved) = (params.collect(), saved.map(|saved| ByteBuf::from(&saved.1[..])));
            Action::Spawn(Box::new(Spawning { id, kind, name, personality, params, at, velocity, saved }))
        });
        born
    }

    fn create_agent(&mut self, mut birth: Birth, saved: Option<&SavedAgent>) -> Result<AgentId, Diagnostic> {
        birth
            .at
            .iter()
            .chain(&birth.velocity)
            .try_for_each(|pair| checked("a position or velocity", *pair, Range::ANY).map(drop))?;
        if !self.run.is_replay {
            self.run.adopt_latest();
        }
        self.run.include(&birth.kind)?;
        saved.into_iter().for_each(|saved| self.run.fit_birth(saved, &mut birth));
        birth.personality.iter().try_for_each(|name| self.run.discover_personality(&birth.kind, name))?;
        if saved.is_some() {
            self.run.remove_namesake(&birth);
        }
        if !self.run.program.registry.caps.is_empty() {
            self.run.sense();
        }
        let id = self.run.context().0.admit(birth).map_err(|(message, hint)| refusal(message).with_hint(hint))?;
        self.run.settle();
        id.zip(saved).into_iter().for_each(|(id, saved)| self.run.restore_agent(id, saved));
        id.map(AgentId).ok_or_else(|| refusal("the scene's cap has been reached"))
    }

    /// Removes an agent and returns it as bytes, for [`Spawn::taken`]: its kind, name, personality, own params, state,
    /// tags and memory. Its `exit` functions do not run. It fails, and the agent stays, if its memory holds a coroutine.
    pub fn take(&mut self, id: AgentId) -> Result<Vec<u8>, Diagnostic> {
        self.living(id)?;
        self.recorder.record(|| Action::Take(id.0));
        self.run.take_agent(id.0)
    }

    /// Removes an agent, and runs its `exit` functions.
    pub fn remove(&mut self, id: AgentId) -> Result<(), Diagnostic> {
        self.living(id)?;
        self.recorder.record(|| Action::Remove(id.0));
        self.run.remove_agents(&[id.0]);
        Ok(())
    }
}
