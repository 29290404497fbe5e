//! Gamepads on Linux, from the kernel's event devices.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::time::Duration;

use evdev::{AbsoluteAxisCode as Axis, Device, EventSummary, InputEvent, KeyCode};
use glam::Vec2;

use super::Signal;

const FOLDER: &str = "/dev/input";
const LOOK_EVERY: Duration = Duration::from_secs(1);

/// Sony and Nintendo, whose drivers name buttons by position. Other pads copy the Xbox's.
const POSITIONAL_VENDORS: [u16; 2] = [0x054c, 0x057e];

const BUTTONS: [(KeyCode, &str); 14] = [
    (KeyCode::BTN_SOUTH, "pad_south"),
    (KeyCode::BTN_EAST, "pad_east"),
    (KeyCode::BTN_WEST, "pad_west"),
    (KeyCode::BTN_NORTH, "pad_north"),
    (KeyCode::BTN_TL, "pad_left_bumper"),
    (KeyCode::BTN_TR, "pad_right_bumper"),
    (KeyCode::BTN_TL2, "pad_left_trigger"),
    (KeyCode::BTN_TR2, "pad_right_trigger"),
    (KeyCode::BTN_SELECT, "pad_select"),
    (KeyCode::BTN_START, "pad_start"),
    (KeyCode::BTN_DPAD_UP, "pad_up"),
    (KeyCode::BTN_DPAD_LEFT, "pad_left"),
    (KeyCode::BTN_DPAD_DOWN, "pad_down"),
    (KeyCode::BTN_DPAD_RIGHT, "pad_right"),
];

/// Buttons that many pads report as axes, each with the end of the axis that is pressed.
const BUTTONS_ON_AXES: [(Axis, f32, &str); 6] = [
    (Axis::ABS_HAT0Y, -1.0, "pad_up"),
    (Axis::ABS_HAT0X, -1.0, "pad_left"),
    (Axis::ABS_HAT0Y, 1.0, "pad_down"),
    (Axis::ABS_HAT0X, 1.0, "pad_right"),
    (Axis::ABS_Z, 1.0, "pad_left_trigger"),
    (Axis::ABS_RZ, 1.0, "pad_right_trigger"),
];

pub(in crate::studio) struct Gamepads(Receiver<Signal>);

#[derive(Default)]
struct Pad {
    /// The least and the most of each axis.
    ranges: Vec<(Axis, [i32; 2])>,
    stick: Vec2,
    /// Whether it reports its buttons by an Xbox pad's letters.
    is_lettered: bool,
}

impl Pad {
    fn signals(&mut self, event: InputEvent) -> Vec<Signal> {
        match event.destructure() {
            EventSummary::Key(_, code, value) => {
                // The kernel's `BTN_X` is its `BTN_NORTH`, although an Xbox pad's X is on the west, and likewise for Y.
                let code = match code {
                    KeyCode::BTN_NORTH if self.is_lettered => KeyCode::BTN_WEST,
                    KeyCode::BTN_WEST if self.is_lettered => KeyCode::BTN_NORTH,
                    _ => code,
                };
                BUTTONS.iter().filter(|it| it.0 == code).map(|it| Signal::Button(it.1, value != 0)).collect()
            }
            EventSummary::AbsoluteAxis(_, axis, value) => {
                let [least, most] =
                    self.ranges.iter().find(|it| it.0 == axis).map_or([-1, 1], |it| it.1).map(|end| end as f32);
                let lean = (value as f32 - least) / (most - least).max(1.0) * 2.0 - 1.0;
                if let Some(nth) = [Axis::ABS_X, Axis::ABS_Y].iter().position(|&it| it == axis) {
                    self.stick[nth] = lean;
                    return vec![Signal::Stick(self.stick)];
                }
                let on_it = BUTTONS_ON_AXES.iter().filter(|it| it.0 == axis);
                on_it.map(|&(_, end, name)| Signal::Button(name, lean * end > 0.5)).collect()
            }
            _ => Vec::new(),
        }
    }
}

