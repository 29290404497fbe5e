//! The studio as a page, driven by the commands that a browser would send. web/tests drives a real one.

use std::path::PathBuf;

use serde_json::{Value, json};

use crate::share::{Bundle, Mode};
use crate::simulation::Loader;
use crate::studio::page::Page;

struct Tab {
    page: Page,
    home: tempfile::TempDir,
    time: f64,
}

impl Tab {
    fn new() -> Self {
        let home = tempfile::tempdir().unwrap();
        Self { page: Page::new(home.path().into()).unwrap(), home, time: 0.0 }
    }

    fn send(&mut self, command: Value) -> Value {
        serde_json::from_str(&self.page.call(&command.to_string()).unwrap()).unwrap()
    }

    fn frame(&mut self, events: Value) -> Value {
        self.time += 0.02;
        self.send(json!({ "frame": {
            "time": self.time, "size": [1000, 500], "scale": 1, "largestTexture": 4096, "hasFocus": true,
            "isMac": false, "events": events, "listsText": true,
        }}))
    }

    fn screen(&mut self) -> String {
        (0..3).map(|_| self.frame(json!([]))["output"]["texts"].to_string()).last().unwrap()
    }

    fn drop(&mut self, files: &[(&str, &[u8])]) -> Value {
        for (name, bytes) in files {
            let path = self.home.path().join("inbox").join(name);
            std::fs::create_dir_all(path.parent().unwrap()).and_then(|()| std::fs::write(path, bytes)).unwrap();
        }
        self.send(json!("takeDrop"))
    }

    fn folder_of(&self, reply: &Value) -> PathBuf {
        self.home.path().join("projects").join(reply["state"]["project"]["id"].as_str().unwrap())
    }
}

fn pond(script: &str) -> Bundle {
    let files = [("scenes/pond.ron", r#"Scene(agents: [(kind: "duck")])"#), ("behaviours/duck.lua", script)];
    Bundle::of_files("pond", files.map(|(name, text)| (name.into(), text.into())).into()).unwrap()
}

#[test]
fn a_link_is_a_new_project_each_time_and_a_drop_is_one_to_keep() {
    let (mut tab, bundle) = (Tab::new(), pond("return agent {}"));
    let link = json!({ "openLink": bundle.to_link(Mode::Studio).unwrap() });
    let (first, second) = (tab.send(link.clone()), tab.send(link));
    assert_ne!(tab.folder_of(&first), tab.folder_of(&second));
    assert_eq!(second["requests"], json!([]));

    tab.send(json!({ "list": [second["state"]["project"]] }));
    let dropped = tab.drop(&[("Pond.ZIP", &bundle.to_zip())]);
    assert_eq!((&dropped["requests"][0]["to"], &dropped["requests"][0]["name"]), (&json!("keep"), &json!("pond_2")));
    assert_eq!(std::fs::read(tab.folder_of(&dropped).join("behaviours/duck.lua")).unwrap(), b"return agent {}");
}

#[test]
fn an_address_cannot_name_a_scene_of_another_project() {
    let (mut tab, zip) = (Tab::new(), pond("return agent {}").to_zip());
    let [theirs, mine] = [0, 1].map(|_| tab.drop(&[("pond.zip", &zip)])["state"]["project"].clone());
    let mut asked = mine.clone();
    asked["scene"] = format!("../{}/scenes/pond.ron", theirs["id"].as_str().unwrap()).into();
    assert_eq!(tab.send(json!({ "openProject": asked }))["state"]["project"], mine);
}

#[test]
fn a_project_that_does_not_load_can_still_be_taken_out_whole() {
    let (mut tab, bundle) = (Tab::new(), pond("return agent {"));
    tab.drop(&[("pond.zip", &bundle.to_zip())]);
    tab.send(json!({ "downloadProject": null }));
    let zip = std::fs::read(tab.home.path().join("downloads/pond.zip")).unwrap();
    assert_eq!(Bundle::from_zip("pond.zip", &zip).unwrap(), bundle);
}

#[test]
fn a_save_is_resumed_with_its_own_scene_or_says_which_that_is() {
    let (mut tab, bundle) = (Tab::new(), pond("return agent {}"));
    let mut run = Loader::of(bundle.project()).load().unwrap();
    (0..600).for_each(|_| run.step());
    let save = run.save().unwrap();
    tab.drop(&[("late.save", &save)]);
    assert!(tab.screen().contains("saved game of pond.ron; open that project first"));
    tab.drop(&[("pond.zip", &bundle.to_zip())]);
    tab.drop(&[("late.save", &save)]);
    assert!(tab.screen().contains("\"10.0"));
}

#[test]
fn letters_that_the_fonts_lack_are_left_to_the_browser_once() {
    let mut tab = Tab::new();
    tab.screen();
    tab.send(json!({ "tell": "ж 日本語 é" }));
    let runs = |_| tab.frame(json!([]))["output"]["painting"]["runs"].as_array().unwrap().clone();
    let runs = Vec::from_iter((0..5).flat_map(runs));
    assert_eq!(Vec::from_iter(runs.iter().map(|run| &run[1]["text"])), ["日本語"]);
    // Three square letters, at the size of a notice.
    assert!((runs[0][1]["size"][0].as_f64().unwrap() - 3.0 * 12.5).abs() <= 1.0);
}

#[test]
fn a_shortcut_goes_by_its_place_on_a_keyboard_in_another_script() {
    let mut tab = Tab::new();
    tab.send(json!({ "openExample": "basics" }));
    assert!(!tab.screen().contains("line 1, column 1"));
    tab.frame(json!([{ "key": { "key": "с", "code": "KeyC", "pressed": true, "repeat": false } }]));
    assert!(tab.screen().contains("line 1, column 1"));
}

#[test]
fn what_is_unsaved_comes_back_with_its_scene_and_goes_in_a_zip() {
    let mut tab = Tab::new();
    let project = tab.drop(&[("pond.zip", &pond("return agent {}").to_zip())])["state"]["project"].clone();
    tab.screen();
    tab.frame(json!([{ "key": { "key": "c", "code": "KeyC", "pressed": true, "repeat": false } }]));
    tab.screen();
    let click = |pressed: bool| json!({ "button": { "at": [250, 300], "button": 0, "pressed": pressed } });
    for event in [json!({ "move": [250, 300] }), click(true), click(false), json!({ "text": " -- mine" })] {
        tab.frame(json!([event]));
    }
    tab.send(json!({ "openExample": "basics" }));
    assert!(!tab.screen().contains("-- mine"));

    tab.send(json!({ "downloadProject": project }));
    let zip = std::fs::read(tab.home.path().join("downloads/pond.zip")).unwrap();
    tab.send(json!({ "openProject": project }));
    assert!(tab.screen().contains("-- mine"));
    let mut other = Tab::new();
    other.drop(&[("pond.zip", &zip)]);
    assert!(other.screen().contains("Unsaved from last time: behaviours/duck.lua"));
}
