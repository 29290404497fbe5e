//! Playing in the studio, and playing the same input again.

use egui::{Event, PointerButton};

use super::*;

const CHASE: &str = r#"(world: (size: (1000, 500), edges: Open), director: "d",
    agents: [(kind: "a", at: (100, 100)), (kind: "guard", at: (300, 160))])"#;
const PLAYER: &str = "return agent { body = { max_speed = 120, max_force = 1e6, gain = 60 }, steer = controlled() }";
const RULES: &str =
    "return director { on = { click = function(me, click) print('click', click.position:length() // 1) end,
    press = function(me, key) if key.data == 'c' then world:follow('a', 320) end end } }";

fn guard(sight: u32) -> String {
    format!(
        "return agent {{ body = {{ max_speed = 60, max_force = 1e6, gain = 60 }}, senses = {{ sight = {sight} }},
        steer = stop(), think = function(me) if me:nearest 'a' then world:lose 'Seen' end end }}"
    )
}

impl Bench {
    fn chase() -> Self {
        Self::of(
            &[("s.ron", CHASE), ("a.lua", PLAYER), ("guard.lua", &guard(80)), ("d.lua", RULES)]
                .map(|(name, text)| (name, text.as_bytes())),
            1.0,
        )
    }

    fn event(&mut self, event: Event) {
        self.harness.event(event);
        self.harness.run_steps(2);
    }

    /// As an AZERTY keyboard would send it, where the letter is not that of the place.
    fn hold(&mut self, place: Key, pressed: bool) {
        let key = if place == Key::W { Key::Z } else { place };
        self.event(Event::Key { key, physical_key: Some(place), pressed, repeat: false, modifiers: Modifiers::NONE });
    }

    fn tap(&mut self, key: Key) {
        [true, false].into_iter().for_each(|pressed| self.hold(key, pressed));
    }

    /// Lets the clock run until a tick.
    fn run_to(&mut self, tick: u32) {
        while self.session().tick() < tick {
            assert!(!self.session().is_paused);
            self.session().update(0.3 / 60.0, &mut Nobody);
        }
        self.harness.run_steps(2);
    }

    fn place_of(&mut self, id: u32) -> Vec2 {
        Vec2::from(self.session().simulation.agent(AgentId(id)).unwrap().position()).round()
    }

    fn rewind(&mut self, tick: i64) {
        self.session().is_paused = true;
        self.session().seek(tick);
        self.settle();
    }

    /// Walks right for two seconds, through the guard's sight, and gives the keys back.
    fn get_caught(&mut self) {
        self.run_to(30);
        self.hold(Key::D, true);
        self.run_to(150);
        self.tap(Key::Escape);
        self.run_to(180);
        assert!(self.place_of(1) == Vec2::new(340.0, 100.0) && self.session().simulation.outcome().is_some());
    }

    fn edit_the_guard(&mut self) {
        std::fs::write(self.folder.path().join("guard.lua"), guard(50)).unwrap();
        self.session().simulation.reload().unwrap();
        self.session().reloaded();
    }
}

#[test]
fn the_keys_go_to_the_game_or_to_the_studio_and_a_sign_says_which() {
    let mut bench = Bench::chase();
    bench.harness.get_by_label_contains("Keys go to the game");
    [Key::Space, Key::R, Key::W].into_iter().for_each(|key| bench.hold(key, true));
    bench.run_to(30);
    assert_eq!(bench.place_of(1), Vec2::new(100.0, 40.0));
    bench.tap(Key::Escape);
    bench.hold(Key::S, true);
    bench.run_to(60);
    bench.harness.get_by_label_contains("Keys go to the studio");
    assert_eq!(bench.place_of(1), Vec2::new(100.0, 40.0));
    bench.tap(Key::Enter);
    bench.tap(Key::ArrowLeft);
    bench.run_to(70);
    assert_eq!(bench.place_of(1), Vec2::new(98.0, 40.0), "a tap within a tick is held for one");
    assert!(Bench::plain().harness.query_by_label_contains("Keys go to").is_none());
}

