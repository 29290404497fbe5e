//! Seeded random streams. The generator is PCG32 and the conversions are ours, so no update of a crate changes a run.

use rand::Rng;
use rand_pcg::Pcg32;

use crate::hash::{mix, mix_text};

/// What a stream is for. Each purpose has its own, so that one more draw in a script moves nobody's wandering.
pub(crate) const SCRIPT: u64 = 1;
pub(crate) const PLACEMENT: u64 = 2;
pub(crate) const DIRECTOR: u64 = 3;
pub(crate) const LOADING: u64 = 4;

/// The root of an agent's streams. It does not use the id, which shifts when another kind is added to the scene.
pub(crate) fn stream(seed: u64, kind: &str, nth_of_kind: u64) -> u64 {
    mix(mix(mix(seed) ^ mix_text(kind)) ^ nth_of_kind)
}

#[inline]
pub(crate) fn generator(stream: u64, purpose: u64) -> Pcg32 {
    Pcg32::new(mix(stream ^ mix(purpose)), purpose)
}

/// From 0 up to, but not including, 1.
#[inline]
pub(crate) fn uniform(generator: &mut Pcg32) -> f32 {
    (generator.next_u32() >> 8) as f32 / (1 << 24) as f32
}

/// The same with all the precision of a Lua number.
pub(crate) fn uniform_f64(generator: &mut Pcg32) -> f64 {
    (generator.next_u64() >> 11) as f64 / (1_u64 << 53) as f64
}

/// Mean 0 and deviation 1, by the Box-Muller transform.
#[inline]
pub(crate) fn normal(generator: &mut Pcg32) -> f32 {
    let size = (-2.0 * libm::logf(1.0 - uniform(generator))).sqrt();
    size * libm::cosf(std::f32::consts::TAU * uniform(generator))
}
