//! What a script describes, as plain data with no Lua in it.

mod fields;
mod function_label;
pub(crate) mod pack;
mod pack_digest;

use std::fmt;
use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use crate::diagnostic::Place;
pub(crate) use fields::{Fields, Key, KeyType, Range};
pub(crate) use function_label::{UNLABELLED, function_label};

pub(crate) use pack::Pack;

/// Keeps a Lua value alive for as long as the scripts that made it are loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Handle(pub i32);

/// The name of a function such as `seek`. Written out, serde would take it for text to borrow.
type Maker = &'static str;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) enum Value {
    #[default]
    Nil,
    Flag(bool),
    Number(f64),
    Text(Arc<str>),
    Point(Vec2),
    Agent(u32),
    Table(Arc<Table>),
    #[serde(skip)]
    Function(Handle, Place),
    /// The result of `seek { }`, `agent { }`, `param "x"` and the like.
    #[serde(skip)]
    Call(Arc<Call>),
    /// `wander` where `wander()` was meant.
    #[serde(skip)]
    Uncalled(Maker),
    /// A table left in Lua: a kind's starting memory.
    #[serde(skip)]
    Kept(Handle),
    /// What a script has sent, on its way to another.
    Packed(Arc<Pack>),
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Table {
    pub list: Vec<Value>,
    /// Sorted by key, because Lua does not keep the written order.
    pub map: Vec<(Arc<str>, Value)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub name: &'static str,
    pub place: Place,
    pub arguments: Arc<Table>,
}

impl Table {
    pub fn bulk(&self) -> usize {
        let named = self.map.iter().map(|(key, value)| 1 + key.len() / 32 + value.bulk());
        1 + self.list.iter().map(Value::bulk).chain(named).sum::<usize>()
    }

    pub fn get(&self, key: &str) -> Option<&Value> {
        self.map.binary_search_by(|(known, _)| (**known).cmp(key)).ok().map(|at| &self.map[at].1)
    }

    pub fn set(&mut self, key: &str, value: Value) {
        match self.map.binary_search_by(|(known, _)| (**known).cmp(key)) {
            Ok(at) => self.map[at].1 = value,
            Err(at) => self.map.insert(at, (key.into(), value)),
        }
    }
}

impl Value {
    pub fn table(&self) -> Option<&Arc<Table>> {
        if let Self::Table(table) = self { Some(table) } else { None }
    }

    pub fn text(&self) -> Option<&Arc<str>> {
        if let Self::Text(text) = self { Some(text) } else { None }
    }

    /// One text, or a list of nothing but texts.
    pub fn names(&self) -> Option<Vec<Arc<str>>> {
        match self {
            Self::Text(name) => Some(vec![name.clone()]),
            Self::Table(table) if table.map.is_empty() => table.list.iter().map(|it| it.text().cloned()).collect(),
            _ => None,
        }
    }

    pub fn number(&self) -> Option<f64> {
        if let Self::Number(number) = self { Some(*number) } else { None }
    }

    /// How many values it holds, with a long text counting as several.
    pub fn bulk(&self) -> usize {
        match self {
            Self::Table(table) => table.bulk(),
            Self::Packed(pack) => pack.bulk(),
            Self::Text(text) => 1 + text.len() / 32,
            _ => 1,
        }
    }

    /// For "this is ...".
    pub fn describe(&self) -> String {
        match self {
            Self::Nil | Self::Flag(_) | Self::Point(_) => self.to_string(),
            Self::Number(_) => format!("the number {self}"),
            Self::Text(_) => format!("the text {self}"),
            Self::Agent(_) => "an agent".into(),
            Self::Table(_) | Self::Kept(_) | Self::Packed(_) => "a table".into(),
            Self::Function(..) => "a function".into(),
            Self::Call(call) => format!("a `{}`", call.name),
            Self::Uncalled(name) => format!("`{name}` without its brackets"),
        }
    }
}

/// Equal as plain data. Functions and behaviours never are.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Nil, Self::Nil) => true,
            (Self::Flag(a), Self::Flag(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::Text(a), Self::Text(b)) => a == b,
            (Self::Point(a), Self::Point(b)) => a == b,
            (Self::Agent(a), Self::Agent(b)) => a == b,
            (Self::Table(a), Self::Table(b)) => a.list == b.list && a.map == b.map,
            _ => false,
        }
    }
}

/// A number to a few significant places, for people.
pub(crate) fn short(number: f64) -> String {
    if number != 0.0 && !(1e-4..1e12).contains(&number.abs()) {
        return format!("{number:e}");
    }
    let places = if number.abs() < 1.0 { 4 } else { 2 };
    format!("{:.places$}", number + 0.0).trim_end_matches('0').trim_end_matches('.').into()
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Nil => f.write_str("nil"),
            Self::Flag(flag) => flag.fmt(f),
            Self::Number(number) => f.write_str(&short(*number)),
            Self::Text(text) => write!(f, "{:?}", text.chars().take(80).collect::<String>()),
            Self::Point(point) => write!(f, "vec({}, {})", short(point.x.into()), short(point.y.into())),
            Self::Agent(id) => write!(f, "agent {id}"),
            Self::Table(table) => {
                let named = table.map.iter().map(|(key, value)| format!("{key} = {value}"));
                let shown: Vec<String> = table.list.iter().map(Self::to_string).chain(named).take(6).collect();
                let more = if table.list.len() + table.map.len() > shown.len() { ", ..." } else { "" };
                write!(f, "{{ {}{more} }}", shown.join(", "))
            }
            _ => f.write_str(&self.describe()),
        }
    }
}
