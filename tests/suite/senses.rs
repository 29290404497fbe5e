//! Sight, recall and flocking sums, against brute force.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

#[test]
fn neighbours_are_found_the_short_way_round_and_once() {
    let scene = r#"(world: (size: (100, 100)), agents: [(kind: "a", at: (1, 80)), (kind: "b", at: (98, 50)), (kind: "b", at: (4, 50))])"#;
    let script = r#"senses = { sight = 90 }, steer = cohere "b", think = function(me) print(#me:visible("b"), me:offset(vec(98, 80))) end"#;
    let mut simulation = world(scene, &[("a", script), ("b", "")]);
    ticks(&mut simulation, 1);
    assert_eq!(printed(&mut simulation), ["2\tvec(-3, 0)"]);
    assert_near(velocity(&simulation, 1).normalize(), Vec2::NEG_Y, 1e-5);
}

#[test]
fn a_lost_agent_is_recalled_for_a_while_where_it_was_last_seen() {
    let scene =
        r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "b", at: (40.5, 0), velocity: (60, 0))])"#;
    let script = r#"senses = { sight = 100, recall = 1 }, think = function(me) print(me:nearest("b") ~= nil, me:recall("b"), me:distance("b")) end"#;
    let mut simulation = world(scene, &[("a", script), ("b", "")]);
    ticks(&mut simulation, 130);
    let lines = printed(&mut simulation);
    assert_eq!(
        [&lines[10], &lines[100], &lines[125]],
        ["true\tvec(50.5, 0)\t50.5", "false\tvec(99.5, 0)\t99.5", "false\tnil\tinf"]
    );
}

#[test]
fn a_ray_gives_the_free_distance_and_the_normal() {
    let scene = r#"(world: (edges: Walls), obstacles: [Circle(at: (100, 300), radius: 20)], agents: [(kind: "a", at: (100, 100), heading: 90)])"#;
    let mut simulation = world(
        scene,
        &[("a", "think = function(me) print(me:ray(0, 500)) print((me:ray(90, 500))) print(me:ray(-90, 500)) end")],
    );
    ticks(&mut simulation, 1);
    assert_eq!(printed(&mut simulation), ["180\tvec(0, -1)", "100", "500"]);
}

