//! Gamepads. All that are plugged in act as one.

#[cfg(not(target_family = "wasm"))]
#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "elsewhere.rs")]
mod devices;

use glam::Vec2;

use super::Session;
use crate::input::KeyCode;
#[cfg(not(target_family = "wasm"))]
pub(super) use devices::Gamepads;

/// A stick at rest is seldom exactly in the middle.
const DEAD_ZONE: f32 = 0.2;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Signal {
    /// By the name that scripts know it by.
    Button(&'static str, bool),
    /// The left stick, with y pointing down.
    Stick(Vec2),
    Unplugged,
}

/// It rises from zero at the edge of the dead zone, in hundredths so that a recording stays short.
fn without_drift(stick: Vec2) -> Vec2 {
    let lean = ((stick.length() - DEAD_ZONE) / (1.0 - DEAD_ZONE)).clamp(0.0, 1.0);
    (stick.normalize_or_zero() * lean * 100.0).round() / 100.0 + Vec2::ZERO
}

impl Session {
    pub fn take_signal(&mut self, signal: Signal) {
        match signal {
            Signal::Button("pad_start", true) if !self.player.has_keys => self.play(),
            Signal::Button(name, is_held) => {
                KeyCode::named(name).into_iter().for_each(|key| self.player.set_key(key, is_held))
            }
            Signal::Stick(stick) => self.player.set_stick(without_drift(stick)),
            Signal::Unplugged => self.lose_focus(),
        }
    }
}
