use super::*;
use crate::files::Project;
use crate::simulation::Loader;

/// Bundles a scene, and checks that it runs the same from a zip in memory and unpacked on disk.
#[track_caller]
fn shared(project: Project, ticks: usize) -> Bundle {
    let mut original = Loader::of(project).load().unwrap_or_else(|error| panic!("{error}"));
    let bundle = Bundle::of_scene(&original).unwrap_or_else(|error| panic!("{error}"));
    let (copy, folder) = (Bundle::from_zip("it.zip", &bundle.to_zip()).unwrap(), tempfile::tempdir().unwrap());
    let run = |simulation: &mut Simulation| {
        (0..ticks).for_each(|_| simulation.step());
        (simulation.hash(), Vec::from_iter(simulation.problems().map(|it| it.message().to_owned())))
    };
    let expected = run(&mut original);
    assert!(!original.problems().any(|it| it.is_error()), "{expected:?}");
    for project in [copy.project(), Project::on_disk(&copy.unpack(folder.path()).unwrap())] {
        assert_eq!(run(&mut Loader::of(project).load().unwrap()), expected, "{}", bundle.name);
    }
    bundle
}

#[test]
fn every_scene_of_the_gallery_runs_the_same_and_has_all_that_it_reads() {
    for name in Project::gallery() {
        let bundle = shared(Project::built_in(&name), 10);
        let missing =
            Vec::from_iter(project::example(&name).unwrap().into_keys().filter(|it| !bundle.files.contains_key(it)));
        assert_eq!((&bundle.name, missing), (&name, Vec::new()));
        let later = match &*name {
            "arena" => "behaviours/arrow.lua",
            "heist" => "behaviours/coin.lua",
            "hamlet" => "behaviours/goods.lua",
            _ => &bundle.scene,
        };
        assert!(bundle.files.contains_key(later), "{name}");
    }
}

