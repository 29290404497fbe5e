//! The `personalities` table. A personality that has `with` is compiled as a *variant*: a separate kind with the same
//! name.

use std::sync::Arc;

use smallvec::SmallVec;

use super::keys::{KIND_ONLY, SHARED};
use super::params::{Params, Personality, Refusal};
use super::{Description, Layer};
use crate::diagnostic::{Place, Result, suggestion};
use crate::value::{Fields, Table, Value};

/// No param is a table, so one that is called `with` is not mistaken for this.
fn with(personality: &Table) -> Option<&Arc<Table>> {
    personality.get("with")?.table()
}

fn own_params(personality: &Table) -> &[(Arc<str>, Value)] {
    with(personality).and_then(|with| with.get("params")?.table()).map_or(&[], |params| &params.map)
}

impl Params {
    /// Reads a kind's `params` and `personalities`.
    pub fn parse(fields: &Fields) -> Result<Self> {
        let mut params = Self::parse_defaults(fields)?;
        params.read_personalities(fields)?;
        Ok(params)
    }

    fn read_personalities(&mut self, fields: &Fields) -> Result<()> {
        let all = fields.named_table("personalities")?;
        let tables = all.map.iter().filter_map(|(_, value)| value.table());
        let added: Vec<&Arc<str>> = tables.flat_map(|it| own_params(it)).map(|(name, _)| name).collect();
        for (name, value) in &all.map {
            let place = fields.at("personalities").key(name);
            let Some(table) = value.table().filter(|table| table.list.is_empty()) else {
                let error = place.error(format!("the personality `{name}` must be a table of params"));
                return Err(error.with_hint(format!("write {name} = {{ fear = 200 }}")));
            };
            // A param set in `with` counts as one of the personality's values, so that the later personality wins.
            let of_with = own_params(table).iter().filter_map(|(param, value)| {
                let value = value.table().map_or(Some(value), |range| range.list.first())?;
                Some((self.accept(param, value).ok()?, value.clone()))
            });
            let mut values: Vec<_> = of_with.collect();
            for (param, value) in &table.map {
                let is_of_a_variant = self.find(param).is_none() && added.contains(&param);
                if !is_of_a_variant && (&**param != "with" || with(table).is_none()) {
                    values.push((self.accept_written(name, param, value, &place.key(param))?, value.clone()));
                }
            }
            self.personalities.push(Personality { name: name.clone(), values, overrides: with(table).is_some() });
        }
        Ok(())
    }

    fn accept_written(&self, personality: &str, param: &str, value: &Value, place: &Place) -> Result<usize> {
        let is_a_key = || KIND_ONLY.iter().chain(SHARED).any(|key| key.name == param);
        self.accept_at(param, value, place).map_err(|error| match self.find(param) {
            None if is_a_key() => error.with_hint(format!("write {personality} = {{ with = {{ {param} = ... }} }}")),
            None if value.table().is_some() || param == "with" => {
                error.with_hint("to override parts of the kind, write with = { look = { ... } }")
            }
            _ => error,
        })
    }

    /// The personalities that a name stands for, in order: an exact match, or else one for each word.
    pub fn personalities_in(&self, name: &str) -> Result<SmallVec<[&Personality; 4]>, Refusal> {
        let find = |word: &str| {
            let hint = || suggestion(word, self.personalities.iter().map(|known| &known.name));
            let found = self.personalities.iter().find(|known| *known.name == *word);
            found.ok_or_else(|| (format!("there is no personality called \"{word}\""), hint()))
        };
        match self.personalities.iter().find(|known| *known.name == *name) {
            Some(whole) => Ok(SmallVec::from_slice(&[whole])),
            None => name.split_whitespace().map(find).collect(),
        }
    }

    /// The personalities in a name that have `with`. Agents for which these are the same have one variant.
    pub fn variant_of(&self, name: &str) -> Vec<Arc<str>> {
        let parts = self.personalities_in(name).unwrap_or_default();
        parts.iter().filter(|part| part.overrides).map(|part| part.name.clone()).collect()
    }
}

impl Description {
    /// Applies the `with` of each of these personalities, as if each extended the one before.
    pub fn variant(&self, personalities: &[Arc<str>]) -> Result<Self> {
        let mut variant = self.clone();
        for (name, layer) in personalities.iter().flat_map(|name| self.layers.iter().map(move |layer| (name, layer))) {
            let written = layer.table.get("personalities").and_then(|all| with(all.table()?.get(name)?.table()?));
            let Some(table) = written else { continue };
            let place = layer.place.key("personalities").key(name).key("with");
            if let Some(key) = ["extends", "personalities"].into_iter().find(|key| table.get(key).is_some()) {
                let error = place.key(key).error(format!("a personality's `with` cannot have `{key}`"));
                return Err(error.with_hint("move it to the kind itself, or make this a kind of its own"));
            }
            variant.layers.push(Layer { table: table.clone(), place });
        }
        Ok(variant)
    }

    /// The description itself, and then one copy with each personality's `with` alone.
    pub fn with_each_variant(&self) -> Vec<Self> {
        let all = self.merged().table.get("personalities").and_then(Value::table).cloned().unwrap_or_default();
        let variants = all.map.iter().filter_map(|(name, _)| self.variant(std::slice::from_ref(name)).ok());
        std::iter::once(self.clone()).chain(variants).collect()
    }

    /// The kind's own state names, and those in each personality's `with`.
    pub fn all_state_names(&self) -> std::collections::BTreeSet<String> {
        let tables: Vec<_> = self.with_each_variant().iter().map(|kind| kind.merged().table).collect();
        tables.iter().flat_map(|table| state_names(table)).map(Into::into).collect()
    }
}

fn state_names(table: &Table) -> Vec<&str> {
    let states = table.get("states").and_then(|states| states.table()).into_iter().flat_map(|states| &states.map);
    states
        .flat_map(|(name, state)| {
            state.table().map_or(Vec::new(), |state| state_names(state)).into_iter().chain([&**name])
        })
        .collect()
}
