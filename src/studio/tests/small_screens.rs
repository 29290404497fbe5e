//! On a phone, everything is on the screen and within reach, and the world stays in view.

use egui::accesskit::Role;
use egui::{Rect, vec2};

use super::painted::LayoutChecker;
use super::*;

const PHONES: [[f32; 2]; 3] = [[390.0, 844.0], [360.0, 640.0], [844.0, 390.0]];

impl Bench {
    pub(super) fn resized(mut self, size: [f32; 2]) -> Self {
        self.harness.set_size(size.into());
        self.settle();
        self
    }

    /// The last of that name is the one in the menu, which may have to be scrolled to it.
    fn choose_in_menu(&mut self, menu: &str, item: &str) {
        self.press(menu);
        self.harness.get_all_by_label_contains(item).last().unwrap().scroll_to_me();
        self.harness.run_steps(20);
        self.harness.get_all_by_label_contains(item).last().unwrap().click();
        self.settle();
    }

    pub(super) fn panel(&self, name: &'static str) -> Rect {
        egui::PanelState::load(&self.harness.ctx, name.into()).unwrap().outer_rect
    }
}

#[track_caller]
fn check(checker: &mut LayoutChecker, harness: &mut Harness<Studio>, what: &str) {
    let screen = harness.ctx.content_rect();
    let what = format!("{what} at {}", screen.size());
    for role in [Role::Button, Role::ComboBox, Role::Slider, Role::SpinButton, Role::TextInput, Role::CheckBox] {
        for node in harness.query_all_by_role(role) {
            assert!(node.rect().left() >= 0.0 && node.rect().right() <= screen.right(), "{what}: {node:?}");
        }
    }
    checker.check(harness, &what);
}

#[test]
fn every_panel_fits_a_phone_and_leaves_the_world_in_view() {
    for size in PHONES {
        let (mut bench, mut checker) = (Bench::plain().resized(size), LayoutChecker::default());
        check(&mut checker, &mut bench.harness, "the bars");
        bench.play(5);
        bench.click([200.0, 200.0]);
        check(&mut checker, &mut bench.harness, "the inspector");
        let sheet = bench.panel("sheet");
        assert!(sheet.area() <= 0.5 * size[0] * size[1] && !sheet.contains(bench.on_screen([200.0, 200.0])));
        for item in ["Script", "Mind", "Console", "Search", "Profiler", "Findings", "Plots", "Edit level"] {
            bench.choose_in_menu("More ⏷", item);
            check(&mut checker, &mut bench.harness, item);
            assert_eq!(bench.panel("sheet"), sheet, "{item}");
            let deeper = match item {
                "Script" => &["Find"][..],
                "Plots" => {
                    bench.press("Agents in each state ⏷");
                    &["Time budgets"]
                }
                "Edit level" => &["Obstacle", "Agents", "Properties", "List"],
                _ => &[],
            };
            for button in deeper {
                bench.press(button);
                check(&mut checker, &mut bench.harness, button);
            }
        }
    }
}

#[test]
fn the_inspector_and_the_mind_of_each_kind_in_a_few_examples_fit_the_narrowest_phone() {
    let mut checker = LayoutChecker::default();
    for scene in ["heist", "hamlet", "savanna"] {
        let mut session = Session::new(Loader::of(Project::built_in(scene)).load().unwrap());
        session.skip(5);
        while session.update(0.0, &mut Nobody) && session.seeking.is_some() {}
        let kinds = session.simulation.agents().map(|it| (it.kind().to_owned(), it.id().0));
        let kinds = std::collections::BTreeMap::from_iter(kinds);
        // It is tall enough for most of what would be scrolled to.
        let builder = Harness::builder().with_size([360.0, 3000.0]);
        let mut harness = builder.build_ui_state(|ui, studio: &mut Studio| studio.show(ui), Studio::new(session));
        for panel in ["inspector", "mind"] {
            for (kind, &id) in &kinds {
                harness.state_mut().session.chosen = Some(id);
                harness.run_steps(3);
                check(&mut checker, &mut harness, &format!("the {panel} of {kind} in {scene}"));
            }
            harness.key_press_modifiers(Modifiers::SHIFT, Key::B);
        }
    }
}

#[test]
fn the_menus_the_dialogs_and_the_start_page_fit_a_phone() {
    for size in PHONES {
        let (mut bench, mut checker) = (Bench::plain().resized(size), LayoutChecker::default());
        for menu in ["File", "View", "More ⏷"] {
            bench.press(menu);
            check(&mut checker, &mut bench.harness, menu);
            bench.key(Key::Escape);
        }
        let items = ["New project…", "Open…", "New scene…", "New kind…", "Settings…", "Start page"];
        for (menu, item) in [("More ⏷", "Keys")].into_iter().chain(items.map(|item| ("File", item))) {
            bench.choose_in_menu(menu, item);
            check(&mut checker, &mut bench.harness, item);
            let dialog = bench.harness.ctx.memory(|it| it.top_modal_layer().and_then(|layer| it.area_rect(layer.id)));
            assert_eq!(dialog.is_none(), item == "Start page", "{item}");
            if let Some(dialog) = dialog {
                assert!(bench.harness.ctx.content_rect().contains_rect(dialog), "{item}: {dialog}");
                bench.key(Key::Escape);
            }
        }
        if size[0] < size[1] {
            bench.press("Projects");
            check(&mut checker, &mut bench.harness, "the projects");
        }
        bench.press("Back to s");
        assert!(bench.has("timeline"));
    }
}

#[test]
fn each_panel_closes_by_a_button_and_gives_the_sheet_back_to_the_inspector() {
    let mut bench = Bench::plain().resized(PHONES[1]);
    bench.click([200.0, 200.0]);
    bench.choose_in_menu("More ⏷", "Console");
    for (item, close) in [
        ("Script", "Close the script pane (C)"),
        ("Mind", "Close the mind"),
        ("Plots", "Close this panel (W)"),
        ("Edit level", "Close the level editor"),
    ] {
        bench.choose_in_menu("More ⏷", item);
        assert!(!bench.has("Follow"), "{item}");
        bench.press(close);
        assert!(bench.has("Follow"), "{item}");
    }
    bench.press("Close (Esc)");
    assert_eq!(bench.session().chosen, None);
}

#[test]
fn an_agent_that_the_sheet_would_cover_is_brought_into_view() {
    let mut bench = Bench::plain().resized(PHONES[0]);
    let at = bench.on_screen([200.0, 200.0]);
    bench.drag(at, at + vec2(0.0, 330.0));
    bench.click([200.0, 200.0]);
    assert!(bench.on_screen([200.0, 200.0]).y < bench.panel("sheet").top());
}

#[test]
fn the_cards_fit_over_what_a_phone_shows_of_the_world() {
    for size in PHONES {
        let mut bench = Bench::plain().resized(size);
        std::fs::write(bench.folder.path().join("d.lua"), "return director { nonsense nonsense }").unwrap();
        bench.session().reload();
        bench.session().chosen = Some(1);
        bench.press("What if");
        for label in ["Show the line", "Show every agent"] {
            assert!(!bench.panel("sheet").intersects(bench.harness.get_by_label(label).rect()), "{label} at {size:?}");
        }
        check(&mut LayoutChecker::default(), &mut bench.harness, "the cards");
    }
}
