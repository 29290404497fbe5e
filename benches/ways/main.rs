//! `cargo bench --bench ways`: a town beside DetourCrowd, a maze, a door, a cart, guards, choosing, and any Moving AI
//! maps in `$MOVING_AI`.

mod choosing;
#[path = "../common/mod.rs"]
mod common;

use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Instant;

use common::levels::{self, Tiles};
use common::{build_with_detour, is_wanted, median, time};
use ethogram::{Data, Loader, Simulation};
use glam::Vec2;

const ROUNDS: usize = 3;
const TICKS: usize = 1800;
const WALKER: &str = include_str!("../workload/walker.lua");

fn load(scene: &str, files: &[(&str, &str)]) -> Simulation {
    let files = files.iter().copied().chain([("scene.ron", scene)]);
    Loader::memory("scene.ron", files).threads(1).load().unwrap_or_else(|error| panic!("{error}"))
}

fn town(tiles: &Tiles, walkers: usize, more: &str, director: &str) -> Simulation {
    let agents: String =
        tiles.starts(walkers).iter().map(|[x, y]| format!("(kind: \"walker\", at: ({x}, {y})),")).collect();
    let scene = format!("(level: (file: \"town.txt\"{more}), agents: [{agents}], director: \"rules\")");
    let walker = WALKER.replace("  steer =", "  on = { no_way = function(me) me.memory.lost = 1 end },\n  steer =");
    load(&scene, &[("town.txt", &tiles.text()), ("walker.lua", &walker), ("rules.lua", director)])
}

fn sum(simulation: &Simulation, key: &str) -> f64 {
    simulation.agents().map(|agent| if let Data::Number(number) = agent.memory(key) { number } else { 0.0 }).sum()
}

/// Seconds and errands.
fn detour(program: &Path, tiles: &Tiles, walkers: usize) -> Option<(f64, f64)> {
    let starts: String = tiles.starts(walkers).iter().map(|[x, y]| format!("{x} {y}\n")).collect();
    std::fs::write(
        program.with_file_name("town.txt"),
        format!("{} {walkers}\n{}{starts}", tiles.0.len() / levels::ROOM, tiles.text()),
    )
    .ok()?;
    let output = Command::new(program).arg(program.with_file_name("town.txt")).arg(TICKS.to_string()).output().ok()?;
    let said: serde_json::Value = serde_json::from_slice(&output.stdout).ok()?;
    Some((said["bake"].as_f64()? + said["walk"].as_f64()?, said["errands"].as_f64()?))
}

fn towns() {
    let program = build_with_detour("ways");
    println!(
        "rooms walkers | Detour s errands | Ethogram s errands no_way | speed errands | tick ms: mean first worst after"
    );
    for (rooms, walkers) in [(6, 50), (6, 300), (16, 200), (20, 1000)] {
        let (tiles, mut theirs, mut own) = (Tiles::town(rooms, false), Vec::new(), Vec::new());
        for _ in 0..ROUNDS {
            theirs.extend(program.as_ref().and_then(|it| detour(it, &tiles, walkers)));
            let (started, mut simulation) = (Instant::now(), town(&tiles, walkers, "", "return director {}"));
            let ticks: Vec<f64> = (0..TICKS).map(|_| time(|| simulation.step()) * 1e3).collect();
            let (mean, worst) =
                (ticks.iter().sum::<f64>() / TICKS as f64, ticks[1..].iter().copied().fold(0.0, f64::max));
            own.push([
                started.elapsed().as_secs_f64(),
                sum(&simulation, "errands"),
                sum(&simulation, "lost"),
                mean,
                ticks[0],
                worst,
            ]);
        }
        let [seconds, errands, lost, mean, first, worst] =
            [0, 1, 2, 3, 4, 5].map(|nth| median(own.iter().map(|it| it[nth]).collect()));
        let (its_seconds, its_errands) =
            (median(theirs.iter().map(|it| it.0).collect()), theirs.first().map_or(f64::NAN, |it| it.1));
        println!(
            "{rooms:>5} {walkers:>7} | {its_seconds:>8.2} {its_errands:>7} | {seconds:>10.2} {errands:>7} {lost:>6} | {:>5.2} {:>7.2} | \
             {mean:>13.2} {first:>5.1} {worst:>11.1}",
            its_seconds / seconds,
            errands / its_errands
        );
    }
}

