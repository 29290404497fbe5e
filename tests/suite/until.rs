//! `--until`.

use serde_json::{Value, json};

use crate::support::*;

const SCENE: &str = r#"(seconds: 3, agents: [(kind: "rock"), (kind: "a", params: {"rate": 1}),
    (kind: "a", name: "keen", params: {"rate": 3})])"#;
const SCRIPT: &str = "return agent { params = { rate = 0 }, memory = { n = 0, list = {} }, steer = wander(),
    think = function(me)
      me.memory.n = me.memory.n + me.params.rate
      me.memory.luck = math.random()
      if me.memory.n == 60 then me:send('cry', { to = 'a', delay = 0.1 }) return 'inner' end
    end,
    on = { cry = function() end }, start = 'idle', states = { idle = {}, outer = { states = { inner = {} } } } }";

fn project() -> Folder {
    Folder::with(&[("s.ron", SCENE), ("a.lua", SCRIPT), ("rock.lua", "return agent {}")])
}

fn until(folder: &Folder, words: &str, condition: &str, status: i32) -> (String, String) {
    let output = folder.command(words).args(["--until", condition]).output().unwrap();
    let [out, error] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    assert_eq!(output.status.code(), Some(status), "{condition}\n{out}{error}");
    (out, error)
}

fn summary(folder: &Folder, condition: &str) -> Value {
    serde_json::from_str(&until(folder, "sim s.ron --json", condition, 0).0).unwrap()
}

#[test]
fn it_ends_after_the_first_tick_on_which_the_condition_holds_and_says_for_whom() {
    let folder = project();
    // The rock has no `n`, which is an error for it alone. The keen one gains 3 a tick, and the other 1.
    for (condition, tick, id) in [
        ("me.memory.n > 100", 34, 3),
        ("me.params.rate == 1 and me.memory.n >= 7 -- a comment", 7, 2),
        ("-me.memory.n < -5", 2, 3),
        ("me == by_id(2) and world.tick == 5", 5, 2),
        ("state outer", 20, 3),
        ("state 'inner'", 20, 3),
        ("message cry", 26, 2),
    ] {
        let found = summary(&folder, condition);
        assert_eq!([&found["ticks"], &found["until"]["id"]], [&json!(tick), &json!(id)], "{condition}");
    }
    for words in ["sim s.ron", "run s.ron --headless"] {
        assert!(until(&folder, words, "me.memory.n > 10", 0).0.contains("holds for a 3 (\"keen\"), on tick 4"));
    }
}

#[test]
fn asking_changes_nothing_in_the_run() {
    let folder = project();
    folder.run("sim s.ron --trace plain.csv", 0);
    let meddler = "math.random() > 2 or rawset(me.memory, 'n', 59) == nil or pcall(me.remove, me)";
    assert!(until(&folder, "sim s.ron --trace asked.csv", meddler, 0).0.contains("never held"));
    assert!(folder.read("plain.csv") == folder.read("asked.csv"));
    assert_eq!(summary(&folder, meddler)["until"], Value::Null);
}

#[test]
fn with_no_agents_left_it_is_asked_of_the_director() {
    let folder = Folder::with(&[("s.ron", ONE), ("a.lua", "return agent { body = { lifespan = 0.5 } }")]);
    assert_eq!(summary(&folder, "world:count() == 0")["ticks"], 30);
}

#[test]
fn a_condition_that_cannot_hold_is_an_error_with_a_hint() {
    let folder = project();
    for (condition, status, words) in [
        ("", 2, "the condition is empty"),
        ("me.speed != 1", 2, "`~=`"),
        ("me.state == idle", 2, "`idle` is not defined"),
        ("me.memory.m > 1", 1, "it failed for every agent: attempt to compare"),
        ("me.sped > 1", 1, "did you mean `speed`?"),
        ("me:remove()", 1, "a condition may only look"),
        ("state iner", 1, "did you mean `inner`?"),
        ("message cri", 1, "did you mean `cry`?"),
        ("(function() while true do end end)()", 1, "ran for too long"),
    ] {
        let error = until(&folder, "sim s.ron", condition, status).1;
        assert!(error.contains(words), "{condition}: {error}");
    }
}
