//! No panel cuts off, covers or crosses its text.

use std::collections::{BTreeMap, BTreeSet};

use egui::{Align2, FontId, Key, Label, Panel, Rect, RichText, Ui, pos2};
use egui_kittest::Harness;
use egui_kittest::kittest::Queryable;

use super::painted::{Flaw, LayoutChecker};
use super::{Bench, Nobody, Session, Studio};
use crate::files::Project;
use crate::simulation::Loader;

const WORDS: &str = "some words that are a great deal too long for a panel as narrow as this one is";

/// At 1280x720, and then tall enough for the rest of the panels that scroll.
fn check_at_both_heights(checker: &mut LayoutChecker, harness: &mut Harness<Studio>, what: &str) {
    for height in [720.0, 2400.0] {
        harness.set_size([1280.0, height].into());
        harness.run_steps(3);
        checker.check(harness, what);
    }
}

/// One agent of each kind that is in these scenes of the gallery.
fn check_the_gallery(scenes: impl Iterator<Item = String>) {
    let mut checker = LayoutChecker::default();
    for scene in scenes {
        let mut session = Session::new(Loader::of(Project::built_in(&scene)).load().unwrap());
        session.stop_playing();
        session.skip(if session.simulation.agents().len() > 100 { 5 } else { 150 });
        while session.update(0.0, &mut Nobody) && session.seeking.is_some() {}
        let kinds = BTreeMap::from_iter(session.simulation.agents().map(|it| (it.kind().to_owned(), it.id().0)));
        session.is_paused = true;
        let mut harness =
            Harness::builder().build_ui_state(|ui, studio: &mut Studio| studio.show(ui), Studio::new(session));
        for (panel, key) in [("", Key::B), ("mind", Key::C), ("script", Key::C)] {
            for (kind, &id) in &kinds {
                harness.state_mut().session.chosen = Some(id);
                check_at_both_heights(&mut checker, &mut harness, &format!("{kind} {id} in {scene} {panel}"));
                assert!(harness.query_by_label("Follow").is_some(), "{scene}");
                assert_eq!(egui::PanelState::load(&harness.ctx, panel.into()).is_some(), !panel.is_empty(), "{scene}");
            }
            harness.key_press_modifiers(egui::Modifiers::SHIFT, key);
        }
    }
}

#[test]
fn no_panel_clips_or_overlaps_for_any_kind_in_one_half_of_the_gallery() {
    check_the_gallery(Project::gallery().into_iter().step_by(2));
}

#[test]
fn no_panel_clips_or_overlaps_for_any_kind_in_the_other_half() {
    check_the_gallery(Project::gallery().into_iter().skip(1).step_by(2));
}

