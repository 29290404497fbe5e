//! Resolving an agent's params from its script, its personality, the scene or its level, and the tweaks.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::{Program, Scope, Tweak};
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::hash::{mix, mix_text};
use crate::limits;
use crate::mind::Kind;
use crate::value::Value;
use crate::world::World;

impl Program {
    pub(super) fn apply_tweaks(&mut self) -> Result<()> {
        for tweak in &self.setup.tweaks {
            let mut results = Vec::new();
            for kind in self.registry.kinds.iter_mut().filter(|kind| kind.name == tweak.kind) {
                let params = &mut kind.params;
                let result = params.accept_at(&tweak.param, &tweak.value, &Place::of_override());
                match (&tweak.scope, &result) {
                    (Scope::Kind, &Ok(param)) => Arc::make_mut(&mut params.defaults)[param] = tweak.value.clone(),
                    (Scope::Personality(name), &Ok(param)) => {
                        let named = params.personalities.iter_mut().filter(|it| it.name == *name);
                        named.for_each(|it| it.values.push((param, tweak.value.clone())));
                    }
                    // A slider whose param has been edited away no longer applies.
                    _ => {}
                }
                results.push((params.find(&tweak.param).is_some(), result));
            }
            // A param may be one that only some personalities have.
            let is_known = results.iter().any(|(has_it, _)| *has_it);
            let mut errors = results.into_iter().filter(|(has_it, _)| *has_it == is_known).filter_map(|it| it.1.err());
            errors.next().filter(|_| tweak.scope == Scope::Everyone).map_or(Ok(()), Err)?;
        }
        Ok(())
    }

    pub(super) fn check_groups(&mut self) -> Result<()> {
        let mut names = BTreeSet::new();
        for (nth, group) in self.scene.groups.iter().enumerate() {
            names.extend(group.personalities());
            if names.len() > limits::PERSONALITIES {
                let message = format!("a scene may have at most {} different personalities", limits::PERSONALITIES);
                let error = self.scene.place_of_group(nth, &["personality"]).error(message);
                return Err(error.with_hint("combine fewer, or give entries `params` of their own"));
            }
            let none = group.personalities().next().is_none().then_some(None);
            for personality in group.personalities().map(Some).chain(none) {
                let warnings = self.check_group(nth, personality)?;
                self.registry.warnings.extend(warnings);
            }
        }
        Ok(())
    }

    fn check_group(&self, nth: usize, personality: Option<&Arc<str>>) -> Result<Vec<Diagnostic>> {
        let (group, mut warnings) = (&self.scene.groups[nth], Vec::new());
        let kind = self.registry.find_variant(&group.kind, personality).expect("every kind in the scene is cast");
        let kind = &self.registry.kinds[kind as usize];
        let mut refuse = |path: &[&str], (message, hint): (String, String)| {
            let error = self.scene.place_of_group(nth, path).error(message).with_hint(hint);
            // A class serves the whole game, so its defaults need not suit every script.
            if !self.setup.is_scene_proven && !self.scene.is_inherited(nth, path[path.len() - 1]) {
                return Err(error);
            }
            warnings.push(error.into_warning());
            Ok(())
        };
        if let Some(name) = personality {
            kind.params.personalities_in(name).map(drop).or_else(|why| refuse(&["personality"], why))?;
        }
        for (name, value) in &group.params {
            let ends = value.table().map_or(std::slice::from_ref(value), |between| &between.list);
            let accepted = ends.iter().try_for_each(|end| kind.params.accept(name, end).map(drop));
            accepted.or_else(|why| refuse(&["params", name], why))?;
        }
        let param_sources =
            ParamSources { id: 0, stream: 0, group: Some(nth as u32), personality, own: &[], of_game: &[] };
        warnings.extend(kind.short_sight(&self.params(kind, &param_sources)));
        Ok(warnings)
    }

    /// The value in the script that a tweak overrides.
    pub fn written(&self, tweak: &Tweak) -> Option<Value> {
        let table = self.registry.kinds[self.registry.find_kind(&tweak.kind)? as usize].description.merged().table;
        match &tweak.scope {
            Scope::Kind => table.get("params")?.table()?.get(&tweak.param).cloned(),
            Scope::Personality(name) => {
                table.get("personalities")?.table()?.get(name)?.table()?.get(&tweak.param).cloned()
            }
            Scope::Everyone | Scope::Agent(_) => None,
        }
    }

    /// An agent's params: the script's, then its personality's, the scene's or its birth's, and the tweaks.
    pub fn params(&self, kind: &Kind, agent: &ParamSources) -> Arc<[Value]> {
        let mut params = kind.params.defaults.clone();
        let mut set = |param: usize, value: Value| {
            if params[param] != value {
                Arc::make_mut(&mut params)[param] = value;
            }
        };
        let personalities = agent.personality.and_then(|name| kind.params.personalities_in(name).ok());
        personalities.iter().flatten().flat_map(|it| &it.values).for_each(|(param, value)| set(*param, value.clone()));
        let of_scene = agent.group.iter().flat_map(|&group| &self.scene.groups[group as usize].params);
        let tweaks = |scope: Scope| {
            self.setup
                .tweaks
                .iter()
                .filter(move |it| it.scope == scope && it.kind == kind.name)
                .map(|it| (&it.param, &it.value))
        };
        let given = of_scene
            .chain(agent.own)
            .map(|(name, value)| (name, value))
            .chain(tweaks(Scope::Everyone))
            .chain(agent.of_game.iter().map(|(name, value)| (name, value)))
            .chain(tweaks(Scope::Agent(agent.id)));
        for (name, value) in given {
            let value = match value.table().map(|between| &between.list[..]) {
                Some(&[Value::Number(low), Value::Number(high)]) => Value::Number(
                    low + (high - low) * (mix(agent.stream ^ mix_text(name)) >> 11) as f64 / (1_u64 << 53) as f64,
                ),
                _ => value.clone(),
            };
            if let Ok(param) = kind.params.accept(name, &value) {
                set(param, value);
            }
        }
        params
    }
}

/// The inputs to the params that differ from agent to agent.
pub(crate) struct ParamSources<'a> {
    pub id: u32,
    pub stream: u64,
    pub group: Option<u32>,
    pub personality: Option<&'a Arc<str>>,
    pub own: &'a [(Arc<str>, Value)],
    pub of_game: &'a [(Arc<str>, Value)],
}

impl<'a> ParamSources<'a> {
    pub fn of(world: &'a World, me: usize) -> Self {
        let (agents, personality) = (&world.agents, world.personality(me));
        let (own, of_game) = agents.extras(me).map_or((&[][..], &[][..]), |it| (&it.params, &it.params_of_game));
        Self { id: agents.id[me], stream: agents.stream[me], group: agents.group[me], personality, own, of_game }
    }
}
