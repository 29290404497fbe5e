//! Saved games.

use ethogram::{Data, Loader, Obstacle, Simulation, Spawn};

use crate::support::*;

/// All that a game can read.
fn everything(simulation: &Simulation) -> String {
    let agents: Vec<_> =
        simulation.agents().map(|agent| (agent.id(), agent.name(), agent.colour(), agent.radius())).collect();
    format!("{:?}", (simulation.state_digest(), simulation.time(), agents, simulation.measures().collect::<Vec<_>>()))
}

#[test]
fn every_gallery_scene_resumes_bit_for_bit_from_any_tick_on_any_number_of_threads() {
    let mut dice = Dice(1);
    for scene in listed("scenes", "ron").into_iter().chain(listed("tests/frozen/scenes", "ron")) {
        let [mut unbroken, mut broken] = [1, 2].map(|threads| Loader::file(&scene).threads(threads).load().unwrap());
        for length in [0, 1, dice.below(40), dice.below(300), dice.below(300), 60] {
            let bytes = broken.save().unwrap();
            broken = Loader::file(&scene)
                .threads(1 + dice.below(3))
                .resume("x", &bytes)
                .unwrap_or_else(|error| panic!("{error}"));
            [&mut unbroken, &mut broken].into_iter().for_each(|simulation| ticks(simulation, length));
            assert_eq!(everything(&broken), everything(&unbroken), "{scene:?} on tick {}", broken.tick());
            assert_eq!(warnings(&broken), "");
        }
    }
}

#[test]
fn a_crowd_that_is_shared_between_threads_resumes_too() {
    let loader = || {
        loader(
            r#"(zones: {"grass": Circle(at: (9, 9), radius: 99)}, agents: [(kind: "gazelle", count: 1600), (kind: "cheetah", count: 20)])"#,
            &[],
        )
    };
    let mut unbroken = loader().threads(1).load().unwrap();
    ticks(&mut unbroken, 10);
    let mut resumed = loader().threads(3).resume("x", &unbroken.save().unwrap()).unwrap();
    [&mut unbroken, &mut resumed].into_iter().for_each(|simulation| ticks(simulation, 10));
    assert_eq!(resumed.state_digest(), unbroken.state_digest());
}

#[test]
fn what_a_game_has_changed_is_saved_with_the_rest() {
    let scripts = [
        (
            "a",
            "params = { pace = 10 }, steer = wander { speed = param 'pace' }, on = { poke = function(me, it) me:send('ow', { to = 'game', data = it.data }) end }",
        ),
        ("b", "steer = go_to(vec(300, 0))"),
    ];
    let mut unbroken = loader(ONE, &scripts).seed(9).set("a", "pace", 70).load().unwrap();
    unbroken.set_obstacles([Obstacle::Circle([150.0, 0.0], 40.0)]).unwrap();
    unbroken.spawn(Spawn::new("b").at([0.0, 5.0]).name("bee")).unwrap();
    unbroken.broadcast("a", "poke", Data::List(vec![1.into(), "two".into()])).unwrap();
    let mut resumed = loader(ONE, &scripts).resume("x", &unbroken.save().unwrap()).unwrap();
    [&mut unbroken, &mut resumed].into_iter().for_each(|simulation| ticks(simulation, 120));
    assert_eq!((everything(&resumed), resumed.obstacles()), (everything(&unbroken), unbroken.obstacles()));
    assert_eq!(resumed.take_messages()[0].data, Data::List(vec![1.into(), "two".into()]));
}

