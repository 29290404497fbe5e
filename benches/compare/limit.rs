//! The flock hard-coded with vector instructions, and nothing else: what a general engine can at best approach.

use fearless_simd::{Level, dispatch, f32x8, prelude::*};
use glam::Vec2;
use rand::Rng;

const SIGHT: f32 = 50.0;

pub struct Flock {
    side: f32,
    /// Position and velocity.
    pub boids: Vec<(Vec2, Vec2)>,
    sorted: [Vec<f32>; 4],
    starts: Vec<usize>,
}

fn limit(vector: Vec2, most: f32) -> Vec2 {
    let squared = vector.length_squared();
    if squared > most * most { vector * (most / squared.sqrt()) } else { vector }
}

impl Flock {
    pub fn new(count: usize, side: f32) -> Self {
        let mut generator = rand_pcg::Pcg32::new(1, 1);
        let mut draw = || (generator.next_u32() >> 8) as f32 / (1 << 24) as f32;
        let boids = (0..count)
            .map(|_| (Vec2::new(draw(), draw()) * side, Vec2::from_angle(draw() * std::f32::consts::TAU) * 120.0));
        Self { side, boids: boids.collect(), sorted: std::array::from_fn(|_| vec![0.0; count + 8]), starts: Vec::new() }
    }

    pub fn step(&mut self) {
        let across = (self.side / SIGHT) as usize;
        let cell = |at: Vec2| (at * (across as f32 / self.side)).to_array().map(|part| (part as usize).min(across - 1));
        let index = |at: Vec2| cell(at)[1] * across + cell(at)[0];
        self.starts.clear();
        self.starts.resize(across * across + 2, 0);
        self.boids.iter().for_each(|boid| self.starts[index(boid.0) + 2] += 1);
        (1..self.starts.len()).for_each(|at| self.starts[at] += self.starts[at - 1]);
        for &(at, velocity) in &self.boids {
            let slot = &mut self.starts[index(at) + 1];
            self.sorted
                .iter_mut()
                .zip([at.x, at.y, velocity.x, velocity.y])
                .for_each(|(column, value)| column[*slot] = value);
            *slot += 1;
        }
        dispatch!(Level::new(), simd => self.steer(simd, across));
    }

    #[inline(always)]
    fn steer<S: Simd>(&mut self, simd: S, across: usize) {
        let (all, [xs, ys, vxs, vys], side) = (|value: f32| f32x8::splat(simd, value), &self.sorted, self.side);
        let (lanes, last) = (f32x8::from_slice(simd, &[0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0]), across as i32 - 1);
        for (me, boid) in self.boids.iter_mut().enumerate() {
            let (at, velocity, mut sums) = (Vec2::new(xs[me], ys[me]), Vec2::new(vxs[me], vys[me]), [all(0.0); 6]);
            let [column, row] = (at * (across as f32 / side)).to_array().map(|part| (part as i32).min(last));
            let pieces = [
                ((column - 1).max(0), (column + 1).min(last), 0.0),
                if column == 0 { (last, last, side) } else { (0, 0, -side) },
            ];
            for row in row - 1..=row + 1 {
                let laps = i32::from(row > last) - i32::from(row < 0);
                let (y, starts) =
                    (at.y - laps as f32 * side, &self.starts[(row - laps * across as i32) as usize * across..]);
                for &(from, to, shift) in &pieces[..1 + usize::from(column == 0 || column == last)] {
                    let (mut first, end) = (starts[from as usize], starts[to as usize + 1]);
                    while first < end {
                        let load = |column: &[f32]| f32x8::from_slice(simd, &column[first..first + 8]);
                        let (dx, dy) = (load(xs) - all(at.x + shift), load(ys) - all(y));
                        let squared = dx * dx + dy * dy;
                        let is_seen = lanes.simd_lt(all((end - first) as i32 as f32))
                            & squared.simd_gt(all(0.0))
                            & squared.simd_lt(all(SIGHT * SIGHT));
                        let push = (is_seen & squared.simd_lt(all(25.0 * 25.0))).select(all(-1.0) / squared, all(0.0));
                        for (sum, term) in sums.iter_mut().zip([dx * push, dy * push, load(vxs), load(vys), dx, dy]) {
                            *sum += is_seen.select(term, all(0.0));
                        }
                        first += 8;
                    }
                }
            }
            let mut force = Vec2::ZERO;
            for (rule, weight) in [1.5, 1.0, 1.0].into_iter().enumerate() {
                let sum = Vec2::new(sums[2 * rule].reduce_sum(), sums[2 * rule + 1].reduce_sum());
                if sum != Vec2::ZERO {
                    force += limit((sum * (120.0 / sum.length_squared().sqrt()) - velocity) * 2.0, 240.0) * weight;
                }
            }
            let velocity = limit(velocity + limit(force, 240.0) / 60.0, 120.0);
            let wrap = |x: f32| {
                if x < 0.0 {
                    x + side
                } else if x >= side {
                    x - side
                } else {
                    x
                }
            };
            *boid = ((at + velocity / 60.0).to_array().map(wrap).into(), velocity);
        }
    }
}
