//! Winning, losing and restarting.

use crate::support::*;

const SCENE: &str = r#"(seed: 3, director: "rules", doors: {"gate": Rect(at: (9, 9), size: (4, 4))},
    agents: [(kind: "a", count: 5)])"#;
const WANDERER: &str = "steer = wander(), memory = { n = 0 }, think_every = 0.1,
    think = function(me) me.memory.n = me.memory.n + math.random() end";

fn directed(rules: &str) -> ethogram::Loader {
    loader(SCENE, &[("a", WANDERER), ("rules", &format!("return director {{ {rules} }}"))])
}

#[test]
fn the_first_outcome_stands_and_is_saved() {
    let rules = "think = function()
        if world.tick == 30 then print(world.outcome) world:lose 'Caught' end
        if world.tick == 31 then world:win() print(world.outcome) end end";
    let mut simulation = directed(rules).load().unwrap();
    ticks(&mut simulation, 30);
    assert_eq!(simulation.outcome(), None);
    ticks(&mut simulation, 9);
    assert_eq!(printed(&mut simulation), ["nil", "lost"]);
    let outcome = directed(rules).resume("save", &simulation.save().unwrap()).unwrap().outcome().unwrap();
    assert_eq!((outcome.is_win, &*outcome.message, outcome.time), (false, "Caught", 0.5));
}

#[test]
fn a_restart_plays_the_first_round_again_while_the_runs_own_clock_goes_on() {
    let rules = "memory = { tries = 1, junk = 0 },
        start = function(me) print(me.memory.tries, me.memory.junk, world.time, world:is_open 'gate', world.outcome) end,
        think = function(me)
          me.memory.junk = 1
          if world.tick == 9 then world:open 'gate' world:spawn 'a' world:win() end
          if world:held 'r' and world.tick == 39 then world:restart { tries = me.memory.tries + 1 } end
        end";
    let mut simulation = directed(rules).input("r.keys", b"0 down r\n1.5 up r").load().unwrap();
    let round = |simulation: &mut ethogram::Simulation| {
        ticks(simulation, 39);
        let seen = (positions(simulation), memory(simulation, 5, "n"));
        ticks(simulation, 1);
        seen
    };
    let first = round(&mut simulation);
    let (snapshot, bytes) = (simulation.snapshot(), simulation.save().unwrap());
    assert_eq!((simulation.agents().len(), simulation.outcome()), (5, None));
    assert_eq!((round(&mut simulation), round(&mut simulation)), (first.clone(), first));
    assert_eq!(printed(&mut simulation), [1, 2, 3].map(|tries| format!("{tries}\t0\t0\tfalse\tnil")));
    // The key was let go 90 ticks into the run, so the third round did not end.
    assert_eq!((simulation.tick(), simulation.time().round(), simulation.agents().len()), (120, 2.0, 6));
    let expected = simulation.state_digest();
    simulation.restore(&snapshot).unwrap();
    for mut simulation in [simulation, directed(rules).resume("save", &bytes).unwrap()] {
        ticks(&mut simulation, 80);
        assert_eq!(simulation.state_digest(), expected);
    }
}

#[test]
fn a_restart_at_the_start_cannot_hang_and_a_flood_of_bars_is_refused() {
    let mut simulation = directed("start = function() world:restart() end").load().unwrap();
    ticks(&mut simulation, 5);
    assert_eq!(simulation.tick(), 5);
    let error = first_problem(directed("start = function() for n = 1, 99 do world:bar('bar ' .. n, 1) end end"));
    assert!(error.message().contains("at most 12"), "{error}");
}

#[cfg(feature = "cli")]
fn race() -> Folder {
    let rules = "return director { think = function()
        world:show('<b>Run</b> & hide') world:show(world.tick < 9 and 'gone', 'hint') world:bar('way', 0.25, '#123456')
        if world:agents()[1].position.x > 100 then world:win 'Home' elseif world.time > 2 then world:lose() end end }";
    Folder::with(&[
        ("s.ron", &format!("(director: \"rules\", {}", &ONE[1..])),
        ("a.lua", "return agent { params = { pace = 100 }, steer = controlled { speed = param 'pace' } }"),
        ("rules.lua", rules),
        ("run.keys", "0 down d\n3 end won"),
    ])
}

#[cfg(feature = "cli")]
#[test]
fn a_play_through_is_a_test_of_its_result_and_a_sweep_shows_where_that_changes() {
    let folder = race();
    assert_eq!(folder.run("test s.ron --input run.keys", 0).0, "ok      s.ron, 1 seed\n1 passed, 0 failed\n");
    let out = folder.run("test s.ron --input run.keys --set a.pace=20", 1).0;
    assert!(out.contains("run.keys:2") && out.contains("was won, and is now lost at 2.0"), "{out}");
    folder.run("test s.ron --input run.keys --ticks 5", 0);
    let table = folder.run("sweep s.ron --input run.keys --vary a.pace=20,80", 0).0;
    assert_eq!(table, "a.pace,seed,lost,won,error\n20,0,1,0,\n80,0,0,1,\n");
    assert_eq!(folder.run("sweep s.ron --ticks 1", 0).0, "seed,lost,won,error\n0,0,0,\n");
    let summary: serde_json::Value =
        serde_json::from_str(&folder.run("sim s.ron --input run.keys --json", 0).0).unwrap();
    assert_eq!((&summary["outcome"]["result"], &summary["outcome"]["message"]), (&"won".into(), &"Home".into()));
    assert!(!folder.run("sim s.ron --json --ticks 1", 0).0.contains("outcome"));
}

#[cfg(feature = "cli")]
#[test]
fn a_picture_has_the_texts_as_text_and_the_bar_and_the_result() {
    let folder = race();
    folder.run("render s.ron --out a.svg", 0);
    let picture = folder.read("a.svg");
    for part in ["&lt;b&gt;Run&lt;/b&gt; &amp; hide", ">way<", "#123456", "You lose"] {
        assert!(picture.contains(part), "{part}\n{picture}");
    }
    assert!(!picture.contains("gone"));
}

#[test]
fn a_message_to_the_game_outlives_the_restart_that_it_came_with() {
    let mut simulation =
        directed("think = function(me) me:send('over', { to = 'game' }) world:restart() end").load().unwrap();
    ticks(&mut simulation, 3);
    assert_eq!(simulation.take_messages().len(), 3);
}
