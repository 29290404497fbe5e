//! Levels in text, from Tiled and from LDtk. `tests/levels` holds one small map, as Tiled 1.8 writes it in each format.

use ethogram::{AgentId, Data, Loader, Simulation};

use crate::support::*;

const PROBE: &str = "return agent { params = { pace = 1 }, memory = { n = 0 }, think = function(me)
    local m = me.memory
    m.n, m.pace, m.marker, m.open = m.n + 1, me.params.pace, world:marker 'x', world:is_open 'gate'
    m.map = ''
    for y = 4, world.size.y, 16 do
      for x = 12, world.size.x, 16 do m.map = m.map .. (world:is_free(vec(x - 8, y + 4)) and '.' or '#') end
      m.map = m.map .. '|'
    end
  end }";

/// A quarter of the way across each tile, and half way down. One slope covers that point, and its mirror image does not.
const MAP: &str = "########|#...#..#|#.#.#..#|#...#..#|#...#..#|########|";

fn fixture(name: &str) -> String {
    std::fs::read_to_string(checkout().join("tests/levels").join(name)).unwrap()
}

fn project(level: &str) -> Folder {
    let folder = Folder::with(&[
        ("game/behaviours/a.lua", PROBE),
        ("game/scenes/s.ron", &format!("(level: (file: \"levels/{level}\"))")),
    ]);
    let picture = std::fs::read(checkout().join("tests/levels/tiles.png")).unwrap();
    // It is outside the project.
    folder.write("scenes/levels/keep.png", picture);
    folder.write("game/levels/tiles.tsx", fixture("tiles.tsx"));
    folder
}

#[track_caller]
fn assert_is_the_map(folder: &Folder, case: &str) -> Simulation {
    let mut simulation = folder.load("game/scenes/s.ron");
    ticks(&mut simulation, 1);
    let agent = simulation.agent(AgentId(1)).unwrap();
    assert_eq!(
        (simulation.size(), agent.name(), agent.position()),
        ([128.0, 96.0], Some("old Tom"), [24.0, 24.0]),
        "{case}"
    );
    let found = ["map", "pace", "marker", "open"].map(|key| agent.memory(key));
    assert_eq!(found, [MAP.into(), Data::Number(33.0), Data::Point([104.0, 24.0]), Data::Flag(false)], "{case}");
    assert_eq!(warnings(&simulation), "", "{case}");
    simulation
}

#[test]
fn every_format_that_tiled_writes_gives_the_same_level_and_the_picture_that_tiled_draws() {
    for path in listed("tests/levels", "tmx").into_iter().chain(listed("tests/levels", "tmj")) {
        let name = path.file_name().unwrap().to_str().unwrap();
        let folder = project(name);
        folder.write(&format!("game/levels/{name}"), fixture(name));
        assert_is_the_map(&folder, name);
        #[cfg(feature = "cli")]
        {
            // Nothing but the art is drawn once every object is a marker.
            folder.write(
                "game/scenes/s.ron",
                format!("(level: (file: \"levels/{name}\", legend: {{\"Things\": Marker(\"m\")}}))"),
            );
            folder.run("render game/scenes/s.ron --ticks 0 --size 128x96 --out it.png", 0);
            let [ours, theirs] = [folder.path("it.png"), checkout().join("tests/levels/drawn_by_tiled.png")]
                .map(|path| tiny_skia::Pixmap::load_png(path).unwrap());
            assert!(ours.data() == theirs.data(), "{name}");
        }
    }
}

#[test]
fn a_map_loads_the_same_as_people_really_have_it() {
    let text = fixture("csv.tmx");
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let old = text
        .replace("<map ", "<!DOCTYPE map SYSTEM \"http://mapeditor.org/dtd/1.0/map.dtd\">\n<map ")
        .replace(" infinite=\"0\"", "");
    for (case, bytes) in [
        ("CRLF and a BOM", format!("\u{feff}{}", text.replace('\n', "\r\n")).into_bytes()),
        ("UTF-16", utf16),
        ("backslashes and capitals", text.replace("tiles.tsx", "..\\Levels\\TILES.tsx").into()),
        ("another machine's path", text.replace("tiles.tsx", "C:/Users/me/tiles.tsx").into()),
        ("Tiled 1.9", text.replace(" type=\"A\"", " class=\"A\"").into()),
        ("an old version", old.into()),
    ] {
        let folder = project("it.tmx");
        folder.write("game/levels/IT.tmx", bytes);
        assert_is_the_map(&folder, case);
    }
}

