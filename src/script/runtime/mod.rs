//! Loading scripts, and what they run in.

pub(super) mod errors;
pub(super) mod host;
pub(super) mod library;
pub(super) mod memory;
pub(super) mod require;
pub(super) mod shortcuts;
pub(super) mod untracked_state;
pub(super) mod watchdog;
