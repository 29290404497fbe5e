//! What a game can do.

use std::cell::Cell;
use std::rc::Rc;

use ethogram::{AgentId, Data, Obstacle, Spawn};

use crate::support::*;

#[test]
fn a_driven_body_is_seen_stops_at_walls_and_pushes_others() {
    let scene = r#"(world: (edges: Walls), agents: [(kind: "a", at: (200, 100))])"#;
    let watcher =
        "body = { solid = true }, steer = stop(), think = function(me) me.memory.sees = me:nearest 'player' end";
    let mut simulation =
        world(scene, &[("a", watcher), ("player", "body = { solid = true, max_speed = 1 }, steer = seek(vec(0, 0))")]);
    let player = simulation.spawn(Spawn::new("player").at([100.0, 100.0])).unwrap();
    let mut drive = |velocity: [f32; 2]| {
        for _ in 0..60 {
            simulation.drive(player, velocity).unwrap();
            simulation.step();
        }
        (at(&simulation, 2), at(&simulation, 1), memory(&simulation, 1, "sees"))
    };
    let (driven, pushed, seen) = drive([120.0, 0.0]);
    assert_near(driven, vec2(220.0, 100.0), 0.01);
    assert!(pushed.distance(driven) >= 12.0 && pushed != vec2(200.0, 100.0) && seen == player.into());
    assert_eq!(drive([0.0, -500.0]).0.y, 6.0);
    simulation.release(player).unwrap();
    ticks(&mut simulation, 1);
    assert!(velocity(&simulation, 2).length() <= 1.001);
}

#[test]
fn messages_and_functions_go_both_ways() {
    let calls = Rc::new(Cell::new(0));
    let counted = calls.clone();
    let double = move |arguments: &[Data]| {
        counted.set(counted.get() + 1);
        if let [Data::Number(number)] = arguments { Ok((number * 2.0).into()) } else { Err("give me a number".into()) }
    };
    let script =
        "on = { ping = function(me, it)\nme:send('pong', { to = 'game', data = { game.double(it.data), me } }) end }";
    let mut simulation = loader(ONE, &[("a", script)]).function("double", double).load().unwrap();
    simulation.send(AgentId(1), "ping", 21).unwrap();
    ticks(&mut simulation, 2);
    let replies = simulation.take_messages();
    assert_eq!(
        (&*replies[0].name, replies[0].from, &replies[0].data),
        ("pong", Some(AgentId(1)), &Data::List(vec![42.into(), AgentId(1).into()]))
    );
    simulation.broadcast("a", "ping", "words").unwrap();
    simulation.step();
    assert_eq!(
        (errors(&simulation)[0].message(), errors(&simulation)[0].line(), calls.get()),
        ("give me a number", Some(2), 2)
    );
}

#[test]
fn a_snapshot_restores_obstacles_agents_and_memory() {
    let mut simulation = one("memory = { n = 0 }, steer = cruise(), think = function(me) me.memory.n += 1 end");
    ticks(&mut simulation, 10);
    let (snapshot, state) = (simulation.snapshot(), simulation.state_digest());
    simulation.set_obstacles([Obstacle::Wall([50.0, -99.0], [50.0, 99.0])]).unwrap();
    simulation.spawn(Spawn::new("a")).unwrap();
    seconds(&mut simulation, 2.0);
    assert_near(at(&simulation, 1), vec2(44.0, 0.0), 0.01);
    simulation.restore(&snapshot).unwrap();
    assert_eq!(
        (simulation.state_digest(), simulation.obstacles(), memory(&simulation, 1, "n")),
        (state, vec![], 10.into())
    );
    seconds(&mut simulation, 2.0);
    assert!(at(&simulation, 1).x > 100.0 && one("").restore(&snapshot).is_err());
}

#[test]
fn a_games_own_mistakes_are_errors_and_change_nothing() {
    let mut simulation = one("params = { x = 1 }");
    let state = simulation.state_digest();
    for spawn in [
        Spawn::new("nobody"),
        Spawn::new("a").at([f32::NAN, 0.0]),
        Spawn::new("a").param("y", 1),
        Spawn::new("a").personality("odd"),
    ] {
        assert!(simulation.spawn(spawn).is_err());
    }
    assert!(simulation.remove(AgentId(9)).is_err() && simulation.drive(AgentId(1), [f32::INFINITY, 0.0]).is_err());
    assert!(simulation.set_obstacles([Obstacle::Polygon(vec![])]).is_err());
    assert_eq!(simulation.state_digest(), state);
}

#[test]
fn a_panic_in_a_game_function_reaches_the_game_and_leaves_the_simulation_usable() {
    let script = "think = function(me) if world.tick == 0 then game.boom() end end, steer = seek(vec(99, 0))";
    let mut simulation = loader(ONE, &[("a", script)]).function("boom", |_| panic!("on purpose")).load().unwrap();
    let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| simulation.step())).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&"on purpose"));
    (0..30).for_each(|_| simulation.step());
    assert!(at(&simulation, 1).x > 1.0);
}

