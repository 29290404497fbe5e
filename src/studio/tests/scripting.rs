//! The script pane.

use egui::accesskit::Role as Widget;
use egui::{Event, Key, Pos2};
use egui_kittest::kittest::Queryable;
use glam::Vec2;

use super::{Bench, SCENE, SCRIPT};
use crate::diagnostic::Place;
use crate::program::Scope;
use crate::studio::arrange::{Outline, Role};
use crate::{AgentId, Data};

impl Bench {
    pub(super) fn typed(&mut self) -> String {
        let buffers = &self.session().buffers;
        buffers.all[buffers.shown.unwrap()].text.clone()
    }

    /// Opens a file, with the cursor just before the first of these words.
    pub(super) fn go_to(&mut self, file: &str, words: &str) {
        let nth = self.session().open_buffer(file).unwrap();
        let buffers = &mut self.session().buffers;
        (buffers.shown, buffers.summons) = (Some(nth), Some(Some(buffers.all[nth].text.find(words).unwrap())));
        self.settle();
    }

    pub(super) fn type_in(&mut self, text: &str) {
        self.harness.event(Event::Text(text.into()));
        self.settle();
    }

    fn write_outside(&mut self, name: &str, text: &str) {
        std::fs::write(self.folder.path().join(name), text).unwrap();
        self.session().reload().then(|| self.session().reloaded());
        self.settle();
    }

    fn param(&mut self, name: &str) -> Option<Data> {
        self.session().simulation.agent(AgentId(2))?.param(name)
    }

    /// Where the first of these words is drawn in the pane.
    fn drawn_at(&mut self, words: &str) -> Pos2 {
        let text = self.typed();
        let cursor = egui::text::CCursor::new(text[..text.find(words).unwrap()].chars().count() + 1);
        let of_the_text = |clipped: &egui::epaint::ClippedShape| match &clipped.shape {
            egui::Shape::Text(it) if it.galley.text() == text => {
                Some(it.pos + it.galley.pos_from_cursor(cursor).center().to_vec2())
            }
            _ => None,
        };
        self.harness.output().shapes.iter().find_map(of_the_text).unwrap()
    }

    fn point_at(&mut self, words: &str) {
        let at = self.drawn_at(words);
        self.harness.hover_at(at);
        self.harness.run_steps(60);
    }
}

#[test]
fn typing_is_saved_and_runs_and_every_other_byte_of_the_file_stays() {
    let utf16 =
        |text: &str| Vec::from_iter([0xff, 0xfe].into_iter().chain(text.encode_utf16().flat_map(u16::to_le_bytes)));
    type Encoding<'a> = &'a dyn Fn(&str) -> Vec<u8>;
    let encodings: [Encoding; 5] = [
        &|text| text.into(),
        &|text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
        &|text| utf16(&text.replace('\n', "\r\n")),
        &|text| text.replace('\n', "\r").chars().map(|c| c as u8).collect(),
        // Mixed line ends.
        &|text| text.replace(",\n", ",\r\n").replace("à\n", "à\r\n").into(),
    ];
    for encode in encodings {
        let mut bench = Bench::new(&encode(SCRIPT), 1.0);
        bench.go_to("a.lua", "café");
        bench.enter("à");
        bench.type_in("-- ");
        bench.go_to("a.lua", "30, min");
        bench.type_in("1");
        bench.go_to("a.lua", "off it");
        bench.type_in("! ");
        assert_eq!((bench.param("pace"), bench.save()), (Some(30.0.into()), "saved a.lua".into()));
        let expected =
            SCRIPT.replace("café", "à\n-- café").replace("30, min", "130, min").replace("off it", "! off it");
        assert_eq!(std::fs::read(bench.folder.path().join("a.lua")).unwrap(), encode(&expected));
        assert_eq!((bench.param("pace"), bench.session().has_unsaved_changes()), (Some(130.0.into()), false));
        // The keys are still the pane's.
        bench.type_in("?");
        assert!(bench.typed().contains("! ?off"));
    }
}

