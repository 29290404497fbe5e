//! Doors, links, costs, changes during play, and crowds in a level.

use ethogram::{AgentId, Data, Simulation};

use crate::support::*;

/// Two rooms, with a door in the wall between them. The agent and its goal are 96 apart.
fn rooms(more: &str) -> String {
    let rows = r##"["....#....", ".a..D..x.", "....#....", "....#....", "....#...."]"##;
    format!(r#"(level: (rows: {rows}, legend: {{"a": Agent("a"), "D": Door("gate"), "x": Marker("x")}}), {more})"#)
}

fn number(simulation: &Simulation, id: u32, key: &str) -> f32 {
    if let Data::Number(number) = memory(simulation, id, key) { number as f32 } else { panic!("no {key}") }
}

const GOAL: Vec2 = vec2(120.0, 24.0);
const WATCHFUL: &str = "think = function(me) me.memory.lost = me.no_way me.memory.length = me:way 'x' end,";

fn directed(more: &str, agent: &str, director: &str) -> Simulation {
    let director = format!("return director {{ {director} }}");
    world(
        &rooms(&format!("director: \"rules\", {more}")),
        &[("a", &format!("{WATCHFUL} {agent}")), ("rules", &director)],
    )
}

#[test]
fn a_shut_door_stops_paths_sight_and_rays_from_the_very_next_line() {
    let mut simulation = directed(
        "",
        "steer = go_to 'x'",
        "on = { try = function()
           local from, to = vec(24, 24), vec(120, 24)
           print(world:is_open 'gate', world:can_see(from, to), world:ray(from, to))
           world:open 'gate'
           print(world:is_open 'gate', world:can_see(from, to), world:ray(from, to))
         end }",
    );
    seconds(&mut simulation, 1.0);
    assert_eq!((memory(&simulation, 1, "lost"), number(&simulation, 1, "length")), (Data::Flag(true), f32::INFINITY));
    simulation.broadcast("director", "try", Data::Nil).unwrap();
    ticks(&mut simulation, 2);
    let said = printed(&mut simulation).join("|").replace('\t', " ");
    assert!(said.contains("false false 40 ") && said.ends_with("true true 96"), "{said}");
    assert_eq!(number(&simulation, 1, "length"), 96.0);
    seconds(&mut simulation, 3.0);
    assert_near(at(&simulation, 1), GOAL, 0.1);
}

#[test]
fn a_kind_goes_through_the_doors_that_it_may_and_is_told_once_of_each() {
    let telling =
        "steer = go_to 'x', on = { reach_door = function(me, door) print(door.data, world:is_open(door.data)) end }";
    for (ways, said, arrives) in [
        ("doors = true", vec!["gate true"], true),
        ("doors = { 'gate' }, opens_doors = false", vec!["gate false"], false),
        ("doors = false", vec![], false),
    ] {
        let mut simulation = directed("", &format!("ways = {{ {ways} }}, {telling}"), "");
        seconds(&mut simulation, 4.0);
        let lines = printed(&mut simulation);
        assert!(
            lines.len() == said.len() && lines.iter().zip(&said).all(|(a, b)| a.replace('\t', " ").ends_with(b)),
            "{lines:?}"
        );
        assert_eq!(at(&simulation, 1).distance(GOAL) < 0.1, arrives, "{ways}");
    }
}

#[test]
fn a_door_that_shuts_moves_aside_whoever_is_in_it() {
    let mut simulation = directed(
        "",
        "steer = arrive(vec(70, 24))",
        "start = function() world:open 'gate' end, on = { shut = function() world:shut 'gate' end }",
    );
    seconds(&mut simulation, 3.0);
    simulation.broadcast("director", "shut", Data::Nil).unwrap();
    ticks(&mut simulation, 1);
    assert_near(at(&simulation, 1), vec2(58.0, 24.0), 0.1);
}

