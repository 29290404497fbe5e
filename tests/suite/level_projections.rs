//! Isometric, staggered, hexagonal and oblique maps. Each picture in `tests/levels/projections` was drawn from the file
//! of the same name by Tiled 1.8's `tmxrasterizer --no-smoothing`. Its walls are red, and its floor is green.

use crate::support::*;

#[cfg(feature = "cli")]
#[test]
fn the_art_and_the_walls_are_where_tiled_draws_them() {
    use tiny_skia::Pixmap;
    let from = "tests/levels/projections";
    let house = checkout().join(from).join("rooms/house.world");
    let maps = Vec::from_iter(listed(from, "tmx").into_iter().chain(listed(from, "tmj")).chain([house]));
    assert_eq!(maps.len(), 11);
    for map in maps {
        let probe = "return agent { enter = function(me)
            local found = {}
            for y = 0.5, world.size.y, 2 do
              for x = 0.5, world.size.x, 2 do table.insert(found, world:is_free(vec(x, y)) and '.' or '#') end
            end
            me.memory.found = table.concat(found)
          end }";
        let folder = Folder::with(&[("probe.lua", probe)]);
        for sort in ["tmx", "tmj", "tsx", "png", "world"] {
            for file in listed(from, sort).into_iter().chain(listed(&format!("{from}/rooms"), sort)) {
                let name = file.strip_prefix(checkout().join(from)).unwrap().to_str().unwrap();
                folder.write(name, std::fs::read(&file).unwrap());
            }
        }
        let name = map.strip_prefix(checkout().join(from)).unwrap().to_str().unwrap();
        let theirs = Pixmap::load_png(map.with_extension("png")).unwrap();
        let (width, height) = (theirs.width(), theirs.height());
        let colour = |x: u32, y: u32| theirs.pixel(x, y).map(|it| [it.red(), it.green(), it.blue()]);

        folder.write("art.ron", format!("(world: (color: \"black\"), level: (file: {name:?}))"));
        folder.run(&format!("render art.ron --ticks 0 --size {width}x{height} --out it.png"), 0);
        let ours = Pixmap::load_png(folder.path("it.png")).unwrap();
        let pairs = ours.data().chunks(4).zip(theirs.data().chunks(4));
        let differing = pairs.filter(|(ours, theirs)| ours[..3] != theirs[..3]).count();
        // The edge of a tile that is turned by 60 degrees may round either way.
        assert!(differing <= if name.starts_with("hexagonal") { 20 } else { 0 }, "{name}: {differing}");

        folder.write("s.ron", format!("(level: (file: {name:?}), agents: [(kind: \"probe\")])"));
        let mut simulation = folder.load("s.ron");
        ticks(&mut simulation, 1);
        assert_eq!((simulation.size(), warnings(&simulation)), ([width as f32, height as f32], "".into()), "{name}");
        let ethogram::Data::Text(found) = memory(&simulation, 1, "found") else { panic!() };
        let points = (0..height).step_by(2).flat_map(|y| (0..width).step_by(2).map(move |x| (x, y)));
        let mut checked = [0; 2];
        for ((x, y), found) in points.zip(found.chars()).filter(|((x, y), _)| *x > 0 && *y > 0) {
            let is_inside = (0..9).all(|nth| colour(x + nth % 3 - 1, y + nth / 3 - 1) == colour(x, y));
            let is_free = match colour(x, y).filter(|_| is_inside) {
                Some([255, 0, 0]) => false,
                Some([0, 255, 0]) => true,
                Some([0, 0, 0]) => name.contains("infinite"),
                _ => continue,
            };
            assert_eq!(found == '.', is_free, "{name} at {x}, {y}");
            checked[usize::from(is_free)] += 1;
        }
        assert!(checked.iter().all(|&count| count > 100), "{name}: {checked:?}");
    }
}

