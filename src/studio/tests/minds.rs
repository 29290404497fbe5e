//! Seeing the mind: its pictures, its memory, the console and its signals.

use egui::Key;
use egui_kittest::kittest::Queryable;

use super::Bench;
use crate::shape::Shape;
use crate::{AgentId, Data};

const SCENE: &[u8] = br#"(agents: [(kind: "a", at: (200, 200)), (kind: "a", at: (260, 200))])"#;
const SCRIPT: &[u8] = br#"local function later(me) return me.age > 1 and "deep" end
return agent {
  senses = { hearing = 100 }, steer = wander { speed = 1 },
  memory = { n = 0, bag = { "key", ["two words"] = { { { { coins = 3 } } } } } },
  think = function(me)
    me.memory.n = me.memory.n + 1 + 0 * math.random()
    if me.memory.n > 1000 then return "rich", "it has plenty" end
  end,
  on = { boo = function() end },
  start = "idle",
  states = {
    idle = { think = function(me) return later(me) end },
    outer = { states = { deep = { tree = selector {
      condition(function() return false end),
      sequence { wait(60), action(function() return "idle" end) },
    } } } },
    rich = {},
  },
}"#;

fn bench() -> Bench {
    let mut bench = Bench::of(&[("s.ron", SCENE), ("a.lua", SCRIPT)], 1.0);
    bench.play(90);
    bench.session().chosen = Some(1);
    bench.key(Key::B);
    bench
}

impl Bench {
    fn count(&mut self) -> Data {
        self.session().simulation.agent(AgentId(1)).unwrap().memory("n")
    }

    /// What a click puts on the clipboard.
    fn copied_by(&mut self, label: &str) -> String {
        self.harness.get_by_label_contains(label).click();
        self.copied()
    }
}

#[test]
fn the_picture_has_the_switches_that_are_written_and_those_that_are_seen_and_the_live_tree() {
    let bench = bench();
    assert_eq!(bench.harness.get_all_by_label_contains("switch ").count(), 3);
    for label in ["switch  to rich", "switch deep to idle", "switch idle to deep", "in state outer › deep"] {
        bench.harness.get_by_label(label);
    }
    for label in ["selector: running", "condition: failed", "action: idle"] {
        bench.harness.get_by_label(label);
    }
}

#[cfg(unix)]
#[test]
fn a_click_on_a_state_a_switch_or_a_node_opens_its_line() {
    let mut bench = bench();
    let note = bench.folder.path().join("opened");
    bench.session().text_editor.setting = Some(format!("sh -c 'echo $0 > {}' {{file}}:{{line}}", note.display()));
    for (label, line) in [("state rich", 17), ("switch  to rich", 7), ("condition: failed", 14)] {
        bench.press(label);
        let is_opened = |_| {
            std::thread::sleep(std::time::Duration::from_millis(10));
            std::fs::read_to_string(&note).is_ok_and(|it| it.ends_with(&format!("/a.lua:{line}\n")))
        };
        assert!((0..3000).any(is_opened), "{label}");
    }
}

#[test]
fn a_memory_opens_to_any_depth_and_is_edited_plotted_and_copied() {
    let mut bench = bench();
    for label in ["⏵ bag", "⏵ [\"two words\"]", "⏵ [1]", "⏵ [1]", "⏵ [1]", "coins = 3"] {
        bench.press(label);
    }
    bench.enter("4 * 2");
    assert_eq!(bench.copied_by("copy .bag[\"two words\"][1][1][1].coins"), "8");
    bench.press("⏷ bag");
    bench.press("n = 90");
    bench.enter("oops");
    assert_eq!(bench.count(), Data::Number(90.0));
    bench.press("n = 90");
    bench.enter("-10");
    bench.play(15);
    bench.press("plot .n");
    bench.play(15);
    bench.harness.get_by_label("plot of n");
    let expected = (0..=120).step_by(3).map(|tick| (tick, f64::from(tick) - if tick < 90 { 0.0 } else { 100.0 }));
    assert_eq!(bench.session().plots[0].points, expected.collect());
}

#[test]
fn a_line_of_the_console_is_part_of_the_timeline_only_if_it_changes_the_run() {
    let mut bench = bench();
    bench.key(Key::L);
    bench.enter("kept = 7 me.memory.n = math.random(500, 600) world:spawn('a') table.insert(me.memory.bag, 'map')");
    bench.enter("kept, me.memory.bag[2], vec(4, 2) / vec(2, 2) == vec(2, 1)");
    assert_eq!(bench.copied_by("7, \"map\", true"), "7, \"map\", true");
    bench.play(100);
    let future = (bench.session().simulation.state_digest(), bench.count(), 3);
    bench.session().skip(-150);
    bench.key(Key::L);
    for harmless in
        ["me.memory.n", "#world:agents()", "me.memory.n = 0 me:remove() error('no')", "while true do end", "1 +"]
    {
        bench.enter(harmless);
        assert_eq!((bench.session().history.end, bench.count()), (190, Data::Number(40.0)), "{harmless}");
    }
    bench.play(150);
    assert_eq!(
        (bench.session().simulation.state_digest(), bench.count(), bench.session().simulation.agents().len()),
        future
    );
    assert!(bench.session().simulation.problems().next().is_none());
}