#[test]
fn losing_the_focus_or_pausing_lets_go_of_every_key() {
    for pauses in [false, true] {
        let mut bench = Bench::chase();
        [Key::S, Key::ShiftLeft].into_iter().for_each(|key| bench.hold(key, true));
        bench.run_to(10);
        assert_eq!(bench.session().simulation.inspect().controls().held.len(), 2);
        if pauses {
            bench.rewind(3);
            bench.tap(Key::Space);
        } else {
            bench.event(Event::WindowFocused(false));
        }
        bench.run_to(40);
        assert!(bench.session().simulation.inspect().controls().held.is_empty());
        assert_eq!(bench.place_of(1), Vec2::new(100.0, 120.0));
    }
}

#[test]
fn the_same_input_plays_against_an_edited_mind_and_a_what_if_shows_that_first() {
    let mut bench = Bench::chase();
    bench.get_caught();
    bench.rewind(20);
    bench.edit_the_guard();
    bench.key(Key::G);
    assert_eq!(bench.session().what_if.future[&1].last().unwrap().round(), Vec2::new(340.0, 100.0));
    bench.tap(Key::Space);
    bench.run_to(100);
    bench.harness.get_by_label_contains("Replaying input");
    bench.run_to(200);
    assert!(bench.place_of(1) == Vec2::new(340.0, 100.0) && bench.session().simulation.outcome().is_none());
    assert!(bench.harness.query_by_label_contains("Replaying").is_none());
}

#[test]
fn taking_over_a_replay_drops_the_rest_of_it_and_the_keys_that_it_held() {
    for edits in [false, true] {
        let mut bench = Bench::chase();
        bench.get_caught();
        bench.rewind(60);
        if edits {
            bench.edit_the_guard();
        }
        bench.tap(Key::Enter);
        bench.hold(Key::S, true);
        bench.run_to(200);
        assert_eq!(bench.place_of(1), Vec2::new(160.0, 380.0));
        let state = bench.session().simulation.state_digest();
        bench.rewind(0);
        bench.play(200);
        assert_eq!(bench.session().simulation.state_digest(), state);
    }
}

#[test]
fn a_click_on_an_agent_is_the_games_while_it_has_the_keys() {
    let mut bench = Bench::chase();
    bench.harness.run_steps(2);
    let pos = bench.on_screen([300.0, 160.0]);
    bench.harness.hover_at(pos);
    for pressed in [true, false] {
        bench.event(Event::PointerButton { pos, button: PointerButton::Primary, pressed, modifiers: Modifiers::NONE });
    }
    bench.run_to(3);
    let said: Vec<String> = bench.session().console.iter().map(|(_, entry)| entry.to_string()).collect();
    assert!(matches!(&said[..], [click] if click == "click\t340" || click == "click\t339"), "{said:?}");
    assert_eq!(bench.session().chosen, None);
}

#[test]
fn the_chosen_agent_is_taken_over_and_handed_back() {
    let mut bench = Bench::chase();
    bench.session().chosen = Some(2);
    [Key::Escape, Key::T].into_iter().for_each(|key| bench.tap(key));
    bench.hold(Key::D, true);
    bench.run_to(60);
    bench.harness.get_by_label_contains("You steer guard 2");
    [Key::Escape, Key::T, Key::Enter].into_iter().for_each(|key| bench.tap(key));
    bench.hold(Key::S, true);
    bench.run_to(120);
    assert_eq!([bench.place_of(1), bench.place_of(2)], [Vec2::new(100.0, 220.0), Vec2::new(360.0, 160.0)]);
}

#[test]
fn the_camera_follows_whom_a_script_names_until_the_designer_frees_it() {
    let mut bench = Bench::chase();
    bench.hold(Key::C, true);
    bench.hold(Key::D, true);
    bench.run_to(30);
    bench.rewind(30);
    let (here, there) = (bench.on_screen([160.0, 100.0]), bench.on_screen([320.0, 100.0]));
    // The harness has a margin of 8.
    assert_eq!((here.x.round(), there.x.round()), (640.0, 1280.0 - 8.0));
    bench.key(Key::Home);
    assert_eq!(bench.on_screen([500.0, 0.0]).x.round(), 640.0);
}