#[test]
fn a_radius_beyond_sight_and_an_unknown_name_draw_warnings() {
    let simulation =
        world(ONE, &[("a", r#"senses = { sight = 50 }, steer = blend { separate { radius = 80 }, seek "mosue" }"#)]);
    assert!(
        warnings(&simulation).contains("beyond a's sight, 50")
            && warnings(&simulation).contains("did you mean `mouse`?")
    );
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 40, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn sight_and_cohesion_agree_with_brute_force(
        seed in 0..1000_u64,
        count in 2..150_usize,
        sight in 10.0..400.0_f32,
        fov in 30.0..500.0_f32,
        wraps: bool,
    ) {
        let (fov, rock, edges) = (fov.min(360.0), vec2(200.0, 150.0), if wraps { "Wrap" } else { "Open" });
        let scene = format!(
            r#"(seed: {seed}, world: (size: (400, 300), edges: {edges}), agents: [(kind: "a", count: {count})],
            obstacles: [Circle(at: (200, 150), radius: 30), Wall(from: (100, 50), to: (100, 200))])"#
        );
        let think = "think = function(me) local all = me:visible() print(#all, me:nearest() and me:nearest().id or 0, \
                     all[1] and all[1].id or 0) end";
        let script = format!(
            "body = {{ radius = 0.01 }}, senses = {{ sight = {sight}, fov = {fov} }}, steer = cohere(), {think}"
        );
        let mut simulation = world(&scene, &[("a", &script)]);
        let starts: Vec<(Vec2, Vec2)> =
            simulation.agents().map(|agent| (agent.position().into(), agent.heading().into())).collect();
        ticks(&mut simulation, 1);
        let (size, lines) = (vec2(400.0, 300.0), printed(&mut simulation));
        for (me, &(from, heading)) in starts.iter().enumerate() {
            let short = |offset: Vec2| if wraps { offset - size * (offset / size).round() } else { offset };
            let is_hidden = |offset: Vec2| {
                (-1..=1)
                    .flat_map(|x| (-1..=1).map(move |y| vec2(x as f32, y as f32) * size))
                    .filter(|shift| wraps || *shift == Vec2::ZERO)
                    .any(|shift| {
                        let (from, share) = (from + shift, (100.0 - from.x - shift.x) / offset.x);
                        let nearest =
                            from + offset * ((rock - from).dot(offset) / offset.length_squared()).clamp(0.0, 1.0);
                        nearest.distance(rock) < 30.0
                            || ((0.0..1.0).contains(&share) && (50.0..200.0).contains(&(from.y + offset.y * share)))
                    })
            };
            let is_seen = |offset: Vec2| {
                offset.length() <= sight
                    && heading.angle_to(offset).abs().to_degrees() <= fov / 2.0
                    && !is_hidden(offset)
            };
            let seen: Vec<(usize, Vec2)> = starts
                .iter()
                .map(|other| short(other.0 - from))
                .enumerate()
                .filter(|&(other, offset)| other != me && is_seen(offset))
                .collect();
            let nearest =
                seen.iter().min_by(|a, b| a.1.length().total_cmp(&b.1.length())).map_or(0, |nearest| nearest.0 + 1);
            prop_assert_eq!(&lines[me], &format!("{}\t{nearest}\t{nearest}", seen.len()));
            let pull: Vec2 = seen.iter().map(|seen| seen.1).sum();
            let is_by_an_obstacle = from.distance(rock) < 30.2 || (from.x - 100.0).abs() < 0.2;
            prop_assert!(
                is_by_an_obstacle
                    || velocity(&simulation, me as u32 + 1).normalize_or_zero().distance(pull.normalize_or_zero())
                        < 1e-3
            );
        }
    }
}

#[test]
fn a_name_is_recalled_where_it_was_last_seen_and_for_only_so_long() {
    let scene = r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "b", name: "far", at: (90.5, 0), velocity: (60, 0)), (kind: "b", at: (5, 0))])"#;
    let script = "senses = { sight = 100, recall = 0.5 }, think = function(me) if world.tick % 20 == 5 then print(me:recall 'far') end end";
    let mut simulation = world(scene, &[("a", script), ("b", "")]);
    ticks(&mut simulation, 50);
    assert_eq!(printed(&mut simulation), ["vec(95.5, 0)", "vec(99.5, 0)", "nil"]);
}

#[test]
fn it_sees_where_it_gazes_while_it_walks_another_way_and_then_looks_ahead_again() {
    let scene = r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0), heading: 0), (kind: "b", name: "it", at: (5, 150))])"#;
    let script = "senses = { fov = 40 }, think = function(me) print(math.round(me.gaze:angle()), #me:visible()) end,
        steer = blend { cruise { speed = 1 }, when { function(me) return me.age < 2 end, gaze { 'it', turn_rate = 60 } } }";
    let mut simulation = world(scene, &[("a", script), ("b", "")]);
    seconds(&mut simulation, 4.0);
    let lines = printed(&mut simulation);
    assert_eq!(
        [0, 30, 75, 110, 150, 239].map(|tick| &*lines[tick]),
        ["0\t0", "30\t0", "75\t1", "89\t1", "59\t0", "0\t0"]
    );
    assert_eq!((velocity(&simulation, 1).y, simulation.agents().next().unwrap().heading()), (0.0, [1.0, 0.0]));
}

#[test]
fn a_gaze_sweeps_by_its_formula() {
    let mut simulation =
        one("steer = gaze { sweep = 50, period = 2 }, think = function(me) print(me.gaze:angle()) end");
    seconds(&mut simulation, 3.0);
    // What a tick's steering asks for is seen on the next.
    for (line, tick) in printed(&mut simulation)[1..].iter().zip(0_u8..) {
        let expected = 50.0 * (std::f64::consts::TAU * f64::from(tick) / 120.0).sin();
        assert!((line.parse::<f64>().unwrap() - expected).abs() < 1e-3, "{tick}: {line}");
    }
}
