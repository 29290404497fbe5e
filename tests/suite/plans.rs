//! The `plan` node.

use ethogram::{AgentId, Data, Loader, Simulation};

use crate::support::*;

/// `deed` prints its name, takes a second, and then sets a memory unless `broken` names it.
const BURGLAR: &str = r#"
local function has(key) return function(me) return me.memory[key] end end
local function deed(name, key)
  return sequence {
    action(function() print(name) end), wait(1),
    action(function(me) if me.memory.broken == name then return false end me.memory[key] = true end),
  }
end
return agent {
  params = { noise = 5 }, personalities = { brute = { noise = 1 } },
  on = { ["set"] = function(me, message) me.memory[message.data[1]] = message.data[2] end },
  tree = sequence { selector { plan {
    facts = { open = has "open", rich = has "rich", fed = has "fed", key = false },
    goal = "rich",
    actions = {
      fetch = { gives = "key", deed("fetch", "fetched") },
      unlock = { needs = "key", gives = "open", deed("unlock", "open") },
      smash = { gives = "open", cost = param "noise", deed("smash", "open") },
      steal = { needs = "open", gives = "rich", deed("steal", "rich") },
      eat = { gives = "fed", deed("eat", "ate") },
    },
  }, action(function() print "no plan" end) }, wait(999) },
}"#;

fn set(simulation: &mut Simulation, key: &str, value: impl Into<Data>) {
    simulation.send(AgentId(1), "set", Data::List(vec![key.into(), value.into()])).unwrap();
}

fn deeds(simulation: &mut Simulation, time: f64) -> String {
    seconds(simulation, time);
    printed(simulation).join(" ")
}

