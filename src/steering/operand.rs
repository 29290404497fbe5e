//! What a behaviour's options can be: a number, a param, a target or a script function.

use std::sync::Arc;

use glam::Vec2;

use crate::diagnostic::Place;
use crate::sense::Meaning;
use crate::value::{Handle, Value};
use crate::world::{Cell, Row};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct FunctionId(pub u32);

impl FunctionId {
    /// From here on, an id is that of a function in the node that the running task awaits.
    pub const LOCAL: u32 = 1 << 31;
}

/// One use of a script function by one kind.
#[derive(Debug)]
pub(crate) struct Function {
    pub handle: Handle,
    pub place: Arc<Place>,
    pub owner: Arc<str>,
    /// The personalities of the owner's variant.
    pub variant: Vec<Arc<str>>,
    /// The state that it is written in. Empty for the kind itself.
    pub state: Arc<str>,
    /// Such as `flee.think`.
    pub job: String,
    /// The same for every use of the function in its kind, and for no other function there.
    pub key: Arc<str>,
    /// Whether it is a routine's.
    pub may_await: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Number {
    /// NaN for an optional number that was not given.
    Fixed(f32),
    /// A default that has a length in it, and so follows the body's `scale`.
    Length(f32),
    Param(u16),
    /// Filled in by a script function.
    Slot(Cell),
}

impl Number {
    pub fn of_params(self, params: &[Value]) -> f32 {
        match self {
            Self::Fixed(number) | Self::Length(number) => number,
            Self::Param(param) => params[param as usize].number().map_or(f32::NAN, |number| number as f32),
            Self::Slot(_) => f32::NAN,
        }
    }
}

/// A number that is worked out only when it is needed.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Amount {
    Known(Number),
    Scripted(FunctionId),
}

#[derive(Clone, Debug)]
pub(crate) enum Target {
    Known(Meaning),
    /// By id. Only a node that a routine makes can name one.
    Agent(u32),
    Slot(Cell),
}

/// How a script function's result is kept in three cells until the plan runs.
pub(crate) mod slot {
    use super::{Cell, Row, Vec2};

    pub const CELLS: u32 = 3;

    #[derive(Clone, Copy, Debug)]
    pub enum Held {
        Nothing,
        Vector(Vec2),
        Agent(u32),
    }

    pub fn write(row: &Row, cell: Cell, held: Held) {
        match held {
            Held::Nothing => row.set_bits(cell, 0),
            Held::Vector(vector) => {
                row.set_bits(cell, 1);
                row.set_vector(cell + 1, vector);
            }
            Held::Agent(id) => {
                row.set_bits(cell, 2);
                row.set_bits(cell + 1, id);
            }
        }
    }

    pub fn read(row: &Row, cell: Cell) -> Held {
        match row.bits(cell) {
            1 => Held::Vector(row.vector(cell + 1)),
            2 => Held::Agent(row.bits(cell + 1)),
            _ => Held::Nothing,
        }
    }
}
