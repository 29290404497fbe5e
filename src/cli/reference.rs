//! Keeps the reference pages in step with the declarations. `ETHOGRAM_BLESS=1 cargo test reference` rewrites them.

use std::path::{Path, PathBuf};

use glam::Vec2;

use crate::Loader;
use crate::authoring::definitions::{self, default};
use crate::mind::tree_nodes::BRANCHES;
use crate::render::{Artist, Camera, DrawOptions, svg};
use crate::script::api::{self, Member};
use crate::steering::{CATALOGUE, Ending, WORDS};
use crate::value::{Key, KeyType};

const STAGE: &str = r#"(seed: 2, world: (size: (640, 280), edges: Open),
    obstacles: [Circle(at: (250, 105), radius: 26)],
    markers: {"pond": (540, 80), "home": (80, 220)}, zones: {"pen": Rect(at: (150, 140), size: (250, 230))},
    paths: {"patrol": (points: [(160, 210), (330, 40), (420, 220), (580, 200)])},
    flows: {"current": Vortex(at: (170, 170))},
    agents: [(kind: "a", at: (90, 130), velocity: (60, 0)), (kind: "wolf", at: (380, 200), velocity: (-35, -12)),
        (kind: "sheep", count: 4, area: Circle(at: (130, 160), radius: 50), velocity: (45, 8))])"#;

fn docs(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("docs").join(name)
}

fn is_blessing() -> bool {
    std::env::var_os("ETHOGRAM_BLESS").is_some()
}

fn row(cells: &[&str]) -> String {
    format!("| {} |\n", cells.iter().map(|cell| cell.replace('|', "\\|")).collect::<Vec<_>>().join(" | "))
}

fn keys(keys: &[Key]) -> String {
    let line = |key: &Key| {
        let value = match key.key_type {
            KeyType::Choice(choices) => {
                choices.iter().map(|choice| format!("`\"{choice}\"`")).collect::<Vec<_>>().join(", ")
            }
            KeyType::Other(lua_type) => format!("`{lua_type}`"),
            _ => default(key),
        };
        row(&[&format!("`{}`", key.name), &value, key.doc])
    };
    if keys.is_empty() {
        String::new()
    } else {
        format!(
            "\n| key | default, unit or type | meaning |\n|---|---|---|\n{}",
            keys.iter().map(line).collect::<String>()
        )
    }
}

fn members(prefix: &str, members: &[Member]) -> String {
    let line = |it: &Member| {
        let name = if it.is_function() {
            format!("`{prefix}{}{}`", it.name, it.lua_type)
        } else {
            format!("`{}{}: {}`", prefix.replace(':', "."), it.name, it.lua_type)
        };
        row(&[&name, it.doc])
    };
    format!("\n| name | meaning |\n|---|---|\n{}", members.iter().map(line).collect::<String>())
}

/// Runs an example, and draws it with only what it names.
fn picture(key: &str, example: &str) -> String {
    let script = format!(
        "return agent {{ body = {{ radius = 8 }}, senses = {{ sight = 400, recall = 9 }}, look = {{ trail = 300, \
         color = '#f2cc60' }}, {key} = {example} }}"
    );
    let wolf = "return agent { look = { color = '#f0655a', trail = 300 }, body = { radius = 8 } }";
    let scent = "scents = { trail = {} }, think = function(me) me:lay('trail', 1) end";
    let sheep = &format!(
        "return agent {{ look = {{ color = 'ivory' }}, {} }}",
        if example.contains("scent") { scent } else { "" }
    );
    let files = [("s.ron", STAGE), ("a.lua", &script), ("wolf.lua", wolf), ("sheep.lua", sheep)];
    let (mut simulation, mut artist) =
        (Loader::memory("s.ron", files).load().unwrap_or_else(|error| panic!("{error}")), Artist::default());
    let is_named = |name: &str| {
        example.contains(name)
            || (name == "sheep"
                && ["queue", "avoid_agents", "orca", "follow_scent"].iter().any(|it| example.contains(it)))
    };
    for id in
        simulation.agents().skip(1).filter(|agent| !is_named(agent.kind())).map(|agent| agent.id()).collect::<Vec<_>>()
    {
        simulation.remove(id).unwrap();
    }
    let unused = [("markers", "pond"), ("zones", "pen"), ("paths", "patrol"), ("flows", "current")]
        .into_iter()
        .filter(|(_, name)| !is_named(name));
    let has_rock = ["avoid_obs", "feelers", "hide", "go_to", "search"].iter().any(|name| example.contains(name));
    let draft = unused.map(|(field, _)| field).chain((!has_rock).then_some("obstacles")).fold(
        STAGE.to_owned(),
        |text, field| {
            let start = text.find(field).unwrap();
            let end = start + text[start..].find(if field == "obstacles" { "]," } else { "}," }).unwrap() + 2;
            format!("{}{}", &text[..start], &text[end..])
        },
    );
    simulation.revise(|setup| setup.draft = Some(draft)).unwrap();
    simulation.set_key("d", true).unwrap();
    let starts_with = |names: &[&str]| names.iter().any(|name| example.starts_with(name));
    let ticks = match () {
        () if starts_with(&["flee", "evade", "separate", "match_velocity"]) => 60,
        () if starts_with(&["wander", "follow_scent", "cruise", "controlled", "pursue"]) => 140,
        () if starts_with(&["orbit", "seek", "arrive", "follow_path"]) => 400,
        () => 240,
    };
    for _ in 0..ticks {
        simulation.step_observed(&mut artist);
    }
    assert_eq!(simulation.problems().next().map(ToString::to_string), None, "{example}");
    let size = Vec2::new(480.0, 210.0);
    let camera = Camera::fitting(Vec2::new(640.0, 280.0), Vec2::ZERO, size, 1.0);
    let options =
        DrawOptions { camera, screen: size, uncovered: [Vec2::ZERO, size], lag: 0.0, has_overlay: true, navmesh: None };
    svg::document(artist.paint(&mut simulation, options), camera, size.as_uvec2().into())
}

