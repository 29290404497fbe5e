//! Tiled's `.world` files. `level_projections` compares one with Tiled's picture of it.

use crate::support::*;

const GUARD: &str = "return agent { params = { post = '' } }";
const ROOM: &str = r#"<map width="4" height="4" tilewidth="16" tileheight="16"><objectgroup name="Walls">
  <object id="1" name="ann" type="guard" x="8" y="8"><properties><property name="post" type="object" value="2"/>
  </properties></object><object id="2" x="56" y="56"/>
  <object x="24" y="24" width="8" height="8"/></objectgroup></map>"#;
const PATTERN: &str = r#"{"patterns": [{"regexp": "r(-?\\d+)_(\\d+)\\.tmx", "multiplierX": 64, "multiplierY": 64}]}"#;

#[test]
fn a_point_is_free_just_where_it_is_on_a_map() {
    let mut dice = Dice(8);
    for _ in 0..10 {
        let corners = Vec::from_iter((0..6).map(|_| [0; 2].map(|_| dice.below(12) as i32 * 16 - 48)));
        let maps = corners.iter().map(|[x, y]| format!(r#"{{"fileName": "m.tmx", "x": {x}, "y": {y}}}"#));
        let world = format!(r#"{{"maps": [{}]}}"#, Vec::from_iter(maps).join(","));
        let low = [0, 1].map(|axis| corners.iter().map(|it| it[axis]).min().unwrap().min(0));
        let size = [0, 1].map(|axis| corners.iter().map(|it| it[axis]).max().unwrap() + 64 - low[axis]);
        let points = Vec::from_iter((0..100).map(|_| size.map(|side| dice.below(side as usize / 2) as i32 * 2 + 1)));
        let is_on = |at: &[i32; 2], map: &[i32; 2]| (0..2).all(|it| (0..64).contains(&(at[it] + low[it] - map[it])));
        let expected = points.iter().map(|at| corners.iter().any(|map| is_on(at, map)).to_string());
        let asked = Vec::from_iter(points.iter().map(|[x, y]| format!("free({x}, {y})"))).join(",");
        let files = [("w.world", &*world), ("m.tmx", r#"<map width="4" height="4" tilewidth="16" tileheight="16"/>"#)];
        assert_eq!(ask_level(r#"file: "w.world""#, &files, &asked), Vec::from_iter(expected).join("|"));
    }
}

#[test]
fn a_reference_stays_within_its_own_map() {
    let files = [("w.world", PATTERN), ("r-1_0.tmx", ROOM), ("r0_1.tmx", ROOM), ("guard.lua", GUARD)];
    let asked =
        "world:marker(params('ann').post) == vec(3.5, 3.5), world:marker(params('ann 2').post) == vec(7.5, 7.5)";
    assert_eq!(ask_level(r#"file: "w.world", tile: 1"#, &files, asked), "true|true");
}

#[cfg(feature = "cli")]
#[test]
fn a_new_map_that_matches_is_noticed_and_a_replay_holds_the_whole_world() {
    let project = r#"{"propertyTypes": [{"name": "guard", "members": [{"name": "pace", "value": 9}]}]}"#;
    let guard = "return agent { params = { post = '', pace = 0 }, body = { radius = 2, max_speed = param 'pace' },
        steer = go_to(function(me) return me.params.post end) }";
    let folder = Folder::with(&[
        ("game/s.ron", r#"(level: (file: "../maps/w.world"))"#),
        ("game/guard.lua", guard),
        ("maps/w.world", &format!("\u{feff}{PATTERN}")),
        ("maps/r0_0.tmx", ROOM),
        ("maps/notes.tmx", "not a map"),
        ("it.tiled-project", project),
    ]);
    let mut simulation = folder.load("game/s.ron");
    simulation.start_recording().unwrap();
    ticks(&mut simulation, 20);
    folder.write("maps/r1_0.tmx", ROOM);
    eventually("the map is noticed", || simulation.poll_reload());
    ticks(&mut simulation, 20);
    assert_eq!((simulation.size(), positions(&simulation).len()), ([128.0, 64.0], 2));
    assert!(at(&simulation, 1).element_sum() > 17.0, "it walks towards its post");
    let elsewhere = Folder::with(&[]);
    elsewhere.write("it.replay", simulation.replay().unwrap());
    let (out, said) = elsewhere.run("sim it.replay --json", 0);
    assert!(out.contains(&format!("{:016x}", simulation.hash())) && !said.contains("warning"), "{out}{said}");
}

#[test]
fn a_world_that_cannot_be_used_says_why() {
    let many = format!(r#"{{"maps": [{}]}}"#, [r#"{"fileName": "r0_0.tmx"}"#; 2001].join(","));
    for (world, cause) in [
        ("{}", "this world has no maps"),
        (r#"{"maps": [{"x": 1}]}"#, "a map has no `fileName`"),
        (r#"{"maps": [{"fileName": "gone.tmx"}]}"#, "cannot find the map \"gone.tmx\""),
        (r#"{"maps": [{"fileName": "w.world"}]}"#, "this is not a Tiled map"),
        (r#"{"maps": [{"fileName": "r0_0.tmx", "x": "left"}]}"#, "`x` must be a number"),
        (r#"{"patterns": [{"regexp": "("}]}"#, "cannot use the pattern"),
        (r#"{"patterns": [{"regexp": "r(\\d+)"}]}"#, "it needs 2 groups in brackets, and has 1"),
        (r#"{"patterns": [{"regexp": "(r)(0)"}]}"#, "it finds no two numbers in \"r0_0.tmx\""),
        (r#"{"patterns": [{"regexp": "(a{999}){999}(b)"}]}"#, "cannot use the pattern"),
        (&many, "the limit of 2000 maps"),
    ] {
        let error = first_problem(level_loader(r#"file: "w.world""#, &[("w.world", world), ("r0_0.tmx", ROOM)], ""));
        assert!(error.message().contains(cause) && error.file() == "w.world" && error.hint().is_some(), "{error}");
    }
}
