//! The module for needs and offers.

use ethogram::{Data, Simulation};

use crate::support::*;

const PIG: &str = r#"local needs = require "lib.needs" { hunger = 0, sleep = 0 }
return agent {
  params = { hunger = 1, sleep = 1, sloth = 0.05 }, memory = { hunger = 0.8, sleep = 0.6 },
  personalities = { sleepy = { sleep = 2 }, lazy = { sloth = 0.5 } },
  think = needs.grow, start = "potter", states = { eat = needs.meet "hunger", doze = needs.meet "sleep", potter = { steer = stop() } },
}"#;

fn sty(pigs: &str, things: &[(&str, i32, &str)]) -> Simulation {
    let entries: String = things.iter().map(|(kind, x, _)| format!("(kind: {kind:?}, at: ({x}, 0)),")).collect();
    let scripts: Vec<String> =
        things.iter().map(|it| format!("tags = 'offer', body = {{ radius = 0 }}, {}", it.2)).collect();
    let scripts = things.iter().zip(&scripts).map(|(thing, script)| (thing.0, &**script)).chain([("pig", PIG)]);
    world(&format!("(world: (edges: Open), agents: [{pigs}, {entries}])"), &Vec::from_iter(scripts))
}

fn need(simulation: &Simulation, id: u32, name: &str) -> f64 {
    let Data::Number(level) = memory(simulation, id, name) else { panic!() };
    (level * 100.0).round()
}

#[test]
fn an_agent_picks_by_its_needs_its_personality_and_the_distance() {
    // The feast is worth 0.64, less 0.1 or 1 for its distance. The straw is worth 0.36 or 0.72, less 0.025 or 0.25.
    let things = [("feast", 400, "params = { hunger = 1 }"), ("straw", -100, "params = { sleep = 1 }")];
    for (personality, expected) in [("", "eat"), ("sleepy", "doze"), ("lazy", "doze")] {
        let mut simulation = sty(&format!("(kind: \"pig\", at: (0, 0), personality: {personality:?})"), &things);
        seconds(&mut simulation, 0.5);
        assert_eq!((state(&simulation, 1), velocity(&simulation, 1).x > 0.0), (expected.into(), expected == "eat"));
    }
}

#[test]
fn a_new_kind_of_thing_is_used_with_no_change_to_the_agents_and_a_visit_gives_what_was_offered() {
    let pig = r#"(kind: "pig", at: (0, 0))"#;
    let mut simulation = sty(pig, &[("rock", 50, "params = { fun = 1 }")]);
    seconds(&mut simulation, 2.0);
    assert_eq!(state(&simulation, 1), "potter");

    let mut simulation = sty(pig, &[("wallow", 50, "params = { hunger = 0.8, sleep = 0.5, seconds = 2 }")]);
    seconds(&mut simulation, 1.5);
    assert!((20.0..70.0).contains(&need(&simulation, 1, "hunger")));
    while need(&simulation, 1, "hunger") > 0.0 {
        ticks(&mut simulation, 1);
    }
    assert_eq!(need(&simulation, 1, "sleep"), 10.0);
}

#[test]
fn a_line_is_served_from_the_front_one_at_a_time() {
    let trough = "params = { hunger = 0.8, seconds = 2, serves = 1 }, slots = { vec(0, 20), vec(0, 40), vec(0, 60), line = true }";
    let mut simulation =
        sty(r#"(kind: "pig", count: 3, area: Circle(at: (0, 60), radius: 40))"#, &[("trough", 0, trough)]);
    for _ in 0..15 * 60 {
        ticks(&mut simulation, 1);
        let hungers = [1, 2, 3].map(|id| need(&simulation, id, "hunger"));
        assert!(
            hungers.is_sorted() && hungers.iter().filter(|it| (2.0..79.0).contains(*it)).count() <= 1,
            "{hungers:?}"
        );
    }
    assert_eq!(need(&simulation, 3, "hunger"), 0.0);
}
