//! A round's HUD, camera and outcome, which scripts set and which last until `world:restart` begins the next round.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::shape::Colour;
use crate::value::Pack;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Round {
    /// Texts by their names, in the order first shown.
    pub lines: Vec<(Arc<str>, Arc<str>)>,
    /// By their labels, in the same order.
    pub bars: Vec<(Arc<str>, Bar)>,
    pub ending: Option<Ending>,
    pub camera: Option<Following>,
    /// Asked for, and due at the end of the tick.
    pub restart: Option<Restart>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Bar {
    /// From 0 to 1.
    pub share: f32,
    pub colour: Colour,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Ending {
    pub is_win: bool,
    pub message: Arc<str>,
    /// Since the run began.
    pub time: f64,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Following {
    pub id: u32,
    /// How much of the world to show from side to side.
    pub width: Option<f32>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Restart {
    /// Laid over the director's starting memory.
    pub memory: Option<Arc<Pack>>,
}

/// The rounds before this one, together.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Earlier {
    pub ticks: u32,
    pub seconds: f64,
}