const PACER: &str = "params = { pace = 10, word = 'a' }, personalities = { quick = { pace = 20 } },
    body = { max_speed = param 'pace', max_force = 1e5 }, steer = seek(vec(1e6, 0))";

fn speeds(simulation: &mut ethogram::Simulation) -> Vec<f32> {
    seconds(simulation, 3.0);
    simulation.agents().map(|agent| agent.velocity()[0].round()).collect()
}

#[test]
fn the_latest_setting_of_a_param_wins_and_lasts_through_reloads_saves_and_snapshots() {
    let scene =
        r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "a", at: (0, 0), personality: "quick")])"#;
    let mut simulation = world(scene, &[("a", PACER)]);
    simulation.set_param(AgentId(1), "pace", 30).unwrap();
    assert_eq!(speeds(&mut simulation), [30.0, 20.0]);
    let before = simulation.snapshot();
    simulation.set("A", "pace", 40).unwrap();
    simulation.spawn(Spawn::new("a").at([0.0; 2])).unwrap();
    assert_eq!(speeds(&mut simulation), [40.0; 3]);
    simulation.set_param(AgentId(2), "pace", 50).unwrap();
    simulation.reload().unwrap();
    let mut resumed = loader(scene, &[("a", PACER)]).resume("slot", &simulation.save().unwrap()).unwrap();
    assert_eq!([speeds(&mut simulation), speeds(&mut resumed)], [[40.0, 50.0, 40.0]; 2]);
    simulation.restore(&before).unwrap();
    assert_eq!(speeds(&mut simulation), [30.0, 20.0]);

    assert_eq!(simulation.set_param(AgentId(1), "paec", 1).unwrap_err().hint(), Some("did you mean `pace`?"));
    assert!(simulation.set_param(AgentId(1), "pace", -1).is_err() && simulation.set("a", "word", 1).is_err());
    assert!(simulation.set("nobody", "pace", 1).is_err());
    assert_eq!(speeds(&mut simulation), [30.0, 20.0]);
}

#[test]
fn a_game_sets_a_memory_and_reads_what_is_said() {
    let script = "memory = { mood = 'calm', debt = 1 }, think = function(me)
        if me.memory.bag then me:say(`{me.memory.mood} {me.memory.bag[2].y} {me.memory.debt}`, 1) end
        me.memory.bag = nil end";
    let (mut simulation, first) = (one(script), AgentId(1));
    simulation.set_memory(first, "bag", Data::List(vec![true.into(), [3.0, 4.0].into()])).unwrap();
    simulation.set_memory(first, "debt", Data::Nil).unwrap();
    ticks(&mut simulation, 1);
    assert_eq!(simulation.agent(first).unwrap().speech(), Some("calm 4 nil"));
    seconds(&mut simulation, 1.1);
    assert_eq!(simulation.agent(first).unwrap().speech(), None);

    let deep = (0..100).fold(Data::Nil, |inner, _| Data::List(vec![inner]));
    assert!(simulation.set_memory(first, "a", deep).is_err());
    assert!(simulation.set_memory(first, "a", [f32::NAN, 0.0]).is_err());
    let mut frozen = one("think = function(me) if world.tick == 0 then table.freeze(me.memory) end end");
    frozen.step();
    assert!(frozen.set_memory(first, "a", 1).unwrap_err().message().contains("memory.a"));
}

#[test]
fn files_from_an_archive_reload_together_and_a_broken_one_waits_to_be_mended() {
    let mut simulation = world(ONE, &[("a", PACER)]);
    let mut save = |files: &[(&str, &str)]| {
        files.iter().for_each(|(name, text)| simulation.set_file(name, Some(text.as_bytes().into())).unwrap());
        let reloads = [simulation.poll_reload(), simulation.poll_reload()];
        (0..180).for_each(|_| simulation.step());
        (reloads, velocity(&simulation, 1).x.round(), errors(&simulation).len())
    };
    let script = "return agent { body = { max_speed = require 'lib/pace' }, steer = seek(vec(1e6, 0)) }";
    assert_eq!(save(&[("a.lua", script), ("lib/pace.lua", "return 20")]), ([true, false], 20.0, 0));
    assert_eq!(save(&[("a.lua", script)]), ([false, false], 20.0, 0));
    assert_eq!(save(&[("a.lua", "return agent {"), ("lib/pace.lua", "return 30")]), ([true, false], 20.0, 1));
    assert_eq!(save(&[("a.lua", script)]), ([true, false], 30.0, 0));
    simulation.set_file("lib/pace.lua", None).unwrap();
    assert!(simulation.reload().is_err());
    assert!(Folder::with(&[("s.ron", "(agents: [])")]).load("s.ron").set_file("a.lua", None).is_err());
}
