//! The state of a run, and the tick that advances it.

pub(crate) mod adopt;
pub(crate) mod batch;
pub(crate) mod births;
pub(crate) mod blueprint;
pub(crate) mod budget;
pub(crate) mod conversions;
#[cfg(test)]
mod determinism;
pub(crate) mod discoveries;
pub(crate) mod helpers;
pub(crate) mod noticing;
pub(crate) mod playing;
pub(crate) mod profile;
pub(crate) mod recast;
pub(crate) mod rounds;
pub(crate) mod terrain;
pub(crate) mod tick;
pub(crate) mod workers;
