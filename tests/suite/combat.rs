//! The verbs of an action game: `push`, `speed_scale`, `intercept`, `rank` and a `face` that ends.

use ethogram::{AgentId, Data};

use crate::support::*;

fn heading(simulation: &ethogram::Simulation) -> Vec2 {
    simulation.agent(AgentId(1)).unwrap().heading().into()
}

fn pushed(rate: u32, script: &str, change: Vec2) -> ethogram::Simulation {
    let scene = format!(r#"(tick_rate: {rate}, world: (edges: Open), agents: [(kind: "a", at: (0, 0), heading: 0)])"#);
    let think =
        format!("think = function(me) if world.tick == 2 then me:push(vec({}, {})) end end", change.x, change.y);
    world(&scene, &[("a", &format!("{script}, {think}"))])
}

#[test]
fn a_push_slides_a_body_its_braking_distance_and_never_turns_it() {
    let mut dice = Dice(1);
    for _ in 0..200 {
        let (rate, force, mass) = (dice.pick(&[10, 60, 240]), dice.pick(&[300.0, 2000.0]), dice.pick(&[0.5, 1.0, 3.0]));
        let change = Vec2::from_angle(dice.share() * 6.3) * (40.0 + 400.0 * dice.share());
        let more = dice.pick(&["", "turn_rate = 90", "smooth = 0.2", "max_speed = 0", "gain = 2", "solid = true"]);
        let mind = dice.pick(&[
            "",
            ", steer = stop()",
            ", crowd = true",
            ", crowd = true, steer = stop()",
            ", tree = wait(9)",
        ]);
        let script = format!("body = {{ max_force = {force}, mass = {mass}, {more} }}{mind}");
        let mut simulation = pushed(rate, &script, change);
        ticks(&mut simulation, 3);
        assert_near(velocity(&simulation, 1), change, 1e-3);
        seconds(&mut simulation, 7.0);
        let expected = change * change.length() * mass / (2.0 * force);
        assert!(
            at(&simulation, 1).distance(expected) < 0.01 + 0.002 * expected.length(),
            "{script}: {}",
            at(&simulation, 1)
        );
        assert_eq!((velocity(&simulation, 1), heading(&simulation)), (Vec2::ZERO, Vec2::X), "{script}");
    }
}

#[test]
fn a_walker_that_is_knocked_back_keeps_facing_its_goal_and_then_walks_on() {
    let mut simulation = pushed(60, "body = { max_force = 600 }, steer = seek(vec(900, 0))", vec2(-330.0, 0.0));
    let mut furthest = 0.0_f32;
    for _ in 0..120 {
        ticks(&mut simulation, 1);
        assert_eq!(heading(&simulation), Vec2::X);
        furthest = furthest.min(at(&simulation, 1).x);
    }
    // It had gained 30 in three ticks, and had gone 1.
    assert!((furthest - (1.0 - 300.0 * 300.0 / 1200.0)).abs() < 0.1, "{furthest}");
    assert_near(velocity(&simulation, 1), vec2(100.0, 0.0), 0.1);
}

#[test]
fn pushes_add_up_stop_at_walls_and_move_a_body_that_a_game_drives() {
    let twice = "think = function(me) if world.tick < 2 then me:push(vec(50, 0)); me:push(vec(0, 20)) end end";
    let mut simulation = one(&format!("body = {{ max_force = 0 }}, {twice}"));
    ticks(&mut simulation, 30);
    assert_eq!(velocity(&simulation, 1), vec2(100.0, 40.0));

    let scene = r#"(world: (edges: Open), obstacles: [Wall(from: (30, -900), to: (30, 900))],
        agents: [(kind: "a", at: (0, 0), heading: 180)])"#;
    let mut simulation = world(scene, &[("a", "enter = function(me) me:push(vec(3000, 200)) end")]);
    seconds(&mut simulation, 4.0);
    assert!(at(&simulation, 1).x < 30.0 && velocity(&simulation, 1) == Vec2::ZERO, "{}", velocity(&simulation, 1));
    assert_near(heading(&simulation), -Vec2::X, 1e-6);

    let mut simulation = pushed(60, "body = { max_force = 600 }", vec2(0.0, 300.0));
    for _ in 0..60 {
        simulation.drive(AgentId(1), [60.0, 0.0]).unwrap();
        ticks(&mut simulation, 1);
    }
    assert_near(at(&simulation, 1), vec2(60.0, 75.0), 0.01);
}

