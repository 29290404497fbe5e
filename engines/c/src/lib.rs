//! Ethogram as a C library. `include/ethogram.h` is made from this crate, and begins with the rules for all of it.

#![warn(missing_docs)]
#![allow(clippy::missing_safety_doc, reason = "every function has the same rule, which is at the top of the header")]

// Each module uses only those above it. The blank lines keep rustfmt from sorting them.
mod errors;

mod arguments;
mod handles;
mod resident;
mod returned;

mod values;

mod archives;
mod functions;
mod levels;

mod loading;

mod agents;
mod debugging;
mod events;
mod running;
mod saving;
