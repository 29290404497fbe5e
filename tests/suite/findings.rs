//! Agents that are stuck, jitter or circle, states that flicker, and states that were never entered.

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
fn those_who_wait_in_a_ring_at_their_within_are_not_stuck() {
    let scene = r#"(seconds: 20, markers: {"post": (600, 300)}, agents: [(kind: "a", count: 14)])"#;
    let script =
        "steer = blend { go_to { 'post', within = 90 }, separate { radius = 50, fade = 30 } }, body = { smooth = 0.2 }";
    assert_eq!(findings(scene, script)["stuck"][0], Value::Null);
}

#[test]
fn a_combo_is_no_flicker_however_often_it_is_used() {
    let script = "start = 'guard', memory = { blows = 0 }, states = {
        guard = { think = function(me) if me.state_time > (me.memory.blows % 3 == 0 and 1 or 0.1) then return 'strike' end end },
        strike = { think = function(me) if me.state_time > 0.15 then me.memory.blows += 1 return 'guard' end end } }";
    assert_eq!(findings(ONE, script), Value::Null);
}

#[test]
fn in_a_queue_only_a_head_that_cannot_move_is_stuck() {
    let line: String =
        (0..6).map(|nth| format!(r#"(kind: "a", at: ({}, 100), heading: 0),"#, 200 - 30 * nth)).collect();
    let scene = |wall: &str| format!("(seconds: 40, world: (edges: Open), obstacles: [{wall}], agents: [{line}])");
    let lane = "Wall(from: (260, 0), to: (260, 200)), Wall(from: (0, 92), to: (260, 92)), Wall(from: (0, 108), to: (260, 108))";
    for steer in ["priority { queue(), seek(vec(9000, 100)) }", "blend { queue(), seek(vec(9000, 100)) }"] {
        let body = "body = { solid = true, smooth = 0.2, max_force = 600 }";
        let served = format!(
            "{body}, steer = priority {{ when {{ function(me) return me.id == 1 and me.age < 30 end, stop() }}, {steer} }}"
        );
        assert_eq!(findings(&scene(""), &served)["stuck"][0], Value::Null, "{steer}");
        let blocked = findings(&scene(lane), &format!("{body}, steer = {steer}"));
        assert_eq!([&blocked["stuck"][0]["id"], &blocked["stuck"][1]], [&json!(1), &Value::Null], "{steer}");
    }
}

#[test]
fn one_who_waits_to_join_a_moving_queue_is_not_stuck() {
    let line: String =
        (0..20).map(|nth| format!(r#"(kind: "a", at: ({}, 100), heading: 0),"#, 200 - 50 * nth)).collect();
    let stuck = |others: &str| {
        let scene = format!(
            r#"(seconds: 8, world: (edges: Open), obstacles: [Wall(from: (220, 110), to: (220, 900))],
                agents: [(kind: "a", at: (210, 125), heading: 0), {others}])"#
        );
        let script = "steer = priority { queue(), seek(function(me) return me.position + vec(900, 0) end) }";
        findings(&scene, script)["stuck"][0]["id"].clone()
    };
    assert_eq!([stuck(&line), stuck("")], [Value::Null, json!(1)]);
}

#[test]
fn jitter_and_circling_are_blamed_on_their_line_and_what_was_asked_for_is_neither() {
    let scene = r#"(seconds: 30, world: (edges: Open), markers: {"post": (60, 0)},
        paths: {"round": (points: [(0, 0), (120, 0), (120, 120), (0, 120)], looped: true)},
        agents: [(kind: "a", at: (0, 0), velocity: (0, 90))])"#;
    let border = "flee { 'post', within = 50 },\nseek { 'post', speed = 20 }";
    for (script, expected) in [
        (format!("steer = priority {{\n{border} }}"), Some(("jittering", "a.lua:2", "fade"))),
        (format!("steer = priority {{\n{border}, hold = 0.4 }}"), None),
        (format!("body = {{ smooth = 0.2 }}, steer = priority {{\n{border} }}"), None),
        ("steer = function(me) return me:steer(vec(world.tick % 2 * 8 - 4, 0)) end".into(), Some(("jittering", "a.lua:1", "rest_speed"))),
        ("body = { rest_speed = 5 }, steer = function(me) return me:steer(vec(world.tick % 2 * 8 - 4, 0)) end".into(), None),
        ("body = { turn_rate = 100 },\nsteer = seek 'post'".into(), Some(("circling", "a.lua:2", "arrive"))),
        ("body = { turn_rate = 100 }, steer = arrive 'post'".into(), None),
        ("steer = orbit { 'post', radius = 30 }".into(), None),
        ("steer = follow_path 'round'".into(), None),
        ("steer = blend { wander { radius = 90 }, seek { 'post', weight = 0.6 } }".into(), None),
        ("body = { max_force = 6000, gain = 60 }, steer = wander_normal { sigma = 40 }".into(), None),
        ("steer = seek(function() return vec(80, 0):rotate(60 * world.time) end), body = { smooth = 0.2, max_speed = 70 }".into(), None),
    ] {
        let found = findings(scene, &script);
        let first = ["jittering", "circling"].into_iter().map(|sort| (sort, &found[sort][0])).find(|it| !it.1.is_null());
        assert_eq!(first.map(|(sort, it)| (sort, it["place"].as_str().unwrap())), expected.map(|it| (it.0, it.1)), "{script}");
        assert!(first.zip(expected).is_none_or(|(it, wanted)| it.1["cure"].as_str().unwrap().contains(wanted.2)), "{found}");
    }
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