#[test]
fn what_an_encoding_cannot_hold_is_kept_until_the_file_is_saved_as_utf8() {
    let mut bench = Bench::new(&Vec::from_iter(SCRIPT.replace('\n', "\r\n").chars().map(|c| c as u8)), 1.0);
    bench.go_to("a.lua", "café");
    bench.type_in("кот ");
    assert!(bench.save().contains("its encoding cannot hold"));
    bench.press("Save as UTF-8");
    assert_eq!(bench.read("a.lua"), SCRIPT.replace("café", "кот café").replace('\n', "\r\n"));
}

#[test]
fn an_error_is_written_under_its_line_and_keeps_to_it_as_lines_are_added() {
    let mut bench = Bench::plain();
    bench.go_to("a.lua", "memory = ");
    bench.type_in("body = { max_sped = 1 }, ");
    bench.command(Key::S);
    assert!(bench.session().notice.as_ref().unwrap().has_a_refusal());
    bench.harness.get_by_label_contains("under line 5: `max_sped` is not a body setting\ndid you mean `max_speed`?");
    bench.go_to("a.lua", "return agent");
    bench.key(Key::Enter);
    bench.harness.get_by_label_contains("under line 6: ");
    bench.go_to("a.lua", "ed = 1");
    bench.type_in("e");
    bench.command(Key::S);
    assert!(!bench.session().notice.as_ref().unwrap().has_a_refusal());
    assert!(bench.harness.query_by_label_contains("under line").is_none());
}

#[test]
fn a_scene_that_has_never_loaded_starts_once_it_is_mended_in_the_pane() {
    let mut bench = Bench::plain();
    std::fs::write(bench.folder.path().join("a.lua"), "return agent { steer = wander(, }").unwrap();
    let project = bench.session().simulation.inspect().project().clone();
    bench.session().open(project);
    bench.settle();
    bench.press("Show the line");
    assert_eq!(bench.typed(), bench.read("a.lua"));
    bench.go_to("a.lua", ", }");
    bench.type_in("), params = { own = 0 }, personalities = { shy = {} }");
    bench.save();
    bench.play(30);
    bench.session().skip(-30);
    bench.settle();
    assert_eq!((bench.session().simulation.agents().count(), bench.session().tick()), (4, 0));
}

#[test]
fn an_outside_edit_merges_with_typing_and_a_clash_loses_neither() {
    let mut bench = Bench::plain();
    bench.go_to("a.lua", "off it");
    bench.type_in("and ");
    let outside = format!("-- theirs\n{}", SCRIPT.replace("30, min", "40, min"));
    bench.write_outside("a.lua", &outside);
    bench.type_in("so ");
    let merged = outside.replace("off it", "and so off it");
    assert_eq!(bench.typed(), merged);
    let outside = outside.replace("math.random()", "2");
    bench.write_outside("a.lua", &outside);
    let merged = merged.replace("math.random()", "2");
    assert_eq!(bench.typed(), merged);
    bench.type_in("then ");
    let (clashing, merged) = (outside.replace("off it", "away it"), merged.replace("off it", "then off it"));
    bench.write_outside("a.lua", &clashing);
    assert_eq!((bench.typed(), bench.read("a.lua.mine")), (clashing, merged.clone()));
    bench.harness.get_by_label_contains("under line 6: another edit to this line");
    bench.command(Key::Z);
    assert_eq!(bench.typed(), merged);
}

#[test]
fn an_edit_that_arrives_just_before_a_save_is_not_overwritten_and_a_deleted_file_is_written_again() {
    let mut bench = Bench::plain();
    bench.go_to("a.lua", "off it");
    bench.type_in("and ");
    std::fs::write(bench.folder.path().join("a.lua"), format!("-- theirs\n{SCRIPT}")).unwrap();
    bench.session().save();
    let expected = format!("-- theirs\n{}", SCRIPT.replace("off it", "and off it"));
    assert_eq!(bench.read("a.lua"), expected);
    bench.settle();
    bench.type_in("so ");
    std::fs::remove_file(bench.folder.path().join("a.lua")).unwrap();
    bench.session().save();
    assert_eq!(bench.read("a.lua"), expected.replace("off it", "so off it"));
}

