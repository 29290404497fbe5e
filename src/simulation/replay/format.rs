//! The replay file format. It is a stored format, under the same rules as a saved game's contents.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

use crate::input::KeyCode;
use crate::space::Figure;
use crate::value::Value;

#[derive(Serialize, Deserialize)]
pub(crate) struct Replay {
    /// Oldest first.
    pub parts: Vec<Arc<Part>>,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Part {
    /// One of `files`.
    pub scene: String,
    /// By their paths from the project's root.
    pub files: BTreeMap<String, ByteBuf>,
    /// The names of the game's functions.
    pub functions: Vec<String>,
    /// What those functions returned to the scripts' top levels.
    pub constants: Vec<Answer>,
    pub save: ByteBuf,
    /// Entries, one after another.
    pub journal: ByteBuf,
}

#[derive(Clone, Serialize, Deserialize)]
pub(crate) struct Answer {
    /// Its number in `functions`.
    pub to: usize,
    pub given: Vec<Value>,
    pub result: Result<Value, String>,
}

#[derive(Serialize, Deserialize)]
pub(crate) enum Entry {
    /// A tick begins.
    Step,
    Answer(Answer),
    /// The run's hash at this point.
    Hash(u64),
    Did(Action),
}

/// A call of the API, with its arguments in their order. An agent's id comes first.
#[derive(Serialize, Deserialize)]
pub(crate) enum Action {
    Spawn(Box<Spawning>),
    Remove(u32),
    Place(u32, Vec2),
    Drive(u32, Vec2),
    Move(u32, Vec2, Vec2, Option<Vec2>),
    Release(u32),
    Param(u32, String, Value),
    Memory(u32, String, Value),
    Send(u32, String, Value),
    Broadcast(String, String, Value),
    TakeMessages,
    Set(String, String, Value),
    Obstacles(Vec<Figure>),
    Obstacle(String, Option<Figure>),
    Door(String, bool),
    Key(KeyCode, bool),
    Stick(Vec2),
    Mouse(Option<Vec2>),
    Finish,
    Take(u32),
}

#[derive(Serialize, Deserialize)]
pub(crate) struct Spawning {
    /// The id that the agent was given, unless the spawn was refused.
    pub id: Option<u32>,
    pub kind: Arc<str>,
    pub name: Option<Arc<str>>,
    pub personality: Option<Arc<str>>,
    pub params: Vec<(Arc<str>, Value)>,
    pub at: Option<Vec2>,
    pub velocity: Option<Vec2>,
    /// The saved agent that it was made from.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub saved: Option<ByteBuf>,
}

impl Part {
    /// Its approximate size in bytes.
    pub fn bytes(&self) -> usize {
        self.files.values().chain([&self.save, &self.journal]).map(|bytes| bytes.len()).sum()
    }
}

/// A key for a call, which is equal for equal calls.
pub(super) fn question(function: usize, arguments: &[Value]) -> Vec<u8> {
    rmp_serde::to_vec_named(&(function, arguments)).unwrap_or_default()
}
