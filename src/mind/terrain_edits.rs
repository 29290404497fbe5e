//! Run-time level edits by scripts. Each takes effect at once, and is recorded in the world for rewinds and saves.

use std::sync::Arc;

use super::DecisionContext;
use crate::space::{Cost, Link, Solid};

impl DecisionContext<'_> {
    pub fn set_door(&mut self, nth: usize, is_open: bool) {
        let fixed = self.terrain.obstacles.fixed.clone();
        self.world.changes_mut().open_doors.insert(fixed.doors[nth].name.clone(), is_open);
        if self.terrain.obstacles.is_open(nth) != is_open {
            self.terrain.obstacles.set_door(nth, is_open);
            self.disturb(&fixed.doors[nth].solid, !is_open);
        }
    }

    pub fn set_obstacle(&mut self, name: &Arc<str>, solid: Option<Solid>) {
        let before = self.terrain.set_obstacle(name, solid.clone());
        before.iter().for_each(|solid| self.disturb(solid, false));
        solid.iter().for_each(|solid| self.disturb(solid, true));
        self.world.changes_mut().obstacles.insert(name.clone(), solid);
    }

    pub fn set_link(&mut self, name: &Arc<str>, link: Option<Link>) {
        self.terrain.set_link(name, link);
        self.world.changes_mut().links.insert(name.clone(), link);
    }

    pub fn set_cost(&mut self, name: &Arc<str>, cost: Option<Cost>) {
        self.terrain.set_cost(name, cost.clone());
        match cost {
            Some(cost) => self.world.changes_mut().costs.insert(name.clone(), cost),
            None => self.world.changes_mut().costs.remove(name),
        };
    }

    pub fn set_visibility(&mut self, zone: &Arc<str>, visibility: f32) {
        self.terrain.set_visibility(zone, visibility);
        self.world.changes_mut().visibility.insert(zone.clone(), visibility);
    }

    fn disturb(&mut self, solid: &Solid, has_appeared: bool) {
        if solid.blocks.stops_bodies() {
            self.world.pending.disturbed.push((solid.figure.clone(), has_appeared));
        }
    }
}
