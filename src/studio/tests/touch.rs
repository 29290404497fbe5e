//! Fingers, as a page reports them.

use egui::accesskit::Role;
use egui::{Event, PointerButton, TouchDeviceId, TouchId, TouchPhase, vec2};

use super::*;

const PHONE: [f32; 2] = [390.0, 844.0];
const AGENT: [f32; 2] = [200.0, 200.0];

fn finger(id: u64, phase: TouchPhase, pos: Pos2) -> Event {
    Event::Touch { device_id: TouchDeviceId(0), id: TouchId(id), phase, pos, force: None }
}

fn button(pos: Pos2, pressed: bool) -> Event {
    Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE }
}

impl Bench {
    fn frame(&mut self, events: impl IntoIterator<Item = Event>) {
        self.harness.input_mut().events.extend(events);
        self.harness.step();
    }

    fn land(&mut self, at: Pos2) {
        self.frame([finger(0, TouchPhase::Start, at), Event::PointerMoved(at), button(at, true)]);
    }

    fn swipe(&mut self, from: Pos2, by: egui::Vec2) {
        self.land(from);
        for at in (1..=8u8).map(|step| from + by * f32::from(step) / 8.0) {
            self.frame([finger(0, TouchPhase::Move, at), Event::PointerMoved(at)]);
        }
        self.frame([finger(0, TouchPhase::End, from + by), button(from + by, false), Event::PointerGone]);
        self.settle();
    }

    fn touch(&mut self, at: Pos2) {
        self.swipe(at, egui::Vec2::ZERO);
    }

    fn touch_on(&mut self, label: &str) {
        self.touch(self.harness.get_by_label(label).rect().center());
    }

    fn pinch(&mut self, from: [Pos2; 2], to: [Pos2; 2]) {
        self.land(from[0]);
        self.frame([finger(1, TouchPhase::Start, from[1]), button(from[0], false), Event::PointerGone]);
        for share in [0.5, 1.0] {
            self.frame([0, 1].map(|nth| finger(nth as u64, TouchPhase::Move, from[nth].lerp(to[nth], share))));
        }
        self.frame([0, 1].map(|nth| finger(nth as u64, TouchPhase::End, to[nth])));
        self.settle();
    }
}

#[test]
fn a_tap_may_miss_by_more_than_a_click_and_a_tap_on_nothing_lets_go() {
    let mut bench = Bench::plain().resized(PHONE);
    let near = bench.on_screen(AGENT) + vec2(20.0, 0.0);
    bench.drag(near, near);
    assert_eq!(bench.session().chosen, None);
    bench.swipe(near, vec2(0.0, 8.0));
    assert_eq!(bench.session().chosen, Some(1));
    bench.touch(bench.on_screen(AGENT) + vec2(60.0, 0.0));
    assert_eq!(bench.session().chosen, None);
}

#[test]
fn one_finger_pans() {
    let mut bench = Bench::plain().resized(PHONE);
    let before = bench.on_screen(AGENT);
    bench.swipe(pos2(200.0, 600.0), vec2(120.0, 0.0));
    assert!(bench.on_screen(AGENT).distance(before + vec2(120.0, 0.0)) < 1.0);
}

#[test]
fn what_is_under_two_fingers_stays_under_them_and_is_neither_chosen_nor_moved() {
    for is_editing in [false, true] {
        let mut bench = Bench::plain().resized(PHONE);
        if is_editing {
            bench.key(Key::A);
        }
        let points = [AGENT, [500.0, 200.0]];
        let to = [pos2(100.0, 250.0), pos2(300.0, 250.0)];
        bench.pinch(points.map(|at| bench.on_screen(at)), to);
        assert!(points.iter().zip(to).all(|(at, to)| bench.on_screen(*at).distance(to) < 1.0));
        let session = bench.session();
        assert!(session.chosen.is_none() && session.arranger.picked.is_empty() && !session.has_unsaved_changes());
    }
}

#[test]
fn a_finger_moves_a_slider_sideways_and_scrolls_its_panel_up_and_down() {
    let params = String::from_iter((0..20).map(|nth| format!("p{nth:02} = {{ 10, min = 0, max = 100 }}, ")));
    let script = format!("return agent {{ params = {{ {params} }} }}");
    let files = [("s.ron", br#"(agents: [(kind: "a", at: (200, 200))])"#.as_slice()), ("a.lua", script.as_bytes())];
    let mut bench = Bench::of(&files, 1.0).resized(PHONE);
    bench.touch(bench.on_screen(AGENT));
    let slider = |bench: &Bench| bench.harness.get_by_role_and_label(Role::Slider, "p01").rect();
    let before = slider(&bench);
    assert!(before.height() >= 28.0);
    bench.swipe(before.center(), vec2(5.0, -96.0));
    let after = slider(&bench);
    assert!(after.top() < before.top() - 60.0 && !bench.session().has_unsaved_changes());
    bench.swipe(after.center(), vec2(150.0, -30.0));
    assert_eq!(slider(&bench), after);
    assert_eq!(bench.session().simulation.agent(AgentId(1)).unwrap().param("p01").unwrap(), 100.into());
    bench.swipe(bench.harness.get_by_role_and_label(Role::Label, "p01").rect().center(), vec2(0.0, -48.0));
    assert!(slider(&bench).top() < after.top() - 30.0);
}

#[test]
fn a_finger_pauses_rewinds_previews_and_brings_the_panels_back() {
    let mut bench = Bench::plain().resized(PHONE);
    bench.pass(30);
    bench.touch_on("⏸");
    assert!(bench.session().is_paused);
    bench.touch(bench.harness.get_by_label("timeline").rect().left_center() + vec2(3.0, 0.0));
    assert_eq!(bench.session().tick(), 0);
    bench.touch_on("What if");
    assert!(bench.session().is_showing_future());
    bench.key(Key::Tab);
    bench.touch_on("Show the panels");
    assert!(bench.has("timeline"));
}

#[test]
fn after_a_touch_the_hints_are_about_fingers() {
    let mut bench = Bench::plain().resized(PHONE);
    assert!(bench.has("Click an agent"));
    bench.touch_on("More ⏷");
    assert!(bench.has("Tap an agent") && !bench.has("Click") && !bench.has("Keys"));
    bench.touch_on("Help");
    assert!(bench.has("Pinch") && !bench.has("Esc"));
    bench.touch_on("Close");
    assert!(!bench.has("Pinch"));
}

#[test]
fn a_tap_is_the_games_click_at_that_place_with_a_player_or_without() {
    for agent in ["return agent { steer = controlled() }", "return agent { steer = stop() }"] {
        let rules = "on = { click = function(_, click) print(click.position:distance(vec(500, 400)) < 5) end }";
        let mut bench = Bench::game(agent, rules).resized(PHONE);
        bench.touch(bench.on_screen([500.0, 400.0]));
        bench.pass(3);
        assert!(matches!(&bench.printed()[..], [line] if line.contains("true")), "{:?}", bench.printed());
        assert!(bench.has("Tap to act"));
    }
}
