//! Runs that were recorded inside a game, and are run again without it.

use std::cell::RefCell;

use ethogram::{AgentId, Data, Level, Loader, Obstacle, Simulation, Spawn};

use crate::support::*;

const SCENE: &str = r#"(world: (size: (300, 200), edges: Walls), doors: {"d": Rect(at: (150, 100), size: (8, 200))},
    agents: [(kind: "a", count: 12)])"#;
const A: &str = "local bias = game.bias and game.bias('a') or 0
    return agent { params = { pace = 40 }, body = { max_speed = param 'pace', solid = true },
      senses = { sight = 60, recall = 2 }, memory = { goal = vec(20, 20) },
      steer = blend { go_to(function(me) return me.memory.goal end), flee 'b', controlled(), seek 'mouse' },
      on = { poke = function(me, it) me.memory.goal = it.data me:send('ouch', { to = 'game' }) end },
      think = function(me) if game.roll() + game.roll() + bias > 1.8 then me.memory.goal = game.spot(me) end end }";

fn project() -> Folder {
    let b = "local scale = game.bias('b') return agent { body = { max_speed = 100 * scale }, steer = pursue 'a' }";
    Folder::with(&[("scenes/s.ron", SCENE), ("behaviours/a.lua", A), ("behaviours/b.lua", b)])
}

/// Its functions give another answer each time.
fn game(folder: &Folder, seed: u64) -> Simulation {
    let (rolls, spots) = (RefCell::new(Dice(seed)), RefCell::new(Dice(!seed)));
    Loader::file(folder.path("scenes/s.ron"))
        .function("bias", |given| Ok(if given == ["a".into()] { 0.1 } else { 0.7 }.into()))
        .function("roll", move |_| Ok(rolls.borrow_mut().share().into()))
        .function("spot", move |_| Ok([300.0, 200.0].map(|side| side * spots.borrow_mut().share()).into()))
        .load()
        .unwrap()
}

/// Many of these are refused, which a replay must do too.
fn meddle(simulation: &mut Simulation, dice: &mut Dice, turns: usize) {
    for _ in 0..turns {
        let (id, at, flag) =
            (AgentId(dice.below(20) as u32), [dice.share() * 300.0, dice.share() * 200.0], dice.share() < 0.5);
        let lean = [at[0] / 150.0 - 1.0, 0.3];
        let outcome = match dice.below(40) {
            0 => simulation.spawn(Spawn::new(dice.pick(&["a", "b", "none"])).at(at)).map(drop),
            1 => simulation.spawn(Spawn::new("a").velocity(lean).param("pace", at[0] - 50.0)).map(drop),
            2 if flag => simulation.remove(id),
            3 => simulation.place(id, at),
            4 => simulation.drive(id, at),
            5 | 6 => simulation.move_body(id, at, lean, flag.then_some(lean)),
            7 | 8 => simulation.release(id),
            9 => simulation.set_param(id, "pace", at[0]),
            10 => simulation.set_memory(id, "goal", at),
            11 => simulation.send(id, "poke", at),
            12 => simulation.broadcast("a", "poke", at),
            13 => simulation.set("a", "pace", at[1]),
            14 => simulation.set_obstacles([Obstacle::Circle(at, 15.0)]),
            15 => simulation.set_obstacle("crate", flag.then_some(Obstacle::Rect(at, [20.0; 2]))),
            16 => simulation.set_door("d", flag),
            17 => simulation.set_key(dice.pick(&["w", "d"]), flag),
            18 => simulation.set_stick(lean),
            21 => simulation.take(id).and_then(|bytes| simulation.spawn(Spawn::taken(&bytes)?.at(at))).map(drop),
            nth => {
                match nth {
                    19 => simulation.set_mouse(flag.then_some(at)),
                    20 => drop(simulation.take_messages()),
                    _ => simulation.step(),
                }
                Ok(())
            }
        };
        outcome.ok();
    }
    assert!(errors(simulation).is_empty(), "{}", errors(simulation)[0]);
}

/// The tick and the hash that the command ends on, and what it says on the way.
fn replayed(folder: &Folder, words: &str) -> ((u64, String), String) {
    let (out, said) = folder.run(&format!("sim {words} --json"), 0);
    let summary: serde_json::Value = serde_json::from_str(&out).unwrap();
    ((summary["ticks"].as_u64().unwrap(), summary["hash"].as_str().unwrap().into()), said)
}

fn end_of(simulation: &Simulation) -> (u64, String) {
    (simulation.tick(), format!("{:016x}", simulation.hash()))
}

#[test]
fn whatever_a_game_does_the_replay_ends_on_its_hash_with_no_game_and_no_files() {
    let (folder, elsewhere) = (project(), Folder::with(&[]));
    for seed in 0..12 {
        let [mut recorded, mut unrecorded] = [0; 2].map(|_| game(&folder, seed));
        for (simulation, records) in [(&mut recorded, true), (&mut unrecorded, false)] {
            let mut dice = Dice(seed);
            meddle(simulation, &mut dice, 40 * (seed as usize % 3));
            records.then(|| simulation.start_recording().unwrap());
            meddle(simulation, &mut dice, 300);
        }
        assert_eq!(recorded.state_digest(), unrecorded.state_digest(), "recording changes nothing");
        [&folder, &elsewhere].iter().for_each(|it| it.write("bug.replay", recorded.replay().unwrap()));
        let expected = (end_of(&recorded), String::new());
        assert_eq!(replayed(&elsewhere, "bug.replay"), expected, "seed {seed}");
        assert_eq!(replayed(&folder, "scenes/s.ron --replay bug.replay"), expected, "seed {seed}");
    }
}

