//! `search`.

use crate::support::*;

/// A hall with a closet. The thief is heard at the crossing, and is then put in the closet, out of sight from there.
fn hall(seed: u64, searcher: &str, hides_at: Vec2) -> ethogram::Simulation {
    let scene = format!(
        r##"(seed: {seed}, level: (rows: [
        "...........#..",
        "...........#..",
        "a.....t.......",
        "...........###",
        ".............."], legend: {{"a": Agent("a"), "t": Agent("thief")}}))"##
    );
    let thief = format!("enter = function(me) me:emit 'noise' me:place(vec({}, {})) end", hides_at.x, hides_at.y);
    let body = "body = { radius = 4, max_force = 900 }, senses = { sight = 90, fov = 90, hearing = 200, forget = 1 }";
    world(&scene, &[("a", &format!("{body}, {searcher}")), ("thief", &thief)])
}

#[test]
fn it_visits_the_last_known_place_and_then_each_spot_round_it_and_arrives() {
    for seed in 0..10 {
        let searcher = "senses = { sight = 0, hearing = 200, forget = 1 },
            steer = search { 'thief', radius = 60, spots = 3, pause = 1 }, think = function(me) me.memory.done = me.arrived end";
        let (mut simulation, heard_at) = (hall(seed, searcher, vec2(216.0, 8.0)), vec2(104.0, 40.0));
        let (mut stops, mut still) = (Vec::new(), 0);
        while memory(&simulation, 1, "done") != true.into() {
            ticks(&mut simulation, 1);
            still = if velocity(&simulation, 1).length() < 10.0 { still + 1 } else { 0 };
            stops.extend((still == 30).then(|| at(&simulation, 1)));
            assert!(simulation.time() < 20.0, "seed {seed}");
        }
        assert!(stops.len() == 4 && stops[0].distance(heard_at) <= 10.0, "seed {seed}: {stops:?}");
        assert!(stops.iter().all(|stop| stop.distance(heard_at) <= 60.0 + 10.0), "seed {seed}: {stops:?}");
    }
}

#[test]
fn it_looks_behind_walls_far_more_often_than_chance_would() {
    let searcher =
        "steer = search { 'thief', radius = 130, spots = 2 }, on = { see = function() print(world.time > 1) end }";
    let finds = (0..20).filter(|&seed| {
        let mut simulation = hall(seed, searcher, vec2(200.0, 8.0));
        seconds(&mut simulation, 12.0);
        printed(&mut simulation).contains(&"true".into())
    });
    // The closet is 6 of the 64 tiles of floor.
    assert!(finds.count() >= 10);
}

#[test]
fn in_a_tree_it_fails_with_no_lead_and_never_knows_a_name_without_sensing_it() {
    let scene = r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "b", name: "tom", at: (900, 0))])"#;
    let script = "tree = selector { search 'tom', action(function(me) me.memory.failed = true end) }";
    let mut simulation = world(scene, &[("a", script), ("b", "")]);
    ticks(&mut simulation, 9);
    assert_eq!((at(&simulation, 1), memory(&simulation, 1, "failed")), (Vec2::ZERO, true.into()));
}
