//! The frame: the list in which a function that awaits keeps its place and its locals. Saves hold frames, so these
//! numbers are part of their format.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::outline::Outline;

/// False for the function of a routine that is written in a kind, which the kind's own node supplies.
pub(crate) const FUNCTION: i32 = 1;
/// The `key` of the `RoutineText` that the frame is laid out for.
pub(crate) const KEY: i32 = 2;
/// The number of the `await` that it is at, from 1, or 0 at its start. A negative one is to be evaluated again.
pub(crate) const POINT: i32 = 3;
/// What that `await` gives: its first value, and all its values as a packed list if there are several.
pub(crate) const RESULT: i32 = 4;
pub(crate) const RESULTS: i32 = 5;
/// The parameters come first.
pub(crate) const FIRST_LOCAL: i32 = 6;

/// A variable, or a value that the compiler has had to keep. The names of those start with `(`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Local {
    pub name: Arc<str>,
    /// Whether closures share it, in which case its slot holds a list of its one value.
    pub is_boxed: bool,
    /// Whether the function may still read it.
    pub is_live: bool,
}

/// One `await`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct AwaitPoint {
    pub line: u32,
    /// Its number in the function's outline.
    pub part: u32,
    /// Digests of what it awaits: exactly, and apart from its numbers. Functions written inside it do not count.
    pub argument: u64,
    pub shape: u64,
    /// In the order of their slots.
    pub locals: Vec<Local>,
}

/// What is known of a function that awaits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RoutineText {
    /// A digest of all the rest, which fits a Lua number.
    pub key: u64,
    /// The last word of its name, if it has one.
    pub name: Arc<str>,
    pub points: Vec<AwaitPoint>,
    pub outline: Outline,
    /// The most locals that its frame holds at once.
    pub slots: u32,
    /// False if it is plain from the text that nothing that it awaits is a behaviour.
    pub may_steer: bool,
}

impl RoutineText {
    /// Tells one of its `await`s from every other, in any function.
    pub fn site(&self, point: &AwaitPoint) -> u64 {
        crate::hash::mix(self.key) ^ u64::from(point.part)
    }

    /// Counting from 1, as a frame does.
    pub fn point(&self, number: f64) -> Option<&AwaitPoint> {
        self.points.get((number.abs() as usize).checked_sub(1)?)
    }

    /// Whether one that was read from a file makes sense.
    pub fn is_sound(&self) -> bool {
        let is_sound = |it: &AwaitPoint| (it.part as usize) < self.outline.parts.len() && it.locals.len() < 10_000;
        self.outline.is_sound() && self.points.iter().all(is_sound)
    }
}
