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
        ("village", "villager.warmth=1"),
    ] {
        assert!(folder.run(&format!("test {scene} --set {change}"), 1).0.contains("expectation failed"));
    }
}
