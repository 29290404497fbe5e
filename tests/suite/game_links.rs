//! Off-mesh links, crossed by bodies that a game moves.

use ethogram::{AgentId, Level, Loader, Obstacle, Simulation};

use crate::support::*;

const FROM: Vec2 = vec2(80.0, 50.0);
const TO: Vec2 = vec2(120.0, 50.0);

fn files(more: &str, count: usize) -> Loader {
    let walker = format!(
        "body = {{ radius = 4, max_speed = 60, max_force = 600 }}, steer = go_to 'goal', {more}
        on = {{ reach_link = function(me, it) print('reach', it.data) end,
                leave_link = function(me, it) print('leave', it.data) end }}"
    );
    let entries =
        String::from_iter((0..count).map(|nth| format!(r#"(kind: "a", at: (20, {}), heading: 0),"#, 20 + 15 * nth)));
    loader(&format!("(agents: [{entries}])"), &[("a", &walker)])
}

/// A wall cuts the world in two, and only the link crosses it.
fn level(seconds: f32, is_one_way: bool) -> Level {
    let level = Level::new([200.0, 100.0]).wall(Obstacle::Rect([100.0, 50.0], [20.0, 100.0]));
    level.link("ladder", FROM.into(), TO.into(), seconds, is_one_way).marker("goal", [180.0, 80.0])
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Game {
    /// It knows nothing of links, and has no wall there.
    Walks,
    Teleports,
    TeleportsAtOnce,
    Slides,
}

impl Game {
    fn frame(self, simulation: &mut Simulation) {
        let ids = Vec::from_iter(simulation.agents().map(|agent| agent.id()));
        for id in ids {
            let agent = simulation.agent(id).unwrap();
            let wanted = Vec2::from(agent.wanted_velocity());
            let (at, velocity) = match (self, agent.link()) {
                (Self::Slides, Some(link)) => (Vec2::from(link.from).lerp(link.to.into(), link.progress), Vec2::ZERO),
                (Self::Teleports, Some(link)) if link.progress == 1.0 => (link.to.into(), Vec2::ZERO),
                (Self::TeleportsAtOnce, Some(link)) => (link.to.into(), Vec2::ZERO),
                _ => (Vec2::from(agent.position()) + wanted / 60.0, wanted),
            };
            simulation.move_body(id, at.into(), velocity.into(), None).unwrap();
        }
        ticks(simulation, 1);
    }
}

const GAMES: [Game; 4] = [Game::Walks, Game::Teleports, Game::TeleportsAtOnce, Game::Slides];

#[test]
fn however_a_game_takes_a_body_across_it_reaches_and_leaves_the_link_once_and_goes_on() {
    for (game, more, seconds) in
        GAMES.into_iter().flat_map(|game| [(game, "", 0.0), (game, "", 1.0), (game, "crowd = true,", 1.0)])
    {
        let mut simulation = files(more, 1).level(level(seconds, false)).load().unwrap();
        let mut waiting = 0;
        for _ in 0..480 {
            game.frame(&mut simulation);
            let agent = simulation.agent(AgentId(1)).unwrap();
            if let Some(link) = agent.link() {
                assert_eq!((&*link.name, link.from, link.to), ("ladder", FROM.into(), TO.into()));
                waiting += usize::from(link.progress < 1.0);
                assert!(link.progress == 1.0 || agent.wanted_velocity() == [0.0; 2]);
            }
        }
        assert_eq!(printed(&mut simulation), ["reach\tladder", "leave\tladder"], "{game:?} {more} {seconds}");
        assert_near(at(&simulation, 1), vec2(180.0, 80.0), 1.0);
        let is_timed = matches!(game, Game::Walks | Game::Teleports);
        assert!(!is_timed || (waiting as f32 - 60.0 * seconds).abs() <= 2.0, "{game:?} waited {waiting} ticks");
    }
}

#[test]
fn a_crowd_of_such_bodies_all_cross() {
    for game in GAMES {
        let mut simulation = files("crowd = true,", 5).level(level(0.5, false)).load().unwrap();
        (0..1200).for_each(|_| game.frame(&mut simulation));
        assert!(positions(&simulation).iter().all(|at| at.x > 140.0), "{game:?}: {:?}", positions(&simulation));
        assert_eq!(printed(&mut simulation).len(), 10, "{game:?}");
    }
}

#[test]
fn a_crossing_goes_on_through_a_save_and_ends_if_the_body_is_released() {
    let mut simulation = files("", 1).level(level(1.0, false)).load().unwrap();
    while simulation.agent(AgentId(1)).unwrap().link().is_none_or(|link| link.progress < 0.5) {
        Game::Slides.frame(&mut simulation);
    }
    let path = simulation.path(AgentId(1)).unwrap();
    assert_eq!(path, [at(&simulation, 1).into(), TO.into(), [180.0, 80.0]]);
    let save = simulation.save().unwrap();
    let [mut resumed, mut released] = [0; 2].map(|_| files("", 1).resume("save", &save).unwrap());
    assert_eq!(resumed.agent(AgentId(1)).unwrap().link(), simulation.agent(AgentId(1)).unwrap().link());
    released.release(AgentId(1)).unwrap();
    for _ in 0..240 {
        [&mut simulation, &mut resumed].into_iter().for_each(|it| Game::Slides.frame(it));
        ticks(&mut released, 1);
    }
    assert_eq!(resumed.state_digest(), simulation.state_digest());
    [resumed, released].iter().for_each(|it| assert_near(at(it, 1), vec2(180.0, 80.0), 1.0));
}

#[test]
fn a_body_that_is_left_at_the_near_end_goes_on_waiting_and_a_one_way_link_has_no_way_back() {
    let mut simulation = files("", 1).level(level(0.2, true)).load().unwrap();
    for _ in 0..200 {
        simulation.move_body(AgentId(1), FROM.into(), [0.0; 2], None).unwrap();
        ticks(&mut simulation, 1);
    }
    assert_eq!(printed(&mut simulation), ["reach\tladder"]);
    assert_eq!(simulation.agent(AgentId(1)).unwrap().wanted_velocity(), [60.0, 0.0]);

    for (is_one_way, expected) in [(true, "false"), (false, "true")] {
        let asker = "think = function(me) if world.tick == 0 then print(me:way(vec(20, 20)) < math.huge) end end";
        let files = loader(r#"(agents: [(kind: "a", at: "goal")])"#, &[("a", asker)]);
        let mut simulation = files.level(level(0.2, is_one_way)).load().unwrap();
        ticks(&mut simulation, 1);
        assert_eq!(printed(&mut simulation), [expected]);
    }
}
