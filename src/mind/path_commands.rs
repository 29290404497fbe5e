//! Applies the deferred commands that steering issued in this tick.

use std::sync::Arc;

use super::DecisionContext;
use crate::steering::DeferredCommand;
use crate::value::Value;
use crate::world::{Message, Recipient};

/// An agent keeps the paths of this many behaviours. An evicted path is searched for again.
const PATHS_KEPT: usize = 4;

impl DecisionContext<'_> {
    /// Each command comes with its agent, in order.
    pub fn apply_commands(&mut self, commands: impl Iterator<Item = (usize, DeferredCommand)>) {
        for (me, command) in commands {
            match command {
                DeferredCommand::Keep(key, path) => {
                    let paths = &mut self.world.agents.extras_mut(me).paths;
                    paths.retain(|kept| kept.0 != key);
                    paths.truncate(PATHS_KEPT - 1);
                    paths.insert(0, (key, path));
                }
                DeferredCommand::ReachDoor(door) => {
                    self.tell(me, "reach_door", self.terrain.obstacles.fixed.doors[door].name.clone())
                }
                DeferredCommand::Hide(command) => self.share_cover(me, &command.0, command.1, command.2),
                DeferredCommand::Slide(slide) => {
                    let id = self.world.agents.id[me];
                    self.world.slides.remove(&id);
                    self.world.slides.extend(slide.map(|slide| (id, slide)));
                }
                DeferredCommand::OpenDoor(door) => self.set_door(door, true),
                DeferredCommand::ReachLink(name) => self.tell(me, "reach_link", name),
                DeferredCommand::LeaveLink(name, to) => {
                    let id = self.world.agents.id[me];
                    self.world.pending.placements.extend(to.map(|to| (id, to, Some(glam::Vec2::ZERO))));
                    self.tell(me, "leave_link", name);
                }
                DeferredCommand::CrossLink(crossing, velocity) => {
                    if let Some(kinematic) = self.world.kinematic.get_mut(&self.world.agents.id[me]) {
                        (kinematic.crossing, kinematic.desired_velocity) = (Some(*crossing), velocity);
                    }
                }
            }
        }
    }

    fn tell(&mut self, me: usize, event: &str, name: Arc<str>) {
        if self.kind(me).handles(event) && self.world.pending.messages.len() < crate::limits::MESSAGES {
            let (agents, due) = (&self.world.agents, self.world.clock.tick + 1);
            let (to, position) =
                (Recipient::Agent { id: agents.id[me], within: f32::INFINITY }, Some(agents.position[me]));
            let message =
                Message { name: event.into(), from: None, position, data: Value::Text(name), to, due, report: None };
            self.world.pending.messages.push(message);
        }
    }
}