#[test]
fn random_play_with_rewinds_is_recorded_as_a_file_that_replays_to_the_same_hash() {
    let keys = [Key::W, Key::A, Key::S, Key::D, Key::ArrowUp, Key::ShiftLeft, Key::Space];
    for seed in 0..6 {
        let (mut bench, mut generator) = (Bench::chase(), crate::world::random::generator(seed, 1));
        let mut below = |count: usize| (crate::world::random::uniform(&mut generator) * count as f32) as usize;
        let follower = "return agent { steer = priority { seek 'mouse', wander() } }";
        let rate = ["tick_rate: 60,", "tick_rate: 7,", "tick_rate: 144.5,"][seed as usize % 3];
        std::fs::write(bench.folder.path().join("guard.lua"), follower).unwrap();
        std::fs::write(bench.folder.path().join("s.ron"), CHASE.replace("director", &format!("{rate} director")))
            .unwrap();
        bench.session().simulation.reload().unwrap();
        bench.session().restart();
        for _ in 0..60 {
            let tick = bench.session().tick();
            match below(10) {
                0 => bench.harness.hover_at(pos2(below(1_000_000) as f32 / 777.0, below(800) as f32)),
                1 => bench.event(Event::WindowFocused(false)),
                2 => {
                    bench.rewind(i64::from(tick) - below(9) as i64);
                    bench.tap(Key::Enter);
                }
                3 => bench.session().take_agent([None, Some(2)][below(2)]),
                _ => bench.hold(keys[below(keys.len())], below(3) > 0),
            }
            bench.run_to(tick + below(4) as u32);
        }
        let (folder, ticks) = (bench.folder.path().to_owned(), bench.session().tick());
        bench.session().export_recording(&folder);
        let text = bench.read(&format!("s-{ticks}.keys"));
        let mut replay = Loader::file(folder.join("s.ron")).input("it.keys", text.as_bytes()).load().unwrap();
        (0..ticks).for_each(|_| replay.step());
        assert_eq!(
            (played_state(&mut replay), replay.problems().count()),
            (played_state(&mut bench.session().simulation), 0),
            "{text}"
        );
        assert!(text.contains(&format!("{:016x}", replay.hash())) && text.lines().count() > 20, "{text}");
    }
}

#[test]
fn a_recording_keeps_input_that_is_yet_to_be_replayed_and_says_if_the_run_was_edited() {
    let mut bench = Bench::chase();
    let folder = bench.folder.path().to_owned();
    let export = |bench: &mut Bench, name: &str| {
        bench.session().export_recording(&folder);
        bench.settle();
        let lines: Vec<String> = bench.read(name).lines().skip(1).map(|line| line.replace(' ', "")).collect();
        (lines.join(" "), bench.session().notice.take().unwrap().text().contains("edited"))
    };
    bench.get_caught();
    assert_eq!(export(&mut bench, "s-180.keys"), ("0.5downd 2.5upd 3endlost".into(), false));
    bench.rewind(60);
    bench.edit_the_guard();
    assert_eq!(export(&mut bench, "s-60.keys"), ("0.5downd 2.5upd 2.517end".into(), true));
}

#[test]
fn a_gamepad_starts_play_and_its_stick_has_a_dead_zone() {
    use crate::studio::gamepad::Signal;
    let mut bench = Bench::chase();
    bench.tap(Key::Escape);
    let steps = [
        (Signal::Stick(Vec2::X), [100.0, 100.0]),
        (Signal::Button("pad_start", true), [100.0, 100.0]),
        (Signal::Stick(Vec2::new(0.1, -0.1)), [100.0, 100.0]),
        (Signal::Stick(Vec2::new(0.0, 0.6)), [100.0, 160.0]),
        (Signal::Unplugged, [100.0, 160.0]),
        (Signal::Button("pad_left", true), [-20.0, 160.0]),
    ];
    for ((signal, expected), second) in steps.into_iter().zip(1..) {
        bench.session().take_signal(signal);
        bench.run_to(second * 60);
        assert_eq!(bench.place_of(1), expected.into(), "{signal:?}");
    }
}
