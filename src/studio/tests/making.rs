//! New kinds and new scenes, from their dialogs.

use egui::accesskit::Role;
use egui::{Event, Key};
use egui_kittest::kittest::{NodeT, Queryable};

use super::Bench;
use crate::files::Project;
use crate::studio::starters::STARTERS;

const EMPTY: &[u8] = b"Scene(world: (size: (1000, 600), edges: Walls), agents: [])";

impl Bench {
    /// Replaces the name in the dialog that is open.
    pub(super) fn name(&mut self, name: &str) {
        self.harness.get_by_role_and_label(Role::TextInput, "Name").click();
        self.settle();
        self.command(Key::A);
        self.key(Key::Backspace);
        self.harness.event(Event::Text(name.into()));
        self.settle();
    }

    pub(super) fn can_create(&self) -> bool {
        !self.harness.get_by_label("Create").accesskit_node().is_disabled()
    }

    /// Chooses a row of a drop-down list.
    pub(super) fn choose(&mut self, list: &str, row: &str) {
        self.open_list(list);
        self.harness.get_all_by_role_and_label(Role::Button, row).last().unwrap().click_accesskit();
        self.settle();
    }

    pub(super) fn open_list(&mut self, list: &str) {
        self.harness.get_by_role_and_label(Role::ComboBox, list).click();
        self.settle();
    }

    pub(super) fn news(&mut self) -> String {
        self.session().notice.take().map(|it| it.text()).unwrap_or_default()
    }

    /// In the level editor, paused, and with an outside editor that does nothing.
    fn making(files: &[(&str, &[u8])]) -> Self {
        let mut bench = Self::of(files, 1.0);
        bench.session().text_editor.setting = Some("true".into());
        bench.key(Key::Space);
        bench.key(Key::A);
        bench
    }
}

#[test]
fn a_name_that_would_clash_or_not_travel_is_refused_with_the_reason_and_nothing_is_overwritten() {
    let scene = br#"(zones: {"yard": Circle(at: (9, 9), radius: 5)}, agents: [(kind: "ram", count: 0)])"#;
    let files: [(&str, &[u8]); 3] = [
        ("s.ron", scene),
        ("Ram.lua", b"return agent { extends = 'sheep' }"),
        ("t.ron", b"(agents: [(kind: \"cat\")])"),
    ];
    let mut bench = Bench::making(&files);
    bench.press("Agents");
    bench.press("New kind…");
    for (name, reason) in [
        ("", "Type a name"),
        ("rAM", "already a script Ram.lua"),
        ("../x", "a dot"),
        ("a/b", "a slash"),
        ("a\\b", "a slash"),
        ("big cat", "a space"),
        ("Com1", "Windows"),
        ("café", "\"é\""),
        ("sheep", "This scene uses the built-in"),
        ("cat", "t.ron uses the built-in"),
        ("yard", "already called"),
        (&"x".repeat(300), "at most"),
    ] {
        bench.name(name);
        bench.key(Key::Enter);
        assert!(bench.harness.query_by_label_contains(reason).is_some() && !bench.can_create(), "{name}");
    }
    bench.name("Late");
    bench.press("Grazer");
    std::fs::write(bench.folder.path().join("late.lua"), "mine").unwrap();
    bench.press("Create");
    bench.harness.get_by_label_contains("already a script late.lua");
    bench.name("Ewe");
    bench.press("Create");
    assert_eq!((bench.read("late.lua"), bench.read("ewe.lua")), ("mine".into(), STARTERS[1].text.into()));
}

#[test]
fn a_new_scene_opens_in_the_level_editor_once_the_old_one_is_saved() {
    let mut bench = Bench::making(&[("s.ron", EMPTY)]);
    bench.press("Marker");
    bench.click([100.0, 100.0]);
    bench.harness.state_mut().ask_for_a_new_scene();
    bench.settle();
    bench.name("S");
    assert!(!bench.can_create());
    bench.name("yard");
    bench.press("Small");
    bench.press("Create");
    assert!(bench.read("s.ron").contains("marker"));
    assert_eq!((bench.session().scene_name(), bench.session().simulation.size()), ("yard".into(), [640.0, 480.0]));
    bench.harness.get_by_label("Start a tile map");
}

#[test]
fn a_built_in_project_offers_a_copy_in_place_of_a_new_kind() {
    let mut bench = Bench::making(&[("s.ron", EMPTY)]);
    bench.session().open(Project::built_in("flock"));
    assert!(!bench.session().may_create_files());
    bench.harness.state_mut().ask_for_a_new_kind();
    bench.settle();
    assert!(
        bench.harness.query_by_label("New kind").is_none() && bench.harness.query_by_label("Make a copy").is_some()
    );
}

#[test]
fn a_new_director_and_a_new_module_work_as_their_first_lines_say() {
    let mut bench = Bench::plain();
    for (sort, name) in [("A director", "rules"), ("A module", "my-tools")] {
        bench.press("File");
        bench.harness.get_by_label_contains("New script…").click();
        bench.settle();
        bench.harness.get_by_label_contains(sort).click();
        bench.name(name);
        bench.key(Key::Enter);
    }
    let advice = |file: &str| bench.read(file).split('`').nth(1).unwrap().to_owned();
    let (scene, script) = (advice("rules.lua"), advice("my-tools.lua"));
    let folder = bench.folder.path();
    std::fs::write(folder.join("t.ron"), format!(r#"({scene} agents: [(kind: "b")])"#)).unwrap();
    std::fs::write(folder.join("b.lua"), format!("{script} return agent(my_tools)")).unwrap();
    assert_eq!(crate::Simulation::load(folder.join("t.ron")).unwrap().problems().count(), 0);
}