#[test]
fn each_reload_level_restore_or_restart_starts_a_part_that_stands_by_itself() {
    let (folder, mut dice, mut ends) = (project(), Dice(4), Vec::new());
    let mut simulation = game(&folder, 1);
    simulation.start_recording().unwrap();
    let start = simulation.snapshot();
    let changes: [&dyn Fn(&mut Simulation); 5] = [
        &|simulation| {
            folder.write("behaviours/a.lua", A.replace("1.8", "1.2"));
            simulation.reload().unwrap()
        },
        &|simulation| simulation.set_level(Level::new([300.0, 200.0]).tiles([20.0; 2], [[3, 3], [3, 4]])).unwrap(),
        &|simulation| simulation.restore(&start).unwrap(),
        &Simulation::restart,
        // No tick follows this one, so it makes no part.
        &Simulation::restart,
    ];
    for change in changes {
        meddle(&mut simulation, &mut dice, 100);
        ends.push(end_of(&simulation));
        change(&mut simulation);
    }
    folder.write("bug.replay", simulation.replay().unwrap());
    for (nth, end) in (1..).zip(&ends) {
        let (found, said) = replayed(&folder, &format!("bug.replay --part {nth}"));
        assert!(found == *end && said.contains(&format!("part {nth} of 5")) && !said.contains("warning"), "{said}");
    }
    assert_eq!(replayed(&folder, "bug.replay").0, ends[4]);
    assert!(folder.run("sim bug.replay --part 6", 1).1.contains("from 1 to 5"));
}

#[test]
fn edited_scripts_meet_the_same_game_and_its_spawns_are_followed_to_their_new_ids() {
    let folder = Folder::with(&[("s.ron", r#"(agents: [(kind: "a")])"#), ("a.lua", "return agent {}")]);
    let mut simulation = Loader::file(folder.path("s.ron")).function("luck", |_| Ok(7.into())).load().unwrap();
    simulation.start_recording().unwrap();
    ticks(&mut simulation, 5);
    let you = simulation.spawn(Spawn::new("a").name("you")).unwrap();
    simulation.move_body(you, [123.0, 45.0], [0.0; 2], None).unwrap();
    ticks(&mut simulation, 40);
    folder.write("bug.replay", simulation.replay().unwrap());
    let edited = "return agent { think = function(me) if world.tick == 1 and me.id == 1 then world:spawn 'a' end
        if me.name == 'you' then world:record('found', me.id * 1000 + me.position.x + (game.luck() or 0)) end end }";
    folder.write("a.lua", edited);
    let (out, said) = folder.run("sim s.ron --replay bug.replay --json", 0);
    assert_eq!(serde_json::from_str::<serde_json::Value>(&out).unwrap()["measures"]["found"], 3123.0);
    assert_eq!(said.matches("by 0.5 s this run has gone another way").count(), 1, "{said}");
    assert_eq!(said.matches("warning").count(), 1, "{said}");
}

#[test]
fn a_replay_holds_a_level_from_outside_the_project_and_the_scenes_own_input() {
    let scene = r#"(level: (file: "../../art/den.map"), input: "go.keys", agents: [(kind: "a", at: (8, 8))])"#;
    let folder = Folder::with(&[
        ("art/den.map", "....#\n....."),
        ("game/scenes/s.ron", scene),
        ("game/scenes/go.keys", "0 down d"),
        ("game/behaviours/a.lua", "return agent { steer = controlled() }"),
    ]);
    let mut simulation = folder.load("game/scenes/s.ron");
    simulation.start_recording().unwrap();
    ticks(&mut simulation, 90);
    let elsewhere = Folder::with(&[]);
    elsewhere.write("bug.replay", simulation.replay().unwrap());
    assert!((at(&simulation, 1).x - 58.0).abs() < 0.1);
    assert_eq!(replayed(&elsewhere, "bug.replay"), (end_of(&simulation), String::new()));
}

#[test]
fn a_file_that_is_no_replay_is_refused_with_the_cause() {
    let (folder, mut simulation) = (project(), one("think = function(me) me.memory.it = coroutine.create(print) end"));
    assert!(simulation.replay().unwrap_err().hint().unwrap().contains("start_recording"));
    simulation.start_recording().unwrap();
    let (save, whole) = (simulation.save().unwrap(), simulation.replay().unwrap());
    let flipped = [&whole[..30], &[!whole[30]], &whole[31..]].concat();
    for (bytes, cause) in [(&save[..], "not a replay"), (&whole[..99], "cut short"), (&flipped, "damaged")] {
        folder.write("bad.replay", bytes);
        assert!(folder.run("sim bad.replay", 1).1.contains(cause));
    }
    assert!(folder.run("sim scenes/s.ron --part 1", 2).1.contains("needs a replay"));

    // What has been recorded outlasts a moment that cannot be saved.
    ticks(&mut simulation, 3);
    simulation.reload().unwrap();
    ticks(&mut simulation, 3);
    assert!(warnings(&simulation).contains("the recording stops here"));
    folder.write("short.replay", simulation.replay().unwrap());
    assert_eq!(replayed(&folder, "short.replay").0.0, 3);
    assert!(simulation.send(AgentId(1), "m", (0..70).fold(Data::Nil, |inner, _| Data::List(vec![inner]))).is_err());
}
