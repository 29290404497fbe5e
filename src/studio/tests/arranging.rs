//! The level editor, with clicks and keys.

use egui::{Event, Key, Modifiers};
use egui_kittest::kittest::Queryable;
use glam::Vec2;

use super::Bench;
use crate::studio::arrange::{Outline, Role, Thing};

const BARE: &str = "// Mine.\nScene(\n    world: (size: (1000, 600)), // wide\n    agents: [],\n)\n";
const FULL: &str = r#"Scene(
    world: (size: (1000, 600)),
    obstacles: [
        // The old well.
        Circle(at: (100, 100), radius: 40, name: "well"),
        Rect(at: (x: 300, y: 100), size: (100, 60)), // a shed
        Polygon(points: [(500, 50), (600, 50), (550, 150)]),
    ],
    zones: {"yard": Rect(at: (200, 400), size: (200, 200))},
    links: {"stair": (from: (700, 300), to: (800, 300))},
    colors: {"yard": "peru"},
    visibility: {"yard": 0.5},
    agents: [(kind: "a", count: 0, area: "yard")],
)
"#;

pub(super) fn arranging(files: &[(&str, &[u8])]) -> Bench {
    let mut bench = Bench::of(&[files, &[("a.lua", b"return agent {}")]].concat(), 1.0);
    bench.key(Key::Space);
    bench.key(Key::A);
    bench
}

fn replaced(text: &str, edits: &[(&str, &str)]) -> String {
    edits.iter().fold(text.into(), |text: String, (from, to)| {
        assert!(text.contains(from), "{from}");
        text.replacen(from, to, 1)
    })
}

impl Bench {
    pub(super) fn pull(&mut self, from: [f32; 2], to: [f32; 2]) {
        self.drag(self.on_screen(from), self.on_screen(to));
    }

    pub(super) fn command(&mut self, key: Key) {
        self.harness.key_press_modifiers(Modifiers::COMMAND, key);
        self.settle();
    }

    pub(super) fn fill(&mut self, label: &str, value: &str) {
        self.harness.get_by_role_and_label(egui::accesskit::Role::TextInput, label).click();
        self.settle();
        self.command(Key::A);
        self.enter(value);
    }

    pub(super) fn draft(&mut self) -> String {
        self.session().simulation.inspect().latest().scene.source.text.clone()
    }

    pub(super) fn edit_outside(&mut self, name: &str, text: &str) {
        std::fs::write(self.folder.path().join(name), text).unwrap();
        self.session().reload();
        self.settle();
    }
}

#[test]
fn everything_can_be_drawn_on_the_grid_and_undone_and_redone() {
    let mut bench = arranging(&[("s.ron", BARE.as_bytes())]);
    bench.press("Snap");
    for (tool, from, to) in [
        ("Obstacle", [101.0, 98.0], [203.0, 141.0]),
        ("Wall", [300.0, 102.0], [398.0, 99.0]),
        ("Door", [500.0, 100.0], [519.0, 161.0]),
        ("Link", [600.0, 100.0], [700.0, 200.0]),
        ("Agents", [100.0, 300.0], [200.0, 400.0]),
    ] {
        bench.press(tool);
        bench.pull(from, to);
    }
    bench.press("Zone");
    bench.press("Circle");
    bench.pull([400.0, 400.0], [430.0, 440.0]);
    bench.press("Polygon");
    [[600.0, 400.0], [700.0, 400.0], [650.0, 500.0], [600.0, 400.0]].into_iter().for_each(|at| bench.click(at));
    bench.press("Path");
    [[800.0, 400.0], [900.0, 400.0], [900.0, 500.0]].into_iter().for_each(|at| bench.click(at));
    bench.key(Key::Backspace);
    bench.key(Key::Enter);
    bench.press("Marker");
    bench.click([52.0, 548.0]);
    let expected = r#"// Mine.
Scene(
    world: (size: (1000, 600)), // wide
    agents: [
        (kind: "a", count: 5, area: Rect(at: (150, 350), size: (100, 100))),
    ],
    obstacles: [
        Rect(at: (150, 120), size: (100, 40)),
        Wall(from: (300, 100), to: (400, 100)),
    ],
    doors: {
        "door": Rect(at: (510, 130), size: (20, 60)),
    },
    links: {
        "link": (from: (600, 100), to: (700, 200)),
    },
    zones: {
        "zone": Circle(at: (400, 400), radius: 50),
        "zone 2": Polygon(points: [(600, 400), (700, 400), (650, 500)]),
    },
    paths: {
        "path": (points: [(800, 400), (900, 400)]),
    },
    markers: {
        "marker": (50, 550),
    },
)
"#;
    assert_eq!((bench.draft().as_str(), bench.session().simulation.agents().len()), (expected, 5));
    (0..9).for_each(|_| bench.command(Key::Z));
    assert!(bench.draft() == BARE && !bench.session().has_unsaved_changes());
    (0..9).for_each(|_| bench.command(Key::Y));
    bench.save();
    assert_eq!(bench.read("s.ron"), expected);
}

