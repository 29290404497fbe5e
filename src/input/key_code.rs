//! The names of keys and buttons.

use serde::{Deserialize, Serialize};

use crate::diagnostic::nearest;

/// A key is named for its place on a United States keyboard, and a pad's face buttons for their places on it.
#[rustfmt::skip]
const NAMES: &[&str] = &[
    "mouse_left", "mouse_right", "mouse_middle", "w", "a", "s", "d", "up", "left", "down", "right",
    "pad_up", "pad_left", "pad_down", "pad_right", "pad_south", "pad_east", "pad_west", "pad_north",
    "pad_left_bumper", "pad_right_bumper", "pad_left_trigger", "pad_right_trigger", "pad_select", "pad_start",
    "space", "shift", "ctrl", "alt", "enter", "tab", "backspace", "escape",
    "b", "c", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o", "p", "q", "r", "t", "u", "v", "x", "y", "z",
    "0", "1", "2", "3", "4", "5", "6", "7", "8", "9",
    "comma", "period", "slash", "semicolon", "quote", "minus", "equals", "backslash", "backtick",
    "left_bracket", "right_bracket", "insert", "delete", "home", "end", "page_up", "page_down",
    "f1", "f2", "f3", "f4", "f5", "f6", "f7", "f8", "f9", "f10", "f11", "f12",
];

/// What other tools call them, without underscores.
#[rustfmt::skip]
const ALIASES: &[(&str, &str)] = &[
    ("control", "ctrl"), ("controlleft", "ctrl"), ("controlright", "ctrl"), ("shiftleft", "shift"),
    ("shiftright", "shift"), ("altleft", "alt"), ("altright", "alt"), ("return", "enter"), ("esc", "escape"),
    ("openbracket", "left_bracket"), ("closebracket", "right_bracket"), ("pageup", "page_up"),
    ("pagedown", "page_down"),
];

/// A key, or a button of the mouse or a gamepad. It is stored by name, so the list may grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(into = "&str", try_from = "String")]
pub(crate) struct KeyCode(u8);

impl KeyCode {
    pub const MOUSE_LEFT: Self = Self(0);

    /// In any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let alias = ALIASES.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(name));
        let name = alias.map_or(name, |(_, name)| name);
        NAMES.iter().position(|known| known.eq_ignore_ascii_case(name)).map(|at| Self(at as u8))
    }

    /// The same, or else a message and a hint.
    pub fn parse(name: &str) -> Result<Self, (String, String)> {
        Self::named(name).ok_or_else(|| {
            let likely = nearest(&name.to_lowercase(), NAMES.iter().filter(|known| known.len() > 1));
            let examples = "keys have names such as `w`, `space`, `shift`, `up`, `mouse_left` and `pad_south`";
            let hint = likely.map_or(examples.into(), |likely| format!("did you mean `{likely}`?"));
            (format!("there is no key called \"{name}\""), hint)
        })
    }

    pub fn name(self) -> &'static str {
        NAMES[usize::from(self.0)]
    }

    /// Whether a director's `keys` may have it.
    pub fn is_a_letter_or_number(self) -> bool {
        self.name().len() == 1
    }

    /// What a director's handler for it is called, apart from `press`.
    pub fn message_for_director(self) -> Option<String> {
        match self {
            Self::MOUSE_LEFT => Some("click".into()),
            _ => self.is_a_letter_or_number().then(|| format!("key {}", self.name())),
        }
    }
}

impl From<KeyCode> for &str {
    fn from(key: KeyCode) -> Self {
        key.name()
    }
}

impl TryFrom<String> for KeyCode {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        Self::parse(&name).map_err(|(message, _)| message)
    }
}
