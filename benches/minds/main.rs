//! `cargo bench --bench minds`: what real minds cost in flocks, on two threads, at their worst, and at ten times the
//! size. One agent-tick of the plain flock is "a flock".

#[path = "../common/mod.rs"]
mod common;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};

use common::heap::{Counting, bytes_held};
use common::scenes::Project;
use common::{is_wanted, load, median, time};
use ethogram::Simulation;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

const ROUNDS: usize = 5;
const TICKS: usize = 300;
const TOWN_TICKS: usize = 1800;
/// Runs that are compared take this many turns each, so that a busy moment on the machine slows them alike.
const TURNS: usize = 10;
const CROWD: usize = 10_000;
/// Set for a copy of this program that only runs one scene.
const ALONE: &str = "ETHOGRAM_BENCH_ALONE";

/// Seconds for each agent-tick.
fn race<const N: usize>(runs: &mut [Simulation; N], ticks: usize) -> [f64; N] {
    let mut costs = [(0.0, 0); N];
    for _ in 0..TURNS {
        for (run, (seconds, agent_ticks)) in runs.iter_mut().zip(&mut costs) {
            *agent_ticks += run.agents().len() * (ticks / TURNS);
            *seconds += time(|| (0..ticks / TURNS).for_each(|_| run.step()));
        }
    }
    runs.iter().flat_map(Simulation::problems).for_each(|problem| assert!(!problem.is_error(), "{problem}"));
    costs.map(|(seconds, agent_ticks)| seconds / agent_ticks as f64)
}

/// The median of each figure, over the rounds.
fn medians<const N: usize>(rounds: usize, round: impl FnMut() -> [f64; N]) -> [f64; N] {
    let all: Vec<[f64; N]> = std::iter::repeat_with(round).take(rounds).collect();
    std::array::from_fn(|nth| median(all.iter().map(|figures| figures[nth]).collect()))
}

/// The number that a program prints.
fn printed(child: std::io::Result<Child>) -> Option<f64> {
    String::from_utf8(child.ok()?.wait_with_output().ok()?.stdout).ok()?.trim().parse().ok()
}

fn costs(project: &Project) {
    let works = [
        ("thinkers", project.thinkers(CROWD)),
        ("four scored states", project.crowd("scorer", CROWD)),
        ("the savanna", project.savanna(CROWD)),
        ("a handler for `see`", project.crowd("watcher", CROWD)),
        ("`context`", project.crowd("weigher", CROWD)),
        ("`context` among rocks", project.rocks("rambler", 200)),
        ("solid bodies in a heap", project.crowd("pusher", CROWD)),
    ];
    println!("\n10,000 agents            | ns an agent-tick | flocks");
    for (title, scene) in works {
        let [nanoseconds, flocks] = medians(ROUNDS, || {
            let [own, flock] = race(&mut [load(&scene, 1), load(&project.flock(CROWD), 1)], TICKS);
            [own * 1e9, own / flock]
        });
        println!("{title:<24} | {nanoseconds:>16.0} | {flocks:>6.2}");
    }
}

fn streams(project: &Project) {
    let (scene, agents) = project.streams(5000);
    let rvo = || {
        let mut python = Command::new("python3");
        python.arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/minds/rvo.py")).env("OMP_NUM_THREADS", "1");
        let mut child = python.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().ok()?;
        let list = String::from_iter(agents.iter().map(|[x, y, way]| format!("{x} {y} {way}\n")));
        child.stdin.take()?.write_all(list.as_bytes()).ok()?;
        printed(Ok(child))
    };
    let [own, theirs, speed] = medians(ROUNDS, || {
        let (theirs, [own]) = (rvo().unwrap_or(f64::NAN), race(&mut [load(&scene, 1)], TICKS));
        let own = own * (agents.len() * TICKS) as f64;
        [own, theirs, theirs / own]
    });
    if theirs.is_nan() {
        return println!("\nstreams: {own:.2} s; RVO2 is skipped, since it needs `pip install pyrvo`");
    }
    println!("\nstreams: {own:.2} s, against RVO2's {theirs:.2} s, which is {speed:.2} times its speed");
}

