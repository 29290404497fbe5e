//! The formats of a level's pictures, animated tiles, and the pictures of LDtk's entities.
#![cfg(feature = "cli")]

use base64::Engine;
use serde_json::json;
use tiny_skia::Pixmap;

use crate::support::*;

const RED: [u8; 3] = [255, 0, 0];
const BLUE: [u8; 3] = [0, 0, 255];
const BLACK: [u8; 3] = [0; 3];

fn folder(level: &str, text: &str) -> Folder {
    let scene = format!("(world: (color: \"black\"), level: (file: \"{level}\", solid: []))");
    Folder::with(&[("s.ron", &scene), (level, text)])
}

fn colour(picture: &Pixmap, x: u32, y: u32) -> [u8; 3] {
    picture.pixel(x, y).map(|it| [it.red(), it.green(), it.blue()]).unwrap()
}

fn drawn(folder: &Folder, flags: &str) -> Pixmap {
    assert!(!folder.run(&format!("render s.ron {flags} --out drawn.png"), 0).1.contains("warning"));
    Pixmap::load_png(folder.path("drawn.png")).unwrap()
}

/// Two tiles of 16 pixels: red, and then blue.
fn red_blue() -> Vec<u8> {
    let pixels = (0..32 * 16).flat_map(|nth| if nth % 32 < 16 { [255, 0, 0, 255] } else { [0, 0, 255, 255] });
    Pixmap::from_vec(pixels.collect(), tiny_skia::IntSize::from_wh(32, 16).unwrap()).unwrap().encode_png().unwrap()
}

/// The second tile of a tileset, and then the first.
fn swapped(tileset: &str) -> String {
    format!(
        r#"<map width="2" height="1" tilewidth="16" tileheight="16"><tileset firstgid="1">{tileset}</tileset>
        <layer width="2" height="1"><data encoding="csv">2,1</data></layer></map>"#
    )
}

/// 32 by 16: red, with blue at half opacity over its right half, and then green in a hidden group.
fn aseprite() -> Vec<u8> {
    let words = |words: &[u16]| Vec::from_iter(words.iter().flat_map(|word| word.to_le_bytes()));
    let sized =
        |sort: u16, body: Vec<u8>| [&(body.len() as u32 + 6).to_le_bytes()[..], &words(&[sort]), &body].concat();
    let layer = |is_visible: u16, is_group: u16, depth: u16| {
        sized(0x2004, words(&[is_visible, is_group, depth, 0, 0, 0, 255, 0, 0]))
    };
    let cel = |layer: u16, x: u16, opacity: u8, pixel: [u8; 4]| {
        let pixels = pixel.repeat(usize::from(32 - x) * 16);
        sized(0x2005, [words(&[layer, x, 0]), vec![opacity], vec![0; 9], words(&[32 - x, 16]), pixels].concat())
    };
    let layers = [layer(1, 0, 0), layer(1, 0, 0), layer(0, 1, 0), layer(1, 0, 1)];
    let cels = [cel(0, 0, 255, [255, 0, 0, 255]), cel(1, 16, 128, [0, 0, 255, 255]), cel(3, 0, 255, [0, 255, 0, 255])];
    let frame = sized(0xf1fa, [words(&[7, 100, 0, 7, 0]), layers.concat(), cels.concat()].concat());
    sized(0xa5e0, [words(&[1, 32, 16, 32, 1]), vec![0; 112], frame].concat())
}

