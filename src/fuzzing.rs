//! What the targets in `.fuzz/` run. Each takes any bytes, and panics only where a promise is broken.

use std::io::Read;
use std::path::{Component, Path};
use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD;
use glam::Vec2;

use crate::Loader;
use crate::diagnostic::Source;
use crate::files::encoding;
use crate::input::Recording;
use crate::scene::{Scene, Step};
use crate::script::literal;
use crate::share::{Bundle, Mode};
use crate::simulation::save::container;

fn parse(text: String) -> crate::diagnostic::Result<Scene> {
    Scene::parse(&Arc::new(Source { text, ..Source::default() }))
}

/// A scene, a form feed, and the script `a`. They load and run, or give an error that can be shown.
pub fn load(bytes: &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == 0x0c);
    let (scene, script) = (parts.next().unwrap_or_default(), parts.next().unwrap_or(b"return agent {}"));
    // A large scene is valid, and only slow.
    if parse(encoding::decode(scene))
        .is_ok_and(|scene| scene.groups.iter().map(|group| group.count).sum::<usize>() > 50)
    {
        return;
    }
    run_or_refuse(Loader::memory("scene.ron", [("scene.ron", scene), ("a.lua", script)]));
}

/// A level, a form feed, and a tileset or a template. Its first bytes say which sort of level it is.
pub fn level(bytes: &[u8]) {
    let mut parts = bytes.splitn(2, |&byte| byte == 0x0c);
    let (level, more) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    let text = encoding::decode(level);
    let name = match text.trim_start() {
        text if text.starts_with('<') => "it.tmx",
        text if text.starts_with('{') && text.contains("\"defs\"") => "it.ldtk",
        text if text.starts_with('{') => "it.tmj",
        text if text.starts_with("type") => "it.map",
        _ => "it.txt",
    };
    let scene = format!(
        r#"(level: (file: "{name}", legend: {{"D": Door("gate"), "~": Zone("water")}}), agents: [(kind: "a", count: 2)])"#
    );
    let script = "return agent { params = { n = 1 }, ways = { doors = true }, steer = go_to(function() return world:random_point() end) }";
    let others = ["tiles.tsx", "tiles.tsj", "thing.tx", "thing.tj", "part.ldtkl"].map(|name| (name, more));
    let files = [("scene.ron", scene.as_bytes()), ("a.lua", script.as_bytes()), (name, level)];
    run_or_refuse(Loader::memory("scene.ron", files.into_iter().chain(others)));
}

/// A zip is refused, or gives a project that stays inside its folder and can be shared again.
pub fn zip(bytes: &[u8]) {
    keep_or_refuse(Bundle::from_zip("it.zip", bytes));
}

/// The same for the text of a link. Anything else is wrapped as a link's contents, to get past its checksum.
pub fn link(bytes: &[u8]) {
    let wrap = || {
        let mut compressed = Vec::new();
        flate2::read::ZlibEncoder::new(bytes, flate2::Compression::fast()).read_to_end(&mut compressed).unwrap();
        format!("link=1.{}", URL_SAFE_NO_PAD.encode(compressed))
    };
    let text = str::from_utf8(bytes).map_or_else(|_| wrap(), String::from);
    keep_or_refuse(Bundle::from_link(&text).map(|(bundle, _)| bundle));
}

fn keep_or_refuse(outcome: crate::diagnostic::Result<Bundle>) {
    match outcome {
        Err(error) => assert!(error.to_string().starts_with("error") && error.hint().is_some()),
        Ok(bundle) => {
            for path in bundle.files.keys().chain([&bundle.name]) {
                assert!(Path::new(path).components().all(|part| matches!(part, Component::Normal(_))), "{path}");
            }
            assert_eq!(Bundle::from_zip("again.zip", &bundle.to_zip()).unwrap(), bundle);
            if let Ok(link) = bundle.to_link(Mode::Play) {
                assert_eq!(Bundle::from_link(&link).unwrap(), (bundle, Mode::Play));
            }
        }
    }
}

