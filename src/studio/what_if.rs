//! Ghost trails: the next few seconds, from a copy of the run that is stepped a little on each frame.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use glam::Vec2;

use super::history::History;
use crate::shape::{Colour, Shape};
use crate::simulation::{AgentId, Simulation};

const SECONDS: f64 = 4.0;
/// The time that it takes from each frame, beyond one tick.
const SLICE: Duration = Duration::from_millis(8);
/// Trails for at most this many, besides the chosen one.
const AGENTS: usize = 300;

pub(super) type Future = BTreeMap<u32, Vec<Vec2>>;

#[derive(Default)]
pub(super) struct WhatIf {
    /// The tick, the history's version and the chosen agent that the trails are for.
    moment: Option<(u32, u64, Option<u32>)>,
    copy: Option<Simulation>,
    pub future: Future,
    /// As it was before anything was changed at this moment.
    pub former: Future,
}

impl WhatIf {
    /// True if there is anything new to draw.
    pub fn work(&mut self, simulation: &mut Simulation, history: &History, chosen: Option<u32>) -> bool {
        let (clock, started) = (simulation.world.run_clock(), Instant::now());
        let moment = (clock.tick, history.version, chosen);
        if self.moment != Some(moment) {
            match self.moment.replace(moment) {
                Some((tick, version, _))
                    if tick == clock.tick && version != history.version && self.former.is_empty() =>
                {
                    self.former = std::mem::take(&mut self.future)
                }
                Some((tick, ..)) if tick == clock.tick => {}
                _ => self.former.clear(),
            }
            let agents = simulation.agents().take(AGENTS).chain(chosen.and_then(|id| simulation.agent(AgentId(id))));
            self.future = agents.map(|agent| (agent.id().0, vec![agent.position().into()])).collect();
            self.copy = simulation.fork().map_err(|refusal| simulation.log.problem(refusal.into_warning())).ok();
        }
        let Some(copy) = &mut self.copy else { return false };
        while copy.world.run_clock().since(clock.tick) < SECONDS {
            copy.step();
            self.future.iter_mut().for_each(|(&id, trail)| {
                trail.extend(copy.agent(AgentId(id)).map(|agent| Vec2::from(agent.position())))
            });
            if started.elapsed() > SLICE {
                return true;
            }
        }
        self.copy = None;
        true
    }

    /// For the chosen agent, or else for all. A cross marks a removal.
    pub fn draw(&self, simulation: &Simulation, chosen: Option<u32>, shapes: &mut Vec<Shape>) {
        let (ink, jump) =
            (simulation.program.scene.ground.ink(), simulation.program.terrain.bounds.size.min_element() * 0.25);
        for (future, is_former) in [(&self.former, true), (&self.future, false)] {
            let longest = future.values().map(Vec::len).max().unwrap_or(0);
            for (agent, trail) in future
                .iter()
                .filter(|(id, _)| chosen.is_none_or(|chosen| chosen == **id))
                .filter_map(|(&id, trail)| Some((simulation.agent(AgentId(id))?, trail)))
            {
                let (colour, end) = (
                    if is_former { ink.faded(0.25) } else { Colour(agent.colour()).faded(0.85) },
                    trail[trail.len() - 1],
                );
                for piece in trail.chunk_by(|a, b| a.distance(*b) < jump) {
                    let points = piece.iter().step_by(3).chain(piece.last()).copied().collect();
                    shapes.push(Shape::Polyline { points, width: if chosen.is_some() { 2.0 } else { 1.0 }, colour });
                }
                if trail.len() < longest {
                    let colour = Colour::RED.faded(if is_former { 0.45 } else { 1.0 });
                    shapes.extend([Vec2::splat(6.0), Vec2::new(6.0, -6.0)].map(|arm| Shape::Line {
                        from: end - arm,
                        to: end + arm,
                        width: 2.0,
                        colour,
                    }));
                } else {
                    shapes.push(Shape::Ring { at: end, radius: agent.radius() * 0.6, colour });
                }
            }
        }
    }
}
