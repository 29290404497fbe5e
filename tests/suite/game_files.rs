//! The files that a scene uses: listed for packing, and read from a game's archive.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use ethogram::{Data, Loader, Spawn};

use crate::support::*;

const SVG: &str = r#"<svg xmlns="http://www.w3.org/2000/svg" width="4" height="4"/>"#;
/// The scene starts an agent at a marker that only the game's level has.
const USED: [(&str, &str); 11] = [
    ("maps/yard.tmx", r#"<map orientation="orthogonal" width="9" height="9" tilewidth="16" tileheight="16"/>"#),
    ("npc/behaviours/art/orc.svg", SVG),
    ("npc/behaviours/art/rat.svg", SVG),
    ("npc/behaviours/enemies/orc.lua", "return agent { look = { sprite = 'art/orc.svg' } }"),
    ("npc/behaviours/lib/unnamed.lua", "return {}"),
    (
        "npc/behaviours/rat.lua",
        "return agent { params = { pace = { 3, min = 1 }, tame = false }, steer = go_to 'anywhere',
           personalities = { shy = { pace = 9 }, pet = { with = { params = { owner = 'ann' }, look = { sprite = 'art/rat.svg' } } } } }",
    ),
    ("npc/scenes/cat.lua", "return agent { think = function() require('ai.late') end }"),
    ("npc/scenes/ai/late.lua", "return {}"),
    ("npc/scenes/rules.lua", "return director {}"),
    ("npc/scenes/walk.keys", ""),
    (
        "npc/scenes/yard.ron",
        r#"(level: (file: "../../maps/yard.tmx", solid: []), director: "rules", input: "walk.keys", agents: [(kind: "cat", at: "door")])"#,
    ),
];
const UNUSED: [(&str, &str); 5] = [
    ("addons/other/behaviors/leaf.lua", "return agent {}"),
    ("maps/other.tmx", ""),
    ("npc/behaviours/art/draft.svg", SVG),
    ("npc/notes.txt", ""),
    ("npc/scenes/old/cat.lua", ""),
];

#[test]
fn a_manifest_lists_exactly_the_files_that_can_be_used_and_what_each_kind_offers() {
    let folder = Folder::with(&[&USED[..], &UNUSED].concat());
    let root = folder.path("").canonicalize().unwrap();
    let on_disk = Loader::file(folder.path("npc/scenes/yard.ron"));
    let in_memory = Loader::memory("npc/scenes/yard.ron", USED.into_iter().chain(UNUSED));
    for (loader, root) in [(on_disk, &*root), (in_memory, Path::new(""))] {
        let manifest = loader.manifest();
        let mut expected = USED.map(|(name, _)| root.join(name));
        expected.sort();
        assert!(manifest.errors.is_empty(), "{}", manifest.errors[0]);
        assert_eq!(manifest.files, expected);
        assert_eq!(Vec::from_iter(manifest.kinds.keys()), ["cat", "enemies/orc", "rat"]);
        let rat = &manifest.kinds["rat"];
        assert_eq!(rat.personalities, ["pet", "shy"]);
        let params = Vec::from_iter(rat.params.iter().map(|(name, it)| (&**name, it.default.clone(), it.min, it.max)));
        let [owner, pace, tame]: [Data; 3] = ["ann".into(), 3.0.into(), false.into()];
        assert_eq!(params, [("owner", owner, None, None), ("pace", pace, Some(1.0), None), ("tame", tame, None, None)]);
    }
}

#[test]
fn a_broken_file_is_reported_and_the_rest_is_still_listed() {
    for (file, text) in [("npc/behaviours/rat.lua", "return agent {"), ("npc/scenes/yard.ron", "(")] {
        let manifest = Loader::memory("npc/scenes/yard.ron", USED.into_iter().chain([(file, text)])).manifest();
        assert_eq!(Vec::from_iter(manifest.errors.iter().map(|error| error.file())), [&file[4..]]);
        assert!(manifest.kinds.contains_key("cat") && manifest.files.contains(&PathBuf::from(file)));
    }
}

