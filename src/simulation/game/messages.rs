//! Messages between a game and its scripts.

use super::refusal;
use crate::diagnostic::{Diagnostic, Place};
use crate::limits;
use crate::program::Program;
use crate::sense::Meaning;
use crate::simulation::replay::format::Action;
use crate::simulation::{AgentId, Data, Simulation};
use crate::value::Value;
use crate::world::{self, Recipient};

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

impl Simulation {
    fn queue_message(&mut self, to: Recipient, name: &str, data: Value) -> Result<(), Diagnostic> {
        if self.run.world.pending.messages.len() >= limits::MESSAGES {
            return Err(refusal(format!("over {} messages are waiting", limits::MESSAGES)));
        }
        if self.run.log.is_unvetted(name) {
            let unhandled =
                self.run.latest.library.unhandled(Some(&self.run.latest.registry), name, || Place::named("the game"));
            unhandled.into_iter().for_each(|warning| self.run.log.problem(warning));
        }
        let message = world::Message {
            name: name.into(),
            from: None,
            position: None,
            data,
            to,
            due: self.run.world.clock.tick,
            report: None,
        };
        self.run.world.pending.messages.push(message);
        Ok(())
    }

    fn warn_if_nobody_can_be(&mut self, to: &str) {
        let (Program { registry, library, .. }, log) = (&*self.run.latest, &mut self.run.log);
        let is_known = match to {
            "director" => registry.director.is_some(),
            _ => {
                let is_an_agents = matches!(registry.names.company(to), Meaning::Kinds(_))
                    || matches!(registry.names.things.get(to), Some(Meaning::Named(_)));
                is_an_agents || self.run.world.named.contains_key(to) || library.is_elsewhere(to)
            }
        };
        if !is_known && log.is_new(format!("recipient {to}")) {
            let warning =
                Place::named("the game").warning(format!("no agent can be \"{to}\", so none gets this broadcast"));
            log.problem(match to {
                "director" => warning.with_hint("the scene has no `director`"),
                _ => warning.suggest(to, registry.names.all().chain(self.run.world.named.keys())),
            });
        }
    }

    /// Sends a message to one agent's `on` handlers. It arrives in the next step.
    pub fn send(&mut self, to: AgentId, name: &str, data: impl Into<Data>) -> Result<(), Diagnostic> {
        self.living(to)?;
        let data = data.into().into_shallow_value().map_err(refusal)?;
        self.recorder.record(|| Action::Send(to.0, name.into(), data.clone()));
        self.queue_message(Recipient::Agent { id: to.0, within: f32::INFINITY }, name, data)
    }

    /// Sends a message to a kind, a tag, a name or `"director"`. It arrives in the next step. If the project has
    /// nothing of that name, there is a warning in the log.
    pub fn broadcast(&mut self, to: &str, name: &str, data: impl Into<Data>) -> Result<(), Diagnostic> {
        let data = data.into().into_shallow_value().map_err(refusal)?;
        self.recorder.record(|| Action::Broadcast(to.into(), name.into(), data.clone()));
        self.warn_if_nobody_can_be(to);
        let to = if to == "director" {
            Recipient::Director
        } else {
            Recipient::Crowd { what: Some(to.into()), within: f32::INFINITY }
        };
        self.queue_message(to, name, data)
    }

    /// The messages that have arrived for the game since this was last called.
    pub fn take_messages(&mut self) -> Vec<Message> {
        let public = |message: world::Message| Message {
            name: message.name.to_string(),
            from: message.from.map(|from| AgentId(from.id)),
            data: Data::of(&message.data),
        };
        if !self.run.world.pending.for_game.is_empty() {
            self.recorder.record(|| Action::TakeMessages);
        }
        self.run.world.pending.for_game.drain(..).map(public).collect()
    }
}
