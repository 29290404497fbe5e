//! Sliders: changing a param at once, and finding the literal that it came from.

use super::Session;
use super::spelling::written;
use crate::script::literal;
use crate::simulation::{Scope, Tweak};
use crate::value::{Table, Value};

impl Tweak {
    pub fn is_for_the_same(&self, other: &Self) -> bool {
        (&self.kind, &self.param, &self.scope) == (&other.kind, &other.param, &other.scope)
    }
}

impl Session {
    pub fn tweak(&mut self, tweak: Tweak) {
        self.revise(|setup| {
            setup.tweaks.retain(|known| !known.is_for_the_same(&tweak));
            setup.tweaks.push(tweak);
        });
    }

    /// Puts every slider back.
    pub fn revert_tweaks(&mut self) {
        self.revise(|setup| setup.tweaks.retain(|tweak| tweak.scope == Scope::Everyone));
    }

    pub fn revise(&mut self, change: impl FnOnce(&mut crate::simulation::Setup)) {
        match self.simulation.revise(change) {
            Ok(()) => self.changed(),
            Err(error) => self.tell(error.brief()),
        }
    }

    pub fn save_tweak(&mut self, tweak: &Tweak) -> Result<(), String> {
        let program = self.simulation.latest.clone();
        let kind = program
            .cast
            .find_kind(&tweak.kind)
            .map(|kind| &program.cast.kinds[kind as usize])
            .ok_or("its kind is no longer in the scene")?;
        let keys: Vec<&str> = match &tweak.scope {
            Scope::Personality(name) => vec!["personalities", name, &tweak.param],
            Scope::Agent(id) => return self.save_for_one(tweak, *id),
            Scope::Kind | Scope::Everyone => vec!["params", &tweak.param],
        };
        let sets_it = |table: &Table| {
            keys[..keys.len() - 1]
                .iter()
                .try_fold(table, |table, key| table.get(key)?.table().map(|it| &**it))
                .is_some_and(|it| it.get(&tweak.param).is_some())
        };
        let layer = kind.description.layers.iter().rfind(|layer| sets_it(&layer.table));
        let source = &layer
            .ok_or_else(|| format!("`{}` does not set it; add it there, or tune the whole kind", keys[1]))?
            .place
            .source;
        self.write(source, literal::find(&source.text, &keys)?, &written(&tweak.value, "vec"))?;
        self.forget(tweak);
        Ok(())
    }

    fn save_for_one(&mut self, tweak: &Tweak, id: u32) -> Result<(), String> {
        self.simulation.adopt_latest();
        let (program, agents) = (self.simulation.program.clone(), &self.simulation.world.agents);
        let nth =
            agents.find(id).and_then(|me| agents.group[me]).ok_or("this agent is not in the scene's file")? as usize;
        let group = &program.scene.groups[nth];
        match group.params.iter().find(|(name, _)| *name == tweak.param) {
            Some((_, Value::Table(_))) => return Err("it is computed, from a `Between` in the scene".into()),
            Some(_) if group.count == 1 => {}
            _ => {
                return Err("no file sets it for this agent alone; give the agent its own entry and `params` in the \
                            scene"
                    .into());
            }
        }
        let span = program
            .scene
            .span(&["agents".into(), nth.into(), "params".into(), (*tweak.param).into()])
            .ok_or("it is not written in the scene")?;
        self.write(&program.scene.source, span, &written(&tweak.value, ""))?;
        self.forget(tweak);
        Ok(())
    }

    fn forget(&mut self, tweak: &Tweak) {
        if self.simulation.broken.is_none() && self.simulation.latest.setup.tweaks.contains(tweak) {
            self.revise(|setup| setup.tweaks.retain(|known| known != tweak));
        }
    }
}