#[test]
fn handles_reshape_and_fields_rename_and_nothing_else_in_the_file_changes() {
    let mut bench = arranging(&[("s.ron", FULL.as_bytes())]);
    for (thing, from, to) in [
        ([100.0, 100.0], [140.0, 100.0], [160.0, 100.0]),
        ([300.0, 100.0], [350.0, 130.0], [390.0, 150.0]),
        ([550.0, 80.0], [550.0, 50.0], [550.0, 20.0]),
        ([750.0, 300.0], [800.0, 300.0], [800.0, 380.0]),
    ] {
        bench.click(thing);
        bench.pull(from, to);
    }
    bench.fill("seconds", "2");
    bench.click([550.0, 80.0]);
    bench.click([550.0, 150.0]);
    bench.key(Key::Delete);
    bench.click([200.0, 400.0]);
    bench.fill("name", "the \"court\"");
    bench.key(Key::ArrowRight);
    bench.click([100.0, 100.0]);
    bench.fill("colour", "nonsense");
    bench.fill("colour", "teal");
    let edits = [
        ("40, name: \"well\"", "60, name: \"well\", color: \"teal\""),
        ("(x: 300, y: 100), size: (100, 60)", "(x: 320, y: 110), size: (140, 80)"),
        ("(600, 50), (550, 150)", "(550, 20), (600, 50)"),
        ("to: (800, 300)", "to: (800, 380), seconds: 2"),
        ("(200, 400)", "(201, 400)"),
    ];
    assert_eq!(bench.draft(), replaced(FULL, &edits).replace("\"yard\"", r#""the \"court\"""#));
}

#[test]
fn what_is_copied_pastes_into_another_scene_under_free_names() {
    let mut bench = arranging(&[("s.ron", FULL.as_bytes())]);
    bench.harness.input_mut().modifiers = Modifiers::SHIFT;
    bench.pull([20.0, 20.0], [330.0, 550.0]);
    bench.harness.input_mut().modifiers = Modifiers::NONE;
    assert_eq!(bench.session().arranger.picked, [Thing::Obstacle(0), Thing::Zone("yard".into())]);
    bench.harness.event(Event::Copy);
    let copied = bench.copied();
    for (scene, suffix) in [(BARE, ""), (FULL, " 2")] {
        let mut other = arranging(&[("s.ron", scene.as_bytes())]);
        other.harness.hover_at(other.on_screen([700.0, 300.0]));
        other.settle();
        [copied.replace('\n', "\r\n"), "not a scene".into()]
            .into_iter()
            .for_each(|text| other.harness.event(Event::Paste(text)));
        other.settle();
        assert!(other.draft().contains(&format!("Circle(at: (600, 100), radius: 40, name: \"well{suffix}\")")));
        assert!(other.draft().contains(&format!("\"yard{suffix}\": Rect(at: (700, 400), size: (200, 200))")));
        other.press("Delete");
        assert_eq!(other.session().simulation.obstacles().len(), if suffix.is_empty() { 0 } else { 3 });
    }
}

#[test]
fn tiles_are_painted_in_the_scene_or_in_their_own_file_as_it_was_saved() {
    let inline =
        "(level: (tile: 50, legend: {\"g\": Agent(\"a\")}, rows: [\n  \"#####\", // top\n  \"#\",\n  \"#####\",\n]))";
    let of_file = r#"(level: (tile: 50, legend: {"g": Agent("a")}, file: "l.map"))"#;
    let map = "type octile\r\nheight 3\r\nwidth 5\r\nmap\r\n@@@@@\r\n@....\r\n@@@@@\r\n\r\n";
    for (scene, name, expected) in
        [(inline, "s.ron", inline.replace("\"#\",", "\"#g.##\",")), (of_file, "l.map", map.replace("@....", "@g.@@"))]
    {
        let mut bench = arranging(&[("s.ron", scene.as_bytes()), ("l.map", map.as_bytes())]);
        bench.press("Tiles");
        bench.pull([175.0, 75.0], [225.0, 75.0]);
        bench.press("g  a");
        bench.click([75.0, 75.0]);
        bench.click([125.0, 75.0]);
        bench.command(Key::Z);
        assert_eq!(Vec::from_iter(bench.session().simulation.agents().map(|it| it.position())), [[75.0, 75.0]]);
        let (saved, walls) = (bench.session().simulation.save().unwrap(), bench.session().simulation.obstacles());
        assert_eq!(
            crate::Loader::file(bench.folder.path().join("s.ron")).resume("it", &saved).unwrap().obstacles(),
            walls
        );
        bench.save();
        assert_eq!((bench.read(name), bench.session().has_unsaved_changes()), (expected, false));
    }
}

#[test]
fn what_came_from_tiled_is_locked_and_says_where_to_edit_it() {
    let map = br#"<map orientation="orthogonal" width="50" height="30" tilewidth="16" tileheight="16"><objectgroup>
        <object name="pond" x="100" y="100" width="90" height="90"/><object type="a" x="400" y="200"><point/></object>
        </objectgroup><objectgroup name="walls"><object x="600" y="100" width="50" height="50"/></objectgroup></map>"#;
    let mut bench = arranging(&[("s.ron", br#"(level: (file: "l.tmx"))"#), ("l.tmx", map)]);
    for (at, what) in [([150.0, 150.0], "zone \"pond\""), ([400.0, 200.0], "a 1"), ([625.0, 125.0], "this wall")] {
        bench.pull(at, [at[0], at[1] + 40.0]);
        bench.key(Key::Delete);
        bench.harness.get_by_label(&format!("🔒 {what} is locked, as it comes from l.tmx: edit it in Tiled."));
    }
    assert!(!bench.session().has_unsaved_changes() && bench.harness.query_by_label("Tiles").is_none());
    assert_eq!(bench.session().simulation.agents().next().unwrap().position(), [400.0, 200.0]);
}

#[test]
fn an_outside_edit_that_has_yet_to_load_is_kept_by_a_save() {
    let mut bench = arranging(&[("s.ron", FULL.as_bytes())]);
    bench.pull([100.0, 100.0], [100.0, 200.0]);
    let theirs = replaced(FULL, &[("a shed", "a barn")]);
    std::fs::write(bench.folder.path().join("s.ron"), &theirs).unwrap();
    bench.session().save();
    assert_eq!(bench.read("s.ron"), replaced(&theirs, &[("(100, 100)", "(100, 200)")]));
    assert!(!bench.session().has_unsaved_changes());
}

#[test]
fn an_outside_edit_is_merged_with_what_is_unsaved_and_neither_undo_nor_save_overwrites_it() {
    let mut bench = arranging(&[("s.ron", FULL.as_bytes())]);
    bench.pull([100.0, 100.0], [100.0, 200.0]);
    bench.pull([550.0, 80.0], [560.0, 80.0]);
    let theirs = replaced(FULL, &[("a shed", "a barn"), ("Scene(\n", "// New.\nScene(\n")]);
    bench.edit_outside("s.ron", &theirs[..90]);
    bench.session().save();
    assert_eq!(bench.read("s.ron"), theirs[..90]);
    bench.edit_outside("s.ron", &theirs);
    bench.command(Key::Z);
    bench.save();
    let saved = replaced(&theirs, &[("(100, 100)", "(100, 200)")]);
    assert_eq!(bench.read("s.ron"), saved);

    bench.pull([100.0, 200.0], [100.0, 230.0]);
    let (mine, clashing) = (bench.draft(), saved.replace("radius: 40", "radius: 9"));
    bench.edit_outside("s.ron", &clashing);
    (0..3).for_each(|_| bench.command(Key::Z));
    assert_eq!((bench.draft(), bench.read("s.ron.mine")), (clashing, mine));
}

#[test]
fn random_edits_keep_every_comment_and_are_all_undone_exactly() {
    let mut random = crate::world::random::generator(5, 1);
    let mut below = |most: u32| (crate::world::random::uniform(&mut random) * most as f32) as u32;
    let one_line =
        FULL.replace("// The old well.", "/* The old well. */").replace("// a shed", "/* a shed */").replace('\n', " ");
    for scene in [FULL, &one_line, BARE] {
        let mut bench = arranging(&[("s.ron", scene.as_bytes())]);
        let session = bench.session();
        for _ in 0..150 {
            let things = Vec::from_iter(Thing::all(&session.simulation.inspect().latest().scene));
            let (at, thing) =
                (Vec2::new(below(1000) as f32, below(600) as f32), things.get(below(things.len() as u32) as usize));
            session.arranger.pick(thing.cloned());
            let handles = session.outline_in_hand().map_or(Vec::new(), |it| it.handles());
            match below(7) {
                0 => session.draw(&Role::Path, &Outline::Line { points: vec![at, at * 0.5], is_looped: true }),
                1 => session.draw(&Role::Door, &Outline::Figure(crate::space::Figure::Rect { at, size: at * 0.1 })),
                2 => session.delete(),
                3 => session.copy().into_iter().for_each(|text| session.paste(&text, Some(at))),
                4 => thing
                    .into_iter()
                    .for_each(|it| session.fill_in(it, &session.fields(it)[0], &format!("n\\{}", at.x))),
                _ => {
                    session.grab(handles.get(below(8) as usize).map_or(at, |it| it.1), 3.0);
                    session.drag_to(at, 3.0);
                    session.let_go();
                }
            }
        }
        let draft = bench.draft();
        assert!(
            draft != scene
                && ["The old well", "a shed", "wide"].iter().all(|it| draft.contains(it) == scene.contains(it))
        );
        (0..150).for_each(|_| bench.session().undo());
        assert_eq!(bench.draft(), scene);
    }
}
