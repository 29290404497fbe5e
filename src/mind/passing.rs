//! Swept tests between one tick's position and the next, so that a fast agent misses no event.

use std::sync::Arc;

use glam::Vec2;

use super::DecisionContext;
use super::events::{TOUCH_SLACK, wall_within};
use crate::space::Grid;
use crate::space::maths::{length, nearest_on_segment};
use crate::world::{Passed, signal};

/// One agent's move in this tick.
struct Move {
    agent: usize,
    from: Vec2,
    step: Vec2,
}

impl Move {
    fn of(context: &DecisionContext, grid: &Grid, slot: usize) -> Self {
        let (agent, from) = (grid.agents()[slot] as usize, grid.position(slot));
        Self { agent, from, step: context.terrain.bounds.offset(from, context.world.agents.position[agent]) }
    }

    /// The zones that the agent entered and left again during the move.
    fn zones(&self, context: &DecisionContext) -> Vec<Arc<str>> {
        let (terrain, to) = (&*context.terrain, context.world.agents.position[self.agent]);
        let crossed = terrain.landmarks.zones.iter().filter(|(_, zone)| {
            let is_outside = !terrain.is_inside(zone, self.from) && !terrain.is_inside(zone, to);
            let start = zone.centre() + terrain.bounds.offset(zone.centre(), self.from);
            is_outside && zone.is_crossed(start, self.step)
        });
        crossed.map(|(name, _)| name.clone()).collect()
    }

    /// Whether the agent touched another, which began `offset` away. Contact at either end is detected as usual.
    fn brushes(&self, context: &DecisionContext, other: &Move, offset: Vec2) -> bool {
        let (body, end) = (&context.world.agents.body, offset + other.step - self.step);
        let touching = body[self.agent].radius + body[other.agent].radius;
        let closest = nearest_on_segment(offset, end, Vec2::ZERO);
        let is_passing = length(offset).min(length(end)) > touching * TOUCH_SLACK && length(closest) <= touching;
        let then = || self.from + self.step * length(closest - offset) / length(end - offset);
        is_passing && !context.terrain.obstacles.divide(then(), closest)
    }

    /// The ids of the agents touched in mid-move, in order.
    fn agents(&self, context: &DecisionContext, longest_step: f32) -> Vec<u32> {
        let (agents, mut ids) = (&context.world.agents, Vec::new());
        for (kind, grid) in (0..).zip(context.index.grids_of_kinds()) {
            let widest = context.index.extremes(agents, kind).radius;
            let reach = (agents.body[self.agent].radius + widest) * TOUCH_SLACK + length(self.step) + longest_step;
            grid.within(self.from, reach, &context.terrain.bounds, |slot, offset, _| {
                let other = Move::of(context, grid, slot);
                if self.brushes(context, &other, offset) {
                    ids.push(agents.id[other.agent]);
                }
            });
        }
        ids.sort_unstable();
        ids
    }
}

fn longest_step(context: &DecisionContext) -> f32 {
    let moves = context
        .index
        .grids_of_kinds()
        .iter()
        .flat_map(|grid| (0..grid.agents().len()).map(|slot| Move::of(context, grid, slot)));
    moves.map(|it| length(it.step)).fold(0.0, f32::max)
}

/// The agents have moved, and the index still says where they were.
pub(crate) fn note_passing(context: &mut DecisionContext) {
    let (registry, index, mut longest) = (context.registry, context.index, None);
    for (kind, grid) in registry.kinds.iter().zip(&index.grids) {
        let wants = kind.wants;
        if !wants.passings() {
            continue;
        }
        for slot in 0..grid.agents().len() {
            let (own, agents, mut passed) = (Move::of(context, grid, slot), &context.world.agents, Passed::default());
            if wants.zones {
                passed.zones = own.zones(context);
            }
            if wants.walls && agents.signals[own.agent] & signal::BLOCKED != 0 {
                passed.wall = wall_within(context, own.agent, agents.body[own.agent].radius + length(own.step));
            }
            if wants.touch {
                passed.agents = own.agents(context, *longest.get_or_insert_with(|| longest_step(context)));
            }
            if !passed.is_empty() {
                context.world.agents.extras_mut(own.agent).passed = passed;
            }
        }
    }
}
