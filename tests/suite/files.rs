//! Files as people really save and type them.

use crate::support::*;

const SCENE: &str = "// café\n(world: (size: (500.0, 400.0), edges: Walls),\n  agents: [(kind: \"gnu\", count: 5, \
                     area: Circle(at: (90.0, 80.0), radius: 50.0))])\n";
const SCRIPT: &str = "-- déjà vu\nlocal lines = [[a\nb]]\nreturn agent {\n  look = { color = 'red' }, body = { \
                      max_speed = 30 * #lines },\n  steer = wander(),\n}\n";

fn state_after(files: [(&str, &[u8]); 2]) -> State {
    let folder = Folder::with(&[]);
    files.iter().for_each(|(name, bytes)| folder.write(name, bytes));
    let mut simulation = folder.load(files[0].0);
    ticks(&mut simulation, 60);
    simulation.state_digest()
}

fn clean() -> State {
    state_after([("scenes/s.ron", SCENE.as_bytes()), ("behaviours/gnu.lua", SCRIPT.as_bytes())])
}

#[test]
fn every_usual_encoding_and_line_ending_gives_the_clean_run() {
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| format!("\u{feff}{text}").into(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect(),
        |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        |text| text.chars().map(|c| c as u8).collect(),
    ];
    for (encode, ending) in encodings.into_iter().flat_map(|encode| ["\n", "\r\n", "\r"].map(|ending| (encode, ending)))
    {
        let [scene, script] = [SCENE, SCRIPT].map(|text| encode(&text.replace('\n', ending)));
        assert_eq!(
            state_after([("mon été/scenes/la scène.ron", &scene), ("mon été/behaviours/gnu.lua", &script)]),
            clean()
        );
    }
}

#[test]
fn what_people_type_by_hand_is_accepted() {
    let edits = [
        (".0", ""),
        ("(90.0, 80.0)", "[90, 80]"),
        ("(90.0, 80.0)", "(x: 90, y: 80)"),
        ("Walls", "walls"),
        ("(world", "Scene(world"),
        ("5,", "Some(5),"),
        ("gnu", "Gnu"),
        ("color", "colour"),
    ];
    for (from, to) in edits {
        assert_eq!(
            state_after([
                ("s.ron", SCENE.replace(from, to).as_bytes()),
                ("behaviors/Gnu.lua", SCRIPT.replace(from, to).as_bytes())
            ]),
            clean(),
            "{to}"
        );
    }
}

#[test]
fn a_script_beside_the_scene_comes_first_and_a_built_in_one_last() {
    let scene = r#"(agents: [(kind: "a"), (kind: "bird"), (kind: "gnat")])"#;
    let sized = |radius: i32| format!("return agent {{ body = {{ radius = {radius} }} }}");
    let folder = Folder::with(&[
        ("scenes/deep/s.ron", scene),
        ("scenes/deep/a.lua", &sized(1)),
        ("behaviours/a.lua", &sized(2)),
        ("behaviours/bird.lua", &sized(3)),
    ]);
    assert_eq!(
        folder.load("scenes/deep/s.ron").agents().map(|agent| agent.radius()).collect::<Vec<_>>(),
        [1.0, 3.0, 2.5]
    );
}

#[test]
fn bad_numbers_are_refused_by_field_name() {
    let scenes = [
        ("tick_rate: 0", "tick_rate"),
        ("seconds: NaN", "seconds"),
        ("world: (size: (inf, 5))", "size"),
        ("markers: {\"m\": (1e39, 0)}", "m"),
        ("obstacles: [Circle(at: (0, 0), radius: -1)]", "radius"),
        ("caps: {\"a\": 5.5}", "a"),
        ("seed: -1", "seed"),
    ];
    for (field, name) in scenes {
        let error = first_problem(loader(&format!("(agents: [],\n{field})"), &[]));
        assert!(error.message().contains(&format!("`{name}`")) && error.line() == Some(2), "{error}");
    }
    for (field, name) in [
        ("mass = 0", "mass"),
        ("radius = -1", "radius"),
        ("max_speed = 0 / 0", "max_speed"),
        ("max_force = 1e39", "max_force"),
        ("gain = math.huge", "gain"),
    ] {
        let error = first_problem(loader(ONE, &[("a", &format!("body = {{\n{field} }}"))]));
        assert!(error.message().contains(&format!("`{name}`")) && error.line() == Some(2), "{error}");
    }
}

#[test]
fn every_spelling_that_ron_allows_gives_the_same_scene() {
    let plain = r#"(seed: 16, tick_rate: 30, world: (size: (800, 600)), agents: [(kind: "a", count: 5, speed: 10, params: {"x": Between(2, 30), "at": (3, 4)})])"#;
    let spellings = [
        ("seed: 16", "seed: 0x10"),
        ("seed: 16", "seed: 16u8"),
        ("seed: 16", "seed: Some(+1_6)"),
        ("count: 5", "count: 0b101"),
        ("count: 5", "count: 5i64"),
        ("tick_rate: 30", "r#tick_rate: 0o36"),
        ("(800, 600)", "(0x320, 6e2f32)"),
        ("(800, 600)", "(r#x: 800u16, y: 600.,)"),
        ("speed: 10", "speed: .1e2f64"),
        ("Between(2, 30)", "Between /* a (range) */ (2, 0x1e)"),
        ("Between(2, 30)", "r#Between // of\n(2u8, 30)"),
        ("params:", "r#params /* : */ :"),
        ("\"x\"", "r#\"x\"#"),
        ("\"x\"", "\"\\x78\""),
        ("(3, 4)", "/* vec */ (3, 4)"),
        ("(seed", "#![enable(implicit_some)] Scene(seed"),
    ];
    let run = |scene: &str| {
        let mut simulation = world(
            scene,
            &[(
                "a",
                "params = { x = 0, at = vec() }, steer = seek { function(me) return me.params.at end, speed = param 'x' }",
            )],
        );
        ticks(&mut simulation, 5);
        simulation.state_digest()
    };
    spellings.into_iter().for_each(|(from, to)| assert_eq!(run(&plain.replace(from, to)), run(plain), "{to}"));
    for (written, hint) in [
        ("vec(3, 4)", "write a vec as (3, 4)"),
        ("Between(low: 2, high: 3)", "Between(2, 3)"),
        ("Betwen(2, 3)", "`Between`"),
    ] {
        let error = first_problem(loader(&plain.replace("(3, 4)", written), &[("a", "")]));
        assert!(error.hint().unwrap().contains(hint), "{error}");
    }
}
