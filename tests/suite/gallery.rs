//! The gallery tells its stories, from the checkout and from a new project.

use crate::smoothness::zigzags;
use crate::support::*;

#[test]
fn every_scene_becomes_a_project_that_checks_and_tests_clean() {
    let folder = Folder::with(&[]);
    for scene in listed("scenes", "ron") {
        let name = scene.file_stem().unwrap().to_str().unwrap();
        folder.run(&format!("new {name} --from {name}"), 0);
        assert!(folder.run(&format!("check {name}"), 0).0.contains("no problems"), "{name}");
        let (out, error) = folder.run(&format!("test {name}"), 0);
        assert!(!out.contains("no expectations") && error.is_empty(), "{out}{error}");
    }
}

#[test]
fn new_never_overwrites() {
    let folder = Folder::with(&[("behaviours/gazelle.lua", "mine")]);
    assert!(folder.run("new .", 1).1.contains("exists already"));
    assert!(folder.read("behaviours/gazelle.lua") == "mine" && !folder.path("scenes").exists());
}

#[test]
fn expectations_fail_when_the_story_is_broken() {
    let folder = Folder::with(&[]);
    for (scene, change) in [
        ("flock", "bird.alignment=0"),
        ("ants", "ant.strength=0"),
        ("arena", "grunt.attackers=8"),
        ("cowboy", "sheep.wariness=0"),
        ("hamlet", "cottager.sight=0"),
        ("pride", "lion.ring=300"),
        ("savanna", "gazelle.fear=0"),
        ("skirmish", "fighter.charging=20"),
        ("tavern", "patron.company=20"),
        ("village", "villager.warmth=1"),
    ] {
        assert!(folder.run(&format!("test {scene} --set {change}"), 1).0.contains("expectation failed"));
    }
}

#[test]
fn the_heist_has_a_play_through_that_wins_and_one_that_is_caught_until_the_guards_see_less_far() {
    let folder = Folder::with(&[]);
    folder.run("new . --from heist", 0);
    assert!(folder.run("sim heist", 0).0.contains("won at"));
    assert!(folder.run("sim heist --input heist_caught.keys", 0).0.contains("Caught by the hawk"));
    folder.run("test --input scenes/heist_caught.keys", 0);
    assert!(folder.run("test --set night_guard.notice=0.05", 1).0.contains("was won, and is now lost"));
    let table = folder.run("sweep heist --input heist_caught.keys --vary night_guard.sight=90,210", 0).0;
    let results: Vec<&str> = table.lines().map(|row| row.splitn(4, ',').last().unwrap()).collect();
    assert_eq!(results, ["lost,won,error", "0,1,", "1,0,"]);
}

#[test]
fn each_night_guard_answers_a_noise_and_a_distant_burglar_in_its_own_way() {
    let states = |personality: &str, distance: u32, keys: &str| {
        let scene = format!(
            r#"(world: (edges: Open), paths: {{"it": (points: [(0, 0), (900, 0)])}}, agents: [
            (kind: "night_guard", name: "it", personality: "{personality}", at: (0, 0), heading: 0, params: {{"pace": 0}}),
            (kind: "burglar", at: ({distance}, 0))])"#
        );
        let mut simulation = loader(&scene, &[]).input("it.keys", keys.as_bytes()).load().unwrap();
        let mut states = Vec::new();
        for _ in 0..400 {
            ticks(&mut simulation, 1);
            states.push(state(&simulation, 1));
        }
        states.dedup();
        states.join(" ")
    };
    let all = |distance: u32, keys: &str| ["hawk", "hound", "dozer"].map(|it| states(it, distance, keys));
    assert_eq!(all(180, ""), ["patrol stare chase", "patrol", "patrol doze"]);
    assert_eq!(all(300, "0.5 down space"), ["patrol", "patrol check stare chase", "patrol doze"]);
}

