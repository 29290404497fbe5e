//! LDtk's worlds, fields and definitions.

use serde_json::{Value, json};

use crate::support::*;

const NPC: &str = "return agent { params = { post = 'none', keys = '', icon = 0 } }";

fn field(name: &str, sort: &str, value: Value, definition: u32) -> Value {
    json!({"__identifier": name, "__type": sort, "__value": value, "defUid": definition})
}

fn entity(class: &str, iid: &str, [x, y]: [u32; 2], fields: &[Value]) -> Value {
    json!({"__identifier": class, "iid": iid, "px": [x, y], "__pivot": [0.5, 0.5], "width": 16, "height": 16,
        "fieldInstances": fields})
}

fn level(name: &str, [x, y]: [i32; 2], entities: &[Value]) -> Value {
    json!({"identifier": name, "worldX": x, "worldY": y, "pxWid": 96, "pxHei": 64, "layerInstances": [
        {"__identifier": "Things", "__type": "Entities", "__gridSize": 16, "entityInstances": entities}]})
}

fn ann(fields: &[Value]) -> Value {
    entity("Npc", "ann", [8, 8], &[&[field("name", "String", json!("ann"), 0)], fields].concat())
}

fn two_levels() -> [Value; 2] {
    let to = |iid: &str| json!({"entityIid": iid});
    let fields = [
        field("post", "EntityRef", to("12345678-90ab"), 0),
        field("keys", "Array<EntityRef>", json!([to("ann"), null]), 0),
    ];
    let posts = [entity("Post", "other", [8, 8], &[]), entity("Post", "12345678-90ab", [40, 24], &[])];
    [level("West", [-32, 16], &[ann(&fields)]), level("East", [64, 32], &posts)]
}

#[track_caller]
fn ask(project: &Value, more: &str, expression: &str) -> String {
    let (project, east) = (project.to_string(), two_levels()[1].to_string());
    let files = [("p.ldtk", &*project), ("npc.lua", NPC), ("p/East.ldtkl", &east)];
    ask_level(&format!("file: \"p.ldtk\", {more}"), &files, expression)
}

fn warned(project: &Value, more: &str) -> String {
    let files = [("p.ldtk", &*project.to_string()), ("npc.lua", NPC)];
    warnings(&level_loader(&format!("file: \"p.ldtk\", solid: [], {more}"), &files, "").load().unwrap())
}

