//! Deferred commands: changes to the world that steering requests. Steering itself only reads.

use std::sync::Arc;

use glam::Vec2;

use super::{CoverQuery, CoverSlot, Hider};
use crate::navigation::NavPath;
use crate::world::{LinkCrossing, Slide};

/// Applied once all agents have been steered. A dry run's commands are discarded.
#[derive(Clone, Debug)]
pub(crate) enum DeferredCommand {
    /// Stores a path for the behaviour that has this key.
    Keep(u64, Arc<NavPath>),
    ReachDoor(usize),
    OpenDoor(usize),
    ReachLink(Arc<str>),
    /// With where to put the agent, unless a game has put it there.
    LeaveLink(Arc<str>, Option<Vec2>),
    /// A body that a game moves is on a link, and wants this velocity.
    CrossLink(Box<LinkCrossing>, Vec2),
    /// What is left of a push or a skid.
    Slide(Option<Slide>),
    /// Claims the cover slot that the agent is heading for, or finds another.
    Hide(Box<(Arc<Hider>, CoverQuery, CoverSlot)>),
}
