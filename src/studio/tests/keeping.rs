//! Saving what a file lacks, and keeping what is unsaved.

use egui::{Key, Modifiers};
use egui_kittest::kittest::Queryable;
use glam::Vec2;

use super::{Bench, SCENE, SCRIPT};
use crate::program::Scope;
use crate::studio::Session;
use crate::studio::arrange::{Outline, Role};
use crate::{AgentId, Data, Simulation};

#[test]
fn saving_adds_a_key_that_a_personality_lacks_in_the_style_of_its_table() {
    for (before, after) in [
        ("{}", "{ own = 7 }"),
        ("{ pace = 30 }", "{ pace = 30, own = 7 }"),
        ("{ with = { tags = { 'x' } }; }", "{ with = { tags = { 'x' } }; own = 7 }"),
        ("{\n    pace = 30 -- slow\n  }", "{\n    pace = 30, -- slow\n    own = 7,\n  }"),
        ("{ -- none yet\n  }", "{ own = 7, -- none yet\n  }"),
    ] {
        let script = |table: &str| SCRIPT.replace("{ pace = 30 }", table);
        let mut bench = Bench::new(script(before).as_bytes(), 1.0);
        bench.tweak("own", Scope::Personality("shy".into()), 7.0);
        assert_eq!((bench.save(), bench.read("a.lua")), ("saved a.lua".into(), script(after)));
        assert!(!bench.session().has_unsaved_changes());
    }
}

#[test]
fn a_param_of_the_heir_is_not_added_to_its_parent_and_one_agents_goes_in_the_scene() {
    let parent = "return agent { personalities = { shy = {} } }";
    let heir = "return agent { extends = 'p', params = { pace = 1, own = 0 } }";
    let mut bench = Bench::of(
        &[
            ("s.ron", SCENE.as_bytes()),
            ("a.lua", heir.as_bytes()),
            ("p.lua", parent.as_bytes()),
            ("d.lua", b"return director {}"),
        ],
        1.0,
    );
    bench.tweak("own", Scope::Personality("shy".into()), 2.0);
    bench.tweak("pace", Scope::Agent(1), 3.0);
    bench.save();
    assert_eq!(bench.read("a.lua"), heir.replace("0 } }", "0 }, personalities = { shy = { own = 2 } } }"));
    assert_eq!(
        (bench.read("p.lua"), bench.read("s.ron")),
        (parent.into(), SCENE.replace("\"own\": 1", "\"own\": 1, \"pace\": 3"))
    );
}

impl Bench {
    /// As if the process had ended with no warning, and been started again.
    pub(super) fn reopen(&mut self) {
        *self.session() = Session::new(Simulation::load(self.folder.path().join("s.ron")).unwrap());
        self.session().start_recovery();
        self.settle();
    }

    fn kept_files(&self) -> usize {
        std::fs::read_dir(self.folder.path()).unwrap().count() - 3
    }

    fn pace(&mut self) -> Option<Data> {
        self.session().simulation.agent(AgentId(2))?.param("pace")
    }
}

#[test]
fn what_is_unsaved_is_offered_next_time_until_it_is_saved_or_discarded() {
    let mut bench = Bench::plain();
    bench.reopen();
    bench.tweak("pace", Scope::Kind, 12.5);
    bench.session().draw(&Role::Marker, &Outline::Point(Vec2::ONE));
    (0..2).for_each(|_| bench.harness.key_press_modifiers(Modifiers::COMMAND, Key::Q));
    bench.settle();
    assert!(bench.harness.state().is_leaving);
    std::fs::write(bench.folder.path().join("s.ron"), SCENE.replace("A note", "Another")).unwrap();
    (0..2).for_each(|_| bench.reopen());
    assert_eq!(bench.pace(), Some(30.into()));
    bench.harness.get_by_label("Unsaved from last time: a.pace, the scene");
    bench.press("Restore");
    assert_eq!((bench.pace(), bench.kept_files()), (Some(12.5.into()), 1));
    bench.save();
    bench.session().leave();
    assert!(bench.read("s.ron").contains("Another") && bench.read("s.ron").contains("\"marker\": (1, 1)"));
    assert_eq!(bench.kept_files(), 0);

    bench.reopen();
    bench.tweak("pace", Scope::Kind, 1.0);
    bench.session().leave();
    bench.reopen();
    bench.press("Discard");
    assert_eq!((bench.pace(), bench.kept_files()), (Some(12.5.into()), 0));
}

#[test]
fn the_frozen_file_of_unsaved_changes_is_restored() {
    let frozen = include_bytes!("../../../tests/frozen/studio/version_1.unsaved");
    let script = b"return agent { params = { pace = 1, home = vec(0, 0), word = 'x' }, personalities = { shy = {} } }";
    let scene = br#"(level: (file: "l.txt"), agents: [(kind: "a", count: 2, personality: "shy")])"#;
    let mut bench =
        Bench::of(&[("s.ron", scene), ("a.lua", script), ("l.txt", b"..\n..\n"), (".s.ron.1.unsaved", frozen)], 1.0);
    bench.reopen();
    bench.press("Restore");
    let simulation = &bench.session().simulation;
    let params = ["pace", "home", "word"].map(|name| simulation.agent(AgentId(2)).unwrap().param(name).unwrap());
    assert_eq!(params, [2.5.into(), Data::Point([3.0, 4.0]), "y".into()]);
    assert_eq!((simulation.agents().len(), simulation.obstacles().len()), (3, 1));
}
