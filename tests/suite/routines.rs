//! Routines, as a designer writes them: what `await` gives, when a routine runs, and what cannot work.

use ethogram::{AgentId, Data, Simulation};

use crate::support::*;

pub const YARD: &str = r#"(world: (size: (800, 600), edges: Walls), markers: {"well": (300, 100), "shed": (100, 400)},
    obstacles: [Rect(at: (200, 120), size: (20, 120))], agents: [(kind: "a", name: "ann", at: (100, 100))])"#;

/// What a routine prints in some seconds. It then waits, so that it runs once.
fn prints(body: &str, time: f64) -> String {
    let mut simulation = world(YARD, &[("a", &format!("routine = function(me) {body}\nawait(wait(1e6)) end"))]);
    seconds(&mut simulation, time);
    printed(&mut simulation).join(" | ").replace('\t', " ")
}

#[test]
fn an_errand_moves_as_its_tree_does_bit_for_bit() {
    for extra in ["", "crowd = true,", "think_every = 0.3,", "body = { smooth = 0.2 },", "steer = wander(),"] {
        let steps =
            ["go_to 'well'", "wait(0.5)", "face { 'shed', within = 5 }", "timeout { 9, go_to 'shed' }", "wait(99)"];
        let awaits = String::from_iter(steps.map(|step| format!("await({step}) ")));
        let minds =
            [format!("tree = sequence {{ {} }}", steps.join(", ")), format!("routine = function() {awaits} end")];
        let [mut tree, mut routine] = minds.map(|mind| world(YARD, &[("a", &format!("{extra} {mind}"))]));
        for _ in 0..900 {
            [&mut tree, &mut routine].into_iter().for_each(|it| ticks(it, 1));
            assert_eq!(tree.hash(), routine.hash(), "{extra} on tick {}", tree.tick());
        }
        assert!(extra.contains("wander") || at(&routine, 1).distance(vec2(100.0, 400.0)) < 2.0);
    }
}

#[test]
fn await_gives_the_value_or_true_and_otherwise_false_and_the_reason() {
    let helpers = "local function give(...) await(wait(0.1)) return ... end ";
    for (node, expected) in [
        ("wait(0.1)", "true"),
        ("give()", "true"),
        ("give(4, 5)", "4 5"),
        ("give(false)", "false failed"),
        ("give(false, 'tired')", "false tired"),
        ("timeout { 1, ensure { give(7), function() end } }", "7"),
        ("timeout { 0.05, give(7) }", "false timeout"),
        ("sequence { give(7) }", "true"),
        ("parallel { wait(5), give(false, 'tired') }", "false tired"),
        ("routine(function(me) await(wait(0)) return me.name end)", "ann"),
        ("routine(function() return 3 end)", "3"),
        ("condition(function() return 8 end)", "8"),
        ("condition(function() end)", "false failed"),
        ("action(function() end)", "true"),
        ("go_to 'well'", "true"),
        ("go_to(vec(200, 120))", "false no_way"),
        ("go_to(function() end)", "false no_target"),
        ("cue(me, give(6))", "6"),
        ("cue(nil, wait(1))", "false no_target"),
    ] {
        assert_eq!(prints(&format!("{helpers} print(await({node}))"), 4.0), expected, "{node}");
    }
}

#[test]
fn it_starts_with_its_state_again_after_it_ends_and_is_abandoned_with_its_state() {
    let mut simulation = one("start = 'one', states = {
        one = { think = function() if world.tick == 8 then return 'two' end end, exit = function() print 'exit' end,
          routine = function() print('start', world.tick)
            await(ensure { wait(5 / 60), function() print('over', world.tick) end }) end },
        two = { routine = function() print('two', world.tick) await(wait(2 / 60)) return 'three', 'rested' end },
        three = { enter = function() print('three', world.tick) end } }");
    ticks(&mut simulation, 20);
    let expected = "start 0, over 5, start 6, over 8, exit, two 8, three 10";
    assert_eq!(printed(&mut simulation).join(", ").replace('\t', " "), expected);
}

