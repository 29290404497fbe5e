//! The game alone, as a playtester has it.

use egui::Event;

use super::*;

const SCENE: &str = r#"(overlay: true, director: "d", agents: [(kind: "a", at: (300, 300))])"#;
const PLAYER: &str =
    "return agent { steer = controlled(), think = function(me) me.memory.slow = world:held 'shift' end,
    memory = { slow = false } }";
const BYSTANDER: &str = "return agent { steer = stop() }";

impl Bench {
    pub(super) fn game(agent: &str, rules: &str) -> Self {
        let director = format!("return director {{ {rules} }}");
        let files = [("s.ron", SCENE), ("a.lua", agent), ("d.lua", &director)];
        let mut bench = Self::of(&files.map(|(name, text)| (name, text.as_bytes())), 1.0);
        bench.harness.state_mut().show_only_the_game();
        bench.settle();
        bench
    }

    /// Lets the clock run, as the window does.
    pub(super) fn pass(&mut self, ticks: u32) {
        for _ in 0..ticks {
            self.session().update(1.0 / 60.0, &mut Nobody);
        }
        self.harness.run_steps(3);
    }

    pub(super) fn has(&self, words: &str) -> bool {
        self.harness.query_all_by_label_contains(words).next().is_some()
    }

    pub(super) fn printed(&mut self) -> Vec<String> {
        let print = |(_, entry): &(f64, LogEntry)| matches!(entry, LogEntry::Print(_)).then(|| entry.to_string());
        self.session().console.iter().filter_map(print).collect()
    }
}

#[test]
fn the_player_keeps_control_whatever_is_pressed_and_no_panel_opens() {
    let mut bench = Bench::game(PLAYER, "");
    bench.harness.event(Event::WindowFocused(false));
    for key in [Key::Escape, Key::Space, Key::Tab, Key::C, Key::B, Key::H, Key::G, Key::L, Key::Comma] {
        bench.key(key);
    }
    bench.click([300.0, 300.0]);
    bench.harness.key_down(Key::D);
    bench.harness.step();
    bench.pass(30);
    let session = bench.session();
    assert!(session.simulation.agent(AgentId(1)).unwrap().position()[0] > 305.0);
    assert_eq!((session.chosen, session.is_paused), (None, false));
    assert!(bench.harness.query_all_by_role(egui::accesskit::Role::Button).next().is_none());
}

#[test]
fn the_controls_come_from_the_scripts_and_go_after_the_first_input() {
    let rules = "keys = { n = function() end }, on = { click = function() end,
        press = function(_, key) if key.data == 'space' or key.data == 'pad_south' then print('x') end end }";
    let mut bench = Bench::game(PLAYER, rules);
    bench.harness.run_steps(60);
    bench.harness.get_by_label("Move with WASD or the arrow keys. Other controls: click, Space, Shift, N.");
    bench.key(Key::W);
    bench.harness.run_steps(60);
    assert!(!bench.has("WASD"));
}

#[test]
fn an_outcome_offers_to_play_again_and_enter_does_so_unless_the_scene_uses_it() {
    for (key, button) in [("space", "Play again (Enter)"), ("enter", "Play again")] {
        let rules = format!("think = function() if world.tick > 5 or world:held '{key}' then world:lose() end end");
        let mut bench = Bench::game(PLAYER, &rules);
        assert!(!bench.has("Play again"));
        bench.pass(20);
        bench.press(button);
        assert!(bench.session().tick() == 0 && bench.session().player.has_keys);
        bench.pass(20);
        bench.key(Key::Enter);
        assert_eq!(bench.session().tick() == 0, key == "space");
    }
}

#[test]
fn a_scene_with_no_player_pans_by_a_drag_and_hears_only_of_clicks() {
    let mut bench = Bench::game(BYSTANDER, "on = { click = function() print('click') end }");
    let before = bench.on_screen([300.0, 300.0]);
    bench.drag(pos2(600.0, 300.0), pos2(700.0, 300.0));
    bench.pass(3);
    assert!(bench.on_screen([300.0, 300.0]).x > before.x + 40.0 && bench.printed().is_empty());
    bench.click([300.0, 300.0]);
    bench.pass(3);
    assert_eq!((bench.printed().len(), bench.session().chosen), (1, None));
}

#[test]
fn a_script_error_is_shown_until_it_is_closed() {
    let mut bench = Bench::game(PLAYER, "think = function() error('no cheese') end");
    bench.pass(3);
    assert!(bench.has("no cheese") && !bench.has("Show the line"));
    bench.press("Close");
    assert!(!bench.has("no cheese"));
}

#[test]
fn the_scenes_overlay_is_not_drawn() {
    let count = |overlay: bool, is_only_the_game: bool| {
        let scene = format!(r#"(overlay: {overlay}, agents: [(kind: "a", at: (300, 300))])"#);
        let mut bench = Bench::of(&[("s.ron", scene.as_bytes()), ("a.lua", b"return agent { steer = wander() }")], 1.0);
        if is_only_the_game {
            bench.harness.state_mut().show_only_the_game();
        }
        bench.pass(10);
        bench.harness.state_mut().picture().0.shapes.len()
    };
    assert!(count(true, false) > count(false, false));
    assert_eq!(count(true, true), count(false, false));
}
