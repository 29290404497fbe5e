//! Pushing overlapping bodies apart, pair by pair.
//!
//! Each push starts from where the last left things, so in the order in which pairs are found each would wait for the
//! one before. But two pairs with no body in common may change places. So they are put in waves, in which no body comes
//! twice. The processor overlaps those, and every bit of the result is the same.

use glam::{Vec2, Vec4, Vec4Swizzles};

use crate::hash::mix;
use crate::space::maths::{direction, greater, length};
use crate::space::{Fences, Grid, Obstacles};
use crate::world::Agents;

/// Bodies are pushed this much further apart than touching, so that what the solver leaves undone is not an overlap.
pub(super) const SKIN: f32 = 1.02;
/// Each pair's pushes are a different hair off true, so that no exactly symmetrical meeting stays locked.
const SLANT: f32 = 0.001;
/// A body with this many radii of open ground all round it moves that far without asking what is in its way.
const LEEWAY: f32 = 2.0;

/// What stops every body, and what stops only some.
pub(super) type Ground<'a> = (&'a Obstacles, &'a Fences);

/// Two bodies, by their slots in the grid.
#[derive(Clone, Copy, Default)]
pub(super) struct Pair {
    pub slots: [u32; 2],
    /// The distance at which they touch.
    pub reach: f32,
    pub slants: f32,
    /// The shares of a push that they take, not yet summing to 1.
    pub give: [f32; 2],
}

#[derive(Clone, Copy)]
struct Mover {
    /// Where it is, and how far it has been pushed in this tick.
    state: Vec4,
    /// The least and greatest corner of the open ground, if it has never left that.
    open: Vec4,
}

/// Scratch space, kept from tick to tick.
#[derive(Default)]
pub(super) struct Pushing {
    movers: Vec<Mover>,
    in_waves: Vec<Pair>,
    /// For each body, how many waves its pairs have taken so far; each pair's wave; and where each wave starts.
    depths: Vec<u32>,
    waves: Vec<u32>,
    starts: Vec<u32>,
}

impl Pushing {
    /// Makes passes over the pairs until one meets no real overlap. It adds to each agent's `pushed`, and says whether
    /// any has moved.
    pub fn run(
        &mut self,
        pairs: &[Pair],
        passes: usize,
        grid: &Grid,
        agents: &mut Agents,
        ground @ (obstacles, fences): Ground,
        pushed: &mut [Vec2],
    ) -> bool {
        self.put_in_waves(pairs, grid.agents().len());
        self.movers.clear();
        self.movers.extend(grid.agents().iter().zip(&self.depths).map(|(&agent, &depth)| {
            let (at, radius, moved) =
                (agents.position[agent as usize], agents.body[agent as usize].radius, pushed[agent as usize]);
            let is_open = |obstacles: &Obstacles| obstacles.is_in_the_open(at, (LEEWAY + 1.0) * radius);
            let is_open = depth > 0 && is_open(obstacles) && fences.of(agent as usize).is_none_or(is_open);
            let open = if is_open { Vec4::from((at - LEEWAY * radius, at + LEEWAY * radius)) } else { Vec4::NAN };
            Mover { state: (at, moved).into(), open }
        }));
        (0..passes).find(|_| !self.pass(grid.agents(), agents, ground));
        let mut has_moved = false;
        for (&agent, Mover { state, .. }) in grid.agents().iter().zip(&self.movers) {
            has_moved |= agents.position[agent as usize] != state.xy();
            (agents.position[agent as usize], pushed[agent as usize]) = (state.xy(), state.zw());
        }
        has_moved
    }

    fn put_in_waves(&mut self, pairs: &[Pair], bodies: usize) {
        let pairs = pairs.iter().filter(|pair| pair.give != [0.0; 2]);
        self.depths.clear();
        self.depths.resize(bodies, 0);
        self.waves.clear();
        self.starts.clear();
        for [a, b] in pairs.clone().map(|pair| pair.slots.map(|slot| slot as usize)) {
            let wave = self.depths[a].max(self.depths[b]);
            (self.depths[a], self.depths[b]) = (wave + 1, wave + 1);
            self.waves.push(wave);
            if wave as usize == self.starts.len() {
                self.starts.push(0);
            }
            self.starts[wave as usize] += 1;
        }
        self.starts.iter_mut().fold(0, |total, start| total + std::mem::replace(start, total));
        self.in_waves.resize(self.waves.len(), Pair::default());
        for (pair, &wave) in pairs.zip(&self.waves) {
            self.in_waves[self.starts[wave as usize] as usize] = *pair;
            self.starts[wave as usize] += 1;
        }
    }

    /// True if it met a real overlap.
    #[inline(never)]
    fn pass(&mut self, indices: &[u32], agents: &Agents, (obstacles, fences): Ground) -> bool {
        let (movers, bounds, mut overlapping) = (&mut self.movers[..], obstacles.bounds, false);
        for &Pair { slots, reach, slants, give } in &self.in_waves {
            let [a, b] = slots.map(|slot| slot as usize);
            let (of_a, of_b) = (movers[a], movers[b]);
            let offset = bounds.offset(of_a.state.xy(), of_b.state.xy());
            let distance = length(offset);
            overlapping |= distance < reach * (1.0 + SKIN) / 2.0;
            let along =
                if distance > 0.0 { offset / distance } else { any_direction(agents, [indices[a], indices[b]]) };
            // A pair that is apart gets a push of nothing, which is quicker than a branch.
            let apart = along * greater(reach * SKIN - distance, 0.0);
            let apart = apart + apart.perp() * SLANT * slants;
            let steps =
                Vec4::from((apart, apart)) * Vec4::new(-give[0], -give[0], give[1], give[1]) / (give[0] + give[1]);
            let from = Vec4::from((of_a.state.xy(), of_b.state.xy()));
            let to = from + steps;
            let (low, high) =
                (Vec4::from((of_a.open.xy(), of_b.open.xy())), Vec4::from((of_a.open.zw(), of_b.open.zw())));
            if (low.cmple(to) & to.cmple(high)).all() {
                let pushed = Vec4::from((of_a.state.zw(), of_b.state.zw())) + (to - from);
                (movers[a].state, movers[b].state) = ((to.xy(), pushed.xy()).into(), (to.zw(), pushed.zw()).into());
            } else if distance < reach * SKIN {
                for (slot, step, _) in
                    [(a, steps.xy(), give[0]), (b, steps.zw(), give[1])].into_iter().filter(|it| it.2 != 0.0)
                {
                    let agent = indices[slot] as usize;
                    movers[slot].slide(step, agents.body[agent].radius, obstacles, fences.of(agent));
                }
            }
        }
        overlapping
    }
}

impl Mover {
    #[inline(never)]
    fn slide(&mut self, step: Vec2, radius: f32, obstacles: &Obstacles, fence: Option<&Obstacles>) {
        let from = self.state.xy();
        let to = match fence {
            Some(fence) => obstacles.slide_fenced(fence, from, step, radius),
            None => obstacles.slide(from, step, Vec2::ZERO, radius).position,
        };
        self.state = (to, self.state.zw() + obstacles.bounds.offset(from, to)).into();
        if !(self.open.xy().cmple(to) & to.cmple(self.open.zw())).all() {
            self.open = Vec4::NAN;
        }
    }
}

/// For two on one spot.
#[cold]
fn any_direction(agents: &Agents, [a, b]: [u32; 2]) -> Vec2 {
    direction((mix(agents.stream[a as usize] ^ agents.stream[b as usize]) % 3600) as f32 / 10.0)
}
