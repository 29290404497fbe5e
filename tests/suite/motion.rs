//! The integrator, and the ways in which steering usually goes wrong.

use crate::support::*;

#[test]
fn seek_follows_the_stated_formulas() {
    let mut simulation = world(
        r#"(tick_rate: 30, world: (edges: Open), agents: [(kind: "a", at: (0, 0), velocity: (0, 40))])"#,
        &[("a", "body = { mass = 2, gain = 50, max_force = 300, max_speed = 80 }, steer = seek(vec(500, -100))")],
    );
    let (mut position, mut speed) = (glam::DVec2::ZERO, glam::dvec2(0.0, 40.0));
    for _ in 0..90 {
        let desired = (glam::dvec2(500.0, -100.0) - position).normalize() * 80.0;
        speed = (speed + (2.0 * 30.0 * (desired - speed)).clamp_length_max(300.0) / 2.0 / 30.0).clamp_length_max(80.0);
        position += speed / 30.0;
    }
    seconds(&mut simulation, 3.0);
    assert_near(at(&simulation, 1), position.as_vec2(), 0.01);
}

#[test]
fn with_no_force_an_agent_coasts_and_wraps() {
    let mut simulation =
        world(r#"(world: (size: (100, 100)), agents: [(kind: "a", at: (90, 10), velocity: (30, -40))])"#, &[("a", "")]);
    seconds(&mut simulation, 1.0);
    assert_near(at(&simulation, 1), vec2(20.0, 70.0), 0.01);
}

#[test]
fn a_lower_max_speed_is_reached_at_max_force() {
    let mut simulation = world(
        r#"(agents: [(kind: "a", velocity: (100, 0))])"#,
        &[(
            "a",
            r#"body = { max_force = 60 }, start = "fast", states = { fast = { think = function() return "slow" end }, slow = { body = { max_speed = 10 } } }"#,
        )],
    );
    seconds(&mut simulation, 0.5);
    assert_near(velocity(&simulation, 1), vec2(70.0, 0.0), 0.01);
    seconds(&mut simulation, 2.0);
    assert_near(velocity(&simulation, 1), vec2(10.0, 0.0), 0.01);
}

#[test]
fn the_heading_turns_no_faster_than_turn_rate() {
    let mut simulation = one("body = { turn_rate = 45 }, steer = seek(vec(0, 5000))");
    seconds(&mut simulation, 1.0);
    assert_near(simulation.agents().next().unwrap().heading().into(), Vec2::ONE.normalize(), 0.001);
}

#[test]
fn arrive_stops_on_the_target_without_overshoot() {
    for (rate, mass) in [15, 60, 240].into_iter().flat_map(|rate| [0.1, 1.0, 10.0].map(|mass| (rate, mass))) {
        let scene = format!(
            r#"(tick_rate: {rate}, world: (edges: Open), agents: [(kind: "a", at: (0, 0), velocity: (10, 0))])"#
        );
        let script = format!(
            "body = {{ max_speed = 10, mass = {mass}, max_force = {} }}, steer = arrive(vec(30, 0))",
            5.0 * mass
        );
        let mut simulation = world(&scene, &[("a", &script)]);
        for _ in 0..10 * rate {
            simulation.step();
            assert!(at(&simulation, 1).x <= 30.01, "{rate} Hz, mass {mass}");
            assert_eq!(simulation.agents().next().unwrap().heading(), [1.0, 0.0]);
        }
        assert_near(at(&simulation, 1), vec2(30.0, 0.0), 0.02);
        assert_near(velocity(&simulation, 1), Vec2::ZERO, 0.001);
    }
}

#[test]
fn agents_on_one_point_come_apart() {
    let mut simulation =
        world(r#"(agents: [(kind: "a", count: 100, at: (300, 300))])"#, &[("a", "steer = separate()")]);
    seconds(&mut simulation, 1.0);
    assert!(positions(&simulation).iter().all(|at| at.is_finite()));
    assert!(closest_pair(&positions(&simulation)) > 0.5);
}

#[test]
fn a_target_at_the_agents_own_position_is_harmless() {
    for behaviour in
        ["seek", "flee", "arrive", "pursue", "evade", "orbit", "face", "hide", "go_to", "follow_leader", "formation"]
    {
        let mut simulation = one(&format!("steer = {behaviour}(function(me) return me.position end)"));
        ticks(&mut simulation, 10);
        assert!(at(&simulation, 1).is_finite(), "{behaviour}");
    }
}

#[test]
fn a_nan_from_a_script_is_an_error_at_its_line() {
    let error =
        first_problem(loader(ONE, &[("a", "\nsteer = function(me)\nlocal v = me.velocity / 0\n return v end")]));
    assert_eq!((error.line(), error.hint().unwrap().contains("division by zero")), (Some(4), true));
}

#[test]
fn wandering_spreads_alike_at_any_tick_rate() {
    for behaviour in
        ["wander()", "wander_normal { sigma = 4 }", "wander_brownian()", r#"require("lib.point_wander")()"#]
    {
        let spread = |rate: u32| {
            let scene = format!(
                r#"(tick_rate: {rate}, world: (edges: Open), agents: [(kind: "a", count: 1500, at: (0, 0), velocity: (100, 0))])"#
            );
            let mut simulation = world(&scene, &[("a", &format!("steer = {behaviour}"))]);
            seconds(&mut simulation, 1.0);
            (positions(&simulation).iter().map(|at| at.y * at.y).sum::<f32>() / 1500.0).sqrt()
        };
        let (slow, fast) = (spread(30), spread(240));
        assert!(slow > 3.0 && (slow / fast - 1.0).abs() < 0.1, "{behaviour}: {slow} and {fast}");
    }
}

/// Agents that each go to the point opposite their start. Returns the closest that two came.
fn swap_across_a_circle(count: usize, steer: &str) -> f32 {
    let starts: Vec<Vec2> = (0..count)
        .map(|nth| (Vec2::from_angle(std::f32::consts::TAU * nth as f32 / count as f32) * 200.0).round())
        .collect();
    let agents: String = starts.iter().map(|at| format!(r#"(kind: "a", at: ({}, {})),"#, at.x, at.y)).collect();
    let script = format!(
        "local function goal(me) return me.memory.goal end\nreturn agent {{ enter = function(me) me.memory.goal = \
         -me.position end, {steer} }}"
    );
    let mut simulation = world(&format!("(world: (edges: Open), agents: [{agents}])"), &[("a", &script)]);
    let closest = (0..1500)
        .map(|_| {
            ticks(&mut simulation, 1);
            closest_pair(&positions(&simulation))
        })
        .fold(f32::INFINITY, f32::min);
    positions(&simulation).into_iter().zip(starts).for_each(|(end, start)| assert_near(end, -start, 2.0));
    closest
}

#[test]
fn symmetrical_meetings_do_not_deadlock() {
    for count in [2, 8] {
        assert!(
            swap_across_a_circle(count, "body = { solid = true }, steer = priority { avoid_agents(), arrive(goal) }")
                >= 11.9
        );
        assert!(swap_across_a_circle(count, "body = { max_force = 2000 }, steer = orca { arrive(goal) }") >= 12.0);
        swap_across_a_circle(count, "body = { solid = true }, steer = arrive(goal)");
    }
}

#[test]
fn an_agent_aimed_at_an_obstacles_centre_gets_round() {
    for obstacle in [
        "Circle(at: (200, 0), radius: 40)",
        "Rect(at: (200, 0), size: (80, 80))",
        "Wall(from: (200, -40), to: (200, 40))",
    ] {
        for steer in [
            "priority { avoid_obstacles(), arrive(vec(400, 0)) }",
            "blend { avoid_obstacles { weight = 3 }, arrive(vec(400, 0)) }",
            "go_to(vec(400, 0))",
        ] {
            let scene = format!(
                r#"(world: (edges: Open), obstacles: [{obstacle}], agents: [(kind: "a", at: (0, 0), heading: 0)])"#
            );
            let mut simulation = world(&scene, &[("a", &format!("steer = {steer}"))]);
            seconds(&mut simulation, 15.0);
            assert!(
                at(&simulation, 1).distance(vec2(400.0, 0.0)) < 1.0,
                "{obstacle} with {steer}: {}",
                at(&simulation, 1)
            );
        }
    }
}

#[test]
fn paths_are_walked_in_order_to_the_end() {
    let crossing = [(300, 300), (300, 0), (0, 300), (150, 150), (150, 150), (500, 100)];
    let cases = [
        (&crossing[..], "", "reach = 20"),
        (&crossing, "", r#"reach = 20, mode = "corridor""#),
        (&[(200, 0), (200, 40), (160, 40), (400, 400)], "max_speed = 200, max_force = 100", "reach = 5"),
        (&[(80, 60)], "", "reach = 20"),
    ];
    for (points, body, options) in cases {
        let scene = format!(
            r#"(world: (edges: Open), paths: {{"p": (points: {points:?})}}, agents: [(kind: "a", at: (0, 0))])"#
        );
        let mut simulation =
            world(&scene, &[("a", &format!(r#"body = {{ {body} }}, steer = follow_path {{ "p", {options} }}"#))]);
        let mut ahead = points.iter().map(|&(x, y)| vec2(x as f32, y as f32)).peekable();
        for _ in 0..2400 {
            simulation.step();
            ahead.next_if(|point| point.distance(at(&simulation, 1)) <= 21.0);
        }
        assert_eq!(ahead.next(), None, "{options}");
        let (x, y) = points[points.len() - 1];
        assert_near(at(&simulation, 1), vec2(x as f32, y as f32), 0.1);
    }
}

#[test]
fn a_wall_of_no_thickness_holds_at_any_speed_and_pressure() {
    let wall = "obstacles: [Wall(from: (500, -1e6), to: (500, 1e6))], world: (edges: Open)";
    let cases = [
        ("count: 20", "body = { max_speed = 36000, max_force = 1e7, gain = 60 }"),
        ("count: 200", "body = { solid = true, max_force = 2000 }"),
    ];
    for (count, body) in cases {
        let scene = format!(r#"({wall}, agents: [(kind: "a", {count}, area: Rect(at: (300, 0), size: (300, 300)))])"#);
        let mut simulation = world(&scene, &[("a", &format!("{body}, steer = seek(vec(900, 0))"))]);
        for _ in 0..240 {
            simulation.step();
            assert!(positions(&simulation).iter().all(|at| at.x <= 494.01), "{body}");
        }
    }
}

#[test]
fn an_agent_that_starts_inside_an_obstacle_gets_out() {
    let scene = r#"(obstacles: [Rect(at: (100, 100), size: (80, 80)), Circle(at: (400, 100), radius: 50)],
        agents: [(kind: "a", at: (100, 100)), (kind: "a", at: (400, 100))])"#;
    let simulation = world(scene, &[("a", "")]);
    assert!((at(&simulation, 1) - 100.0).abs().max_element() >= 46.0);
    assert!(at(&simulation, 2).distance(vec2(400.0, 100.0)) >= 56.0);
}

#[test]
fn a_wanderer_gets_out_of_any_corner() {
    for (degrees, avoid) in [30.0_f32, 60.0, 90.0]
        .into_iter()
        .flat_map(|degrees| ["avoid_obstacles", "avoid_by_feelers"].map(|avoid| (degrees, avoid)))
    {
        let end = Vec2::from_angle((180.0 - degrees / 2.0).to_radians()) * 200.0;
        let walls = format!("Wall(from: (0, 0), to: ({0}, {1})), Wall(from: (0, 0), to: ({0}, -{1}))", end.x, end.y);
        let scene = format!(
            r#"(world: (edges: Open), obstacles: [{walls}], agents: [(kind: "a", count: 20, at: (-110, 0), velocity: (100, 0))])"#
        );
        let mut simulation = world(&scene, &[("a", &format!("steer = priority {{ {avoid}(), wander() }}"))]);
        let mut furthest = [0.0_f32; 20];
        for _ in 0..300 {
            simulation.step();
            furthest
                .iter_mut()
                .zip(positions(&simulation))
                .for_each(|(furthest, at)| *furthest = furthest.max(at.length()));
        }
        assert!(furthest.iter().all(|far| *far > 130.0), "{degrees} degrees, {avoid}: {furthest:?}");
    }
}

#[test]
fn a_target_two_radii_from_a_wall_is_reached() {
    let scene = r#"(world: (edges: Walls), agents: [(kind: "a", at: (400, 300)), (kind: "a", at: (30, 700))])"#;
    let mut simulation = world(scene, &[("a", "steer = priority { avoid_obstacles(), arrive(vec(12, 300)) }")]);
    seconds(&mut simulation, 10.0);
    positions(&simulation).into_iter().for_each(|at| assert_near(at, vec2(12.0, 300.0), 0.5));
}

#[test]
fn a_solid_crowd_at_one_goal_settles_without_overlap() {
    let mut simulation = world(
        r#"(agents: [(kind: "a", count: 50)])"#,
        &[("a", "body = { solid = true }, steer = arrive(vec(640, 360))")],
    );
    seconds(&mut simulation, 20.0);
    let before = positions(&simulation);
    ticks(&mut simulation, 1);
    let moved: f32 = before.iter().zip(positions(&simulation)).map(|(a, b)| a.distance(b) * 60.0).sum();
    let claimed: f32 = (1..=50).map(|id| velocity(&simulation, id).length()).sum();
    assert!(moved / 50.0 < 2.0 && claimed / 50.0 < 2.0, "{moved} and {claimed}");
    assert!(closest_pair(&before) >= 11.99);
}
