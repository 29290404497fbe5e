//! Tiled's properties: classes' defaults, references, colours, enums and lists.

use ethogram::Data;

use crate::support::*;

const NPC: &str = "return agent { personalities = { brave = { nerve = 9 }, slow = { pace = 2 } }, params = {
    pace = 1, nerve = 0, post = '', coat = 'none', mood = '', rank = 0, keys = '', stats_hp = 0, reach = 0 },
    think = function(me) me.memory.pace = me.params.pace end }";

const PROJECT: &str = r##"{"propertyTypes": [
  {"name": "Mood", "type": "enum", "storageType": "int", "values": ["calm", "cross", "glad"]},
  {"name": "Keys", "type": "enum", "storageType": "int", "valuesAsFlags": true, "values": ["iron", "gold", "bone"]},
  {"name": "Stats", "type": "class", "useAs": ["property"], "members": [
    {"name": "hp", "type": "int", "value": 10}, {"name": "reach", "type": "float", "value": 3},
    {"name": "coat", "type": "color", "value": ""}, {"name": "post", "type": "object", "value": 0}]},
  {"name": "npc", "type": "class", "useAs": ["object", "tile"], "members": [
    {"name": "nerve", "type": "string", "value": ""}, {"name": "blocks", "type": "string", "value": ""},
    {"name": "pace", "type": "float", "value": 55}, {"name": "mood", "type": "int", "propertyType": "Mood", "value": 2},
    {"name": "stats", "type": "class", "propertyType": "Stats", "value": {"hp": 20}}]},
  {"name": "rock", "type": "class", "useAs": ["tile"], "members": [{"name": "solid", "type": "bool", "value": true}]},
  {"name": "hedges", "type": "class", "useAs": ["layer"], "members": [{"name": "blocks", "value": "sight"}]}]}"##;

