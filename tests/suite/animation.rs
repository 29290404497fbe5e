//! `lib.animate`, and rolling back, with a game that keeps no state of its own.

use std::cell::RefCell;
use std::rc::Rc;

use ethogram::{AgentId, Data, Loader, Simulation};

use crate::support::*;

const MINDS: [&str; 2] = [
    "tree = sequence { animate 'attack', action(function() print(world.tick) end), wait(99) }",
    "routine = function() await(animate 'attack') print(world.tick) await(wait(99)) end",
];

/// The name and the elapsed ticks of each call.
type Calls = Rc<RefCell<Vec<Option<(String, u32)>>>>;

fn files(mind: &str) -> Loader {
    loader(ONE, &[("a", &format!("local animate = require 'lib.animate'\nreturn agent {{ {mind} }}"))])
}

/// Its only animation is `attack`, which lasts 20 ticks.
fn game(mind: &str, calls: &Calls) -> Loader {
    let calls = calls.clone();
    files(mind).function("animate", move |arguments| {
        let [Data::Agent(_), Data::Text(name), Data::Number(elapsed)] = arguments else { panic!("{arguments:?}") };
        let call = Some((name.clone(), (elapsed * 60.0).round() as u32)).filter(|_| !name.is_empty());
        calls.borrow_mut().push(call.clone());
        Ok(call.filter(|(name, _)| name == "attack").map_or(Data::Nil, |(_, ticks)| (ticks >= 20).into()))
    })
}

fn attack(ticks: std::ops::RangeInclusive<u32>) -> Vec<Option<(String, u32)>> {
    ticks.map(|tick| Some(("attack".into(), tick))).chain([None]).collect()
}

#[test]
fn it_waits_for_the_games_animation_also_across_a_save_at_any_tick() {
    for (mind, saved_at) in MINDS.into_iter().flat_map(|mind| [0, 1, 7, 20].map(|tick| (mind, tick))) {
        let (calls, later) = (Calls::default(), Calls::default());
        let mut simulation = game(mind, &calls).load().unwrap();
        ticks(&mut simulation, saved_at);
        let mut resumed = game(mind, &later).resume("save", &simulation.save().unwrap()).unwrap();
        for it in [&mut simulation, &mut resumed] {
            ticks(it, 40);
            assert_eq!((printed(it), warnings(it)), (vec!["20".into()], "".into()), "{mind}");
        }
        assert_eq!((calls.take(), later.take()), (attack(0..=20), attack(saved_at as u32..=20)), "{mind}");
    }
}

#[test]
fn with_no_game_or_no_such_animation_it_takes_its_seconds() {
    for mind in MINDS {
        let timed = mind.replace("'attack'", "{ 'bow', seconds = 0.5 }");
        for (loader, expected) in [(files(mind), "60"), (files(&timed), "30"), (game(&timed, &Calls::default()), "30")]
        {
            let mut simulation = loader.load().unwrap();
            ticks(&mut simulation, 70);
            assert_eq!(printed(&mut simulation), [expected]);
        }
    }
}

#[test]
fn the_game_is_told_when_it_is_cut_short() {
    let states = "start = 'hit', states = { hit = { tree = animate 'attack',
        think = function() if world.tick == 5 then return 'rest' end end }, rest = {} }";
    for (mind, is_removed) in [(states, false), (MINDS[0], true), (MINDS[1], true)] {
        let calls = Calls::default();
        let mut simulation = game(mind, &calls).load().unwrap();
        ticks(&mut simulation, 5);
        is_removed.then(|| simulation.remove(AgentId(1)).unwrap());
        ticks(&mut simulation, 30);
        assert_eq!(calls.take(), attack(0..=4), "{mind}");
    }
}

#[test]
fn a_mistake_is_reported_at_the_scripts_own_line() {
    for wrong in ["animate(3)", "animate { 'a', secs = 1 }", "animate { 'a', seconds = 'long' }"] {
        let error = first_problem(files(&format!("tree = {wrong}")));
        assert!(
            error.message().contains("takes a name") && (error.file(), error.line()) == ("a.lua", Some(2)),
            "{error}"
        );
    }
}

/// As a networked game does: it runs ahead on a guess of the player's input, and goes back when the truth comes.
#[test]
fn rolling_back_and_running_again_gives_the_run_that_knew_the_input() {
    let scene = r#"(world: (size: (200, 200), edges: Walls), obstacles: [Circle(at: (100, 100), radius: 20)],
        agents: [(kind: "b", name: "you"), (kind: "a", count: 6)])"#;
    let chaser = "local animate = require 'lib.animate'\nreturn agent { crowd = true, memory = { hits = 0 },
        routine = function(me)
          await(go_to { 'you', within = 60 }) await(animate { 'hit', seconds = 0.1 })
          me.memory.hits += math.random() me:send('hit', { to = 'game' })
          if math.random() < 0.1 then world:spawn('a') me:remove() end
        end }";
    let frame = |simulation: &mut Simulation, input: [f32; 2]| {
        simulation.drive(AgentId(1), input).unwrap();
        ticks(simulation, 1);
        simulation.take_messages().len()
    };
    let mut dice = Dice(5);
    let inputs = Vec::from_iter((0..240).map(|_| [dice.share(), dice.share()].map(|it| 300.0 * it - 150.0)));
    let [mut plain, mut rolled] = [0; 2].map(|_| world(scene, &[("a", chaser), ("b", "")]));
    let mut hits = 0;
    for known in inputs.chunks(4) {
        let snapshot = rolled.snapshot();
        (0..dice.below(9)).for_each(|_| _ = frame(&mut rolled, [90.0, 0.0]));
        rolled.restore(&snapshot).unwrap();
        for input in known {
            let count = frame(&mut plain, *input);
            assert_eq!(frame(&mut rolled, *input), count);
            hits += count;
        }
        assert_eq!(rolled.state_digest(), plain.state_digest());
    }
    assert!(hits > 20, "{hits}");
}
