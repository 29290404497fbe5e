//! What a behaviour makes an agent do, in words.

use std::sync::Arc;

use glam::Vec2;

use super::operand::Target;
use crate::diagnostic::Place;
use crate::value::Value;

/// Each `{}` in a phrase stands for one of the behaviour's subjects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Activity {
    /// It goes to its target and stays there.
    Travel(&'static str),
    /// It has some other purpose of its own.
    Purpose(&'static str),
    /// It moves with no particular aim.
    Drift(&'static str),
    /// It turns the body or the eyes, and gives no force. The second phrase is for when it has no subject.
    Look(&'static str, &'static str),
    /// It corrects other behaviours, and comes and goes as it does so.
    Correction(&'static str),
    Rest,
    /// It combines other behaviours.
    None,
}

/// How a script gave a behaviour's subject.
#[derive(Clone, Debug)]
pub(crate) enum Given {
    Name(Arc<str>),
    Function(Place),
    /// With the key of its choice.
    Best(u64),
    Value,
}

impl Given {
    pub(super) fn of(value: &Value) -> Self {
        match value {
            Value::Text(name) => Self::Name(name.clone()),
            Value::Function(_, place) => Self::Function(place.clone()),
            _ => Self::Value,
        }
    }
}

/// What a behaviour acts on. A path, a flow or a scent has a name, but is no target.
pub(super) struct Subject {
    pub given: Given,
    pub target: Option<Target>,
}

/// What a subject is at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Found {
    /// By id.
    Agent(u32),
    /// Where an agent of a kind was last known to be.
    Recalled,
    Mouse,
    Point(Vec2),
    /// It is not a target.
    Landmark,
    Nothing,
}
