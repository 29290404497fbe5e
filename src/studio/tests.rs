//! The studio, driven through its panels with no window.

mod arranging;
mod game;
mod headlines;
mod keeping;
mod layout;
mod making;
mod minds;
mod moments;
mod page;
mod painted;
mod personalities;
mod pickers;
mod playing;
mod replays;
mod scripting;
mod small_screens;
mod starters;
mod starting;
mod touch;
mod tutorial;

use egui::{Key, Modifiers, Pos2, pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;
use glam::Vec2;

use super::arrange::{Outline, Role};
use super::ui::Studio;
use super::{Nobody, Session};
use crate::files::Project;
use crate::program::{Scope, Tweak};
use crate::simulation::Loader;
use crate::value::Value;
use crate::{AgentId, LogEntry, Simulation};

const SCENE: &str = r#"// A note.
Scene(
    obstacles: [
        Circle(at: (400, 300), radius: 40), // the rock
    ],
    markers: {"pond": (900, 200)},
    paths: {"p": (points: [(50, 600), (99, 650)])},
    director: "d",
    agents: [
        (kind: "a", at: (200, 200), personality: "shy", params: {"own": 1}),
        (kind: "a", count: 3, area: Rect(at: (700, 600), size: (300, 9))),
    ],
)
"#;
const SCRIPT: &str = "-- café
return agent {
  params = { pace = { 30, min = 0, max = 100 }, sum = 1 + 1, own = 0, word = 'x' }, -- 30
  personalities = { shy = { pace = 30 } },
  memory = { n = 0 }, think = function(me) me.memory.n = me.memory.n + math.random() return 'go', 'off it goes' end,
  start = 'idle', states = { idle = {}, go = { steer = priority { seek 'mouse', wander { speed = param 'pace' } } } },
}
";

/// A digest of each part of a run's state.
type State = std::collections::BTreeMap<&'static str, Option<u64>>;

/// To compare a run in the studio with one outside it. Only the studio looks for findings, and explaining an agent
/// notes the sightings that the next tick would start by noting.
fn played_state(simulation: &mut Simulation) -> State {
    simulation.inspect_senses();
    let mut state = simulation.state_digest();
    state.remove("findings");
    state
}

struct Bench {
    harness: Harness<'static, Studio>,
    folder: tempfile::TempDir,
}

impl Bench {
    fn new(script: &[u8], scale: f32) -> Self {
        let director = "return director { keys = { n = function() world:spawn('a') end }, think = function() \
                        world:record('count', world:count()) end }";
        Self::of(&[("s.ron", SCENE.as_bytes()), ("a.lua", script), ("d.lua", director.as_bytes())], scale)
    }

    fn of(files: &[(&str, &[u8])], scale: f32) -> Self {
        let folder = tempfile::tempdir().unwrap();
        for (name, bytes) in files {
            std::fs::write(folder.path().join(name), bytes).unwrap();
        }
        let studio = Studio::new(Session::new(Simulation::load(folder.path().join("s.ron")).unwrap()));
        let builder = Harness::builder().with_size([1280.0, 720.0]).with_pixels_per_point(scale).with_step_dt(0.02);
        Self { harness: builder.build_ui_state(|ui, studio: &mut Studio| studio.show(ui), studio), folder }
    }

    fn plain() -> Self {
        Self::new(SCRIPT.as_bytes(), 1.0)
    }

    fn session(&mut self) -> &mut Session {
        &mut self.harness.state_mut().session
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.folder.path().join(name)).unwrap()
    }

    /// Draws frames and finishes any seek or preview, with no time passing.
    fn settle(&mut self) {
        self.harness.run_steps(3);
        while self.session().update(0.0, &mut Nobody) && (self.session().seeking.is_some() || self.session().is_paused)
        {
        }
        self.harness.run_steps(2);
    }

    fn key(&mut self, key: Key) {
        self.harness.key_press(key);
        self.settle();
    }

    fn press(&mut self, label: &str) {
        self.harness.get_by_label(label).click();
        self.settle();
    }

    /// Types into the field that has the keys.
    fn enter(&mut self, text: &str) {
        self.harness.event(egui::Event::Text(text.into()));
        self.key(Key::Enter);
    }

    /// What the events that are waiting put on the clipboard.
    fn copied(&mut self) -> String {
        self.harness.step();
        let text = |it: &egui::OutputCommand| {
            if let egui::OutputCommand::CopyText(text) = it { Some(text.clone()) } else { None }
        };
        self.harness.output().platform_output.commands.iter().find_map(text).unwrap()
    }

    fn on_screen(&self, at: [f32; 2]) -> Pos2 {
        let camera = self.harness.state().camera;
        (camera.to_screen(at.into()) / camera.scale).to_array().into()
    }

    fn drag(&mut self, from: Pos2, to: Pos2) {
        self.harness.hover_at(from);
        self.harness.drag_at(from);
        self.harness.hover_at(from.lerp(to, 0.5));
        self.harness.hover_at(to);
        self.harness.drop_at(to);
        self.settle();
    }

    fn click(&mut self, at: [f32; 2]) {
        self.drag(self.on_screen(at), self.on_screen(at));
    }

    fn play(&mut self, ticks: u32) {
        self.session().skip(ticks.into());
        self.settle();
    }

    fn tweak(&mut self, param: &str, scope: Scope, number: f64) {
        self.session().tweak(Tweak { kind: "a".into(), param: param.into(), scope, value: Value::Number(number) });
    }

    fn save(&mut self) -> String {
        self.harness.key_press_modifiers(Modifiers::COMMAND, Key::S);
        self.settle();
        self.session().notice.take().unwrap().text()
    }
}

