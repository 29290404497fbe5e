//! Saving files while the world runs.

use std::fs;
use std::time::{Duration, Instant};

use ethogram::{Data, Simulation};

use crate::support::*;

const SCRIPT: &str = "behaviours/a.lua";

fn version(number: i32) -> String {
    format!("return agent {{ params = {{ version = {number} }} }}")
}

fn project() -> (Folder, Simulation) {
    let folder = Folder::with(&[("scenes/s.ron", ONE), (SCRIPT, &version(0))]);
    let mut simulation = folder.load("scenes/s.ron");
    assert!(!simulation.poll_reload());
    (folder, simulation)
}

#[track_caller]
fn reaches(simulation: &mut Simulation, number: i32) {
    eventually("a reload", || {
        simulation.poll_reload();
        simulation.agents().next().unwrap().param("version") == Some(number.into())
    });
}

/// How many reloads there are in long enough for two polls.
fn reloads(simulation: &mut Simulation, mut meanwhile: impl FnMut()) -> usize {
    let (started, mut count) = (Instant::now(), 0);
    eventually("time passes", || {
        meanwhile();
        count += usize::from(simulation.poll_reload());
        started.elapsed() > Duration::from_millis(550)
    });
    count
}

#[test]
fn every_way_of_saving_is_seen_again_and_again() {
    let (folder, mut simulation) = project();
    let (path, other) = (folder.path(SCRIPT), folder.path("behaviours/a.tmp"));
    for number in 1..=15 {
        match number % 5 {
            1 => fs::rename(&path, &other).unwrap(),
            2 => fs::remove_file(&path).unwrap(),
            3 => fs::remove_dir_all(folder.path("behaviours")).unwrap(),
            _ => {}
        }
        simulation.poll_reload();
        folder.write(if number % 5 == 4 { "behaviours/a.tmp" } else { SCRIPT }, version(number));
        if number % 5 == 4 {
            fs::rename(&other, &path).unwrap();
        }
        reaches(&mut simulation, number);
    }
}

#[test]
fn one_save_is_one_reload_and_litter_or_a_touch_is_none() {
    let (folder, mut simulation) = project();
    folder.write(SCRIPT, version(1));
    eventually("a save amid a growing log", || {
        folder.write("behaviours/run.log", format!("{:?}", Instant::now()));
        simulation.poll_reload()
    });
    ["._a.lua", ".a.lua.swp", "a.lua~", "#a.lua#"]
        .iter()
        .for_each(|name| folder.write(&format!("behaviours/{name}"), "not Lua"));
    #[cfg(unix)]
    std::os::unix::fs::symlink("nobody@nowhere", folder.path("behaviours/.#a.lua")).unwrap();
    folder.write(SCRIPT, version(1));
    assert_eq!(reloads(&mut simulation, || drop(folder.read(SCRIPT))), 0);
    assert_eq!(
        simulation.take_log().iter().map(ToString::to_string).collect::<Vec<_>>(),
        ["reloaded behaviours/a.lua"]
    );
}

#[test]
fn a_half_written_file_leaves_the_old_behaviour_running() {
    let (folder, mut simulation) = project();
    folder.write(SCRIPT, "");
    reloads(&mut simulation, || {});
    reaches(&mut simulation, 0);
    folder.write(SCRIPT, version(1));
    reaches(&mut simulation, 1);
}

#[test]
fn an_edit_that_sends_no_event_and_keeps_its_length_and_time_is_seen() {
    let (folder, mut simulation) = project();
    // Writing through another name, in a folder that is not watched, tells the watched folder nothing.
    fs::hard_link(folder.path(SCRIPT), folder.path("twin")).unwrap();
    let time = fs::metadata(folder.path("twin")).unwrap().modified().unwrap();
    folder.write("twin", version(1));
    fs::File::options().write(true).open(folder.path("twin")).unwrap().set_modified(time).unwrap();
    reaches(&mut simulation, 1);
}

#[cfg(unix)]
#[test]
fn a_script_may_be_a_link_to_elsewhere() {
    let (folder, elsewhere) = (Folder::with(&[("s.ron", ONE)]), Folder::with(&[("real.lua", &version(0))]));
    std::os::unix::fs::symlink(elsewhere.path("real.lua"), folder.path("a.lua")).unwrap();
    let mut simulation = folder.load("s.ron");
    elsewhere.write("real.lua", version(1));
    reaches(&mut simulation, 1);
}