fn listen(mut device: Device, signals: &Sender<Signal>) {
    let ranges = device.get_absinfo().into_iter().flatten().map(|(axis, it)| (axis, [it.minimum(), it.maximum()]));
    let is_lettered = !POSITIONAL_VENDORS.contains(&device.input_id().vendor());
    let mut pad = Pad { ranges: ranges.collect(), is_lettered, ..Pad::default() };
    while let Ok(events) = device.fetch_events() {
        if events.flat_map(|event| pad.signals(event)).any(|signal| signals.send(signal).is_err()) {
            return;
        }
    }
    signals.send(Signal::Unplugged).ok();
}

/// A device that cannot be opened is tried again, since its permissions are set a moment after it appears.
fn watch_for_pads(signals: &Sender<Signal>) {
    let mut opened = BTreeSet::<OsString>::new();
    loop {
        let present: Vec<_> = std::fs::read_dir(FOLDER).into_iter().flatten().flatten().collect();
        opened.retain(|name| present.iter().any(|entry| entry.file_name() == *name));
        for entry in present.iter().filter(|entry| entry.file_name().as_encoded_bytes().starts_with(b"event")) {
            if !opened.contains(&entry.file_name())
                && let Ok(device) = Device::open(entry.path())
            {
                opened.insert(entry.file_name());
                // Keyboards are never listened to.
                if device.supported_keys().is_some_and(|keys| keys.contains(KeyCode::BTN_SOUTH)) {
                    let signals = signals.clone();
                    std::thread::Builder::new().spawn(move || listen(device, &signals)).ok();
                }
            }
        }
        std::thread::sleep(LOOK_EVERY);
    }
}

impl Gamepads {
    /// Opening a device can take longer than a frame, so it is done on another thread.
    pub fn new() -> Self {
        let (sender, receiver) = channel();
        std::thread::Builder::new().spawn(move || watch_for_pads(&sender)).ok();
        Self(receiver)
    }

    pub fn take_signals(&mut self) -> Vec<Signal> {
        self.0.try_iter().collect()
    }
}

#[cfg(test)]
#[test]
fn the_kernels_events_become_a_stick_and_named_buttons() {
    let ranges = vec![(Axis::ABS_X, [0, 200]), (Axis::ABS_Y, [-500, 500]), (Axis::ABS_RZ, [0, 255])];
    let mut pad = Pad { ranges, ..Pad::default() };
    let mut moved = |axis: Axis, value: i32| pad.signals(InputEvent::new(evdev::EventType::ABSOLUTE.0, axis.0, value));
    assert_eq!(moved(Axis::ABS_X, 150), [Signal::Stick(Vec2::new(0.5, 0.0))]);
    assert_eq!(moved(Axis::ABS_Y, -500), [Signal::Stick(Vec2::new(0.5, -1.0))]);
    assert_eq!(moved(Axis::ABS_HAT0X, 1), [Signal::Button("pad_left", false), Signal::Button("pad_right", true)]);
    assert_eq!(moved(Axis::ABS_RZ, 9), [Signal::Button("pad_right_trigger", false)]);
    let pressed = pad.signals(InputEvent::new(evdev::EventType::KEY.0, KeyCode::BTN_SOUTH.0, 1));
    assert_eq!(pressed, [Signal::Button("pad_south", true)]);
    for (is_lettered, name) in [(true, "pad_west"), (false, "pad_north")] {
        let event = InputEvent::new(evdev::EventType::KEY.0, KeyCode::BTN_NORTH.0, 1);
        assert_eq!(Pad { is_lettered, ..Pad::default() }.signals(event), [Signal::Button(name, true)]);
    }
    let names = BUTTONS.map(|it| it.1).into_iter().chain(BUTTONS_ON_AXES.map(|it| it.2));
    assert_eq!(names.filter(|name| crate::input::KeyCode::named(name).is_none()).count(), 0);
}
