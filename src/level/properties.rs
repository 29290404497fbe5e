//! The custom properties of objects, and the references between objects that they hold.

use std::sync::Arc;

use crate::diagnostic::{Place, Result};
use crate::space::Blocks;
use crate::value::{Table, Value};

/// A property that can be read in two ways, such as an enum's label and its number, is listed once for each. A list or
/// a reference is a table of texts, and what no param could hold is nil.
pub(crate) type Properties = Vec<(Arc<str>, Value)>;

/// A text in one object's properties that is to be another object's name. Only the scene knows the final names.
#[derive(Debug)]
pub(crate) struct Reference<Target = usize> {
    pub property: usize,
    pub item: usize,
    pub target: Target,
}

pub(super) enum Item {
    Text(Arc<str>),
    /// The editor's id of an object.
    Object(String),
}

/// One object's properties, as they are read.
#[derive(Default)]
pub(super) struct Given {
    pub values: Properties,
    pub references: Vec<Reference<String>>,
    /// The names of those that come from a class.
    pub inherited: Vec<Arc<str>>,
}

impl Item {
    pub fn of(value: &Value) -> Option<Self> {
        match value {
            Value::Text(text) => Some(Self::Text(text.clone())),
            Value::Number(number) => Some(Self::Text(number.to_string().into())),
            Value::Flag(flag) => Some(Self::Text(flag.to_string().into())),
            _ => None,
        }
    }
}

impl Given {
    pub fn add(&mut self, name: &str, value: Value) {
        self.values.push((name.into(), value));
    }

    pub fn add_list(&mut self, name: &str, items: Vec<Item>) {
        let property = self.values.len();
        let text = |(item, given)| match given {
            Item::Text(text) => Value::Text(text),
            Item::Object(target) => {
                self.references.push(Reference { property, item, target });
                Value::Nil
            }
        };
        let list = items.into_iter().enumerate().map(text).collect();
        self.add(name, Value::Table(Arc::new(Table { list, map: Vec::new() })));
    }
}

/// Each reading of a property, in any letter case, from the last.
fn readings<'a>(properties: &'a [(Arc<str>, Value)], name: &str) -> impl Iterator<Item = &'a Value> {
    properties.iter().rev().filter(move |(key, _)| key.eq_ignore_ascii_case(name)).map(|(_, value)| value)
}

/// A list's items are separated by commas, as Tiled writes an enum's flags.
pub(crate) fn as_text(value: &Value) -> Option<Arc<str>> {
    value.text().cloned().or_else(|| Some(value.names()?.join(",").into()))
}

pub(crate) fn text(properties: &[(Arc<str>, Value)], name: &str) -> Option<Arc<str>> {
    readings(properties, name).find_map(as_text).filter(|text| !text.is_empty())
}

/// Old editors had only texts.
pub(crate) fn flag(properties: &[(Arc<str>, Value)], name: &str) -> Option<bool> {
    match readings(properties, name).next()? {
        Value::Flag(flag) => Some(*flag),
        Value::Number(number) => Some(*number != 0.0),
        Value::Text(text) => Some(text.eq_ignore_ascii_case("true") || &**text == "1"),
        _ => None,
    }
}

/// It too may be a text.
pub(crate) fn number(properties: &[(Arc<str>, Value)], name: &str) -> Option<f64> {
    readings(properties, name).next().and_then(|it| it.number().or_else(|| it.text()?.parse().ok()))
}

pub(crate) fn blocks(properties: &[(Arc<str>, Value)], place: &Place) -> Result<Option<Blocks>> {
    let text = readings(properties, "blocks").find_map(Value::text).filter(|text| !text.is_empty());
    let Some(text) = text else { return Ok(None) };
    let wrong = || place.error(format!("`blocks` cannot be \"{text}\"")).suggest(text, Blocks::NAMES);
    Blocks::named(text.trim()).map(Some).ok_or_else(wrong)
}
