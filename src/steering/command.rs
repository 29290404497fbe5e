//! Deferred commands: changes to the world that steering requests. Steering itself only reads.

use std::sync::Arc;

use glam::Vec2;

use super::{CoverQuery, CoverSlot, Hider};
use crate::navigation::NavPath;
use crate::world::Slide;

/// Applied once all agents have been steered. A dry run's commands are discarded.
#[derive(Clone, Debug)]
pub(crate) enum DeferredCommand {
    /// Stores a path for the behaviour that has this key.
    Keep(u64, Arc<NavPath>),
    ReachDoor(usize),
    OpenDoor(usize),
    ReachLink(Arc<str>),
    LeaveLink(Arc<str>, Vec2),
    /// What is left of a push or a skid.
    Slide(Option<Slide>),
    /// Claims the cover slot that the agent is heading for, or finds another.
    Hide(Box<(Arc<Hider>, CoverQuery, CoverSlot)>),
}