#[test]
fn a_click_picks_the_agent_under_it_and_the_panel_says_why() {
    for scale in [1.0, 1.5] {
        let mut bench = Bench::new(SCRIPT.as_bytes(), scale);
        bench.play(2);
        bench.click([200.0, 200.0]);
        for label in ["a 1, shy", "in state go", "go: off it goes", "won", "no target"] {
            bench.harness.get_by_label(label);
        }
        bench.harness.get_by_label_contains("n = ");
        bench.key(Key::Tab);
        assert!(
            bench.harness.query_by_label("a 1, shy").is_none() && bench.harness.query_by_label("timeline").is_none()
        );
    }
}

#[test]
fn a_click_passes_through_what_floats_over_the_world() {
    let mut bench =
        Bench::of(&[("s.ron", b"(agents: [(kind: \"a\", at: (640, 360))])"), ("a.lua", b"return agent {}")], 1.0);
    bench.key(Key::H);
    bench.click([640.0, 360.0]);
    assert_eq!(bench.session().chosen, Some(1));
}

#[test]
fn a_slider_acts_at_once_and_saving_changes_one_literal_in_the_files_own_encoding() {
    let encode = |text: &str| -> Vec<u8> {
        format!("\u{feff}{}", text.replace('\n', "\r\n")).encode_utf16().flat_map(u16::to_le_bytes).collect()
    };
    let mut bench = Bench::new(&encode(SCRIPT), 1.0);
    bench.click([200.0, 200.0]);
    let slider = bench
        .harness
        .get_all_by_role(egui::accesskit::Role::Slider)
        .map(|node| node.rect())
        .filter(|rect| rect.top() < 400.0)
        .nth(1)
        .unwrap();
    bench.drag(slider.center(), slider.right_center() + egui::vec2(40.0, 0.0));
    let paces: Vec<_> = bench.session().simulation.agents().map(|agent| agent.param("pace").unwrap()).collect();
    assert_eq!(paces, [100, 30, 30, 30].map(Into::into));
    assert_eq!(bench.save(), "saved a.lua");
    assert_eq!(
        std::fs::read(bench.folder.path().join("a.lua")).unwrap(),
        encode(&SCRIPT.replace("pace = 30", "pace = 100"))
    );
    assert!(!bench.session().has_unsaved_changes());
}