#[test]
fn costs_that_are_params_make_personalities_solve_one_problem_differently() {
    let brute = ONE.replace("heading: 0", r#"personality: "brute""#);
    assert_eq!(deeds(&mut one(BURGLAR), 5.0), "fetch unlock steal");
    assert_eq!(deeds(&mut world(&brute, &[("a", BURGLAR)]), 5.0), "smash steal");
}

#[test]
fn it_plans_round_an_action_that_fails_and_fails_itself_when_nothing_is_left() {
    for (broken, expected) in [("unlock", "fetch unlock smash steal"), ("steal", "fetch unlock steal no plan")] {
        let mut simulation = one(BURGLAR);
        set(&mut simulation, "broken", broken);
        assert_eq!(deeds(&mut simulation, 20.0), expected);
    }
}

#[test]
fn a_change_of_fact_cuts_an_action_short_only_if_the_new_plan_begins_with_another() {
    let mut simulation = one(BURGLAR);
    assert_eq!(deeds(&mut simulation, 0.5), "fetch");
    set(&mut simulation, "fed", true);
    assert_eq!(deeds(&mut simulation, 0.6), "unlock");
    set(&mut simulation, "open", true);
    assert_eq!(deeds(&mut simulation, 0.1), "steal");
    set(&mut simulation, "open", false);
    assert_eq!(deeds(&mut simulation, 5.0), "unlock steal");
}

#[test]
fn an_action_is_repeated_until_its_fact_holds_but_only_once_in_a_tick() {
    let mut simulation = one("memory = { hits = 0 }, tree = plan { goal = 'down', facts = { down = function(me) return me.memory.hits >= 5 end },
        actions = { hit = { gives = 'down', action(function(me) me.memory.hits += 1 end) } } }");
    for expected in [1, 2, 3, 4, 5, 5, 5] {
        ticks(&mut simulation, 1);
        assert_eq!(memory(&simulation, 1, "hits"), Data::Number(expected.into()));
    }
}

#[test]
fn it_falls_back_on_a_later_goal_and_tries_the_earlier_again() {
    let mut simulation = one(&BURGLAR.replace(r#"goal = "rich""#, r#"goals = { "rich", "fed" }, retry = 2.5"#));
    set(&mut simulation, "broken", "steal");
    assert_eq!(deeds(&mut simulation, 5.9), "fetch unlock steal eat eat eat steal");
    set(&mut simulation, "broken", false);
    assert_eq!(deeds(&mut simulation, 1.5), "eat");
    assert_eq!(memory(&simulation, 1, "rich"), Data::Flag(true));
}

#[test]
fn a_cost_function_is_asked_on_planning_and_may_rule_an_action_out() {
    for (cost, expected) in
        [("0.5", "smash steal"), ("math.huge", "fetch unlock no plan"), ("nil", "fetch unlock no plan")]
    {
        let mut simulation = one(&BURGLAR.replace("param \"noise\"", &format!("function() return {cost} end")));
        set(&mut simulation, "broken", "unlock");
        assert_eq!(deeds(&mut simulation, 5.0), expected);
    }
}

#[test]
fn a_plan_carries_on_through_a_save_a_rewind_and_a_reload_and_follows_an_edit() {
    let folder = Folder::with(&[("s.ron", ONE), ("a.lua", BURGLAR)]);
    let mut simulation = folder.load("s.ron");
    assert_eq!(deeds(&mut simulation, 1.5), "fetch unlock");
    let (moment, saved) = (simulation.snapshot(), simulation.save().unwrap());
    assert_eq!(deeds(&mut Loader::file(folder.path("s.ron")).resume("save", &saved).unwrap(), 0.6), "steal");
    let open_already = r#"bribe = { needs = "key", gives = "rich", cost = 0.5, deed("bribe", "rich") }, eat ="#;
    for (from, to, expected) in
        [("", "", "steal"), ("noise = 5", "noise = 0.5", "smash"), ("eat =", open_already, "bribe")]
    {
        simulation.restore(&moment).unwrap();
        folder.write("a.lua", BURGLAR.replace(from, to));
        simulation.reload().unwrap();
        assert_eq!(deeds(&mut simulation, 0.6), expected);
    }
}

/// Sixty chores in any order have 2^60 sets of facts.
fn chores(needs_of_last: &str, more: &str) -> String {
    format!(
        "local facts, all, actions = {{ done = false, x = false, y = false }}, {{}}, {{ {more} }}
for n = 1, 60 do
  facts['f' .. n], all[n] = false, 'f' .. n
  actions['a' .. n] = {{ gives = 'f' .. n, cost = n / 10 }}
end
for _, fact in ipairs {{ {needs_of_last} }} do table.insert(all, fact) end
actions.finish = {{ needs = all, gives = 'done', action(function() print 'finished' end) }}
return agent {{ tree = sequence {{ plan {{ facts = facts, goal = 'done', actions = actions }}, wait(9) }} }}"
    )
}

#[test]
fn a_wide_problem_is_solved_within_the_bound() {
    assert_eq!(deeds(&mut one(&chores("", "")), 0.1), "finished");
}

#[cfg(feature = "cli")]
#[test]
fn explain_shows_the_plan_or_what_is_missing_and_check_warns_of_a_goal_out_of_reach() {
    let explain = |script: &str, ticks: u32| {
        let folder = Folder::with(&[("s.ron", ONE), ("a.lua", script)]);
        (folder.run(&format!("sim s.ron --ticks {ticks} --explain 1"), 0).0, folder.run("check a.lua", 0).1)
    };
    let (out, warnings) = explain(BURGLAR, 90);
    let plan = "plan\n  Goal: rich. Planned from scratch. The plan costs 3.\n    1. fetch, done\n    2. unlock  <- now\n    3. steal\n";
    assert!(out.contains(plan) && out.contains("key = true, open = false") && warnings.is_empty(), "{out}{warnings}");

    let no_smashing = BURGLAR.replace("param \"noise\"", "math.huge");
    let (out, warnings) =
        explain(&no_smashing.replace("fetch = { gives", "fetch = { needs = { fed = false, rich = true }, gives"), 1);
    assert!(
        out.contains("No plan: `key` is missing: `steal` needs `open`, and `unlock` needs `key`, and `fetch`"),
        "{out}"
    );
    assert!(warnings.is_empty(), "{warnings}");
    let (out, _) = explain(&no_smashing.replace("fetch = { gives = \"key\"", "fetch = { gives = \"fed\""), 1);
    assert!(out.contains("`unlock` needs `key`, and no action gives that"), "{out}");
    let (_, warnings) = explain(&BURGLAR.replace("gives = \"rich\"", "gives = \"fed\""), 1);
    assert!(warnings.contains("no action can reach the goal `rich`") && warnings.contains("a.lua:14"), "{warnings}");

    let either = "p = { gives = { 'x', y = false } }, q = { gives = { 'y', x = false } }";
    assert!(explain(&chores("'x', 'y'", either), 30).0.contains("No plan: the search gave up"));
}

#[test]
fn mistakes_in_a_plan_have_a_line_and_a_hint() {
    for (from, to, line, complaint, hint) in [
        ("needs = \"key\"", "needs = \"kye\"", 17, "`kye` is not in this plan's `facts`", "`key`"),
        ("needs = \"key\"", "need = \"key\"", 17, "`need` is not part of an action", "`needs`"),
        ("needs = \"key\"", "needs = { key = 3 }", 17, "the number 3", "a quantity"),
        ("needs = \"key\"", "needs = { 'key', key = false }", 17, "both true and false", "take one out"),
        ("gives = \"fed\",", "", 20, "gives nothing", "gives ="),
        ("gives = \"fed\",", "gives = 'fed', wait(1),", 20, "has 2 nodes", "sequence"),
        ("deed(\"eat\", \"ate\")", "function() end", 20, "expected a tree node", "action(...)"),
        ("param \"noise\"", "0", 18, "at least 0.001", "math.huge"),
        ("noise = 1", "noise = -1", 10, "at least 0.001", "used as `cost`"),
        ("key = false", "key = 0", 13, "the fact `key` cannot be", "key = false"),
        ("goal = \"rich\"", "goal = {}", 14, "must name a fact", "goal ="),
        ("goal = \"rich\"", "goals = { rich = true }", 14, "must be a list", "goals ="),
        ("goal = \"rich\",", "", 12, "either `goal` or `goals`", "goal ="),
    ] {
        let error = first_problem(loader(ONE, &[("a", &BURGLAR.replace(from, to))]));
        assert!(error.message().contains(complaint) && error.hint().unwrap().contains(hint), "{error}");
        assert_eq!(error.line(), Some(line), "{error}");
    }
    let error = first_problem(loader(ONE, &[("a", &chores("", "").replace("1, 60", "1, 70"))]));
    assert!(error.message().contains("at most 64 facts"), "{error}");
}

#[test]
fn a_retry_that_fails_lets_the_running_action_go_on_from_where_it_was() {
    let note = |word: &str| format!("action(function() print '{word}' end)");
    let script = |attempt: &str, work: &str| {
        format!(
            "tree = sequence {{ selector {{ plan {{ facts = {{ a = false, b = false }}, goals = {{ 'a', 'b' }}, retry = 2, actions = {{
               first = {{ gives = 'a', sequence {{ {}, invert {{ {attempt} }} }} }},
               second = {{ gives = 'b', sequence {{ {}, {work}, {} }} }} }} }}, wait(99) }} }}",
            note("try"), note("start"), note("done")
        )
    };
    // Each attempt takes half a second, which does not count towards the wait.
    let mut simulation = one(&script("wait(0.5)", "wait(5)"));
    assert_eq!(deeds(&mut simulation, 6.45), "try start try try");
    assert_eq!(deeds(&mut simulation, 0.1), "done try");

    // It has to walk back to its work, so the retries thin out until it can finish.
    let mut simulation = one(&script("go_to(vec(-60, 0))", "go_to(vec(60, 0)), wait(5)"));
    assert!(deeds(&mut simulation, 40.0).contains("done"));
}
