//! `ethogram share`, and a project's zip in place of a scene.

use crate::support::*;

const RUNTIME: [(&str, &str); 2] = [("web/studio.js", "start()"), ("web/studio.wasm.xz", "wasm")];

fn outcome(command: &mut std::process::Command) -> (Option<i32>, String) {
    let output = command.output().unwrap();
    (output.status.code(), String::from_utf8([output.stdout, output.stderr].concat()).unwrap())
}

fn share(folder: &Folder, words: &str) -> (Option<i32>, String) {
    outcome(folder.command(&format!("share {words}")).env("ETHOGRAM_WEB", folder.path("web")))
}

fn with_the_zip(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(files);
    folder.write("given/it.zip", std::fs::read(checkout().join("tests/frozen/sharing/pond.zip")).unwrap());
    folder
}

#[test]
fn share_writes_one_page_and_says_what_is_in_it() {
    let folder = with_the_zip(&RUNTIME);
    let (status, said) = share(&folder, "given/it.zip --out pond.html");
    let page = folder.read("pond.html");
    let size = page.len().div_ceil(1000);
    assert_eq!((status, said), (Some(0), format!("wrote pond.html: {size} kB, with 3 files of the project\n")));
    assert!(page.contains(">link=1.") && page.contains(">d2FzbQ==<") && page.contains(">start()<"));

    assert_eq!(share(&folder, "heist --out pond.html --play").0, Some(0));
    assert!(folder.read("pond.html").contains(">play=1."));
}

#[test]
fn share_writes_nothing_if_it_cannot_make_a_page_that_works() {
    let folder = Folder::with(&[RUNTIME[0], ("bad.ron", r#"(agents: [(kind: "nobody")])"#), ("it.html", "mine")]);
    for (words, status, expected) in [
        ("bad.ron --out it.html", 1, "bad.ron:1"),
        ("basics --out it.html", 1, "run `web/build.py`"),
        ("basics --out bad.ron", 2, "must end in .html"),
        ("basics --out none/it.html", 1, "there is no folder"),
    ] {
        let (found, said) = share(&folder, words);
        assert!(found == Some(status) && said.contains(expected), "{words}: {said}");
    }
    assert_eq!(folder.read("it.html"), "mine");
}

#[cfg(unix)]
#[test]
fn the_runtime_is_found_from_the_program_however_that_was_installed() {
    // A link to the program needs no copy, but must be on the same disk.
    let home = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let path = |name: &str| home.path().join(name);
    std::fs::create_dir_all(path("it/bin")).unwrap();
    std::fs::hard_link(env!("CARGO_BIN_EXE_ethogram"), path("it/bin/ethogram")).unwrap();
    std::os::unix::fs::symlink(path("it/bin/ethogram"), path("linked")).unwrap();
    let share = || {
        let mut command = std::process::Command::new(path("linked"));
        outcome(command.args(["share", "basics", "--out"]).arg(path("it.html")).env_remove("ETHOGRAM_WEB"))
    };
    let (status, said) = share();
    assert!(status == Some(1) && said.contains("web/build.py") && said.contains("ETHOGRAM_WEB"), "{said}");
    for place in ["it/web/site", "it/share/ethogram/web", "it/bin/web"] {
        std::fs::create_dir_all(path(place)).unwrap();
        for name in ["studio.js", "studio.wasm.xz"] {
            std::fs::write(path(place).join(name), place).unwrap();
        }
        assert_eq!(share().0, Some(0));
        assert!(std::fs::read_to_string(path("it.html")).unwrap().contains(place));
    }
}

#[test]
fn a_zip_stands_for_a_scene_and_is_not_unpacked() {
    let folder = with_the_zip(&[]);
    assert!(folder.run("sim given/it.zip --ticks 60 --trace trace.csv", 0).0.contains("07c67c5c084dd1ec"));
    assert!(folder.run("check given/it.zip", 0).0.contains("no problems"));
    let (tested, _) = folder.run("test given/it.zip --ticks 5", 0);
    assert!(tested.contains("it.zip/scenes/walk.ron") && tested.contains("2 passed"), "{tested}");
    folder.run("render given/it.zip --ticks 5 --out it.svg", 0);
    assert_eq!(folder.run("sweep given/it.zip --ticks 5 --seeds 2", 0).0.lines().count(), 3);
    assert_eq!(std::fs::read_dir(folder.path("given")).unwrap().count(), 1);
}

#[test]
fn run_unpacks_a_zip_beside_it_and_overwrites_nothing() {
    let folder = with_the_zip(&[("given/pond", "a file of mine")]);
    let run = || folder.run("run given/it.zip --headless --ticks 1", 0).1.replace('\\', "/");
    assert_eq!(run(), "given/it.zip is now unpacked in given/pond_2\n");
    assert_eq!(run(), "given/it.zip is already unpacked in given/pond_2\n");
    folder.write("given/pond_2/behaviours/duck.lua", "edited");
    assert_eq!(run(), "given/it.zip is now unpacked in given/pond_3\n");
    assert_eq!(
        [folder.read("given/pond"), folder.read("given/pond_2/behaviours/duck.lua")],
        ["a file of mine", "edited"]
    );
}

#[test]
fn every_command_refuses_a_damaged_zip() {
    let folder = Folder::with(&[("it.zip", "PK\x03\x04")]);
    for command in ["run", "sim", "check", "test", "sweep", "render -o it.png", "share -o it.html"] {
        let (_, said) = folder.run(&format!("{command} it.zip"), 1);
        assert!(said.contains("this zip is damaged") && said.contains("it.zip"), "{command}: {said}");
    }
    assert!(folder.run("sim it.zip --json", 1).0.contains("this zip is damaged"));
}

#[test]
fn check_finds_a_sprite_that_was_put_beside_the_scene() {
    let folder = Folder::with(&[
        ("scenes/s.ron", r#"(agents: [(kind: "fox")])"#),
        ("scenes/fox.svg", r#"<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>"#),
        ("behaviours/fox.lua", r#"return agent { look = { sprite = "fox.svg" } }"#),
    ]);
    assert!(folder.run("check", 0).0.contains("no problems"));
    folder.write("behaviours/hare.lua", r#"return agent { look = { sprite = "hare.svg" } }"#);
    assert!(folder.run("check", 1).1.contains("hare.svg"));
}