#[test]
fn each_value_is_saved_to_the_file_that_set_it_or_refused_with_the_reason() {
    let mut bench = Bench::plain();
    bench.tweak("pace", Scope::Kind, 12.5);
    bench.tweak("own", Scope::Agent(1), -4.0);
    bench.save();
    assert_eq!(
        (bench.read("a.lua"), bench.read("s.ron")),
        (SCRIPT.replace("{ 30,", "{ 12.5,"), SCENE.replace("\"own\": 1", "\"own\": -4"))
    );
    bench.tweak("sum", Scope::Kind, 5.0);
    assert_eq!(bench.save(), "`sum` is not saved: it is computed, as `1 + 1`");
    bench.session().revert_tweaks();
    bench.tweak("pace", Scope::Kind, 1.0);
    std::fs::write(bench.folder.path().join("a.lua"), "return agent { -- half way through an edit").unwrap();
    bench.session().save();
    assert!(bench.session().unheard.iter().any(|(entry, _)| entry.to_string().contains("has been edited since")));
    assert_eq!(bench.read("a.lua"), "return agent { -- half way through an edit");
}

#[test]
fn rewinding_and_playing_on_repeats_the_run_with_its_input_and_its_edits() {
    let mut bench = Bench::plain();
    let mut states = Vec::new();
    for step in 0..12 {
        bench.harness.hover_at(if step % 3 == 0 { pos2(-9.0, -9.0) } else { pos2(90.0 * step as f32, 300.0) });
        match step {
            4 => bench.key(Key::N),
            7 => {
                // The edit is part of the moment that it was made at.
                bench.tweak("pace", Scope::Kind, 90.0);
                states[6] = bench.session().simulation.state_digest();
            }
            _ => bench.settle(),
        }
        bench.play(25);
        states.push(bench.session().simulation.state_digest());
    }
    assert_eq!(bench.session().simulation.agents().len(), 5);
    let track = bench.harness.get_by_label("timeline").rect();
    bench.drag(track.center(), track.left_center() - egui::vec2(20.0, 0.0));
    assert_eq!(bench.session().tick(), 0);
    for state in &states {
        bench.play(25);
        assert_eq!(bench.session().simulation.state_digest(), *state);
    }
    [Key::ArrowLeft, Key::ArrowLeft, Key::Comma, Key::Comma, Key::Period].into_iter().for_each(|key| bench.key(key));
    assert_eq!(bench.session().tick(), 300 - 121);
    bench.tweak("pace", Scope::Kind, 5.0);
    bench.play(121);
    assert_ne!(bench.session().simulation.state_digest()["agents"], states[11]["agents"]);
}

#[test]
fn the_preview_is_the_future_and_leaves_the_run_alone() {
    for name in ["savanna", "guards", "ants"] {
        let mut session = Session::new(Loader::of(Project::built_in(name)).load().unwrap());
        let settle = |session: &mut Session| while session.update(0.0, &mut Nobody) {};
        session.skip(400);
        session.shows_future = true;
        settle(&mut session);
        let (future, mut undisturbed) =
            (session.what_if.future.clone(), Loader::of(Project::built_in(name)).load().unwrap());
        session.skip(240);
        settle(&mut session);
        (0..640).for_each(|_| undisturbed.step());
        assert_eq!(played_state(&mut session.simulation), played_state(&mut undisturbed));
        for (id, trail) in future {
            assert_eq!(
                trail.get(240).map(Vec2::to_array),
                undisturbed.agent(AgentId(id)).map(|agent| agent.position()),
                "{name}"
            );
        }
    }
}

#[test]
fn a_change_redraws_the_preview_and_keeps_the_former_one() {
    let mut bench = Bench::plain();
    bench.press("What if");
    let before = bench.session().what_if.future.clone();
    bench.tweak("pace", Scope::Kind, 90.0);
    bench.settle();
    let what_if = &bench.session().what_if;
    assert!(what_if.former == before && what_if.future[&1] == before[&1] && what_if.future[&2] != before[&2]);
}

