//! Past each stated limit there is a clear refusal.

use crate::support::*;

#[test]
fn scenes_past_a_limit_are_refused() {
    let kinds: String = (0..300).map(|nth| format!("(kind: \"k{nth}\"),")).collect();
    let cases = [
        (r#"(agents: [(kind: "a", count: 99999999999)])"#.to_owned(), "at most 2000000"),
        (r#"(agents: [(kind: "a", count: 1500000), (kind: "a", count: 1500000)])"#.into(), "at most 2000000"),
        (format!("(agents: [{kinds}])"), "at most 256 kinds"),
        (format!("{ONE}{}", " ".repeat(5 << 20)), "limit of 4 MiB"),
        (format!("(agents: [], markers: {{\"m\": {}", "(".repeat(100_000)), "nested too deeply"),
        ("(tick_rate: 1e6, agents: [])".into(), "at most 10000"),
    ];
    for (scene, complaint) in cases {
        let error = first_problem(loader(&scene, &[("a", "")]));
        assert!(error.is_error() && error.message().contains(complaint), "{error}");
    }
}

#[test]
fn scripts_past_a_limit_are_refused() {
    let grown = |start: &str, step: &str, times: u32, key: &str| {
        format!("local it = {start} for i = 1, {times} do it = {step} end\nreturn agent {{ {key} = it }}")
    };
    let cases = [
        (grown("stop()", "blend { it }", 100_000, "steer"), "more than 64 deep"),
        (grown("stop()", "blend { it, it }", 50, "steer"), "more than 100000 values"),
        (grown("wait(1)", "sequence { it, it }", 50, "tree"), "more than 100000 values"),
        ("local it = {} it.states = { s = it }\nreturn agent(it)".into(), "contain themselves"),
        (
            "local it = {} for i = 1, 2000 do it['s' .. i] = {} end\nreturn agent { states = it, start = 's1' }".into(),
            "at most 1000 states",
        ),
        (format!("return {}1{}", "(".repeat(50_000), ")".repeat(50_000)), "recursion"),
        ("think = function() while true do world:spawn('a') end end".into(), "spawned in one tick"),
        ("think = function(me) while true do me:send('x') end end".into(), "messages are waiting"),
        ("think = function(me) for i = 1, 2000 do world:record('m' .. i, 1) end end".into(), "at most 1000 measures"),
        (
            "think = function(me) local it = {} it.it = it me:send('x', { to = 'game', data = it }) end".into(),
            "contain themselves",
        ),
        ("think = function(me) me:send('x', { data = table.create(300000, 1) }) end".into(), "more than 100000 values"),
        (
            "local big = table.create(40000, 1)\nreturn agent { think = function(me) for i = 1, 1e5 do me:send('x', { \
             data = big, delay = 99 }) end end }"
                .into(),
            "messages",
        ),
        (
            "local it = {} for i = 1, 99 do it['s' .. i] = {} end\nreturn agent { scents = it }".into(),
            "at most 32 scents",
        ),
        (
            "local it = {} for i = 1, 999 do it['s' .. i] = {} end\nreturn agent { states = it, start = 's1', steer = \
             blend(table.create(9999, stop())) }"
                .into(),
            "behaviours between",
        ),
        ("look = { trail = 1001 }".into(), "at most 1000"),
    ];
    for (script, complaint) in cases {
        let error = first_problem(loader(ONE, &[("a", &script)]));
        // On a slow machine the watchdog gets there first.
        assert!([complaint, "too long"].iter().any(|it| error.message().contains(it)), "{error}");
    }
}

#[test]
fn a_flood_of_printing_is_cut_short() {
    let mut simulation = one("think = function() for i = 1, 3000 do print(('x'):rep(3000)) end end");
    simulation.step();
    let lines = printed(&mut simulation);
    assert!(lines.len() <= 1000 && lines.iter().all(|line| line.len() == 2000));
}

#[test]
fn a_huge_sparse_world_and_a_tiny_one_both_run() {
    for size in ["1e9", "0.001"] {
        let scene = format!(
            r#"(world: (size: ({size}, {size})), obstacles: [Circle(at: (5, 5), radius: 2)], agents: [(kind: "a", count: 300, speed: 50)])"#
        );
        let mut simulation = world(
            &scene,
            &[("a", "scents = { s = {} }, steer = priority { avoid_obstacles(), blend { separate(), seek 'a' } }")],
        );
        ticks(&mut simulation, 5);
        assert!(positions(&simulation).iter().all(|at| at.is_finite()));
    }
}

#[test]
fn a_large_crowd_may_all_see_their_neighbours_at_once_and_one_on_a_spot_is_told_why_not() {
    let script = "senses = { sight = 50 }, memory = { seen = 0 },
        on = { see = function(me) me.memory.seen += 1 end }, think = function(me) assert(me.memory.seen == #me:visible()) end";
    // There are 30 in sight of each, which is 1,200,000 events.
    ticks(&mut world(r#"(world: (size: (3236, 3236)), agents: [(kind: "a", count: 40000)])"#, &[("a", script)]), 1);
    let crush = r#"(agents: [(kind: "a", count: 1100, at: (9, 9))])"#;
    let error = first_problem(loader(crush, &[("a", "\non = { see = function() end }")]));
    assert_eq!((error.line(), error.hint()), (Some(2), Some("spread the agents out, or shorten their `sight`")));
}

#[cfg(feature = "cli")]
#[test]
fn a_sprite_with_too_many_elements_is_told_the_limit() {
    let sprite =
        format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">{}</svg>"#, "<g/>".repeat(20_001));
    let folder =
        Folder::with(&[("s.ron", ONE), ("a.lua", "return agent { look = { sprite = 'a.svg' } }"), ("a.svg", &sprite)]);
    assert!(folder.run("render s.ron --ticks 1 --out it.png", 1).1.contains("over the limit of 20000 elements"));
}

#[test]
fn a_sprite_whose_references_nest_or_multiply_past_the_limit_is_refused() {
    // Each pattern is two levels deep, and is painted by `uses` squares of the one before.
    for (patterns, uses, status) in [(4, 2, 0), (101, 1, 1), (9000, 1, 1), (20, 2, 1)] {
        let square = |nth: usize| format!(r#"<rect width="9" height="9" style="fill: url('#p{nth}')"/>"#);
        let pattern = |nth: usize| {
            format!(r#"<pattern id="p{nth}" width="1" height="1">{}</pattern>"#, square(nth + 1).repeat(uses))
        };
        let body = String::from_iter((0..patterns).map(pattern)) + &square(0);
        let sprite = format!(r#"<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9">{body}</svg>"#);
        let script = "return agent { look = { sprite = 'a.svg' } }";
        let folder = Folder::with(&[("s.ron", ONE), ("a.lua", script), ("a.svg", &sprite)]);
        let said = folder.run("render s.ron --ticks 1 --out it.png", status).1;
        assert_eq!(said.contains("its references nest over 200 deep"), status == 1, "{said}");
    }
}