/// Two runs of one town take turns, and in one of them a door opens. Ways are mended over the second that follows.
fn door() {
    let opener = "return director { on = { open = function() world:open 'gate' end } }";
    let round = |_| {
        let mut runs = [0; 2].map(|_| town(&Tiles::town(20, true), 1000, ", legend: {\"D\": Door(\"gate\")}", opener));
        runs.iter_mut().for_each(|run| (0..300).for_each(|_| run.step()));
        runs[1].broadcast("director", "open", Data::Nil).expect("there is room for a message");
        let ticks: Vec<[f64; 2]> = (0..60).map(|_| runs.each_mut().map(|run| time(|| run.step()))).collect();
        let usual = ticks.iter().map(|it| it[0]).sum::<f64>() / 60.0;
        [(ticks[0][1] - ticks[0][0]) / usual, ticks.iter().map(|it| it[1] - it[0]).sum::<f64>() / usual]
    };
    let rounds: Vec<[f64; 2]> = (0..5).map(round).collect();
    let [at_once, in_all] = [0, 1].map(|nth| median(rounds.iter().map(|it| it[nth]).collect()));
    println!(
        "opening a door among 1,000 walkers, in ticks: {at_once:.2} at once, and {in_all:.2} with the next second's mending"
    );
}

/// The same, with a cart that moves on every tick in one of them.
fn cart() {
    let carter = "return director { think = function()
        world:set_obstacle('cart', { at = vec(80 + world.time, 80), size = vec(12, 8) }) end }";
    let mut runs = ["return director {}", carter].map(|rules| town(&Tiles::town(20, false), 1000, "", rules));
    runs.iter_mut().for_each(Simulation::step);
    let ticks: Vec<[f64; 2]> = (0..300).map(|_| runs.each_mut().map(|run| time(|| run.step()))).collect();
    let [usual, with] = [0, 1].map(|nth| ticks.iter().map(|it| it[nth]).sum::<f64>());
    println!("an obstacle that moves on every tick among 1,000 walkers: {:.1} times the cost", with / usual);
}

/// Three runs of one town take turns: with plain sight, with `notice`, and with `watches` too.
fn guards() {
    let tiles = Tiles::town(20, false);
    let entry = |(nth, [x, y]): (usize, &[usize; 2])| {
        format!("(kind: {:?}, at: ({x}, {y})),", if nth < 10 { "intruder" } else { "guard" })
    };
    let scene = format!(
        "(level: (file: \"town.txt\"), agents: [{}])",
        String::from_iter(tiles.starts(1010).iter().enumerate().map(entry))
    );
    let counts = "on = { see = function(me, it) if it.from:is 'intruder' then me.memory.sightings = (me.memory.sightings or 0) + 1 end end }";
    let walks = "extends = 'walker', think_every = 0, steer = orca { go_to(function(me) return me.memory.goal end) }";
    let looks = "states = { only = { think = function(me)
        if me:nearest 'intruder' then me.memory.sightings = (me.memory.sightings or 0) + 1 end end } }";
    let workloads = [
        ("walking, with `nearest`", format!("{walks}, {looks}")),
        ("walking, with `see`", format!("{walks}, {counts}")),
        ("standing, with `see`", format!("steer = gaze {{ sweep = 180, period = 8 }}, {counts}")),
        ("standing, with `nearest`", format!("steer = gaze {{ sweep = 180, period = 8 }}, {looks}")),
    ];
    println!(
        "1,000 guards and 10 intruders | plain sight, ms a tick | against that: notice, and with watches | sightings"
    );
    for (title, rest) in workloads {
        let mut runs = ["", "notice = 1.5, forget = 6", "notice = 1.5, forget = 6, watches = 'intruder'"].map(|more| {
            let guard = format!("return agent {{ senses = {{ sight = 200, fov = 100, {more} }}, {rest} }}");
            load(
                &scene,
                &[("town.txt", &tiles.text()), ("walker.lua", WALKER), ("intruder.lua", WALKER), ("guard.lua", &guard)],
            )
        });
        runs.iter_mut().for_each(|run| (0..60).for_each(|_| run.step()));
        let seconds: Vec<[f64; 3]> =
            (0..15).map(|_| runs.each_mut().map(|run| time(|| (0..60).for_each(|_| run.step())))).collect();
        let [notice, watches] = [1, 2].map(|nth| median(seconds.iter().map(|it| it[nth] / it[0]).collect()));
        let (plain, sightings) = (
            median(seconds.iter().map(|it| it[0]).collect()) / 60.0 * 1e3,
            runs.each_ref().map(|run| sum(run, "sightings")),
        );
        assert!(runs.iter().all(|run| run.problems().next().is_none()));
        println!("{title:>29} | {plain:>22.2} | {notice:>20.2} {watches:>17.2} | {sightings:?}");
    }
}

