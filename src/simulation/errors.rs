//! Errors in what a game has passed in.

use glam::Vec2;

use crate::diagnostic::{Diagnostic, Place};
use crate::level::supplied::check_pair;
use crate::value::Range;

pub(super) fn refusal(message: impl Into<String>) -> Diagnostic {
    Place::named("the game").error(message)
}

pub(super) fn checked(name: &str, pair: impl Into<Vec2>, range: Range) -> Result<Vec2, Diagnostic> {
    let pair: Vec2 = pair.into();
    check_pair(name, pair, range).map_err(refusal)?;
    Ok(pair)
}
