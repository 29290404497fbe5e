//! `best`, as a target and as a question.

use ethogram::{AgentId, Data, Simulation};

use crate::support::*;

const YARD: &str = r#"(world: (size: (800, 600), edges: Walls), obstacles: [Circle(at: (400, 300), radius: 40)],
    zones: {"strip": Rect(at: (700, 300), size: (30, 400))}, markers: {"north": (300, 100), "south": (300, 500)},
    agents: [(kind: "a", at: (300, 300)), (kind: "wolf", name: "player", at: (100, 300)),
             (kind: "bed", at: (300, 180)), (kind: "bed", at: (300, 422)), (kind: "bed", at: (520, 300))])"#;

fn yard(script: &str) -> Simulation {
    world(YARD, &[("a", script), ("wolf", ""), ("bed", "")])
}

/// What `me:chosen` has given, without repeats, over some seconds. `between` is called before each tick.
fn choices(script: &str, time: usize, mut between: impl FnMut(&mut Simulation, usize)) -> (Vec<String>, Simulation) {
    let mut simulation =
        yard(&format!("{script}, think = function(me) if me.age > 0 then print((me:chosen())) end end"));
    for tick in 0..time * 60 {
        between(&mut simulation, tick);
        ticks(&mut simulation, 1);
    }
    let mut all = printed(&mut simulation);
    all.dedup();
    (all, simulation)
}

#[test]
fn it_takes_cover_once_and_stays_there_even_when_that_hides_the_threat_from_it() {
    for threat in ["player", "wolf"] {
        let script = format!(
            "senses = {{ sight = 600 }}, steer = go_to(best {{
               among = around(200), hidden_from '{threat}', near('me', 2), far_from '{threat}', claim = true }})"
        );
        let (all, simulation) = choices(&script, 6, |_, _| {});
        let offset = at(&simulation, 1) - vec2(100.0, 300.0);
        assert!(
            all.len() <= 2 && offset.x > 340.0 && offset.y.abs() / offset.length() < 40.0 / 300.0,
            "{all:?} {offset}"
        );
    }
}

#[test]
fn a_close_call_does_not_flicker_whatever_the_size_of_its_scores_but_a_clear_one_is_followed() {
    for preference in [
        "near 'player'",
        "function(me, it) return -1000 * it:distance 'player' end",
        "function(me, it) return 0.001 / it:distance 'player' end",
    ] {
        let script = format!("steer = face(best {{ among = every 'bed', {preference} }})");
        let pace = |simulation: &mut Simulation, tick: usize| {
            let y = if tick < 200 { 300.0 + 6.0 * (tick as f32 * 0.1).sin() } else { 420.0 };
            simulation.place(AgentId(2), [200.0, y]).unwrap();
        };
        assert_eq!(choices(&script, 4, pace).0, ["bed 3", "bed 4"], "{preference}");
        assert!(choices(&script.replace("among", "margin = 0, among"), 4, pace).0.len() > 4);
    }
}

#[test]
fn a_choice_that_fails_a_test_or_is_removed_is_replaced_and_with_none_there_is_no_target() {
    let script = "steer = priority { face(best { among = every 'bed', invert(within(50, 'player')), near 'me' }), seek 'north' }";
    let (all, simulation) = choices(script, 4, |simulation, tick| match tick {
        60 => simulation.place(AgentId(2), [300.0, 170.0]).unwrap(),
        120 => simulation.remove(AgentId(4)).unwrap(),
        180 => simulation.remove(AgentId(5)).unwrap(),
        _ => {}
    });
    assert_eq!(all, ["bed 3", "bed 4", "nil", "bed 5", "nil"]);
    assert!(velocity(&simulation, 1).y < -50.0);
}

#[test]
fn in_a_tree_no_candidate_is_a_failure_and_the_fallback_runs_undisturbed() {
    let mut simulation =
        yard("tree = selector { go_to(best { among = every 'bed', within(1) }), sequence { wait(1), go_to 'south' } }");
    seconds(&mut simulation, 0.9);
    assert_eq!(at(&simulation, 1), vec2(300.0, 300.0));
    seconds(&mut simulation, 1.0);
    assert!(at(&simulation, 1).y > 330.0);
}