#[test]
fn editing_a_module_of_a_module_or_a_parent_reaches_the_kind() {
    let parent = |more: i32| format!("return agent {{ params = {{ version = require 'x' + {more} }} }}");
    let files = [
        ("s.ron", ONE),
        ("a.lua", "return agent { extends = 'p' }"),
        ("p.lua", &parent(0)),
        ("x.lua", "return require 'lib.y'"),
        ("lib/y.lua", "return 0"),
    ];
    let folder = Folder::with(&files);
    let mut simulation = folder.load("s.ron");
    folder.write("lib/y.lua", "return 1");
    reaches(&mut simulation, 1);
    folder.write("p.lua", parent(10));
    reaches(&mut simulation, 11);
}

#[test]
fn memory_and_states_survive_and_new_keys_appear() {
    let script = |memory: &str, name: &str| {
        format!(
            "return agent {{ memory = {{ n = 0, gone = 1, {memory} }}, start = 'first',
        think = function(me) me.memory.n, me.memory.gone = me.memory.n + 1, nil if world.tick == 0 then return \
             '{name}' end end,
        states = {{ first = {{ enter = function() print('in') end }}, {name} = {{}} }} }}"
        )
    };
    let folder = Folder::with(&[("s.ron", ONE), ("a.lua", &script("", "second"))]);
    let mut simulation = folder.load("s.ron");
    ticks(&mut simulation, 100);
    simulation.take_log();
    folder.write("a.lua", script("new = 5", "second"));
    simulation.reload().unwrap();
    ticks(&mut simulation, 1);
    assert_eq!(["n", "new", "gone"].map(|key| memory(&simulation, 1, key)), [101.into(), 5.into(), Data::Nil]);
    assert!(printed(&mut simulation).is_empty());
    assert_eq!((state(&simulation, 1), simulation.agents().len()), ("second".into(), 1));

    folder.write("a.lua", script("", "renamed"));
    simulation.reload().unwrap();
    ticks(&mut simulation, 1);
    let log: Vec<String> = simulation.take_log().iter().map(ToString::to_string).collect();
    assert!(
        state(&simulation, 1) == "first" && log[1].contains("no longer has a state `second`") && log[2] == "in",
        "{log:?}"
    );
}

#[test]
fn reloading_unchanged_files_does_not_disturb_any_gallery_scene() {
    for scene in listed("scenes", "ron") {
        let [mut reloaded, mut left] = [(); 2].map(|()| Simulation::load(&scene).unwrap());
        ticks(&mut reloaded, 150);
        reloaded.reload().unwrap();
        ticks(&mut reloaded, 100);
        ticks(&mut left, 250);
        assert_eq!(reloaded.state_digest(), left.state_digest(), "{scene:?}");
    }
}

#[test]
fn a_reload_is_all_or_nothing_and_the_error_stands_until_it_is_mended() {
    let (folder, mut simulation) = project();
    folder.write(SCRIPT, version(1));
    folder.write("scenes/s.ron", "(agents: [\n(kind: \"a\", cuont: 2)])");
    assert_eq!(simulation.reload().unwrap_err().line(), Some(2));
    simulation.step();
    assert_eq!((simulation.agents().next().unwrap().param("version"), errors(&simulation).len()), (Some(0.into()), 1));
    folder.write("scenes/s.ron", ONE);
    reaches(&mut simulation, 1);
    assert_eq!(errors(&simulation).len(), 0);
}