#[test]
fn typing_the_level_editor_and_a_slider_are_saved_together_even_on_one_line() {
    let mut bench = Bench::plain();
    bench.go_to("s.ron", "A note");
    bench.type_in("Mine. ");
    bench.session().draw(&Role::Marker, &Outline::Point(Vec2::ONE));
    bench.settle();
    bench.go_to("s.ron", "\"pond\"");
    bench.type_in("\"well\": (5, 6), ");
    bench.tweak("pace", Scope::Kind, 7.0);
    bench.go_to("a.lua", "sum =");
    bench.type_in("more = 2, ");
    bench.save();
    assert_eq!(bench.read("a.lua"), SCRIPT.replace("30, min", "7, min").replace("sum =", "more = 2, sum ="));
    let markers = bench.session().simulation.inspect().scene().landmarks.markers.len();
    assert!(bench.read("s.ron").starts_with("// Mine. A note.") && markers == 3, "{}", bench.read("s.ron"));
    assert!(!bench.session().has_unsaved_changes() && bench.session().simulation.problems().next().is_none());
}

#[test]
fn typing_survives_a_crash_an_outside_edit_meanwhile_and_a_change_of_scene() {
    let mut bench = Bench::plain();
    bench.reopen();
    bench.go_to("a.lua", "off it");
    bench.type_in("and ");
    std::thread::sleep(std::time::Duration::from_millis(160));
    bench.settle();
    std::fs::write(bench.folder.path().join("a.lua"), format!("-- theirs\n{SCRIPT}")).unwrap();
    bench.reopen();
    bench.press("Restore");
    let expected = format!("-- theirs\n{}", SCRIPT.replace("off it", "and off it"));
    assert_eq!(bench.typed(), expected);
    std::fs::write(bench.folder.path().join("t.ron"), SCENE).unwrap();
    let other = crate::files::Project::on_disk(&bench.folder.path().join("t.ron"));
    assert!(bench.session().open(other));
    bench.save();
    assert_eq!(bench.read("a.lua"), expected);
}

#[test]
fn the_frozen_file_of_unsaved_typing_is_restored() {
    let frozen = include_bytes!("../../../tests/frozen/studio/version_2.unsaved");
    let script = b"return agent {\n  params = { pace = 1 },\n}\n";
    let scene = br#"(agents: [(kind: "a", count: 2)])"#;
    let mut bench = Bench::of(&[("s.ron", scene), ("a.lua", script), (".s.ron.1.unsaved", frozen)], 1.0);
    bench.reopen();
    bench.press("Restore");
    bench.save();
    assert_eq!((bench.param("pace"), bench.param("word")), (Some(2.5.into()), Some("é".into())));
}

#[test]
fn the_state_the_running_node_and_the_await_are_lit_and_values_show_when_pointed_at() {
    let script = b"return agent {
  params = { own = 0, pace = 5 }, personalities = { shy = { pace = 9 } }, memory = { bag = { coins = 3 } },
  start = 'busy',
  states = {
    idle = {},
    busy = {
      tree = sequence {
        condition(function(me) return me.memory.bag.coins > 0 end),
        wander { speed = param 'pace' },
      },
    },
  },
  routine = function(me)
    await(wait(0.1))
    await(wait(60))
  end,
}";
    let mut bench = Bench::new(script, 1.0);
    bench.play(30);
    bench.session().chosen = Some(1);
    bench.key(Key::C);
    for label in ["state at line 6", "running at line 9", "awaiting at line 15"] {
        bench.harness.get_by_label(label);
    }
    for (words, label) in [("'pace'", "pace = 9"), ("coins > 0", "coins = 3"), ("wander", "wander")] {
        bench.point_at(words);
        assert!(
            bench
                .harness
                .query_all_by_label_contains(label)
                .any(|it| it.rect().left() < 800.0 && it.rect().top() > 70.0),
            "{words}"
        );
    }
    bench.go_to("a.lua", "idle");
    bench.key(Key::Enter);
    for label in ["state at line 7", "running at line 10", "awaiting at line 16"] {
        bench.harness.get_by_label(label);
    }
}