#[test]
fn saving_a_level_reloads_it_and_agents_keep_their_minds() {
    let folder = project("it.tmx");
    folder.write("game/levels/it.tmx", fixture("csv.tmx"));
    let mut simulation = assert_is_the_map(&folder, "at first");
    folder.write("game/levels/tiles.tsx", fixture("tiles.tsx").replace("value=\"true\"", "value=\"false\""));
    eventually("the tileset is noticed", || simulation.poll_reload());
    ticks(&mut simulation, 1);
    assert!(matches!(memory(&simulation, 1, "map"), Data::Text(map) if map.starts_with("........|")));
    folder.write("game/levels/it.tmx", "<map");
    eventually("the broken map is noticed", || simulation.poll_reload());
    simulation.step();
    assert_eq!((memory(&simulation, 1, "n"), errors(&simulation).len()), (Data::Number(3.0), 1));
}

#[test]
fn what_cannot_be_used_is_refused_with_its_cause() {
    use base64::Engine;
    let (text, mut bomb) = (fixture("csv.tmx"), flate2::write::ZlibEncoder::new(Vec::new(), Default::default()));
    std::io::copy(&mut std::io::Read::take(std::io::repeat(0), 20 << 20), &mut bomb).unwrap();
    let bomb = base64::prelude::BASE64_STANDARD.encode(bomb.finish().unwrap());
    let layer = |size: u32| {
        format!(
            "<layer name=\"b\" width=\"{size}\" height=\"{size}\"><data encoding=\"base64\" compression=\"zlib\">{bomb}</data></layer></map>"
        )
    };
    for (broken, cause) in [
        (text.replace("orthogonal", "hexagon"), "`orientation` cannot be \"hexagon\""),
        (text.replace("orthogonal", "staggered\" staggeraxis=\"z"), "`staggeraxis` cannot be \"z\""),
        (text.replace("orthogonal", "hexagonal\" hexsidelength=\"99"), "is longer than a tile"),
        (text[..700].into(), "it ends too soon"),
        (fixture("csv.tmj").replace("tilelayer", "tiles"), "\"tiles\" is not a type of layer"),
        (String::new(), "this file is empty"),
        (text.replace("</map>", &layer(8)), "it holds more than its 64 tiles"),
        (text.replace("</map>", &layer(100_000)), "more than the limit of 16777216 tiles"),
        (text.replace("2,2,2,2,2,2,2,2,\n", ""), "it holds 40 tiles, and should have 48"),
        (text.replace("tiles.tsx", "../../../../../etc/passwd"), "cannot find the tileset"),
        (text.replace("firstgid=\"1\"", "firstgid=\"9\""), "in none of the map's tilesets"),
        (text.replace("x=\"96\"", "x=\"NaN\""), "`x` must be a number"),
        (text.replace("value=\"33\"", "value=\"fast\""), "pace"),
        ("<group>".repeat(100_000), "nested more than 64 deep"),
    ] {
        let folder = project("it.tmx");
        folder.write("game/levels/it.tmx", broken);
        let error = Simulation::load(folder.path("game/scenes/s.ron")).err().unwrap_or_else(|| panic!("{cause}"));
        assert!(
            error.message().contains(cause) && error.file() == "levels/it.tmx" && error.hint().is_some(),
            "{error}"
        );
    }
}