#[test]
fn the_art_keeps_to_one_palette() {
    let palette = std::fs::read_to_string(checkout().join("behaviours/sprites/palette.gpl")).unwrap();
    let hex = |line: &str| {
        line.split_whitespace().take(3).map(|it| Some(format!("{:02x}", it.parse::<u8>().ok()?))).collect()
    };
    let palette: Vec<String> = palette.lines().filter_map(hex).collect();
    let texts = [
        ("behaviours/sprites", "svg"),
        ("behaviours", "lua"),
        ("behaviours/lib", "lua"),
        ("scenes", "lua"),
        ("scenes", "ron"),
    ];
    for path in texts.into_iter().flat_map(|(folder, ending)| listed(folder, ending)) {
        let text = std::fs::read_to_string(&path).unwrap();
        for colour in
            text.split("\"#").filter_map(|rest| rest.get(..6)).filter(|it| u32::from_str_radix(it, 16).is_ok())
        {
            assert!(palette.iter().any(|known| known == colour), "{path:?} has #{colour}");
        }
    }
    for path in listed("scenes/levels", "png") {
        for pixel in tiny_skia::Pixmap::load_png(&path).unwrap().pixels().iter().filter(|it| it.is_opaque()) {
            assert!(
                palette.contains(&format!("{:02x}{:02x}{:02x}", pixel.red(), pixel.green(), pixel.blue())),
                "{path:?}"
            );
        }
    }
}

#[test]
fn everything_moves_like_a_living_thing() {
    let seeds: u64 = std::env::var("ETHOGRAM_SEEDS").map_or(1, |count| count.parse().unwrap());
    let folder = Folder::with(&[]);
    for path in listed("scenes", "ron") {
        let name = path.file_stem().unwrap().to_str().unwrap();
        for seed in (1..=seeds).filter(|_| name != "walkers") {
            let rates = zigzags(&mut ethogram::Loader::file(&path).seed(seed).load().unwrap(), 60);
            assert!(rates.values().all(|rate| *rate <= 2.0), "{name}, seed {seed}: {rates:?}");
            let out = folder.run(&format!("sim {name} --seed {seed} --seconds 90"), 0).0;
            let is_sound = ["is stuck", "jitters", "circles", "flickers"].iter().all(|words| !out.contains(words));
            assert!(is_sound || name == "traps", "{name}, seed {seed}: {out}");
        }
    }
}

/// The share of a kind's time in a state for which it stands still.
fn stillness(scene: &str, kind: &str, state: &str) -> f32 {
    let mut simulation = ethogram::Simulation::load(checkout().join(format!("scenes/{scene}.ron"))).unwrap();
    let (mut still, mut all) = (0.0, 0.0);
    for _ in 0..240 {
        ticks(&mut simulation, 15);
        for agent in simulation.agents().filter(|it| it.kind() == kind && it.state().unwrap_or_default() == state) {
            (still, all) = (still + f32::from(Vec2::from(agent.velocity()).length() < 2.0), all + 1.0);
        }
    }
    still / all
}

#[test]
fn a_tree_neither_sends_the_giraffe_round_it_nor_a_lion_away() {
    let read = |path: &str| std::fs::read_to_string(checkout().join(path)).unwrap();
    let scene = read("scenes/pride.ron").replace("at: (780, 360)", "at: (470, 270)");
    let rules = read("scenes/pride_rules.lua");
    for seed in [1, 6, 12] {
        let mut simulation = loader(&scene, &[("pride_rules", &rules)]).seed(seed).load().unwrap();
        ticks(&mut simulation, 1800);
        let before = positions(&simulation);
        ticks(&mut simulation, 300);
        for (agent, before) in simulation.agents().zip(before) {
            let at = Vec2::from(agent.position());
            assert!(at.distance(before) < 1.0, "seed {seed}: a {} is still moving", agent.kind());
            assert!(at.cmpgt(Vec2::splat(20.0)).all(), "seed {seed}: a {} is at the wall", agent.kind());
        }
    }
}

#[test]
fn those_who_eat_rest_or_sleep_are_still() {
    assert!(stillness("savanna", "cheetah", "rest") > 0.95);
    // These states include the walk there.
    for (scene, kind, state) in [
        ("savanna", "gazelle", "graze"),
        ("cowboy", "sheep", "graze"),
        ("village", "villager", "sleep"),
        ("pride", "lion", ""),
    ] {
        assert!(stillness(scene, kind, state) > 0.33, "{kind}");
    }
}

#[test]
fn the_arena_can_be_won_lost_and_played() {
    let folder = Folder::with(&[("it.keys", "0.1 down a\n1 down shift\n1.1 up shift\n2 down space\n")]);
    assert!(folder.run("sim arena --set hero.hp=100", 0).0.contains("won at"));
    assert!(folder.run("sim arena --set hero.hp=10", 0).0.contains("Beaten in wave"));
    assert!(folder.run("sim arena --input it.keys --seconds 2.05", 0).0.contains("hero 1 (wind_up 1)"));
    assert!(folder.run("sim arena --input it.keys --seconds 3", 0).0.contains("hero 1 (played 1)"));
}
