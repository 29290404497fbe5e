//! `--until`.

use std::ops::ControlFlow;

use clap::Args;
use serde_json::{Value, json};

use super::output::{Failure, Outcome};
use crate::diagnostic::plain;
use crate::simulation::control::until::Until;
use crate::simulation::inspect::traffic::Deliveries;
use crate::simulation::{AgentId, Inspector, Observer, Simulation};
use crate::value::short;

#[derive(Args)]
pub(super) struct Stopping {
    /// Stop once this holds for any agent: Lua such as 'me.speed > 50', or 'state NAME', or 'message NAME'
    #[arg(long, value_name = "CONDITION", allow_hyphen_values = true)]
    until: Option<String>,
}

impl Stopping {
    pub fn condition(&self, run: Inspector) -> Outcome<Option<Until>> {
        let until = self.until.as_ref().map(|text| Until::new(text, run)).transpose();
        until.map_err(|error| Failure::Usage(format!("--until: {}", error.unplaced())))
    }
}

/// A run's wait for its condition, if it has one.
pub(super) struct Waiting {
    until: Option<Until>,
    /// Whom it held for, in words and as JSON.
    found: Option<(String, Value)>,
}

impl Observer for Waiting {
    fn delivered(&mut self, messages: Deliveries) {
        self.until.delivered(messages);
    }
}

impl Waiting {
    pub fn new(until: Option<Until>) -> Self {
        Self { until, found: None }
    }

    /// Call it after each tick.
    pub fn watch(&mut self, simulation: &mut Simulation) -> Outcome<ControlFlow<()>> {
        let ids = self.until.as_mut().map_or(Ok(Vec::new()), |until| until.newly_holding(simulation));
        let ids = ids.map_err(|error| Failure::Other(format!("--until: {}", error.unplaced())))?;
        let Some(&id) = ids.first() else { return Ok(ControlFlow::Continue(())) };
        let (agent, tick, time) = (simulation.agent(AgentId(id)), simulation.tick(), simulation.time());
        let others = if ids.len() > 1 { format!(" and {} more", ids.len() - 1) } else { String::new() };
        let (kind, name) = (agent.map(|it| it.kind()), agent.and_then(|it| it.name()));
        self.found = Some((
            format!("holds for {}{others}, on tick {tick} ({} s)", simulation.inspect().who(id), short(time)),
            json!({ "id": id, "kind": kind, "name": name, "tick": tick, "time": time, "count": ids.len() }),
        ));
        Ok(ControlFlow::Break(()))
    }

    pub fn line(&self) -> Option<String> {
        let outcome = self.found.as_ref().map_or("never held", |(words, _)| words);
        self.until.as_ref().map(|until| format!("`{}` {outcome}", plain(&until.text)))
    }

    /// It is null if the condition never held.
    pub fn json(&self) -> Option<Value> {
        self.until.as_ref().map(|_| self.found.as_ref().map_or(Value::Null, |(_, json)| json.clone()))
    }

    /// Fails if the condition never could have held.
    pub fn verdict(&self, simulation: &Simulation) -> Outcome {
        let doubt = self.until.as_ref().and_then(|until| until.doubt(simulation.inspect()));
        doubt.map_or(Ok(()), |doubt| Err(Failure::Other(format!("--until: {}", doubt.unplaced()))))
    }
}
