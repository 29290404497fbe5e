//! What a player does: keys, the mouse and a stick. Nothing here knows a window.

mod controls;
mod key_code;
mod recording;

use glam::Vec2;

pub(crate) use controls::Controls;
pub(crate) use key_code::KeyCode;
pub(crate) use recording::Cue;
pub(crate) use recording::{End, Recording, result_word};

/// One thing that a player does.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Event {
    Down(KeyCode),
    Up(KeyCode),
    /// In the world, or else off the window.
    Mouse(Option<Vec2>),
    Stick(Vec2),
    /// One of the director's `keys`, or its `click`, while the keyboard is the studio's. No agent hears of it.
    ForDirector(KeyCode),
    /// The player steers the agent with this id, or else hands it back.
    Take(Option<u32>),
}
