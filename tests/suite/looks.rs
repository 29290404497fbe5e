//! What is drawn where: colours, textures, sheets, depth and speech. Each is read back from the pixels of a PNG.

use tiny_skia::{Pixmap, PremultipliedColorU8};

use crate::support::*;

const WORLD: &str = r##"world: (size: (400, 400), edges: Open, color: "#000000")"##;

fn render(folder: &Folder, flags: &str) -> impl Fn(u32, u32) -> [u8; 3] + use<> {
    folder.run(&format!("render s.ron --out s.png --size 400x400 {flags}"), 0);
    let picture = Pixmap::load_png(folder.path("s.png")).unwrap();
    move |x, y| picture.pixel(x, y).map(|it| [it.red(), it.green(), it.blue()]).unwrap()
}

fn png(width: u32, height: u32, colour: impl Fn(u32, u32) -> [u8; 3]) -> Vec<u8> {
    let mut picture = Pixmap::new(width, height).unwrap();
    for (pixel, at) in picture.pixels_mut().iter_mut().zip(0..) {
        let [red, green, blue] = colour(at % width, at / width);
        *pixel = PremultipliedColorU8::from_rgba(red, green, blue, 255).unwrap();
    }
    picture.encode_png().unwrap()
}

#[test]
fn obstacles_and_doors_have_their_own_colours() {
    let scene = format!(
        r#"({WORLD}, agents: [], director: "d", colors: {{"late": "lime"}},
        obstacles: [Circle(at: (50, 50), radius: 20), Rect(at: (150, 50), size: (40, 40), color: "peru"),
          Polygon(points: [(200, 0), (300, 0), (200, 100)], colour: "red"), Wall(from: (0, 120), to: (400, 120), color: "aqua"),
          Polygon(points: [(300, 100), (300, 0), (200, 100)], color: "blue"), Circle(at: (9, 9), radius: 5, name: "cart", color: "teal")],
        doors: {{"shut": Rect(at: (50, 200), size: (40, 40), color: "gold"), "ajar": Rect(at: (150, 200), size: (40, 40), color: "gold", open: true)}})"#
    );
    let director = "return director { start = function() world:set_obstacle('cart', { at = vec(50, 300), radius = 20 })
        world:set_obstacle('late', { at = vec(150, 300), radius = 20 }) end }";
    let pixel = render(&Folder::with(&[("s.ron", &scene), ("d.lua", director)]), "--ticks 1");
    let found = [(150, 50), (220, 20), (280, 80), (350, 120), (50, 200), (150, 200), (50, 300), (150, 300)];
    let css = [0xcd853f, 0xff0000, 0x0000ff, 0x00ffff, 0xffd700, 0, 0x008080, 0x00ff00];
    assert_eq!(found.map(|(x, y)| pixel(x, y)), css.map(|hex: u32| [16, 8, 0].map(|shift| (hex >> shift) as u8)));
}

