//! Where each kind was last seen.

use super::{Eye, Spot};
use crate::world::Cell;

/// For each kind: one more than the tick of the sighting, the id seen, its position and its velocity.
pub(crate) const RECALL_CELLS: u32 = 6;

impl Eye<'_> {
    /// Notes the nearest of a kind, if one is in sight.
    pub fn note_sighting(&self, kind: u16, cells: Cell) {
        if let Some(seen) = self.nearest(&[kind], f32::INFINITY) {
            let (world, cell) = (self.view.world, cells + u32::from(kind) * RECALL_CELLS);
            let row = &world.agents.row[self.me];
            row.set_bits(cell, world.clock.tick + 1);
            row.set_bits(cell + 1, world.agents.id[seen.agent]);
            row.set_vector(cell + 2, world.agents.position[seen.agent]);
            row.set_vector(cell + 4, world.agents.velocity[seen.agent]);
        }
    }

    /// The nearest in sight, or else the latest that is still remembered.
    pub fn recalled(&self, kinds: &[u16], cells: Cell) -> Option<Spot> {
        let world = self.view.world;
        let row = &world.agents.row[self.me];
        let sightings = kinds.iter().filter_map(|&kind| {
            let cell = cells + u32::from(kind) * RECALL_CELLS;
            let ago = world.clock.since(row.bits(cell).checked_sub(1)?) as f32;
            let agent = if ago == 0.0 { world.agents.find(row.bits(cell + 1)) } else { None };
            let spot = Spot { velocity: row.vector(cell + 4), agent, ..self.spot_at(row.vector(cell + 2)) };
            (ago <= self.body.recall).then_some((ago, spot))
        });
        let best = sightings.min_by_key(|(ago, spot)| (ago.to_bits(), spot.offset.length_squared().to_bits()));
        match best {
            Some((0.0, spot)) => Some(spot),
            // A switch of state in this tick may have sharpened its senses since the sightings were noted.
            _ if world.agents.entered[self.me] == world.clock.tick => {
                self.nearest(kinds, f32::INFINITY).map(|seen| self.spot_of(seen.agent)).or(best.map(|best| best.1))
            }
            _ => best.map(|best| best.1),
        }
    }
}