#[test]
fn a_tree_and_routines_run_side_by_side_and_a_higher_branch_interrupts_one() {
    let mut simulation = one("routine = function() await(wait(3 / 60)) print 'own' await(wait(99)) end,
        tree = selector { sequence { condition(function() return world.tick == 5 end), action(function() print 'high' end) },
          routine(function() print 'low' await(ensure { wait(99), function() print 'left' end }) end) }");
    ticks(&mut simulation, 8);
    assert_eq!(printed(&mut simulation).join(" "), "low own high left low");
}

#[test]
fn a_directors_routine_runs_once_and_has_no_body() {
    let scene = r#"(director: "d", agents: [])"#;
    let director =
        |body: &str| loader(scene, &[("d", &format!("return director {{ routine = function(me)\n{body} end }}"))]);
    let body =
        "me:send('go', { to = me, delay = 0.1, data = 4 }) print(await(timeout { 1, receive 'go' }).data, world.tick)
        print(await(random_choice { action(function() return 1 end) }))";
    let mut simulation = director(body).load().unwrap();
    ticks(&mut simulation, 30);
    assert_eq!(printed(&mut simulation), ["4\t6", "true"]);
    let error = first_problem(director("await(go_to(vec(1, 1)))"));
    assert!(error.message().contains("has no body") && error.line() == Some(2), "{error}");
}

#[test]
fn a_loop_of_awaits_that_take_no_time_never_holds_up_a_tick() {
    let count = |node: &str| {
        let helpers = "local function fails() await(condition(function() end)) return false end
            local function skips() if me == nil then await(wait(1)) end end";
        let mut simulation = one(&format!(
            "memory = {{ n = 0 }}, routine = function(me) {helpers} while true do await({node}) me.memory.n += 1 end end"
        ));
        ticks(&mut simulation, 10);
        memory(&simulation, 1, "n")
    };
    for node in ["wait(0)", "fails()", "seek(function() end)"] {
        assert_eq!(count(node), Data::from(10), "{node}");
    }
    assert!(matches!(count("skips()"), Data::Number(passed) if (2_560.0..2_600.0).contains(&passed)));
}

#[test]
fn each_receiver_gets_each_message_once_even_between_thoughts() {
    let script = "think_every = 10, routine = function(me)
        for n = 1, 3 do me:send(n == 3 and 'other' or 'ping', { to = me, data = n, delay = 0.1 }) end
        local function listen(name) while true do print(name, await(timeout { 60, receive 'ping' }).data) end end
        await(parallel { listen 'a', listen 'b', receive { 'other', from = 'nobody' }, receive { 'other', from = me } }) end";
    let mut simulation = one(script);
    ticks(&mut simulation, 8);
    assert_eq!(printed(&mut simulation).join(", ").replace('\t', " "), "a 1, a 2, b 1, b 2");
    let scene = r#"(agents: [(kind: "a", at: (100, 100)), (kind: "b", at: (400, 100))])"#;
    for wanted in ["'see'", "('s'):rep(1) .. 'ee' or 'see'"] {
        let watcher = format!("routine = function() print(await(receive({wanted})).from.kind) end");
        let mut simulation = world(scene, &[("a", &watcher), ("b", "steer = arrive(vec(130, 100))")]);
        seconds(&mut simulation, 5.0);
        assert_eq!(printed(&mut simulation), ["b"]);
    }
}

#[test]
fn every_behaviour_and_node_of_the_reference_can_be_awaited() {
    let scene = r#"(markers: {"pond": (300, 100), "home": (50, 50)}, paths: {"patrol": (points: [(0, 0), (90, 90)])},
        agents: [(kind: "a", count: 3), (kind: "wolf", at: (150, 150))])"#;
    let pages = ["behaviours", "reference"]
        .map(|it| std::fs::read_to_string(checkout().join(format!("docs/{it}.md"))).unwrap());
    let nodes = pages[1].split("## Tree nodes").nth(1).unwrap().split("\n## ").next().unwrap();
    let examples = pages[0].lines().chain(nodes.lines()).filter_map(|line| line.strip_prefix('`')?.strip_suffix('`'));
    let examples =
        Vec::from_iter(examples.filter(|it| !it.contains('`') && !it.contains("follow_flow") && !it.contains("scent")));
    assert!(examples.len() > 45, "{examples:?}");
    for example in examples {
        let script = format!("routine = function(me) await(timeout {{ 0.5, {example} }}) end");
        let mut simulation = world(scene, &[("a", &script), ("wolf", "steer = wander()")]);
        ticks(&mut simulation, 20);
        let mut resumed = loader(scene, &[("a", &script), ("wolf", "steer = wander()")])
            .resume("save", &simulation.save().unwrap())
            .unwrap();
        [&mut simulation, &mut resumed].into_iter().for_each(|it| ticks(it, 25));
        assert_eq!(simulation.state_digest(), resumed.state_digest(), "{example}");
    }
}

