//! Each behaviour against its rule.

use crate::support::*;

/// With these a body reaches whatever velocity it wants in one tick.
const NIMBLE: &str = "body = { max_force = 1e6, gain = 60, max_speed = 100 }";

/// The velocity after one tick of an agent at the origin that was moving at (0, 10).
fn wants(steer: &str, others: &str) -> Vec2 {
    let scene = format!(
        r#"(world: (edges: Open), flows: {{"east": Uniform(direction: (5, 0)), "whirl": Vortex(at: (0, 50))}},
        agents: [(kind: "a", at: (0, 0), velocity: (0, 10)), {others}])"#
    );
    let mut simulation =
        world(&scene, &[("a", &format!("{NIMBLE}, senses = {{ sight = 1000 }}, steer = {steer}")), ("b", "")]);
    ticks(&mut simulation, 1);
    velocity(&simulation, 1)
}

#[test]
fn each_behaviour_wants_the_velocity_that_its_rule_gives() {
    let prey = r#"(kind: "b", at: (90, 0), velocity: (0, 80))"#;
    let pair = r#"(kind: "b", at: (10, 0), velocity: (3, 0)), (kind: "b", at: (0, -20), velocity: (0, 4))"#;
    let (unchanged, along) = (vec2(0.0, 10.0), |x: f32, y: f32| vec2(x, y).normalize() * 100.0);
    let cases = [
        ("seek(vec(30, 40))", "", vec2(60.0, 80.0)),
        ("seek { vec(30, 40), speed = function(me) return me.speed * 5 end }", "", vec2(30.0, 40.0)),
        (r#"seek "b""#, "", unchanged),
        ("flee(vec(30, 40))", "", vec2(-60.0, -80.0)),
        ("flee { vec(30, 40), within = 49 }", "", unchanged),
        ("arrive { vec(30, 40), slow_radius = 200 }", "", vec2(15.0, 20.0)),
        ("arrive { vec(30, 40), tolerance = 51 }", "", Vec2::ZERO),
        (r#"pursue "b""#, prey, along(90.0, 80.0 * 90.0 / 180.0)),
        (r#"pursue { "b", max_prediction = 0.25 }"#, prey, along(90.0, 20.0)),
        (r#"evade "b""#, prey, along(-90.0, -40.0)),
        (r#"match_velocity "b""#, prey, vec2(0.0, 80.0)),
        ("stop()", "", Vec2::ZERO),
        ("cruise { speed = 30 }", "", vec2(0.0, 30.0)),
        ("wander { jitter = 0 }", "", vec2(0.0, 100.0)),
        (r#"follow_flow "east""#, "", vec2(100.0, 0.0)),
        (r#"follow_flow "whirl""#, "", vec2(100.0, 0.0)),
        (r#"separate "b""#, pair, along(-10.0 / 100.0, 20.0 / 400.0)),
        (r#"separate { "b", radius = 15 }"#, pair, vec2(-100.0, 0.0)),
        (r#"align "b""#, pair, vec2(60.0, 80.0)),
        ("cohere()", pair, along(10.0, -20.0)),
        (r#"cohere "a""#, pair, unchanged),
        (
            "blend { seek { vec(1, 0), weight = 0.25 }, seek { vec(0, 1), weight = 0.5 } }",
            "",
            unchanged + 0.25 * vec2(100.0, -10.0) + 0.5 * vec2(0.0, 90.0),
        ),
        (r#"priority { seek "b", function() end, seek(vec(-1, 0)), stop() }"#, "", vec2(-100.0, 0.0)),
        ("when { function() return false end, function() error() end }", "", unchanged),
        ("function(me) return me:steer(vec(7, 8)) end", "", vec2(7.0, 8.0)),
        ("context { seek(vec(30, 40)) }", "", vec2(60.0, 80.0)),
        (r#"require("lib.safe_evade")(vec(75, 0), 40)"#, "", vec2(-60.0, 0.0)),
        (r#"require("lib.safe_evade")(vec(300, 0), 40)"#, "", vec2(-40.0, 0.0)),
        (r#"require("lib.safe_evade")(vec(550, 0), 40)"#, "", vec2(-24.0, 0.0)),
    ];
    for (steer, others, expected) in cases {
        assert!(wants(steer, others).distance(expected) < 0.01, "{steer}: {} and not {expected}", wants(steer, others));
    }
}

#[test]
fn budget_gives_each_child_what_is_left() {
    let mut simulation = one("body = { max_force = 100 }, steer = budget { function() return vec(60, 0) end, \
                              function() return vec(0, 90) end, stop() }");
    ticks(&mut simulation, 1);
    assert_near(velocity(&simulation, 1) * 60.0, vec2(60.0, 40.0), 0.01);
}

#[test]
fn station_keepers_end_up_where_their_rules_say() {
    let cases = [
        (r#"interpose { "b", vec(0, 200) }"#, vec2(150.0, 100.0)),
        (r#"follow_leader { "b", behind = 50 }"#, vec2(300.0, -50.0)),
        (r#"formation { "b", offset = vec(-20, 30) }"#, vec2(270.0, -20.0)),
        (r#"hide { vec(0, -300), margin = 10 }"#, vec2(0.0, 156.0)),
    ];
    for (steer, expected) in cases {
        let scene = r#"(world: (edges: Open), obstacles: [Circle(at: (0, 100), radius: 40)], agents: [(kind: "a", at: (90, 0)), (kind: "b", name: "b", at: (300, 0), heading: 90)])"#;
        let mut simulation = world(scene, &[("a", &format!("steer = {steer}")), ("b", "")]);
        seconds(&mut simulation, 10.0);
        assert!(at(&simulation, 1).distance(expected) < 0.5, "{steer}: {}", at(&simulation, 1));
    }
}

#[test]
fn orbit_keeps_its_radius_and_face_turns_on_the_spot() {
    let mut simulation = one("steer = orbit { vec(300, 0), radius = 80 }");
    seconds(&mut simulation, 10.0);
    assert!(
        (at(&simulation, 1).distance(vec2(300.0, 0.0)) - 80.0).abs() < 2.0 && velocity(&simulation, 1).length() > 95.0
    );
    let mut simulation = one("steer = face(vec(0, -9))");
    ticks(&mut simulation, 2);
    assert_eq!((at(&simulation, 1), simulation.agents().next().unwrap().heading()), (Vec2::ZERO, [0.0, -1.0]));
}

#[test]
fn contain_keeps_wanderers_in_their_zone() {
    let scene =
        r#"(zones: {"pen": Rect(at: (300, 300), size: (240, 160))}, agents: [(kind: "a", count: 30, at: (300, 300))])"#;
    let mut simulation = world(scene, &[("a", r#"steer = priority { contain "pen", wander() }"#)]);
    for _ in 0..1200 {
        simulation.step();
        assert!(positions(&simulation).iter().all(|at| (*at - 300.0).abs().cmple(vec2(120.0, 80.0)).all()));
    }
}

#[test]
fn wander_normal_turns_by_sigma_and_flags_one_turn_in_twenty_two() {
    let think = "think = function(me) if me.sharp_turn then print() end end";
    let mut simulation = one(&format!("{NIMBLE}, steer = wander_normal(), {think}"));
    let mut turn = || {
        let before = Vec2::from(simulation.agents().next().unwrap().heading());
        simulation.step();
        before.angle_to(velocity(&simulation, 1)).to_degrees()
    };
    let deviation = ((0..8000).map(|_| turn().powi(2)).sum::<f32>() / 8000.0).sqrt();
    assert!((deviation - 22.5).abs() < 0.7, "{deviation}");
    assert!((printed(&mut simulation).len() as f32 / 8000.0 - 0.0455).abs() < 0.008);
}

#[test]
fn a_formation_closes_up_when_one_is_lost() {
    let scene =
        r#"(agents: [(kind: "b", name: "chief", at: (600, 300), heading: 0), (kind: "a", count: 3, at: (300, 300))])"#;
    let mut simulation =
        world(scene, &[("a", r#"steer = formation { "chief", shape = "column", spacing = 40 }"#), ("b", "")]);
    seconds(&mut simulation, 8.0);
    assert_near(at(&simulation, 4), vec2(480.0, 300.0), 0.5);
    simulation.remove(ethogram::AgentId(2)).unwrap();
    seconds(&mut simulation, 4.0);
    assert_near(at(&simulation, 4), vec2(520.0, 300.0), 0.5);
}

#[test]
fn queue_holds_back_behind_a_slower_agent() {
    let scene = r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0), heading: 0), (kind: "b", at: (100, 0), velocity: (20, 0))])"#;
    let mut simulation = world(scene, &[("a", "steer = priority { queue(), cruise() }"), ("b", "")]);
    seconds(&mut simulation, 10.0);
    assert!((12.0..45.0).contains(&(at(&simulation, 2).x - at(&simulation, 1).x)));
}

#[test]
fn go_to_takes_a_gap_that_fits_and_says_when_none_does() {
    let scene = r#"(world: (size: (400, 400), edges: Walls), obstacles: [Wall(from: (200, 0), to: (200, 60)), Wall(from: (200, 90), to: (200, 400))],
        agents: [(kind: "a", at: (50, 300), params: {"size": 10}), (kind: "a", at: (50, 350), params: {"size": 20})])"#;
    let script = r#"params = { size = 1 }, body = { radius = param "size" }, steer = go_to(vec(350, 300)), on = { no_way = function(me) print(me.id, me.no_way) end }"#;
    let mut simulation = world(scene, &[("a", script)]);
    // The way by the corner at (200, 90) is 2 * hypot(150, 210) = 516 long, at 100 a second.
    seconds(&mut simulation, 7.5);
    assert_near(at(&simulation, 1), vec2(350.0, 300.0), 0.5);
    assert_eq!(printed(&mut simulation), ["2\ttrue"]);
    simulation.set_obstacles([ethogram::Obstacle::Wall([200.0, 100.0], [200.0, 400.0])]).unwrap();
    seconds(&mut simulation, 10.0);
    assert_near(at(&simulation, 2), vec2(350.0, 300.0), 0.5);
}

#[test]
fn go_to_follows_a_target_that_moves() {
    let scene = r#"(world: (edges: Walls), obstacles: [Rect(at: (300, 300), size: (40, 400))], agents: [(kind: "a", at: (100, 300))])"#;
    let mut simulation = world(scene, &[("a", r#"steer = go_to "mouse""#)]);
    for target in [[500.0, 300.0], [200.0, 200.0]] {
        simulation.set_mouse(Some(target));
        seconds(&mut simulation, 9.0);
        assert_near(at(&simulation, 1), target.into(), 0.5);
    }
}

#[test]
fn a_director_applies_a_behaviour_from_above() {
    let scene =
        r#"(world: (edges: Open), director: "wind", agents: [(kind: "a", at: (0, 0)), (kind: "b", at: (0, 0))])"#;
    let wind = "return director { apply = { light = function() return vec(0, 60) end } }";
    let mut simulation = world(
        scene,
        &[("a", r#"tags = { "light" }, steer = function() return vec(30, 0) end"#), ("b", ""), ("wind", wind)],
    );
    seconds(&mut simulation, 1.0);
    assert_near(velocity(&simulation, 1), vec2(30.0, 60.0), 0.01);
    assert_eq!(velocity(&simulation, 2), Vec2::ZERO);
}