fn run_or_refuse(loader: Loader) {
    match loader.load() {
        Err(error) => assert!(error.to_string().starts_with("error")),
        Ok(mut simulation) => {
            (0..3).for_each(|_| simulation.step());
            simulation.problems().for_each(|problem| assert!(!problem.to_string().is_empty()));
            for agent in simulation.agents() {
                assert!(
                    [agent.position(), agent.velocity(), agent.heading()]
                        .as_flattened()
                        .iter()
                        .all(|part| part.is_finite()),
                    "{agent:?}"
                );
            }
        }
    }
}

/// A recording. It is refused with a line and a hint, or it plays, and what is written of it reads back the same.
pub fn recording(bytes: &[u8]) {
    match Recording::read("fuzz.keys", bytes) {
        Err(error) => {
            assert!(error.line().is_some() && error.hint().is_some() && error.to_string().starts_with("error"))
        }
        Ok(recording) => {
            let again = Recording::read("again.keys", recording.to_string().as_bytes()).expect("it reads back");
            let cues = |it: &Recording| Vec::from_iter(it.cues.iter().map(|cue| (cue.time, cue.event)));
            assert_eq!(cues(&again), cues(&recording));
            let files = [
                ("scene.ron", r#"(tick_rate: 2, agents: [(kind: "a")])"#),
                ("a.lua", "return agent { steer = controlled() }"),
            ];
            let mut simulation = Loader::memory("scene.ron", files).input("fuzz.keys", bytes).load().expect("it loads");
            (0..12).for_each(|_| simulation.step());
            assert!(simulation.agents().flat_map(|agent| agent.position()).all(f32::is_finite));
        }
    }
}

/// A little of everything that a saved game holds.
fn saved_project() -> Loader {
    let scene = r#"(world: (size: (200, 120), edges: Walls), obstacles: [Wall(from: (100, 0), to: (100, 70))],
        zones: {"pen": Rect(at: (50, 50), size: (40, 40))}, director: "rules",
        agents: [(kind: "a", name: "ann", at: (40, 40)), (kind: "a", params: {"pace": Between(20, 60)}),
            (kind: "b", count: 3, at: (60, 30), personality: {"odd": 1, "": 2})])"#;
    let kind = r#"local Bag, HUNT = {}, {} Bag.__index = Bag
        return agent { params = { pace = 50 }, body = { solid = true, max_speed = param "pace" }, senses = { recall = 2, notice = 0.05 },
          scents = { musk = { cell = 50 } }, memory = { bag = setmetatable({ 1, 2 }, Bag) }, start = "out",
          enter = function(me) local n = 0 me.memory.count = function() n += 1 return n, HUNT end me.memory[HUNT] = buffer.create(2) end,
          think = function(me)
            me:lay("musk", 1) me:share() world:bar("b", me:awareness()) me:send("hello", { data = { HUNT, me }, delay = 0.1 }) draw.line(me.position, vec(0, 0))
            for key in pairs(me.memory) do me.memory.last = key end
            me.memory["k" .. me.memory.count() % 5] = world.tick % 3 == 0 or nil
          end,
          on = { hello = function() return "home" end, see = function() end, touch = function() end, enter_zone = function() end },
          states = { out = { min_time = 1, tree = repeated { sequence { go_to(vec(150, 20)), wait(0.1) } } },
            home = { steer = orca { blend { wander(), follow_path { vec(9, 9), vec(50, 90) }, pursue "a", search "a", gaze(), avoid_obstacles() } } } } }"#;
    let chooser = r#"return agent { slots = { vec(0, 9), vec(0, 20), line = true },
          personalities = { odd = { with = { states = { only = { steer = hide "ann" } } } }, even = { with = {} } },
          think = function(me) me:tag "rebel" me:best { among = every "rebel", claim = true } me:chosen()
            if me.id == 3 then me.personality = "odd even" end end,
          states = { only = { tree = plan { facts = { x = false, y = function() return world.tick % 2 == 0 end }, goals = { "x", "y" },
            actions = { go = { gives = { "x", "y" }, go_to(best { among = around { 90, points = 5 }, hidden_from "a", claim = true }) } } } } } }"#;
    let rules =
        "return director { start = function() world:spawn('a', { params = { pace = 9 } }) world:record('m', 1) end }";
    Loader::memory("scene.ron", [("scene.ron", scene), ("a.lua", kind), ("b.lua", chooser), ("rules.lua", rules)])
}

