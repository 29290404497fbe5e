//! The sliders, and saving them as a personality.

use egui::accesskit::Role;
use egui::{Key, Rect, vec2};
use egui_kittest::kittest::Queryable;

use super::Bench;
use crate::AgentId;
use crate::program::Scope;

const ALONE: &str = r#"(agents: [(kind: "a", at: (200, 200))])"#;
const PARAMS: &str = "params = { pace = { 30, min = 0, max = 100 }, fear = 5 }";

impl Bench {
    pub(super) fn slider(&self, param: &str) -> Rect {
        self.harness.get_by_role_and_label(Role::Slider, param).rect()
    }

    /// Drags it to a share of its length.
    pub(super) fn slide(&mut self, param: &str, share: f32) {
        let rect = self.slider(param);
        self.drag(rect.center(), rect.left_center() + vec2(rect.width() * share.min(1.2), 0.0));
    }

    fn save_as(&mut self, name: &str) {
        self.press("Save as personality…");
        self.enter(name);
    }

    fn first_agent(&mut self) -> (String, crate::Data) {
        let agent = self.session().simulation.agent(AgentId(1)).unwrap();
        (agent.personality().unwrap_or("").into(), agent.param("pace").unwrap())
    }
}

/// With the first agent chosen, and its `pace` moved to 100.
fn tuned(scene: &str, script: &[u8]) -> Bench {
    let parent = format!("return agent {{ {PARAMS}, personalities = {{ old = {{}} }} }}");
    let module = format!("return function() return agent {{ {PARAMS} }} end");
    let files =
        [("s.ron", scene.as_bytes()), ("a.lua", script), ("b.lua", parent.as_bytes()), ("m.lua", module.as_bytes())];
    let mut bench = Bench::of(&files, 1.0);
    bench.key(Key::Space);
    bench.session().chosen = Some(1);
    bench.settle();
    bench.press("this one");
    bench.slide("pace", 2.0);
    bench
}