#[test]
fn a_kind_is_those_that_it_perceives_or_knows_and_every_is_all() {
    let count =
        "local function count(me, among) local n = 0 me:best { among = among, function() n += 1 end } return n end";
    let counts = |senses: &str| {
        let mut simulation = yard(&format!(
            "{count}\nreturn agent {{ senses = {{ {senses} }}, think = function(me) me:place(vec(40, 40))
               if world.tick % 60 == 0 then print(count(me, 'bed'), count(me, every 'bed'), count(me, 'north')) end end }}"
        ));
        seconds(&mut simulation, 2.5);
        printed(&mut simulation)
    };
    assert_eq!(counts("sight = 250"), ["2\t3\t1", "0\t3\t1", "0\t3\t1"]);
    assert_eq!(counts("sight = 250, recall = 1.5"), ["2\t3\t1", "2\t3\t1", "0\t3\t1"]);
}

#[test]
fn go_to_is_offered_only_what_it_has_a_way_to_and_keeps_a_thing_that_goes_out_of_sight() {
    let scene = r##"(level: (tile: 20, legend: {"a": Agent("a"), "b": Agent("bed"), "w": Obstacle(Movement), "D": Door("d")},
        rows: ["b.w.a.w..b", "wwD.###.##", "....#.....", "....#.....", ".........."]))"##;
    for (options, end) in [("", vec2(190.0, 10.0)), ("doors = true", vec2(10.0, 10.0))] {
        let script = format!("steer = go_to {{ best {{ among = 'bed', near 'me' }}, {options} }}");
        let scene = scene.replace("wwD.", "wDw.");
        let scene = scene.replace("\"....#.....\", \"....#.....\"", "\"....#.....\"");
        let mut simulation = world(&scene, &[("a", &script), ("bed", "")]);
        seconds(&mut simulation, 8.0);
        assert_near(simulation.agents().find(|it| it.kind() == "a").unwrap().position().into(), end, 1.0);
    }
}

#[test]
fn points_cover_a_circle_or_a_thin_zone_evenly_in_any_units() {
    let gather = |scene: &str, among: &str, body: &str| {
        let script = format!(
            "body = {{ {body} }}, enter = function(me) me:best {{ among = {among}, function(_, at) print(at.x, at.y) end }} end"
        );
        let mut simulation = world(scene, &[("a", &script), ("wolf", ""), ("bed", "")]);
        ticks(&mut simulation, 1);
        let point =
            |line: &String| Vec2::from_slice(&line.split('\t').map(|it| it.parse().unwrap()).collect::<Vec<f32>>());
        printed(&mut simulation).iter().map(point).collect::<Vec<_>>()
    };
    for (radius, among, body) in [(150.0, "around()", ""), (7.5, "around()", "scale = 0.05"), (3e4, "around(3e4)", "")]
    {
        let (points, mut dice) = (gather(ONE, among, body), Dice(1));
        assert!((90..=110).contains(&points.len()) && closest_pair(&points) > 0.18 * radius);
        for _ in 0..200 {
            let probe = Vec2::from_angle(dice.share() * 6.3) * dice.share() * radius * 0.88;
            assert!(points.iter().any(|it| it.distance(probe) < 0.111 * radius));
        }
    }
    let strip = gather(YARD, "'strip'", "");
    assert!((80..=120).contains(&strip.len()) && strip.iter().all(|it| (it.x - 700.0).abs() <= 15.0));
}

