//! The input that a scene reads. Nothing declares it, so it is found in the director's handlers and the scripts' tokens.

use std::collections::BTreeSet;

use crate::input::KeyCode;
use crate::simulation::Simulation;
use crate::studio::code::{Code, Language, Sort};

/// What a key's name follows where a script tests for the key.
const BEFORE_A_KEY: [&str; 4] = ["held", "held(", "data==", "data~="];
const MOVEMENT: [&str; 8] = ["w", "a", "s", "d", "up", "left", "down", "right"];

#[derive(Default)]
pub(super) struct Bindings {
    /// Whether there is an agent for the player to steer.
    pub steers: bool,
    pub reads_the_pointer: bool,
    /// Buttons of the mouse and the gamepad too.
    pub keys: BTreeSet<KeyCode>,
}

impl Bindings {
    pub fn of(simulation: &Simulation) -> Self {
        let run = simulation.inspect();
        let mut bindings = Self { steers: run.kinds().iter().any(|kind| kind.is_controlled), ..Self::default() };
        for (message, _) in run.program().registry.director.iter().flat_map(|director| &director.on) {
            bindings.keys.extend(message.strip_prefix("key ").and_then(KeyCode::named));
            bindings.keys.extend((&**message == "click").then_some(KeyCode::MOUSE_LEFT));
        }
        for source in run.program().library.reader.sources() {
            if Language::of(&source.name) == Language::Lua {
                bindings.add_script(&Code::new(&source.text, Language::Lua));
            }
        }
        bindings
    }

    fn add_script(&mut self, code: &Code) {
        for (nth, token) in code.tokens.iter().enumerate() {
            let word = code.word(nth).trim_matches(['"', '\'']);
            self.reads_the_pointer |= word == "mouse" && (token.sort == Sort::Text || code.before(nth, 2) == "world");
            if token.sort == Sort::Text {
                let lead = [3, 2, 1].map(|steps| code.before(nth, steps)).concat();
                self.keys.extend(KeyCode::named(word).filter(|_| BEFORE_A_KEY.iter().any(|it| lead.ends_with(it))));
            }
        }
    }

    pub fn has(&self, name: &str) -> bool {
        self.keys.iter().any(|key| key.name() == name)
    }

    /// One line for a player who has a keyboard and a mouse.
    pub fn in_words(&self) -> String {
        let is_listed = |name: &&str| !(name.starts_with("pad_") || self.steers && MOVEMENT.contains(name));
        let mut others = Vec::from_iter(self.keys.iter().map(|key| key.name()).filter(is_listed).map(title));
        others.extend(self.reads_the_pointer.then(|| "moving the mouse".into()));
        let (first, lead) = match self.steers {
            true => ("Move with WASD or the arrow keys.", "Other controls"),
            false => ("Drag to pan, and scroll to zoom.", "Controls"),
        };
        if others.is_empty() { first.into() } else { format!("{first} {lead}: {}.", others.join(", ")) }
    }

    /// The same for one who has a touch screen.
    pub fn in_words_for_touch(&self) -> String {
        let first = if self.steers { "Moving needs a keyboard." } else { "Drag to pan, and pinch to zoom." };
        match (self.has("mouse_left"), self.reads_the_pointer) {
            (true, _) => format!("{first} Tap to act."),
            (false, true) => format!("{first} Your finger is the pointer."),
            (false, false) => first.into(),
        }
    }
}

fn title(key: &str) -> String {
    match key.strip_prefix("mouse_") {
        Some("left") => "click".into(),
        Some(button) => format!("{button} click"),
        None => super::prose::capitalised(&key.replace('_', " ")),
    }
}