#[test]
fn a_word_is_completed_by_tab_enter_or_a_click_and_enter_after_a_whole_word_is_a_new_line() {
    let mut bench = Bench::plain();
    bench.go_to("a.lua", "memory = ");
    bench.type_in("bod");
    bench.harness.get_by_label("Movement settings.");
    bench.key(Key::Tab);
    bench.type_in("{ max_s");
    bench.key(Key::Enter);
    bench.type_in("9, rad");
    bench.harness.get_by_label_contains("radius =").click();
    bench.settle();
    bench.type_in("2 }, enter = function() end");
    bench.key(Key::Enter);
    bench.type_in(", ta");
    bench.key(Key::Escape);
    bench.key(Key::Enter);
    let expected = "body = { max_speed = 9, radius = 2 }, enter = function() end\n  , ta\n  memory = ";
    assert_eq!(bench.typed(), SCRIPT.replace("memory = ", expected));
}

#[test]
fn search_finds_and_replaces_and_that_can_be_undone() {
    let mut bench = Bench::plain();
    bench.go_to("a.lua", "return");
    bench.command(Key::F);
    bench.type_in("pace");
    bench.harness.get_by_label("1 of 3");
    bench.key(Key::Enter);
    bench.harness.get_by_label("2 of 3");
    bench.harness.get_all_by_role(Widget::TextInput).last().unwrap().focus();
    bench.settle();
    bench.type_in("haste");
    bench.press("Replace");
    assert_eq!(bench.typed(), SCRIPT.replace("{ pace = 30 }", "{ haste = 30 }"));
    bench.press("Replace all");
    assert_eq!(bench.typed(), SCRIPT.replace("pace", "haste"));
    (0..2).for_each(|_| bench.press("⟲"));
    assert_eq!(bench.typed(), SCRIPT);
}

#[test]
fn a_place_opens_in_the_pane_unless_an_outside_editor_is_chosen_and_starts() {
    let mut bench = Bench::plain();
    let source = bench.session().source_named("a.lua").unwrap();
    let settings = [None, Some("no-such-editor"), Some("false").filter(|_| cfg!(unix))];
    for (setting, line) in settings.into_iter().zip(3..) {
        bench.session().choose_editor(setting.map(Into::into));
        bench.session().open_in_editor(&Place::new(&source, line));
        let is_shown = |_| {
            bench.settle();
            std::thread::sleep(std::time::Duration::from_millis(5));
            bench.harness.query_by_label(&format!("line {line}, column 3")).is_some()
        };
        assert!((0..2000).any(is_shown), "{setting:?}");
        assert_eq!(bench.session().notice.take().is_some_and(|it| it.has_a_refusal()), setting.is_some());
    }
}

#[test]
fn a_file_or_a_paste_past_the_limit_is_refused() {
    let long = "-".repeat(crate::limits::PANE_BYTES + 1);
    let mut bench = Bench::plain();
    std::fs::write(bench.folder.path().join("long.lua"), &long).unwrap();
    assert!(bench.session().open_buffer("long.lua").unwrap_err().contains("too large"));
    bench.go_to("a.lua", "return");
    bench.harness.event(Event::Paste(long));
    bench.settle();
    assert!(bench.typed() == SCRIPT && bench.session().notice.take().unwrap().has_a_refusal());
}

#[test]
fn the_level_is_saved_again_and_again_while_a_script_is_broken_and_nothing_is_lost_when_it_is_mended() {
    let mut bench = Bench::plain();
    bench.write_outside("a.lua", "oops");
    let count = |bench: &Bench| bench.read("s.ron").matches("\"marker").count();
    for nth in 1..=3 {
        bench.session().draw(&Role::Marker, &Outline::Point(Vec2::splat(nth as f32)));
        assert_eq!(bench.save(), "saved s.ron, but an error keeps it from running");
        assert_eq!((count(&bench), bench.session().has_unsaved_changes()), (nth, false));
    }
    (0..3).for_each(|_| bench.session().undo());
    bench.save();
    assert_eq!(bench.read("s.ron"), SCENE);
    (0..2).for_each(|_| bench.session().redo());
    bench.write_outside("a.lua", SCRIPT);
    assert_eq!((bench.save(), count(&bench)), ("saved s.ron".into(), 2));
    assert!(bench.session().simulation.problems().next().is_none());
}