#[test]
fn what_cannot_work_is_an_error_with_its_line_and_a_hint() {
    let module = "local M = {} function M.walk() await(wait(1)) end function M:run() await(wait(1)) end\nreturn M";
    for (inside, expected) in [
        ("think = function()\nawait(wait(1)) end", "cannot be used in `think`"),
        ("on = { touch = function()\nawait(wait(1)) end }", "cannot be used in `on.touch`"),
        ("tree = action(function()\nawait(wait(1)) end)", "cannot be used in `action`"),
        ("tree =\nawait(wait(1))", "must be inside a function"),
        ("tree =\ncue('ann', wait(1))", "must be awaited"),
        ("routine = function() table.sort({ 1, 2 }, function()\nawait(wait(1)) end) end", "finish at once"),
        (
            "routine = function() pcall(function() end) assert(pcall(function()\nawait(wait(1)) end)) end",
            "finish at once",
        ),
        ("routine = function() await(action(function()\nawait(wait(1)) end)) end", "finish at once"),
        (
            "routine = function() local function go() await(wait(1)) end\nif false then go() end end",
            "`go` does nothing",
        ),
        ("routine = function()\nrequire('m').walk() end", "`walk` does nothing"),
        ("routine = function() local m = require 'm' await(wait(0))\nif m:run() then end end", "`run` does nothing"),
        ("routine = function() local m = require 'm'\nlocal ok = m.walk() if ok then end end", "`walk` does nothing"),
        ("think = function()\nrequire('m').walk() end", "`walk` does nothing"),
        ("routine = function() local function go() return require('m').walk() end\ngo() end", "`go` does nothing"),
        ("routine = function() local function go() return wait(1) end\nif go() then end end", "`go` does nothing"),
        ("routine = function() local function each(f)\nf() end each(function() await(wait(1)) end) end", "this call"),
        ("routine = function() local function go() await(wait(0))\n return wait(1) end await(go()) end", "never runs"),
        ("routine = function(me)\nrequire('lib.jobs').work(me, {}) end", "`work` does nothing"),
        ("enter = function()\nsay 'hi' end", "`say` does nothing"),
        ("routine = function()\nwait(1) end", "`wait` does nothing"),
        ("routine = function() await(wait(0))\n return require('m').walk() end", "never runs"),
        ("routine = function()\nawait(2) end", "needs a node"),
        ("routine = function(me)\nawait(me:say 'hi') end", "needs a node"),
        ("routine = function()\nawait(wait(1), wait(2)) end", "needs one node"),
        ("routine = function() local pause = await\npause(wait(1)) end", "cannot be used here"),
        ("routine = function() await(\ngo_to { 'well', withn = 2 }) end", "`withn` is not an option"),
        ("routine = function() await(\nwait(-1)) end", "at least 0"),
        ("routine = function() local function deep()\nawait(deep()) end await(deep()) end", "too deeply"),
        ("routine =\nfunction() local function deep() await(timeout { 1, deep() }) end await(deep()) end", "too many"),
        ("routine = function() for _, x in { 1 } do await(wait(0))\nlocal _ = x.y.z end end", "attempt to index"),
        ("routine = function() await(wait(0))\nfor _ in 4 do await(wait(0)) end end", "attempt to iterate"),
    ] {
        let error = first_problem(loader(YARD, &[("a", inside), ("m", module)]));
        assert!(error.message().contains(expected) && error.line() == Some(2), "{inside}\n{error}");
        assert!(error.hint().is_some_and(|hint| !hint.is_empty()) || expected.contains("index"), "{error}");
    }
}

