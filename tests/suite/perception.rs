//! Awareness, against the formulas in the manual.

use ethogram::{AgentId, Data, Simulation};

use crate::support::*;

/// A guard at the origin, facing +x, and a thief.
fn watching(guard: &str, thief: &str, place: Vec2, more: &str) -> Simulation {
    let scene = format!(
        r#"(world: (edges: Open), {more} agents: [(kind: "guard", at: (0, 0), heading: 0),
        (kind: "thief", name: "tom", at: {place})])"#
    );
    world(&scene, &[("guard", guard), ("thief", thief)])
}

const NOTES_IT: &str = "think = function(me) me.memory.level = me:awareness 'thief' end";

fn level(simulation: &Simulation) -> f64 {
    let Data::Number(level) = memory(simulation, 1, "level") else { panic!("there is no level") };
    level
}

#[test]
fn awareness_fills_and_drains_by_the_formulas_at_any_tick_rate() {
    let mut dice = Dice(11);
    for _ in 0..150 {
        let mut between = |low: f64, high: f64| low + (high - low) * f64::from(dice.share());
        let (sight, fov, visibility) = (between(5.0, 400.0), between(20.0, 420.0).min(360.0), between(0.0, 2.0));
        let (notice, forget, rate) = (between(1.0, 9.0), between(1.0, 20.0), between(1.0, 13.0).floor() * 10.0);
        let (distance, angle) = (sight * between(0.02, 1.1), between(-0.55, 0.55) * fov);
        let place = Vec2::from_angle(angle.to_radians() as f32) * distance as f32;
        let guard =
            format!("senses = {{ sight = {sight}, fov = {fov}, notice = {notice}, forget = {forget} }}, {NOTES_IT}");
        let rules = format!("return director {{ start = function() world:find('tom').visibility = {visibility} end }}");
        let scene = format!(
            r#"(tick_rate: {rate}, director: "rules", world: (edges: Open),
            agents: [(kind: "guard", at: (0, 0), heading: 0), (kind: "thief", name: "tom", at: {place})])"#
        );
        let mut simulation = world(&scene, &[("guard", &guard), ("thief", ""), ("rules", &rules)]);

        let versine = |degrees: f64| 1.0 - degrees.to_radians().cos();
        let centrality = if fov == 360.0 { 1.0 } else { 1.0 - versine(angle) / versine(fov / 2.0) / 2.0 };
        let is_in_sight = distance <= sight && versine(angle) <= versine(fov / 2.0) + 1e-12;
        let speed = f64::from(is_in_sight) * visibility * (sight / 2.0 / distance).min(4.0) * centrality / notice;
        seconds(&mut simulation, 1.0);
        assert!(
            (level(&simulation) - speed.min(1.0)).abs() < 1e-3,
            "{guard} {place} {visibility}: {}",
            level(&simulation)
        );
        simulation.place(AgentId(2), [9000.0, 0.0]).unwrap();
        seconds(&mut simulation, 1.0);
        assert!((level(&simulation) - (speed.min(1.0) - 1.0 / forget).max(0.0)).abs() < 1e-3, "{guard}");
    }
}

#[test]
fn it_suspects_at_a_half_and_perceives_in_every_way_from_when_it_is_full() {
    let guard = "senses = { sight = 200, notice = 1.5, recall = 1 }, steer = face 'thief', memory = { first = {} },
        on = { suspect = function(me, it) print(world.tick, 'suspect', it.from_name, it.position) end,
          see = function(me, it) print(world.tick, 'see', it.from_name) end },
        think = function(me)
          local ways = { me:nearest 'thief', me:nearest 'tom', me:visible()[1], me:recall 'thief', me:recall 'tom',
            me:offset 'thief' }
          for nth = 1, 6 do me.memory.first[nth] = me.memory.first[nth] or ways[nth] and world.tick or false end
        end";
    let mut simulation = watching(guard, "", vec2(0.0, 100.0), "");
    ticks(&mut simulation, 89);
    assert_eq!(simulation.agents().next().unwrap().heading(), [1.0, 0.0]);
    ticks(&mut simulation, 1);
    assert_eq!(simulation.agents().next().unwrap().heading(), [0.0, 1.0]);
    ticks(&mut simulation, 60);
    // Tick 89 is the ninetieth.
    assert_eq!(printed(&mut simulation), ["44\tsuspect\ttom\tvec(0, 100)", "89\tsee\ttom"]);
    assert_eq!(memory(&simulation, 1, "first"), Data::List(vec![89.into(); 6]));
}

