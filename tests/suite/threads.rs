//! Simulations that move between threads, and run side by side.

use std::cell::Cell;
use std::rc::Rc;
use std::sync::Arc;
use std::thread;

use ethogram::{Data, Loader, Simulation};

use crate::support::*;

fn savanna(seed: u64) -> Loader {
    Loader::file(checkout().join("scenes/savanna.ron")).seed(seed)
}

fn after(mut simulation: Simulation, count: usize) -> Simulation {
    ticks(&mut simulation, count);
    simulation
}

#[test]
fn several_run_at_once_and_each_runs_as_it_does_alone() {
    let alone: Vec<State> = (1..=4).map(|seed| after(savanna(seed).load().unwrap(), 90).state_digest()).collect();
    // All are made here, and so share this thread's compiled scripts. Each then reloads on its own thread.
    let made: Vec<Simulation> = (1..=4).map(|seed| savanna(seed).load().unwrap()).collect();
    let run = |mut simulation: Simulation| {
        simulation.restart();
        after(simulation, 90).state_digest()
    };
    let running: Vec<_> = made.into_iter().map(|simulation| thread::spawn(move || run(simulation))).collect();
    assert_eq!(running.into_iter().map(|thread| thread.join().unwrap()).collect::<Vec<_>>(), alone);
}

#[test]
fn a_run_that_changes_thread_on_every_tick_is_the_same_run_and_its_snapshots_go_anywhere() {
    let (mut simulation, expected) = (savanna(1).load().unwrap(), after(savanna(1).load().unwrap(), 40).state_digest());
    let start = simulation.snapshot();
    for _ in 0..40 {
        let left_behind = simulation.snapshot();
        let elsewhere = thread::spawn(|| after(simulation, 1));
        drop(left_behind);
        simulation = elsewhere.join().unwrap();
    }
    assert_eq!(simulation.state_digest(), expected);
    let again = thread::spawn(move || simulation.restore(&start).map(|()| after(simulation, 40).state_digest()));
    assert_eq!(again.join().unwrap().unwrap(), expected);
}

#[test]
fn an_endless_loop_is_stopped_on_whichever_thread_it_runs() {
    let mut simulation = one("think = function() while true do end end");
    let found = thread::spawn(move || {
        simulation.step();
        errors(&simulation)
    });
    assert!(found.join().unwrap()[0].message().contains("ran for too long"));
}

#[test]
fn a_function_that_is_not_send_is_neither_called_nor_dropped_on_another_thread() {
    let (calls, shared) = (Rc::new(Cell::new(0)), Arc::new(7));
    let (counted, read) = (calls.clone(), shared.clone());
    let script = "think = function(me) me.memory.got = game.anywhere()\ngame.here() end";
    let mut simulation = loader(ONE, &[("a", script)])
        .function("here", move |_| Ok(counted.replace(counted.get() + 1).into()))
        .sync_function("anywhere", move |_| Ok((*read).into()))
        .load()
        .unwrap();
    ticks(&mut simulation, 1);
    let elsewhere = thread::spawn(move || {
        simulation.step();
        (errors(&simulation).remove(0), memory(&simulation, 1, "got"))
    });
    let (error, got) = elsewhere.join().unwrap();
    assert_eq!((error.line(), got), (Some(2), Data::Number(7.0)));
    assert!(error.hint().unwrap().contains("sync_function"));
    assert_eq!((calls.get(), Rc::strong_count(&calls), Arc::strong_count(&shared)), (1, 2, 1));
}
