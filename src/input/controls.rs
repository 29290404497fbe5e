//! How the controls stand.

use std::collections::BTreeSet;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::KeyCode;
use crate::space::maths::limit;

/// Two keys for one direction go no faster than one.
const DIRECTIONS: [(Vec2, [&str; 3]); 4] = [
    (Vec2::NEG_Y, ["w", "up", "pad_up"]),
    (Vec2::NEG_X, ["a", "left", "pad_left"]),
    (Vec2::Y, ["s", "down", "pad_down"]),
    (Vec2::X, ["d", "right", "pad_right"]),
];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Controls {
    pub held: BTreeSet<KeyCode>,
    /// Each part is from -1 to 1.
    pub stick: Vec2,
    /// The id of an agent that the player steers in place of its mind.
    pub taken: Option<u32>,
    /// A recording has been played up to this time. It is kept so that a new tick rate repeats and misses nothing.
    pub played_until: Option<f64>,
}

impl Controls {
    /// What scripts are told. The player's own agent waits while another is taken over.
    pub fn movement(&self) -> Vec2 {
        if self.taken.is_some() { Vec2::ZERO } else { self.direction() }
    }

    /// Where the keys and the stick point together. It is no longer than 1.
    pub fn direction(&self) -> Vec2 {
        let is_held = |names: &[&str; 3]| self.held.iter().any(|key| names.contains(&key.name()));
        let pressed = DIRECTIONS.iter().filter(|(_, names)| is_held(names));
        limit(pressed.fold(self.stick, |sum, (direction, _)| sum + *direction), 1.0)
    }
}
