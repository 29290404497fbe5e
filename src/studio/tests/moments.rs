//! Finding a tick on the timeline: lanes, pausing, searching and findings.

use egui::Key;
use egui_kittest::kittest::Queryable;

use super::{Bench, Nobody};
use crate::AgentId;
use crate::files::Project;
use crate::simulation::Loader;
use crate::simulation::control::until::Until;
use crate::studio::Session;

const SCENE: &[u8] = br#"(agents: [(kind: "a", at: (200, 200), params: {"period": 50}), (kind: "a", at: (600, 200))])"#;
/// It is `busy` from the tick after each multiple of its period, for ten ticks.
const SCRIPT: &[u8] = b"return agent { params = { period = 70 }, memory = { n = 0 }, start = 'idle',
    think = function(me)
      me.memory.n = me.memory.n + 1
      return world.tick >= 10 and world.tick % me.params.period < 10 and 'busy' or 'idle'
    end,
    on = { ping = function() end },
    states = { idle = {}, busy = { enter = function(me) me:send('ping') end }, spare = {} } }";

fn bench() -> Bench {
    Bench::of(&[("s.ron", SCENE), ("a.lua", SCRIPT)], 1.0)
}

fn run_until_paused(session: &mut Session) -> (u32, Option<u32>) {
    session.is_paused = false;
    while !session.is_paused && session.tick() < 1000 {
        session.update(0.05, &mut Nobody);
    }
    (session.tick(), session.chosen)
}

fn hits(session: &Session) -> Vec<(u32, u32)> {
    session.finder.search.as_ref().unwrap().hits.iter().map(|hit| (hit.tick, hit.id)).collect()
}

#[test]
fn every_lane_of_the_savanna_agrees_with_the_states_tick_by_tick_across_a_change() {
    let mut session = Session::new(Loader::of(Project::built_in("savanna")).load().unwrap());
    let mut states = Vec::new();
    for step in 0..1100 {
        if step == 700 {
            session.skip(-200);
            while session.update(0.0, &mut Nobody) {}
            session.run_line("by_id(3):remove() world:spawn('gazelle')").unwrap();
        }
        states.truncate(session.tick() as usize);
        let state = |id: u32| session.simulation.agent(AgentId(id)).and_then(|it| it.state()).map(str::to_owned);
        states.push(Vec::from_iter((1..=39).map(state)));
        session.skip(1);
        while session.update(0.0, &mut Nobody) {}
    }
    for (states, tick) in states.iter().zip(0..) {
        for (state, id) in states.iter().zip(1..) {
            let stay = session.history.lanes.of(id).unwrap().iter().rfind(|stay| stay.0 <= tick);
            assert_eq!(stay.and_then(|stay| stay.1.as_deref()), state.as_deref(), "{id} on {tick}");
        }
    }
}

#[test]
fn each_chosen_agent_has_a_lane_and_a_click_on_it_goes_to_the_switch() {
    let mut bench = bench();
    bench.play(120);
    bench.click([200.0, 200.0]);
    bench.harness.input_mut().modifiers = egui::Modifiers::SHIFT;
    bench.click([600.0, 200.0]);
    bench.harness.input_mut().modifiers = egui::Modifiers::NONE;
    bench.harness.get_by_label("lane of a 1: idle, busy, idle, busy, idle");
    let (lane, track) = (
        bench.harness.get_by_label("lane of a 2: idle, busy, idle").rect(),
        bench.harness.get_by_label("timeline").rect(),
    );
    let at = egui::pos2(track.left() + 6.0 + (track.width() - 12.0) * 100.0 / 1800.0, lane.center().y);
    bench.drag(at, at);
    assert_eq!(bench.session().tick(), 81);
}

#[test]
fn it_pauses_each_time_that_a_condition_comes_to_hold_and_again_after_a_rewind() {
    for (condition, expected) in [
        ("state busy", [(51, 1), (71, 2), (101, 1)]),
        ("message ping", [(52, 2), (72, 1), (102, 2)]),
        ("me.memory.n % me.params.period > 45", [(46, 1), (96, 1), (116, 2)]),
    ] {
        let mut bench = bench();
        let session = bench.session();
        session.pause_on(condition);
        for _ in 0..2 {
            assert_eq!(
                [(); 3].map(|()| run_until_paused(session)),
                expected.map(|(tick, id)| (tick, Some(id))),
                "{condition}"
            );
            session.seek(3);
            while session.update(0.0, &mut Nobody) {}
        }
    }
}

#[test]
fn the_flag_pauses_even_on_what_holds_from_the_start() {
    let mut bench = bench();
    let until = Until::new("me.id == 2", bench.session().simulation.inspect()).unwrap();
    bench.harness.state_mut().wait_for(until);
    assert_eq!(run_until_paused(bench.session()), (1, Some(2)));
}

#[test]
fn a_search_finds_the_past_with_its_edits_and_leaves_the_present_alone() {
    let mut bench = bench();
    bench.play(90);
    bench.session().run_line("by_id(1).memory.n = -30").unwrap();
    bench.play(70);
    let future = bench.session().simulation.state_digest();
    bench.session().skip(-25);
    bench.settle();
    bench.key(Key::Slash);
    bench.enter("me.memory.n == 7");
    bench.key(Key::Slash);
    bench.enter("me.memory.n == 20");
    assert_eq!((hits(bench.session()), bench.session().tick()), (vec![(20, 1), (20, 2), (140, 1)], 135));
    bench.press("Next");
    assert_eq!((bench.session().tick(), bench.session().chosen), (140, Some(1)));
    bench.press("Only the selected");
    bench.press("Message ⏷");
    bench.press("ping");
    bench.press("Search the past");
    assert_eq!(hits(bench.session()), [(72, 1), (142, 1)]);
    bench.play(20);
    assert_eq!((bench.session().simulation.state_digest(), bench.session().history.end), (future, 160));
}

#[test]
fn a_finding_leads_to_its_moment_and_stays_listed() {
    let scene = br#"(obstacles: [Wall(from: (230, 0), to: (230, 400))], agents: [(kind: "a", at: (200, 200))])"#;
    let script = b"return agent { steer = seek(vec(400, 200)), start = 'on', states = { on = {}, off = {} } }";
    let mut bench = Bench::of(&[("s.ron", scene), ("a.lua", script)], 1.0);
    bench.play(400);
    bench.press("Findings ⚠ 1");
    bench.harness.get_by_label("a never entered off");
    bench.harness.get_by_label_contains("a 1 is stuck in on").click();
    bench.settle();
    assert_eq!((bench.session().tick(), bench.session().chosen), (60, Some(1)));
    bench.harness.get_by_label_contains("a 1 is stuck in on");
}
