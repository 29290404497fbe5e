//! What agents meet between one tick's position and the next, so that a fast one misses no event.

use glam::Vec2;

use super::Stage;
use super::events::{TOUCH_SLACK, Wants};
use crate::space::maths::{length, nearest_on_segment};
use crate::world::{Passed, signal};

/// The agents have moved, and the index still says where they were.
pub(crate) fn note_passing(stage: &mut Stage) {
    let (cast, index, terrain) = (stage.cast, stage.index, stage.terrain);
    let (bounds, mut longest_step) = (&terrain.bounds, None);
    for (kind, grid) in cast.kinds.iter().zip(&index.grids) {
        let wants = Wants::of(kind);
        for (slot, &me) in grid.agents.iter().enumerate().filter(|_| wants.touch || wants.zones || wants.walls) {
            let (agents, me, from, mut passed) =
                (&stage.world.agents, me as usize, grid.position(slot), Passed::default());
            let step_of = |agent: usize, from: Vec2| bounds.offset(from, agents.position[agent]);
            let (step, radius) = (step_of(me, from), agents.body[me].radius);
            if wants.zones {
                for (name, zone) in &terrain.landmarks.zones {
                    let is_outside = !terrain.is_inside(zone, from) && !terrain.is_inside(zone, agents.position[me]);
                    let start = zone.centre() + bounds.offset(zone.centre(), from);
                    passed.zones.extend((is_outside && zone.is_crossed(start, step)).then(|| name.clone()));
                }
            }
            if wants.walls && agents.signals[me] & signal::BLOCKED != 0 {
                let hit = terrain.obstacles.nearest_surface(agents.position[me], radius + length(step));
                passed.wall = hit.map(|hit| [agents.position[me] - hit.normal * hit.distance, hit.normal]);
            }
            for (number, others) in (0..).zip(&index.grids).filter(|_| wants.touch) {
                let longest_step = *longest_step.get_or_insert_with(|| {
                    let all =
                        index.grids.iter().flat_map(|grid| grid.agents.iter().enumerate().map(move |it| (grid, it)));
                    all.map(|(grid, (slot, &agent))| length(step_of(agent as usize, grid.position(slot))))
                        .fold(0.0, f32::max)
                });
                let widest = index.extremes(agents, number).radius;
                let reach = (radius + widest) * TOUCH_SLACK + length(step) + longest_step;
                others.within(from, reach, bounds, |slot, offset, _| {
                    let other = others.agents[slot] as usize;
                    let end = offset + step_of(other, others.position(slot)) - step;
                    let (closest, touching) =
                        (nearest_on_segment(offset, end, Vec2::ZERO), radius + agents.body[other].radius);
                    // At either end it is noticed in the usual way.
                    let is_passing =
                        length(offset).min(length(end)) > touching * TOUCH_SLACK && length(closest) <= touching;
                    let then = || from + step * length(closest - offset) / length(end - offset);
                    passed
                        .agents
                        .extend((is_passing && !terrain.obstacles.hide(then(), closest)).then(|| agents.id[other]));
                });
            }
            if passed != Passed::default() {
                passed.agents.sort_unstable();
                stage.world.agents.extras_mut(me).passed = passed;
            }
        }
    }
}
