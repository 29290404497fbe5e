//! A game's replay in the studio.

use std::sync::Arc;

use super::*;
use crate::simulation::replay::playback::Journal;
use crate::{Loader, Obstacle, Spawn};

const GUARD: &str = "return agent { params = { pace = 30 }, body = { max_speed = param 'pace' },
    senses = { sight = 90, recall = 3 }, steer = blend { go_to 'player', seek 'mouse' },
    think = function(me) if game.alarm() then me.memory.heard = world.tick end end }";

/// With the game's state before each of its ticks, and after the last.
fn bench() -> (Bench, Vec<State>) {
    let scene = r#"(world: (size: (400, 300), edges: Walls), agents: [(kind: "guard", at: (50, 50))])"#;
    let files = [("s.ron", scene), ("guard.lua", "return agent {}"), ("player.lua", "return agent {}")];
    let mut bench = Bench::of(&files.map(|(name, text)| (name, text.as_bytes())), 1.0);
    std::fs::write(bench.folder.path().join("guard.lua"), GUARD).unwrap();
    let (loader, calls) = (Loader::file(bench.folder.path().join("s.ron")), std::cell::Cell::new(0));
    let alarm = move |_: &[crate::Data]| Ok((calls.replace(calls.get() + 1) == 77).into());
    let mut game = loader.clone().function("alarm", alarm).load().unwrap();
    game.start_recording().unwrap();
    let (you, mut states) = (game.spawn(Spawn::new("player").name("you")).unwrap(), Vec::new());
    for tick in 0..200_u8 {
        game.move_body(you, [100.0 + f32::from(tick), 80.0], [60.0, 0.0], None).unwrap();
        if tick == 100 {
            game.set_obstacles([Obstacle::Circle([130.0, 70.0], 9.0)]).unwrap();
            game.set("guard", "pace", 90).unwrap();
        }
        states.push(played_state(&mut game));
        game.step();
    }
    states.push(played_state(&mut game));
    let journal = Arc::new(Journal::read("bug.replay", &game.replay().unwrap(), None).unwrap());
    *bench.harness.state_mut() = Studio::new(Session::new(loader.replay(&journal, false).unwrap()));
    bench.session().player.point(Some(Vec2::new(5.0, 250.0)));
    bench.settle();
    (bench, states)
}

fn state_at(bench: &mut Bench, tick: usize) -> State {
    let ahead = tick as i64 - i64::from(bench.session().tick());
    bench.session().skip(ahead);
    bench.settle();
    played_state(&mut bench.session().simulation)
}

#[test]
fn it_opens_paused_at_its_end_and_every_moment_before_is_the_games() {
    let (mut bench, states) = bench();
    assert!(bench.session().is_paused && bench.session().tick() == 200);
    (bench.session().chosen, bench.session().shows_future) = (Some(1), true);
    for tick in [200, 3, 150, 99, 100, 101, 0, 200] {
        assert_eq!(state_at(&mut bench, tick), states[tick], "tick {tick}");
    }
    let simulation = &bench.session().simulation;
    assert_eq!(
        (simulation.agent(AgentId(1)).unwrap().memory("heard"), simulation.problems().next().map(ToString::to_string)),
        (77.into(), None)
    );

    bench.session().restart();
    assert!(bench.harness.state().sign().unwrap().1.contains("Replaying a game"));
    bench.session().is_paused = false;
    for _ in 0..400 {
        bench.session().update(1.0 / 60.0, &mut Nobody);
    }
    assert_eq!((bench.session().is_paused, played_state(&mut bench.session().simulation)), (true, states[200].clone()));
}

#[test]
fn an_edit_in_the_past_meets_what_the_game_did_at_the_time_that_it_did_it() {
    let (mut bench, states) = bench();
    state_at(&mut bench, 50);
    std::fs::write(bench.folder.path().join("guard.lua"), format!("-- Only a comment.\n{GUARD}")).unwrap();
    bench.session().simulation.reload().unwrap();
    bench.session().reloaded();
    for tick in [99, 200, 20, 120] {
        assert_eq!(state_at(&mut bench, tick), states[tick], "tick {tick}");
    }
    // Taking over leaves the game's body where it was.
    bench.session().play();
    bench.session().stop_playing();
    state_at(&mut bench, 160);
    assert_eq!(bench.session().simulation.find("you").unwrap().position(), [220.0, 80.0]);
}
