//! Sliders: changing a param at once, and finding the literal that it came from.

use super::Session;
use super::spelling::written;
use crate::program::{Scope, Tweak};
use crate::script::literal;
use crate::value::Table;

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

    pub fn revise(&mut self, change: impl FnOnce(&mut crate::program::Setup)) {
        match self.simulation.revise(change) {
            Ok(()) => self.changed(),
            Err(error) => self.refuse(error.brief()),
        }
    }

    pub fn save_tweak(&mut self, tweak: &Tweak) -> Result<(), String> {
        let program = self.simulation.inspect().latest().clone();
        let kind = program
            .registry
            .find_kind(&tweak.kind)
            .map(|kind| &program.registry.kinds[kind as usize])
            .ok_or("its kind is no longer in the scene")?;
        let keys: Vec<&str> = match &tweak.scope {
            Scope::Personality(name) => vec!["personalities", name, &tweak.param],
            Scope::Agent(id) => return self.save_for_one(tweak, *id),
            Scope::Kind | Scope::Everyone => vec!["params", &tweak.param],
        };
        let (layers, value) = (&kind.description.layers, written(&tweak.value, "vec"));
        let last_with = |keys: &[&str]| {
            let has_it = |table: &Table| {
                let outer =
                    keys[..keys.len() - 1].iter().try_fold(table, |table, key| table.get(key)?.table().map(|it| &**it));
                outer.is_some_and(|it| it.get(keys[keys.len() - 1]).is_some())
            };
            layers.iter().rposition(|layer| has_it(&layer.table))
        };
        if let Some(source) = last_with(&keys).map(|nth| &layers[nth].place.source) {
            self.write(source, literal::find(&source.text, &keys)?, &value)?;
        } else if matches!(tweak.scope, Scope::Personality(_)) {
            // A parent must not be given a param that only its heir has, and a built-in one cannot be written to.
            let earliest = last_with(&keys[..2]).max(last_with(&["params", &tweak.param])).unwrap_or(0);
            let mut sources = layers[earliest..].iter().map(|layer| &layer.place.source);
            let source = sources.find(|it| it.path.is_some()).unwrap_or(&layers[earliest].place.source);
            let (bytes, entry) = literal::addition(&source.text, &keys, &value)?;
            self.write(source, bytes, &entry)?;
        } else {
            return Err("only a personality has it, so tune it for that one".into());
        }
        self.forget(tweak);
        Ok(())
    }

    fn save_for_one(&mut self, tweak: &Tweak, id: u32) -> Result<(), String> {
        self.simulation.adopt_latest();
        let (program, agent) = (self.simulation.inspect().program().clone(), self.simulation.agent(crate::AgentId(id)));
        let nth = agent.and_then(|agent| agent.group()).ok_or("this agent is not in the scene's file")?;
        let group = &program.scene.groups[nth];
        if group.params.iter().any(|(name, value)| *name == tweak.param && value.table().is_some()) {
            return Err("it is computed, from a `Between` in the scene".into());
        } else if nth >= program.scene.own_groups() {
            return Err("this agent comes from the level; give it that property there".into());
        } else if group.count > 1 {
            return Err("this agent shares its entry in the scene with others; give it one of its own".into());
        }
        let path = ["agents".into(), nth.into(), "params".into(), (*tweak.param).into()];
        let text = program.scene.text().with(&path, &written(&tweak.value, "")).ok_or("it cannot be written there")?;
        self.write_text(&program.scene.source, &text.text)?;
        self.forget(tweak);
        Ok(())
    }

    fn forget(&mut self, tweak: &Tweak) {
        if self.simulation.inspect().load_error().is_none()
            && self.simulation.inspect().latest().setup.tweaks.contains(tweak)
        {
            self.revise(|setup| setup.tweaks.retain(|known| known != tweak));
        }
    }
}