/// How much more two separate processes get done than one: the most that a second core gives on this machine.
fn gain_of_two_processes(scene: &Path) -> Option<f64> {
    let start = || Command::new(std::env::current_exe()?).env(ALONE, scene).stdout(Stdio::piped()).spawn();
    let alone = printed(start())?;
    [start(), start()].map(|child| Some(alone / printed(child)?)).into_iter().sum()
}

fn threads(project: &Project) {
    let flock = project.flock(CROWD);
    let works = [
        ("flock", &flock, TICKS),
        ("savanna", &project.savanna(CROWD), TICKS),
        ("town", &project.town(20, 1000), TOWN_TICKS),
    ];
    println!("\non two threads | speed against one | two processes' gain | the first against the second");
    for (title, scene, ticks) in works {
        let [threads, processes] = medians(2 * ROUNDS - 1, || {
            let mut runs = [load(scene, 1), load(scene, 2)];
            let [one, two] = race(&mut runs, ticks);
            assert_eq!(runs[0].hash(), runs[1].hash());
            [one / two, gain_of_two_processes(&flock).unwrap_or(f64::NAN)]
        });
        println!("{title:<14} | {threads:>17.2} | {processes:>19.2} | {:>28.2}", threads / processes);
    }
}

/// A tick does the same work in every round, so its median over the rounds leaves out the machine's own hiccups.
fn steadiness(project: &Project) {
    let tavern = Path::new(env!("CARGO_MANIFEST_DIR")).join("scenes/tavern.ron");
    let works = [
        ("savanna", project.savanna(CROWD), 2 * TICKS),
        ("town of 6x6, 300", project.town(6, 300), TOWN_TICKS),
        ("town of 16x16, 200", project.town(16, 200), TOWN_TICKS),
        ("town of 20x20, 1,000", project.town(20, 1000), TOWN_TICKS),
        ("tavern", tavern, 10_800),
    ];
    println!("\nticks in ms          | median | 99th percentile | against the median");
    for (title, scene, ticks) in works {
        let round = |_| {
            let mut run = load(&scene, 1);
            Vec::from_iter((0..ticks).map(|_| time(|| run.step()) * 1e3))
        };
        let rounds: Vec<Vec<f64>> = (0..ROUNDS).map(round).collect();
        let mut times: Vec<f64> = (0..ticks).map(|tick| median(rounds.iter().map(|it| it[tick]).collect())).collect();
        times.sort_by(f64::total_cmp);
        let (usual, slow) = (times[ticks / 2], times[ticks * 99 / 100]);
        println!("{title:<20} | {usual:>6.2} | {slow:>15.2} | {:>18.2}", slow / usual);
    }
}

fn growth(project: &Project) {
    let both = |scene: &dyn Fn(usize) -> PathBuf| [scene(CROWD), scene(10 * CROWD)];
    let works = [
        ("flock", both(&|count| project.flock(count)), TICKS),
        ("thinkers", both(&|count| project.thinkers(count)), TICKS),
        ("savanna", both(&|count| project.savanna(count)), TICKS),
        ("`see`", both(&|count| project.crowd("watcher", count)), TICKS),
        ("streams", both(&|count| project.streams(count / 2).0), TICKS),
        ("town of 100", [project.town(6, 100), project.town(19, 1000)], TOWN_TICKS),
        ("town of 1,000", [project.town(20, 1000), project.town(63, 10_000)], TOWN_TICKS),
    ];
    println!("\nat ten times the size | time for each agent | memory for each agent | bytes each, at the larger");
    for (title, scenes, ticks) in works {
        let mut runs = scenes.map(|scene| load(&scene, 1));
        let [small, large] = race(&mut runs, ticks);
        let [fewer, more] = runs.map(|run| {
            let (before, agents) = (bytes_held(), run.agents().len());
            drop(run);
            before.saturating_sub(bytes_held()) as f64 / agents as f64
        });
        println!("{title:<21} | {:>19.2} | {:>21.2} | {more:>25.0}", large / small, more / fewer);
    }
}