#[test]
fn long_names_and_thirty_states_fit_too() {
    let script = r#"local long = string.rep("very_long_", 6)
local states, facts = {}, { [long] = false }
for nth = 1, 28 do
  states[long .. nth] = { think = function() return long .. nth * 5 % 29, string.rep("it has a reason, ", 9) end }
end
states.outer = { states = { inner = { score = function() return 123456.789 end } } }
return agent {
  params = { [long] = 1 }, personalities = { [long] = {} }, memory = { [long] = long }, tags = { long },
  start = long .. 1, states = states,
  think = function(me) world:record(long, me.age) end,
  tree = plan { facts = facts, goal = long, actions = { [long] = { gives = long,
    go_to(best { name = long, among = around(200), function(_, it) return it.x > 300 end }) } } },
}"#;
    let long = "very_long_".repeat(6);
    let scene = format!(r#"(agents: [(kind: "a", at: (300, 300), name: "{long}", personality: "{long}")])"#);
    let (mut bench, mut checker) =
        (Bench::of(&[("s.ron", scene.as_bytes()), ("a.lua", script.as_bytes())], 1.0), LayoutChecker::default());
    bench.session().chosen = Some(1);
    for _ in 0..3 {
        bench.play(5);
    }
    check_at_both_heights(&mut checker, &mut bench.harness, "the inspector");
    bench.key(Key::B);
    check_at_both_heights(&mut checker, &mut bench.harness, "the Mind panel");
    for tab in
        ["Console", "Search", "Findings", "Plots", "Measures", "Time budgets", "Memories", "Script", "Edit level"]
    {
        bench.harness.get_all_by_label_contains(tab).next().unwrap().click();
        bench.settle();
        checker.check(&mut bench.harness, tab);
    }
}

#[test]
fn the_start_page_and_the_dialogs_fit() {
    let (mut bench, mut checker) = (Bench::plain(), LayoutChecker::default());
    for item in ["New project…", "Open…", "New scene…", "New kind…", "Settings…", "Start page"] {
        bench.press("File");
        bench.harness.get_by_label_contains(item).click();
        bench.settle();
        checker.check(&mut bench.harness, item);
        bench.key(Key::Escape);
    }
}

#[test]
fn the_cards_stay_over_the_world_and_clear_of_each_other_however_little_room_it_has() {
    let mut bench = Bench::plain();
    std::fs::write(bench.folder.path().join("d.lua"), format!("return director {{ {} }}", "nonsense ".repeat(20)))
        .unwrap();
    bench.session().reload();
    bench.session().chosen = Some(1);
    [Key::C, Key::G].into_iter().for_each(|key| bench.key(key));
    bench.session().refuse(WORDS.repeat(2));
    bench.settle();
    let [script, inspector] =
        ["script", "inspector"].map(|it| egui::PanelState::load(&bench.harness.ctx, it.into()).unwrap().outer_rect);
    let cards =
        ["Show the line", "Show every agent", WORDS].map(|label| bench.harness.get_by_label_contains(label).rect());
    assert!(cards.iter().all(|card| script.right() < card.left() && card.right() < inspector.left()), "{cards:?}");
    assert!(cards.windows(2).all(|pair| pair[0].bottom() < pair[1].top()), "{cards:?}");
    LayoutChecker::default().check(&mut bench.harness, "the cards");
}

#[test]
fn the_sliders_hold_still_while_switches_arrive_and_the_sentence_changes() {
    let script = b"return agent { params = { pace = 1 }, start = 'a', states = { a = {}, b = { steer = wander() } },
      think = function(me) return me.state == 'a' and 'b' or 'a', string.rep('it is time, ', world.tick * 3) end }";
    let mut bench = Bench::of(&[("s.ron", br#"(agents: [(kind: "a")])"#), ("a.lua", script)], 1.0);
    (bench.session().chosen, bench.session().is_paused) = (Some(1), true);
    let tops = (0..9).map(|tick| {
        bench.play(tick.min(1));
        bench.harness.get_by_label("Params").rect().top().to_bits()
    });
    assert_eq!(BTreeSet::from_iter(tops).len(), 1);
}

#[test]
fn the_checker_finds_each_sort_of_fault() {
    let flaws = |contents: fn(&mut Ui)| {
        let panel = |ui: &mut Ui| drop(Panel::left("panel").exact_size(200.0).show(ui, contents));
        let mut harness = Harness::builder().with_size([600.0, 400.0]).build_ui(panel);
        harness.run_steps(2);
        Vec::from_iter(BTreeSet::from_iter(LayoutChecker::default().faults(&mut harness).iter().map(|it| it.flaw)))
    };
    fn write(ui: &Ui, x: f32) {
        ui.painter().text(
            pos2(x, 50.0),
            Align2::LEFT_CENTER,
            "words",
            FontId::proportional(14.0),
            egui::Color32::WHITE,
        );
    }
    assert_eq!(flaws(|ui| drop((ui.label(WORDS), ui.add(Label::new(WORDS).truncate())))), []);
    assert_eq!(flaws(|ui| drop(ui.horizontal(|ui| ui.label(WORDS)))), [Flaw::Clipped]);
    assert_eq!(flaws(|ui| drop(ui.add(Label::new(WORDS).truncate().show_tooltip_when_elided(false)))), [Flaw::Elided]);
    assert_eq!(flaws(|ui| [20.0, 40.0].into_iter().for_each(|x| write(ui, x))), [Flaw::Overlaps]);
    assert_eq!(flaws(|ui| drop(ui.label(RichText::new("words").strikethrough()))), [Flaw::Crossed]);
    let crossed = |ui: &mut Ui| {
        write(ui, 20.0);
        ui.painter().vline(30.0, 0.0..=100.0, (1.0, egui::Color32::WHITE));
    };
    assert_eq!(flaws(crossed), [Flaw::Crossed]);
    let overflowing = |ui: &mut Ui| {
        ui.set_clip_rect(Rect::EVERYTHING);
        write(ui, 190.0);
    };
    assert_eq!(flaws(overflowing), [Flaw::Overflows]);
}
