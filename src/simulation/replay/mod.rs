//! Replays: a run inside a game, recorded so that it can be run again without the game.
//!
//! A replay is a saved game, the files, and a journal of all that the game did and answered since. Whatever a journal
//! cannot record, such as a reload, starts another *part* that stands by itself.

// Each file uses only those above it.
pub(super) mod format;

mod files;
pub(super) mod writer;

mod answers;
pub(super) mod recorder;

pub(crate) mod playback;