#[test]
fn speed_scale_multiplies_the_top_speed_of_every_state_until_it_is_set_again() {
    let mut simulation =
        one("steer = seek(vec(1e6, 0)), start = 'walk', states = { walk = {}, run = { body = { max_speed = 180 } } },
        think = function(me)
          if world.tick == 60 then me.speed_scale = 0.5 end
          if world.tick == 180 then me.speed_scale = 0 end
          if world.tick == 240 then me.speed_scale = nil end
          me.memory.both = vec(me.speed_scale, me.max_speed)
          if world.tick == 120 then return 'run' end
        end");
    for (scale, speed) in [(1.0, 100.0), (0.5, 50.0), (0.5, 90.0), (0.0, 0.0), (1.0, 180.0)] {
        ticks(&mut simulation, 6);
        if speed == 50.0 {
            assert_near(velocity(&simulation, 1), vec2(100.0 - 200.0 * 0.1, 0.0), 0.1);
        }
        ticks(&mut simulation, 54);
        assert_near(velocity(&simulation, 1), vec2(speed, 0.0), 3.0);
        assert_eq!(memory(&simulation, 1, "both"), Data::from([scale, speed]));
    }
}

#[test]
fn intercept_gives_the_first_point_that_a_shot_and_its_target_reach_together() {
    let mut dice = Dice(2);
    for case in 0..300 {
        let mut draw = |size: f32| (vec2(dice.share(), dice.share()) * 2.0 - 1.0) * size;
        let (start, going) = (draw(400.0), draw(200.0));
        let speed = if case % 10 == 0 { going.length() } else { draw(300.0).x.abs() };
        let scene = format!(
            r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "b", name: "it", at: {start}, velocity: {going})])"#,
            start = format_args!("({}, {})", start.x, start.y),
            going = format_args!("({}, {})", going.x, going.y),
        );
        let shooter = format!("enter = function(me) me.memory.aim = me:intercept('it', {speed}) end");
        let mut simulation = world(&scene, &[("a", &shooter), ("b", "body = { max_speed = 999 }")]);
        ticks(&mut simulation, 1);
        let first = (0..60_000).map(|step| step as f32 * 0.001).find(|&t| (start + going * t).length() <= speed * t);
        match (memory(&simulation, 1, "aim"), first) {
            (Data::Point(aim), Some(t)) => assert_near(aim.into(), start + going * t, 0.5 + 0.05 * t),
            (Data::Point(aim), None) => assert!(Vec2::from(aim).length() > 59.0 * speed, "{scene}"),
            (aim, first) => assert_eq!((aim, first), (Data::Nil, None), "{scene}"),
        }
    }
    let mut simulation = one("enter = function(me)
        print(me:intercept(nil, 9), me:intercept(vec(3, 4), 9), me:intercept(vec(3, 4), 0), vec(1, 1):distance(vec(4, 5))) end");
    ticks(&mut simulation, 1);
    assert!(printed(&mut simulation)[0].replace('\t', " ").ends_with("nil vec(3, 4) nil 5"));
}