#[test]
fn arranging_edits_the_scene_in_place() {
    let mut bench = Bench::plain();
    bench.key(Key::Space);
    bench.key(Key::A);
    for (from, by) in [
        ([400.0, 300.0], [50.0, -20.0]),
        ([900.0, 200.0], [0.0, 40.0]),
        ([99.0, 650.0], [30.0, 0.0]),
        ([200.0, 200.0], [-60.0, 0.0]),
    ] {
        bench.drag(bench.on_screen(from), bench.on_screen([from[0] + by[0], from[1] + by[1]]));
    }
    bench.click([450.0, 280.0]);
    bench.press("Delete");
    assert!(bench.session().simulation.obstacles().is_empty());
    bench.press("Undo");
    let removed = bench.session().simulation.agent(AgentId(3)).unwrap().position();
    bench.click(removed);
    bench.key(Key::Delete);
    bench
        .session()
        .draw(&Role::Agents { kind: "a".into(), personality: None, count: 1 }, &Outline::Point(Vec2::new(10.0, 20.0)));
    assert_eq!(bench.session().simulation.agents().map(|agent| agent.id().0).collect::<Vec<_>>(), [1, 2, 4, 5]);
    assert!(bench.read("s.ron") == SCENE && !bench.session().may_leave());
    bench.save();
    let edits = [
        ("400, 300", "450, 280"),
        ("900, 200", "900, 240"),
        ("99, 650", "129, 650"),
        ("200, 200", "140, 200"),
        ("count: 3", "count: 2"),
        ("9))),\n", "9))),\n        (kind: \"a\", at: (10, 20)),\n"),
    ];
    assert_eq!(bench.read("s.ron"), edits.iter().fold(SCENE.to_owned(), |text, (from, to)| text.replace(from, to)));
    assert_eq!(bench.session().simulation.agents().len(), 4);
}

#[test]
fn typing_in_a_panel_never_acts_on_the_world() {
    let mut bench = Bench::plain();
    bench.play(5);
    bench.click([200.0, 200.0]);
    bench.harness.get_by_role(egui::accesskit::Role::TextInput).click();
    bench.settle();
    [Key::R, Key::Space, Key::Period, Key::N].into_iter().for_each(|key| bench.key(key));
    let session = bench.session();
    assert!(session.tick() == 5 && session.is_paused && session.player.waiting.is_empty());
    bench.key(Key::Escape);
    bench.key(Key::R);
    assert_eq!(bench.session().tick(), 0);
}

#[test]
fn it_catches_up_only_a_few_ticks_after_a_stall_and_is_idle_when_paused() {
    let mut bench = Bench::plain();
    let session = bench.session();
    session.update(30.0, &mut Nobody);
    assert!((1..=6).contains(&session.tick()));
    session.is_paused = true;
    assert!(!session.update(1.0, &mut Nobody));
}

#[test]
fn the_watch_panel_and_the_scene_list_work() {
    let mut bench = Bench::plain();
    bench.play(60);
    bench.press("Plots");
    bench.press("Measures");
    bench.harness.get_by_label("plot of count");
    bench.press("Agents in each state");
    bench.harness.get_by_label("plot of a");
    bench.press("Profiler");
    bench.play(2);
    bench.harness.get_by_label_contains("a think (a.lua:5), 8 calls");
    bench.key(Key::PageDown);
    assert_eq!(bench.session().simulation.agents().next().unwrap().kind(), "animat");
}

#[test]
fn the_budget_starts_again_from_an_edit_and_follows_a_rewind() {
    let script = b"return agent { params = { pace = 0, own = 0 }, personalities = { shy = {} }, start = 'idle',
        think = function(me) return me.params.pace > 0 and 'go' or 'idle' end, states = { idle = {}, go = {} } }";
    let mut bench = Bench::new(script, 1.0);
    bench.play(90);
    bench.press("Plots");
    bench.press("Time budgets");
    bench.harness.get_by_label("shy: idle 100%");
    let (kind, param, scope) = ("a".into(), "pace".into(), crate::program::Scope::Personality("shy".into()));
    bench.session().tweak(crate::program::Tweak { kind, param, scope, value: crate::value::Value::Number(1.0) });
    bench.play(30);
    bench.harness.get_by_label("shy: go 100%");
    bench.harness.get_by_label("(none): idle 100%");
    bench.press("the whole run");
    bench.harness.get_by_label("shy: go 25%, idle 75%");
    bench.session().skip(-20);
    bench.settle();
    bench.harness.get_by_label("shy: go 10%, idle 90%");
}