#[test]
fn scent_goes_through_a_door_only_once_it_is_open() {
    let script = "scents = { musk = { spread = 400, half_life = 99 } },
        think = function(me) if me.id == 2 then me:lay('musk', 5) else me.memory.smell = me:smell 'musk' end end";
    let opener = "return director { on = { open = function() world:open 'gate' end } }";
    let mut simulation =
        world(&rooms("director: \"rules\", agents: [(kind: \"a\", at: \"x\")]"), &[("a", script), ("rules", opener)]);
    seconds(&mut simulation, 3.0);
    assert_eq!(number(&simulation, 1, "smell"), 0.0);
    simulation.broadcast("director", "open", Data::Nil).unwrap();
    seconds(&mut simulation, 3.0);
    assert!(number(&simulation, 1, "smell") > 0.0);
}

#[test]
fn a_link_takes_its_seconds_and_only_those_who_may_use_it() {
    let telling = "steer = go_to 'x', on = { reach_link = function(me) me.memory.came = world.time end,
        leave_link = function(me, link) me.memory.took, me.memory.by = world.time - me.memory.came, link.data end }";
    for (link, ways, arrives) in [
        ("from: (40, 40), to: (100, 40)", "", true),
        ("from: (100, 40), to: (40, 40)", "", true),
        ("from: (100, 40), to: (40, 40), one_way: true", "", false),
        ("from: (40, 40), to: (100, 40)", "links = false", false),
    ] {
        let more = format!("links: {{\"stairs\": ({link}, seconds: 1.5)}}");
        let mut simulation = directed(&more, &format!("ways = {{ {ways} }}, {telling}"), "");
        ticks(&mut simulation, 1);
        let length = vec2(16.0, 16.0).length() + 150.0 + vec2(20.0, 16.0).length();
        assert_eq!((number(&simulation, 1, "length") - length).abs() < 0.01, arrives, "{link}");
        seconds(&mut simulation, 5.0);
        assert_eq!(at(&simulation, 1).distance(GOAL) < 0.1, arrives, "{link}");
        assert!(
            !arrives
                || (number(&simulation, 1, "took") - 1.5).abs() < 0.04
                    && memory(&simulation, 1, "by") == "stairs".into()
        );
    }
}

#[test]
fn expensive_ground_is_crossed_only_when_going_round_costs_more() {
    for zone in ["Rect(at: (400, 300), size: (100, 300))", "Circle(at: (400, 300), radius: 120)"] {
        for (cost, wades) in [("1.1", true), ("8", false), ("math.huge", false)] {
            let scene = format!(
                "(world: (size: (800, 600), edges: Walls), zones: {{\"water\": {zone}}}, agents: [(kind: \"a\", at: (200, 290))])"
            );
            let script = format!(
                "steer = go_to {{ vec(600, 300), costs = {{ water = {cost} }} }}, on = {{ enter_zone = function(me) me.memory.wet = true end }}"
            );
            let mut simulation = world(&scene, &[("a", &script)]);
            seconds(&mut simulation, 10.0);
            assert_eq!(memory(&simulation, 1, "wet") == Data::Flag(true), wades, "{zone} at {cost}");
            assert_near(at(&simulation, 1), vec2(600.0, 300.0), 0.1);
        }
    }
}

#[test]
fn bushes_hide_and_pits_stop() {
    for (blocks, is_seen, length) in [("Sight", false, 200.0), ("Movement", true, 213.1)] {
        let scene = format!(
            "(obstacles: [Circle(at: (200, 100), radius: 30, blocks: {blocks})], agents: [(kind: \"a\", at: (100, 100)), (kind: \"a\", at: (300, 100))])"
        );
        let script = "senses = { sight = 300 }, think = function(me) me.memory.sees, me.memory.length = me:nearest 'a' ~= nil, me:way(vec(300, 100)) end";
        let mut simulation = world(&scene, &[("a", script)]);
        ticks(&mut simulation, 1);
        // Two tangents to a circle of 36, and the arc between them.
        assert!(
            (number(&simulation, 1, "length") - length).abs() < 0.5
                && memory(&simulation, 1, "sees") == Data::Flag(is_seen)
        );
    }
}

