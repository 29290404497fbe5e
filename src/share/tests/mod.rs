mod files;
mod links;
mod scenes;
mod zips;

use std::path::Path;

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{Bundle, Mode};
use crate::authoring::project::{self, Files};
use crate::diagnostic::Result;
use crate::simulation::Simulation;

fn files(texts: &[(&str, &str)]) -> Files {
    texts.iter().map(|&(path, text)| (path.into(), text.into())).collect()
}

fn names(bundle: &Bundle) -> Vec<&str> {
    bundle.files.keys().map(String::as_str).collect()
}

fn on_disk(files: &Files) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    assert!(project::write(folder.path(), files).is_ok());
    folder
}

fn sample(path: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests").join(path)).unwrap()
}

#[track_caller]
fn assert_refused<T>(outcome: Result<T>, words: &str) {
    let error = outcome.err().unwrap_or_else(|| panic!("it was not refused as \"{words}\""));
    assert!(error.message().contains(words) && error.hint().is_some(), "{error}");
}

/// What the frozen samples hold. They were written with Python's `zipfile` and `zlib`.
fn pond() -> Bundle {
    let scene = r#"(markers: {"pond": (400, 300)}, agents: [(kind: "duck", at: (100, 100))])"#;
    let duck = r#"return agent { steer = arrive "pond" }"#;
    let mut files =
        files(&[("scenes/a.ron", "(agents: [])"), ("scenes/walk.ron", scene), ("behaviours/duck.lua", duck)]);
    files.insert("notes/é.bin".into(), (0..=255).collect());
    Bundle { name: "pond".into(), scene: "scenes/walk.ron".into(), files }
}

#[test]
fn the_frozen_links_and_zip_give_their_files_and_their_run() {
    let link = |name: &str| Bundle::from_link(str::from_utf8(&sample(name)).unwrap()).unwrap();
    assert_eq!(link("frozen/sharing/studio_1.link"), (pond(), Mode::Studio));
    assert_eq!(link("frozen/sharing/play_1.link"), (pond(), Mode::Play));
    let bundle = Bundle::from_zip("renamed.zip", &sample("frozen/sharing/pond.zip")).unwrap();
    assert_eq!(bundle, pond());

    let folder = tempfile::tempdir().unwrap();
    let mut simulation = Simulation::load(bundle.unpack(folder.path()).unwrap()).unwrap();
    (0..60).for_each(|_| simulation.step());
    assert_eq!(format!("{:016x}", simulation.hash()), "07c67c5c084dd1ec");
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::with_cases(300) })]

    #[test]
    fn any_bundle_comes_back_from_a_zip_a_link_and_a_folder(
        name in "\\PC{0,40}",
        paths in prop::collection::vec("((scenes|behaviours|é|\\.git)[/\\\\]){0,3}[a-cé&#' ]{0,3}(\\.ron|\\.lua|/)", 1..8),
        contents in prop::collection::vec(prop::collection::vec(any::<u8>(), 0..200), 8),
    ) {
        let Ok(bundle) = Bundle::of_files(&name, paths.into_iter().zip(contents).collect()) else { return Ok(()) };
        prop_assert_eq!(&Bundle::from_zip("other.zip", &bundle.to_zip()).unwrap(), &bundle);
        prop_assert_eq!(&Bundle::from_link(&bundle.to_link(Mode::Studio).unwrap()).unwrap().0, &bundle);
        let above = tempfile::tempdir().unwrap();
        let folder = above.path().join(&bundle.name);
        prop_assert_eq!(&Bundle::of_folder(&folder, &bundle.unpack(&folder).unwrap()).unwrap(), &bundle);
    }
}