#[test]
fn functions_are_asked_only_about_those_that_have_passed_the_native_tests() {
    let mut simulation = yard("enter = function(me)
        me:best { among = every 'bed', function(_, it) print(it.id) return true end, in_sight_of 'player', within(121) } end");
    ticks(&mut simulation, 1);
    assert_eq!(printed(&mut simulation), ["3"]);
}

#[test]
fn a_target_asks_as_often_as_its_state_thinks_unless_it_has_an_interval() {
    for (state, option, expected) in
        [("", "", 16), ("think_every = 1,", "", 4), ("think_every = 1,", "interval = 0", 239)]
    {
        let mut simulation = yard(&format!(
            "{state} steer = seek(best {{ among = function() print 'asked' return vec(1, 1) end, {option} }})"
        ));
        seconds(&mut simulation, 4.0);
        assert_eq!(printed(&mut simulation).len(), expected + 1);
    }
}

#[test]
fn best_is_a_target_for_questions_too_and_asking_fills_no_memory() {
    let mut simulation = yard("think = function(me) for _ = 1, 50 do local big = string.rep('x', 1e5) .. math.random()
        me.memory.gap = me:distance(best { among = every 'bed', far_from 'me', function() return #big > 0 end }) end end");
    ticks(&mut simulation, 60);
    assert_eq!(memory(&simulation, 1, "gap"), Data::Number(220.0));
}

#[test]
fn a_script_with_its_own_globals_of_these_names_runs_as_it_did() {
    let mut simulation = one("best = best or 1\nfunction near(x) return x + best end\nevery = (every or 0) + 1
return agent { params = { around = 2 }, enter = function(me) print(near(every), me.params.around) end }");
    ticks(&mut simulation, 1);
    assert_eq!(printed(&mut simulation), ["2\t2"]);
}

#[test]
fn mistakes_have_a_line_and_a_hint_whether_it_is_a_target_or_a_question() {
    for (inside, complaint, hint) in [
        ("near 'me'", "needs `among`", "among = around"),
        ("among = 'bed', clam = true", "`clam` is not an option", "`claim`"),
        ("among = 3", "expected some places or things", "every"),
        ("among = 'bedd'", "nothing is called \"bedd\"", "`bed`"),
        ("among = every 'bedd'", "nothing is called \"bedd\"", "`bed`"),
        ("among = around(-1)", "must be above 0", "radius"),
        ("among = around { points = 1e6 }", "at most 10000", "points"),
        ("among = 'bed', around(9)", "expected a test or a preference", "among = around"),
        ("among = 'bed', seek 'north'", "expected a test or a preference", "hidden_from"),
        ("among = 'bed', short_way", "expected a test or a preference", "short_way(2)"),
        ("among = 'bed', near()", "needs a target", "near(\"me\", 2)"),
        ("among = 'bed', near('me', 'north')", "has no use for", "near("),
        ("among = 'bed', hidden_from('me', 2)", "has no use for", "hidden_from"),
        ("among = 'bed', within 'me'", "needs a distance", "within(200"),
        ("among = 'bed', inside 'stripe'", "no zone called", "`strip`"),
        ("among = 'bed', invert(near 'me')", "needs one test", "invert(within"),
        ("among = 'bed', near('me', param 'word')", "must be a", "used as `weight`"),
        ("among = 'bed', function() return 0 / 0 end", "returned the number NaN", ""),
        ("among = 'bed', function(me, it) return it.soft end", "an agent has no `soft`", "memory.soft"),
        ("among = function() return { 1, 2 } end", "returned a table", "a list of them"),
        ("among = function() return table.create(30000, vec(1, 1)) end", "at most 20000 candidates", "shorter list"),
    ] {
        for usage in ["steer = seek(best { X })", "think = function(me) me:best { X } end"] {
            let script = format!("\nparams = {{ word = 'x' }}, {}", usage.replace('X', inside));
            let problem = first_problem(loader(YARD, &[("a", &script), ("wolf", ""), ("bed", "")]));
            assert!(
                problem.message().contains(complaint) && problem.hint().unwrap().contains(hint),
                "{script}\n{problem}"
            );
            assert_eq!((problem.file(), problem.line()), ("a.lua", Some(2)), "{problem}");
        }
    }
    for (script, hint) in
        [("steer = best { among = 'a' }", "go_to(best"), ("steer = go_to(around(9))", "among = around")]
    {
        assert!(first_problem(loader(ONE, &[("a", script)])).hint().unwrap().contains(hint));
    }
    let endless = "local function ask(me) return me:best { among = vec(1, 1), ask } end\nreturn agent { think = ask }";
    assert!(first_problem(loader(ONE, &[("a", endless)])).is_error());
}

#[cfg(feature = "cli")]
#[test]
fn explain_gives_each_candidate_its_score_and_the_test_that_it_failed() {
    let script = "return agent { body = { max_speed = 0 }, steer = seek(best { among = every 'bed', in_sight_of 'player', near('me', 2),
        claim = true }), enter = function(me) me:best { name = 'soft', among = every 'bed', function(_, it) return it.id > 3 and it.id end } end }";
    let folder = Folder::with(&[
        ("s.ron", YARD),
        ("a.lua", script),
        ("wolf.lua", "return agent {}"),
        ("bed.lua", "return agent {}"),
    ]);
    let out = folder.run("sim s.ron --ticks 40 --explain 1", 0).0;
    for line in [
        "best among every \"bed\": chose bed 3 and claimed it",
        "bed 3: score -1.2  <- chosen",
        "bed 4: score -1.22\n",
        "bed 5: score -2.2, ruled out by `in_sight_of \"player\"`",
        "best \"soft\": chose bed 5, 0.7 s ago (a.lua:2)",
        "bed 3: not scored, ruled out by a test in the script (a.lua:2)",
    ] {
        assert!(out.contains(line), "{line}\n{out}");
    }
    folder.run("sim s.ron --ticks 39 --save it.save", 0);
    assert_eq!(folder.run("sim s.ron --resume it.save --ticks 1 --explain 1", 0).0, out);
}
