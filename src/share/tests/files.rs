use super::*;
use crate::files::Project;
use crate::limits;

fn of(name: &str, paths: &[&str]) -> Result<Bundle> {
    Bundle::of_files(name, paths.iter().map(|&path| (path.into(), Vec::new())).collect())
}

#[test]
fn a_path_that_is_unsafe_on_any_system_is_refused() {
    for (words, paths) in [
        ("leads outside", &["../a", "a/../../b", "a\\..\\b", "/etc/a", "\\\\host\\a", "C:\\a", "c:a", ".git/../a"][..]),
        ("control character", &["a\0b", "a\n/b", "\u{1b}[2J"]),
        ("Windows reserves", &["con", "NUL.lua", "lib/Com1.tar.gz", "aux/a.lua", "lpt².x"]),
        ("Windows forbids", &["ab:stream", "<b>.lua", "why?"]),
        ("Windows drops", &["a./b", "a "]),
        ("the same name", &["S.ron", "s.ron/a", "LIB/b.lua", "lib"]),
        ("two files", &["./s.ron", "lib\\a.lua"]),
        ("no name", &["", "."]),
        ("longer than", &[&"a/".repeat(128)[..255].replace("a/a", "aa/a")]),
    ] {
        paths.iter().for_each(|path| assert_refused(of("it", &["s.ron", "lib/a.lua", path]), words));
    }
    assert!(of("it", &["s.ron", "console.lua", "com10.lua", "a..b", "a b/é.png"]).is_ok());
}

#[test]
fn litter_and_a_top_folder_are_dropped() {
    let paths =
        ["Farm\\scenes\\a.ron", "Farm/.luarc.json", "Farm/.git/HEAD", "__MACOSX/Farm/._a", ".DS_Store", "Farm/a~"];
    let bundle = of("download", &paths).unwrap();
    assert_eq!((&*bundle.name, names(&bundle)), ("Farm", vec![".luarc.json", "scenes/a.ron"]));
    assert_eq!(names(&of("it", &["scenes/a.ron"]).unwrap()), ["scenes/a.ron"]);
}

#[test]
fn the_scene_is_the_one_named_as_the_project_or_else_the_shallowest() {
    let scene = |paths: &[&str]| of("Farm", paths).unwrap().scene;
    assert_eq!(scene(&["a.ron", "scenes/b.ron", "scenes/farm.ron", "old/scenes/farm.ron"]), "scenes/farm.ron");
    assert_eq!(scene(&["a.ron", "scenes/b.ron", "old/farm.ron"]), "scenes/b.ron");
    assert_eq!(scene(&["a/b/a.ron", "b/z.RON"]), "b/z.RON");
    assert_refused(of("Farm", &["a.lua", ".hidden.ron"]), "no scene");
}

#[test]
fn any_name_becomes_one_that_a_file_may_have() {
    for (name, safe) in [("../a/b", "_a_b"), ("<b>é", "_b_é"), ("", "project"), ("nul", "project"), ("-a. ", "a")] {
        assert_eq!(of(name, &["a.ron"]).unwrap().name, safe);
    }
}

#[test]
fn an_empty_behaviours_folder_still_marks_the_root() {
    for mark in ["behaviours/", "behaviours/.gitkeep"] {
        let bundle = Bundle::from_zip("it", &of("it", &["scenes/a.ron", mark]).unwrap().to_zip()).unwrap();
        assert_eq!(bundle.project().root(), Path::new(""));
        let folder = tempfile::tempdir().unwrap();
        let root = Project::on_disk(&bundle.unpack(folder.path()).unwrap()).root();
        assert_eq!(root, folder.path().canonicalize().unwrap());
    }
}

#[test]
fn a_project_that_is_unpacked_inside_another_does_not_take_its_scripts() {
    let outer = on_disk(&files(&[("behaviours/duck.lua", "return agent {}")]));
    let (bundle, folder) = (of("it", &["a.ron"]).unwrap(), outer.path().join("inner"));
    assert!(Project::on_disk(&bundle.unpack(&folder).unwrap()).script_names().is_empty());
    assert!(bundle.is_unpacked_in(&folder));
}

#[test]
fn unpacking_overwrites_nothing() {
    let folder = on_disk(&files(&[("scenes/walk.ron", "mine")]));
    assert_refused(pond().unpack(folder.path()), "exists already");
    assert_eq!(std::fs::read(folder.path().join("scenes/walk.ron")).unwrap(), b"mine");
    assert!(!folder.path().join("behaviours").exists());
}

#[test]
fn the_limits_are_exact() {
    let many = |count| Bundle::of_files("it", (0..count).map(|nth| (format!("{nth}.ron"), Vec::new())).collect());
    assert!(many(limits::BUNDLE_FILES).is_ok());
    assert_refused(many(limits::BUNDLE_FILES + 1), "more files than");
    let large = |bytes| Bundle::of_files("it", [("a.ron".into(), vec![0; bytes])].into());
    assert!(large(limits::BUNDLE_BYTES).is_ok());
    assert_refused(large(limits::BUNDLE_BYTES + 1), "larger than");
}

#[cfg(unix)]
#[test]
fn a_folder_gives_its_files_and_follows_only_links_that_stay_inside() {
    let all = [("p/a.ron", "()"), ("p/.a.ron.swp", ""), ("p/.luarc.json", ""), ("p/lib/b.lua", "b"), ("secret", "")];
    let above = on_disk(&files(&all));
    let folder = above.path().join("p");
    let with_link = |target: &str| {
        std::os::unix::fs::symlink(target, folder.join("lib/link")).unwrap();
        let bundle = Bundle::of_folder(&folder, &folder.join("a.ron"));
        std::fs::remove_file(folder.join("lib/link")).unwrap();
        bundle
    };
    assert_eq!(names(&with_link("b.lua").unwrap()), [".luarc.json", "a.ron", "lib/b.lua", "lib/link"]);
    assert_refused(with_link("../../secret"), "outside the project");
    assert_refused(with_link("../.a.ron.swp"), "hidden");
    assert_refused(with_link(".."), "a folder that it is in");
    assert_refused(Bundle::of_folder(&folder.join("lib"), &folder.join("a.ron")), "not among");
}
