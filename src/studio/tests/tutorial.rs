//! The tutorial, followed click by click.

use egui::{Event, Key};
use egui_kittest::kittest::Queryable;

use super::{Bench, Nobody};
use crate::{AgentId, Simulation};

const TUTORIAL: &str = include_str!("../../../docs/tutorial.md");

impl Bench {
    /// Clicks something that the tutorial tells the reader to.
    fn follow(&mut self, name: &str) {
        assert!(TUTORIAL.contains(&format!("**{name}**")), "{name}");
        let is_it = |label: String| label.trim_end() == name;
        self.harness.get_all_by(|node| node.label().is_some_and(is_it)).last().unwrap().click();
        self.settle();
    }

    fn guard(&mut self) -> crate::Agent<'_> {
        self.session().simulation.agent(AgentId(1)).unwrap()
    }

    fn run_for(&mut self, seconds: u32) {
        let end = self.session().tick() + seconds * 60;
        while self.session().tick() < end {
            self.session().update(0.05, &mut Nobody);
        }
        self.settle();
    }
}

#[test]
fn it_leads_from_an_empty_folder_to_a_guard_with_a_personality_who_patrols_and_calls_out() {
    let (mut bench, empty) = (Bench::plain(), tempfile::tempdir().unwrap());
    bench.harness.state_mut().show_the_start_page();
    bench.settle();
    bench.follow("New project…");
    bench.browse_to(empty.path());
    bench.name("");
    bench.follow("Create");

    bench.follow("Obstacle");
    bench.drag(bench.on_screen([350.0, 250.0]), bench.on_screen([600.0, 400.0]));
    bench.follow("Path");
    let corners = [[250.0, 150.0], [700.0, 150.0], [700.0, 500.0], [250.0, 500.0]];
    corners.into_iter().chain([corners[0]]).for_each(|at| bench.click(at));
    ["Agents", "New kind…", "Guard", "Create"].into_iter().for_each(|name| bench.follow(name));
    bench.click([240.0, 140.0]);
    bench.follow("Edit level");
    bench.click([240.0, 140.0]);
    bench.slide("pace", 2.0);
    bench.follow("Save as personality…");
    bench.type_in("eager");
    bench.follow("Create");
    assert!(bench.typed().contains("\n    eager = { pace = 150 },\n  },\n"));
    bench.follow("Save");

    let mut saved = Simulation::load(empty.path().join("scenes/level.ron")).unwrap();
    let mut unvisited = Vec::from(corners);
    for _ in 0..900 {
        saved.step();
        let at = glam::Vec2::from(saved.agent(AgentId(1)).unwrap().position());
        unvisited.retain(|corner| at.distance((*corner).into()) > 30.0);
    }
    assert_eq!((saved.agent(AgentId(1)).unwrap().personality(), unvisited.len()), (Some("eager"), 0));

    ["File", "New kind…", "Player", "Create"].into_iter().for_each(|name| bench.follow(name));
    bench.click([500.0, 120.0]);
    bench.follow("Play the game");
    let before = bench.session().tick();
    bench.run_for(3);
    let after = bench.session().tick();
    assert_eq!(bench.guard().state(), Some("chase"));
    bench.key(Key::Escape);

    bench.session().skip(i64::from(before) - i64::from(after));
    bench.settle();
    let at = bench.guard().position();
    bench.click(at);
    bench.command(Key::F);
    bench.type_in("post or");
    [Key::Escape, Key::End, Key::Enter].into_iter().for_each(|key| bench.key(key));
    let line = TUTORIAL.lines().find_map(|line| line.strip_prefix("    ")).unwrap();
    line.chars().for_each(|letter| bench.harness.event(Event::Text(letter.into())));
    assert_eq!(bench.save(), "saved scenes/level.ron\nsaved behaviours/guard.lua");
    assert!(bench.typed().contains(&format!("or me.position\n        {line}\n      end,")));
    assert_eq!(bench.guard().speech(), None);
    bench.follow("▶");
    bench.run_for(2);
    let guard = bench.guard();
    assert_eq!((guard.state(), guard.speech()), (Some("chase"), Some("Halt!")));
}
