//! Scent, addressing, scattering and wrapped distances, each against a simple rule.

use std::f32::consts::TAU;

use ethogram::Simulation;

use crate::support::*;

fn numbers(simulation: &mut Simulation) -> Vec<f32> {
    printed(simulation).iter().flat_map(|line| line.split('\t')).map(|word| word.parse().unwrap()).collect()
}

/// What one puff of 1,000 at (201, 201) has become at these points after two seconds.
fn smelt(scene: &str, spread: f32, cell: f32, points: &[Vec2]) -> Vec<f32> {
    let points: String = points.iter().map(|at| format!("vec({}, {}),", at.x, at.y)).collect();
    let script = format!(
        "scents = {{ s = {{ spread = {spread}, cell = {cell}, half_life = 2 }} }}, body = {{ radius = 0 }}, enter = function(me) me:lay('s', 1000) end,
        think = function(me) if world.time == 2 then for _, at in ipairs {{ {points} }} do print(me:smell('s', at)) end end end"
    );
    let mut simulation = world(&format!(r#"({scene}, agents: [(kind: "a", at: (201, 201))])"#), &[("a", &script)]);
    seconds(&mut simulation, 2.1);
    numbers(&mut simulation)
}

#[test]
fn scent_follows_the_diffusion_formula_at_any_rate_and_is_reflected_by_a_wall() {
    for (rate, spread, edges) in [(60, 40.0, "Wrap"), (60, 300.0, "Wrap"), (30, 300.0, "Walls"), (60, 9000.0, "Wrap")] {
        let scene = format!("tick_rate: {rate}, world: (size: (400, 400), edges: {edges})");
        let variance: f32 = 2.0 * spread * 2.0;
        let points = [0.0, 0.4, 0.8].map(|far| vec2(201.0 + 2.0 * (far * variance.sqrt() / 2.0).round(), 201.0));
        let from = |source: Vec2, at: Vec2| {
            500.0 * 4.0 * (-at.distance_squared(source) / (2.0 * variance)).exp() / (TAU * variance)
        };
        let laps =
            || (-3..=3).flat_map(|x| (-3..=3).map(move |y| vec2(201.0, 201.0) + 400.0 * vec2(x as f32, y as f32)));
        for (found, at) in smelt(&scene, spread, 2.0, &points).into_iter().zip(points) {
            let expected: f32 = laps().map(|source| from(source, at)).sum();
            assert!((found / expected - 1.0).abs() < 0.03, "{found} for {expected} with {scene}, {spread}");
        }
        if spread < 1000.0 {
            let walled = format!("{scene}, obstacles: [Wall(from: (194, 0), to: (194, 400))]");
            let expected = from(vec2(201.0, 201.0), points[1]) + from(vec2(187.0, 201.0), points[1]);
            assert!((smelt(&walled, spread, 2.0, &points)[1] / expected - 1.0).abs() < 0.03, "{walled}");
        }
    }
}

#[test]
fn no_scent_passes_a_wall_or_enters_a_rock_or_is_lost_wherever_they_stand_on_its_grid() {
    let mut dice = Dice(3);
    for case in 0..24 {
        let top = if case < 8 { 204.0 + case as f32 * 2.0 } else { 203.0 + 20.0 * dice.share() };
        let bottom = if case < 8 { top } else { top + 90.0 * dice.share() };
        let rock = vec2(150.0, 190.0) + 20.0 * vec2(dice.share(), dice.share());
        let scene = format!(
            "world: (size: (400, 400), edges: Walls), obstacles: [Wall(from: ({top}, 0), to: ({bottom}, 400)), Circle(at: ({}, {}), radius: 15)]",
            rock.x, rock.y
        );
        let past_the_wall = |at: Vec2| at.x - (top + (bottom - top) * at.y / 400.0);
        let spread = dice.pick(&[100.0, 5000.0]);
        let near: Vec<Vec2> =
            (0..200).map(|_| vec2(130.0 + 150.0 * dice.share(), 170.0 + 60.0 * dice.share())).collect();
        for (amount, at) in smelt(&scene, spread, 8.0, &near).into_iter().zip(near) {
            let is_cut_off = past_the_wall(at) > 0.0 || at.distance(rock) < 15.0;
            assert!(if is_cut_off { amount == 0.0 } else { amount > 0.0 }, "{amount} at {at} in {scene}");
        }
        let centres = (0..2500).map(|nth| vec2((nth % 50) as f32, (nth / 50) as f32) * 8.0 + 4.0);
        let open: Vec<Vec2> = centres.filter(|&at| past_the_wall(at) < -0.1 && at.distance(rock) > 15.08).collect();
        let total: f32 = open.chunks(900).flat_map(|some| smelt(&scene, spread, 8.0, some)).sum();
        assert!((total - 500.0).abs() < 1.0, "{total} in {scene}");
    }
}

#[test]
fn every_way_of_addressing_a_message_with_every_option_reaches_just_those_that_it_names() {
    let mut dice = Dice(5);
    let kinds: Vec<&str> = (0..12).map(|nth| ["a", "b", "c"][nth % 3]).collect();
    let places: Vec<Vec2> = kinds.iter().map(|_| (vec2(dice.share(), dice.share()) * 300.0).round()).collect();
    let entry = |(nth, at): (usize, &Vec2)| {
        format!("(kind: \"{}\", name: \"n{}\", at: ({}, {})),", kinds[nth], nth + 1, at.x, at.y)
    };
    let scene = format!(
        "(world: (size: (300, 300)), director: \"d\", agents: [{}])",
        places.iter().enumerate().map(entry).collect::<String>()
    );
    let hear = "on = { hi = function(me, it) print(me.id, world.tick, it.from_id, it.data.n) end }";
    let addresses: [(&str, &dyn Fn(usize) -> bool); 9] = [
        ("nil", &|id| id != 1),
        ("'a'", &|id| id != 1 && kinds[id - 1] == "a"),
        ("'B'", &|id| kinds[id - 1] == "b"),
        ("'tagged'", &|id| id != 1 && kinds[id - 1] != "b"),
        ("'n1'", &|id| id == 1),
        ("me", &|id| id == 1),
        ("'n5'", &|id| id == 5),
        ("world:find 'n6'", &|id| id == 6),
        ("'director'", &|_| false),
    ];
    for (to, is_named) in addresses {
        for (within, delay) in
            [None, Some(0.0), Some(80.5), Some(140.5)].into_iter().flat_map(|within| [(within, 0), (within, 4)])
        {
            let within_text = within.map_or("nil".into(), |within: f32| within.to_string());
            let send = format!(
                "me:send('hi', {{ to = {to}, within = {within_text}, delay = {delay} / 60, data = {{ n = 7 }} }})"
            );
            let sender = format!("tags = 'tagged', {hear}, enter = function(me) if me.id == 1 then {send} end end");
            let scripts = [
                ("a", &*sender),
                ("b", hear),
                ("c", &format!("tags = 'tagged', {hear}")),
                ("d", &format!("return director {{ {hear} }}")),
            ];
            let mut simulation = world(&scene, &scripts);
            ticks(&mut simulation, 6);
            let gap = |id: usize| (places[id - 1] - places[0]).abs();
            let is_near = |id: usize| within.is_none_or(|within| gap(id).min(300.0 - gap(id)).length() <= within);
            let ids =
                (to == "'director'").then_some(0).into_iter().chain((1..=12).filter(|&id| is_named(id) && is_near(id)));
            let expected: Vec<String> = ids.map(|id| format!("{id}\t{}\t1\t7", delay.max(1))).collect();
            assert_eq!(printed(&mut simulation), expected, "{send}");
        }
    }
}

#[test]
fn scattering_is_even_in_any_area_however_thin_or_blocked() {
    let whole = "Rect(at: (500, 500), size: (1000, 1000))";
    // Each comes with how far through the free part a point is, by area.
    type Case<'a> = (&'a str, &'a str, fn(Vec2) -> Option<f32>);
    let cases: [Case; 6] = [
        ("Polygon(points: [(0, 0), (900, 900), (900, 900.2), (0, 0.2)])", "", |at| {
            (-0.001..0.201).contains(&(at.y - at.x)).then_some(at.x / 900.0)
        }),
        ("Polygon(points: [(10, 10), (910, 900), (910, 901)])", "", |at| Some(((at.x - 10.0) / 900.0).powi(2))),
        ("Rect(at: (500, 500), size: (800, 0))", "Rect(at: (490, 500), size: (798, 50))", |at| {
            (at.y == 500.0).then_some((at.x - 890.0) / 10.0)
        }),
        (whole, "Rect(at: (249, 500), size: (498, 1000)), Rect(at: (751, 500), size: (498, 1000))", |at| {
            ((at.x - 500.0).abs() <= 1.0).then_some((at.y - 1.0) / 998.0)
        }),
        ("Circle(at: (500, 500), radius: 300)", "Circle(at: (500, 500), radius: 298)", |at| {
            (at.distance(Vec2::splat(500.0)) <= 300.001).then_some((at - 500.0).to_angle() / TAU + 0.5)
        }),
        ("Wall(from: (0, 500), to: (1000, 500))", "Rect(at: (480, 500), size: (978, 50))", |at| {
            (at.y == 500.0).then_some((at.x - 970.0) / 29.0)
        }),
    ];
    for (area, obstacles, share) in cases {
        let scene = format!(
            r#"(world: (size: (1000, 1000), edges: Walls), obstacles: [{obstacles}], agents: [(kind: "a", count: 600, area: {area})])"#
        );
        let points = positions(&world(&scene, &[("a", "body = { radius = 1 }")]));
        let mut shares: Vec<f32> =
            points.into_iter().map(|at| share(at).unwrap_or_else(|| panic!("{at} is outside {area}"))).collect();
        shares.sort_by(f32::total_cmp);
        // Kolmogorov and Smirnov's bound, which an even scatter passes 999 times in 1,000.
        let worst =
            shares.iter().enumerate().map(|(nth, share)| (share - nth as f32 / 600.0).abs()).fold(0.0, f32::max);
        assert!(worst < 1.95 / 600_f32.sqrt(), "{worst} in {area}");
    }
}

#[test]
fn moving_everything_in_a_wrapped_world_changes_no_distance_and_no_steering() {
    let behaviours = [
        "seek 'b'",
        "flee 'b'",
        "arrive 'mark'",
        "pursue 'b'",
        "evade 'b'",
        "follow_path 'way'",
        "follow_flow 'whirl'",
        "go_to 'mark'",
        "follow_path { 'way', mode = 'corridor', reach = 30 }",
        "blend { cruise(), avoid_obstacles() }",
        "blend { cruise(), avoid_by_feelers() }",
        "contain 'pen'",
        "interpose { 'b', 'mark' }",
        "hide 'b'",
        "orbit 'mark'",
        "separate { radius = 150 }",
        "cohere 'b'",
        "follow_leader 'b'",
        "formation 'b'",
        "orca { seek 'b' }",
        "context { seek 'mark', flee 'b' }",
        "follow_scent { 's', distance = 90, threshold = 0 }",
    ];
    let run = |steer: &str, shift: Vec2| {
        let at = |x: f32, y: f32| format!("({}, {})", (x + shift.x).rem_euclid(800.0), (y + shift.y).rem_euclid(600.0));
        let scene = format!(
            r#"(world: (size: (800, 600)), obstacles: [Circle(at: {}, radius: 20)], markers: {{"mark": {}}}, zones: {{"pen": Rect(at: {}, size: (90, 70))}},
            paths: {{"way": (points: [{}, {}])}}, flows: {{"whirl": Vortex(at: {}, pull: 0.3)}},
            agents: [(kind: "a", at: {}, velocity: (40, 3)), (kind: "b", name: "bee", at: {}, velocity: (1, -20))])"#,
            at(410.0, 303.0),
            at(470.0, 290.0),
            at(395.0, 280.0),
            at(370.0, 280.0),
            at(450.0, 250.0),
            at(420.0, 320.0),
            at(360.0, 295.0),
            at(425.0, 350.0)
        );
        let script = format!(
            "steer = {steer}, senses = {{ hearing = 99, recall = 1 }}, on = {{ hoot = function() print(-1) end, see = function() print(-2) end, enter_zone = function() print(-3) end }},
            think = function(me) print(me:distance 'mark', me:distance 'b', me:offset('bee').x, me:inside 'pen' and 1 or 0, me:ray(5, 300) + 0, me:smell 's' * 100,
              world:is_free(me.position + vec(50, 0), 5) and 1 or 0, world:flow('whirl', me.position).x, world:offset(me.position, me:recall 'b' or me.position).y) end"
        );
        let hooter =
            "scents = { s = { spread = 900, cell = 5 } }, enter = function(me) me:emit 'hoot' me:lay('s', 9) end";
        let mut simulation = world(&scene, &[("a", &script), ("b", hooter)]);
        ticks(&mut simulation, 12);
        (numbers(&mut simulation), velocity(&simulation, 1))
    };
    for steer in behaviours {
        let (expected, velocity) = run(steer, vec2(1.5, 1.5));
        // Whole steps of the grids that scent and the goals of `go_to` use.
        for shift in [vec2(401.5, 1.5), vec2(1.5, 281.5), vec2(441.5, 321.5)] {
            let found = run(steer, shift);
            assert!(
                found.0.len() == expected.len() && found.0.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 0.1),
                "{steer} by {shift}\n{:?}\n{expected:?}",
                found.0
            );
            assert!(found.1.distance(velocity) < 0.1, "{steer} by {shift}");
        }
    }
}
