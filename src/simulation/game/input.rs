//! Player input from a game: keys, the gamepad's stick and the mouse.

use super::{checked, refusal};
use crate::diagnostic::Diagnostic;
use crate::input::{Event, KeyCode};
use crate::simulation::Simulation;
use crate::simulation::replay::format::Action;
use crate::value::Range;

impl Simulation {
    /// Presses a key or lets it go, by the name that scripts know it by, such as `"w"`, `"space"` or `"mouse_left"`.
    /// Scripts get `press` or `release` in the next step if that is a change, so it may be called on every frame.
    pub fn set_key(&mut self, name: &str, is_held: bool) -> Result<(), Diagnostic> {
        let key = KeyCode::parse(name).map_err(|(message, hint)| refusal(message).with_hint(hint))?;
        if self.run.world.controls.held.contains(&key) != is_held {
            self.recorder.record(|| Action::Key(key, is_held));
        }
        self.run.apply(if is_held { Event::Down(key) } else { Event::Up(key) })
    }

    /// Sets a gamepad's stick, which adds to `world.move`. Each part is from -1 to 1, and y points down.
    pub fn set_stick(&mut self, stick: [f32; 2]) -> Result<(), Diagnostic> {
        let stick = checked("the stick", stick, Range::ANY)?;
        if stick != self.run.world.controls.stick {
            self.recorder.record(|| Action::Stick(stick));
        }
        self.run.apply(Event::Stick(stick))
    }

    /// Sets where the target `"mouse"` is. With `None` it is nowhere.
    pub fn set_mouse(&mut self, at: Option<[f32; 2]>) {
        let at = at.and_then(|at| checked("at", at, Range::ANY).ok());
        if std::mem::replace(&mut self.run.world.mouse, at) != at {
            self.recorder.record(|| Action::Mouse(at));
        }
    }
}
