//! The level editor's pickers, an entry's params and the world's settings.

use egui::accesskit::Role;
use egui::{Key, vec2};
use egui_kittest::kittest::Queryable;

use super::Bench;
use super::arranging::arranging;

const SCENE: &str = r#"Scene(
    obstacles: [Circle(at: (600, 300), radius: 40, sprite: "sprites/tree.svg")],
    paths: {"north": (points: [(50, 50), (900, 50)]), "south": (points: [(50, 650), (900, 650)])},
    agents: [(kind: "b", at: (200, 200))],
)"#;
const KIND: &[u8] = b"local it = agent {
  params = { beat = 'north', pace = { 30, min = 0, max = 100 } }, personalities = { shy = {}, bold = {} },
}
return it";

fn picked(at: [f32; 2]) -> Bench {
    let mut bench =
        arranging(&[("s.ron", SCENE.as_bytes()), ("b.lua", KIND), ("c.lua", KIND), ("m.lua", b"return {}")]);
    bench.click(at);
    bench
}

impl Bench {
    fn assert_entry(&mut self, fields: &str) {
        assert_eq!(self.draft(), SCENE.replace(r#"kind: "b", at: (200, 200)"#, fields));
    }

    fn has_row(&self, label: &str) -> bool {
        self.harness.query_by_role_and_label(Role::Button, label).is_some()
    }
}

#[test]
fn a_personality_is_chosen_combined_or_shared_out_and_goes_if_the_new_kind_lacks_it() {
    let mut bench = picked([200.0, 200.0]);
    bench.choose("personality", "shy");
    bench.open_list("personality");
    bench.press("Combined");
    bench.press("bold");
    bench.assert_entry(r#"kind: "b", at: (200, 200), personality: "shy bold""#);
    bench.press("Shares");
    bench.harness.get_by_role_and_label(Role::SpinButton, "none").click();
    bench.settle();
    bench.enter("3");
    bench.assert_entry(r#"kind: "b", at: (200, 200), personality: {"": 3, "shy bold": 1}"#);
    bench.open_list("personality");
    bench.choose("kind", "c");
    bench.assert_entry(r#"kind: "c", at: (200, 200), personality: {"": 3, "shy bold": 1}"#);
    bench.choose("kind", "a");
    bench.assert_entry(r#"kind: "a", at: (200, 200)"#);
    assert!(bench.news().contains("took out its personality"));
}

#[test]
fn the_agents_tool_offers_the_personalities_of_a_kind_that_is_not_yet_in_the_scene() {
    let mut bench = picked([900.0, 400.0]);
    bench.press("Agents");
    bench.choose("Kind to place", "c");
    bench.choose("Personality to place", "bold");
    bench.click([400.0, 400.0]);
    assert!(bench.draft().contains(r#"(kind: "c", at: (400, 400), personality: "bold")"#));
}

#[test]
fn an_entrys_params_are_set_and_reset_and_follow_a_path_that_is_renamed() {
    let mut bench = picked([200.0, 200.0]);
    bench.choose("beat", "south");
    bench.slide("pace", 2.0);
    bench.assert_entry(r#"kind: "b", at: (200, 200), params: {"beat": "south", "pace": 100}"#);
    bench.command(Key::Z);
    bench.assert_entry(r#"kind: "b", at: (200, 200), params: {"beat": "south"}"#);
    bench.click([200.0, 200.0]);
    bench.press("Reset beat");
    assert_eq!(bench.draft(), SCENE);
    bench.click([400.0, 50.0]);
    bench.fill("name", "wall");
    assert_eq!(bench.session().simulation.agents().next().unwrap().param("beat"), Some("wall".into()));

    bench.key(Key::A);
    bench.click([200.0, 200.0]);
    bench.press("this one");
    bench.choose("beat", "south");
    assert_eq!(bench.session().simulation.agents().next().unwrap().param("beat"), Some("south".into()));
}

#[test]
fn a_colour_comes_from_a_swatch_or_from_a_drag_that_is_one_step_of_undo() {
    let mut bench = picked([600.0, 300.0]);
    bench.press("Choose the colour");
    let spectrum = bench.harness.get_by_label("Use the default").rect().left_bottom() + vec2(40.0, 120.0);
    bench.press("teal");
    let teal = bench.draft();
    assert_eq!(teal, SCENE.replace("tree.svg\"", "tree.svg\", color: \"teal\""));
    bench.press("Choose the colour");
    bench.drag(spectrum, spectrum + vec2(150.0, 60.0));
    assert!(bench.draft().contains("color: \"#"));
    bench.session().undo();
    assert_eq!(bench.draft(), teal);
}

#[test]
fn open_lists_notice_new_files_and_a_texture_takes_the_place_of_a_sprite() {
    let mut bench = picked([600.0, 300.0]);
    bench.open_list("texture");
    assert!(bench.has_row("sprites/water.svg") && !bench.has_row("art/moss.svg"));
    let art = bench.folder.path().join("art");
    std::fs::create_dir(&art).unwrap();
    std::fs::write(art.join("moss.svg"), r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 9 9"/>"#).unwrap();
    std::fs::write(art.join("torn.png"), "not a picture").unwrap();
    std::fs::write(bench.folder.path().join("d.lua"), KIND).unwrap();
    bench.harness.run_steps(60);
    bench.press("art/moss.svg");
    assert_eq!(bench.draft(), SCENE.replace("sprite: \"sprites/tree.svg", "texture: \"art/moss.svg"));
    bench.click([200.0, 200.0]);
    bench.open_list("kind");
    assert_eq!(["d", "gazelle", "m"].map(|kind| bench.has_row(kind)), [true, true, false]);
}

#[test]
fn the_world_is_resized_and_given_a_tile_map_that_grows_with_it_and_all_of_that_is_undone() {
    let scene = "(agents: [])";
    let mut bench = arranging(&[("s.ron", scene.as_bytes())]);
    bench.press("Start a tile map");
    assert!(bench.draft().contains("world: (size: (1280, 720), edges: Wrap),\n"));
    bench.choose("edges", "Open");
    bench.harness.get_by_role_and_label(Role::SpinButton, "width").click();
    bench.settle();
    bench.enter("1600");
    bench.click([1590.0, 10.0]);
    assert!(bench.draft().contains(&format!("rows: [\n            \"{}#\",\n", ".".repeat(49))), "{}", bench.draft());
    assert!(bench.draft().contains("(size: (1600, 720), edges: Open)"));
    assert_eq!(bench.session().simulation.obstacles().len(), 1);
    (0..4).for_each(|_| bench.command(Key::Z));
    assert_eq!(bench.draft(), scene);
}

#[test]
fn every_tool_and_field_fits_beside_a_narrow_world() {
    let mut bench = picked([900.0, 400.0]);
    bench.press("Start a tile map");
    bench.press("Pick");
    bench.click([200.0, 200.0]);
    bench.harness.set_size(vec2(900.0, 720.0));
    for tool in ["Pick", "Obstacle", "Path", "Tiles", "Agents"] {
        bench.press(tool);
        let roles = [Role::Button, Role::ComboBox, Role::Slider, Role::SpinButton, Role::TextInput, Role::Label];
        let rects = roles.into_iter().flat_map(|role| bench.harness.query_all_by_role(role)).map(|it| it.rect());
        let panel = bench.harness.get_by_label("the world").rect().left();
        let top = bench.harness.get_by_label("Pick").rect().top() - 4.0;
        for rect in rects.filter(|rect| (top..600.0).contains(&rect.top())) {
            assert!(rect.right() <= if rect.left() < panel - 1.0 { panel - 12.0 } else { 890.0 }, "{tool}: {rect}");
        }
    }
}