#[test]
fn a_texture_repeats_from_the_origin_and_only_inside_its_shape() {
    let scene =
        format!(r#"({WORLD}, agents: [], zones: {{"z": Circle(at: (200, 200), radius: 150, texture: "t.png")}})"#);
    let (folder, colour) =
        (Folder::with(&[("s.ron", &scene)]), |x: u32, y: u32| [9, (x % 32 * 8) as u8, (y % 16) as u8]);
    folder.write("t.png", png(32, 16, colour));
    let pixel = render(&folder, "--ticks 0");
    for (x, y) in (0..400).flat_map(|x| (0..400).map(move |y| (x, y))) {
        let depth = 150.0 - vec2(x as f32 + 0.5, y as f32 + 0.5).distance(vec2(200.0, 200.0));
        assert!(depth.abs() < 0.5 || pixel(x, y) == if depth > 0.0 { colour(x, y) } else { [0; 3] }, "{x}, {y}");
    }
    folder.run("render s.ron --out s.svg", 0);
    assert!(folder.read("s.svg").contains("<pattern"));
}

/// Each cell of the sheet tells its column by its red, its row by its green, and its right half by its blue.
#[test]
fn a_sheet_shows_the_frame_of_its_state_and_direction() {
    let script = "return agent { params = { job = 'calm' }, start = 'calm',
        think = function(me) return me.params.job end,
        look = { size = 16, sprite = { 'a.png', columns = 4, rows = 9, directions = { 'right', 'down', 'up' }, animations = {
          walk = { first = 2, frames = 1 }, idle = { row = 4, frames = 1 }, busy = { row = 7, fps = 2, loop = false } } } },
        states = { calm = {}, busy = { states = { inner = {} } } } }";
    for (entry, ticks, [column, row], is_mirrored) in [
        ("heading: 10", 1, [0, 3], false),
        ("heading: 170", 1, [0, 3], true),
        ("heading: 80", 1, [0, 4], false),
        ("velocity: (0, -30)", 1, [1, 2], false),
        (r#"heading: 0, params: {"job": "busy"}"#, 70, [2, 6], false),
        (r#"heading: 270, params: {"job": "busy"}"#, 600, [3, 8], false),
    ] {
        let scene = format!(r#"({WORLD}, agents: [(kind: "a", at: (200, 200), {entry})])"#);
        let folder = Folder::with(&[("s.ron", &scene), ("a.lua", script)]);
        folder.write("a.png", png(32, 72, |x, y| [(x / 8 * 20) as u8, (y / 8 * 20) as u8, (x % 8 / 4 * 200) as u8]));
        let pixel = render(&folder, &format!("--ticks {ticks}"));
        assert_eq!(pixel(208, 200), [column * 20, row * 20, if is_mirrored { 0 } else { 200 }], "{entry}");
    }
}

/// The column and row of the cell that is drawn after so many ticks, and whether it is mirrored.
fn cell_after(ticks: u32, mind: &str, sheet: &str) -> (u8, u8, bool) {
    let script = format!(
        "return agent {{ body = {{ max_force = 1e6, gain = 60 }}, look = {{ size = 150, sprite = {{ 'a.png', columns = 8, rows = 4, {sheet} }} }}, {mind} }}"
    );
    let scene = format!(r#"({WORLD}, agents: [(kind: "a", at: (200, 200), heading: 0)])"#);
    let folder = Folder::with(&[("s.ron", &scene), ("a.lua", &script)]);
    folder.write("a.png", png(64, 32, |x, y| [(x / 8 * 20) as u8, (y / 8 * 20) as u8, (x % 8 / 4 * 200) as u8]));
    let [red, green, blue] = render(&folder, &format!("--ticks {ticks}"))(300, 200);
    (red / 20, green / 20, blue < 100)
}

#[test]
fn a_sprite_holds_its_direction_until_a_turn_is_clear_and_idles_while_it_only_shakes() {
    let sheet = "directions = { 'right', 'down' }, animations = { walk = {}, idle = { row = 3, frames = 1 } }";
    let going = |velocity: &str| format!("steer = function(me) return me:steer({velocity}) end");
    for ticks in [30, 31] {
        assert_eq!(cell_after(ticks, &going("vec(world.tick % 2 * 40 - 20, 0)"), sheet), (0, 2, false));
        // The front view begins at 63 degrees.
        assert_eq!(cell_after(ticks, &going("vec(1, 0):rotate(60 + world.tick % 2 * 8)"), sheet), (0, 2, false));
        assert_eq!(cell_after(ticks, &going("vec(1, 0):rotate(85)"), sheet), (0, 3, false));
        assert_eq!(cell_after(ticks, &going("vec(-1, 0)"), sheet), (0, 2, true));
    }
    assert_eq!(cell_after(30, &going("vec(-1, -1)"), "upright = true"), (0, 0, false));
}

#[test]
fn a_stride_keeps_pace_with_the_body() {
    for (speed, walk, frames) in [(20, "fps = 10", 2), (40, "fps = 10", 4), (20, "fps = 10, speed = 40", 5)] {
        let (mind, sheet) =
            (format!("steer = cruise {{ speed = {speed} }}"), format!("animations = {{ walk = {{ {walk} }} }}"));
        let [before, after] = [30, 90].map(|ticks| cell_after(ticks, &mind, &sheet).0);
        assert_eq!((after + 8 - before) % 8, frames, "{speed}: {walk}");
    }
}

#[test]
fn the_nearer_is_drawn_over_the_further_unless_a_layer_says_otherwise_and_only_greys_are_tinted() {
    let scene = format!(
        r#"({WORLD}, obstacles: [Circle(at: (300, 200), radius: 20, sprite: "tree.png", blocks: Sight)], agents: [
        (kind: "a", at: (100, 210), personality: "red"), (kind: "a", at: (100, 200)),
        (kind: "a", at: (200, 210)), (kind: "a", at: (200, 200), personality: "red high"),
        (kind: "a", at: (290, 190)), (kind: "a", at: (325, 205))])"#
    );
    let script = "return agent { personalities = { red = { with = { look = { color = '#ff0303' } } }, high = { with = { look = { layer = 1 } } } },
        look = { size = 16, color = '#0303ff', sprite = { 'a.png', directions = { 'down' }, tint = true } } }";
    let folder = Folder::with(&[("s.ron", &scene), ("a.lua", script)]);
    folder.write("a.png", png(8, 8, |x, _| if x == 0 { [250, 200, 0] } else { [255; 3] }));
    folder.write("tree.png", png(8, 16, |_, _| [0, 255, 0]));
    let (pixel, red, blue, green) = (render(&folder, "--ticks 1"), [255, 3, 3], [3, 3, 255], [0, 255, 0]);
    let found = [(100, 205), (200, 205), (85, 205), (295, 190), (316, 205), (300, 145)].map(|(x, y)| pixel(x, y));
    assert_eq!(found, [red, red, [250, 200, 0], green, blue, green]);
}

#[test]
fn a_bubble_lasts_its_time_survives_a_save_and_stays_text() {
    let script = "return agent { enter = function(me) me:say('<b>& co', 0.5) end }";
    let folder = Folder::with(&[("s.ron", ONE), ("a.lua", script)]);
    folder.run("sim s.ron --ticks 10 --save it.save", 0);
    for (ticks, is_shown) in [(15, true), (25, false)] {
        folder.run(&format!("render s.ron --resume it.save --ticks {ticks} --out s.svg"), 0);
        assert_eq!(folder.read("s.svg").contains("&lt;b&gt;&amp; co"), is_shown);
    }
}

#[test]
fn a_shape_replaces_an_inherited_sprite() {
    let script = "return agent { extends = 'gazelle', look = { shape = 'circle' } }";
    let folder = Folder::with(&[("s.ron", ONE), ("a.lua", script)]);
    folder.run("render s.ron --ticks 0 --out s.svg", 0);
    assert!(folder.read("s.svg").contains("<circle") && !folder.read("s.svg").contains("<use"));
}

#[test]
fn mistakes_in_a_sheet_or_a_dress_are_pointed_out() {
    let check = |scene: &str, sprite: &str, words: &str| {
        let script = format!("return agent {{ states = {{ graze = {{}} }},\n look = {{ sprite = {sprite} }} }}");
        let folder = Folder::with(&[("s.ron", &format!("({scene} agents: [(kind: \"a\")])")), ("a.lua", &script)]);
        folder.write("a.png", png(32, 16, |_, _| [0; 3]));
        let said = first_problem(ethogram::Loader::file(folder.path("s.ron"))).to_string();
        assert!(said.contains(words) && said.contains(if scene.is_empty() { "a.lua:2" } else { "s.ron:1" }), "{said}");
    };
    for (sprite, words) in [
        ("{ columns = 2 }", "a table that starts with one"),
        ("{ 'a.png', columns = 3 }", "32 by 16 pixels is not 3 by 1 whole cells"),
        ("{ 'a.png', columns = 1.5 }", "a whole number"),
        ("{ 'a.png', colums = 2 }", "did you mean `columns`?"),
        ("{ 'a.png', directions = { 'rigth' } }", "did you mean `right`?"),
        ("{ 'a.png', rows = 2, directions = { 'up', 'down' }, animations = { walk = { row = 2 } } }", "reaches row 3"),
        ("{ 'a.png', animations = { walk = { first = 2 } } }", "reaches column 2"),
        ("{ 'a.png', animations = { grase = {} } }", "did you mean `graze`?"),
    ] {
        check("", sprite, words);
    }
    for (scene, words) in [
        (r#"obstacles: [Circle(at: (1, 1), radius: 1, color: "perru")],"#, "is not a colour"),
        (r#"obstacles: [Wall(from: (1, 1), to: (9, 9), texture: "a.png")],"#, "would not be seen"),
        (r#"world: (texture: "b.png"),"#, "there is no such picture"),
    ] {
        check(scene, "'a.png'", words);
    }
}
