//! State that a behaviour keeps by the position of its part's children, which an edit has to translate.

use crate::world::Cell;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Indexed {
    /// A count of the waypoints reached.
    Waypoints { cell: Cell, is_looped: bool },
    /// Under the part's first key: one cell, and then so many for each child.
    PerChild { cell: Cell, each: u32 },
}