#[test]
fn a_save_opens_under_edits_just_as_a_reload_would() {
    let scene = r#"(tick_rate: 60, obstacles: [Circle(at: (600, 300), radius: 50)], director: "d", agents: [(kind: "a", count: 6), (kind: "b", count: 2)])"#;
    let script = "return agent { params = { pace = 50 }, memory = { n = 0 }, exit = function() print('bye') end, start = 'one',
        think = function(me) me.memory.n += me.memory.step or 1 return me.memory.n % 40 < 20 and 'one' or 'two' end,
        states = { one = { steer = wander { speed = param 'pace' } }, two = { min_time = 0.2, tree = sequence { wait(0.1), go_to(vec(9, 9)) } } } }";
    let edits = [
        ("count: 6", "count: 3"),
        ("count: 6", "count: 9"),
        ("radius: 50", "radius: 250"),
        ("tick_rate: 60", "tick_rate: 25"),
        (r#", (kind: "b", count: 2)"#, ""),
        (r#"director: "d","#, ""),
        ("pace = 50", "pace = 90"),
        ("n = 0", "n = 5, step = 3"),
        ("two", "deux"),
        ("wander { speed = param 'pace' }", "blend { wander_noise(), wander() }"),
    ];
    for (from, to) in edits {
        let folder = Folder::with(&[
            ("s.ron", scene),
            ("a.lua", script),
            ("b.lua", "return agent { steer = pursue 'a' }"),
            ("d.lua", "return director {}"),
        ]);
        let mut reloaded = folder.load("s.ron");
        ticks(&mut reloaded, 25);
        let bytes = reloaded.save().unwrap();
        [("s.ron", scene), ("a.lua", script)]
            .into_iter()
            .for_each(|(name, text)| folder.write(name, text.replace(from, to)));
        reloaded.reload().unwrap();
        let mut resumed =
            Loader::file(folder.path("s.ron")).resume("x", &bytes).unwrap_or_else(|error| panic!("{error}"));
        [&mut reloaded, &mut resumed].into_iter().for_each(|simulation| ticks(simulation, 60));
        assert_eq!(
            (everything(&resumed), printed(&mut resumed)),
            (everything(&reloaded), printed(&mut reloaded)),
            "{to}"
        );
    }
}

#[test]
fn a_save_keeps_an_error_until_its_script_is_edited_and_never_keeps_the_function_off() {
    let script = "think = function(me) print(world.tick) assert(world.tick ~= 0, 'once') end";
    let mut simulation = one(script);
    simulation.step();
    let bytes = simulation.save().unwrap();
    for (script, failures) in [(script.to_owned(), 1), (format!("{script},"), 0)] {
        let mut resumed = loader(ONE, &[("a", &script)]).resume("x", &bytes).unwrap();
        resumed.step();
        assert_eq!(errors(&resumed).len(), failures);
        assert_eq!(printed(&mut resumed), ["1"]);
    }
}

#[test]
fn a_save_that_cannot_be_used_is_refused_with_its_name_and_the_cause() {
    let bytes = one("memory = { n = 1 }").save().unwrap();
    let cause = |loader: Loader, bytes: &[u8]| {
        let refusal = loader.resume("day.save", bytes).err().expect("it is refused");
        assert!(refusal.file() == "day.save" && refusal.hint().is_some(), "{refusal}");
        refusal.message().to_owned()
    };
    let own = |bytes: &[u8]| cause(loader(ONE, &[("a", "")]), bytes);
    (0..bytes.len()).for_each(|length| assert!(own(&bytes[..length]).contains("cut short")));
    for at in 0..bytes.len() {
        let mut changed = bytes.clone();
        changed[at] ^= 4;
        let causes = match at {
            0..8 => ["not a saved game"; 2],
            8..12 => ["newer"; 2],
            12..20 => ["cut short", "damaged"],
            _ => ["checksum"; 2],
        };
        assert!(causes.iter().any(|it| own(&changed).contains(it)), "{at}");
    }
    assert!(own(&[&bytes[..], b"\n"].concat()).contains("more after its end"));
    let renamed =
        Loader::memory("other.ron", [("other.ron", r#"(agents: [(kind: "a")])"#), ("a.lua", "return agent {}")]);
    assert!(cause(renamed, &bytes).contains("another scene, scene.ron"));
    assert!(cause(loader(r#"(agents: [(kind: "z")])"#, &[("z", "")]), &bytes).contains("another scene"));
}

#[cfg(feature = "cli")]
#[test]
fn the_commands_save_and_resume() {
    let folder = Folder::with(&[]);
    folder.run("sim savanna --ticks 300 --seed 4 --set gazelle.fear=150 --save day.save", 0);
    for flags in ["", "--json", "--explain 3"] {
        let unbroken = folder.run(&format!("sim savanna --ticks 600 --seed 4 --set gazelle.fear=150 {flags}"), 0);
        assert_eq!(folder.run(&format!("sim savanna --resume day.save --ticks 300 {flags}"), 0), unbroken);
    }
    let traced = |words: &str| folder.run(&format!("{words} --resume day.save --ticks 2 --trace -"), 0).0;
    assert_eq!(traced("run savanna --headless"), traced("sim savanna"));
    assert_eq!(traced("render savanna -o x.gif --size 64x36"), traced("sim savanna"));
    assert!(traced("sim savanna").lines().last().unwrap().starts_with("302,"));
    assert!(folder.run("sim flock --resume day.save", 1).1.contains("another scene, savanna.ron"));
    assert!(folder.run("sim flock --resume none.save", 1).1.contains("none.save"));
    folder.run("sim flock --save flock.ron", 2);
}

#[cfg(feature = "cli")]
#[test]
fn a_save_is_made_before_finish_and_a_test_runs_on_to_the_end_of_the_scene() {
    let rules = "return director { finish = function(me) world:expect(not me.memory.over and world.tick == 60) me.memory.over = true end }";
    let folder = Folder::with(&[("s.ron", r#"(seconds: 1, director: "d", agents: [])"#), ("d.lua", rules)]);
    folder.run("sim s.ron --ticks 20 --save early.save", 1);
    folder.run("test s.ron --resume early.save", 0);
    folder.run("sim s.ron --resume early.save --save early.save", 0);
    folder.run("test s.ron --resume early.save", 0);
}
