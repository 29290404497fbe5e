//! `smooth`, and the options that cure each cause of jitter: `fade`, `hold` and `rest_speed`.

use ethogram::{AgentId, Simulation};

use crate::support::*;

/// Zigzags for each agent of a kind in a minute. One is a turn of over 15 degrees in 50 ms, and then as much the
/// other way, while moving at over 5 units a second.
pub fn zigzags(simulation: &mut Simulation, seconds: usize) -> std::collections::BTreeMap<String, f32> {
    let mut tracks = std::collections::BTreeMap::<(String, u32), Vec<Vec2>>::new();
    for _ in 0..20 * seconds {
        ticks(simulation, 3);
        for it in simulation.agents() {
            tracks.entry((it.kind().into(), it.id().0)).or_default().push(it.velocity().into());
        }
    }
    let is_one = |it: &&[Vec2]| {
        let (first, second) = (it[0].angle_to(it[1]), it[1].angle_to(it[2]));
        it.iter().all(|v| v.length() > 5.0)
            && first * second < 0.0
            && first.abs().min(second.abs()) > 15_f32.to_radians()
    };
    let mut counts = std::collections::BTreeMap::<String, [usize; 2]>::new();
    for ((kind, _), track) in tracks {
        let [found, samples] = counts.entry(kind).or_default();
        (*found, *samples) = (*found + track.windows(3).filter(is_one).count(), *samples + track.len());
    }
    counts.into_iter().map(|(kind, [found, samples])| (kind, 1200.0 * found as f32 / samples as f32)).collect()
}

#[test]
fn a_change_of_force_follows_the_lag_formula_at_any_tick_rate() {
    for rate in [30, 60, 240] {
        let scene = format!(r#"(tick_rate: {rate}, world: (edges: Open), agents: [(kind: "a", at: (0, 0))])"#);
        let script = "body = { smooth = 0.2, max_speed = 999, mass = 2 }, steer = function() return vec(100, 0) end";
        let mut simulation = world(&scene, &[("a", script)]);
        for time in [0.1_f32, 0.2, 0.3, 0.4, 0.5, 0.6] {
            seconds(&mut simulation, 0.1);
            let expected = 50.0 * (time - LAG * (1.0 - (-time / LAG).exp()));
            assert_near(velocity(&simulation, 1), vec2(expected, 0.0), 25.0 / rate as f32);
        }
    }
}

/// The time constant for `smooth = 0.2`.
const LAG: f32 = 0.2;

#[test]
fn smoothing_adds_no_overshoot_and_comes_to_a_full_stop() {
    for steer in [
        "arrive(vec(200, 0))",
        "go_to(vec(200, 0))",
        "function(me) return me:steer(vec(me.age < 1.99 and 100 or 0, 0)) end",
    ] {
        let mut simulation = one(&format!("body = {{ smooth = 0.3, max_force = 900 }}, steer = {steer}"));
        for _ in 0..600 {
            ticks(&mut simulation, 1);
            assert!(at(&simulation, 1).x < 200.1 && velocity(&simulation, 1).x > -0.01, "{steer}");
        }
        assert_near(at(&simulation, 1), vec2(200.0, 0.0), 0.1);
        assert_near(simulation.agent(AgentId(1)).unwrap().heading().into(), Vec2::X, 1e-6);
    }
}

#[test]
fn a_faded_rule_has_a_strength_in_proportion_to_its_depth_and_leaves_the_rest_to_others() {
    for (gap, strength) in [(110.0, 0.0), (90.0, 0.25), (70.0, 0.75), (30.0, 1.0)] {
        let scene =
            format!(r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "b", at: ({gap}, 0))])"#);
        for rule in ["flee { 'b', within = 100", "evade { 'b', within = 100", "separate { 'b', radius = 100"] {
            let script = format!("steer = priority {{ {rule}, fade = 40 }}, seek(vec(0, 900)) }}");
            let mut simulation = world(&scene, &[("a", &script), ("b", "")]);
            ticks(&mut simulation, 1);
            assert_near(velocity(&simulation, 1), vec2(-strength, 1.0 - strength) * 200.0 / 60.0, 1e-4);
        }
    }
}

#[test]
fn each_option_cures_its_own_cause_of_jitter() {
    let scene = r#"(world: (edges: Open), zones: {"pen": Circle(at: (0, 0), radius: 150)},
        agents: [(kind: "a", count: 12, area: Circle(at: (0, 0), radius: 60)), (kind: "b", at: (100, 0))])"#;
    for (script, cures) in [
        (
            "steer = blend { seek { 'b', speed = 30 }, separate { 'a', radius = 30, weight = 2, OPTION } }",
            &["fade = 25"][..],
        ),
        ("steer = priority { flee { 'b', within = 80, OPTION }, seek 'b' }", &["fade = 60"]),
        ("steer = priority { contain { 'pen', OPTION }, seek(vec(900, 200)) }", &["fade = 20"]),
        ("steer = priority { flee { 'b', within = 80 }, seek 'b', OPTION }", &["hold = 0.4"]),
    ] {
        let rate = |option: &str, smooth: f32| {
            let script =
                format!("body = {{ max_force = 500, smooth = {smooth} }}, {}", script.replace("OPTION", option));
            let mut simulation = world(scene, &[("a", &script), ("b", "")]);
            (0..20 * 60).fold((0, [Vec2::X; 3]), |(count, [_, before, last]), _| {
                ticks(&mut simulation, 1);
                let now = velocity(&simulation, 1);
                // The steering force turns right round.
                (count + usize::from((now - last).dot(last - before) < -4.0), [before, last, now])
            })
        };
        let plain = rate("", 0.0).0;
        assert!(plain > 50, "{script}: {plain}");
        for cured in cures.iter().map(|option| rate(option, 0.0).0).chain([rate("", 0.2).0]) {
            assert!(cured * 5 < plain, "{script}: {cured} of {plain}");
        }
    }
}

#[test]
fn below_its_rest_speed_a_body_keeps_its_heading_and_above_it_turns() {
    for turn_rate in ["nil", "180"] {
        let mut simulation = one(&format!(
            "body = {{ rest_speed = 10, turn_rate = {turn_rate} }},
             steer = function(me) return me:steer(vec(0, me.age < 1 and 3 - world.tick % 2 * 6 or 50)) end"
        ));
        seconds(&mut simulation, 0.9);
        assert_eq!(simulation.agent(AgentId(1)).unwrap().heading(), [1.0, 0.0]);
        seconds(&mut simulation, 2.0);
        assert_near(simulation.agent(AgentId(1)).unwrap().heading().into(), Vec2::Y, 0.01);
    }
}

#[test]
fn smooth_alone_calms_a_herd_of_textbook_rules() {
    let scene =
        r#"(zones: {"grass": Circle(at: (600, 360), radius: 80)}, agents: [(kind: "a", count: 30, area: "grass")])"#;
    let rate = |smooth: f32| {
        let script = format!(
            "body = {{ max_speed = 55, max_force = 420, gain = 4, smooth = {smooth} }},
             steer = blend {{ separate {{ radius = 26, weight = 2 }}, contain 'grass', wander {{ speed = 8, weight = 0.4 }} }}"
        );
        zigzags(&mut world(scene, &[("a", &script)]), 30)["a"]
    };
    assert!(rate(0.0) > 20.0 && rate(0.2) < 1.0, "{} {}", rate(0.0), rate(0.2));
}