const CHANGING: &str = "think = function()
    local now = world.tick
    if now == 5 then world:open 'gate' world:set_obstacle('crate', { at = vec(100, 24), size = vec(8, 30) }) end
    if now == 30 then world:set_cost('fire', math.huge, { at = vec(100, 70), radius = 12 }) end
    if now == 50 then world:set_link('rope', { from = vec(10, 70), to = vec(130, 70), seconds = 2 }) end
    if now == 70 then world:set_obstacle('crate', { at = vec(100, 30), radius = 9 }) world:set_link('rope', nil) end
    if now == 90 then world:set_cost('fire', nil) end
  end";

#[test]
fn paths_are_repaired_as_the_level_changes_and_all_of_it_rewinds_and_saves() {
    let start = || directed("", "steer = go_to 'x'", CHANGING);
    let mut unbroken = start();
    ticks(&mut unbroken, 100);
    for moment in [6, 20, 31, 60, 71, 95] {
        let mut simulation = start();
        ticks(&mut simulation, moment);
        let (snapshot, save) = (simulation.snapshot(), simulation.save().unwrap());
        ticks(&mut simulation, 100);
        simulation.restore(&snapshot).unwrap();
        let scripts = [
            ("a", &*format!("{WATCHFUL} steer = go_to 'x'")),
            ("rules", &*format!("return director {{ {CHANGING} }}")),
        ];
        let mut resumed = loader(&rooms("director: \"rules\", "), &scripts).resume("save", &save).unwrap();
        for run in [&mut simulation, &mut resumed] {
            ticks(run, 100 - moment);
            assert_eq!(run.state_digest(), unbroken.state_digest(), "from tick {moment}");
        }
    }
    seconds(&mut unbroken, 4.0);
    assert_near(at(&unbroken, 1), GOAL, 0.1);
}

#[test]
fn a_path_that_is_blocked_far_ahead_is_given_up_in_a_quarter_of_a_second_and_a_short_cut_is_taken_in_one() {
    let scene = r#"(world: (size: (900, 400), edges: Walls), director: "rules",
        obstacles: [Wall(from: (300, 0), to: (300, 300), name: "fence"), Wall(from: (600, 100), to: (600, 400))],
        agents: [(kind: "a", count: 60, at: (50, 50))])"#;
    let walker =
        "body = { max_speed = 20 }, steer = go_to(vec(850, 350)), think = function(me) me.memory.lost = me.no_way end";
    let rules = "return director { on = {
        block = function() world:set_obstacle('cart', { at = vec(600, 50), size = vec(20, 100) }) end,
        clear = function() world:set_obstacle('fence', nil) end } }";
    let after = |message: &str, time: f64| {
        let mut simulation = world(scene, &[("a", walker), ("rules", rules)]);
        seconds(&mut simulation, 0.5);
        assert!((1..=60).all(|id| velocity(&simulation, id).y > 10.0), "they make for the end of the fence");
        simulation.broadcast("director", message, Data::Nil).unwrap();
        seconds(&mut simulation, time);
        simulation
    };
    let blocked = after("block", 0.25 + 3.0 / 60.0);
    assert!((1..=60).all(|id| memory(&blocked, id, "lost") == Data::Flag(true)));
    let cleared = after("clear", 1.25);
    assert!((1..=60).all(|id| velocity(&cleared, id).y < 5.0), "they make for the end of the wall");
}

#[test]
fn it_can_settle_for_the_nearest_approach_and_goes_on_when_the_door_opens() {
    let mut simulation =
        directed("", "steer = go_to { 'x', nearest = true }", "on = { open = function() world:open 'gate' end }");
    seconds(&mut simulation, 3.0);
    assert_near(at(&simulation, 1), vec2(58.0, 24.0), 0.3);
    simulation.broadcast("director", "open", Data::Nil).unwrap();
    seconds(&mut simulation, 4.0);
    assert_near(at(&simulation, 1), GOAL, 0.1);
}