#[test]
fn one_that_hides_or_turns_invisible_is_lost_and_must_be_noticed_again() {
    let guard = "senses = { sight = 200, notice = 1, forget = 4 },
        on = { see = function() print(math.round(world.time * 10)) end, lose = function() print 'lost' end }";
    let hides = [
        "me.visibility = away and 0 or nil",
        "world:set_obstacle('screen', away and { at = vec(50, 0), radius = 5 } or nil)",
    ];
    for hide in hides {
        let thief = format!("think = function(me) local away = world.time >= 2 and world.time < 4 {hide} end");
        let mut simulation = watching(guard, &thief, vec2(100.0, 0.0), "");
        seconds(&mut simulation, 6.0);
        assert_eq!(printed(&mut simulation), ["10", "lost", "45"]);
    }
}

#[test]
fn a_state_may_notice_at_once_and_what_it_does_not_watch_is_seen_at_once() {
    let guard = "senses = { notice = 100, watches = { 'thief' } }, start = 'calm',
        states = { calm = {}, alert = { senses = { notice = 0 } } },
        on = { suspect = function() print 'suspect' end, see = function(me, it) print(world.tick, it.from_kind) end },
        think = function(me) me.memory.level = me:awareness 'guard' if world.tick == 9 then return 'alert' end end";
    let mut simulation = watching(guard, "", vec2(100.0, 0.0), "");
    simulation.spawn(ethogram::Spawn::new("guard").at([-150.0, 0.0])).unwrap();
    ticks(&mut simulation, 20);
    assert_eq!(printed(&mut simulation), ["0\tguard", "0\tguard", "10\tthief"]);
    assert_eq!(level(&simulation), 1.0);
    let in_a_state = first_problem(loader(ONE, &[("a", "states = { only = { senses = { watches = 'a' } } }")]));
    assert!(in_a_state.hint().unwrap().contains("kind's own"));
    assert!(warnings(&one("senses = { notice = 1, watches = 'theif' }")).contains("nothing is called"));
}

#[test]
fn a_heap_keeps_track_of_only_the_nearest() {
    let scene =
        r#"(agents: [(kind: "a", at: (300, 300)), (kind: "b", count: 400, area: Circle(at: (300, 300), radius: 90))])"#;
    let script =
        "senses = { notice = 0.01 }, think = function(me) local all = me:visible() print(#all, all[#all].id) end";
    let mut simulation = world(scene, &[("a", script), ("b", "")]);
    let mut order: Vec<u32> = (2..=401).collect();
    order.sort_by_key(|&id| at(&simulation, id).distance_squared(vec2(300.0, 300.0)).to_bits());
    ticks(&mut simulation, 1);
    assert_eq!(printed(&mut simulation), [format!("256\t{}", order[255])]);
}

#[test]
fn zones_multiply_the_visibility_of_those_inside_and_a_script_can_change_them() {
    let zones = r#"zones: {"shade": Circle(at: (100, 0), radius: 9), "fog": Rect(at: (100, 0), size: (50, 50)),
        "dark": Circle(at: (0, 0), radius: 9)}, visibility: {"shade": 0.5, "fog": 0.4, "dark": 0},"#;
    let guard = format!(
        "senses = {{ notice = 1 }}, {NOTES_IT}, on = {{ lamp = function() world:set_visibility('shade', 1.5) end }}"
    );
    let mut simulation = watching(&guard, "", vec2(100.0, 0.0), zones);
    seconds(&mut simulation, 1.0);
    assert!((level(&simulation) - 0.5 * 0.4).abs() < 1e-5);
    simulation.send(AgentId(1), "lamp", Data::Nil).unwrap();
    ticks(&mut simulation, 1);
    let (before, snapshot) = (level(&simulation), simulation.snapshot());
    simulation.restore(&snapshot).unwrap();
    seconds(&mut simulation, 1.0);
    assert!((level(&simulation) - before - 1.5 * 0.4).abs() < 1e-5);

    let error = first_problem(loader(&format!("({} agents: [])", zones.replace("\"fog\": 0.4", "\"fgo\": 0.4")), &[]));
    assert_eq!((error.line(), error.hint()), (Some(2), Some("did you mean `fog`?")));
}