#[test]
fn a_script_may_still_use_the_new_words_for_its_own() {
    let script = "say = say or {} await = function(x) return x + 1 end local function cue() return 5 end
return agent { think = function() receive = (receive or 0) + await(cue()) print(receive, #say) end }";
    let mut simulation = one(script);
    ticks(&mut simulation, 2);
    assert_eq!(printed(&mut simulation), ["6\t0", "12\t0"]);
}

#[test]
fn a_local_that_refers_to_a_memory_still_does_after_a_save_and_a_change_of_rate() {
    let script = "memory = { bag = {} }, routine = function(me) world.memory.list = {}
        local bag, list = me.memory.bag, world.memory.list
        await(parallel { wait(1), timeout { 9, routine(function() await(wait(1)) end) } })
        print(bag == me.memory.bag, list == world.memory.list, math.round(world.time * 10)) await(wait(99)) end";
    let mut simulation = world("(agents: [(kind: \"a\")])", &[("a", script)]);
    ticks(&mut simulation, 30);
    let slower = loader("(tick_rate: 20, agents: [(kind: \"a\")])", &[("a", script)]);
    let mut resumed = slower.resume("save", &simulation.save().unwrap()).unwrap();
    seconds(&mut resumed, 1.0);
    assert_eq!(printed(&mut resumed), ["true\ttrue\t10"]);
}

#[test]
fn a_claim_outlasts_the_walk_to_it_and_an_edit() {
    let scene =
        r#"(agents: [(kind: "a", at: (100, 100)), (kind: "a", at: (100, 140)), (kind: "bed", at: (130, 100))])"#;
    let script =
        "routine = function(me) print((await(go_to(best { among = every 'bed', claim = true })))) await(wait(99)) end";
    let mut simulation = world(scene, &[("a", script), ("bed", "")]);
    seconds(&mut simulation, 3.0);
    simulation.set_file("bed.lua", Some("return agent { tags = { 'soft' } }".into())).unwrap();
    simulation.reload().unwrap();
    simulation.spawn(ethogram::Spawn::new("a").at([100.0, 60.0])).unwrap();
    seconds(&mut simulation, 3.0);
    assert_eq!(printed(&mut simulation), ["false", "true", "false"]);
}

#[test]
fn a_bubble_lasts_as_long_as_its_node() {
    let speech = |simulation: &Simulation| simulation.agent(AgentId(1)).unwrap().speech().map(str::to_owned);
    let mut simulation =
        one("tree = sequence { say('one', 0.5), invert { timeout { 0.5, say { 'two', seconds = 9 } } }, wait(9) }");
    for expected in [Some("one"), Some("two"), None] {
        ticks(&mut simulation, 1);
        assert_eq!(speech(&simulation).as_deref(), expected);
        ticks(&mut simulation, 28);
        assert_eq!(speech(&simulation).as_deref(), expected);
        ticks(&mut simulation, 1);
    }
}

#[test]
fn a_committed_child_finishes_and_weights_set_the_odds() {
    for (commit, expected) in [(true, "low high"), (false, "high high high high")] {
        let mut simulation = one(&format!(
            "tree = selector {{ commit = {commit},
              sequence {{ condition(function() return world.tick > 1 end), action(function() print 'high' end) }},
              sequence {{ wait(4 / 60), action(function() print 'low' end) }} }}"
        ));
        ticks(&mut simulation, 6);
        assert_eq!(printed(&mut simulation).join(" "), expected);
    }
    let mut simulation =
        one("params = { odds = 3 }, tree = random_choice { weights = { param 'odds', 0, function() return 1 end },
        action(function() print 'a' end), action(function() print 'b' end), action(function() print 'c' end) }");
    ticks(&mut simulation, 4_000);
    let lines = printed(&mut simulation);
    let [a, b, c] = ["a", "b", "c"].map(|it| lines.iter().filter(|line| *line == it).count());
    // Four standard deviations of the binomial are 110.
    assert!(a.abs_diff(3_000) < 110 && b == 0 && a + c == 4_000, "{a} {b} {c}");
}

