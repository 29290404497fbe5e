//! Keeps solid bodies from overlapping.

use glam::Vec2;

use super::{Agents, signal};
use crate::space::maths::{direction, length, limit};
use crate::space::perlin::mix;
use crate::space::{Grid, Obstacles};

/// Bodies are pushed this much further apart than touching, so that what the solver leaves undone is not an overlap.
const SKIN: f32 = 1.02;
/// Rounds of finding pairs, and passes over the pairs in each. A heap too tight for these opens out over a few ticks.
const ROUNDS: usize = 6;
const PASSES: usize = 40;
/// Before the first tick there is time for more.
const FIRST_ROUNDS: usize = 24;
/// Pairs kept for each body. No more than a dozen touch at rest; the limit only matters in a heap.
const PAIRS_EACH: usize = 24;
/// The share of their sliding speed that two bodies lose in a second of contact, as a rate. It lets a crowd settle.
const FRICTION: f32 = 12.0;

/// Each pair's pushes are a different hair off true, so that no exactly symmetrical meeting stays locked.
const SLANT: f32 = 0.001;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Firmness {
    Free,
    /// A game moves it.
    Driven,
    /// Its `max_speed` is 0.
    Fixed,
}

/// Scratch space, kept from tick to tick.
#[derive(Default)]
pub(crate) struct Contacts {
    solids: Vec<u32>,
    grid: Grid,
    pairs: Vec<(u32, u32)>,
    pushed: Vec<Vec2>,
    /// The ids of solid bodies that have just been put down, in order, and whether each was put just anywhere.
    pub newcomers: Vec<(u32, bool)>,
}

impl Contacts {
    /// Makes room for the newcomers, before any script sees them. No velocity changes.
    pub fn make_room(&mut self, agents: &mut Agents, obstacles: &Obstacles, is_start: bool) {
        self.newcomers.sort_unstable();
        self.separate(agents, obstacles, if is_start { FIRST_ROUNDS } else { ROUNDS }, true);
        self.newcomers.clear();
    }

    /// False if there is nothing to do.
    fn separate(&mut self, agents: &mut Agents, obstacles: &Obstacles, rounds: usize, only_overlaps: bool) -> bool {
        self.solids.clear();
        self.solids.extend((0..agents.len() as u32).filter(|&index| agents.body[index as usize].solid));
        if self.solids.len() < 2 {
            return false;
        }
        self.pushed.clear();
        self.pushed.resize(agents.len(), Vec2::ZERO);
        for round in 0..rounds {
            if !self.find_pairs(agents, obstacles) && (round > 0 || only_overlaps) {
                break;
            }
            (0..PASSES).find(|_| !self.push_apart(agents, obstacles));
        }
        true
    }

    /// The shares of a push that two bodies take, not yet summing to 1. Only the less firm gives way.
    fn give(&self, agents: &Agents, pair: [usize; 2]) -> [f32; 2] {
        let firmness = pair.map(|index| match agents.body[index].max_speed {
            _ if agents.signals[index] & signal::CONTROLLED != 0 => Firmness::Driven,
            0.0 if self.newcomers.binary_search(&(agents.id[index], true)).is_err() => Firmness::Fixed,
            _ => Firmness::Free,
        });
        [0, 1].map(|side| {
            let gives = firmness[side] == Firmness::Free || firmness[side] < firmness[1 - side];
            f32::from(gives) / agents.body[pair[side]].mass
        })
    }

    pub fn resolve(&mut self, agents: &mut Agents, obstacles: &Obstacles, dt: f32) {
        if !self.separate(agents, obstacles, ROUNDS, false) {
            return;
        }
        for &index in &self.solids {
            let (pushed, velocity) = (self.pushed[index as usize], &mut agents.velocity[index as usize]);
            if pushed != Vec2::ZERO {
                // A push takes speed away and turns it, but never adds to it.
                *velocity = limit(*velocity + limit(pushed / dt, length(*velocity)), length(*velocity));
                agents.signals[index as usize] |= signal::BLOCKED;
            }
        }
        self.rub(agents, obstacles, dt);
    }

