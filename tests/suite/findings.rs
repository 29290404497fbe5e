//! Agents that are stuck, states that flicker, and states that were never entered.

use serde_json::{Value, json};

use crate::support::*;

fn findings(scene: &str, script: &str) -> Value {
    let folder = Folder::with(&[("s.ron", scene), ("a.lua", &format!("return agent {{ {script} }}"))]);
    serde_json::from_str::<Value>(&folder.run("sim s.ron --json", 0).0).unwrap()["findings"].take()
}

/// A cup that opens towards the agent, and a box with no way in. `unit` is the length of a pixel.
fn yard(unit: f32) -> String {
    let point = |x: f32, y: f32| format!("({}, {})", x * unit, y * unit);
    let wall = |[a, b, c, d]: [f32; 4]| format!("Wall(from: {}, to: {}),", point(a, b), point(c, d));
    let cup = [[200.0, 100.0, 300.0, 100.0], [300.0, 100.0, 300.0, 200.0], [300.0, 200.0, 200.0, 200.0]];
    let walls = [[500.0, 400.0, 600.0, 400.0], [600.0, 400.0, 550.0, 500.0], [550.0, 500.0, 500.0, 400.0]];
    format!(
        r#"(seconds: 20, world: (size: {}, edges: Walls), obstacles: [{}], agents: [(kind: "a", at: {}, heading: 0)],
            markers: {{"beyond": {}, "boxed": {}, "near": {}}})"#,
        point(800.0, 600.0),
        cup.into_iter().chain(walls).map(wall).collect::<String>(),
        point(150.0, 150.0),
        point(700.0, 150.0),
        point(550.0, 430.0),
        point(100.0, 300.0),
    )
}

#[test]
fn an_agent_is_stuck_just_when_it_tries_to_go_somewhere_and_does_not_in_pixels_or_metres() {
    for unit in [1.0, 0.02] {
        let body = format!("max_speed = {}, max_force = {}, radius = {}", 80.0 * unit, 300.0 * unit, 6.0 * unit);
        for (mind, cause) in [
            ("steer = seek 'beyond'", Some("pushes against")),
            ("steer = go_to 'boxed'", Some("has no way")),
            ("steer = blend { seek 'beyond', flee 'beyond' }", Some("gets nowhere")),
            ("steer = context { arrive 'beyond', avoid_obstacles() }", Some("gets nowhere")),
            ("steer = go_to 'beyond'", None),
            ("steer = arrive 'near'", None),
            ("steer = seek 'near'", None),
            ("steer = face 'beyond'", None),
            ("steer = stop()", None),
            ("tree = sequence { go_to 'near', wait(30) }", None),
            ("", None),
        ] {
            let stuck = findings(&yard(unit), &format!("body = {{ {body} }}, {mind}"))["stuck"].take();
            assert_eq!(stuck[0]["id"].as_u64(), cause.map(|_| 1), "{mind}: {stuck}");
            assert!(cause.is_none_or(|cause| stuck[0]["cause"].as_str().unwrap().contains(cause)), "{mind}: {stuck}");
        }
    }
    for slow in ["max_speed = 1", "mass = 2000", "max_speed = 0"] {
        let script = format!("body = {{ {slow} }}, steer = seek 'near'");
        assert_eq!(findings(&yard(1.0), &script), Value::Null, "{slow}");
    }
}

#[test]
fn going_to_and_fro_quickly_is_a_flicker_and_going_round_or_slowly_is_not() {
    let flickering = |stay: f32, next: &str| {
        let script = format!(
            "start = 'a', states = {{ a = {{}}, b = {{}}, c = {{}} }},
             think = function(me) if me.state_time >= {stay} then return ({next})[me.state] end end"
        );
        findings(ONE, &script)["flickering"].take()
    };
    let quick = flickering(0.25, "{ a = 'b', b = 'a' }");
    assert_eq!([&quick[0]["states"], &quick[0]["time"], &quick[1]], [&json!(["a", "b"]), &json!(1.5), &Value::Null]);
    assert_eq!(flickering(1.0, "{ a = 'b', b = 'a' }"), json!([]));
    assert_eq!(flickering(0.1, "{ a = 'b', b = 'c', c = 'a' }"), Value::Null);
}

#[test]
fn a_state_that_is_only_passed_through_has_been_entered() {
    let script = "start = 'first', think = function(me) if me.state == 'first' then return 'brief' end end,
        states = { first = {}, brief = { tree = action(function() return 'kept' end) },
          outer = { start = 'spare', states = { kept = {}, spare = {} } }, far = { states = { farther = {} } } }";
    let found = findings(ONE, script);
    let names: Vec<_> = found["never_entered"].as_array().unwrap().iter().map(|it| it["state"].clone()).collect();
    assert_eq!(names, ["far", "farther", "spare"]);
    assert_eq!(found["never_entered"][2]["place"], "a.lua:3");
}

#[test]
fn a_resumed_run_finds_what_an_unbroken_one_does() {
    let script = "return agent { steer = seek 'beyond', start = 'a', states = { a = {}, b = {}, c = {} },
        think = function(me) if me.state_time > 0.3 then return me.state == 'a' and 'b' or 'a' end end }";
    let folder = Folder::with(&[("s.ron", &yard(1.0)), ("a.lua", script)]);
    let whole = folder.run("sim s.ron --ticks 600", 0).0;
    assert!(["a 1 is stuck", "flickers between `a` and `b`", "never entered `c`"].iter().all(|it| whole.contains(it)));
    for first in [70, 250, 599] {
        folder.run(&format!("sim s.ron --ticks {first} --save it.save"), 0);
        assert_eq!(folder.run(&format!("sim s.ron --resume it.save --ticks {}", 600 - first), 0).0, whole);
    }
}
