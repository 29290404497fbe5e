//! An error belongs to one call, and the machine does not change a run.

use ethogram::{Data, Simulation};

use crate::support::*;

/// Odd agents fail until a tick. Each counts the calls that began, and those that finished.
fn crowd(count: usize, failure: &str, until: u32) -> (String, String) {
    let script = format!(
        "memory = {{ began = 0, done = 0 }}, think = function(me) me.memory.began += 1
         if me.id % 2 == 1 and world.tick < {until} then {failure} end\n me.memory.done += 1 end"
    );
    (format!(r#"(agents: [(kind: "a", count: {count})])"#), script)
}

fn run(simulation: &mut Simulation, ticks: usize) {
    (0..ticks).for_each(|_| simulation.step());
}

/// For the odd agents and for the even.
fn counts(simulation: &Simulation, key: &str) -> [Vec<u32>; 2] {
    let count = |agent: ethogram::Agent| if let Data::Number(count) = agent.memory(key) { count as u32 } else { 0 };
    [0, 1].map(|first| simulation.agents().skip(first).step_by(2).map(count).collect())
}

#[test]
fn an_error_ends_one_call_and_its_line_is_reported_once_with_a_count() {
    let (scene, script) = crowd(6, "error('agent ' .. me.id)", 40);
    let mut simulation = world(&scene, &[("a", &script)]);
    run(&mut simulation, 50);
    assert_eq!(counts(&simulation, "done"), [vec![10; 3], vec![50; 3]]);
    let errors = errors(&simulation);
    assert_eq!((errors.len(), errors[0].line(), simulation.take_log().len()), (1, Some(2), 1));
    assert!(errors[0].to_string().contains("it has failed 120 times"), "{}", errors[0]);
}

#[test]
fn a_crowd_that_keeps_failing_takes_turns_and_recovers_and_a_save_repeats_that() {
    let (scene, script) = crowd(4000, "local _ = me.memory.missing.x", 60);
    let mut simulation = world(&scene, &[("a", &script)]);
    run(&mut simulation, 30);
    let mut resumed = loader(&scene, &[("a", &script)]).resume("save", &simulation.save().unwrap()).unwrap();
    run(&mut simulation, 30);
    let [failing, healthy] = counts(&simulation, "began");
    // Three calls each, and then a hundred a tick between them.
    assert!(failing.iter().sum::<u32>() <= 3 * 2000 + 60 * 100 && healthy == vec![60; 2000]);
    run(&mut simulation, 30);
    assert!(counts(&simulation, "done")[0].iter().all(|done| *done >= 10));
    run(&mut resumed, 60);
    assert_eq!(resumed.state_digest(), simulation.state_digest());
    assert_eq!(errors(&resumed)[0].to_string(), errors(&simulation)[0].to_string());
}

#[test]
fn runaways_are_held_back_only_for_themselves_and_come_back() {
    for failure in
        ["while true do end", "while true do local _ = ('x'):rep(1e5) end", "local function f() return 1 + f() end f()"]
    {
        let (scene, script) = crowd(200, failure, 5);
        let mut simulation = world(&scene, &[("a", &script)]);
        run(&mut simulation, 30);
        let [failing, healthy] = counts(&simulation, "done");
        assert!(
            failing.iter().all(|done| *done >= 15) && healthy == vec![30; 100],
            "{failure}: {failing:?} {healthy:?}"
        );
    }
}

#[test]
fn a_failing_enter_or_exit_is_never_skipped() {
    let script = "memory = { began = 0 }, start = 'one', states = { two = { think = function() return 'one' end },
      one = { think = function() return 'two' end, enter = function(me) me.memory.began += 1 error 'no' end } }";
    let mut simulation = world(r#"(agents: [(kind: "a", count: 400)])"#, &[("a", script)]);
    run(&mut simulation, 20);
    assert_eq!(counts(&simulation, "began"), [vec![11; 200], vec![11; 200]]);
}

#[test]
fn a_weak_table_in_memory_keeps_what_it_holds() {
    let mut simulation = one("enter = function(me) me.memory.weak = setmetatable({ {}, {} }, { __mode = 'v' }) end,
      think = function(me) for _ = 1, 20 do local _ = table.create(1e4) end me.memory.held = #me.memory.weak end");
    ticks(&mut simulation, 100);
    assert_eq!(memory(&simulation, 1, "held"), 2.into());
}

#[cfg(all(feature = "cli", unix))]
#[test]
fn waiting_for_the_processor_does_not_count_and_a_runaway_is_stopped_with_no_thread() {
    let think = |work: &str| format!("return agent {{ think = function() {work} end }}");
    let folder = Folder::with(&[("s.ron", ONE), ("a.lua", &think("for i = 1, 5e5 do math.sin(i) end"))]);
    let start = |is_bare: bool| {
        let mut command = folder.command("sim s.ron --ticks 1");
        command.envs(is_bare.then_some(("ETHOGRAM_BARE", "1")));
        Running(command.stdout(std::process::Stdio::null()).stderr(std::process::Stdio::null()).spawn().unwrap())
    };
    for is_bare in [false, true] {
        let mut running = start(is_bare);
        while running.0.try_wait().unwrap().is_none() {
            running.signal("STOP");
            std::thread::sleep(std::time::Duration::from_millis(70));
            running.signal("CONT");
        }
        assert!(running.0.wait().unwrap().success());
    }
    for work in ["while true do end", "while true do local _ = ('x'):rep(1e6) end", "while true do pcall(error) end"] {
        folder.write("a.lua", think(work));
        assert_eq!(start(true).0.wait().unwrap().code(), Some(1), "{work}");
    }
}
