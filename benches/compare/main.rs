//! `cargo bench`: Ethogram against hand-written flocks, and against itself. Only ratios carry to another machine.

#[path = "../common/mod.rs"]
mod common;
mod limit;

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use common::heap::{Counting, bytes_held};
use common::{load, scenes};
use ethogram::{Loader, Simulation};
use glam::Vec2;

/// Every measurement is made this many times, in turn with the others, and the median is kept.
const ROUNDS: usize = 7;
const TICKS: usize = 300;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// Nanoseconds an agent-tick, and mean neighbours.
type Reading = (f64, f64);

/// How many others are within 50 of each of a sample, by brute force.
fn neighbours(positions: &[Vec2], side: f32) -> f64 {
    let is_near = |a: Vec2, b: Vec2| (a - b).abs().min(side - (a - b).abs()).length_squared() < 2500.0;
    let sample: Vec<Vec2> = positions.iter().step_by(positions.len() / 200).copied().collect();
    sample.iter().map(|&a| positions.iter().filter(|&&b| is_near(a, b)).count() - 1).sum::<usize>() as f64
        / sample.len() as f64
}

fn time<T>(mut flock: T, side: f32, step: fn(&mut T), positions: fn(&T) -> Vec<Vec2>) -> Reading {
    let (mut seconds, mut met, mut agent_ticks) = (0.0, 0.0, 0);
    for _ in 0..10 {
        let started = Instant::now();
        (0..TICKS / 10).for_each(|_| step(&mut flock));
        seconds += started.elapsed().as_secs_f64();
        let positions = positions(&flock);
        (met, agent_ticks) = (met + neighbours(&positions, side) / 10.0, agent_ticks + positions.len() * TICKS / 10);
    }
    (seconds * 1e9 / agent_ticks as f64, met)
}

fn ethogram(scene: &Path, threads: usize) -> Option<Reading> {
    let simulation = load(scene, threads);
    let side = simulation.size()[0];
    Some(time(simulation, side, Simulation::step, |simulation| {
        simulation.problems().for_each(|problem| assert!(!problem.is_error(), "{problem}"));
        simulation.agents().map(|agent| agent.position().into()).collect()
    }))
}

/// The first two numbers that a program prints.
fn outside(command: &mut Command) -> Option<Reading> {
    let output = command.output().ok().filter(|output| output.status.success())?;
    let text =
        String::from_utf8_lossy(if output.stdout.is_empty() { &output.stderr } else { &output.stdout }).into_owned();
    let mut numbers = text.split_whitespace().filter_map(|word| word.parse().ok());
    Some((numbers.next()?, numbers.next().unwrap_or(f64::NAN)))
}

fn reload(scene: &Path) -> Option<Reading> {
    let mut simulation = load(scene, 1);
    simulation.step();
    let started = Instant::now();
    (0..10).try_for_each(|_| simulation.reload()).ok()?;
    Some((started.elapsed().as_secs_f64() * 1e9 / 10.0 / 10_000.0, f64::NAN))
}

/// Saving, or else resuming, once the scene has run for long enough to have a past.
fn saving(scene: &Path, is_resumed: bool) -> Option<Reading> {
    let mut simulation = load(scene, 1);
    (0..TICKS).for_each(|_| simulation.step());
    let mut started = Instant::now();
    let bytes = simulation.save().ok()?;
    let _resumed = is_resumed.then(|| {
        started = Instant::now();
        Loader::file(scene).threads(1).resume("benchmark", &bytes).unwrap_or_else(|error| panic!("{error}"))
    });
    Some((started.elapsed().as_secs_f64() * 1e9 / simulation.agents().len() as f64, f64::NAN))
}

fn bytes_an_agent(scene: &Path) -> f64 {
    let before = bytes_held();
    let mut simulation = load(scene, 2);
    (0..5).for_each(|_| simulation.step());
    (bytes_held() - before) as f64 / simulation.agents().len() as f64
}

