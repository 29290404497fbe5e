//! Loading scripts, and the environment that they run in.

// Each file uses only those above it.
mod context_slot;
pub(super) mod fast_paths;
mod thread_time;

pub(super) mod watchdog;
mod work_estimate;

pub(super) mod machine;

pub(super) mod library;

pub(super) mod environment;
pub(super) mod errors;
mod messages;
pub(super) mod query_results;
mod transfer;

pub(super) mod lost;
mod starting_memory;

pub(super) mod memory;
mod untracked_state;

pub(super) mod host;

pub(super) mod loading;

pub(super) mod require;

pub(super) mod memory_browser;
