//! Declared keys. One declaration feeds parsing, range checks, suggestions, editor completion and the reference.

use std::sync::Arc;

use glam::Vec2;

use super::{Table, Value, short};
use crate::diagnostic::{Diagnostic, Place, Result, Subject, nearest};
use crate::limits::{MAGNITUDE, TINY};

/// The values that a number may take.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Range {
    pub min: f64,
    pub max: f64,
}

impl Range {
    pub const ANY: Self = Self { min: -MAGNITUDE, max: MAGNITUDE };
    pub const NOT_NEGATIVE: Self = Self { min: 0.0, max: MAGNITUDE };
    /// Of ground, apart from `math.huge`.
    pub const COST: Self = Self { min: 0.001, max: MAGNITUDE };
    pub const POSITIVE: Self = Self { min: TINY, max: MAGNITUDE };

    /// What is wrong with `number` as the value of `name`, if anything.
    pub fn check(self, name: &str, number: f64) -> Result<f64, String> {
        let rule = match number {
            _ if (self.min..=self.max).contains(&number) => return Ok(number),
            _ if !number.is_finite() => "a finite number".into(),
            _ if number > self.max => format!("at most {}", short(self.max)),
            _ if self.min == TINY => "above 0".into(),
            _ => format!("at least {}", short(self.min)),
        };
        Err(format!("`{name}` must be {rule}, not {}", short(number)))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum KeyType {
    /// A default of NaN stands for "not given"; `doc` says what happens then.
    Number {
        default: f64,
        range: Range,
        unit: &'static str,
    },
    Flag(bool),
    /// The first is the default.
    Choice(&'static [&'static str]),
    /// Anything else, with its type as the Lua language server writes it.
    Other(&'static str),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Key {
    pub name: &'static str,
    pub key_type: KeyType,
    pub doc: &'static str,
}

impl Key {
    /// A number that is zero or more.
    pub const fn number(name: &'static str, default: f64, unit: &'static str, doc: &'static str) -> Self {
        Self { name, key_type: KeyType::Number { default, range: Range::NOT_NEGATIVE, unit }, doc }
    }

    /// A number that is zero or more, with no fixed default.
    pub const fn optional(name: &'static str, unit: &'static str, doc: &'static str) -> Self {
        Self::number(name, f64::NAN, unit, doc)
    }

    pub const fn within(mut self, allowed: Range) -> Self {
        if let KeyType::Number { range, .. } = &mut self.key_type {
            *range = allowed;
        }
        self
    }

    pub const fn positive(self) -> Self {
        self.within(Range::POSITIVE)
    }

    pub const fn between(self, min: f64, max: f64) -> Self {
        self.within(Range { min, max })
    }

    pub const fn flag(name: &'static str, default: bool, doc: &'static str) -> Self {
        Self { name, key_type: KeyType::Flag(default), doc }
    }

    pub const fn choice(name: &'static str, choices: &'static [&'static str], doc: &'static str) -> Self {
        Self { name, key_type: KeyType::Choice(choices), doc }
    }

    pub const fn other(name: &'static str, lua_type: &'static str, doc: &'static str) -> Self {
        Self { name, key_type: KeyType::Other(lua_type), doc }
    }

    pub fn has_a_default_length(&self) -> bool {
        matches!(self.key_type, KeyType::Number { default, unit, .. } if default > 0.0 && unit.contains("units"))
    }

    /// The default and range of a number.
    pub fn bounds(&self) -> (f64, Range) {
        match self.key_type {
            KeyType::Number { default, range, .. } => (default, range),
            _ => (f64::NAN, Range::ANY),
        }
    }
}

/// A table whose keys have been checked against their declarations.
pub(crate) struct Fields {
    pub table: Arc<Table>,
    pub place: Place,
    keys: Vec<Key>,
}

impl Fields {
    /// `what` completes "`x` is not ...". Values with no key are refused unless `listed` allows that many.
    pub fn new(table: &Arc<Table>, place: &Place, what: &str, keys: &[Key], listed: usize) -> Result<Self> {
        let mut table = table.clone();
        if keys.iter().any(|key| key.name == "color")
            && let Some(at) = table.map.iter().position(|(name, _)| &**name == "colour")
        {
            let table = Arc::make_mut(&mut table);
            let colour = table.map.remove(at).1;
            table.set("color", colour);
        }
        if let Some((unknown, _)) = table.map.iter().find(|(name, _)| keys.iter().all(|key| key.name != &**name)) {
            let error = place.key(unknown).error(format!("`{unknown}` is not {what}"));
            let known = keys.iter().map(|key| key.name);
            let subject = Subject::UnknownKey { key: unknown.clone(), likely: nearest(unknown, known.clone()) };
            let error =
                if keys.is_empty() { error.with_hint("it takes no options") } else { error.suggest(unknown, known) };
            return Err(error.about(subject));
        }
        if let Some(stray) = table.list.get(listed) {
            let (place, example) = match stray {
                Value::Call(call) if keys.iter().any(|key| key.name == "steer") => (&call.place, "steer"),
                _ => (place, keys.first().map_or("name", |key| key.name)),
            };
            let error = place.error(format!("{} has no name in front of it", stray.describe()));
            return Err(error.with_hint(format!("write it as `name = value`, such as `{example} = ...`")));
        }
        Ok(Self { table, place: place.clone(), keys: keys.to_vec() })
    }

    pub fn key(&self, name: &str) -> &Key {
        self.keys.iter().find(|key| key.name == name).expect("every key that is read is declared")
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.table.get(self.key(name).name)
    }

    pub fn at(&self, name: &str) -> Place {
        self.place.key(name)
    }

    pub fn wrong(&self, name: &str, expected: &str) -> Diagnostic {
        let found = self.table.get(name).unwrap_or(&Value::Nil);
        let hint = match found {
            Value::Text(text) if text.parse::<f64>().is_ok() || matches!(&**text, "true" | "false") => {
                format!("leave out the quotes: {name} = {text}")
            }
            Value::Uncalled(call) => format!("call it: `{call}()`"),
            _ => format!("write {name} = {}", example(expected)),
        };
        self.at(name)
            .error(format!("`{name}` must be {expected}, but it is {}", found.describe()))
            .with_hint(hint)
            .about(Subject::Value(name.into()))
    }

    /// A plain number in its range, or the default.
    pub fn number(&self, name: &str) -> Result<f64> {
        let (default, range) = self.key(name).bounds();
        match self.get(name) {
            None => Ok(default),
            Some(Value::Number(number)) => {
                let out_of_range =
                    |why| self.at(name).error(why).with_hint(format!("`{name}`: {}", self.key(name).doc));
                range.check(name, *number).map_err(|why| out_of_range(why).about(Subject::Value(name.into())))
            }
            Some(Value::Flag(_)) if !self.key(name).doc.is_empty() => {
                Err(self.wrong(name, "a number").with_hint(format!("`{name}`: {}", self.key(name).doc)))
            }
            Some(_) => Err(self.wrong(name, "a number")),
        }
    }

    pub fn flag(&self, name: &str) -> Result<bool> {
        match self.get(name) {
            None => Ok(matches!(self.key(name).key_type, KeyType::Flag(true))),
            Some(Value::Flag(flag)) => Ok(*flag),
            Some(_) => Err(self.wrong(name, "true or false")),
        }
    }

    pub fn text(&self, name: &str) -> Result<Option<Arc<str>>> {
        self.get(name).map(|value| value.text().cloned().ok_or_else(|| self.wrong(name, "text"))).transpose()
    }

    /// One name, or a list of them.
    pub fn names(&self, name: &str, example: &str) -> Result<Option<Vec<Arc<str>>>> {
        let wrong = || self.wrong(name, "a list of names").with_hint(format!("write {name} = {{ \"{example}\" }}"));
        self.get(name).map(|value| value.names().ok_or_else(wrong)).transpose()
    }

    pub fn choice(&self, name: &str) -> Result<&'static str> {
        let KeyType::Choice(choices) = self.key(name).key_type else {
            unreachable!("`{name}` is declared as a choice")
        };
        let Some(text) = self.text(name)? else { return Ok(choices[0]) };
        let unknown =
            || self.at(name).word(&text).error(format!("`{name}` cannot be \"{text}\"")).suggest(&text, choices);
        choices
            .iter()
            .copied()
            .find(|choice| choice.eq_ignore_ascii_case(&text))
            .ok_or_else(|| unknown().about(Subject::Value(name.into())))
    }

    pub fn point(&self, name: &str) -> Result<Option<Vec2>> {
        match self.get(name) {
            None => Ok(None),
            Some(Value::Point(point)) if point.abs().cmple(Vec2::splat(MAGNITUDE as f32)).all() => Ok(Some(*point)),
            Some(_) => Err(self.wrong(name, "a finite vec")),
        }
    }

    /// A table whose keys are the designer's own. Empty if it is not given.
    pub fn open_table(&self, name: &str) -> Result<Arc<Table>> {
        let table = self.get(name).map(|value| value.table().cloned().ok_or_else(|| self.wrong(name, "a table")));
        Ok(table.transpose()?.unwrap_or_default())
    }

    /// The same, where every entry must have a name.
    pub fn named_table(&self, name: &str) -> Result<Arc<Table>> {
        let table = self.open_table(name)?;
        if table.list.is_empty() {
            return Ok(table);
        }
        let error = self.at(name).error(format!("every entry in `{name}` needs a name"));
        Err(error.with_hint(format!("write {name} = {{ some_name = ... }}")))
    }

    pub fn fields(&self, name: &str, what: &str, keys: &[Key]) -> Result<Self> {
        Self::new(&self.open_table(name)?, &self.at(name), what, keys, 0)
    }
}

fn example(expected: &str) -> &'static str {
    let examples = [
        ("number", "10"),
        ("true", "true"),
        ("function", "function(me) ... end"),
        ("vec", "vec(10, 20)"),
        ("table", "{ ... }"),
    ];
    examples.into_iter().find(|(word, _)| expected.contains(word)).map_or("\"...\"", |(_, example)| example)
}
