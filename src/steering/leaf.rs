//! A behaviour tree's steering leaf: a behaviour that the tree turns on and off, and that reports its own status.

use super::prelude::*;
use crate::world::Row;

/// Written by the tree, in the first of a leaf's cells. A `when` uses the first two values.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Gate {
    Off,
    On,
    /// On, and its script functions have been called in this tick already.
    Primed,
    /// Off, because there is no path. The agent must keep reporting that.
    NoPath,
}

/// Written by the behaviour, in the second cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    Going,
    Arrived,
    NoPath,
    NoTarget,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct LeafCells(pub Cell);

impl LeafCells {
    pub const COUNT: u32 = 2;

    pub fn gate(self, row: &Row) -> Gate {
        *[Gate::Off, Gate::On, Gate::Primed, Gate::NoPath].get(row.bits(self.0) as usize).unwrap_or(&Gate::Off)
    }

    pub fn set_gate(self, row: &Row, gate: Gate) {
        row.set_bits(self.0, gate as u32);
    }

    pub fn progress(self, row: &Row) -> Progress {
        let all = [Progress::Going, Progress::Arrived, Progress::NoPath, Progress::NoTarget];
        *all.get(row.bits(self.0 + 1) as usize).unwrap_or(&Progress::Going)
    }

    pub fn set_progress(self, row: &Row, progress: Progress) {
        row.set_bits(self.0 + 1, progress as u32);
    }
}

impl SteeringContext<'_> {
    /// A node's force and its own status, independent of other nodes.
    pub fn attempt(&mut self, node: &Node) -> (Option<Vec2>, Progress) {
        let others = std::mem::take(&mut self.signals);
        self.lacks_a_target.set(false);
        let force = node.evaluate(self);
        let progress = match self.signals {
            own if own & signal::ARRIVED != 0 => Progress::Arrived,
            own if own & signal::NO_PATH != 0 => Progress::NoPath,
            _ if force.is_none() && self.lacks_a_target.get() => Progress::NoTarget,
            _ => Progress::Going,
        };
        self.signals |= others;
        (force, progress)
    }
}

impl Behaviour for LeafCells {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        match self.gate(me.row) {
            Gate::Off => None,
            Gate::NoPath => {
                me.signals |= signal::NO_PATH;
                None
            }
            Gate::On | Gate::Primed => {
                let (force, progress) = me.attempt(&node.children[0]);
                self.set_progress(me.row, progress);
                force
            }
        }
    }

    fn destination(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let child = node.children.first().filter(|_| matches!(self.gate(me.row), Gate::On | Gate::Primed))?;
        child.behaviour.destination(me, child)
    }
}