fn tmx(inside: &str) -> String {
    format!(r#"<map width="10" height="10" tilewidth="16" tileheight="16">{inside}</map>"#)
}

fn tmj(objects: &str) -> String {
    let layer = format!(r#"{{"type": "objectgroup", "objects": [{objects}]}}"#);
    format!(r#"{{"width": 10, "height": 10, "tilewidth": 16, "tileheight": 16, "layers": [{layer}]}}"#)
}

fn ann(properties: &str, others: &str) -> String {
    tmx(&format!(
        r#"<objectgroup><object id="1" name="ann" type="npc" x="9" y="9"><properties>{properties}</properties></object>
        {others}</objectgroup>"#
    ))
}

#[track_caller]
fn ask(map: &str, expression: &str) -> String {
    let files = [("maps/m.tmx", map), ("npc.lua", NPC), ("game.tiled-project", PROJECT)];
    ask_level(r#"file: "maps/m.tmx""#, &files, expression)
}

fn of_ann(names: &str) -> String {
    Vec::from_iter(names.split(' ').map(|name| format!("params('ann').{name}"))).join(",")
}

fn warned(map: &str, project: &str) -> String {
    let files = [("m.tmx", map), ("npc.lua", NPC), ("game.tiled-project", project)];
    warnings(&level_loader(r#"file: "m.tmx""#, &files, "").load().unwrap_or_else(|error| panic!("{error}")))
}

#[test]
fn every_type_of_property_arrives_as_tiled_shows_it_from_either_format() {
    let asked = of_ann("pace mood stats_hp reach coat post rank keys");
    assert_eq!(ask(&ann("", ""), &asked), "55|glad|20|3|none||0|");
    let xml = ann(
        r##"<property name="mood" type="int" propertytype="Mood" value="1"/>
        <property name="rank" type="int" propertytype="Mood" value="2"/>
        <property name="keys" type="int" propertytype="Keys" value="5"/>
        <property name="stats" type="class" propertytype="Stats"><properties>
          <property name="reach" type="float" value="7"/><property name="coat" type="color" value="#80102030"/>
          <property name="post" type="object" value="2"/></properties></property>"##,
        r#"<object id="2" name="gate" x="20" y="20"/>"#,
    );
    let json = tmj(r##"{"id": 1, "name": "ann", "type": "npc", "x": 9, "y": 9, "properties": [
        {"name": "mood", "type": "int", "propertytype": "Mood", "value": 1},
        {"name": "rank", "type": "int", "propertytype": "Mood", "value": 2},
        {"name": "keys", "type": "int", "propertytype": "Keys", "value": 5},
        {"name": "stats", "type": "class", "propertytype": "Stats",
          "value": {"reach": 7, "coat": "#80102030", "post": 2}}]},
        {"id": 2, "name": "gate", "x": 20, "y": 20}"##);
    assert_eq!([ask(&xml, &asked), ask(&json, &asked)], ["55|cross|20|7|#10203080|gate|2|iron,bone"; 2]);
}

#[test]
fn a_list_is_joined_for_a_text_param_and_draws_a_warning_for_any_other() {
    let list = |name: &str| {
        let items = r#"<item type="object" value="2"/><item type="int" value="4"/><item value="x"/>"#;
        ann(&format!(r#"<property name="{name}" type="list">{items}</property>"#), r#"<object id="2" name="gate"/>"#)
    };
    let json = tmj(r#"{"id": 2, "name": "ann", "type": "npc", "properties": [
        {"name": "keys", "type": "list", "value": [{"type": "object", "value": 2}, {"type": "int", "value": 4}]},
        {"name": "personality", "type": "list", "value": [{"value": "brave"}, {"value": "slow"}]}]}"#);
    assert_eq!([ask(&list("keys"), &of_ann("keys")), ask(&json, &of_ann("keys nerve"))], ["gate,4,x", "ann,4|9"]);
    assert!(warned(&list("rank"), PROJECT).contains("the property `rank` does not suit that param, which stays 0"));
}

#[test]
fn an_object_overrides_its_template_which_overrides_its_tile_and_its_class() {
    let property = |name: &str, value: u32| format!(r#"<property name="{name}" type="int" value="{value}"/>"#);
    let of_tile = ["nerve", "rank", "reach"].map(|name| property(name, 1)).concat();
    let tileset = format!(r#"<tileset><tile id="3" type="npc"><properties>{of_tile}</properties></tile></tileset>"#);
    let template = r#"{"type": "template", "tileset": {"firstgid": 5, "source": "set.tsx"}, "object": {"gid": 8,
        "properties": [{"name": "rank", "type": "int", "value": 2}, {"name": "reach", "type": "int", "value": 2}]}}"#;
    let map = tmx(&format!(
        r#"<tileset firstgid="1"/><objectgroup><object name="ann" template="parts/it.tj" x="32" y="32">
        <properties>{}</properties></object></objectgroup>"#,
        property("reach", 3)
    ));
    let files = [
        ("m.tmx", &*map),
        ("npc.lua", NPC),
        ("parts/set.tsx", &tileset),
        ("parts/it.tj", template),
        ("a/p.json", PROJECT),
    ];
    assert_eq!(
        ask_level(r#"file: "m.tmx", project: "a/p.json""#, &files, &of_ann("pace nerve rank reach")),
        "55|1|2|3"
    );
}

#[test]
fn a_class_gives_its_defaults_only_to_what_it_is_for() {
    let map = tmx(r#"<tileset firstgid="1"><tile id="0" type="rock"/></tileset>
        <layer width="2" height="1"><data encoding="csv">1,2</data></layer>
        <objectgroup><object type="rock" x="32" y="0" width="16" height="16"/></objectgroup>
        <objectgroup class="hedges"><object x="0" y="64" width="160" height="16"/></objectgroup>"#);
    let asked = "free(8, 8), free(24, 8), free(40, 8), free(8, 72), world:can_see(vec(8, 40), vec(8, 99))";
    assert_eq!(ask(&map, asked), "false|true|true|true|false");
}

#[test]
fn the_object_types_of_an_older_project_are_classes() {
    let xml = r#"<objecttypes><objecttype name="npc">
        <property name="pace" type="int" default="7"/></objecttype></objecttypes>"#;
    let json = r#"[{"name": "npc", "properties": [{"name": "pace", "type": "int", "value": 7}]}]"#;
    for (name, types) in [("types.xml", xml), ("types.json", json)] {
        let (project, map) = (format!(r#"{{"objectTypesFile": "{name}"}}"#), ann("", ""));
        let files = [("m.tmx", &*map), ("npc.lua", NPC), ("old.tiled-project", &project), (name, types)];
        assert_eq!(ask_level(r#"file: "m.tmx""#, &files, &of_ann("pace")), "7");
    }
}

#[test]
fn object_types_are_read_from_outside_the_project_only_under_their_usual_name() {
    for (name, is_read) in [("objecttypes.xml", true), ("private.xml", false)] {
        let folder = Folder::with(&[
            ("game/s.ron", r#"(level: (file: "../m.tmx", solid: []))"#),
            ("m.tmx", &tmx("")),
            ("it.tiled-project", &format!(r#"{{"objectTypesFile": "{name}"}}"#)),
            (name, "<objecttypes/>"),
        ]);
        assert_eq!(warnings(&folder.load("game/s.ron")).contains("cannot find the object types"), !is_read);
    }
}

#[test]
fn a_reference_is_a_name_that_picks_out_its_object() {
    let (point, area) = (r#"x="100" y="50"/>"#, r#"x="90" y="40" width="20" height="20"/>"#);
    let line = r#"x="100" y="50"><polyline points="0,0 9,9"/></object>"#;
    let (marker, agent) = ("world:marker(it) == vec(100, 50)", "world:find(it).position == vec(100, 50)");
    for (called, shape, name, check) in [
        ("", point, "object#7", marker),
        (r#"type="post""#, point, "post#7", "#world:markers 'post' == 2 and world:marker(it) == vec(100, 50)"),
        (r#"name="post""#, point, "post#7", marker),
        (r#"type="npc""#, point, "npc#7", agent),
        (r#"type="npc" name="bob""#, point, "bob 2", agent),
        (r#"type="door""#, area, "door 2", "not world:is_open(it)"),
        (r#"name="pond""#, area, "pond", "true"),
        (r#"type="pond""#, area, "pond#7", "not world:find('ann'):inside(it)"),
        (r#"name="round""#, line, "round 2", "world:path(it)[1] == vec(100, 50)"),
        ("", line, "object#7", "world:path(it)[1] == vec(100, 50)"),
    ] {
        // Its twin comes first, somewhere else.
        let others =
            format!("<object id=\"6\" {called} {}<object id=\"7\" {called} {shape}", shape.replace("y=\"", "y=\"1"));
        let map = ann(r#"<property name="post" type="object" value="7"/>"#, &others);
        let asked = format!("params('ann').post, (function(it) return {check} end)(params('ann').post)");
        assert_eq!(ask(&map, &asked), format!("{name}|true"));
    }
}

#[test]
fn what_is_left_out_and_would_change_the_run_draws_a_warning() {
    let solid = r#"<properties><property name="solid" type="bool" value="true"/></properties>"#;
    let wall = r#"<object x="0" y="0" width="9" height="9"/>"#;
    for (map, project, said) in [
        (
            ann(r#"<property name="post" type="object" value="9"/>"#, ""),
            PROJECT,
            "`post` refers to an object that is not",
        ),
        (
            ann(r#"<property name="s" type="class" propertytype="Lost"/>"#, ""),
            PROJECT,
            "the class \"Lost\" were not found",
        ),
        (ann("", r#"<object type="npc"><text>hello</text></object>"#), PROJECT, "a text object is ignored"),
        (tmx(&format!(r#"<tileset firstgid="1">{solid}</tileset>"#)), PROJECT, "do not make its tiles solid"),
        (
            tmx(&format!(r#"<objectgroup name="Walls" parallaxx="0.5">{wall}</objectgroup>"#)),
            PROJECT,
            "the parallax of",
        ),
        (tmx(""), "{\n\"propertyTypes\": [", "game.tiled-project:2"),
        (tmx(""), r#"{"objectTypesFile": "gone.xml"}"#, "cannot find the object types"),
    ] {
        let found = warned(&map, project);
        assert!(found.contains(said), "{said}: {found}");
    }
    let harmless = tmx(&format!(
        r#"<objectgroup name="Walls">{wall}<object><text>note</text></object></objectgroup>
        <objectgroup parallaxx="0.5">{wall}</objectgroup>"#
    ));
    assert_eq!(warned(&harmless, PROJECT), "");
}

#[test]
fn a_collision_shape_has_properties_of_its_own() {
    let tile = |id: u32, property: &str| {
        format!(
            r#"<tile id="{id}"><objectgroup><object width="16" height="16"><properties><property {property}/>
            </properties></object></objectgroup></tile>"#
        )
    };
    let tiles = tile(0, r#"name="solid" type="bool" value="false""#) + &tile(1, r#"name="blocks" value="movement""#);
    let map = tmx(&format!(
        r#"<tileset firstgid="1">{tiles}</tileset><layer width="2" height="1"><data encoding="csv">1,2</data></layer>"#
    ));
    assert_eq!(ask(&map, "free(8, 8), free(24, 8), world:can_see(vec(8, 8), vec(40, 8))"), "true|false|true");
}

#[test]
fn a_class_that_contains_itself_or_multiplies_is_refused() {
    let member = |name: &str, class: &str| format!(r#"{{"name": "{name}", "propertyType": "{class}", "value": {{}}}}"#);
    let class =
        |name: &str, members: String| format!(r#"{{"name": "{name}", "type": "class", "members": [{members}]}}"#);
    let long = |letter: &str, next: u32| member(&letter.repeat(999), &next.to_string());
    let doubling = (0..40).map(|nth| class(&nth.to_string(), format!("{},{}", long("a", nth + 1), long("b", nth + 1))));
    let doubling = Vec::from_iter(doubling.chain([class("npc", member("a", "0"))])).join(",");
    for (types, cause) in [(class("npc", member("me", "npc")), "nested more than 64"), (doubling, "4194304 properties")]
    {
        let (project, map) = (format!(r#"{{"propertyTypes": [{types}]}}"#), ann("", ""));
        let error =
            first_problem(level_loader(r#"file: "m.tmx""#, &[("m.tmx", &map), ("p.tiled-project", &project)], ""));
        assert!(error.is_error() && error.message().contains(cause) && error.hint().is_some(), "{error}");
    }
}

#[test]
fn a_project_is_noticed_when_it_appears_changes_or_gains_a_rival() {
    let scene = r#"(level: (file: "m.tmx", solid: []))"#;
    let folder = Folder::with(&[("game/s.ron", scene), ("game/m.tmx", &ann("", "")), ("game/npc.lua", NPC)]);
    let mut simulation = folder.load("game/s.ron");
    let utf16 = |text: String| Vec::from_iter(format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes));
    for (name, pace) in [("b", 55), ("b", 66), ("a", 77)] {
        let text = PROJECT.replace("55", &pace.to_string()).replace('\n', "\r\n");
        folder.write(&format!("{name}.tiled-project"), utf16(text));
        eventually("the project is noticed", || simulation.poll_reload());
        ticks(&mut simulation, 1);
        assert_eq!(memory(&simulation, 1, "pace"), Data::Number(pace.into()));
    }
    assert!(warnings(&simulation).contains("and not from \"../b.tiled-project\""));
}

#[test]
fn a_misspelt_name_that_a_target_function_returns_draws_a_warning() {
    let scene = r#"(markers: {"vault": (1, 1)}, agents: [(kind: "a")])"#;
    let warning_for = |name: &str| {
        let script = format!("params = {{ post = '{name}' }}, steer = go_to(function(me) return me.params.post end)");
        let mut simulation = world(scene, &[("a", &script), ("b", "")]);
        ticks(&mut simulation, 2);
        warnings(&simulation)
    };
    assert!(warning_for("vualt").contains("did you mean `vault`"));
    assert_eq!(["vault", "a", "b", "", "mouse"].map(warning_for), [""; 5]);
}

#[test]
fn a_default_that_does_not_suit_the_script_is_a_warning_and_the_objects_own_value_an_error() {
    let npc =
        "return agent { params = { pace = 7 }, body = { max_speed = param 'pace' }, personalities = { shy = {} } }";
    for (name, value) in [("personality", "none"), ("Pace", "brisk"), ("pace", "-1")] {
        let member = format!(r#"{{"name": "{name}", "type": "string", "value": "{value}"}}"#);
        let project = format!(r#"{{"propertyTypes": [{{"name": "npc", "members": [{member}]}}]}}"#);
        let load = |own: &str| {
            let files = [("m.tmx", &*ann(own, "")), ("npc.lua", npc), ("p.tiled-project", &project)];
            level_loader(r#"file: "m.tmx""#, &files, "").load()
        };
        let mut simulation = load("").unwrap();
        ticks(&mut simulation, 2);
        assert!(warnings(&simulation).contains(&name.to_lowercase()), "{name}: {}", warnings(&simulation));
        assert_eq!(simulation.find("ann").unwrap().param("pace"), Some(7.0.into()));
        assert!(load(&format!(r#"<property name="{name}" value="{value}"/>"#)).is_err(), "{name}");
    }
}
