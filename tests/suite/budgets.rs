//! The share of time that each personality spends in each state.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use crate::support::*;

/// It works for `shift` ticks in every hundred.
const WORKER: &str = r#"return agent {
  params = { shift = 50 }, personalities = { idler = { shift = 10 }, ["<b>&"] = { with = { states = { sing = {} } } } },
  think = function(me) return world.tick % 100 < me.params.shift and "work" or "sleep" end,
  start = "day", states = { day = { states = { work = {} } }, sleep = {}, never = {} },
}"#;

fn project() -> Folder {
    let scene =
        r#"(agents: [(kind: "a", count: 5, personality: {"idler": 2, "": 2, "idler <b>&": 1}), (kind: "rock")])"#;
    Folder::with(&[("s.ron", scene), ("a.lua", WORKER), ("rock.lua", "return agent {}")])
}

fn budget(folder: &Folder, words: &str) -> Value {
    serde_json::from_str::<Value>(&folder.run(&format!("sim {words} --json --budget"), 0).0).unwrap()["budget"].clone()
}

fn rounded(value: &Value) -> Value {
    match value.as_object() {
        Some(map) => map.iter().map(|(key, value)| (key.clone(), rounded(value))).collect(),
        None => json!((value.as_f64().unwrap() * 1e6).round() / 1e6),
    }
}

#[test]
fn shares_are_those_that_the_script_sets_and_a_resumed_run_gives_the_same() {
    let folder = project();
    let expected = json!({ "a": {
        "": { "never": 0.0, "sleep": 0.5, "work": 0.5 },
        "idler": { "never": 0.0, "sleep": 0.9, "work": 0.1 },
        "idler <b>&": { "never": 0.0, "sing": 0.0, "sleep": 0.9, "work": 0.1 },
    } });
    assert_eq!(rounded(&budget(&folder, "s.ron --ticks 300")), expected);
    folder.run("sim s.ron --ticks 130 --save day.save", 0);
    assert_eq!(budget(&folder, "s.ron --resume day.save --ticks 170"), budget(&folder, "s.ron --ticks 300"));

    let table = folder.run("sim s.ron --ticks 300 --budget", 0).0;
    let rows: Vec<String> = table.lines().map(|row| row.split_whitespace().collect::<Vec<_>>().join(" ")).collect();
    assert!(
        rows.contains(&"a never sing sleep work".into()) && rows.contains(&"idler 0.0% - 90.0% 10.0%".into()),
        "{table}"
    );
    assert!(!folder.run("sim s.ron --ticks 1 --json", 0).0.contains("budget"));
}

#[test]
fn the_budget_agrees_with_a_count_of_the_traces_rows() {
    let (folder, mut rows) = (Folder::with(&[]), BTreeMap::<String, f64>::new());
    let found = budget(&folder, "cowboy --seconds 20 --trace t.csv");
    for row in folder.read("t.csv").lines().map(|row| row.split(',').collect::<Vec<_>>()) {
        if row[3] == "sheep" && row[0] != "0" {
            *rows.entry(row[5].into()).or_default() += 1.0;
        }
    }
    assert!(rows.len() > 1);
    for (state, count) in &rows {
        assert!(
            (found["sheep"][""][state].as_f64().unwrap() - count / rows.values().sum::<f64>()).abs() < 1e-9,
            "{state}"
        );
    }
}

#[test]
fn a_sweep_has_the_budget_as_bars_and_when_asked_as_columns() {
    let folder = project();
    let sweep = "sweep s.ron --ticks 100 --vary a.shift=25,75 --seeds 2 --plot bars.svg";
    assert!(folder.run(sweep, 0).0.starts_with("a.shift,seed,error\n"));
    let (svg, table) = (folder.read("bars.svg"), folder.run(&format!("{sweep} --budget"), 0).0);
    let bars = |width: &str, tip: &str| svg.lines().filter(|it| it.contains(width) && it.contains(tip)).count();
    assert_eq!([bars("width=\"120.0\"", "work 25.0%"), bars("width=\"360.0\"", "work 75.0%")], [3, 3]);
    assert!(svg.contains("idler &lt;b&gt;&amp;") && svg == folder.read("bars.svg"));

    let rows: Vec<Vec<&str>> = table.lines().map(|row| row.split(',').collect()).collect();
    let column = rows[0].iter().position(|name| *name == "budget.a.idler.sleep").unwrap();
    assert!((rows[4][column].parse::<f64>().unwrap() - 0.25).abs() < 1e-9);
}
