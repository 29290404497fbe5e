//! What the benchmarks share.

#![allow(dead_code, reason = "each benchmark uses only some of it")]

pub mod heap;
pub mod levels;
pub mod scenes;

use std::path::Path;
use std::time::Instant;

use ethogram::{Loader, Simulation};

pub fn median(mut numbers: Vec<f64>) -> f64 {
    numbers.sort_by(f64::total_cmp);
    numbers.get(numbers.len() / 2).copied().unwrap_or(f64::NAN)
}

/// In seconds.
pub fn time(work: impl FnOnce()) -> f64 {
    let started = Instant::now();
    work();
    started.elapsed().as_secs_f64()
}

pub fn load(scene: &Path, threads: usize) -> Simulation {
    Loader::file(scene).threads(threads).load().unwrap_or_else(|error| panic!("{error}"))
}

/// Whether the command line names this part, or none.
pub fn is_wanted(part: &str) -> bool {
    std::env::args().skip(1).all(|word| word.starts_with('-') || word == part)
}
