//! Setting agents' params and memory (their blackboard).

use std::sync::Arc;

use super::{plain_data, refusal};
use crate::diagnostic::Diagnostic;
use crate::program::ParamSources;
use crate::program::{Scope, Tweak};
use crate::simulation::replay::format::Action;
use crate::simulation::{AgentId, Data, Simulation};

impl Simulation {
    /// Overrides a param for every agent of a kind, living or yet to be born, as [`Loader::set`](crate::Loader::set)
    /// does. It recompiles the plans, so it is not for every frame.
    pub fn set(&mut self, kind: &str, param: &str, value: impl Into<Data>) -> Result<(), Diagnostic> {
        let (kind, value): (Arc<str>, _) = (kind.to_lowercase().into(), plain_data(value.into())?);
        self.recorder.record(|| Action::Set(kind.to_string(), param.into(), value.clone()));
        let tweak = Tweak { kind: kind.clone(), param: param.into(), scope: Scope::Everyone, value };
        self.revise_for_the_game(|setup| {
            setup.tweaks.retain(|it| (&it.kind, &it.param, &it.scope) != (&tweak.kind, &tweak.param, &tweak.scope));
            setup.tweaks.push(tweak);
        })?;
        for me in 0..self.run.world.agents.len() {
            let agents = &mut self.run.world.agents;
            let is_of_the_kind = self.run.program.registry.kinds[agents.kind[me] as usize].name == kind;
            if is_of_the_kind && agents.extras(me).is_some_and(|it| !it.params_of_game.is_empty()) {
                agents.extras_mut(me).params_of_game.retain(|(name, _)| **name != *param);
                self.work_out_params(me);
            }
        }
        Ok(())
    }

    /// Overrides a param for one agent, until [`set`](Self::set) is next given that param. It is cheap.
    pub fn set_param(&mut self, id: AgentId, name: &str, value: impl Into<Data>) -> Result<(), Diagnostic> {
        let (me, value) = (self.living(id)?, plain_data(value.into())?);
        let params = &self.run.program.registry.kinds[self.run.world.agents.kind[me] as usize].params;
        let param = params.accept(name, &value).map_err(|(message, hint)| refusal(message).with_hint(hint))?;
        self.recorder.record(|| Action::Param(id.0, name.into(), value.clone()));
        let own = &mut self.run.world.agents.extras_mut(me).params_of_game;
        own.retain(|(known, _)| **known != *name);
        own.push((params.names[param].clone(), value));
        self.work_out_params(me);
        Ok(())
    }

    fn work_out_params(&mut self, me: usize) {
        let kind = &self.run.program.registry.kinds[self.run.world.agents.kind[me] as usize];
        let (params, agents) =
            (self.run.program.params(kind, &ParamSources::of(&self.run.world, me)), &mut self.run.world.agents);
        if params != agents.params[me] {
            let body = kind.body(agents.state[me], &params);
            let has_grown = body.radius > agents.body[me].radius;
            agents.set_body(me, body);
            (agents.params[me], self.run.is_indexed) = (params, false);
            if has_grown {
                self.run.world.free(me, &self.run.terrain.obstacles);
            }
        }
    }

    /// Sets one entry of an agent's `memory`, or with [`Data::Nil`] takes it out.
    pub fn set_memory(&mut self, id: AgentId, key: &str, value: impl Into<Data>) -> Result<(), Diagnostic> {
        let (me, value) = (self.living(id)?, plain_data(value.into())?);
        self.recorder.record(|| Action::Memory(id.0, key.into(), value.clone()));
        let layers = &self.run.program.registry.kinds[self.run.world.agents.kind[me] as usize].memories;
        self.run.memory.set(&self.run.program.library, id.0, layers, key, &value).map_err(refusal)
    }
}