#[test]
fn a_scene_edit_changes_only_what_was_edited() {
    let scene = |rock: i32, first: &str, count: i32| {
        format!(
            r#"(obstacles: [Circle(at: ({rock}, 100), radius: 20)], agents: [{first} (kind: "a", at: (300, 100)), (kind: "a", count: {count}, speed: 9)])"#
        )
    };
    let folder = Folder::with(&[("s.ron", &scene(100, "", 3)), ("a.lua", "return agent {}")]);
    let mut simulation = folder.load("s.ron");
    seconds(&mut simulation, 1.0);
    let before = positions(&simulation);
    folder.write("s.ron", scene(310, r#"(kind: "a", name: "new"),"#, 5));
    simulation.reload().unwrap();
    assert_eq!((&positions(&simulation)[1..4], simulation.agents().len(), simulation.tick()), (&before[1..], 7, 60));
    assert_near(at(&simulation, 1), vec2(284.0, 100.0), 0.1);
    folder.write("s.ron", scene(310, "", 2));
    simulation.reload().unwrap();
    assert_eq!(simulation.agents().map(|agent| agent.id().0).collect::<Vec<_>>(), [1, 2, 3]);
}

#[test]
fn a_script_may_drop_a_personality_that_the_running_scene_names() {
    let folder = Folder::with(&[
        ("s.ron", r#"(agents: [(kind: "a", personality: "shy")])"#),
        ("a.lua", "return agent { personalities = { shy = {} } }"),
    ]);
    let mut simulation = folder.load("s.ron");
    folder.write("a.lua", version(1));
    reaches(&mut simulation, 1);
    assert!(warnings(&simulation).contains("no personality called \"shy\""));
}

#[cfg(feature = "cli")]
#[test]
fn a_sprite_is_reloaded_and_a_broken_one_is_refused() {
    let folder = Folder::with(&[("s.ron", ONE), ("a.lua", "return agent { look = { sprite = 'a.png' } }")]);
    let save = |side: u32| tiny_skia::Pixmap::new(side, side).unwrap().save_png(folder.path("a.png")).unwrap();
    save(4);
    let mut simulation = folder.load("s.ron");
    folder.write("a.png", "not a picture");
    eventually("a reload", || simulation.poll_reload());
    assert!(errors(&simulation)[0].message().contains("cannot use the sprite"));
    save(8);
    eventually("it is mended", || simulation.poll_reload() && errors(&simulation).is_empty());
}

#[test]
fn renaming_a_spawned_kind_removes_its_agents_with_their_exits_and_blocks_nothing() {
    let rules = "return director { think = function() if world.tick % 5 == 0 then world:spawn 'cub' end end }";
    let cub = "return agent { exit = function(me) print('bye', me.kind) end }";
    let scene = r#"(director: "d", agents: [(kind: "adult", count: 2)])"#;
    let folder = Folder::with(&[("s.ron", scene), ("d.lua", rules), ("cub.lua", cub), ("adult.lua", cub)]);
    let mut simulation = folder.load("s.ron");
    ticks(&mut simulation, 3);
    std::fs::rename(folder.path("cub.lua"), folder.path("kit.lua")).unwrap();
    assert!(simulation.reload().is_err() && simulation.agents().len() == 3, "it may only be being saved");
    folder.write("d.lua", rules.replace("cub", "kit"));
    folder.write("s.ron", scene.replace("count: 2", "count: 1"));
    simulation.reload().unwrap();
    ticks(&mut simulation, 3);
    simulation.reload().unwrap();
    assert_eq!(simulation.agents().map(|agent| agent.kind()).collect::<Vec<_>>(), ["adult", "kit"]);
    assert_eq!(printed(&mut simulation), ["bye\tadult", "bye\tcub"]);
}

#[test]
fn every_timer_keeps_its_seconds_when_the_tick_rate_changes() {
    let script = "local function say(word) return function() print(word, math.round(world.time * 5) / 5) end end
return agent { body = { lifespan = 8 }, exit = say 'lifespan', on = { late = say 'delay' },
      enter = function(me) me:send('late', { to = me, delay = 5 }) end, think = function() return 'two' end, start = 'one',
      tree = parallel { sequence { wait(3), action(say 'wait'), wait(99) }, repeated { selector { cooldown { 6, action(say 'cooldown') }, wait(0) } } },
      states = { one = { min_time = 4 }, two = { enter = say 'min_time' } } }";
    for (before, after) in [(60, 15), (15, 60)] {
        let scene = |rate: u32| format!(r#"(tick_rate: {rate}, agents: [(kind: "a")])"#);
        let folder = Folder::with(&[("s.ron", &scene(before)), ("a.lua", script)]);
        let mut simulation = folder.load("s.ron");
        seconds(&mut simulation, 2.0);
        folder.write("s.ron", scene(after));
        simulation.reload().unwrap();
        seconds(&mut simulation, 7.0);
        assert_eq!(
            printed(&mut simulation).join("|").replace('\t', " "),
            "cooldown 0|wait 3|min_time 4|delay 5|cooldown 6|lifespan 8"
        );
    }
}

#[test]
fn a_reload_names_the_file_that_was_repaired_or_made() {
    let (folder, mut simulation) = project();
    let mut after_writing = |file: &str, text: &str| {
        folder.write(file, text);
        simulation.reload().ok();
        simulation.take_log().iter().map(ToString::to_string).find(|line| line.starts_with("reloaded"))
    };
    assert_eq!(after_writing(SCRIPT, "return agent {"), None);
    assert_eq!(after_writing(SCRIPT, &version(0)).unwrap(), "reloaded behaviours/a.lua");
    assert_eq!(after_writing(SCRIPT, "return agent(require 'b')"), None);
    assert_eq!(after_writing("behaviours/b.lua", "return {}").unwrap(), "reloaded behaviours/a.lua, behaviours/b.lua");
}
