//! Reading a run, for the renderer, the command line and the studio.

pub(crate) mod choices;
pub(crate) mod explain;
pub(crate) mod findings;
pub(crate) mod play_through;
pub(crate) mod switches;
pub(crate) mod unseen;
