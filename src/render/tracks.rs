//! Trails and particles. Both are drawn from where agents have been, so they are no part of the run.

use std::collections::{BTreeMap, VecDeque};

use glam::Vec2;

use crate::hash::mix;
use crate::look::{Look, Particles};
use crate::shape::{Colour, Shape};
use crate::simulation::{AgentId, Inspector};
use crate::space::maths::direction;
use crate::world::Clock;

/// Only this many agents leave tracks.
const TRACKS: usize = 2000;
/// A trail fades in this many steps.
const SHADES: usize = 16;

#[derive(Default)]
pub(super) struct Tracks {
    tick: u32,
    /// One position a tick, newest first, and whether it was shedding particles then.
    past: BTreeMap<u32, VecDeque<(Vec2, bool)>>,
}

fn ticks_needed(look: &Look, clock: Clock) -> usize {
    look.trail.max(look.particles.as_ref().map_or(0, |it| clock.ticks(it.lifetime.into()).min(2000) as usize + 1))
}

impl Tracks {
    pub fn observe(&mut self, run: Inspector) {
        let clock = run.clock();
        // After a rewind the newest points are of a future that has not happened. After a jump none joins on.
        let undone = (self.tick + 1).checked_sub(clock.tick).map_or(usize::MAX, |ticks| ticks as usize);
        self.tick = clock.tick;
        self.past.retain(|&id, _| run.agent(AgentId(id)).is_some_and(|agent| ticks_needed(agent.look(), clock) > 0));
        if run.kinds().iter().flat_map(|kind| &kind.states).all(|state| ticks_needed(&state.look, clock) == 0) {
            return;
        }
        for agent in run.agents().filter(|agent| ticks_needed(agent.look(), clock) > 0).take(TRACKS) {
            let past = self.past.entry(agent.id().0).or_default();
            past.drain(..undone.min(past.len()));
            past.push_front((agent.position().into(), agent.look().particles.is_some()));
            past.truncate(ticks_needed(agent.look(), clock));
        }
    }

    pub fn draw(&self, run: Inspector, pen: f32, shapes: &mut Vec<Shape>) {
        for (agent, past) in self.past.iter().filter_map(|(&id, past)| Some((run.agent(AgentId(id))?, past))) {
            let (look, colour, clock) = (agent.look(), Colour(agent.colour()), run.clock());
            let fastest = agent.body().max_speed.max(Vec2::from(agent.velocity()).length());
            let scale = agent.body().scale;
            // Anything longer is a wrapped edge, or a move by a script.
            let longest_step =
                (run.terrain().bounds.size.min_element() * 0.5).min(8.0 * fastest * clock.dt + 20.0 * scale);
            trail(past, look.trail, [5.0 * pen, longest_step], colour, shapes);
            if let Some(particles) = &look.particles {
                shed(past, particles, (agent.id().0, clock), colour, shapes);
            }
        }
    }
}

fn trail(
    past: &VecDeque<(Vec2, bool)>,
    length: usize,
    [shortest_step, longest_step]: [f32; 2],
    colour: Colour,
    shapes: &mut Vec<Shape>,
) {
    // A short trail needs no more than a hairline.
    let width = if length > 200 { 1.5 } else { 1.0 };
    let age_at = |shade: usize| (shade * length).div_ceil(SHADES).min(length.min(past.len()));
    for shade in 0..SHADES {
        let colour = colour.faded(0.75 * (1.0 - shade as f32 / SHADES as f32).sqrt());
        // Each shade starts where the one before it ended.
        let mut stretch = past.range(age_at(shade).saturating_sub(1)..age_at(shade + 1)).map(|it| it.0).peekable();
        let mut points = Vec::<Vec2>::with_capacity(stretch.len());
        while let Some(at) = stretch.next() {
            let is_last = stretch.peek().is_none_or(|next| at.distance_squared(*next) > longest_step * longest_step);
            if is_last || points.last().is_none_or(|last| last.distance_squared(at) > shortest_step * shortest_step) {
                points.push(at);
            }
            if is_last {
                let points = std::mem::take(&mut points);
                shapes.extend((points.len() > 1).then_some(Shape::Polyline { points, width, colour }));
            }
        }
    }
}

fn shed(
    past: &VecDeque<(Vec2, bool)>,
    particles: &Particles,
    (id, clock): (u32, Clock),
    colour: Colour,
    shapes: &mut Vec<Shape>,
) {
    let (rate, now) = (f64::from(particles.rate), clock.time());
    for nth in (((now - f64::from(particles.lifetime)) * rate).ceil().max(0.0) as u64)..(now * rate) as u64 {
        let (age, bits) = (now - nth as f64 / rate, mix(mix(id.into()) ^ nth));
        let Some(&(from, true)) = past.get(clock.ticks(age) as usize) else { continue };
        let velocity =
            particles.drift + direction((bits % 360) as f32) * particles.spread * ((bits >> 32) % 100) as f32 / 100.0;
        let opacity = if particles.fades { 1.0 - age as f32 / particles.lifetime } else { 1.0 };
        shapes.push(Shape::Disc {
            at: from + velocity * age as f32,
            radius: particles.size,
            colour: particles.colour.unwrap_or(colour).faded(opacity),
        });
    }
}