#[test]
fn it_is_written_in_the_scripts_own_style_and_encoding_and_the_agent_takes_it() {
    let long = "x".repeat(80);
    let encode = |text: &str| -> Vec<u8> {
        let text = text.replace("PARAMS", PARAMS).replace("LONG", &long).replace('\n', "\r\n");
        format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    for (before, after) in [
        (
            "return agent {\n\tPARAMS -- é\n}\n",
            "return agent {\n\tPARAMS, -- é\n\tpersonalities = {\n\t\t[\"end\"] = { pace = 100 },\n\t},\n}\n",
        ),
        (
            "return agent { extends = 'b' }\n",
            "return agent {\n  extends = 'b',\n  personalities = {\n    [\"end\"] = { pace = 100 },\n  },\n}\n",
        ),
        (
            "local all = { shy = {} }\nreturn agent { PARAMS, personalities = all }",
            "local all = { shy = {}, [\"end\"] = { pace = 100 } }\nreturn agent { PARAMS, personalities = all }",
        ),
        (
            "return agent {\n  PARAMS,\n  personalities = { LONG = {} },\n}",
            "return agent {\n  PARAMS,\n  personalities = {\n    LONG = {},\n    [\"end\"] = { pace = 100 },\n  },\n}",
        ),
    ] {
        let mut bench = tuned(ALONE, &encode(before));
        bench.save_as("end");
        assert!(std::fs::read(bench.folder.path().join("a.lua")).unwrap() == encode(after), "{before}");
        assert_eq!(bench.first_agent(), ("end".into(), 100.into()));
        assert!(bench.session().simulation.inspect().latest().setup.tweaks.is_empty());
        assert_eq!(bench.draft(), ALONE.replace("200))", "200), personality: \"end\")"));
    }
}

#[test]
fn the_agent_is_the_same_afterwards_and_the_rest_of_its_kind_go_back() {
    let scene = r#"(agents: [(kind: "a", personality: "red shy", params: {"pace": 1, "way": "b"}), (kind: "a")])"#;
    let personalities = "shy = { fear = 9 }, red = { with = { look = { color = 'red' } } }";
    let script = format!(
        "return agent {{\n{},\npersonalities = {{ {personalities} }} }}",
        PARAMS.replace("5", "5, n = 0, way = 'a'")
    );
    let mut bench = tuned(scene, script.as_bytes());
    bench.tweak("n", Scope::Kind, 7.0);
    bench.press("Save as personality…");
    bench.name("SHY");
    assert!(!bench.can_create());
    bench.name("odd");
    bench.press("Create");
    assert!(bench.read("a.lua").contains("odd = { fear = 9, n = 7, pace = 100 }"));
    assert_eq!(bench.draft(), r#"(agents: [(kind: "a", personality: "red odd", params: {"way": "b"}), (kind: "a")])"#);
    let values = Vec::from_iter(bench.session().simulation.agents().map(|it| it.param("n").unwrap()));
    assert_eq!((bench.first_agent().1, values), (100.into(), vec![7.into(), 0.into()]));
}

#[test]
fn one_of_a_group_has_it_for_this_run_and_the_studio_says_so() {
    let mut bench = tuned(r#"(agents: [(kind: "a", count: 2)])"#, b"return agent { extends = 'b' }");
    bench.save_as("fast");
    assert!(bench.news().contains("in this run only, because it shares its entry"));
    bench.play(1);
    assert_eq!((bench.first_agent(), bench.session().has_unsaved_changes()), (("fast".into(), 100.into()), false));
}

#[test]
fn a_script_that_cannot_take_it_is_left_as_it_was_and_so_are_the_sliders() {
    for (script, reason) in [
        ("return agent { PARAMS, personalities = table.clone {} }", "computed, as `table.clone {}`"),
        ("local it = { PARAMS }\nit.personalities = {}\nreturn agent(it)", "are computed"),
        ("local it = agent { PARAMS }\nlocal _ = agent {}\nreturn it", "are computed"),
        ("local it = require 'm'()\nreturn it", "from m.lua"),
    ] {
        let script = script.replace("PARAMS", PARAMS);
        let mut bench = tuned(ALONE, script.as_bytes());
        bench.save_as("fast");
        assert!(bench.harness.query_by_label_contains(reason).is_some(), "{script}");
        assert_eq!((bench.read("a.lua"), bench.first_agent()), (script, (String::new(), 100.into())));
    }
}

#[test]
fn the_sliders_hold_still_and_stay_inside_the_panel_whatever_they_are_called() {
    let (name, word) = ("how_long_it_waits_before_it_gives_up_on_a_search_for_the_player", "word ".repeat(30));
    let script = format!(
        "return agent {{ params = {{ pace = 3, {name} = 123456789.125, say = '{word}', to = vec(-123456.5, 1e-7) }},
         personalities = {{ {name} = {{ pace = 1234567.5 }} }} }}"
    );
    let mut bench = Bench::of(&[("s.ron", ALONE.as_bytes()), ("a.lua", script.as_bytes())], 1.0);
    bench.key(Key::Space);
    bench.click([200.0, 200.0]);
    let before = [bench.slider("pace"), bench.slider(name)];
    bench.slide("pace", 0.9);
    bench.session().run_line(&format!("me.personality = '{name}'")).unwrap();
    bench.play(1);
    let sizes = |rects: [Rect; 2]| rects.map(|it| (it.size(), it.top() - rects[0].top(), it.left()));
    assert_eq!(sizes([bench.slider("pace"), bench.slider(name)]), sizes(before));
    let numbers = bench.harness.get_all_by_role(Role::SpinButton);
    let texts =
        [name, &word].map(|it| bench.harness.get_all_by_value(it).find(|it| it.rect().height() > 22.0).unwrap());
    assert!(numbers.chain(texts).all(|it| it.rect().right() <= 1270.0));
    bench.press("Revert");
    assert!(!bench.session().has_unsaved_changes());
}