#[test]
fn the_gallery_runs_the_same_from_the_files_of_its_manifests() {
    for name in ["heist", "hamlet", "keep"] {
        let scene = checkout().join(format!("scenes/{name}.ron"));
        let (manifest, root) = (Loader::file(&scene).manifest(), checkout().canonicalize().unwrap());
        assert!(manifest.errors.is_empty(), "{}", manifest.errors[0]);
        let files = manifest.files.iter().map(|path| (path.strip_prefix(&root).unwrap(), std::fs::read(path).unwrap()));
        let [packed, loose] =
            [Loader::memory(format!("scenes/{name}.ron"), files), Loader::file(scene)].map(|loader| {
                let mut simulation = loader.load().unwrap();
                ticks(&mut simulation, 30);
                (simulation.hash(), warnings(&simulation))
            });
        assert_eq!(packed, loose);
    }
}

#[test]
fn a_tiled_world_is_packed_with_its_maps_and_its_project() {
    let map = r#"<map orientation="orthogonal" width="4" height="4" tilewidth="16" tileheight="16">
        <objectgroup><object id="1" type="rat" x="9" y="9"><point/></object></objectgroup></map>"#;
    let project = r#"{"propertyTypes": [{"name": "rat", "type": "class", "useAs": ["object"],
        "members": [{"name": "pace", "type": "float", "value": 7}]}]}"#;
    let used = [
        ("game.tiled-project", project),
        ("maps/all.world", r#"{"patterns": [{"regexp": "m(\\d)_(\\d)\\.tmx", "multiplierX": 64, "multiplierY": 64}]}"#),
        ("maps/m0_0.tmx", map),
        ("maps/m1_0.tmx", map),
        ("npc/rat.lua", "return agent { params = { pace = 1 } }"),
        ("npc/s.ron", r#"(level: (file: "../maps/all.world", solid: []), agents: [])"#),
    ];
    let folder = Folder::with(&[&used[..], &[("maps/other.tmx", map)]].concat());
    let root = folder.path("").canonicalize().unwrap();
    assert_eq!(Loader::file(folder.path("npc/s.ron")).manifest().files, used.map(|(name, _)| root.join(name)));
    let mut packed = Loader::memory("npc/s.ron", used).load().unwrap();
    assert_eq!(positions(&packed), [vec2(9.0, 9.0), vec2(73.0, 9.0)]);
    assert!(packed.agents().all(|rat| rat.param("pace") == Some(7.0.into())));
    #[cfg(feature = "cli")]
    {
        packed.start_recording().unwrap();
        ticks(&mut packed, 3);
        let elsewhere = Folder::with(&[]);
        elsewhere.write("a.replay", packed.replay().unwrap());
        let (summary, said) = elsewhere.run("sim a.replay", 0);
        assert!(summary.contains(&format!("{:016x}", packed.hash())) && said.is_empty(), "{summary}{said}");
    }
}

#[test]
fn an_archive_is_read_only_as_far_as_is_needed() {
    let (files, asked) = ([&USED[..], &UNUSED].concat(), Arc::new(Mutex::new(Vec::new())));
    let (paths, log) = (Vec::from_iter(files.iter().map(|file| file.0)), asked.clone());
    let read = move |path: &Path| {
        log.lock().unwrap().push(path.to_owned());
        let text = files.iter().find(|file| Path::new(file.0) == path)?.1;
        Some(text.replace(r#""door""#, "(1, 1)").into_bytes())
    };
    let mut simulation = Loader::archive("npc/scenes/yard.ron", paths, read).load().unwrap();
    let was_read = |name: &str| asked.lock().unwrap().contains(&name.into());
    assert!(simulation.size() == [144.0; 2] && !was_read("npc/behaviours/art/orc.svg"));
    simulation.spawn(Spawn::new("enemies/orc")).unwrap();
    ticks(&mut simulation, 2);
    assert!(was_read("npc/behaviours/art/orc.svg") && !UNUSED.iter().any(|file| was_read(file.0)));

    simulation.set_file("npc/scenes/cat.lua", Some(b"return agent { body = { radius = 2 } }".into())).unwrap();
    assert!(simulation.poll_reload() && simulation.agents().next().unwrap().radius() == 2.0);
    simulation.set_file("maps/yard.tmx", None).unwrap();
    assert!(simulation.reload().unwrap_err().message().contains("no level called"));
}