#[test]
fn typing_is_kept_if_the_folder_is_emptied_and_comes_back_without_its_file() {
    let mut bench = Bench::plain();
    std::fs::write(bench.folder.path().join("b.lua"), "return 1").unwrap();
    bench.reopen();
    bench.go_to("b.lua", "1");
    bench.type_in("4");
    bench.session().keep_unsaved();
    std::fs::remove_dir_all(bench.folder.path()).unwrap();
    bench.command(Key::Q);
    bench.press("Quit without saving");
    assert!(bench.harness.state().is_leaving);
    for (name, text) in [("s.ron", "(agents: [])"), (".s.ron.1.unsaved", STRANGERS)] {
        std::fs::write(bench.folder.path().join(name), text).unwrap();
    }
    bench.harness.state_mut().is_leaving = false;
    bench.key(Key::Escape);
    bench.reopen();
    bench.press("Restore");
    bench.command(Key::Q);
    bench.press("Save and quit");
    assert!(bench.harness.state().is_leaving && bench.read("b.lua") == "return 41");
    assert!(!bench.folder.path().join("run.sh").exists() && bench.read("s.ron.mine") == "x");
}

/// A recovery file that names something other than a script.
const STRANGERS: &str =
    r#"{"version": 2, "tweaks": [], "drafts": [], "typed": [{"file": "run.sh", "before": "", "after": "x"}]}"#;

#[test]
fn a_drag_in_the_world_takes_the_keys_from_the_pane() {
    let mut bench = Bench::plain();
    bench.go_to("a.lua", "return");
    bench.drag(Pos2::new(900.0, 300.0), Pos2::new(950.0, 350.0));
    bench.key(Key::Delete);
    assert_eq!(bench.typed(), SCRIPT);
}

#[test]
fn a_click_lands_on_its_letter_whatever_alphabet_is_above_it() {
    let mut plain = Bench::plain();
    plain.go_to("a.lua", "memory");
    for words in ["مرحبا لا", "שָׁלוֹם", "नमस्ते", "e\u{301} 👩\u{200d}👩 ﬁ\u{200f}", "猫 кот", "\t\u{7}"]
    {
        let script = SCRIPT.replace("café", words);
        let mut bench = Bench::new(script.as_bytes(), 1.0);
        bench.go_to("a.lua", "memory");
        let at = bench.drawn_at("params");
        bench.drag(at, at);
        bench.type_in("!");
        assert_eq!(bench.typed(), script.replace("params", "p!arams"));
        bench.harness.get_by_label("line 3, column 5");
        assert!(at.distance(plain.drawn_at("params")) < 1.0, "{words}: {at}");
    }
}

#[test]
fn a_rewind_to_before_an_edit_says_that_the_older_text_runs() {
    let mut bench = Bench::plain();
    bench.play(30);
    bench.go_to("a.lua", "30, min");
    bench.type_in("1");
    bench.save();
    bench.session().skip(-10);
    bench.settle();
    assert_eq!(bench.param("pace"), Some(30.0.into()));
    bench.press("Run the new one");
    assert!(bench.param("pace") == Some(130.0.into()) && bench.harness.query_by_label("Run the new one").is_none());
}

#[test]
fn typing_that_comes_in_one_frame_with_the_click_before_it_goes_to_the_text() {
    let mut bench = Bench::plain();
    bench.key(Key::C);
    let (pos, modifiers) = (bench.drawn_at("params"), Default::default());
    let click = [true, false].map(|pressed| Event::PointerButton {
        pos,
        button: egui::PointerButton::Primary,
        pressed,
        modifiers,
    });
    let key = Event::Key { key: Key::Space, physical_key: None, pressed: true, repeat: false, modifiers };
    bench
        .harness
        .input_mut()
        .events
        .extend([&[Event::PointerMoved(pos)][..], &click, &[key, Event::Text(" ".into())]].concat());
    bench.settle();
    assert_eq!((bench.typed(), bench.session().is_paused), (SCRIPT.replace("params", "p arams"), false));
}
