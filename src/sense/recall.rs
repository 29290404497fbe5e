//! Where each kind was last seen.

use fearless_simd::dispatch;
use glam::Vec2;
use smallvec::SmallVec;

use super::scan::NOBODY;
use super::sight::first_reach;
use super::{Eye, Index, Seen, Spot, View};
use crate::space::Terrain;
use crate::world::{Cell, World};

/// For each kind: one more than the tick of the sighting, the id seen, its position and its velocity.
pub(crate) const RECALL_CELLS: u32 = 6;

/// Agents whose sightings are worked out together.
const RUN: usize = 32;
/// Up to this many are quicker to look at one by one.
const FEW_NAMES: usize = 16;

/// Notes where each agent in sight that has a name is.
pub(crate) fn note_named_sightings(world: &mut World, terrain: &Terrain, index: &Index, everyone: &[u16], me: usize) {
    let (eye, mut seen) = (View { world, terrain, index }.eye(me), SmallVec::<[usize; 32]>::new());
    let recall = f64::from(eye.body.recall);
    if recall > 0.0 {
        eye.each_named(everyone, |agent| seen.push(agent));
    }
    let World { agents, clock, .. } = world;
    for agent in seen {
        let (name, at) = (agents.extras(agent).and_then(|extras| extras.name.clone()), agents.position[agent]);
        let sightings = &mut agents.extras_mut(me).sightings;
        sightings.retain(|_, (tick, _)| clock.since(*tick) <= recall);
        sightings.extend(name.map(|name| (name, (clock.tick, at))));
    }
}

impl View<'_> {
    /// Has each of `watchers` note the nearest in sight of each kind.
    pub fn note_sightings(self, watchers: &[u32], cells: Cell) {
        let agents = &self.world.agents;
        for run in watchers.chunks(RUN) {
            run.iter().for_each(|&me| agents.prefetch_senses(me as usize));
            let eyes = run.iter().map(|&me| self.eye(me as usize)).filter(|eye| eye.body.recall > 0.0);
            let eyes: SmallVec<[Eye; RUN]> = eyes.collect();
            for (kind, grid) in (0..).zip(&self.index.grids).filter(|(_, grid)| !grid.agents().is_empty()) {
                // No branch here waits for an answer, so the processor works on several at once.
                let mut ahead = [NOBODY; RUN];
                dispatch!(self.index.simd, simd => for (eye, ahead) in eyes.iter().zip(&mut ahead) {
                    agents.row[eye.me].prefetch(cells + u32::from(kind) * RECALL_CELLS, RECALL_CELLS);
                    *ahead = eye.nearest_in(simd, grid, first_reach(grid, eye.body.sight));
                });
                for (eye, ahead) in eyes.iter().zip(ahead) {
                    let mut nearest = None;
                    eye.look_on(kind, (ahead != NOBODY).then_some(ahead as usize), eye.body.sight, &mut nearest);
                    eye.note(kind, cells, nearest);
                }
            }
        }
    }
}

impl Eye<'_> {
    /// Notes the nearest of a kind, if one is in sight.
    pub fn note_sighting(&self, kind: u16, cells: Cell) {
        self.note(kind, cells, self.nearest(&[kind], f32::INFINITY));
    }

    #[inline(always)]
    fn note(&self, kind: u16, cells: Cell, nearest: Option<Seen>) {
        if let Some(seen) = nearest {
            let (world, cell) = (self.view.world, cells + u32::from(kind) * RECALL_CELLS);
            let row = &world.agents.row[self.me];
            row.set_bits(cell, world.clock.tick + 1);
            row.set_bits(cell + 1, world.agents.id[seen.agent]);
            row.set_vector(cell + 2, world.agents.position[seen.agent]);
            row.set_vector(cell + 4, world.agents.velocity[seen.agent]);
        }
    }

    /// Where one agent is if it is in sight, or else where it was last seen, if that is still remembered.
    pub fn recall_of(&self, id: Option<u32>, name: Option<&str>, cells: Option<Cell>) -> Option<Vec2> {
        let (world, agents) = (self.view.world, &self.view.world.agents);
        let agent = id.and_then(|id| agents.find(id));
        if let Some(agent) = agent.filter(|&agent| agent == self.me || self.look_at(agent, f32::INFINITY).is_some()) {
            return Some(agents.position[agent]);
        }
        let by_name = agents.extras(self.me).and_then(|extras| extras.sightings.get(name?)).copied();
        let as_nearest = || {
            let (row, cell) = (&agents.row[self.me], cells? + u32::from(agents.kind[agent?]) * RECALL_CELLS);
            (Some(row.bits(cell + 1)) == id).then_some((row.bits(cell).checked_sub(1)?, row.vector(cell + 2)))
        };
        let (tick, position) = by_name.or_else(as_nearest)?;
        (world.clock.since(tick) as f32 <= self.body.recall).then_some(position)
    }

    /// Visits each agent in sight that has a name.
    fn each_named(&self, everyone: &[u16], mut visit: impl FnMut(usize)) {
        let world = self.view.world;
        if world.named.len() > FEW_NAMES {
            let is_named = |agent: usize| world.agents.name(agent).is_some();
            return self.each_seen(everyone, f32::INFINITY, |seen| {
                if is_named(seen.agent) {
                    visit(seen.agent)
                }
            });
        }
        let named = world.named.values().filter_map(|&id| world.agents.find(id));
        named.filter(|&agent| self.look_at(agent, f32::INFINITY).is_some()).for_each(visit);
    }

    /// The nearest in sight, or else the latest that is still remembered.
    pub fn recalled(&self, kinds: &[u16], cells: Cell) -> Option<Spot> {
        let world = self.view.world;
        let row = &world.agents.row[self.me];
        let mut is_stale = false;
        let sightings = kinds.iter().filter_map(|&kind| {
            let cell = cells + u32::from(kind) * RECALL_CELLS;
            let ago = world.clock.since(row.bits(cell).checked_sub(1)?) as f32;
            let agent = if ago == 0.0 { world.agents.find(row.bits(cell + 1)) } else { None };
            let has_gone = agent.is_some_and(|agent| world.is_being_removed(agent));
            is_stale |= has_gone;
            // Only its place is left of one that has been removed in this tick.
            let agent = agent.filter(|_| !has_gone);
            let spot = Spot { velocity: row.vector(cell + 4), agent, ..self.spot_at(row.vector(cell + 2)) };
            (ago <= self.body.recall).then_some((ago, spot))
        });
        let best = sightings.min_by_key(|(ago, spot)| (ago.to_bits(), spot.offset.length_squared().to_bits()));
        match best {
            Some((0.0, spot)) if !is_stale => Some(spot),
            // A switch of state in this tick may have sharpened its senses since the sightings were noted.
            _ if is_stale || world.agents.entered[self.me] == world.clock.tick => {
                self.nearest(kinds, f32::INFINITY).map(|seen| self.spot_of(seen.agent)).or(best.map(|best| best.1))
            }
            _ => best.map(|best| best.1),
        }
    }
}