/// The cost of an agent-tick at a usual size and at ten times that.
fn growth(project: &scenes::Project) -> [(&'static str, f64, f64); 2] {
    let cost = |count: usize, side: f32, start: &str| {
        let mut simulation =
            load(&project.scene("growth", side, &format!("agents: [(kind: \"boid\", count: {count}, {start})]")), 1);
        let started = Instant::now();
        (0..10).for_each(|_| simulation.step());
        started.elapsed().as_secs_f64() * 1e8 / count as f64
    };
    let both = |name, count: usize, side, start| (name, cost(count, side, start), cost(count * 10, side, start));
    [
        both("10,000 in a world 10,000,000 across", 10_000, 1e7, "speed: 120"),
        both("1,000 on one spot", 1000, 2558.0, "at: (500, 500)"),
    ]
}

fn main() -> std::io::Result<()> {
    let (project, benches) = (scenes::Project::new()?, Path::new(env!("CARGO_MANIFEST_DIR")).join("benches"));
    let (flock, side, modules) = (project.flock(10_000), scenes::side(10_000), project.0.join("node_modules"));
    if !modules.join("yuka").exists() {
        Command::new("npm")
            .args(["install", "--silent", "--no-save", "yuka@0.7.8", "--prefix"])
            .arg(&project.0)
            .status()
            .ok();
    }
    let (trails, level) = (project.trails(), project.level());
    let draw = |scene: &Path, ticks: &str| {
        let mut render = Command::new(env!("CARGO_BIN_EXE_ethogram"));
        render
            .arg("render")
            .arg(scene)
            .args(["--ticks", ticks, "--size", "1280x720", "--profile", "--out"])
            .arg(project.0.join("frame.png"));
        outside(&mut render).map(|(milliseconds, _)| (milliseconds * 1e6 / 10_000.0, f64::NAN))
    };
    let works: [(&str, &dyn Fn() -> Option<Reading>); 15] = [
        ("Yuka", &|| outside(Command::new("node").arg(benches.join("flock.cjs")).env("NODE_PATH", &modules))),
        ("LuaJIT by hand", &|| outside(Command::new("luajit").arg(benches.join("flock.lua")))),
        ("flock", &|| ethogram(&flock, 1)),
        ("Rust by hand", &|| {
            Some(time(limit::Flock::new(10_000, side), side, limit::Flock::step, |flock| {
                flock.boids.iter().map(|boid| boid.0).collect()
            }))
        }),
        ("thinkers", &|| ethogram(&project.thinkers(10_000), 1)),
        ("200 obstacles", &|| ethogram(&project.rocks("dodger", 200), 1)),
        ("2,000 obstacles", &|| ethogram(&project.rocks("dodger", 2000), 1)),
        ("savanna", &|| ethogram(&project.savanna(10_000), 1)),
        ("saving the savanna", &|| saving(&project.savanna(10_000), false)),
        ("resuming the savanna", &|| saving(&project.savanna(10_000), true)),
        ("drawing a frame", &|| draw(&flock, "60")),
        ("drawing long trails", &|| draw(&trails, "1100")),
        ("drawing the walkers", &|| draw(Path::new("walkers"), "3600")),
        ("drawing a large level", &|| draw(&level, "1")),
        ("reloading the thinkers", &|| reload(&project.thinkers(10_000))),
    ];
    let mut readings = BTreeMap::<&str, Vec<Reading>>::new();
    for round in 1..=ROUNDS {
        eprintln!("round {round} of {ROUNDS}");
        works.iter().for_each(|(name, work)| readings.entry(name).or_default().extend(work()));
    }
    readings.values_mut().for_each(|readings| readings.sort_by(|a, b| a.0.total_cmp(&b.0)));
    let median = |name: &str| readings[name].get(readings[name].len() / 2).copied();
    let ratio = |above: &str, below: &str| {
        median(above).zip(median(below)).map_or("-".into(), |(above, below)| format!("{:.2}", above.0 / below.0))
    };

    println!("\n{:<24}{:>14}{:>12}{:>16}", "work", "ns an agent", "neighbours", "against LuaJIT");
    for (name, _) in works {
        match median(name) {
            Some((time, met)) if met.is_nan() => println!("{name:<24}{time:>14.0}"),
            Some((time, met)) => println!("{name:<24}{time:>14.0}{met:>12.1}{:>16}", ratio("LuaJIT by hand", name)),
            None => println!("{name:<24}skipped: it needs {}", if name == "Yuka" { "Node and npm" } else { "luajit" }),
        }
    }
    println!("\ncost of 2,000 obstacles against 200: {}", ratio("2,000 obstacles", "200 obstacles"));
    println!("drawing, in flock ticks:            {}", ratio("drawing a frame", "flock"));
    for name in ["drawing long trails", "drawing the walkers", "drawing a large level"] {
        println!("{:<36}{}", format!("{name}, in frames:"), ratio(name, "drawing a frame"));
    }
    println!("reloading, in flock ticks:          {}", ratio("reloading the thinkers", "flock"));
    println!("saving, in savanna ticks:           {}", ratio("saving the savanna", "savanna"));
    println!("resuming, in savanna ticks:         {}", ratio("resuming the savanna", "savanna"));
    for (name, small, large) in growth(&project) {
        println!("{name:<40}{small:>8.0} ns an agent, and {large:.0} with ten times as many");
    }
    println!("bytes an agent, of 1,000,000:       {:.0}", bytes_an_agent(&project.flock(1_000_000)));
    Ok(())
}
