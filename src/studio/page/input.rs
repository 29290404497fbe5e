//! A browser's events, as egui's.

use egui::{ImeEvent, Key, Modifiers, MouseWheelUnit, PointerButton, RawInput, Rect, TouchPhase, vec2};
use serde::Deserialize;

/// All that has happened since the last frame. Places are in CSS pixels, which are egui's points.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Frame {
    /// In seconds.
    pub time: f64,
    /// In the canvas's own pixels.
    pub size: [u32; 2],
    pub scale: f32,
    largest_texture: usize,
    has_focus: bool,
    is_mac: bool,
    pub events: Vec<Event>,
    /// Whether to say what text is on the screen, and where.
    #[serde(default)]
    pub lists_text: bool,
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Phase {
    Start,
    Move,
    End,
    Cancel,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum Event {
    /// They hold for the events that follow.
    Modifiers {
        alt: bool,
        ctrl: bool,
        shift: bool,
        meta: bool,
    },
    Move([f32; 2]),
    Button {
        at: [f32; 2],
        button: u8,
        pressed: bool,
    },
    Leave,
    /// `unit` is a wheel event's `deltaMode`.
    Wheel {
        by: [f32; 2],
        unit: u8,
    },
    Touch {
        id: u64,
        phase: Phase,
        at: [f32; 2],
    },
    /// A keyboard event's `key` and `code`.
    Key {
        key: String,
        code: String,
        pressed: bool,
        repeat: bool,
    },
    Text(String),
    Composing(String),
    Composed(String),
    Copy,
    Cut,
    Paste(String),
    Focus(bool),
    /// By its number in the standard layout.
    PadButton {
        button: usize,
        pressed: bool,
    },
    PadStick([f32; 2]),
    PadGone,
}

fn key_named(name: &str) -> Option<Key> {
    Key::from_name(match name {
        "NumpadEnter" => "Enter",
        "BracketLeft" => "[",
        "BracketRight" => "]",
        _ => name.strip_prefix("Key").unwrap_or(name),
    })
}

impl Event {
    fn for_egui(self, held: &mut Modifiers, is_mac: bool) -> Option<egui::Event> {
        let modifiers = *held;
        Some(match self {
            Self::Modifiers { alt, ctrl, shift, meta } => {
                let (mac_cmd, command) = (is_mac && meta, if is_mac { meta } else { ctrl });
                *held = Modifiers { alt, ctrl, shift, mac_cmd, command };
                return None;
            }
            Self::Move(at) => egui::Event::PointerMoved(at.into()),
            Self::Button { at, button, pressed } => {
                let buttons = [PointerButton::Primary, PointerButton::Middle, PointerButton::Secondary];
                egui::Event::PointerButton {
                    pos: at.into(),
                    button: *buttons.get(usize::from(button))?,
                    pressed,
                    modifiers,
                }
            }
            Self::Leave => egui::Event::PointerGone,
            Self::Wheel { by, unit } => {
                let unit =
                    *[MouseWheelUnit::Point, MouseWheelUnit::Line, MouseWheelUnit::Page].get(usize::from(unit))?;
                egui::Event::MouseWheel { unit, delta: -egui::Vec2::from(by), phase: TouchPhase::Move, modifiers }
            }
            Self::Touch { id, phase, at } => {
                let phase = [TouchPhase::Start, TouchPhase::Move, TouchPhase::End, TouchPhase::Cancel][phase as usize];
                let (device_id, id) = (egui::TouchDeviceId(0), egui::TouchId(id));
                egui::Event::Touch { device_id, id, phase, pos: at.into(), force: None }
            }
            Self::Key { key, code, pressed, repeat } => {
                // On a keyboard in another script, shortcuts go by the keys' places.
                let physical_key = key_named(&code);
                egui::Event::Key { key: key_named(&key).or(physical_key)?, physical_key, pressed, repeat, modifiers }
            }
            Self::Text(text) => egui::Event::Text(text),
            Self::Composing(text) => egui::Event::Ime(ImeEvent::Preedit { text, active_range_chars: None }),
            Self::Composed(text) => egui::Event::Ime(ImeEvent::Commit(text)),
            Self::Copy => egui::Event::Copy,
            Self::Cut => egui::Event::Cut,
            Self::Paste(text) => egui::Event::Paste(text.replace("\r\n", "\n")),
            Self::Focus(has_it) => egui::Event::WindowFocused(has_it),
            Self::PadButton { .. } | Self::PadStick(_) | Self::PadGone => return None,
        })
    }
}

impl Frame {
    /// `held` carries the modifiers from one frame to the next.
    pub fn for_egui(self, held: &mut Modifiers) -> RawInput {
        let size = vec2(self.size[0] as f32, self.size[1] as f32) / self.scale;
        let mut input = RawInput {
            screen_rect: Some(Rect::from_min_size(egui::Pos2::ZERO, size)),
            max_texture_side: Some(self.largest_texture),
            time: Some(self.time),
            focused: self.has_focus,
            events: self.events.into_iter().filter_map(|event| event.for_egui(held, self.is_mac)).collect(),
            modifiers: *held,
            ..RawInput::default()
        };
        input.viewports.entry(egui::ViewportId::ROOT).or_default().native_pixels_per_point = Some(self.scale);
        input
    }
}
