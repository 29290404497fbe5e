//! One seed is one run.

use ethogram::Loader;

use crate::support::*;

#[test]
fn the_run_is_the_same_with_any_number_of_threads() {
    let scene = r#"(world: (size: (4000, 4000)), obstacles: [Circle(at: (900, 900), radius: 300)], zones: {"grass": Circle(at: (2000, 2000), radius: 500)},
        markers: {"shade": (9, 9)}, agents: [(kind: "gazelle", count: 3000), (kind: "cheetah", count: 60), (kind: "bird", count: 2000)])"#;
    let run = |threads: usize, seed: u64| {
        let mut simulation = loader(scene, &[]).threads(threads).seed(seed).load().unwrap();
        ticks(&mut simulation, 25);
        simulation.state_digest()
    };
    let alone = run(1, 1);
    assert_eq!([&run(2, 1), &run(5, 1)], [&alone; 2]);
    assert_ne!(run(1, 2)["agents"], alone["agents"]);
}

/// These only guard against change. One that moves means that every user's runs have moved too.
#[test]
fn runs_and_random_numbers_are_pinned() {
    let mut simulation =
        one("think = function(me) print(math.random(), math.random(1000), noise(1.5, 2), math.sin(1e6)) end");
    ticks(&mut simulation, 1);
    let mut frozen = Loader::file(checkout().join("tests/frozen/scenes/everything.ron")).load().unwrap();
    ticks(&mut frozen, 240);
    insta::assert_snapshot!(format!("{}\n{:016x}", printed(&mut simulation)[0], frozen.hash()));
}

#[test]
fn adding_an_agent_far_away_changes_nobody_elses_draws() {
    let end = |others: &str| {
        let script = "steer = blend { wander(), function() return vec(math.random(), 0) end }";
        let mut simulation =
            world(&format!(r#"(world: (edges: Open), agents: [{others}])"#), &[("a", script), ("b", script)]);
        seconds(&mut simulation, 2.0);
        simulation.find("x").unwrap().position()
    };
    let alone = end(r#"(kind: "a", name: "x")"#);
    assert_eq!(end(r#"(kind: "a", name: "x"), (kind: "a", at: (9000, 0))"#), alone);
    assert_eq!(end(r#"(kind: "b", at: (9000, 0)), (kind: "a", name: "x")"#), alone);
}

#[test]
fn noise_differs_for_every_id_and_is_smooth() {
    let script = "think = function(me) print(noise(me.id, 0)) assert(math.abs(noise(me.id, 0.001) - noise(me.id, 0)) \
                  < 0.01) end";
    let mut simulation = world(r#"(agents: [(kind: "a", count: 600)])"#, &[("a", script)]);
    ticks(&mut simulation, 1);
    assert_eq!(std::collections::BTreeSet::from_iter(printed(&mut simulation)).len(), 600);
}

#[test]
fn between_gives_each_agent_its_own_even_draw() {
    let simulation = world(
        r#"(agents: [(kind: "a", count: 2000, params: {"x": Between(10, 20)})])"#,
        &[("a", "params = { x = 0 }")],
    );
    let mut tenths = [0; 10];
    for agent in simulation.agents() {
        let Some(ethogram::Data::Number(x)) = agent.param("x") else { panic!() };
        tenths[(x - 10.0) as usize] += 1;
    }
    assert!(tenths.iter().all(|count| (150..250).contains(count)), "{tenths:?}");
}

#[test]
fn restoring_any_moment_of_any_gallery_scene_repeats_the_run() {
    let mut generator = rand_pcg::Pcg32::new(5, 5);
    let mut draw = |most: u32| (rand::Rng::next_u32(&mut generator) % most) as usize;
    for scene in listed("scenes", "ron").into_iter().flat_map(|scene| [scene.clone(), scene]) {
        let (seed, before, after) = (draw(1000) as u64, draw(400), 30 + draw(200));
        let [mut simulation, mut undisturbed] = [(); 2].map(|()| Loader::file(&scene).seed(seed).load().unwrap());
        ticks(&mut simulation, before);
        let snapshot = simulation.snapshot();
        ticks(&mut undisturbed, before + after);
        for _ in 0..2 {
            ticks(&mut simulation, after);
            assert_eq!(
                simulation.state_digest(),
                undisturbed.state_digest(),
                "{scene:?}, seed {seed}, from tick {before}"
            );
            assert!(simulation.measures().eq(undisturbed.measures()));
            simulation.restore(&snapshot).unwrap();
        }
        simulation.snapshot();
        assert_eq!(warnings(&simulation), "", "{scene:?}");
    }
}

#[test]
fn state_that_a_snapshot_cannot_restore_draws_a_warning() {
    let script = "local fixed, count, list = { 1 }, 0, {}\nreturn agent { think = function(me) count += fixed[1] \
                  table.insert(list, me.speed) total = 1 end }";
    let mut simulation = one(script);
    ticks(&mut simulation, 1);
    simulation.snapshot();
    let names: Vec<&str> = simulation.problems().map(|problem| problem.message().split('`').nth(1).unwrap()).collect();
    assert_eq!(names, ["count", "list", "total"]);
    assert!(warnings(&simulation).contains("move it to `memory`"));
}

#[test]
fn the_state_digest_tells_apart_runs_that_have_the_same_hash() {
    let scene = r#"(doors: {"gate": Rect(at: (9, 9), size: (4, 4))}, agents: [(kind: "a", at: (99, 99))])"#;
    let run = |change: &str| {
        let script = format!(
            "memory = {{ deep = {{ {{ {{ {{ {{ {{ {{ 1, 2 }} }} }} }} }} }} }} }}, on = {{ hail = function() end }},
            think = function(me) local list = me.memory.deep[1][1][1][1][1][1] {change} end"
        );
        let mut simulation = world(scene, &[("a", &script)]);
        ticks(&mut simulation, 1);
        assert!(errors(&simulation).is_empty(), "{change}");
        (simulation.hash(), simulation.state_digest())
    };
    let (hash, state) = run("");
    for (change, parts) in [
        ("list[1], list[2] = 2, 1", vec!["memories"]),
        ("math.random()", vec!["agents"]),
        ("world:open 'gate'", vec!["the rest of the world"]),
        ("me:send('hail', { to = me })", vec!["messages"]),
        // Only the table's layout differs.
        ("list.spare = 1 list.spare = nil", vec![]),
    ] {
        let (other_hash, other) = run(change);
        let differing = state.keys().copied().filter(|part| state[part] != other[part]);
        assert_eq!((other_hash, Vec::from_iter(differing)), (hash, parts), "{change}");
    }
}
