//! Changes to the world that steering asks for. Steering itself only reads.

use std::sync::Arc;

use glam::Vec2;

use super::{CoverQuery, CoverSlot, Hider};
use crate::navigation::NavPath;

/// What an agent's steering leaves to be done once all have been steered. A dry run's are thrown away.
#[derive(Clone, Debug)]
pub(crate) enum DeferredCommand {
    /// For the behaviour that has this key.
    Keep(u64, Arc<NavPath>),
    ReachDoor(usize),
    OpenDoor(usize),
    ReachLink(Arc<str>),
    LeaveLink(Arc<str>, Vec2),
    /// Claiming the spot that it is making for, or finding another.
    Hide(Box<(Arc<Hider>, CoverQuery, CoverSlot)>),
}
