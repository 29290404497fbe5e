//! What the command line and the studio may do to a run, beyond what a game may.

pub(crate) mod console;
mod stuck;
pub(crate) mod until;