#[test]
fn a_tileset_may_be_jpeg_aseprite_or_embedded() {
    let jpeg = std::fs::read(checkout().join("tests/levels/red_blue.jpg")).unwrap();
    let embedded = format!("<image><data>{}</data></image>", base64::prelude::BASE64_STANDARD.encode(red_blue()));
    for (image, expected) in [
        (r#"<image source="it.jpg"/>"#, [[40, 40, 200], [200, 40, 40]]),
        (r#"<image source="it.aseprite"/>"#, [[127, 0, 128], RED]),
        (&embedded, [BLUE, RED]),
    ] {
        let folder = folder("m.tmx", &swapped(image));
        folder.write("it.jpg", &jpeg);
        folder.write("it.aseprite", aseprite());
        let picture = drawn(&folder, "--ticks 0 --size 32x16");
        let found = [8, 24].map(|x| colour(&picture, x, 8));
        assert!(found.concat().iter().zip(expected.concat()).all(|(a, b)| a.abs_diff(b) <= 2), "{image}: {found:?}");
    }
}

#[test]
fn a_damaged_picture_is_at_worst_a_warning() {
    let (mut dice, mut refused) = (Dice(2), 0);
    let whole = [std::fs::read(checkout().join("tests/levels/red_blue.jpg")).unwrap(), aseprite()];
    for _ in 0..400 {
        let mut bytes = dice.pick(&whole);
        let at = dice.below(bytes.len().min(300));
        if dice.below(8) == 0 {
            bytes.truncate(at)
        } else {
            bytes[at] = dice.pick(&[0, 1, 4, 128, 255])
        }
        let map = swapped(r#"<image source="it.png"/>"#).into_bytes();
        let files = [("s.ron", br#"(level: (file: "m.tmx"))"#.to_vec()), ("m.tmx", map), ("it.png", bytes)];
        let simulation = ethogram::Loader::memory("s.ron", files).load().unwrap();
        refused += usize::from(warnings(&simulation).contains("cannot use the picture"));
    }
    assert!((50..350).contains(&refused), "{refused}");
}

#[test]
fn an_animated_tile_shows_each_frame_for_its_duration_under_what_is_above_it() {
    // It is blue for 100 ms and red for 300. A blue object covers half of the second one.
    let tileset = r#"<image source="it.png"/><tile id="0"><animation>
        <frame tileid="1" duration="100"/><frame tileid="0" duration="300"/></animation></tile>"#;
    let map = format!(
        r#"<map width="10" height="2" tilewidth="16" tileheight="16"><tileset firstgid="1">{tileset}</tileset>
        <layer offsetx="8" width="10" height="1"><data encoding="csv">1,2,0,1,0,0,0,0,0,0</data></layer>
        <objectgroup><object gid="2" x="64" y="16"/></objectgroup></map>"#
    );
    let folder = folder("m.tmx", &map);
    folder.write("it.png", red_blue());
    for (ticks, expected) in [(0, BLUE), (5, BLUE), (6, RED), (23, RED), (24, BLUE)] {
        let picture = drawn(&folder, &format!("--ticks {ticks} --size 160x32"));
        assert_eq!([12, 28, 60, 68].map(|x| colour(&picture, x, 8)), [expected, BLUE, expected, BLUE], "{ticks}");
    }
    // A film keeps one picture of the art and redraws parts of it, here at half size.
    folder.run("render s.ron --seconds 0.8 --size 80x16 --out it.gif", 0);
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let (mut film, mut screen) =
        (options.read_info(std::fs::File::open(folder.path("it.gif")).unwrap()).unwrap(), [0; 2]);
    let mut shown = Vec::new();
    while let Some(frame) = film.read_next_frame().unwrap() {
        for (x, red) in [30_u16, 34].into_iter().zip(&mut screen) {
            let inside = x.checked_sub(frame.left).zip(4_u16.checked_sub(frame.top));
            let inside = inside.filter(|(x, y)| *x < frame.width && *y < frame.height);
            let pixel = inside.map(|(x, y)| &frame.buffer[4 * usize::from(y * frame.width + x)..][..4]);
            *red = pixel.filter(|pixel| pixel[3] > 0).map_or(*red, |pixel| pixel[0] / 128);
        }
        shown.push(screen);
    }
    shown.dedup();
    assert_eq!(shown[..4], [[0, 0], [1, 0], [0, 0], [1, 0]]);
}

#[test]
fn an_ldtk_entitys_picture_fills_its_box_as_its_definition_says() {
    // The picture is 32 by 16 and the box 64 by 64. These are four colours along its top, and one lower down.
    for (mode, expected) in [
        ("Stretch", [RED, RED, BLUE, BLUE, RED]),
        ("FitInside", [RED, RED, BLUE, BLUE, BLACK]),
        ("Cover", [RED, RED, RED, RED, RED]),
        ("Repeat", [RED, BLUE, RED, BLUE, RED]),
        ("FullSizeUncropped", [RED, BLUE, BLACK, BLACK, BLACK]),
        ("NineSlice", [RED, BLUE, BLUE, BLUE, RED]),
    ] {
        let project = json!({
            "defs": {"tilesets": [{"uid": 1, "relPath": "it.png"}],
                "entities": [{"uid": 2, "tileRenderMode": mode, "nineSliceBorders": [4, 4, 4, 16]}]},
            "levels": [{"pxWid": 64, "pxHei": 64, "layerInstances": [{"__gridSize": 16, "entityInstances": [
                {"defUid": 2, "px": [0, 0], "width": 64, "height": 64,
                    "__tile": {"tilesetUid": 1, "x": 0, "y": 0, "w": 32, "h": 16}}]}]}]});
        let folder = folder("p.ldtk", &project.to_string());
        folder.write("it.png", red_blue());
        let picture = drawn(&folder, "--ticks 0 --size 64x64");
        let found = [(8, 8), (24, 8), (40, 8), (56, 8), (8, 40)].map(|(x, y)| colour(&picture, x, y));
        assert_eq!(found, expected, "{mode}");
    }
}