/// The page's own introduction is kept, and its title and what follows the introduction are written here.
fn keep_in_step(name: &str, title: &str, generated: &str) {
    const MARK: &str = "<!-- What follows is generated from the declarations in the source. -->\n";
    let page = std::fs::read_to_string(docs(name)).unwrap().replace('\r', "");
    let (_, introduction) = page.split(MARK).next().unwrap().split_once('\n').unwrap();
    let expected = format!("# {title}\n{introduction}{MARK}{generated}");
    if is_blessing() {
        std::fs::write(docs(name), expected).unwrap();
    } else {
        assert!(page == expected, "docs/{name} is out of date; run ETHOGRAM_BLESS=1 cargo test reference");
    }
}

#[test]
fn the_behaviours_page_is_up_to_date_and_its_examples_run() {
    let mut page = format!(
        "\n{}\n",
        CATALOGUE.iter().map(|spec| format!("[{0}](#{0})", spec.name)).collect::<Vec<_>>().join(", ")
    );
    for spec in CATALOGUE {
        let (picture, file) = (picture("steer", spec.example), format!("images/behaviours/{}.svg", spec.name));
        if is_blessing() {
            std::fs::write(docs(&file), picture).unwrap();
        }
        let ending = match spec.ending {
            Ending::Never => "never succeeds".into(),
            Ending::When(when) => format!("succeeds when {when}"),
            Ending::WithAChild => "succeeds when a behaviour inside it does".into(),
        };
        page += &format!(
            "\n## {0}\n\n`{1}`\n\n{2}\n\nIn a tree, it {ending}.\n\n![{0}]({file})\n{3}",
            spec.name,
            spec.example,
            spec.rule,
            keys(spec.keys)
        );
    }
    keep_in_step("behaviours.md", "Steering behaviours", &page);
}

#[test]
fn the_lua_reference_is_up_to_date_and_its_examples_run() {
    let mut page = String::new();
    for (name, table) in definitions::tables() {
        let own = if name == "State" { crate::mind::state::STATE_ONLY } else { &table };
        page += &format!("\n## {name}\n{}", keys(own));
    }
    let objects = [
        ("Agent", "me:", api::agent::MEMBERS),
        ("world", "world:", api::world::MEMBERS),
        ("vec", "v:", api::vector::MEMBERS),
    ];
    let functions = [
        ("Functions", "", api::globals::MEMBERS),
        ("draw", "draw.", api::draw::MEMBERS),
        ("curve", "curve.", api::maths::CURVES),
    ];
    page.extend(
        objects
            .into_iter()
            .chain(functions)
            .map(|(title, prefix, list)| format!("\n## {title}\n{}", members(prefix, list))),
    );
    page += "\n## Tree nodes\n";
    for spec in BRANCHES {
        picture("tree", spec.example);
        page += &format!("\n### {}\n\n`{}`\n\n{}\n{}", spec.name, spec.example, spec.rule, keys(spec.keys));
    }
    page += "\n## Environment queries\n";
    for word in WORDS {
        let target = match word.makes {
            "Best" => word.example.into(),
            "Criterion" => format!("best {{ among = around(), {} }}", word.example),
            _ => format!("best {{ among = {} }}", word.example),
        };
        picture("steer", &format!("go_to({target})"));
        page += &format!("\n### {}\n\n`{}`\n\n{}\n{}", word.name, word.example, word.rule, keys(word.keys));
    }
    keep_in_step("reference.md", "Lua reference", &page);
}

#[test]
fn the_completion_file_is_lua_and_declares_every_global_and_option() {
    let text = definitions::lua();
    full_moon::parse(&text).unwrap();
    for name in api::global_names().take_while(|name| *name != "_G") {
        assert!(text.contains(&format!("function {name}(")) || text.contains(&format!("\n{name} = {{}}")), "{name}");
    }
    assert!(text.contains("after one second. Default: 77 degrees.\n---@field jitter? Amount"));
}
