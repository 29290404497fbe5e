//! The `settle` stage: births, removals and whatever else had to wait for the end of the tick.

use std::sync::Arc;

use super::Run;
use crate::scene::Start;
use crate::world::signal;

impl Run {
    /// Removes agents as a script would, so that their `exit` functions run.
    pub fn remove_agents(&mut self, ids: &[u32]) {
        let living: Vec<usize> = ids.iter().filter_map(|&id| self.world.agents.find(id)).collect();
        if !living.is_empty() {
            self.sense();
            living.into_iter().for_each(|me| {
                self.world.mark_for_removal(me, &self.program.registry.kinds[self.world.agents.kind[me] as usize].key)
            });
            self.settle();
        }
    }

    pub fn settle(&mut self) {
        if !self.world.pending.conversions.is_empty() {
            self.prepare_conversions();
        }
        if !self.world.pending.removals.is_empty() {
            self.run_exits();
        }
        self.settle_terrain();
        let (world, obstacles) = (&mut self.world, &self.terrain.obstacles);
        world.pending.scent.drain(..).for_each(|(scent, at, amount)| world.scents[scent].lay(at, amount, obstacles));
        for (id, at, velocity) in std::mem::take(&mut world.pending.placements) {
            let (Some(me), agents) = (world.agents.find(id), &mut world.agents) else { continue };
            agents.position[me] = obstacles.eject(at, agents.body[me].radius);
            self.previous.jump(id);
            self.scratch.contacts.newcomers.extend(agents.body[me].solid.then_some((id, false)));
            velocity.into_iter().for_each(|velocity| world.launch(me, velocity));
            self.is_indexed = false;
        }
        world.pending.launches.append(&mut world.pending.placed_launches);
        for (id, change) in std::mem::take(&mut world.pending.pushes) {
            world.agents.find(id).into_iter().for_each(|me| world.push(me, change));
            self.is_indexed = false;
        }
        let program = self.program.clone();
        self.remove_marked(|kind| &program.registry.kinds[kind].name);
        let may_have_untagged = !self.world.pending.retagged.is_empty() || !self.world.pending.conversions.is_empty();
        if !self.world.pending.retagged.is_empty() {
            self.settle_tags();
        }
        if !self.world.pending.conversions.is_empty() {
            self.convert();
        }
        if may_have_untagged {
            self.program.registry.release_untagged(&mut self.world);
        }
        for birth in std::mem::take(&mut self.world.pending.births) {
            match self.prepare_for(&birth) {
                Ok(()) => self.add_agent(
                    &birth,
                    &Start {
                        at: birth.at,
                        area: None,
                        velocity: birth.velocity,
                        speed: birth.speed,
                        heading: birth.heading,
                    },
                    None,
                ),
                Err(error) => {
                    self.log.problem(error.with_note(format!("no {} is spawned until this is mended", birth.kind)))
                }
            }
        }
        self.world.pending.growth.clear();
        self.world.pending.new_tags.clear();
        self.make_room();
    }

    /// Moves solid bodies that have just been put down out of each other.
    pub(super) fn make_room(&mut self) {
        if !self.scratch.contacts.newcomers.is_empty() {
            let (world, kinematic_poses) = (&mut self.world, &mut self.scratch.kinematic_poses);
            world.kinematic_poses(kinematic_poses);
            world.put_back(kinematic_poses, true);
            self.scratch.contacts.make_room(&mut world.agents, &self.terrain.obstacles, world.clock.tick == 0);
            world.put_back(kinematic_poses, false);
        }
    }

    /// Runs the `exit` functions of the agents marked for removal, which may mark others.
    fn run_exits(&mut self) {
        self.world.pending.removals.sort_unstable();
        self.with_scripts(|context, scripts| {
            let mut done = 0;
            while let Some(&me) = context.world.pending.removals.get(done) {
                context.release_removed(scripts, me as usize);
                context.leave_to_depth(scripts, me as usize, 0);
                done += 1;
            }
        });
    }

    /// Removes the agents that are marked for removal.
    pub(super) fn remove_marked<'a>(&mut self, name_of_kind: impl Fn(usize) -> &'a Arc<str>) {
        let world = &mut self.world;
        world.release_removed();
        if !world.pending.removals.is_empty() && self.program.registry.kinds.iter().any(|kind| kind.handles_sightings())
        {
            let removed = world.pending.removals.iter().map(|&me| me as usize);
            let senders =
                Vec::from_iter(removed.map(|me| world.sender(me, name_of_kind(world.agents.kind[me].into()))));
            world.pending.departed.extend(senders);
            world.pending.departed.sort_by_key(|sender| sender.id);
        }
        let removals = &mut world.pending.removals;
        if !removals.is_empty() {
            removals.sort_unstable();
            self.memory.forget(removals.iter().map(|&me| world.agents.id[me as usize]));
            world.named.retain(|_, id| {
                world.agents.find(*id).is_some_and(|me| world.agents.signals[me] & signal::BEING_REMOVED == 0)
            });
            for &me in removals.iter() {
                world.slides.remove(&world.agents.id[me as usize]);
            }
            world.agents.remove(removals);
            removals.clear();
            self.is_indexed = false;
        }
    }
}
