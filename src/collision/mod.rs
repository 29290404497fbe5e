//! Keeps solid bodies from overlapping.

mod pushing;

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use glam::Vec2;

use crate::space::maths::{length, limit};
use crate::space::{Eight, Fences, Grid, LANES, Obstacles, lane_numbers};
use crate::world::{Agents, signal};
use pushing::{Ground, Pair, Pushing, SKIN};

/// Rounds of finding pairs, and passes over the pairs in each. A heap too tight for these opens out over a few ticks.
const ROUNDS: usize = 6;
const PASSES: usize = 40;
/// Before the first tick there is time for more.
const FIRST_ROUNDS: usize = 24;
/// Pairs kept for each body. No more than a dozen touch at rest; the limit only matters in a heap.
const PAIRS_EACH: usize = 24;
/// The share of their sliding speed that two bodies lose in a second of contact, as a rate. It lets a crowd settle.
const FRICTION: f32 = 12.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Firmness {
    Free,
    /// A game moves it.
    Driven,
    /// Its `max_speed` is 0.
    Fixed,
}

#[derive(Clone, Copy)]
struct Build {
    firmness: Firmness,
    /// One over its mass.
    lightness: f32,
    /// The low bits of its random stream.
    slant: u8,
}

impl Build {
    /// Its share of a push against another. Only the less firm gives way.
    fn give(self, other: Self) -> f32 {
        if self.firmness == Firmness::Free || self.firmness < other.firmness { self.lightness } else { 0.0 }
    }
}

/// Scratch space, kept from tick to tick.
#[derive(Default)]
pub(crate) struct Contacts {
    solids: Vec<u32>,
    grid: Grid,
    /// Each solid's radius in the grid's order, with its padding, and the rest of what its pairs need.
    radii: Vec<f32>,
    builds: Vec<Build>,
    pairs: Vec<Pair>,
    pushing: Pushing,
    /// The best that the processor has, if not set.
    pub simd: Option<Level>,
    pushed: Vec<Vec2>,
    /// The ids of solid bodies that have just been put down, in order, and whether each was put just anywhere.
    pub newcomers: Vec<(u32, bool)>,
}

impl Contacts {
    /// Makes room for the newcomers, before any script sees them. No velocity changes.
    pub fn make_room(&mut self, agents: &mut Agents, obstacles: &Obstacles, is_start: bool) {
        self.newcomers.sort_unstable();
        self.separate(agents, (obstacles, &Fences::default()), if is_start { FIRST_ROUNDS } else { ROUNDS }, true);
        self.newcomers.clear();
    }

    /// False if there is nothing to do.
    fn separate(&mut self, agents: &mut Agents, ground: Ground, rounds: usize, only_overlaps: bool) -> bool {
        self.solids.clear();
        self.solids.extend((0..agents.len() as u32).filter(|&index| agents.body[index as usize].solid));
        if self.solids.len() < 2 {
            return false;
        }
        self.pushed.clear();
        self.pushed.resize(agents.len(), Vec2::ZERO);
        for round in 0..rounds {
            let overlapping = self.find_pairs(agents, ground.0);
            if !overlapping && (round > 0 || only_overlaps) {
                break;
            }
            let has_moved = self.pushing.run(&self.pairs, PASSES, &self.grid, agents, ground, &mut self.pushed);
            if !overlapping && !has_moved {
                // Another round would find the same pairs.
                break;
            }
        }
        true
    }

    fn build(&self, agents: &Agents, index: usize) -> Build {
        let firmness = match agents.body[index].max_speed {
            _ if agents.signals[index] & signal::CONTROLLED != 0 => Firmness::Driven,
            0.0 if self.newcomers.binary_search(&(agents.id[index], true)).is_err() => Firmness::Fixed,
            _ => Firmness::Free,
        };
        Build { firmness, lightness: 1.0 / agents.body[index].mass, slant: agents.stream[index] as u8 }
    }

    pub fn resolve(&mut self, agents: &mut Agents, obstacles: &Obstacles, fences: &Fences, dt: f32) {
        if !self.separate(agents, (obstacles, fences), ROUNDS, false) {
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
        let in_order = self.grid.agents().iter().map(|&index| index as usize);
        self.radii.clear();
        self.radii.extend(in_order.clone().map(|index| agents.body[index].radius).chain([0.0; LANES]));
        let mut builds = std::mem::take(&mut self.builds);
        builds.clear();
        builds.extend(in_order.map(|index| self.build(agents, index)));
        self.builds = builds;
        self.pairs.clear();
        dispatch!(self.simd.unwrap_or_else(Level::new), simd => self.pair_off(simd, obstacles))
    }

    #[inline(always)]
    fn pair_off<S: Simd>(&mut self, simd: S, obstacles: &Obstacles) -> bool {
        let (Self { grid, radii, builds, pairs, .. }, mut overlapping) = (self, false);
        for (slot, (&radius, &build)) in radii.iter().zip(&*builds).enumerate() {
            let (at, most) = (grid.position(slot), pairs.len() + PAIRS_EACH);
            // The larger of two finds the other, so one giant does not widen everybody's search.
            grid.scan(
                simd,
                at,
                radius * 2.6,
                &obstacles.bounds,
                #[inline(always)]
                |Eight { first, are_near, x, y, squared, .. }| {
                    let theirs = f32x8::from_slice(simd, &radii[first..first + LANES]);
                    let (reach, are_later) =
                        (theirs + radius, (lane_numbers(simd) + first as u32).simd_gt(slot as u32));
                    let are_smaller = theirs.simd_lt(radius) | theirs.simd_eq(radius) & are_later;
                    let mut found = (are_near & are_smaller & squared.simd_lt(reach * reach * 1.69)).to_bitmask();
                    while found != 0 && pairs.len() < most {
                        let lane = found.trailing_zeros() as usize;
                        found &= found - 1;
                        if !obstacles.divide(at, Vec2::new(x[lane], y[lane])) {
                            let (other, reach) = (builds[first + lane], reach[lane]);
                            let give = [build.give(other), other.give(build)];
                            let slants = f32::from((build.slant ^ other.slant) % 16 + 1);
                            overlapping |= (squared[lane] < reach * reach) & (give != [0.0; 2]);
                            pairs.push(Pair { slots: [slot as u32, (first + lane) as u32], reach, slants, give });
                        }
                    }
                },
            );
        }
        overlapping
    }

    fn rub(&self, agents: &mut Agents, obstacles: &Obstacles, dt: f32) {
        for pair in &self.pairs {
            let [a, b] = pair.slots.map(|slot| self.grid.agents()[slot as usize] as usize);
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
