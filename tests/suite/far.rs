//! `when_far`: thinking less often while far from the player.

use ethogram::{AgentId, Data, Simulation};

use crate::support::*;

const SCENE: &str = r#"(world: (size: (2000, 400)), markers: {"camp": (1000, 100)}, agents: [(kind: "hero", name: "you", at: (50, 100)),
    (kind: "a", at: (200, 100)), (kind: "a", at: (1000, 100)), (kind: "a", at: (1900, 100))])"#;
const COUNTS: &str = "memory = { thoughts = 0, time = 0 },
    think = function(me, dt) me.memory.thoughts += 1 me.memory.time += dt me.memory.late = world.time - me.memory.time end";

fn scene(hero: &str, keys: &str) -> Simulation {
    world(SCENE, &[("hero", hero), ("a", &format!("{keys}, {COUNTS}"))])
}

/// How many each of the three has over the next ten seconds.
fn thoughts(simulation: &mut Simulation) -> [f64; 3] {
    let so_far = |simulation: &Simulation| {
        [2, 3, 4].map(|id| if let Data::Number(it) = memory(simulation, id, "thoughts") { it } else { -1.0 })
    };
    ticks(simulation, 1);
    let before = so_far(simulation);
    seconds(simulation, 10.0);
    std::array::from_fn(|nth| so_far(simulation)[nth] - before[nth])
}

#[test]
fn only_those_beyond_the_distance_think_less_and_the_world_wraps() {
    let played = "steer = controlled()";
    assert_eq!(thoughts(&mut scene(played, "when_far = false")), [600.0; 3]);
    assert_eq!(thoughts(&mut scene(played, "when_far = { beyond = 300, think_every = 0.5 }")), [600.0, 20.0, 600.0]);
    assert_eq!(thoughts(&mut scene(played, "think_every = 0.25, when_far = { beyond = 100 }")), [10.0; 3]);
    assert_eq!(thoughts(&mut scene(played, "think_every = 2, when_far = { beyond = 100 }")), [5.0; 3]);
}

#[test]
fn it_may_measure_from_a_name_a_kind_a_tag_or_a_marker() {
    for (from, expected) in [
        ("you", [600.0, 10.0, 600.0]),
        ("hero", [600.0, 10.0, 600.0]),
        ("star", [600.0, 10.0, 600.0]),
        ("camp", [10.0, 600.0, 10.0]),
    ] {
        let keys = format!("params = {{ far = 300 }}, when_far = {{ beyond = param 'far', from = '{from}' }}");
        assert_eq!(thoughts(&mut scene("tags = { 'star' }", &keys)), expected, "{from}");
    }
}

#[test]
fn nobody_is_far_until_there_is_a_player_and_a_games_own_is_one() {
    let mut simulation = scene("", "when_far = { beyond = 300 }");
    assert_eq!(thoughts(&mut simulation), [600.0; 3]);
    simulation.drive(AgentId(1), [0.0; 2]).unwrap();
    assert_eq!(thoughts(&mut simulation), [600.0, 10.0, 600.0]);
    simulation.move_body(AgentId(1), [900.0, 100.0], [0.0; 2], None).unwrap();
    assert_eq!(thoughts(&mut simulation), [10.0, 600.0, 10.0]);
}

#[test]
fn no_time_is_lost_as_the_player_comes_and_goes_and_it_saves_and_rewinds() {
    let scripts = [
        ("hero", "steer = cruise(), body = { max_speed = 700 }"),
        ("a", &format!("when_far = {{ beyond = 200, from = 'you' }}, {COUNTS}")),
    ];
    let scene = SCENE.replace("(50, 100)", "(50, 100), heading: 0");
    let mut simulation = world(&scene, &scripts);
    let (mut save, mut snapshot) = (Vec::new(), None);
    for tick in 0..600 {
        ticks(&mut simulation, 1);
        // A thought's own tick is counted in its `dt`, and is not yet in `world.time`.
        assert!(matches!(memory(&simulation, 3, "late"), Data::Number(late) if (late * 60.0 + 1.0).abs() < 1e-6));
        if tick == 333 {
            (save, snapshot) = (simulation.save().unwrap(), Some(simulation.snapshot()));
        }
    }
    let minds =
        |simulation: &Simulation| [2, 3, 4].map(|id| ["thoughts", "time"].map(|key| memory(simulation, id, key)));
    let (expected, mut resumed) = (minds(&simulation), loader(&scene, &scripts).resume("it", &save).unwrap());
    assert!(matches!(expected[1][0], Data::Number(30.0..300.0)));
    simulation.restore(&snapshot.unwrap()).unwrap();
    [&mut simulation, &mut resumed].into_iter().for_each(|it| ticks(it, 266));
    assert_eq!([minds(&simulation), minds(&resumed)], [expected.clone(), expected]);
}

#[test]
fn a_message_is_handled_at_once_and_a_state_may_stay_alert() {
    let keys = "when_far = { beyond = 100 }, on = { alarm = function() return 'alert' end }, start = 'calm',
        states = { calm = {}, alert = { when_far = false } }";
    let mut simulation = scene("steer = controlled()", keys);
    assert_eq!(thoughts(&mut simulation), [10.0; 3]);
    simulation.broadcast("a", "alarm", Data::Nil).unwrap();
    assert_eq!(thoughts(&mut simulation), [600.0; 3]);
}

#[test]
fn a_mistake_is_pointed_out() {
    for (keys, complaint) in [
        ("when_far = 600", "write when_far = { beyond = 600"),
        ("when_far = { think_every = 1 }", "needs a distance"),
        ("when_far = { beyond = 9, think_evry = 1 }", "did you mean `think_every`"),
        ("when_far = { beyond = -9 }", "`beyond`"),
        ("when_far = { beyond = 9, from = 'her0' }", "did you mean `hero`"),
    ] {
        let problem = first_problem(loader(SCENE, &[("hero", ""), ("a", &format!("\n{keys}"))]));
        assert!(problem.to_string().contains(complaint) && problem.line() == Some(2), "{problem}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn the_explanation_says_how_often_it_thinks_and_why() {
    let script = format!("return agent {{ when_far = {{ beyond = 300 }}, {COUNTS} }}");
    let folder =
        Folder::with(&[("s.ron", SCENE), ("a.lua", &script), ("hero.lua", "return agent { steer = controlled() }")]);
    assert!(
        folder
            .run("sim s.ron --ticks 5 --explain 3", 0)
            .0
            .contains("every 1 s, because it is over 300 from the player")
    );
    assert!(
        folder.run("sim s.ron --ticks 5 --explain 2", 0).0.contains("as usual, because it is within 300 of the player")
    );
}
