//! Gamepads on Windows and macOS.

use gilrs::{Axis, Button, EventType, Gilrs};
use glam::Vec2;

use super::Signal;

fn name(button: Button) -> Option<&'static str> {
    Some(match button {
        Button::South => "pad_south",
        Button::East => "pad_east",
        Button::West => "pad_west",
        Button::North => "pad_north",
        Button::LeftTrigger => "pad_left_bumper",
        Button::RightTrigger => "pad_right_bumper",
        Button::LeftTrigger2 => "pad_left_trigger",
        Button::RightTrigger2 => "pad_right_trigger",
        Button::Select => "pad_select",
        Button::Start => "pad_start",
        Button::DPadUp => "pad_up",
        Button::DPadLeft => "pad_left",
        Button::DPadDown => "pad_down",
        Button::DPadRight => "pad_right",
        _ => return None,
    })
}

/// `None` where the system has no support for them.
pub(in crate::studio) struct Gamepads(Option<Gilrs>);

impl Gamepads {
    pub fn new() -> Self {
        Self(Gilrs::new().ok())
    }

    pub fn take_signals(&mut self) -> Vec<Signal> {
        let mut signals = Vec::new();
        while let Some(pads) = &mut self.0
            && let Some(event) = pads.next_event()
        {
            let lean = |axis: Axis| pads.gamepad(event.id).value(axis);
            signals.extend(match event.event {
                EventType::ButtonPressed(button, _) => name(button).map(|name| Signal::Button(name, true)),
                EventType::ButtonReleased(button, _) => name(button).map(|name| Signal::Button(name, false)),
                EventType::AxisChanged(Axis::LeftStickX | Axis::LeftStickY, ..) => {
                    Some(Signal::Stick(Vec2::new(lean(Axis::LeftStickX), -lean(Axis::LeftStickY))))
                }
                EventType::Disconnected => Some(Signal::Unplugged),
                _ => None,
            });
        }
        signals
    }
}