fn isometric(inside: &str) -> String {
    format!(r#"<map orientation="isometric" width="8" height="6" tilewidth="64" tileheight="32">{inside}</map>"#)
}

/// Where a point that is saved as (x, y) is on that map.
fn projected(x: f32, y: f32) -> String {
    format!("vec({}, {})", 192.0 + x - y, (x + y) / 2.0)
}

#[test]
fn an_isometric_maps_objects_lie_along_its_grid() {
    let map = isometric(
        r#"<objectgroup><object name="well" x="40" y="8"><point/></object>
        <object name="round" x="32" y="32"><polyline points="0,0 64,0 64,32"/></object>
        <object name="turned" x="32" y="32" rotation="90"><polyline points="0,0 64,0"/></object></objectgroup>
        <objectgroup name="Walls"><object x="96" y="96" width="64" height="64"><ellipse/></object>
        <object x="192" y="32" width="32" height="96"/></objectgroup>"#,
    );
    let ask = |expression: String| ask_level(r#"file: "m.tmx""#, &[("m.tmx", &map)], &expression);
    assert_eq!(ask(format!("world:marker 'well' == {}", projected(40.0, 8.0))), "true");
    assert_eq!(ask(format!("world:path('round')[3] == {}", projected(96.0, 64.0))), "true");
    // It turns in the picture, from (64, 32) to (-32, 64).
    assert_eq!(ask("world:path('turned')[2] == vec(160, 96)".into()), "true");
    // The circle has a radius of 32 about (128, 128).
    let points = [(150, 106), (153, 103), (150, 150), (153, 153), (194, 126), (190, 126), (222, 34), (226, 34)];
    let asked = points.map(|(x, y)| format!("world:is_free({})", projected(x as f32, y as f32)));
    assert_eq!(ask(asked.join(",")), "false|true|false|true|false|true|false|true");
}

#[test]
fn a_collision_shape_follows_its_tilesets_grid() {
    let map = |grid: &str| {
        isometric(&format!(
            r#"<tileset firstgid="1" tilewidth="64" tileheight="96">{grid}
            <tile id="0"><objectgroup><object x="0" y="0" width="16" height="32"/></objectgroup></tile></tileset>
            <layer x="3" y="3" width="1" height="1"><data encoding="csv">1</data></layer>"#
        ))
    };
    // The tile's top left is at (160, 32), and its cell's top at (192, 96).
    let asked = format!("free(168, 48), world:is_free({}), free(208, 112)", projected(104.0, 120.0));
    let ask = |grid: &str| ask_level(r#"file: "m.tmx""#, &[("m.tmx", &map(grid))], &asked);
    assert_eq!(ask(""), "false|true|true");
    assert_eq!(ask(r#"<grid orientation="isometric" width="64" height="32"/>"#), "true|false|true");
}

#[test]
fn what_is_off_the_map_is_open_only_if_nothing_is_solid() {
    let map = isometric("");
    let ask = |level: &str| ask_level(level, &[("m.tmx", &map)], "free(9, 9), world:can_see(vec(9, 9), vec(192, 99))");
    assert_eq!([ask(r#"file: "m.tmx""#), ask(r#"file: "m.tmx", solid: []"#)], ["false|true", "true|true"]);
    let simulation = level_loader(r#"file: "m.tmx""#, &[("m.tmx", &map)], "").load().unwrap();
    assert!(warnings(&simulation).contains("nothing in this level is solid"));
}

#[test]
fn an_oblique_map_leans_by_its_skew_in_each_row() {
    let map = r#"<map orientation="oblique" skewx="-8" width="2" height="3" tilewidth="16" tileheight="16">
        <tileset firstgid="1"/><layer name="Walls" width="2" height="3"><data encoding="csv">0,0,1,0,0,0</data></layer>
        <objectgroup><object name="spot" x="24" y="32"/></objectgroup></map>"#;
    // The top row starts 24 from the left, so half way down the wall runs from 12 to 28.
    let asked =
        "world.size == vec(56, 48), world:marker 'spot' == vec(32, 32), free(27, 24), free(29, 24), free(45, 24)";
    assert_eq!(ask_level(r#"file: "m.tmx""#, &[("m.tmx", map)], asked), "true|true|false|true|false");
}

#[test]
fn a_capsule_is_the_points_near_its_spine() {
    for (width, height) in [(120.0, 40.0), (40.0, 120.0), (40.0, 40.0_f32)] {
        let map = format!(
            r#"{{"width": 10, "height": 10, "tilewidth": 16, "tileheight": 16, "layers": [{{"type": "objectgroup",
            "name": "Walls", "objects": [{{"x": 10, "y": 10,
            "width": {width}, "height": {height}, "capsule": true}}]}}]}}"#
        );
        let (mut dice, end) = (Dice(3), vec2(width, height) - 10.0);
        let points = (0..200).map(|_| vec2(dice.below(150) as f32 + 0.5, dice.below(150) as f32 + 0.5));
        let gaps = points.map(|at| (at, at.distance(at.clamp(vec2(30.0, 30.0), end)) - 20.0));
        let (asked, expected): (Vec<_>, Vec<_>) = gaps
            .filter(|(_, gap)| gap.abs() > 0.25)
            .map(|(at, gap)| (format!("free({}, {})", at.x, at.y), (gap > 0.0).to_string()))
            .unzip();
        assert_eq!(ask_level(r#"file: "m.tmj""#, &[("m.tmj", &map)], &asked.join(",")), expected.join("|"));
    }
}

#[test]
fn nothing_passes_between_cells_that_touch_at_a_corner_or_round_the_end_of_a_wall() {
    // Each wall crosses the picture from side to side, between a walker and its goal.
    for (attributes, cells) in [
        (r#"orientation="isometric""#, "0,0,0,1, 0,0,1,0, 0,1,0,0, 1,0,0,0"),
        (r#"orientation="staggered""#, "0,0,0,0, 0,0,0,0, 1,1,1,1, 0,0,0,0"),
        (r#"orientation="hexagonal" hexsidelength="15""#, "0,0,0,0, 0,0,0,0, 1,1,1,1, 0,0,0,0"),
    ] {
        for (layer, expected) in [("Walls", false), ("Rugs", true)] {
            let map = format!(
                r#"<map {attributes} width="4" height="4" tilewidth="63" tileheight="33"><tileset firstgid="1"/>
                <layer name="{layer}" width="4" height="4"><data encoding="csv">{cells}</data></layer></map>"#
            );
            let walker = "return agent { body = { radius = 1 }, enter = function(me)
                me.memory.arrives = me:way(vec(125, world.size.y - 12)) < math.huge end }";
            let scene = r#"(level: (file: "m.tmx"), agents: [(kind: "a", at: (110, 14))])"#;
            let files = [("s.ron", scene), ("a.lua", walker), ("m.tmx", &map)];
            let mut simulation = ethogram::Loader::memory("s.ron", files).load().unwrap();
            ticks(&mut simulation, 1);
            assert_eq!(memory(&simulation, 1, "arrives"), ethogram::Data::Flag(expected), "{attributes}");
        }
    }
}
