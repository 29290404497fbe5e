//! What the benchmarks share.

#![allow(dead_code, reason = "each benchmark uses only some of it")]

pub mod heap;
pub mod levels;
pub mod scenes;

use std::path::{Path, PathBuf};
use std::process::Command;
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

/// Compiles the `detour.cpp` of a benchmark, and returns the program.
pub fn build_with_detour(bench: &str) -> Option<PathBuf> {
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("detour-{bench}"));
    let source = format!("{}/benches/{bench}/detour.cpp", env!("CARGO_MANIFEST_DIR"));
    let flags = [
        "-O2",
        "-std=c++17",
        &source,
        "-I/usr/include/recastnavigation",
        "-lRecast",
        "-lDetour",
        "-lDetourCrowd",
        "-o",
    ];
    let is_built = Command::new("g++").args(flags).arg(&program).output().is_ok_and(|it| it.status.success());
    if !is_built {
        println!("Detour is skipped: it needs g++ and librecast-dev");
    }
    is_built.then_some(program)
}