#[test]
fn a_missing_picture_and_a_level_with_nothing_solid_are_warnings() {
    let folder = project("it.tmx");
    folder.write("game/levels/it.tmx", fixture("csv.tmx"));
    folder.write("game/levels/tiles.tsx", "<tileset><image source=\"gone.png\"/></tileset>");
    let said = warnings(&folder.load("game/scenes/s.ron"));
    assert!(
        said.contains("cannot use the picture \"gone.png\"")
            && said.contains("nothing in this level is solid")
            && said.contains("\"Stone\""),
        "{said}"
    );
    folder.write("game/scenes/s.ron", "(level: (file: \"levels/it.tmx\", solid: [\"stone\"]))");
    let mut simulation = folder.load("game/scenes/s.ron");
    ticks(&mut simulation, 1);
    assert_eq!(memory(&simulation, 1, "map"), "########|#...#..#|#.#.#..#|#...##.#|#...#..#|########|".into());
}

#[test]
fn no_damage_to_a_level_panics() {
    let (mut dice, mut loaded) = (Dice(5), 0);
    let files = [
        ("l.tmx", fixture("csv.tmx")),
        ("l.tmj", fixture("infinite.tmj")),
        ("l.tmj", fixture("embedded.tmj")),
        ("l.ldtk", ldtk(LEVEL)),
        ("l.tmx", fixture("projections/isometric.tmx")),
        ("l.tmx", fixture("projections/hexagonal_y_odd.tmx")),
        ("l.tmj", fixture("projections/staggered_x_even.tmj")),
        ("l.tmj", fixture("projections/isometric_infinite.tmj")),
        ("l.world", fixture("projections/rooms/house.world").replace("hall.tmx", "room_1_2.tmx")),
    ];
    let beside = [
        ("tiles.tsx", fixture("tiles.tsx")),
        ("cells.tsx", fixture("projections/cells.tsx")),
        ("room_1_2.tmx", fixture("csv.tmx")),
    ];
    for _ in 0..1500 {
        let (name, mut text) = dice.pick(&files);
        let digits: Vec<usize> = text.match_indices(|c: char| c.is_ascii_digit()).map(|it| it.0).collect();
        let at = dice.pick(&digits);
        text.replace_range(
            at..=at,
            dice.pick(&["0", "-1", "4294967295", "999999999", "65536", "1e30", "0.5", "", "x"]),
        );
        let scene = format!("(level: (file: \"{name}\"))");
        let script = "return agent { params = { pace = 1 }, steer = go_to(vec(104, 24)) }".to_owned();
        let all = [(name, text), ("s.ron", scene), ("a.lua", script)].into_iter().chain(beside.clone());
        loaded += Loader::memory("s.ron", all).load().map_or(0, |mut simulation| {
            simulation.step();
            1
        });
    }
    assert!((300..1400).contains(&loaded), "{loaded}");
}

const LEVEL: &str = r#"{"identifier": "Cellar", "pxWid": 128, "pxHei": 96, "layerInstances": [
  {"__identifier": "Things", "__type": "Entities", "__gridSize": 16, "entityInstances": [
    {"__identifier": "A", "px": [24, 32], "__pivot": [0.5, 1], "width": 16, "height": 16, "fieldInstances": [
      {"__identifier": "name", "__type": "String", "__value": "old Tom"}, {"__identifier": "pace", "__type": "Int", "__value": 33}]},
    {"__identifier": "Door", "px": [64, 32], "__pivot": [0, 0], "width": 16, "height": 16, "fieldInstances": [
      {"__identifier": "Name", "__type": "String", "__value": "gate"}]},
    {"__identifier": "x", "px": [96, 16], "__pivot": [0, 0], "width": 16, "height": 16}]},
  {"__identifier": "Plan", "__type": "IntGrid", "__gridSize": 16, "__cWid": 8, "__cHei": 6, "layerDefUid": 7, "intGridCsv": [
    1,1,1,1,1,1,1,1, 1,0,2,0,1,0,0,1, 1,0,1,0,0,0,0,1, 1,0,0,0,1,0,0,1, 1,0,0,0,1,0,0,1, 1,1,1,1,1,1,1,1]}]}"#;