/// A saved game, and the same bytes as the inside of one with a good checksum. It is refused, or it runs.
pub fn resume(bytes: &[u8]) {
    for bytes in [bytes, &container::SAVE.seal(bytes)] {
        match saved_project().resume("fuzz.save", bytes) {
            Err(error) => assert!(error.to_string().starts_with("error")),
            Ok(mut simulation) => {
                (0..3).for_each(|_| simulation.step());
                simulation.problems().for_each(|problem| assert!(!problem.to_string().is_empty()));
                if let Ok(again) = simulation.save() {
                    saved_project().resume("again.save", &again).ok();
                }
            }
        }
    }
}

/// The same for a replay.
pub fn replay(bytes: &[u8]) {
    use crate::simulation::replay::playback::Journal;
    let opened = Journal::read("fuzz.replay", &container::REPLAY.seal(bytes), None)
        .and_then(|journal| saved_project().replay(&Arc::new(journal), true));
    match opened {
        Err(error) => assert!(error.to_string().starts_with("error")),
        Ok(mut simulation) => (0..80).for_each(|_| simulation.step()),
    }
}

/// A scene or a script. Each edit that the studio makes leaves a file that still reads, changed as was asked.
pub fn write_back(bytes: &[u8]) {
    let text = encoding::decode(bytes);
    let middle = text.floor_char_boundary(text.len() / 2);
    if let Some(spliced) =
        encoding::splice(bytes, &[(middle..middle, "7".into())]).filter(|_| middle > 2 && text.is_ascii())
    {
        assert_eq!(encoding::decode(&spliced), format!("{}7{}", &text[..middle], &text[middle..]));
    }
    let compiles = |text: &str| mlua::chunk::Compiler::new().compile(text).is_ok();
    if compiles(&text)
        && let Ok(range) = literal::find(&text, &["params", "fear"])
    {
        let edited = format!("{}12.5{}", &text[..range.start], &text[range.end..]);
        assert!(compiles(&edited), "{edited}");
        assert_eq!(literal::find(&edited, &["params", "fear"]), Ok(range.start..range.start + 4));
    }
    let Ok(scene) = parse(text) else { return };
    let edited = |text: Option<crate::scene::edit::SceneText>| {
        text.map(|it| parse(it.text).unwrap_or_else(|error| panic!("{error}")))
    };
    let (agents, obstacle): (Step, [Step; 2]) = ("agents".into(), ["obstacles".into(), 0.into()]);
    let added = edited(scene.text().with(&[agents.clone(), scene.groups.len().into()], "(kind: \"b\", count: 0)"))
        .expect("every scene has agents");
    assert_eq!((&added.groups[..scene.groups.len()], added.groups.len()), (&scene.groups[..], scene.groups.len() + 1));
    if let Some(counted) = edited(scene.text().with(&[agents, 0.into(), "count".into()], "0")) {
        assert_eq!(counted.groups[0].count, 0);
    }
    if let Some(first) = scene.obstacles.first() {
        assert_eq!(edited(scene.text().without(&obstacle)).expect("it is there").obstacles, scene.obstacles[1..]);
        if first.solid.figure.corners().iter().all(|corner| corner.abs().max_element() < 1e4) {
            let moved = edited(scene.text().with_moved(&obstacle, Vec2::new(3.0, -4.0))).expect("it is there");
            let (before, after) = (first.solid.figure.extent(), moved.obstacles[0].solid.figure.extent());
            assert!(
                (before.1 - before.0).max_element() > 1e4 || (after.0 - before.0).distance(Vec2::new(3.0, -4.0)) < 0.05,
                "{before:?} {after:?}"
            );
        }
    }
}