#[test]
fn a_routine_overrides_an_inherited_tree_and_a_tree_a_routine() {
    let minds = |word: &str| {
        let tree = format!("tree = sequence {{ action(function() print '{word}' end), wait(9) }}");
        [tree, format!("routine = function() print '{word}' await(wait(9)) end")]
    };
    for (old, new) in minds("old").into_iter().flat_map(|old| minds("new").map(|new| (old.clone(), new))) {
        let in_a_state = |mind: &str| format!("start = 's', states = {{ s = {{ {mind} }} }}");
        let scene = r#"(agents: [(kind: "a", personality: "p")])"#;
        for (parent, child) in [(old.clone(), new.clone()), (in_a_state(&old), in_a_state(&new))] {
            let extends = format!("extends = 'b', personalities = {{ p = {{}} }}, {child}");
            let with = format!("{parent}, personalities = {{ p = {{ with = {{ {child} }} }} }}");
            for own in [extends, with] {
                let mut simulation = world(scene, &[("a", &own), ("b", &parent)]);
                ticks(&mut simulation, 3);
                assert_eq!(printed(&mut simulation), ["new"], "{own}");
            }
        }
    }
    let params = [("a", "extends = 'b', params = { tree = 1 }, enter = function(me) print(me.params.routine) end")];
    let mut simulation = world(YARD, &[params[0], ("b", "params = { routine = 7 }")]);
    ticks(&mut simulation, 1);
    assert_eq!(printed(&mut simulation), ["7"]);
}

#[test]
fn agents_that_await_one_node_each_go_to_their_own_points() {
    // The first agent's two points are equal, and the others' are not.
    let script = "routine = function(me) local first, last = vec(100, 100 * me.id), vec(100 * me.id, 100)
        await(sequence { go_to(first), action(function() me.memory.first = me:distance(first) end),
          blend { arrive(last), face(vec(400, 400)) }, wait(99) }) await(wait(99)) end";
    let scene = r#"(world: (size: (800, 600)), agents: [(kind: "a", count: 4)])"#;
    for mut simulation in edited(scene, script, 20, &script.replace("wait(99) }", "wait(98) }")) {
        seconds(&mut simulation, 25.0);
        for id in 1..=4 {
            assert!(matches!(memory(&simulation, id, "first"), Data::Number(missed) if missed < 8.0));
            assert_near(at(&simulation, id), vec2(100.0 * id as f32, 100.0), 8.0);
        }
    }
}

#[test]
#[cfg(feature = "cli")]
fn an_explanation_has_the_agents_own_point() {
    let script = "return agent { routine = function(me) await(timeout { 9, go_to(vec(900, 100 * me.id)) }) end }";
    let folder = Folder::with(&[("a.lua", script), ("it.ron", r#"(agents: [(kind: "a", count: 2, at: (9, 9))])"#)]);
    let said = folder.run("sim it.ron --ticks 5 --explain 2", 0).0;
    assert!(said.contains("go_to vec(900, 200)") && !said.contains("900, 100"), "{said}");
}