#[test]
fn random_points_are_spread_evenly_over_what_it_can_reach() {
    let scene = r#"(world: (size: (4000, 4000), edges: Walls), agents: [(kind: "a", at: (50, 50))],
        obstacles: [Wall(from: (0, 100), to: (100, 100)), Wall(from: (100, 0), to: (100, 100))])"#;
    let script =
        "enter = function(me) me.memory.all = {} for n = 1, 400 do me.memory.all[n] = me:reachable_point() end end";
    let mut simulation = world(scene, &[("a", script)]);
    ticks(&mut simulation, 1);
    let (Data::List(all), mut quarters) = (memory(&simulation, 1, "all"), [0; 4]) else { panic!() };
    for point in &all {
        let &Data::Point([x, y]) = point else { panic!() };
        assert!((6.0..=94.0).contains(&x) && (6.0..=94.0).contains(&y));
        quarters[usize::from(x > 50.0) + 2 * usize::from(y > 50.0)] += 1;
    }
    assert!(quarters.iter().all(|count| (70..130).contains(count)), "{quarters:?}");
}

#[test]
fn a_chaser_follows_a_goal_that_moves_through_a_level() {
    let scene = r#"(world: (size: (600, 400), edges: Walls), obstacles: [Wall(from: (200, 0), to: (200, 300)), Wall(from: (400, 100), to: (400, 400))],
        agents: [(kind: "a", at: (50, 50)), (kind: "b", name: "hare", at: (300, 50))])"#;
    let mut simulation =
        world(scene, &[("a", "steer = go_to 'hare'"), ("b", "steer = go_to { vec(550, 350), speed = 40 }")]);
    seconds(&mut simulation, 16.0);
    assert_near(at(&simulation, 1), vec2(550.0, 350.0), 0.5);
}

#[test]
fn nothing_sticks_on_the_seams_between_tiles() {
    let row = "#".repeat(60);
    let as_level = format!("level: (rows: [\"{}\", \"{row}\"], tile: 16.3)", ".".repeat(60));
    let rects: String =
        (0..60).map(|nth| format!("Rect(at: ({}, 24.45), size: (16.3, 16.3)),", 8.15 + 16.3 * nth as f32)).collect();
    for walls in [as_level, format!("obstacles: [{rects}]")] {
        let script = "steer = function() return vec(120, 150) end";
        let mut simulation = world(&format!("({walls}, agents: [(kind: \"a\", at: (20, 9))])"), &[("a", script)]);
        seconds(&mut simulation, 2.0);
        for _ in 0..360 {
            simulation.step();
            assert!(velocity(&simulation, 1).x > 95.0, "{} at {}", velocity(&simulation, 1), at(&simulation, 1));
        }
    }
}

#[test]
fn tiles_that_touch_only_at_a_corner_let_nothing_through() {
    let scene = r###"(level: (rows: [".#", "#."]), agents: [(kind: "a", at: (8, 8))])"###;
    let script =
        "body = { radius = 0 }, steer = seek(vec(24, 24)), think = function(me) me.memory.length = me:way(vec(24, 24))
        me.memory.sees = world:can_see(vec(8, 8), vec(24, 24)) end";
    let mut simulation = world(scene, &[("a", script)]);
    seconds(&mut simulation, 3.0);
    assert!(number(&simulation, 1, "length").is_infinite() && at(&simulation, 1).max_element() < 16.0);
    assert_eq!(memory(&simulation, 1, "sees"), Data::Flag(false));
}

#[test]
fn mice_and_oxen_share_a_level_in_metres_and_keep_apart() {
    let scene = r#"(world: (size: (30, 20), edges: Walls), obstacles: [Wall(from: (15, 0), to: (15, 4.6)), Wall(from: (15, 5.4), to: (15, 12))],
        agents: [(kind: "a", at: (27, 5), params: {"size": 1.5, "goal": (3, 5)}), (kind: "a", at: (3, 5), params: {"goal": (27, 5)}),
            (kind: "a", at: (3, 14), params: {"goal": (27, 12)}), (kind: "a", at: (5, 9), params: {"goal": (22, 14)})])"#;
    let script =
        "body = { radius = param 'size', max_speed = 2, max_force = 20 }, params = { size = 0.25, goal = vec(0, 0) },
        steer = orca { go_to(function(me) return me.params.goal end) }";
    let mut simulation = world(scene, &[("a", script)]);
    for _ in 0..30 * 60 {
        simulation.step();
        let all = positions(&simulation);
        assert!(all[1..].iter().all(|mouse| mouse.distance(all[0]) > 1.7) && all[1].y < 9.0, "{all:?}");
    }
    for (id, goal) in (1..).zip([vec2(3.0, 5.0), vec2(27.0, 5.0), vec2(27.0, 12.0), vec2(22.0, 14.0)]) {
        assert_near(at(&simulation, id), goal, 0.05);
    }
}

