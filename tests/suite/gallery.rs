//! The gallery tells its stories, from the checkout and from a new project.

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
        ("cowboy", "sheep.wariness=0"),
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
fn no_patron_of_the_tavern_and_no_trooper_is_stuck() {
    let folder = Folder::with(&[]);
    for run in ["tavern --seed 2", "tavern --seed 3", "muster"] {
        let out = folder.run(&format!("sim {run}"), 0).0;
        assert!(!out.contains("is stuck"), "{run}: {out}");
    }
}