#[test]
fn a_scene_takes_what_it_may_come_to_use_and_nothing_else() {
    let rules = r#"-- world:spawn("secret")
        return director { think = function()
          if world.time < 0.3 then return end
          world:spawn("wolf_" .. 1)
          world:spawn("sheep", { params = {} })
          world:spawn(world:find("den").params.makes)
          require("lib.late")("diary")
        end }"#;
    let scene = r#"(director: "rules", agents: [(kind: "den", name: "den", params: {"makes": "cub"}), /* (kind: "secret") */])"#;
    let (kind, picture) = ("return agent {}", r#"<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>"#);
    let used = [
        ("behaviours/cub.lua", r#"return agent { look = { sprite = "art/" .. "cub.svg" } }"#),
        ("behaviours/art/cub.svg", picture),
        ("behaviours/den.lua", r#"return agent { params = { makes = "" } }"#),
        ("behaviours/lib/late.lua", r#"return function() return require "./later" end"#),
        ("behaviours/lib/later.lua", "return {}"),
        ("behaviours/wolf_1.lua", kind),
        ("scenes/deep/rules.lua", rules),
        ("scenes/deep/wood.ron", scene),
        ("scenes/deep/wood_wins.keys", ""),
    ];
    let unused = [
        ("behaviours/secret.lua", kind),
        ("behaviours/diary.lua", "return {}"),
        ("behaviours/art/secret.svg", picture),
        ("scenes/deep/wood_two.ron", "()"),
        ("scenes/deep/wood_two.keys", ""),
        ("scenes/deep/woodland.keys", ""),
        ("notes.txt", ""),
    ];
    let folder = on_disk(&files(&[&used[..], &unused].concat()));
    let mut bundle = shared(Project::on_disk(&folder.path().join("scenes/deep/wood.ron")), 60);
    assert!(bundle.files.contains_key("behaviours/sheep.lua"));
    bundle.files.retain(|path, _| !crate::files::Store::BuiltIn.exists(path.as_ref()));
    assert_eq!(names(&bundle), Vec::from_iter(files(&used).keys()));
}

#[test]
fn a_string_is_not_taken_for_a_kind_if_every_spawn_names_its_own() {
    let den =
        r#"return agent { think = function(me) me:say "secret"; if world.time > 9 then world:spawn "cub" end end }"#;
    let scripts = [("den.lua", den), ("cub.lua", "return agent {}"), ("secret.lua", "return agent {}")];
    let folder = on_disk(&files(&[&scripts[..], &[("a.ron", r#"(agents: [(kind: "den")])"#)]].concat()));
    assert_eq!(names(&shared(Project::on_disk(&folder.path().join("a.ron")), 1)), ["a.ron", "cub.lua", "den.lua"]);
}

fn tileset(folder: &str) -> Files {
    let text = r#"<tileset name="tiles" tilewidth="16" tileheight="16" tilecount="16" columns="8">
        <image source="tiles.png" width="128" height="32"/></tileset>"#;
    [(format!("{folder}/tiles.tsx"), text.into()), (format!("{folder}/tiles.png"), sample("levels/tiles.png"))].into()
}

fn map(tileset: &str, class: &str) -> String {
    format!(
        r#"<map orientation="orthogonal" width="2" height="1" tilewidth="16" tileheight="16">
          <tileset firstgid="1" source="{tileset}"/>
          <layer name="ground" width="2" height="1"><data encoding="csv">1,1</data></layer>
          <objectgroup name="things"><object id="1" type="{class}" x="8" y="8"><point/></object></objectgroup>
        </map>"#
    )
}

#[test]
fn a_level_keeps_its_art_from_outside_the_project() {
    let scene = r#"(level: (file: "levels/yard.tmx"), agents: [(kind: "sheep", count: 3), (kind: "gazelle")])"#;
    let mut all = files(&[
        ("work/game/scenes/yard.ron", scene),
        ("work/game/levels/yard.tmx", &map("../../art/tiles.tsx", "gazelle")),
        ("work/game/behaviours/unused.lua", "return agent {}"),
        ("work/art/unused.png", ""),
    ]);
    all.extend(tileset("work/art"));
    let folder = on_disk(&all);
    let bundle = shared(Project::on_disk(&folder.path().join("work/game/scenes/yard.ron")), 30);
    assert_eq!(bundle.scene, "game/scenes/yard.ron");
    assert_eq!(names(&bundle)[..2], ["art/tiles.png", "art/tiles.tsx"]);
    // A copy of the gazelle would turn the level's object into one.
    let has = |name: &str| bundle.files.contains_key(&format!("game/behaviours/{name}.lua"));
    assert_eq!(["sheep", "gazelle", "unused"].map(has), [true, false, false]);
}

#[test]
fn a_path_that_leaves_the_project_and_comes_back_still_resolves() {
    let mut all =
        files(&[("game/a.ron", r#"(level: (file: "a.tmx"))"#), ("game/a.tmx", &map("../game/tiles.tsx", ""))]);
    all.extend(tileset("game"));
    let bundle = shared(Project::on_disk(&on_disk(&all).path().join("game/a.ron")), 1);
    assert_eq!(names(&bundle), Vec::from_iter(all.keys()));
}

#[test]
fn a_project_has_every_scene_that_loads_and_each_runs_as_it_did() {
    let folder = on_disk(&files(&[
        ("game/scenes/a.ron", r#"(agents: [(kind: "cub")])"#),
        ("game/scenes/b.ron", r#"(level: (file: "../../art/b.map"), agents: [(kind: "sheep")])"#),
        ("game/scenes/broken.ron", "(agents"),
        ("game/behaviours/cub.lua", "return agent { steer = wander() }"),
        ("game/behaviours/secret.lua", "return agent {}"),
        ("art/b.map", "type octile\nheight 2\nwidth 2\nmap\n..\n..\n"),
    ]));
    let load = |root: &Path, scene: &str| Simulation::load(root.join("game/scenes").join(scene)).unwrap();
    let (bundle, left_out) = Bundle::of_project(&load(folder.path(), "a.ron")).unwrap();
    assert_eq!((&*bundle.scene, left_out), ("game/scenes/a.ron", vec!["broken.ron".to_owned()]));
    assert!(names(&bundle).iter().all(|name| !name.contains("secret")));

    let runtime = crate::share::Runtime { script: String::new(), wasm_xz: Vec::new() };
    let page = crate::share::page(&runtime, &bundle, Mode::Studio).unwrap();
    let copy = on_disk(&Bundle::from_page("it.html", &page).unwrap().files);
    for scene in ["a.ron", "b.ron"] {
        let [mut original, mut shared] = [&folder, &copy].map(|it| load(it.path(), scene));
        for simulation in [&mut original, &mut shared] {
            (0..10).for_each(|_| simulation.step());
        }
        assert_eq!(shared.hash(), original.hash());
    }
    assert_refused(Bundle::from_page("it.html", b"<p>Hello"), "no project");
}
