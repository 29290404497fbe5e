//! Arrival, with any body and any tick rate.

use crate::support::*;

const YARD: &str = r#"world: (size: (800, 600), edges: Walls), markers: {"goal": (300.3, 200.7)}"#;

/// The seconds after which a leaf succeeded, how far from the goal that was, and the speed a while later.
fn trip(scene: &str, body: &str, leaf: &str) -> Option<(f64, f32, f32)> {
    let script = format!(
        "body = {{ {body} }}, tree = sequence {{ {leaf}, action(function(me) me.memory.done = true end), wait(999) }}"
    );
    let mut simulation = world(scene, &[("a", &script)]);
    while memory(&simulation, 1, "done") == ethogram::Data::Nil {
        (simulation.time() < 90.0).then(|| ticks(&mut simulation, 1))?;
    }
    let (time, gap) = (simulation.time(), at(&simulation, 1).distance(vec2(300.3, 200.7)));
    seconds(&mut simulation, 5.0);
    Some((time, gap, velocity(&simulation, 1).length()))
}

#[test]
fn every_body_arrives_and_stops_at_every_tick_rate() {
    let (mut dice, mut failures) = (Dice(5), Vec::new());
    for _ in 0..400 {
        let (rate, radius) = (dice.pick(&[2, 5, 10, 30, 60, 240]), dice.pick(&[0.0, 0.001, 1.0, 6.0, 25.0]));
        let body = format!(
            "radius = {radius}, scale = 1, turn_rate = {}, smooth = {}, gain = {}, max_force = {}, max_speed = {}",
            dice.pick(&["nil", "20", "90", "720"]),
            dice.pick(&[0.0, 0.0, 0.2, 0.5]),
            dice.pick(&[2, 10, 100]),
            dice.pick(&[60, 200, 5000]),
            dice.pick(&[100, 300]),
        );
        let (leaf, within, wall) = dice.pick(&[
            ("arrive 'goal'", 0.0, ""),
            ("go_to 'goal'", 0.0, ""),
            ("go_to 'goal'", 0.0, "Wall(from: (200, 40), to: (200, 400))"),
            ("go_to { 'goal', within = 30 }", 30.0, ""),
            ("orca { go_to 'goal' }", 0.0, ""),
            ("follow_path { vec(150, 300), vec(300.3, 200.7), reach = 10 }", 0.0, ""),
        ]);
        let start = dice.pick(&["(100, 100)", "(300, 230)", "(310, 195)"]);
        let (heading, speed) = (dice.below(360), dice.pick(&[0, 100]));
        let scene = format!(
            r#"(tick_rate: {rate}, {YARD}, obstacles: [{wall}],
            agents: [(kind: "a", at: {start}, heading: {heading}, speed: {speed})])"#
        );
        let result = trip(&scene, &body, leaf);
        // The tree hears of it a tick later.
        let allowed = f32::max(radius, within) + 0.05 + 300.0 / rate as f32;
        if !result.is_some_and(|(_, gap, speed)| gap <= allowed && speed < 1.0) {
            failures.push(format!("{result:?}: {leaf} {wall} from {start} {heading} {speed} at {rate}, {body}"));
        }
    }
    assert!(failures.is_empty(), "{} failed:\n{}", failures.len(), failures.join("\n"));
}

#[test]
fn a_point_arrives_far_from_the_origin_and_in_metres() {
    for (scene, body) in [
        (r#"markers: {"goal": (90000.3, 90000.7)}, agents: [(kind: "a", at: (89900, 89950))]"#, "radius = 0"),
        (r#"markers: {"goal": (3.003, 2.007)}, agents: [(kind: "a", at: (1, 1))]"#, "radius = 0, scale = 0.02"),
    ] {
        let scene = format!("(world: (edges: Open), {scene})");
        assert!(trip(&scene, body, "go_to 'goal'").is_some_and(|(time, ..)| time < 5.0), "{scene}");
    }
}

#[test]
fn a_walker_with_no_path_stops_within_its_braking_distance() {
    let scene = r#"(world: (edges: Open), obstacles: [Circle(at: (0, 500), radius: 80)], markers: {"inside": (0, 500)},
        agents: [(kind: "a", at: (0, 0), velocity: (100, 0))])"#;
    for steer in ["go_to 'inside'", "orca { go_to 'inside' }", "blend { go_to 'inside', separate() }"] {
        for more in ["", "crowd = true,"] {
            let mut simulation = world(scene, &[("a", &format!("{more} steer = {steer}"))]);
            seconds(&mut simulation, 3.0);
            assert_near(at(&simulation, 1), vec2(100.0 * 100.0 / (2.0 * 200.0), 0.0), 2.0);
        }
    }
    let mut simulation = world(scene, &[("a", "steer = priority { go_to 'inside', cruise() }")]);
    seconds(&mut simulation, 3.0);
    assert_near(at(&simulation, 1), vec2(300.0, 0.0), 0.1);
}
