//! Levels, doors and obstacles that a game supplies.

use ethogram::{Level, Loader, Obstacle, Simulation};

use crate::support::*;

const WALKER: &str = "body = { radius = 3 }, steer = go_to 'goal'";

fn state_after(loader: Loader, count: usize) -> State {
    let mut simulation = loader.load().unwrap();
    ticks(&mut simulation, count);
    simulation.state_digest()
}

#[test]
fn tiles_give_the_run_that_the_same_level_in_text_does() {
    for seed in 0..8 {
        let mut dice = Dice(seed);
        let cells = (0..12).flat_map(|y| (0..16).map(move |x| [x, y]));
        let mut walls: Vec<[i32; 2]> = cells.filter(|_| dice.share() < 0.25).collect();
        let row = |y| String::from_iter((0..16).map(|x| if walls.contains(&[x, y]) { '#' } else { '.' }));
        let agents = r#"agents: [(kind: "a", count: 20)]"#;
        let rows = Vec::from_iter((0..12).map(row));
        let in_text = format!(r#"(level: (rows: {rows:?}), markers: {{"goal": (120, 88)}}, {agents})"#);
        // In another order, and with one twice.
        walls.reverse();
        walls.push(walls[0]);
        let level = Level::new([256.0, 192.0]).tiles([16.0; 2], walls).marker("goal", [120.0, 88.0]);
        // The scene's own level is not even read.
        let of_game = loader(&format!(r#"(level: (file: "none.txt"), {agents})"#), &[("a", WALKER)]).level(level);
        assert_eq!(state_after(of_game, 120), state_after(loader(&in_text, &[("a", WALKER)]), 120), "seed {seed}");
    }
}

#[test]
fn each_part_means_what_it_does_in_a_scene() {
    let bar = |x: f32| Obstacle::Rect([x, 50.0], [4.0, 100.0]);
    let level = Level::new([400.0, 100.0])
        .wall(bar(50.0))
        .screen(bar(100.0))
        .pit(bar(150.0))
        .door("gate", bar(200.0))
        .zone("yard", Obstacle::Circle([300.0, 50.0], 10.0))
        .path("round", [[250.0, 20.0], [350.0, 20.0]], false);
    let script = "body = { radius = 1 }, steer = follow_path 'round', think = function(me)
        if world.tick > 0 then return end
        for x = 50, 200, 50 do
          local from, to = vec(x - 10, 50), vec(x + 10, 50)
          print(world:can_see(from, to), world:ray(from, to) >= 20)
        end end";
    let scene = r#"(agents: [(kind: "a", at: "yard")])"#;
    let mut simulation = loader(scene, &[("a", script)]).level(level).load().unwrap();
    assert_eq!((simulation.size(), at(&simulation, 1)), ([400.0, 100.0], vec2(300.0, 50.0)));
    seconds(&mut simulation, 5.0);
    assert_eq!(printed(&mut simulation), ["false\tfalse", "false\ttrue", "true\tfalse", "false\tfalse"]);
    assert!(at(&simulation, 1).y < 40.0);
}

fn corridor(length: f32) -> Level {
    let gate = Obstacle::Rect([100.0, 20.0], [4.0, 40.0]);
    Level::new([length, 40.0]).door("gate", gate).marker("goal", [length - 10.0, 20.0])
}

fn walker() -> Loader {
    loader(r#"(agents: [(kind: "a", at: (10, 20))])"#, &[("a", WALKER)])
}

#[test]
fn a_door_and_a_crate_stop_a_walker_until_the_game_moves_them() {
    let mut simulation = walker().level(corridor(200.0)).load().unwrap();
    let reach = |simulation: &mut Simulation| {
        seconds(simulation, 5.0);
        at(simulation, 1).x
    };
    assert!(reach(&mut simulation) < 98.0 && simulation.doors().eq([("gate", false)]));
    simulation.set_obstacle("crate", Some(Obstacle::Rect([150.0, 20.0], [10.0, 40.0]))).unwrap();
    simulation.set_door("gate", true).unwrap();
    assert!(reach(&mut simulation) < 145.0 && simulation.doors().eq([("gate", true)]));
    simulation.set_obstacle("crate", None).unwrap();
    assert!((reach(&mut simulation) - 190.0).abs() < 1.0);
    assert_eq!(simulation.set_door("gaet", true).unwrap_err().hint(), Some("did you mean `gate`?"));
}

#[test]
fn a_level_changes_under_the_agents_and_lasts_through_reloads_saves_and_snapshots() {
    let mut simulation = walker().level(corridor(200.0)).load().unwrap();
    simulation.set_door("gate", true).unwrap();
    seconds(&mut simulation, 1.0);
    let (before, was) = (simulation.snapshot(), simulation.state_digest()["agents"]);
    simulation.set_level(corridor(300.0)).unwrap();
    simulation.reload().unwrap();
    assert_eq!((simulation.state_digest()["agents"], simulation.size()), (was, [300.0, 40.0]));
    let mut resumed = walker().resume("slot", &simulation.save().unwrap()).unwrap();
    [&mut simulation, &mut resumed].into_iter().for_each(|it| seconds(it, 6.0));
    assert_near(at(&simulation, 1), vec2(290.0, 20.0), 1.0);
    assert_eq!(resumed.state_digest(), simulation.state_digest());
    simulation.restore(&before).unwrap();
    seconds(&mut simulation, 6.0);
    assert_near(at(&simulation, 1), vec2(190.0, 20.0), 1.0);
}

#[test]
fn a_mistake_in_a_level_is_an_error_and_changes_nothing() {
    let (mut simulation, good) = (walker().level(corridor(200.0)).load().unwrap(), || corridor(200.0));
    for (level, words) in [
        (corridor(0.0), "must have a size"),
        (Level::new([f32::NAN; 2]), "must have a size"),
        (good().wall(Obstacle::Polygon(vec![[0.0; 2]; 2])), "three corners"),
        (good().zone("z", Obstacle::Circle([0.0; 2], -1.0)), "radius"),
        (good().marker("m", [f32::INFINITY, 0.0]), "corner or centre"),
        (good().tiles([16.0; 2], [[i32::MAX, i32::MIN]]), "corner or centre"),
        (good().path("p", [], true), "two points"),
        (good().door("", Obstacle::Circle([0.0; 2], 1.0)), "needs a name"),
    ] {
        let error = simulation.set_level(level).unwrap_err();
        assert!(error.message().contains(words) && error.hint().is_some(), "{error}");
        assert_eq!(simulation.size(), [200.0, 40.0]);
    }
}
