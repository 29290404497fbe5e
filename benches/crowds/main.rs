//! `cargo bench --bench crowds`: crowds in tight places, beside DetourCrowd. `SEEDS` sets how many of each are drawn.

#[path = "../common/mod.rs"]
mod common;
#[path = "../../tests/suite/dice.rs"]
mod dice;
mod families;
mod grid_plan;
mod trial;

use std::io::Write;
use std::path::Path;
use std::process::{Command, Stdio};

use common::{build_with_detour, is_wanted, median};
use families::{Case, FAMILIES};
use glam::Vec2;
use trial::{Score, TWISTS, Twist};

fn on_detour(case: &Case, program: &Path) -> Option<Score> {
    let (size, ticks) = (case.size, (case.seconds * 60.0) as usize);
    let mut text = format!("{} {} {ticks} {} {}\n", size.x, size.y, case.walls.len(), case.walkers.len());
    text.extend(case.walls.iter().map(|at| format!("{} {} {} {}\n", at.x, at.y, at.x + 1.0, at.y + 1.0)));
    let line = |it: &families::Walker| {
        [it.start.x, it.start.y, it.goal.x, it.goal.y, it.radius, it.speed].map(|it| it.to_string()).join(" ")
    };
    text.extend(case.walkers.iter().map(|it| line(it) + "\n"));
    let mut child = Command::new(program).stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().ok()?;
    child.stdin.take()?.write_all(text.as_bytes()).ok()?;
    let said = String::from_utf8(child.wait_with_output().ok()?.stdout).ok()?;
    let numbers: Vec<f32> = said.split_whitespace().filter_map(|it| it.parse().ok()).collect();
    let frame = |rows: &[f32]| rows.chunks(4).map(|row| Vec2::new(row[2], row[3])).collect();
    let frames: Vec<Vec<Vec2>> = numbers.chunks(4 * case.walkers.len()).map(frame).collect();
    (!frames.is_empty()).then(|| Score::of(&case.walkers, &frames))
}

fn main() {
    let seeds = std::env::var("SEEDS").ok().and_then(|it| it.parse().ok()).unwrap_or(10);
    let detour = build_with_detour("crowds");
    for twist in TWISTS.into_iter().filter(|twist| is_wanted(&format!("{twist:?}"))) {
        println!(
            "{:26} allowed s | passes, median s, worst share of the time | DetourCrowd: all arrive, passes",
            format!("{twist:?}")
        );
        for (name, family) in FAMILIES {
            let cases = Vec::from_iter((1..=seeds).map(|seed| families::draw(family, seed)));
            let scores = Vec::from_iter(cases.iter().zip(1..).map(|(case, seed)| trial::run(case, twist, seed)));
            let theirs = detour
                .iter()
                .filter(|_| twist == Twist::Plain)
                .flat_map(|it| cases.iter().filter_map(|case| on_detour(case, it)));
            let theirs: Vec<Score> = theirs.collect();
            println!(
                "{name:26} {:9.0} | {:6} {:9.0} {:24.2} | {:23} {:7}",
                median(cases.iter().map(|it| it.seconds.into()).collect()),
                scores.iter().filter(|it| it.passes()).count(),
                median(scores.iter().map(|it| it.seconds.into()).collect()),
                scores.iter().zip(&cases).map(|(score, case)| score.seconds / case.seconds).fold(0.0, f32::max),
                theirs.iter().filter(|it| it.missing == 0).count(),
                theirs.iter().filter(|it| it.passes()).count(),
            );
            scores
                .iter()
                .zip(1..)
                .filter(|it| !it.0.passes())
                .for_each(|(score, seed)| println!("  seed {seed}: {score}"));
        }
    }
}