fn ldtk(levels: &str) -> String {
    let values = r#"[{"value": 1, "identifier": "Walls"}, {"value": 2, "identifier": "rug"}]"#;
    format!(r#"{{"defs": {{"layers": [{{"uid": 7, "intGridValues": {values}}}]}}, "levels": [{levels}]}}"#)
}

#[test]
fn an_ldtk_level_is_chosen_by_name_and_may_be_in_a_file_of_its_own() {
    let folder = project("it.ldtk");
    folder.write("game/levels/it.ldtk", ldtk(LEVEL));
    assert_is_the_map(&folder, "inside");
    let outside = r#"{"identifier": "Attic"}, {"identifier": "Cellar", "layerInstances": null, "externalRelPath": "it/Cellar.ldtkl"}"#;
    folder.write("game/levels/it.ldtk", ldtk(outside));
    folder.write("game/levels/it/Cellar.ldtkl", LEVEL);
    folder.write("game/scenes/s.ron", r#"(level: (file: "levels/it.ldtk", name: "cellar", solid: ["1"]))"#);
    assert_is_the_map(&folder, "outside");
    folder.write("game/scenes/s.ron", r#"(level: (file: "levels/it.ldtk", name: "Celar"))"#);
    assert!(Simulation::load(folder.path("game/scenes/s.ron")).err().unwrap().hint().unwrap().contains("Cellar"));
}

#[test]
fn text_is_the_same_in_a_scene_in_a_file_and_as_a_moving_ai_map() {
    let rows = ["########", "#a..#.x#", "#.#.D..#", "#~~.#..#", "#...#..#", "########"];
    let legend = r#"legend: {"a": Agent("a"), "x": Marker("x"), "D": Door("gate"), "~": Zone("pool")}"#;
    let map = format!(
        "type octile\r\nheight 6\r\nwidth 8\r\nmap\r\n{}\r\n",
        rows.join("\r\n").replace('#', "@").replacen('@', "T", 5)
    );
    for level in [format!("rows: {rows:?}"), "file: \"l.txt\"".into(), "file: \"l.map\"".into()] {
        let scene = format!(
            "(level: ({level}, {legend}), agents: [(kind: \"a\", at: \"x\"), (kind: \"a\", count: 20, area: \"pool\")])"
        );
        let files = [("s.ron", &*scene), ("a.lua", PROBE), ("l.txt", &rows.join("\n")), ("l.map", &map)];
        let mut simulation = Loader::memory("s.ron", files).load().unwrap_or_else(|error| panic!("{error}"));
        ticks(&mut simulation, 1);
        let all = positions(&simulation);
        assert_eq!((memory(&simulation, 1, "map"), all[0], all[21]), (MAP.into(), vec2(104.0, 24.0), vec2(24.0, 24.0)));
        assert!(all[1..21].iter().all(|at| at.clamp(vec2(16.0, 48.0), vec2(48.0, 64.0)) == *at));
    }
}

#[test]
fn a_level_of_100_000_wall_tiles_is_crossed() {
    // Shelves, each with a gap at the other end from the last.
    let row = |y: usize| match y % 4 {
        1 => "#".repeat(499) + ".",
        3 => ".".to_owned() + &"#".repeat(499),
        _ => ".".repeat(500),
    };
    let text = (0..403).map(row).collect::<Vec<_>>().join("\n");
    let script = "return agent { body = { radius = 0.25 }, enter = function(me) me.memory.length = me:way(vec(0.5, 402.5)) end }";
    let scene = r#"(level: (file: "l.txt", tile: 1), agents: [(kind: "a", at: (0.5, 0.5))])"#;
    let mut simulation =
        Loader::memory("s.ron", [("s.ron", scene), ("a.lua", script), ("l.txt", &text)]).load().unwrap();
    ticks(&mut simulation, 1);
    let Data::Number(length) = memory(&simulation, 1, "length") else { panic!() };
    // It goes along 202 aisles of 498, and round 201 ends of 1 and two quarter circles.
    assert!(
        text.matches('#').count() > 100_000 && (length / (202.0 * 498.0 + 201.0 * 1.785) - 1.0).abs() < 1e-3,
        "{length}"
    );
}
