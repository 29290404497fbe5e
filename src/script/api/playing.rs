//! What `world` says of the player.

use super::frame::{Answer, Frame};
use crate::input::KeyCode;

pub(super) fn held(frame: &Frame) -> Answer {
    let stage = frame.world()?;
    let key = KeyCode::parse(&frame.text(2)?).map_err(|(message, hint)| format!("{message}\n{hint}"))?;
    frame.give(stage.world.controls.held.contains(&key))
}