/// A `think` that fails on every call, or never returns, for a whole crowd of wanderers.
fn failures(project: &Project) {
    let runs = [("healthy", ""), ("failing", "local _ = me.memory.missing.x"), ("runaway", "while true do end")].map(
        |(kind, work)| {
            let script = format!("return agent {{ steer = wander(), think = function(me) {work} end }}");
            std::fs::write(project.0.join(format!("{kind}.lua")), script).expect("the target folder can be written");
            let mut run = load(&project.crowd(kind, CROWD), 1);
            (kind, [5, 10 * TICKS].map(|ticks| time(|| (0..ticks).for_each(|_| run.step())) / ticks as f64))
        },
    );
    println!("\n`think` | first 5 ticks, in seconds | a later tick, against a healthy one");
    for (kind, [first, later]) in runs {
        println!("{kind} | {:>25.3} | {:>36.1}", 5.0 * first, later / runs[0].1[1]);
    }
}

/// The same minds as trees and as routines.
fn routines(project: &Project) {
    let steps = ["go_to(vec(1000, 1000))", "wait(1)", "go_to(vec(3000, 1000))", "wait(0.5)"];
    let (errand, awaits) = (steps.join(", "), String::from_iter(steps.map(|step| format!("await({step}) "))));
    let own_errand = "local function spot(me) return me.position + vec(math.random(-99, 99), math.random(-99, 99)) end";
    let minds = [
        ("waiting", "", "tree = wait(600)".into(), "await(wait(600))".into()),
        (
            "waiting a second at a time",
            "",
            "tree = repeated { wait(1) }".into(),
            "while true do await(wait(1)) end".into(),
        ),
        ("waiting for a message", "", "tree = receive 'go'".into(), "await(receive 'go')".into()),
        ("one errand", "", format!("tree = sequence {{ {errand} }}"), awaits),
        (
            "short errands of their own",
            own_errand,
            "tree = sequence { action(function(me) me.memory.goal = spot(me) end), \
             go_to(function(me) return me.memory.goal end), wait(1) }"
                .into(),
            "await(go_to(spot(me))) await(wait(1))".to_owned(),
        ),
    ];
    println!("\n10,000 agents              | a tree, ns an agent-tick | a routine, against the tree");
    for (title, locals, tree, routine) in minds {
        let scenes =
            [("by_tree", tree), ("by_routine", format!("routine = function(me) {routine} end"))].map(|(kind, mind)| {
                let script = format!("{locals}\nreturn agent {{ {mind} }}");
                std::fs::write(project.0.join(format!("{kind}.lua")), script)
                    .expect("the target folder can be written");
                project.crowd(kind, CROWD)
            });
        let [nanoseconds, ratio] = medians(ROUNDS, || {
            let [tree, routine] = race(&mut scenes.each_ref().map(|scene| load(scene, 1)), 2 * TICKS);
            [tree * 1e9, routine / tree]
        });
        println!("{title:<26} | {nanoseconds:>24.0} | {ratio:>27.2}");
    }
}

fn main() -> std::io::Result<()> {
    if let Some(scene) = std::env::var_os(ALONE) {
        println!("{}", race(&mut [load(Path::new(&scene), 1)], TICKS)[0]);
        return Ok(());
    }
    type Part = (&'static str, fn(&Project));
    let (project, parts): (_, [Part; 7]) = (
        Project::new()?,
        [
            ("costs", costs),
            ("streams", streams),
            ("threads", threads),
            ("steadiness", steadiness),
            ("growth", growth),
            ("failures", failures),
            ("routines", routines),
        ],
    );
    parts.into_iter().filter(|part| is_wanted(part.0)).for_each(|part| part.1(&project));
    Ok(())
}