#[test]
fn each_layout_places_its_levels_and_a_reference_reaches_across_them() {
    let mut levels = two_levels();
    (levels[1]["layerInstances"], levels[1]["externalRelPath"]) = (Value::Null, json!("p/East.ldtkl"));
    for (layout, size, post) in [
        ("Free", "192, 96", "136, 56"),
        ("GridVania", "192, 96", "136, 56"),
        ("LinearHorizontal", "192, 64", "136, 24"),
        ("LinearVertical", "96, 128", "40, 88"),
    ] {
        let asked = format!(
            "world.size == vec({size}), params('ann').post, world:marker(params('ann').post) == vec({post}),
            params('ann').keys"
        );
        let world = json!({"identifier": "Second", "worldLayout": layout, "levels": levels});
        let first = json!({"identifier": "First", "levels": [level("Cave", [0, 0], &[])]});
        let (one, several) = (
            json!({"defs": {}, "worldLayout": layout, "levels": levels}),
            json!({"defs": {}, "levels": [], "worlds": [first, world]}),
        );
        for (project, name) in [(&one, ""), (&several, r#"name: "second""#), (&several, r#"name: "East""#)] {
            assert_eq!(
                ask(project, &format!("world: true, {name}"), &asked),
                "true|Post#12345678|true|ann",
                "{layout}"
            );
        }
    }
}

#[test]
fn what_is_not_loaded_draws_a_warning() {
    let mut project = json!({"defs": {}, "levels": two_levels()});
    assert_eq!(ask(&project, "", "world.size == vec(96, 64), params('ann').post"), "true|none");
    assert_eq!(warned(&project, "").matches("warning").count(), 1);
    assert!(warned(&project, "").contains("`post` refers to an object that is not in this level"));
    assert_eq!(warned(&project, "world: true"), "");
    project["levels"][1]["worldDepth"] = json!(1);
    assert!(warned(&project, "world: true").contains("the levels at other depths are left out: East"));
    assert_eq!(ask(&project, r#"world: true, name: "East""#, "#world:agents 'npc', #world:markers 'Post'"), "0|2");
    let icon = ann(&[field("icon", "Tile", json!({"x": 0, "y": 0}), 0)]);
    assert!(warned(&json!({"defs": {}, "levels": [level("A", [0, 0], &[icon])]}), "").contains("`icon` does not suit"));
}

#[test]
fn an_array_of_points_is_what_its_display_mode_shows() {
    let project = |mode: &str| {
        let points = |name: &str| field(name, "Array<Point>", json!([{"cx": 4, "cy": 0}, {"cx": 4, "cy": 3}]), 5);
        json!({"defs": {"entities": [{"uid": 1, "fieldDefs": [{"uid": 5, "editorDisplayMode": mode}]}]},
            "levels": [level("A", [0, 0], &[entity("Route", "r", [8, 8], &[points("stops"), points("spare")])])]})
    };
    assert_eq!(ask(&project("PointPath"), "", "#world:path 'Route', #world:path 'spare'"), "3|3");
    for mode in ["Points", "PointStar"] {
        let asked =
            "world:marker 'Route' == vec(8, 8), world:markers('stops')[2] == vec(72, 56), #world:markers 'spare'";
        assert_eq!(ask(&project(mode), "", asked), "true|true|2");
    }
    for (mode, comes_back) in [("PointPath", false), ("PointPathLoop", true)] {
        let walker =
            "return agent { body = { radius = 2, max_speed = 60, max_force = 900 }, steer = follow_path 'Route' }";
        let scene = r#"(level: (file: "p.ldtk"), agents: [(kind: "a", at: (8, 8))])"#;
        let files = [("s.ron", scene), ("a.lua", walker), ("p.ldtk", &project(mode).to_string())];
        let mut simulation = ethogram::Loader::memory("s.ron", files).load().unwrap();
        seconds(&mut simulation, 2.0);
        let is_back = |_| {
            simulation.step();
            at(&simulation, 1).x < 36.0
        };
        assert_eq!((0..300).any(is_back), comes_back, "{mode}");
    }
}

#[test]
fn a_tag_counts_as_a_class_and_an_ellipse_is_round() {
    let mut rock = entity("Rock", "r", [32, 32], &[]);
    (rock["__tags"], rock["defUid"]) = (json!(["heavy"]), json!(1));
    for (mode, expected) in [("Rectangle", "false|false"), ("Ellipse", "false|true")] {
        let project = json!({"defs": {"entities": [{"uid": 1, "renderMode": mode}]},
            "levels": [level("A", [0, 0], std::slice::from_ref(&rock))]});
        assert_eq!(ask(&project, r#"solid: ["heavy"]"#, "free(39, 32), free(39, 39)"), expected);
    }
}

#[test]
fn a_tile_is_a_cell_of_the_layers_that_have_cells() {
    for (layers, side) in [
        (&[("Entities", 16), ("Tiles", 8), ("IntGrid", 32)][..], 32),
        (&[("IntGrid", 8), ("Tiles", 16)], 16),
        (&[("Entities", 8)], 8),
    ] {
        let layer = |(sort, side): &(&str, u32)| {
            json!({"__type": sort, "__gridSize": side,
                "__cWid": 1, "__cHei": 1, "intGridCsv": [0]})
        };
        let mut level = level("A", [0, 0], &[]);
        level["layerInstances"] = layers.iter().map(layer).collect();
        let project = json!({"defs": {}, "defaultGridSize": 16, "levels": [level]});
        assert_eq!(ask(&project, "tile: 1", "world.size.x"), (96 / side).to_string());
    }
}
