//! Values that pass between a game and its scripts.

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use crate::limits;
use crate::value::{Table, Value};

/// An agent's id, as scripts and traces give it. Ids count from 1 and are not reused until a restart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AgentId(pub u32);

impl fmt::Display for AgentId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A value that a script can give or be given.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Data {
    /// `nil`.
    #[default]
    Nil,
    /// `true` or `false`.
    Flag(bool),
    /// A number.
    Number(f64),
    /// A string.
    Text(String),
    /// A `vec`.
    Point([f32; 2]),
    /// An agent.
    Agent(AgentId),
    /// A table whose keys count from 1, or an empty one.
    List(Vec<Data>),
    /// Any other table, with its keys as text.
    Map(BTreeMap<String, Data>),
}

impl Data {
    pub(crate) fn of(value: &Value) -> Self {
        match value {
            Value::Flag(flag) => Self::Flag(*flag),
            Value::Number(number) => Self::Number(*number),
            Value::Text(text) => Self::Text(text.to_string()),
            Value::Point(point) => Self::Point(point.to_array()),
            Value::Agent(id) => Self::Agent(AgentId(*id)),
            Value::Table(table) if table.map.is_empty() => Self::List(table.list.iter().map(Self::of).collect()),
            Value::Table(table) => {
                let listed =
                    table.list.iter().zip(1..).map(|(value, nth): (_, u32)| (nth.to_string(), Self::of(value)));
                Self::Map(
                    listed.chain(table.map.iter().map(|(key, value)| (key.to_string(), Self::of(value)))).collect(),
                )
            }
            _ => Self::Nil,
        }
    }

    /// Whether this value or any inside it passes a test. The test is also given the nesting depth.
    pub(super) fn has(&self, depth: usize, test: &impl Fn(&Self, usize) -> bool) -> bool {
        test(self, depth)
            || match self {
                Self::List(list) => list.iter().any(|item| item.has(depth + 1, test)),
                Self::Map(map) => map.values().any(|item| item.has(depth + 1, test)),
                _ => false,
            }
    }

    /// Fails beyond the nesting limit, because a deeper value could not be read back from a save or a replay.
    pub(super) fn into_shallow_value(self) -> Result<Value, String> {
        let is_too_deep = self.has(0, &|_, depth| depth > limits::NESTING);
        if is_too_deep { Err(format!("a value may be {} tables deep", limits::NESTING)) } else { Ok(self.into_value()) }
    }

    pub(super) fn with_ids(self, changed: &impl Fn(AgentId) -> AgentId) -> Self {
        match self {
            Self::Agent(id) => Self::Agent(changed(id)),
            Self::List(list) => Self::List(list.into_iter().map(|item| item.with_ids(changed)).collect()),
            Self::Map(map) => Self::Map(map.into_iter().map(|(key, item)| (key, item.with_ids(changed))).collect()),
            other => other,
        }
    }

    pub(crate) fn into_value(self) -> Value {
        match self {
            Self::Nil => Value::Nil,
            Self::Flag(flag) => Value::Flag(flag),
            Self::Number(number) => Value::Number(number),
            Self::Text(text) => Value::Text(text.into()),
            Self::Point(point) => Value::Point(point.into()),
            Self::Agent(id) => Value::Agent(id.0),
            Self::List(list) => Value::Table(Arc::new(Table {
                list: list.into_iter().map(Self::into_value).collect(),
                map: Vec::new(),
            })),
            Self::Map(map) => Value::Table(Arc::new(Table {
                list: Vec::new(),
                map: map.into_iter().map(|(key, data)| (key.into(), data.into_value())).collect(),
            })),
        }
    }
}

macro_rules! from {
    ($($type:ty => $variant:ident,)*) => {$(
        impl From<$type> for Data {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

from! {
    bool => Flag,
    i32 => Number,
    f32 => Number,
    f64 => Number,
    &str => Text,
    String => Text,
    [f32; 2] => Point,
    AgentId => Agent,
}