#[test]
fn a_ring_of_walkers_changes_sides_without_locking() {
    let place = |nth: u32| vec2(640.0, 360.0) + Vec2::from_angle(nth as f32 * std::f32::consts::TAU / 40.0) * 200.0;
    let agents: String = (0..40)
        .map(|nth| format!("(kind: \"a\", at: {}, params: {{\"goal\": {}}}),", place(nth), place(nth + 20)))
        .collect();
    let script = "body = { max_force = 1000, solid = true }, params = { goal = vec(0, 0) },
        steer = orca { go_to(function(me) return me.params.goal end) }";
    let mut simulation = world(&format!("(world: (edges: Walls), agents: [{agents}])"), &[("a", script)]);
    seconds(&mut simulation, 20.0);
    (0..40).for_each(|nth| assert_near(at(&simulation, nth + 1), place(nth + 20), 6.0));
}

#[test]
fn a_scale_makes_every_default_smaller() {
    let run = |scale: f32| {
        let scene = format!(
            "(world: (size: ({0}, {0}), edges: Walls), agents: [(kind: \"a\", at: ({1}, {1}), heading: 0)])",
            800.0 * scale,
            400.0 * scale
        );
        let script = format!("body = {{ scale = {scale} }}, steer = priority {{ contain(), wander() }}");
        let mut simulation = world(&scene, &[("a", &script)]);
        seconds(&mut simulation, 8.0);
        at(&simulation, 1) / scale
    };
    assert_near(run(0.0625), run(1.0), 0.5);
}

#[test]
fn a_crowd_in_a_level_runs_the_same_on_any_number_of_threads() {
    let scene = rooms(
        "agents: [(kind: \"a\", count: 1600, area: Rect(at: (30, 40), size: (40, 60)))], links: {\"l\": (from: (20, 70), to: (120, 70))}",
    );
    let run = |threads: usize| {
        let mut simulation =
            loader(&scene, &[("a", "body = { radius = 2 }, ways = { doors = true }, steer = go_to 'x'")])
                .threads(threads)
                .load()
                .unwrap();
        ticks(&mut simulation, 90);
        (simulation.state_digest(), simulation.agent(AgentId(9)).unwrap().position()[0] > 64.0)
    };
    assert_eq!(run(3), (run(1).0, true));
}

#[cfg(feature = "cli")]
#[test]
fn an_explanation_says_why_there_is_no_path() {
    for (more, agent, reason) in [
        ("", "steer = go_to 'x'", "the door \"gate\" is shut"),
        (
            "",
            "body = { radius = 9 }, steer = go_to { 'x', doors = true }",
            "its body is 18 wide, and the widest way has a gap of 16",
        ),
        ("", "steer = go_to(vec(72, 60))", "its goal is in an obstacle"),
        ("obstacles: [Wall(from: (72, 0), to: (72, 80))]", "steer = go_to 'x'", "its goal is walled off"),
        (
            "zones: {\"lava\": Rect(at: (95, 40), size: (9, 80))}",
            "steer = go_to { 'x', doors = true, costs = { lava = math.huge } }",
            "cross \"lava\"",
        ),
        (
            "obstacles: [Wall(from: (72, 0), to: (72, 80))], links: {\"l\": (from: (20, 70), to: (120, 70))}",
            "steer = go_to { 'x', links = false }",
            "the link \"l\"",
        ),
    ] {
        let folder = Folder::with(&[("s.ron", &rooms(more)), ("a.lua", &format!("return agent {{ {agent} }}"))]);
        let out = folder.run("sim s.ron --ticks 5 --explain 1", 0).0;
        assert!(out.contains("no path: ") && out.contains(reason), "{out}");
    }
}