#[test]
fn rank_counts_those_who_are_nearer_and_never_ties() {
    let scene = r#"(agents: [(kind: "a", count: 40), (kind: "a", count: 2, at: (9, 9)), (kind: "b", count: 9)])"#;
    let script = "tags = 'foe', enter = function(me) me.memory.ranks = vec(me:rank(vec(20, 30)), me:rank(vec(20, 30), 'foe')) end";
    let mut simulation = world(scene, &[("a", script), ("b", script)]);
    ticks(&mut simulation, 1);
    let size = vec2(1280.0, 720.0);
    let short_way = |offset: Vec2| (offset - (offset / size).round() * size).length();
    let all: Vec<_> = positions(&simulation).into_iter().map(|at| short_way(at - vec2(20.0, 30.0))).zip(1..).collect();
    for own in &all {
        let ahead = all.iter().filter(|other| *other < own);
        let ranks = [ahead.clone().filter(|other| (other.1 > 42) == (own.1 > 42)).count(), ahead.count()];
        assert_eq!(memory(&simulation, own.1, "ranks"), Data::from(ranks.map(|it| it as f32 + 1.0)));
    }
}

#[test]
fn face_succeeds_as_soon_as_the_heading_is_within_its_angle_even_of_a_moving_target() {
    for (turn_rate, within, going) in
        [(90.0, 5.0, 0), (90.0, 0.0, 0), (1e6, 0.0, 0), (1e6, 1.0, 300), (400.0, 1.0, 100)]
    {
        let scene = format!(
            r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0), heading: 0),
            (kind: "b", name: "it", at: (0, 60), velocity: ({going}, 0))])"#
        );
        let script = format!(
            "body = {{ turn_rate = {turn_rate} }}, tree = sequence {{ face {{ 'it', within = {within} }},
              action(function(me) me.memory.shot = vec(world.time, me.heading:angle() - me:offset('it'):angle()) end), wait(9) }}"
        );
        let mut simulation = world(&scene, &[("a", &script), ("b", "body = { max_speed = 300 }")]);
        seconds(&mut simulation, 2.0);
        let Data::Point([time, error]) = memory(&simulation, 1, "shot") else { panic!("it never shot: {script}") };
        assert!(error.abs() <= within + 0.02, "{script}: {error}");
        assert!(going > 0 || (time - (90.0 - within) / turn_rate).abs() < 0.02, "{script}: {time}");
    }
}

#[test]
fn a_leaf_that_never_ends_is_warned_of_just_when_a_step_waits_for_it() {
    for (tree, culprit) in [
        ("sequence { face 'a', wait(1) }", "face"),
        ("sequence { wait(1), pursue 'a', wait(1) }", "pursue"),
        ("sequence { blend { wander(), separate() }, wait(1) }", "blend"),
        ("sequence { parallel { wait(1), wander() }, wait(1) }", "wander"),
        ("sequence { follow_path { vec(0, 0), vec(9, 9), looped = true }, wait(1) }", "follow_path"),
        ("selector { sequence { repeated { wait(1) }, wait(1) } }", "repeated"),
        ("sequence { wait(1), pursue 'a' }", ""),
        ("sequence { face { 'a', within = 5 }, escape 'a', wait(1) }", ""),
        ("sequence { blend { go_to 'a', separate() }, wait(1) }", ""),
        ("sequence { parallel { wait(1), wander(), needs = 'any' }, wait(1) }", ""),
        ("sequence { selector { timeout { 2, wander() }, wait(0) }, wait(1) }", ""),
        ("sequence { steer_until { wander(), function() end }, wait(1) }", ""),
    ] {
        let found = warnings(&one(&format!("tree = {tree}")));
        let is_right =
            if culprit.is_empty() { found.is_empty() } else { found.contains(&format!("`{culprit}` never succeeds")) };
        assert!(is_right, "{tree}: {found}");
    }
}