fn maze() {
    let (text, scene) =
        (Tiles::maze(512).text(), r#"(level: (file: "maze.txt"), agents: [(kind: "a", at: (24, 24))])"#);
    let files = [("maze.txt", &*text), ("a.lua", "return agent { steer = go_to(vec(8152, 8152)) }")];
    let round = |_| {
        let (started, mut simulation) = (Instant::now(), load(scene, &files));
        simulation.step();
        let first = started.elapsed().as_secs_f64();
        [first, time(|| simulation.reload().map(|()| simulation.step()).expect("it reloads"))]
    };
    let rounds: Vec<[f64; 2]> = (0..ROUNDS).map(round).collect();
    let [first, again] = [0, 1].map(|nth| median(rounds.iter().map(|it| it[nth]).collect()));
    let walls = text.matches('#').count();
    println!(
        "a 512x512 maze of {walls} wall tiles: {first:.2} s to the end of its first tick, and {again:.3} s to reload and tick"
    );
}

/// A hundred of a map's problems, evenly through its list, with a tile to the metre.
fn moving_ai(map: &Path) -> Option<()> {
    let (text, list) =
        (std::fs::read_to_string(map).ok()?, std::fs::read_to_string(map.with_extension("map.scen")).ok()?);
    let numbers =
        |line: &str| Vec::from_iter(line.split_whitespace().rev().take(5).filter_map(|it| it.parse::<f32>().ok()));
    let all: Vec<Vec<f32>> = list.lines().map(numbers).filter(|it| it.len() == 5 && it[0] > 0.0).collect();
    let problems: Vec<(Vec2, Vec2, f32)> = (0..100)
        .map(|nth| &all[nth * (all.len() - 1) / 99])
        .map(|it| (Vec2::new(it[4], it[3]) + 0.5, Vec2::new(it[2], it[1]) + 0.5, it[0]))
        .collect();
    let agent = |(from, to, _): &(Vec2, Vec2, f32)| format!("(kind: \"a\", at: {from}, params: {{\"goal\": {to}}}),");
    let scene =
        format!("(level: (file: \"it.map\", tile: 1), agents: [{}])", problems.iter().map(agent).collect::<String>());
    let script = "return agent { body = { radius = 0.3, max_speed = 6, max_force = 12 }, params = { goal = vec(0, 0) },
        steer = go_to(function(me) return me.params.goal end) }";
    let mut simulation = load(&scene, &[("it.map", &text), ("a.lua", script)]);
    let mut walks: Vec<(Vec2, f32)> = problems.iter().map(|problem| (problem.0, 0.0)).collect();
    for _ in 0..(all.iter().map(|it| it[0]).fold(0.0, f32::max) * 20.0) as usize + 600 {
        simulation.step();
        for (agent, (last, walked)) in simulation.agents().zip(&mut walks) {
            (*walked, *last) = (*walked + last.distance(agent.position().into()), agent.position().into());
        }
    }
    let arrived = walks.iter().zip(&problems).filter(|(walk, problem)| walk.0.distance(problem.1) < 0.3).count();
    let ratios: Vec<f32> = walks.iter().zip(&problems).map(|(walk, problem)| walk.1 / problem.2).collect();
    let (mean, worst) = (ratios.iter().sum::<f32>() / 100.0, ratios.iter().copied().fold(0.0, f32::max));
    println!(
        "{}: {arrived} of 100 arrive, walking {mean:.3} of the listed length, and {worst:.3} at worst",
        map.file_name()?.display()
    );
    Some(())
}

fn main() {
    let parts: [(&str, fn()); 6] = [
        ("maze", maze),
        ("towns", towns),
        ("door", door),
        ("cart", cart),
        ("guards", guards),
        ("choosing", choosing::run),
    ];
    parts.into_iter().filter(|part| is_wanted(part.0)).for_each(|part| part.1());
    let folder = std::env::var_os("MOVING_AI").filter(|_| is_wanted("maps")).and_then(|it| std::fs::read_dir(it).ok());
    let mut maps: Vec<PathBuf> = folder.into_iter().flatten().flatten().map(|entry| entry.path()).collect();
    maps.sort();
    maps.iter()
        .filter(|path| path.extension().is_some_and(|it| it == "map"))
        .for_each(|map| moving_ai(map).unwrap_or(()));
}