#[cfg(test)]
#[test]
fn every_seed_and_past_finding_keeps_the_promises() {
    for (folder, target) in [
        ("load", load as fn(&[u8])),
        ("level", level),
        ("write_back", write_back),
        ("resume", resume),
        ("recording", recording),
        ("zip", zip),
        ("link", link),
    ] {
        for file in std::fs::read_dir(format!("{}/tests/fuzzed/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap() {
            target(&std::fs::read(file.unwrap().path()).unwrap());
        }
    }
}

#[cfg(test)]
#[test]
fn a_save_with_any_bytes_changed_and_its_checksum_mended_is_refused_or_runs() {
    let (mut simulation, mut random) = (saved_project().load().unwrap(), crate::world::random::generator(1, 1));
    let mut draw = |most: usize| (crate::world::random::uniform(&mut random) * most as f32) as usize;
    for ticks in [5, 70] {
        (0..ticks).for_each(|_| simulation.step());
        assert_eq!(simulation.problems().filter(|problem| problem.is_error()).count(), 0);
        let body = simulation.save().unwrap().split_off(container::HEADER_BYTES);
        for _ in 0..400 {
            let (mut body, at) = (body.clone(), draw(body.len()));
            body[at] = [draw(256) as u8, body[at] ^ 1, 0x7f][draw(3)];
            resume(&body);
        }
        // Name a folder to get whole saves for the `resume` target to start from.
        if let Ok(folder) = std::env::var("ETHOGRAM_FUZZ_SEEDS") {
            std::fs::write(format!("{folder}/after_{ticks}"), body).unwrap();
        }
    }
}

#[cfg(test)]
#[test]
fn a_replay_with_any_bytes_changed_and_its_checksum_mended_is_refused_or_runs() {
    let whole = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/frozen/game/yard.replay")).unwrap();
    let (body, mut random) = (&whole[container::HEADER_BYTES..], crate::world::random::generator(3, 1));
    let mut draw = |most: usize| (crate::world::random::uniform(&mut random) * most as f32) as usize;
    // Half of the changes go where the game does something of every sort.
    let actions = body.windows(5).position(|bytes| bytes == b"Spawn").unwrap();
    for round in 0..300 {
        let (mut body, at) = (body.to_vec(), if round % 2 == 0 { draw(body.len()) } else { actions + draw(600) });
        body[at] = [draw(256) as u8, body[at] ^ 1, 0x7f][draw(3)];
        replay(&body);
    }
}

#[cfg(test)]
#[test]
fn a_recording_with_any_bytes_changed_is_refused_or_plays() {
    let (whole, mut random) =
        (include_bytes!("../tests/fuzzed/recording/every_action"), crate::world::random::generator(2, 1));
    let mut draw = |most: usize| (crate::world::random::uniform(&mut random) * most as f32) as usize;
    for _ in 0..600 {
        let (mut bytes, at) = (whole.to_vec(), draw(whole.len()));
        let other = [draw(256) as u8, whole[draw(whole.len())], b"e-9.\n "[draw(6)]][draw(3)];
        bytes.splice(at..(at + draw(3)).min(whole.len()), [other]);
        recording(&bytes);
    }
}

#[cfg(test)]
#[test]
fn a_zip_or_a_link_with_any_bytes_changed_is_refused_or_opens() {
    let mut random = crate::world::random::generator(4, 1);
    let mut draw = |most: usize| (crate::world::random::uniform(&mut random) * most as f32) as usize;
    for (folder, target) in [("zip", zip as fn(&[u8])), ("link", link)] {
        let files = std::fs::read_dir(format!("{}/tests/fuzzed/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap();
        for file in std::collections::BTreeSet::from_iter(files.map(|file| file.unwrap().path())) {
            let whole = std::fs::read(file).unwrap();
            for _ in 0..400 {
                let (mut bytes, at) = (whole.clone(), draw(whole.len()));
                bytes[at] = [draw(256) as u8, bytes[at] ^ 1, 0xff, b"./\\\0"[draw(4)]][draw(4)];
                target(&bytes);
                target(&bytes[..at]);
            }
        }
    }
}