#[test]
fn the_panel_shows_a_plan_or_its_missing_fact_and_the_candidates_of_a_choice() {
    let script = b"return agent { params = { own = 0 }, personalities = { shy = {} }, tree = plan {
        facts = { key = function(me) return me.age > 1 end, open = false, out = false }, goal = 'out',
        actions = { unlock = { needs = 'key', gives = 'open' }, leave = { needs = 'open', gives = 'out',
          go_to(best { among = { vec(900, 200), vec(900, 700), vec(400, 300), vec(20, 20) }, invert(within(300)) }) } } } }";
    let mut bench = Bench::new(script, 1.0);
    bench.session().chosen = Some(1);
    bench.play(10);
    bench.harness.get_by_label(
        "Goal: out. No plan: key is missing: leave needs open, and unlock needs key, and no action gives that.",
    );
    bench.play(55);
    for label in [
        "1. unlock",
        "2. leave",
        "best among a list of 4",
        "2 passed",
        "2 ruled out by not within 300",
        "vec(900, 200)",
    ] {
        bench.harness.get_by_label(label);
    }
}

#[test]
fn every_scene_draws_to_the_edges_at_any_size() {
    for (name, size) in
        Project::gallery().into_iter().zip([[1, 1], [3840, 2160], [333, 777], [1280, 720]].into_iter().cycle())
    {
        let mut session = Session::new(Loader::of(Project::built_in(&name)).load().unwrap());
        session.chosen = Some(1);
        session.skip(30);
        while session.update(0.0, &mut Nobody) {}
        let mut harness = Harness::builder()
            .with_size(size.map(|side| side as f32))
            .build_ui_state(|ui, studio: &mut Studio| studio.show(ui), Studio::new(session));
        harness.key_press(Key::D);
        harness.run_steps(2);
        let (picture, camera) = harness.state_mut().picture();
        assert!(
            crate::render::Raster::default()
                .pixmap(picture, camera, size)
                .pixels()
                .iter()
                .all(|pixel| pixel.is_opaque()),
            "{name}"
        );
    }
}

#[test]
fn an_exported_moment_resumes_into_the_same_future_and_replaces_no_file() {
    let mut bench = Bench::plain();
    bench.session().skip(90);
    bench.settle();
    let future = played_state(&mut bench.session().simulation);
    bench.session().seek(37);
    bench.settle();
    let folder = bench.folder.path().to_owned();
    (0..2).for_each(|_| bench.session().export(&folder));
    for name in ["s-37.save", "s-37-2.save"] {
        let bytes = std::fs::read(folder.join(name)).unwrap();
        let mut resumed = Loader::file(folder.join("s.ron")).resume(name, &bytes).unwrap();
        (37..90).for_each(|_| resumed.step());
        assert_eq!(played_state(&mut resumed), future);
    }
}

#[test]
fn a_what_if_never_advances_a_coroutine_and_says_why() {
    let script = "return agent { params = { own = 0 }, personalities = { shy = {} }, think = function(me)
        me.memory.job = me.memory.job or coroutine.wrap(function() for n = 1, 1e9 do coroutine.yield(n) end end)
        me.memory.n = me.memory.job() end }";
    let mut bench = Bench::new(script.as_bytes(), 1.0);
    bench.session().skip(70);
    bench.settle();
    bench.key(Key::G);
    let said: String = bench.session().console.iter().map(|(_, entry)| entry.to_string()).collect();
    assert!(said.contains("cannot try a what-if from this moment: `memory.job` of a 1"), "{said}");
    // The start had no coroutine, so running on from there still reaches any tick.
    for (ticks, expected) in [(1, 71.0), (-6, 65.0)] {
        bench.session().skip(ticks);
        bench.settle();
        assert_eq!(bench.session().simulation.agent(AgentId(1)).unwrap().memory("n"), crate::Data::Number(expected));
    }
}
