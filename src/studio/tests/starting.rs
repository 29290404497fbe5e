//! The start page, new projects, copies of what is built in, and the preferences.

use std::path::Path;

use egui::Key;
use egui_kittest::kittest::Queryable;

use super::Bench;
use crate::files::Project;
use crate::program::{Scope, Tweak};
use crate::value::Value;
use crate::{AgentId, Simulation};

impl Bench {
    pub(super) fn browse_to(&mut self, folder: &Path) {
        self.fill("Folder", folder.to_str().unwrap());
    }

    fn scene(&mut self) -> std::path::PathBuf {
        self.session().simulation.inspect().project().scene.clone()
    }

    fn built_in_script(name: &str) -> String {
        std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("behaviours").join(name))
            .unwrap()
            .replace('\r', "")
    }
}

#[test]
fn the_start_page_pictures_the_gallery_and_opens_an_example_or_goes_back() {
    let mut bench = Bench::plain();
    bench.press("File");
    bench.harness.get_by_label_contains("Start page").click();
    bench.settle();
    Project::gallery()
        .iter()
        .for_each(|name| assert!(bench.harness.query_all_by_label_contains(name).count() > 0, "{name}"));
    let is_pictured = |_| {
        bench.harness.step();
        bench.harness.query_by_label("savanna, pictured").is_some()
    };
    assert!((0..1000).any(is_pictured));
    bench.press("Back to s");
    assert!(!bench.session().is_paused && bench.harness.query_by_label("timeline").is_some());
    bench.harness.state_mut().show_the_start_page();
    bench.settle();
    bench.press("savanna, pictured");
    assert!(bench.session().is_built_in() && bench.session().scene_name() == "savanna" && !bench.session().is_paused);
}

#[test]
fn a_new_project_goes_only_where_nothing_is_and_is_then_recent_and_can_be_opened() {
    let mut bench = Bench::plain();
    let home = bench.folder.path().canonicalize().unwrap();
    bench.session().start_preferences(&home.join(".settings/studio.json"));
    bench.harness.state_mut().show_the_start_page();
    bench.settle();
    bench.press("New project…");
    bench.browse_to(&home);
    std::fs::create_dir_all(home.join("taken/notes")).unwrap();
    for (name, why) in [("taken", "There is already"), ("../x", "cannot have a dot"), (" ", "is not empty")] {
        bench.fill("Name", name);
        bench.harness.get_by_label_contains(why);
    }
    bench.fill("Name", "zoo");
    let scene = home.join("zoo/scenes/level.ron");
    assert!(
        bench.scene() == scene && Simulation::load(&scene).is_ok() && home.join("zoo/types/ethogram.lua").is_file()
    );

    let mut later = Bench::plain();
    later.session().start_preferences(&home.join(".settings/studio.json"));
    later.harness.state_mut().show_the_start_page();
    later.settle();
    later.press("zoo");
    assert_eq!(later.scene(), scene);
    later.harness.state_mut().show_the_start_page();
    later.settle();
    later.press("Open…");
    later.press("⬆ Up");
    later.press("▶ s.ron");
    assert_eq!(later.scene(), home.join("s.ron"));
}

#[test]
fn saving_an_example_makes_a_copy_with_every_change_so_far() {
    let mut bench = Bench::plain();
    let home = bench.folder.path().canonicalize().unwrap();
    bench.session().open(Project::built_in("savanna"));
    bench.go_to("behaviours/gazelle.lua", "Drifts");
    bench.type_in("Mine. ");
    bench.harness.get_by_label_contains("To keep your changes");
    bench.session().tweak(Tweak {
        kind: "gazelle".into(),
        param: "fear".into(),
        scope: Scope::Kind,
        value: Value::Number(77.0),
    });
    bench.session().draw(&super::Role::Marker, &super::Outline::Point(glam::Vec2::ONE));
    bench.command(Key::S);
    bench.browse_to(&home);
    bench.fill("Name", "mine");
    let expected = Bench::built_in_script("gazelle.lua").replace("Drifts", "Mine. Drifts").replace("{ 110,", "{ 77,");
    assert_eq!(
        (bench.read("mine/behaviours/gazelle.lua").replace('\r', ""), bench.typed()),
        (expected.clone(), expected)
    );
    let copy = Simulation::load(home.join("mine/scenes/savanna.ron")).unwrap();
    assert_eq!(copy.inspect().scene().landmarks.markers.len(), 1);
    assert!(!bench.session().is_built_in() && !bench.session().has_unsaved_changes());
}

#[test]
fn saving_a_borrowed_script_offers_to_copy_it_into_the_project() {
    let mut bench = Bench::of(&[("s.ron", br#"(agents: [(kind: "bird")])"#)], 1.0);
    bench.go_to("built-in/behaviours/bird.lua", "params = {");
    bench.type_in("tags = { 'mine' }, ");
    for answer in ["Cancel", "Copy it"] {
        assert!(!bench.folder.path().join("bird.lua").exists());
        bench.command(Key::S);
        bench.press(answer);
    }
    let expected = Bench::built_in_script("bird.lua").replacen("params = {", "tags = { 'mine' }, params = {", 1);
    assert_eq!(bench.read("bird.lua").replace('\r', ""), expected);
    assert!(bench.session().simulation.inspect_senses().explain(AgentId(1).0).unwrap().tags.contains(&"mine".into()));
    assert!(!bench.session().has_unsaved_changes());
}

#[test]
fn the_frozen_preferences_are_read_and_a_file_that_cannot_be_is_left_alone() {
    let mut bench = Bench::plain();
    let file = bench.folder.path().join("studio.json");
    std::fs::write(&file, include_bytes!("../../../tests/frozen/studio/preferences_1.json")).unwrap();
    bench.session().start_preferences(&file);
    let (scene, preferences) = (bench.scene(), bench.session().preferences.clone());
    assert_eq!(preferences.recent, [scene, "/games/zoo/scenes/level.ron".into()]);
    assert_eq!(preferences.editor.as_deref(), Some("code"));
    for unreadable in [r#"{"version": 99}"#, "{"] {
        let mut bench = Bench::plain();
        std::fs::write(&file, unreadable).unwrap();
        bench.session().start_preferences(&file);
        bench.session().choose_editor(Some("zed".into()));
        bench.settle();
        assert!(bench.session().notice.take().unwrap().has_a_refusal());
        assert_eq!(std::fs::read_to_string(&file).unwrap(), unreadable);
    }
}
