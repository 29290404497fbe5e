//! Each starter does what its comment says, with nothing to report.

use std::collections::BTreeSet;

use glam::Vec2;

use crate::studio::starters::{STARTERS, WORLD_SIZE, empty_scene};
use crate::{AgentId, Loader, LogEntry, Simulation};

const WALK_RIGHT: &str = "0 down d\n3 up d\n";

/// Each starter is saved under a name that is not its own, such as `my_guard`.
fn load(scene: &str, keys: &str) -> (Simulation, tempfile::TempDir) {
    let folder = tempfile::tempdir().unwrap();
    for starter in STARTERS.iter().filter(|it| scene.contains(&format!("my_{}", it.name))) {
        std::fs::write(folder.path().join(format!("my_{}.lua", starter.name)), starter.text).unwrap();
    }
    std::fs::write(folder.path().join("s.ron"), scene).unwrap();
    let mut simulation = Loader::file(folder.path().join("s.ron")).input("keys", keys.as_bytes()).load().unwrap();
    simulation.find_stuck_agents();
    (simulation, folder)
}

/// Gives the states that the first agent has been in, and where it has been.
fn run(simulation: &mut Simulation, seconds: u32) -> (Vec<String>, Vec<Vec2>) {
    let (mut states, mut places) = (Vec::<String>::new(), Vec::new());
    for _ in 0..seconds * 60 {
        simulation.step();
        let first = simulation.agent(AgentId(1)).unwrap();
        states.push(first.state().unwrap().into());
        places.push(first.position().into());
    }
    let problems = Vec::from_iter(simulation.take_log().into_iter().filter(|it| matches!(it, LogEntry::Problem(_))));
    assert!(problems.is_empty(), "{problems:?}");
    let found = simulation.inspect().findings();
    assert!(found.stuck.is_empty() && found.flickers.is_empty() && found.unsteady.is_empty(), "{found:?}");
    states.dedup();
    (states, places)
}

fn field(contents: &str) -> String {
    empty_scene(WORLD_SIZE).replace("agents: [],", contents)
}

#[test]
fn each_works_alone_in_an_empty_scene_and_all_work_together() {
    let entry = |name: &str| format!("(kind: \"my_{name}\", count: 3)");
    for (name, expected) in [
        ("guard", &["watch"][..]),
        ("grazer", &["amble", "eat"]),
        ("follower", &["potter"]),
        ("player", &["stand"]),
        ("creature", &["rest", "roam"]),
    ] {
        let (states, places) = run(&mut load(&field(&format!("agents: [{}],", entry(name))), "").0, 15);
        assert_eq!(Vec::from_iter(BTreeSet::from_iter(states)), expected);
        let has_moved = places.iter().any(|at| at.distance(places[0]) > 20.0);
        assert_eq!(has_moved, !["guard", "player"].contains(&name), "{name}");
    }
    let all = Vec::from_iter(STARTERS.iter().map(|it| entry(it.name))).join(", ");
    run(&mut load(&field(&format!("agents: [{all}],")), "").0, 30);
}

#[test]
fn the_guard_walks_its_own_path_past_a_buried_waypoint_and_goes_back_to_it_after_a_chase() {
    let scene = field(
        r#"obstacles: [Circle(at: (300, 300), radius: 60)],
        paths: {"path": (points: [(900, 600)]), "b": (points: [(100, 100), (400, 100), (300, 300), (100, 300)])},
        agents: [(kind: "my_guard", at: (100, 100), params: {"path": "b"}), (kind: "my_player", at: (900, 600))],"#,
    );
    let (mut simulation, _folder) = load(&scene, "");
    let (states, places) = run(&mut simulation, 20);
    let passes = |at: [f32; 2]| places[200..].iter().any(|it| it.distance(at.into()) < 25.0);
    assert!(states == ["patrol"] && passes([400.0, 100.0]) && passes([100.0, 300.0]) && passes([100.0, 100.0]));
    simulation.place(AgentId(2), [500.0, 100.0]).unwrap();
    let (states, places) = run(&mut simulation, 10);
    assert!(states.ends_with(&["chase".into()]) && places[599].distance(Vec2::new(500.0, 100.0)) < 35.0, "{states:?}");
    simulation.place(AgentId(2), [900.0, 600.0]).unwrap();
    assert!(run(&mut simulation, 8).0.ends_with(&["search".into(), "patrol".into()]));
}

#[test]
fn the_grazer_keeps_to_its_zone_and_bolts_from_a_stranger() {
    let scene = field(
        r#"zones: {"zone": Circle(at: (400, 300), radius: 80)},
        agents: [(kind: "my_grazer", count: 6, area: Circle(at: (200, 300), radius: 60))],"#,
    );
    let places = run(&mut load(&scene, "").0, 40).1;
    assert!(places[1200..].iter().all(|at| at.distance(Vec2::new(400.0, 300.0)) < 100.0));
    let scene = field(r#"agents: [(kind: "my_grazer", at: (300, 300)), (kind: "my_player", at: (180, 300))],"#);
    let (states, places) = run(&mut load(&scene, WALK_RIGHT).0, 2);
    assert!(states.contains(&"bolt".into()) && places[119].distance(places[0]) > 60.0, "{states:?}");
}

#[test]
fn the_follower_keeps_up_with_the_player_or_with_the_kind_that_it_is_given() {
    let others = r#"(kind: "my_player", at: (200, 300)), (kind: "my_guard", at: (100, 600), params: {"sight": 20})"#;
    for (params, leader) in [("", 2), (r#""leader": "my_guard""#, 3)] {
        let scene =
            field(&format!(r#"agents: [(kind: "my_follower", at: (100, 300), params: {{{params}}}), {others}],"#));
        let (mut simulation, _folder) = load(&scene, WALK_RIGHT);
        let (states, places) = run(&mut simulation, 8);
        let at = |id| Vec2::from(simulation.agent(AgentId(id)).unwrap().position());
        assert!(at(2).x > 450.0 && places[479].distance(at(leader)) < 65.0, "{} {}", at(2), places[479]);
        assert_eq!(states, ["follow", "sit"]);
    }
}
