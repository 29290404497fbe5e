//! What the targets in `.fuzz/` run. Each takes any bytes, and panics only where a promise is broken.

use std::sync::Arc;

use glam::Vec2;

use crate::Loader;
use crate::diagnostic::Source;
use crate::files::encoding;
use crate::scene::{Scene, Step};
use crate::script::literal;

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
    match Loader::memory("scene.ron", [("scene.ron", scene), ("a.lua", script)]).load() {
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
    let edited = |text: Option<String>| text.map(|text| parse(text).unwrap_or_else(|error| panic!("{error}")));
    let (agents, obstacle): (Step, [Step; 2]) = ("agents".into(), ["obstacles".into(), 0.into()]);
    let added = edited(scene.with(&[agents.clone(), scene.groups.len().into()], "(kind: \"b\", count: 0)"))
        .expect("every scene has agents");
    assert_eq!((&added.groups[..scene.groups.len()], added.groups.len()), (&scene.groups[..], scene.groups.len() + 1));
    if let Some(counted) = edited(scene.with(&[agents, 0.into(), "count".into()], "0")) {
        assert_eq!(counted.groups[0].count, 0);
    }
    if let Some(first) = scene.obstacles.first() {
        assert_eq!(edited(scene.without(&obstacle)).expect("it is there").obstacles, scene.obstacles[1..]);
        if first.corners().iter().all(|corner| corner.abs().max_element() < 1e4) {
            let moved = edited(scene.with_moved(&obstacle, Vec2::new(3.0, -4.0))).expect("it is there");
            let (before, after) = (first.extent(), moved.obstacles[0].extent());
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
    for (folder, target) in [("load", load as fn(&[u8])), ("write_back", write_back)] {
        for file in std::fs::read_dir(format!("{}/tests/fuzzed/{folder}", env!("CARGO_MANIFEST_DIR"))).unwrap() {
            target(&std::fs::read(file.unwrap().path()).unwrap());
        }
    }
}
