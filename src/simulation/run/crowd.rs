//! The crowd's part of a tick: gathering intents, coordinating, and fencing bodies out of barred zones.

use super::Run;
use crate::crowd::{Entrant, Intent};
use crate::mind::KindRegistry;
use crate::mind::routine::Awaited;
use crate::sense::{Presence, View};
use crate::world::{Stance, World, signal};

/// A body that a game moves is a player if it has no steering of its own.
pub(super) fn is_player(world: &World, registry: &KindRegistry, me: usize) -> bool {
    let (agents, kind) = (&world.agents, &registry.kinds[world.agents.kind[me] as usize]);
    let is_kinematic = || !world.kinematic.is_empty() && world.kinematic.contains_key(&agents.id[me]);
    kind.is_controlled
        || agents.signals[me] & signal::CONTROLLED != 0
        || (is_kinematic() && kind.state(agents.state[me]).plan.root.is_none())
}

impl Run {
    fn intent_of(&self, me: usize) -> Option<Intent> {
        let agents = &self.world.agents;
        Intent::read(&agents.row[me], self.program.registry.kinds[agents.kind[me] as usize].crowd.intent?)
    }

    /// Call it once a tick, just before steering.
    pub(super) fn coordinate(&mut self) {
        self.raise_fences();
        let registry = &self.program.registry;
        if self.world.crowd.is_empty() && registry.kinds.iter().all(|kind| kind.crowd.intent.is_none()) {
            return self.index.crowd.clear();
        }
        let (agents, coordinator) = (&self.world.agents, &mut self.scratch.coordinator);
        coordinator.entrants.clear();
        for (agent, &kind) in agents.kind.iter().enumerate() {
            let (tables, row) = (&registry.kinds[kind as usize].crowd, &agents.row[agent]);
            let Some(cell) = tables.intent else { continue };
            let intent = Intent::read(row, cell).filter(|_| agents.signals[agent] & signal::CONTROLLED == 0);
            coordinator.entrants.extend(intent.map(|intent| Entrant {
                agent,
                intent,
                avoid: tables.avoid(intent.avoid),
            }));
            Intent::clear(row, cell);
        }
        let mut crowd = std::mem::take(&mut self.world.crowd);
        let view = View { world: &self.world, terrain: &self.terrain, index: &self.index };
        coordinator.run(&mut crowd, view, &|me| is_player(view.world, registry, me));
        self.world.crowd = crowd;
        self.index_the_crowd();
    }

    /// Notes what steering needs to know of each member as a neighbour.
    pub(super) fn index_the_crowd(&mut self) {
        let (world, registry, presences) = (&self.world, &self.program.registry, &mut self.index.crowd);
        presences.clear();
        let mut members = world.crowd.members.iter().filter(|it| it.stance != Stance::Absent).peekable();
        for (me, &id) in world.agents.id.iter().enumerate() {
            while members.next_if(|it| it.id < id).is_some() {}
            let Some(member) = members.peek() else { break };
            let is_free = world.agents.body[me].max_speed > 0.0 && !world.kinematic.contains_key(&id);
            presences.push((member.id == id).then(|| Presence {
                dodges: is_free && !member.is_standing() && !member.is_in_a_link,
                priority: member.rank.priority,
                target: member.target,
                gate: member.gate,
                avoid: registry.kinds[world.agents.kind[me] as usize].crowd.avoid(member.avoid),
            }));
        }
    }

    /// Gives a fence to each body that has barred zones, and that avoidance or pushing may move.
    pub(super) fn raise_fences(&mut self) {
        self.index.fences.clear();
        let (agents, terrain) = (&self.world.agents, &self.terrain);
        for (number, kind) in self.program.registry.kinds.iter().enumerate() {
            let has_costs = kind.path_options.has_costs()
                || kind.crowd.has_costs()
                || !terrain.costs.is_empty()
                || kind.runs_tasks && !terrain.landmarks.zones.is_empty();
            if !has_costs || kind.crowd.intent.is_none() && !kind.states.iter().any(|state| state.body.is_solid()) {
                continue;
            }
            for nth in 0..self.index.members[number].len() {
                let me = self.index.members[number][nth] as usize;
                let own = self.intent_of(me).and_then(|intent| {
                    let awaited = self.world.tasks(me).iter().filter_map(Awaited::of).map(|node| &node.crowd);
                    [&kind.crowd].into_iter().chain(awaited).find_map(|tables| tables.path_options(intent.route))
                });
                let nav_agent = own.unwrap_or(&kind.path_options).nav_agent(&agents.body[me], 0.0, &agents.params[me]);
                let zones = nav_agent.barred_zones(terrain);
                if !zones.is_empty() {
                    self.index.fences.set(me, agents.position[me], zones, terrain);
                }
            }
        }
    }

    /// Cuts short any move by which a member of the crowd would stray into a barred zone.
    pub(super) fn keep_within_fences(&mut self) {
        let in_order = self.index.grids_of_kinds().iter().flat_map(|grid| grid.agents());
        for (nth, me) in in_order.map(|&me| me as usize).enumerate().take_while(|_| !self.index.fences.is_empty()) {
            let (agents, obstacles) = (&self.world.agents, &self.terrain.obstacles);
            let is_bound = || {
                agents.signals[me] & signal::CONTROLLED == 0 && self.intent_of(me).is_some_and(|it| !it.is_trespassing)
            };
            let Some(fence) = self.index.fences.of(me).filter(|_| is_bound()) else { continue };
            let (from, radius, motion) = (agents.position[me], agents.body[me].radius, &mut self.scratch.moves[nth]);
            let step = obstacles.bounds.offset(from, motion.position);
            let slide = fence.slide(from, step, motion.velocity, radius);
            if slide.touched {
                (motion.position, motion.velocity) =
                    (obstacles.slide_fenced(fence, from, step, radius), slide.velocity);
            }
        }
    }
}
