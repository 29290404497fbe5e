//! Values that pass between a game and its scripts.

use std::ffi::c_char;

use ethogram::{AgentId, Data};

use crate::arguments::{slice, text};
use crate::errors::Result;
use crate::returned::{Arena, returned};

/// The `type` of a value: `nil`.
pub const ETHOGRAM_NIL: u32 = 0;
/// `true`, unless `number` is 0.
pub const ETHOGRAM_FLAG: u32 = 1;
/// It is in `number`.
pub const ETHOGRAM_NUMBER: u32 = 2;
/// It is in `text`.
pub const ETHOGRAM_TEXT: u32 = 3;
/// A `vec`, in `x` and `y`.
pub const ETHOGRAM_POINT: u32 = 4;
/// Its id is in `agent`.
pub const ETHOGRAM_AGENT: u32 = 5;
/// A table of `count` `items`, in order.
pub const ETHOGRAM_LIST: u32 = 6;
/// A table of `count` `items`, each with a `key`.
pub const ETHOGRAM_MAP: u32 = 7;

/// As for a script's own messages. They also end a table that holds itself.
const DEEPEST: usize = 64;
const MOST_VALUES: usize = 100_000;

/// Only the fields that its `type` names are read. A NULL in place of one is `nil`.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct EthogramValue {
    pub r#type: u32,
    pub agent: u32,
    pub number: f64,
    pub x: f32,
    pub y: f32,
    pub text: *const c_char,
    pub key: *const c_char,
    pub items: *const EthogramValue,
    pub count: usize,
}

impl EthogramValue {
    pub(crate) fn of(data: &Data, arena: &mut Arena) -> Self {
        let (r#type, nil) = (ETHOGRAM_LIST, Self::default());
        match data {
            Data::Flag(flag) => Self { r#type: ETHOGRAM_FLAG, number: u8::from(*flag).into(), ..nil },
            Data::Number(number) => Self { r#type: ETHOGRAM_NUMBER, number: *number, ..nil },
            Data::Text(text) => Self { r#type: ETHOGRAM_TEXT, text: arena.text(text), ..nil },
            &Data::Point([x, y]) => Self { r#type: ETHOGRAM_POINT, x, y, ..nil },
            Data::Agent(id) => Self { r#type: ETHOGRAM_AGENT, agent: id.0, ..nil },
            Data::List(list) => Self { r#type, items: Self::all_of(list, arena), count: list.len(), ..nil },
            Data::Map(map) => {
                let items =
                    map.iter().map(|(key, item)| Self { key: arena.text(key), ..Self::of(item, arena) }).collect();
                Self { r#type: ETHOGRAM_MAP, items: arena.items(items), count: map.len(), ..nil }
            }
            _ => nil,
        }
    }

    pub(crate) fn all_of(list: &[Data], arena: &mut Arena) -> *const Self {
        let items = list.iter().map(|item| Self::of(item, arena)).collect();
        arena.items(items)
    }

    unsafe fn read(&self, depth: usize, count: &mut usize) -> Result<Data> {
        *count += 1;
        if depth > DEEPEST || *count > MOST_VALUES {
            return Err(format!("a value may be {DEEPEST} tables deep, and hold {MOST_VALUES} others").into());
        }
        // SAFETY: the fields that its type names are the host's pointers.
        unsafe {
            let items = || slice(self.items, self.count, "items").map(<[Self]>::iter);
            let mut read = |item: &Self| item.read(depth + 1, count);
            Ok(match self.r#type {
                ETHOGRAM_NIL => Data::Nil,
                ETHOGRAM_FLAG => Data::Flag(self.number != 0.0),
                ETHOGRAM_NUMBER => Data::Number(self.number),
                ETHOGRAM_TEXT => text(self.text, "text")?.into(),
                ETHOGRAM_POINT => Data::Point([self.x, self.y]),
                ETHOGRAM_AGENT => Data::Agent(AgentId(self.agent)),
                ETHOGRAM_LIST => Data::List(items()?.map(read).collect::<Result<_>>()?),
                ETHOGRAM_MAP => {
                    let entry = |item: &Self| Ok((text(item.key, "key")?.into(), read(item)?));
                    Data::Map(items()?.map(entry).collect::<Result<_>>()?)
                }
                other => return Err(format!("no value has the type {other}").into()),
            })
        }
    }
}

pub(crate) unsafe fn data(value: *const EthogramValue) -> Result<Data> {
    // SAFETY: it is the host's pointer.
    unsafe { slice(value, (!value.is_null()).into(), "value")?.first().map_or(Ok(Data::Nil), |it| it.read(0, &mut 0)) }
}

pub(crate) fn returned_value(function: &'static str, data: Data) -> *const EthogramValue {
    returned(function, |arena| EthogramValue::all_of(&[data], arena))
}