#[test]
fn a_sound_spreads_to_its_reach_and_a_dot_travels_to_whoever_hears_it() {
    let mut bench = bench();
    bench.session().run_line("me:emit('boo', 1.5)").unwrap();
    let mut drawn = |ticks: u32, only: Option<&[u32]>| {
        bench.play(ticks);
        let (session, mut shapes) = (bench.session(), Vec::new());
        session.signals.draw(session.simulation.inspect(), only, 1.0, &mut shapes);
        let reach = shapes.iter().find_map(|it| if let Shape::Ring { radius, .. } = it { Some(*radius) } else { None });
        reach.zip(shapes.iter().find_map(|it| if let Shape::Disc { at, .. } = it { Some(at.x) } else { None }))
    };
    let (reach, x) = drawn(4, Some(&[2])).unwrap();
    assert!(reach < 100.0 && (205.0..240.0).contains(&x));
    assert_eq!(drawn(0, Some(&[7])), None);
    assert!(drawn(25, None).is_some_and(|(reach, x)| reach == 150.0 && (x - 260.0).abs() < 4.0));
    assert_eq!(drawn(60, None), None);
}

#[test]
fn a_what_if_covers_every_agent_and_says_what_a_change_does() {
    let script =
        b"return agent { body = { max_speed = 1 }, think = function(me) if me.memory.doomed then me:remove() end end }";
    let mut bench = Bench::of(&[("s.ron", br#"(agents: [(kind: "a", count: 500)])"#), ("a.lua", script)], 1.0);
    bench.key(Key::G);
    bench.harness.get_by_label("In 4 s: 500 × a");
    bench.session().run_line("by_id(450).memory.doomed = true").unwrap();
    bench.settle();
    bench.harness.get_by_label("In 4 s: 499 × a (was 500); 1 of 500 end elsewhere");
}

#[test]
fn an_error_is_copied_whole() {
    let mut bench = bench();
    std::fs::write(bench.folder.path().join("a.lua"), "return agent { bdy = {} }").unwrap();
    bench.session().chosen = None;
    let error = bench.session().simulation.reload().unwrap_err();
    bench.settle();
    assert!(bench.copied_by("Copy").starts_with(&error.to_string()));
}

#[test]
fn a_reload_says_all_that_it_has_restarted() {
    let script = |step: &str, state: &str| {
        format!("return agent {{ tree = sequence {{ {step} wander() }}, states = {{ {state} = {{}} }} }}")
    };
    let mut bench =
        Bench::of(&[("s.ron", br#"(agents: [(kind: "a")])"#), ("a.lua", script("wait(9),", "old").as_bytes())], 1.0);
    bench.play(5);
    std::fs::write(bench.folder.path().join("a.lua"), script("", "new")).unwrap();
    bench.session().reload();
    bench.settle();
    let notice = bench.session().notice.take().unwrap().text();
    assert!(
        ["reloaded a.lua", "state `old`", "`sequence` at a.lua:1"].iter().all(|it| notice.contains(it)),
        "{notice}"
    );
}

#[test]
fn the_inspector_shows_where_a_routine_waits_its_locals_and_who_holds_whom() {
    let script = b"local function greet(other)
  await(cue(other, say('Hello', 60)))
end
return agent { routine = function(me)
  local other, count = me:nearest 'a', 3
  me.memory.opinions = { [other] = -0.5 }
  await(greet(other))
end }";
    let mut bench = Bench::of(&[("s.ron", SCENE), ("a.lua", script)], 1.0);
    bench.play(5);
    bench.session().chosen = Some(1);
    bench.key(Key::B);
    for label in ["routine waits", "count = 3", "greet waits", "other = a 2", "cue a 2", "holds a 2", "say \"Hello\""] {
        assert!(bench.harness.query_all_by_label(label).next().is_some(), "{label}");
    }
    let shapes = &bench.harness.state_mut().picture().0.shapes;
    assert!(shapes.iter().any(|shape| matches!(shape, Shape::Text { text, .. } if &**text == "-0.5")));
    bench.session().chosen = Some(2);
    bench.play(1);
    bench.harness.get_by_label("held by a 1, so its own trees are paused");
}