#[test]
fn a_start_above_the_top_speed_is_warned_of_only_when_the_files_ask_for_it() {
    let arrow = "params = { top = 100 }, body = { max_speed = param 'top' }";
    let found = |entry: &str, spawn: &str, set: Option<(&str, &str, f64)>| {
        let scene = format!(r#"(agents: [(kind: "a"), (kind: "arrow", {entry})])"#);
        let archer = format!("params = {{ bow = 100 }}, enter = function(me) {spawn} end");
        let loader = loader(&scene, &[("a", &archer), ("arrow", arrow)]);
        let mut simulation =
            set.into_iter().fold(loader, |it, (kind, param, value)| it.set(kind, param, value)).load().unwrap();
        ticks(&mut simulation, 3);
        warnings(&simulation)
    };
    let shoot = |speed: &str| format!("world:spawn('arrow', {{ speed = {speed} }})");
    assert!(found("speed: 102", "", None).contains("scene.ron:1"));
    assert!(found("velocity: (90, 90)", "", Some(("a", "bow", 5.0))).contains("slowed to its `max_speed`, 100"));
    assert!(found("", &shoot("320"), None).contains("a.lua:1"));
    assert!(found("", "me:place(me.position, vec(300, 0))", None).contains("push"));
    assert_eq!(found("speed: 100.9", &shoot("100.9"), None), "");
    assert_eq!(found("speed: 100", &shoot("100"), Some(("arrow", "top", 20.0))), "");
    assert_eq!(found("", &shoot("me.params.bow"), Some(("a", "bow", 500.0))), "");
}

#[test]
fn the_usual_slips_say_what_to_write_instead() {
    for (script, words) in [
        ("think = function(me) me.velocity = vec(1, 0) end", "me:push"),
        ("think = function(me) me.max_speed = 3 end", "speed_scale"),
        ("think = function(me) me.speed_scale = -1 end", "speed_scale"),
        ("params = { loot = { 'sword', 'shield' } }", "params cannot be tables"),
        ("params = { stats = { hp = 3 } }", "params cannot be tables"),
        ("params = { route = {} }", "params cannot be tables"),
        ("params = { hp = 1 }, personalities = { big = { hp = { 1, 2 } } }", "params cannot be tables"),
        (
            "params = { hp = 1 }, enter = function() world:spawn('a', { params = { hp = { 1, 2 } } }) end",
            "params cannot be tables",
        ),
        ("think = function(me) me:intercept 'a' end", "needs the speed"),
        ("think = function(me) me.bar = 40 end", "full at 1"),
        ("body = { speed_scale = 2 }", "me.speed_scale = 0.5"),
        ("look = { upright = true }", "sprite = {"),
        ("steer = escape { 'a', 'b' }", "give them a tag"),
        ("steer = flee { 'a', fade = 9 }", "within"),
    ] {
        let problem = first_problem(loader(ONE, &[("a", script)])).to_string();
        assert!(problem.contains(words), "{script}: {problem}");
    }
}

#[test]
fn a_run_resumes_bit_for_bit_in_mid_slide_and_after_the_sliding_agent_is_removed() {
    let scene = r#"(obstacles: [Circle(at: (600, 300), radius: 90)], agents: [(kind: "a", count: 20), (kind: "wolf", count: 3)])"#;
    let script = "body = { smooth = 0.2, turn_rate = 200, rest_speed = 4, solid = true },
        steer = priority { escape { 'wolf', within = 120 }, separate { radius = 60, fade = 30 }, wander(), hold = 0.3 },
        think = function(me)
          local draw = math.random()
          if draw < 0.02 then me:push(vec(250, 0):rotate(math.random(360))) me.bar = draw
          elseif draw < 0.03 then me:place(me.position, -me.velocity:limit(50))
          elseif draw < 0.04 then me.speed_scale = 2 * math.random()
          elseif draw < 0.042 then me:push(vec(99, 0)) me:remove() end
        end";
    let loader = || loader(scene, &[("a", script), ("wolf", "steer = pursue 'a'")]);
    let [mut unbroken, mut broken] = [(); 2].map(|()| loader().load().unwrap());
    for _ in 0..20 {
        broken = loader().resume("x", &broken.save().unwrap()).unwrap();
        [&mut unbroken, &mut broken].into_iter().for_each(|simulation| ticks(simulation, 17));
        assert_eq!(broken.state_digest(), unbroken.state_digest());
    }
}