#[test]
fn a_levels_zone_takes_its_visibility_from_a_property() {
    let object = |name: &str, x: u32, value: &str| {
        format!(
            r#"<object name="{name}" x="{x}" y="0" width="16" height="16">
            <properties><property name="visibility" value="{value}"/></properties></object>"#
        )
    };
    let map = format!(
        r#"<map orientation="orthogonal" width="4" height="1" tilewidth="16" tileheight="16"><objectgroup>{}{}{}</objectgroup></map>"#,
        object("shade", 0, "0.25"),
        object("den", 16, "secret"),
        object("hall", 32, "0.25")
    );
    let rules =
        "return director { start = function() for x = 8, 56, 16 do print(world:visibility_at(vec(x, 8))) end end }";
    let scene = r#"(level: (file: "l.tmx"), visibility: {"hall": 2}, director: "rules")"#;
    let folder = Folder::with(&[("s.ron", scene), ("l.tmx", &map), ("rules.lua", rules)]);
    assert_eq!(printed(&mut folder.load("s.ron")), ["0.25", "1", "2", "1"]);
}

#[cfg(feature = "cli")]
#[test]
fn an_explanation_says_why_each_is_not_seen() {
    let scene = r#"(world: (edges: Open), doors: {"gate": Rect(at: (50, -20), size: (4, 10))},
        obstacles: [Wall(from: (60, 15), to: (60, 35)), Wall(from: (70, 15), to: (70, 45)), Circle(at: (50, 45), radius: 3, name: "urn")],
        zones: {"shade": Circle(at: (100, 0), radius: 9)}, visibility: {"shade": 0.5},
        agents: [(kind: "guard", at: (0, 0), heading: 0), (kind: "b", at: (201, 0)), (kind: "b", at: (0, 99)),
          (kind: "b", at: (120, 40)), (kind: "b", at: (100, -40)), (kind: "b", at: (100, 90)), (kind: "b", at: (100, 0))])"#;
    let guard = "return agent { senses = { sight = 200, fov = 100, notice = 2 } }";
    let folder = Folder::with(&[("s.ron", scene), ("guard.lua", guard), ("b.lua", "return agent {}")]);
    let out = folder.run("sim s.ron --seconds 1 --explain 1", 0).0;
    let expected = r#"cannot see
  b 3, out of view: 90° from its gaze, and it sees 50° to each side
  b 7, not yet aware: 0.25, and full in 3.0 s; the visibility there is 0.5
  b 5, behind the door "gate"
  b 4, behind the wall at vec(60, 20)
  b 6, behind the obstacle "urn"
  b 2, too far: 201 away, and its sight is 200
"#;
    assert!(out.ends_with(expected), "{out}");
}

#[test]
fn a_crowd_that_notices_shares_and_searches_is_the_same_on_any_threads_and_when_resumed() {
    let scene = r#"(world: (size: (2500, 1500)), obstacles: [Wall(from: (99, 99), to: (2000, 1200))],
        agents: [(kind: "a", count: 1600, speed: 50), (kind: "b", count: 60)])"#;
    let guard = "senses = { sight = 70, fov = 120, notice = 0.1, forget = 0.3, hearing = 99, muffle = 0.5, recall = 0.1 },
        on = { see = function(me, it) if it.from:is 'b' then me:share('b', { within = 80 }) end end },
        steer = blend { gaze { sweep = 70, period = 1 }, priority { seek 'b', search { 'b', pause = 0.05 }, flee 'a' } }";
    let thief =
        "steer = wander(), think_every = 0.3, think = function(me) me:emit 'step' me.visibility = math.random() end";
    let load = |threads: usize| loader(scene, &[("a", guard), ("b", thief)]).threads(threads);
    let (mut unbroken, mut broken) = (load(1).load().unwrap(), load(3).load().unwrap());
    for length in [7, 9, 14] {
        [&mut unbroken, &mut broken].into_iter().for_each(|simulation| ticks(simulation, length));
        assert_eq!(broken.state_digest(), unbroken.state_digest());
        broken = load(2).resume("save", &broken.save().unwrap()).unwrap();
    }
}