    /// Finds the pairs that touch or nearly do, in an order that depends on place alone. True if any overlap.
    fn find_pairs(&mut self, agents: &Agents, obstacles: &Obstacles) -> bool {
        let radii = self.solids.iter().map(|&index| agents.body[index as usize].radius);
        let typical = radii.sum::<f32>() / self.solids.len() as f32;
        self.grid.fill(&self.solids, &agents.position, &agents.velocity, typical * 3.0, &obstacles.bounds);
        self.pairs.clear();
        let (mut overlapping, mut pairs) = (false, std::mem::take(&mut self.pairs));
        for (slot, &a) in self.grid.agents().iter().enumerate() {
            let (radius, first) = (agents.body[a as usize].radius, pairs.len());
            // The larger of two finds the other, so one giant does not widen everybody's search.
            self.grid.within(self.grid.position(slot), radius * 2.6, &obstacles.bounds, |other, offset, squared| {
                let b = self.grid.agents()[other];
                let (other_radius, has_room) = (agents.body[b as usize].radius, pairs.len() - first < PAIRS_EACH);
                let reach = radius + other_radius;
                if has_room
                    && (other_radius, slot) < (radius, other)
                    && squared < reach * reach * 1.69
                    && !obstacles.divide(self.grid.position(slot), offset)
                {
                    overlapping |= squared < reach * reach && self.give(agents, [a as usize, b as usize]) != [0.0; 2];
                    pairs.push((a, b));
                }
            });
        }
        self.pairs = pairs;
        overlapping
    }

    /// One pass. True if it met a real overlap.
    fn push_apart(&mut self, agents: &mut Agents, obstacles: &Obstacles) -> bool {
        let mut overlapping = false;
        for &(a, b) in &self.pairs {
            let (a, b) = (a as usize, b as usize);
            let offset = obstacles.bounds.offset(agents.position[a], agents.position[b]);
            let (distance, reach) = (length(offset), agents.body[a].radius + agents.body[b].radius);
            if distance >= reach * SKIN {
                continue;
            }
            let [give_a, give_b] = self.give(agents, [a, b]);
            overlapping |= distance < reach * (1.0 + SKIN) / 2.0 && give_a + give_b > 0.0;
            let any_way = || direction((mix(agents.stream[a] ^ agents.stream[b]) % 3600) as f32 / 10.0);
            let apart = if distance > 0.0 { offset / distance } else { any_way() } * (reach * SKIN - distance);
            let apart = apart + apart.perp() * SLANT * ((agents.stream[a] ^ agents.stream[b]) % 16 + 1) as f32;

            for (index, share) in [(a, -give_a), (b, give_b)].into_iter().filter(|(_, share)| *share != 0.0) {
                let (from, step) = (agents.position[index], apart * share / (give_a + give_b));
                agents.position[index] = obstacles.slide(from, step, Vec2::ZERO, agents.body[index].radius).position;
                self.pushed[index] += obstacles.bounds.offset(from, agents.position[index]);
            }
        }
        overlapping
    }

    fn rub(&self, agents: &mut Agents, obstacles: &Obstacles, dt: f32) {
        for &(a, b) in &self.pairs {
            let (a, b) = (a as usize, b as usize);
            let reach = (agents.body[a].radius + agents.body[b].radius) * SKIN * 1.005;
            let is_free = (agents.signals[a] | agents.signals[b]) & signal::CONTROLLED == 0;
            if is_free && length(obstacles.bounds.offset(agents.position[a], agents.position[b])) < reach {
                let (mass_a, mass_b) = (agents.body[a].mass, agents.body[b].mass);
                let sliding = (agents.velocity[b] - agents.velocity[a]) * (FRICTION * dt).min(1.0) / (mass_a + mass_b);
                agents.velocity[a] = limit(agents.velocity[a] + sliding * mass_b, length(agents.velocity[a]));
                agents.velocity[b] = limit(agents.velocity[b] - sliding * mass_a, length(agents.velocity[b]));
            }
        }
    }
}
