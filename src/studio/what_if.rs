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
/// Trails for at most this many, besides the chosen one, at 2 KiB each.
const AGENTS: usize = 20_000;
/// Points that are drawn of all the trails together.
const POINTS: usize = 100_000;

pub(super) type Future = BTreeMap<u32, Vec<Vec2>>;

type Counts = BTreeMap<String, usize>;

#[derive(Default)]
pub(super) struct WhatIf {
    /// The tick, the history's version and the chosen agent that the trails are for.
    moment: Option<(u32, u64, Option<u32>)>,
    copy: Option<Simulation>,
    pub future: Future,
    /// As it was before anything was changed at this tick.
    pub former: Future,
    /// How many of each kind there are at the end of each of those.
    counts: [Counts; 2],
}

impl WhatIf {
    /// True if there is anything new to draw.
    pub fn work(&mut self, simulation: &mut Simulation, history: &History, chosen: Option<u32>) -> bool {
        let (clock, started) = (simulation.inspect().run_clock(), Instant::now());
        let moment = (clock.tick, history.version, chosen);
        if self.moment != Some(moment) {
            match self.moment.replace(moment) {
                Some((tick, version, _))
                    if tick == clock.tick && version != history.version && self.former.is_empty() =>
                {
                    (self.former, self.counts[1]) =
                        (std::mem::take(&mut self.future), std::mem::take(&mut self.counts[0]))
                }
                Some((tick, ..)) if tick == clock.tick => {}
                _ => self.former.clear(),
            }
            let agents = simulation.agents().take(AGENTS).chain(chosen.and_then(|id| simulation.agent(AgentId(id))));
            self.counts[0].clear();
            self.future = agents.map(|agent| (agent.id().0, vec![agent.position().into()])).collect();
            self.copy = simulation.fork().map_err(|refusal| simulation.log_problem(refusal.into_warning())).ok();
        }
        let Some(copy) = &mut self.copy else { return false };
        while copy.inspect().run_clock().since(clock.tick) < SECONDS {
            copy.step();
            self.future.iter_mut().for_each(|(&id, trail)| {
                trail.extend(copy.agent(AgentId(id)).map(|agent| Vec2::from(agent.position())))
            });
            if started.elapsed() > SLICE {
                return true;
            }
        }
        copy.agents().for_each(|agent| *self.counts[0].entry(agent.kind().into()).or_default() += 1);
        self.copy = None;
        true
    }

    /// How it ends, and how that differs from the former future.
    pub fn summary(&self, simulation: &Simulation) -> String {
        let [now, before] = &self.counts;
        if self.copy.is_some() || self.moment.is_none() {
            return "working it out".into();
        }
        let is_compared = !self.former.is_empty() && !before.is_empty();
        let kinds = std::collections::BTreeSet::from_iter(now.keys().chain(before.keys().filter(|_| is_compared)));
        let line = |kind: &String| match [now, before].map(|counts| counts.get(kind).copied().unwrap_or(0)) {
            [now, before] if is_compared && now != before => format!("{now} × {kind} (was {before})"),
            [now, _] => format!("{now} × {kind}"),
        };
        let differs = |(id, trail): &(&u32, &Vec<Vec2>)| {
            let radius = simulation.agent(AgentId(**id)).map_or(0.0, |agent| agent.radius());
            self.former.get(id).is_some_and(|was| {
                was.len() != trail.len() || was[was.len() - 1].distance(trail[trail.len() - 1]) > radius
            })
        };
        let changed = is_compared.then(|| {
            format!("; {} of {} end elsewhere", self.future.iter().filter(differs).count(), self.future.len())
        });
        format!(
            "In {SECONDS} s: {}{}",
            Vec::from_iter(kinds.into_iter().take(8).map(line)).join(", "),
            changed.unwrap_or_default()
        )
    }

    /// For some agents, or with none for all. A cross marks a removal.
    pub fn draw(&self, simulation: &Simulation, chosen: &[u32], shapes: &mut Vec<Shape>) {
        let (ink, jump) = (
            simulation.inspect().scene().ground.ink(),
            simulation.inspect().terrain().bounds.size.min_element() * 0.25,
        );
        for (future, is_former) in [(&self.former, true), (&self.future, false)] {
            let longest = future.values().map(Vec::len).max().unwrap_or(0);
            let stride = if chosen.is_empty() { longest * future.len() / POINTS } else { 0 }.max(3);
            for (agent, trail) in future
                .iter()
                .filter(|(id, _)| chosen.is_empty() || chosen.contains(id))
                .filter_map(|(&id, trail)| Some((simulation.agent(AgentId(id))?, trail)))
            {
                let (colour, end) = (
                    if is_former { ink.faded(0.25) } else { Colour(agent.colour()).towards(ink, 0.45).faded(0.9) },
                    trail[trail.len() - 1],
                );
                for piece in trail.chunk_by(|a, b| a.distance(*b) < jump) {
                    let points = piece.iter().step_by(stride).chain(piece.last()).copied().collect();
                    shapes.push(Shape::Polyline { points, width: if chosen.is_empty() { 1.3 } else { 2.0 }, colour });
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
