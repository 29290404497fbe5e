//! Where an agent's params come from: its script, its personality, the scene or its level, and the tweaks.

use std::sync::Arc;

use super::program::{Program, Scope, Tweak};
use crate::diagnostic::{Diagnostic, Place, Result};
use crate::mind::Kind;
use crate::space::perlin::{mix, mix_text};
use crate::value::Value;

impl Program {
    pub(super) fn apply_tweaks(&mut self) -> Result<()> {
        for tweak in &self.setup.tweaks {
            let Some(kind) = self.cast.find_kind(&tweak.kind) else { continue };
            let params = &mut self.cast.kinds[kind as usize].params;
            match (&tweak.scope, params.accept_at(&tweak.param, &tweak.value, &Place::of_override())) {
                (Scope::Everyone, Err(error)) => return Err(error),
                (Scope::Kind, Ok(param)) => Arc::make_mut(&mut params.defaults)[param] = tweak.value.clone(),
                (Scope::Personality(name), Ok(param)) => {
                    params
                        .personalities
                        .iter_mut()
                        .filter(|it| it.name == *name)
                        .for_each(|it| it.values.push((param, tweak.value.clone())));
                }
                // A slider whose param has been edited away no longer applies.
                _ => {}
            }
        }
        Ok(())
    }

    /// Of the properties that a level gives its agents, those that are params count, in any letter case.
    pub(super) fn match_properties(&mut self) {
        let first = self.scene.own_groups();
        for group in &mut self.scene.groups[first..] {
            let Some(kind) = self.cast.find_kind(&group.kind) else { continue };
            let params = &self.cast.kinds[kind as usize].params;
            let as_param = |(name, value): &(Arc<str>, Value)| {
                let exact = params.names.iter().position(|param| param == name);
                let at = exact.or_else(|| params.names.iter().position(|param| param.eq_ignore_ascii_case(name)))?;
                // A property that was given no type is a text.
                let typed = match (&params.defaults[at], value) {
                    (Value::Number(_), Value::Text(text)) => text.trim().parse().ok().map(Value::Number),
                    (Value::Flag(_), Value::Text(text)) => text.trim().parse().ok().map(Value::Flag),
                    _ => None,
                };
                Some((params.names[at].clone(), typed.unwrap_or_else(|| value.clone())))
            };
            group.params = group.params.iter().filter_map(as_param).collect();
        }
    }

    pub(super) fn check_groups(&mut self) -> Result<()> {
        for (nth, group) in self.scene.groups.iter().enumerate() {
            let (kind, mut warnings) = (self.kind(&group.kind), Vec::new());
            let refuse = |path: &[&str], (message, hint): (String, String)| {
                self.scene.place_of_group(nth, path).error(message).with_hint(hint)
            };
            let personality = group
                .personality
                .as_ref()
                .map(|name| kind.params.personality(name).map_err(|why| refuse(&["personality"], why)));
            let mut excuse = |error: Diagnostic| {
                if self.setup.is_scene_proven {
                    warnings.push(error.into_warning());
                    Ok(())
                } else {
                    Err(error)
                }
            };
            let personality = personality.transpose().or_else(|error| excuse(error).map(|()| None))?;
            for (name, value) in &group.params {
                let ends = value.table().map_or(std::slice::from_ref(value), |between| &between.list);
                ends.iter()
                    .try_for_each(|end| kind.params.accept(name, end).map(drop))
                    .map_err(|why| refuse(&["params", name], why))
                    .or_else(&mut excuse)?;
            }
            warnings.extend(kind.short_sight(
                &self.params(kind, &Traits { id: 0, stream: 0, group: Some(nth as u32), personality, own: &[] }),
            ));
            self.cast.warnings.append(&mut warnings);
        }
        Ok(())
    }

    /// What the script says, where a slider says otherwise.
    pub fn written(&self, tweak: &Tweak) -> Option<Value> {
        let table = self.cast.kinds[self.cast.find_kind(&tweak.kind)? as usize].description.merged().table;
        match &tweak.scope {
            Scope::Kind => table.get("params")?.table()?.get(&tweak.param).cloned(),
            Scope::Personality(name) => {
                table.get("personalities")?.table()?.get(name)?.table()?.get(&tweak.param).cloned()
            }
            Scope::Everyone | Scope::Agent(_) => None,
        }
    }

    /// An agent's params: the script's, then its personality's, the scene's or its birth's, and the tweaks.
    pub fn params(&self, kind: &Kind, agent: &Traits) -> Arc<[Value]> {
        let mut params = kind.params.defaults.clone();
        let mut set = |param: usize, value: Value| {
            if params[param] != value {
                Arc::make_mut(&mut params)[param] = value;
            }
        };
        let personality = agent.personality.iter().flat_map(|&at| &kind.params.personalities[at as usize].values);
        personality.for_each(|(param, value)| set(*param, value.clone()));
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

/// What sets one agent's params apart.
pub(crate) struct Traits<'a> {
    pub id: u32,
    pub stream: u64,
    pub group: Option<u32>,
    pub personality: Option<u16>,
    pub own: &'a [(Arc<str>, Value)],
}
