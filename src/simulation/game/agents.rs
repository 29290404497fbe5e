//! Spawning and removing agents.

use super::{checked, refusal};
use crate::diagnostic::{Diagnostic, suggestion};
use crate::simulation::replay::format::{Action, Spawning};
use crate::simulation::{AgentId, Data, Simulation};
use crate::value::{Range, Value};
use crate::world::Birth;

/// An agent to add.
#[derive(Clone, Debug)]
#[must_use]
pub struct Spawn(pub(crate) Birth);

impl Spawn {
    /// An agent of this kind, at rest, anywhere.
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
    pub fn spawn(&mut self, Spawn(birth): Spawn) -> Result<AgentId, Diagnostic> {
        let born = self.create_agent(birth.clone());
        let (Birth { kind, name, personality, params, at, velocity, .. }, id) =
            (birth, born.as_ref().ok().map(|id| id.0));
        // A spawn that is refused may still have loaded its kind. No param can be a table, least of all a deep one.
        let params =
            params.into_iter().map(|(name, value)| (name, if value.table().is_some() { Value::Nil } else { value }));
        self.recorder.record(|| {
            Action::Spawn(Box::new(Spawning { id, kind, name, personality, params: params.collect(), at, velocity }))
        });
        born
    }

    fn create_agent(&mut self, birth: Birth) -> Result<AgentId, Diagnostic> {
        birth
            .at
            .iter()
            .chain(&birth.velocity)
            .try_for_each(|pair| checked("a position or velocity", *pair, Range::ANY).map(drop))?;
        if !self.run.is_replay {
            self.run.adopt_latest();
        }
        self.run.include(&birth.kind)?;
        birth.personality.iter().try_for_each(|name| self.run.discover_personality(&birth.kind, name))?;
        if !self.run.program.registry.caps.is_empty() {
            self.run.sense();
        }
        let id = self.run.context().0.admit(birth).map_err(|(message, hint)| refusal(message).with_hint(hint))?;
        self.run.settle();
        id.map(AgentId).ok_or_else(|| refusal("the scene's cap has been reached"))
    }

    /// Removes an agent, and runs its `exit` functions.
    pub fn remove(&mut self, id: AgentId) -> Result<(), Diagnostic> {
        self.living(id)?;
        self.recorder.record(|| Action::Remove(id.0));
        self.run.remove_agents(&[id.0]);
        Ok(())
    }
}
