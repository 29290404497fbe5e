//! The window. A [`Session`] is everything that it does, `ui` is how that looks, and `window` puts it on a screen.

mod advice;
mod arrange;
mod console;
mod drafts;
mod finder;
mod gamepad;
mod history;
mod lanes;
mod merge;
mod player;
mod plots;
mod recorder;
mod recovery;
mod review;
mod saving;
mod session;
mod signals;
mod spelling;
#[cfg(test)]
mod tests;
mod text_editor;
mod tune;
mod ui;
mod what_if;
mod window;

use crate::log::LogEntry;
use crate::simulation::Simulation;
use session::Session;
pub(crate) use window::open;

/// Whoever opened the window.
pub(crate) trait Observer {
    fn said(&mut self, entry: &LogEntry);
    /// After each tick that is new, as against replayed.
    fn ticked(&mut self, simulation: &Simulation);
    fn is_over(&self, simulation: &Simulation) -> bool;
}
