//! Crowd coordination: what local avoidance cannot do alone. It decides who gives way and where to, who goes round
//! whom, and who has come as near as it can. Steering then carries that out.
//!
//! Right of way is by priority inheritance, after Okumura and others' PIBT, but on courses in continuous space.

mod coordination;
mod coordinator;
mod courses;
mod detour;
mod giving_way;
mod ground;
mod intent;
mod jams;
mod lanes;
mod lattice;
mod links;
mod ranks;
mod refuge;
mod settling;
mod single_file;
mod standstills;
mod stepping_aside;
mod tracking;

pub(crate) use coordination::Entrant;
pub(crate) use coordinator::Coordinator;
pub(crate) use courses::SINGLE_FILE;
pub(crate) use ground::Ground;
pub(crate) use intent::{HOMEWARD, Intent, STILL};
