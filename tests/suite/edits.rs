//! Running state follows its own part through an edit, by a hot reload and by a resumed save alike.

use ethogram::{AgentId, Data, Loader, LogEntry, Simulation};

use crate::support::*;

const TOOLS: &str = "local function say(text) return function() print(text) end end
local function note(text) return action(say(text)) end
local function paired(name, state) state.enter, state.exit = say('+' .. name), say('-' .. name) return state end\n";

fn script(inside: &str) -> String {
    format!("{TOOLS}return agent {{ {inside} }}")
}

fn both_ways(before: &str, at: f64, after: &str) -> [Simulation; 2] {
    edited(ONE, &script(before), (at * 60.0).round() as usize, &script(after))
}

/// What is printed from an edit on, for some seconds.
#[track_caller]
fn assert_prints(before: &str, at: f64, after: &str, time: f64, expected: &str) {
    for (mut simulation, way) in both_ways(before, at, after).into_iter().zip(["reloaded", "resumed"]) {
        seconds(&mut simulation, time);
        assert_eq!(printed(&mut simulation).join(" "), expected, "{way}: {after}");
    }
}

fn notices(simulation: &mut Simulation) -> String {
    let notice = |entry| if let LogEntry::Notice(text) = entry { Some(text + "\n") } else { None };
    simulation.take_log().into_iter().filter_map(notice).collect()
}

#[test]
fn a_sequence_keeps_its_running_step_wherever_that_goes() {
    let before = "tree = sequence { note 'a', wait(2), note 'b', wait(99) }";
    for steps in [
        "wait(2), note 'b', wait(99)",
        "note 'x', wait(7), note 'a', wait(2), note 'b', wait(99)",
        "note 'a', timeout { 9, wait(2) }, note 'b', wait(99)",
        "note 'a', sequence { note 'x', wait(2), note 'b' }, wait(99)",
        "selector { sequence { note 'a', wait(2), note 'b', wait(99) }, note 'x' }",
        "sequence { note 'a', wait(2), note 'b', wait(99) }, note 'x'",
    ] {
        let after = format!("tree = sequence {{ {steps} }}");
        assert_prints(before, 1.0, &after, 1.0, "");
        assert_prints(before, 1.0, &after, 1.05, "b");
        assert_prints(&after, 0.0, before, 2.05, "a b");
    }
}

#[test]
fn a_sequence_that_loses_its_running_step_starts_again_and_says_so() {
    let (before, after) = (
        "tree = sequence { note 'a', wait(2), note 'b', wait(99) }",
        "tree = sequence { note 'a', note 'b', wait(99) }",
    );
    assert_prints(before, 1.0, after, 0.1, "a b");
    for mut simulation in both_ways(before, 1.0, after) {
        assert!(notices(&mut simulation).contains("a's `sequence` at a.lua:4 starts again"));
    }
}

#[test]
fn a_step_that_is_given_another_target_starts_again_in_its_place() {
    let scene = r#"(world: (edges: Open), markers: {"x": (500, 0), "y": (0, 80)}, agents: [(kind: "a", at: (0, 0))])"#;
    let walk = |to: &str, rest: &str| {
        script(&format!("tree = sequence {{ note 'a', go_to '{to}', note 'b', wait(99), {rest} }}"))
    };
    let edit = |rest: &str| edited(scene, &walk("x", ""), 30, &walk("y", rest));
    for mut simulation in ["", "go_to 'x'", "go_to 'x', note 'home'"].into_iter().flat_map(edit) {
        assert!(notices(&mut simulation).contains("`go_to \"y\"`"));
        seconds(&mut simulation, 5.0);
        assert_eq!(printed(&mut simulation), ["b"]);
        assert_near(at(&simulation, 1), vec2(0.0, 80.0), 3.0);
    }
}

#[test]
fn a_copy_of_the_running_step_does_not_take_its_place() {
    // A letter is a note, a number is a wait, and `~` wraps one in a timeout.
    let tree = |steps: &str| {
        let step = |word: &str| match word {
            "(" => "sequence {".into(),
            ")" => "},".into(),
            "~3" | "~5" => format!("timeout {{ 9, wait({}) }},", &word[1..]),
            _ if word.parse::<u32>().is_ok() => format!("wait({word}),"),
            _ => format!("note '{word}',"),
        };
        format!("tree = sequence {{ {} }}", Vec::from_iter(steps.split(' ').map(step)).join(" "))
    };
    // The edit comes one second into the first wait.
    for (before, after, silence, expected) in [
        ("a 3 b 1 c", "a 5 b 1 c d 3 e", 3.9, "b"),
        ("a 3 b 1 c", "d 3 e a 5 b 1 c", 3.9, "b"),
        ("a ~3 b 1 c", "a ~5 b 1 c d ~3 e", 3.9, "b"),
        ("a 3 b 1 c", "a 5 b 1 c ( d 3 e )", 3.9, "b"),
        ("a 3 b 3 c 9", "b 3 a 3 c 9", 1.9, "c"),
        ("a 3 b 1 c 9", "b 1 a 3 c 9", 1.9, "c"),
        ("a 3 b 1 c 9", "a b 1 3 c 9", 1.9, "c"),
        ("a 3 b 3 c", "b 3 c d 3 e", 0.0, "b"),
        ("a 3 b 1 c", "b 1 c d 3 e", 0.0, "b"),
        ("a 3 b 1 c", "a b 1 c ( d 3 e )", 0.0, "a b"),
    ] {
        assert_prints(&tree(before), 1.0, &tree(after), silence, "");
        assert_prints(&tree(before), 1.0, &tree(after), silence + 0.2, expected);
    }

    let plan = |name: &str| {
        let action = format!("{name} = {{ gives = 'water', sequence {{ note '{name}', wait(3) }} }}");
        format!("tree = plan {{ facts = {{ water = false }}, goal = 'water', actions = {{ {action} }} }}")
    };
    assert_prints(&plan("pump"), 1.0, &plan("buy"), 0.1, "buy");
}

#[test]
fn a_running_timer_takes_its_new_length() {
    for (tree, ends) in [
        ("sequence { wait(N), note 'x', wait(99) }", "x"),
        ("sequence { wait(function() return N end), note 'x', wait(99) }", "x"),
        ("sequence { invert { timeout { N, wander() } }, note 'x', wait(99) }", "x"),
        ("sequence { repeated { N, wait(1) }, note 'x', wait(99) }", "x"),
        ("cooldown { N, note 'x' }", "x"),
        ("sequence { wait(param 'n'), note 'x', wait(99) }, params = { n = N }", "x"),
    ] {
        let [long, short] = ["50", "3"].map(|seconds| format!("tree = {}", tree.replace('N', seconds)));
        assert_prints(&long, 1.0, &short, 2.0, "");
        assert_prints(&long, 1.0, &short, 2.05, ends);
        assert_prints(&short, 1.0, &long, 48.9, "");
    }
}

#[test]
fn a_running_timer_follows_a_number_that_its_function_reads() {
    let tree = script("tree = sequence { wait(function() return NAP end), note 'x', wait(99) }");
    let [long, short] = [50, 3].map(|seconds| format!("local NAP = {seconds}\n{tree}"));
    for mut simulation in edited(ONE, &long, 60, &short) {
        for (time, expected) in [(2.0, ""), (0.05, "x")] {
            seconds(&mut simulation, time);
            assert_eq!(printed(&mut simulation).join(" "), expected);
        }
    }
}

#[test]
fn a_cooldown_stays_with_its_own_child() {
    let (roar, jab) = ("cooldown { 600, note 'roar' }", "cooldown { 2, note 'jab' }");
    let tree = |children: &[&str]| format!("tree = selector {{ {} }}", children.join(", "));
    assert_prints(&tree(&[roar, jab]), 1.0, &tree(&[jab]), 3.5, "jab jab");
    assert_prints(&tree(&[roar, jab]), 1.0, &tree(&[jab, roar]), 3.5, "jab jab");
    assert_prints(&tree(&[roar]), 1.0, &tree(&["cooldown { 600, note 'kick' }"]), 1.0, "kick");
    assert_prints(&tree(&[roar]), 1.0, &tree(&[&format!("sequence {{ {roar}, note 'x' }}")]), 1.0, "");
}

#[test]
fn a_plan_keeps_its_facts_and_its_running_action() {
    let before = "tree = sequence { plan { facts = { hot = false, sword = false }, goal = 'sword', actions = {
        heat = { gives = 'hot', note 'heat' },
        forge = { needs = 'hot', gives = 'sword', sequence { note 'lift', wait(2), note 'hammer' } } } }, wait(99) }";
    for (from, to) in [
        ("{ hot = false,", "{ awake = true, hot = false,"),
        ("hot", "warm"),
        ("forge =", "smith ="),
        ("hot = false", "hot = false, coal = false"),
        ("heat =", "buy = { gives = 'sword', cost = 50, note 'buy' }, heat ="),
        ("heat =", "beg = { gives = 'sword', note 'beg' }, heat ="),
    ] {
        assert_prints(before, 1.0, &before.replace(from, to), 1.05, "hammer");
    }
    assert_prints(before, 1.0, &before.replace("hot", "warm").replace("forge =", "smith ="), 1.05, "hammer");
    for name in ["chop", "wood"] {
        let more = before
            .replace("hot = false", "hot = false, coal = false")
            .replace("goal = 'sword'", "goal = { 'sword', 'coal' }");
        let more = more.replace("heat =", &format!("{name} = {{ gives = 'coal', note 'coal' }}, heat ="));
        assert_prints(before, 1.0, &more, 1.05, "hammer coal");
    }
    assert_prints(
        before,
        1.0,
        &before.replace("heat =", "buy = { gives = 'sword', cost = 0.5, note 'buy' }, heat ="),
        2.0,
        "buy",
    );
    let renamed = before.replace("hot", "warm");
    let doubtful = renamed.replace("heat =", "beg = { gives = 'warm', cost = 9, note 'beg' }, heat =");
    assert_prints(before, 1.0, &doubtful, 0.1, "heat");
    for (after, is_new) in [(renamed, false), (doubtful, true)] {
        for mut simulation in both_ways(before, 1.0, &after) {
            assert_eq!(notices(&mut simulation).contains("a's `plan` at a.lua:4 starts `warm` afresh"), is_new);
        }
    }
}

#[test]
fn a_plan_is_made_again_when_a_cost_is_edited() {
    let costs = ["N", "function() return N end", "param 'price'"];
    let plan = |cost: &str, price: &str| {
        let plan = format!(
            "params = {{ price = N }}, tree = sequence {{ plan {{ facts = {{ fed = false }}, goal = 'fed', actions = {{
            buy = {{ gives = 'fed', cost = {cost}, note 'buy' }},
            cook = {{ gives = 'fed', cost = 5, sequence {{ note 'light', wait(2), note 'serve' }} }} }} }}, wait(99) }}"
        );
        plan.replace('N', price)
    };
    for (before, after) in costs.into_iter().flat_map(|before| costs.map(|after| (before, after))) {
        assert_prints(&plan(before, "9"), 1.0, &plan(after, "2"), 1.05, "buy");
        assert_prints(&plan(before, "9"), 1.0, &plan(after, "7"), 1.05, "serve");
    }
}

#[test]
fn a_path_is_followed_on_from_the_same_waypoint() {
    let path = |points: &str| format!("steer = follow_path {{ {{ {points} }}, reach = 5 }}");
    let before = path("vec(50, 0), vec(100, 0), vec(900, 0)");
    let longer = path("vec(0, 300), vec(0, 200), vec(50, 0), vec(100, 0), vec(900, 0)");
    let moved = [before.replace("steer", "tree"), format!("states = {{ walk = {{ {before} }} }}")];
    for after in [path("vec(100, 0), vec(900, 0)"), longer].into_iter().chain(moved) {
        let mut unedited = one(&before);
        seconds(&mut unedited, 4.0);
        for mut simulation in both_ways(&before, 3.0, &after) {
            seconds(&mut simulation, 1.0);
            assert_eq!(at(&simulation, 1), at(&unedited, 1));
        }
    }
}

#[test]
fn a_claim_stays_with_its_query() {
    let scene = r#"(agents: [(kind: "a", at: (100, 100))], markers: {"x": (300, 100)})"#;
    let seat = "go_to(best { among = { vec(150, 100) }, claim = true })";
    let tree = |first: &str| {
        script(&format!(
            "tree = sequence {{ {first} {seat}, wait(3), action(function(me) print((me:chosen())) end), wait(99) }}"
        ))
    };
    for (after, chosen) in [
        (tree("go_to(best { among = 'x' }),"), "vec(150, 100)"),
        (tree("").replace("claim =", "name = 'seat', claim ="), "vec(150, 100)"),
        (tree("").replace("claim = true", "claim = false"), "nil"),
    ] {
        for mut simulation in edited(scene, &tree(""), 150, &after) {
            seconds(&mut simulation, 4.0);
            assert_eq!(printed(&mut simulation), [chosen]);
        }
    }
}

#[test]
fn a_lost_claim_and_a_lost_parent_state_are_reported() {
    let seat = |place: &str| format!("steer = go_to(best {{ among = {place}, claim = true }})");
    let nested = |name: &str| format!("states = {{ {name} = paired('{name}', {{ states = {{ dig = {{}} }} }}) }}");
    for (before, after, notice) in [
        (seat("{ vec(5, 0) }"), seat("around(50)"), "a gives up a claim"),
        (nested("work"), nested("play"), "a no longer has a state `work`"),
    ] {
        for mut simulation in both_ways(&before, 1.0, &after) {
            assert!(notices(&mut simulation).contains(notice), "{notice}");
        }
    }
}

#[test]
fn a_seat_keeps_its_holder() {
    let scene = r#"(world: (edges: Open), agents: [(kind: "a", at: (0, 0)), (kind: "guest", at: (40, 50))])"#;
    let guest = "steer = go_to(best { among = every 'a', claim = true })";
    let mut simulation = world(scene, &[("a", "slots = { vec(-40, 0), vec(40, 0), vec(90, 0) }"), ("guest", guest)]);
    for seats in ["vec(0, 70), vec(-40, 0), vec(40, 0), vec(90, 0)", "vec(40, 0), vec(90, 0)"] {
        ticks(&mut simulation, 1);
        simulation.set_file("a.lua", Some(format!("return agent {{ slots = {{ {seats} }} }}").into())).unwrap();
        simulation.reload().unwrap();
        seconds(&mut simulation, 3.0);
        assert_near(at(&simulation, 2), vec2(40.0, 0.0), 2.0);
    }
}

#[test]
fn an_edit_that_takes_slots_away_ends_the_claims_on_them() {
    let scene = r#"(agents: [(kind: "a", at: (100, 100)), (kind: "guest", count: 3)])"#;
    let guest = "steer = go_to(best { among = every 'a', claim = true }),
        think = function(me) me.memory.has = me:chosen() ~= nil end";
    let declarations = |count: usize| {
        let seats = ["vec(-30, 0),", "vec(30, 0),", "vec(0, 30),"][..count].concat();
        let by_param = format!("slots = param 'n', params = {{ n = {count} }}");
        [
            format!("slots = {count}"),
            by_param,
            format!("slots = {{ {seats} }}"),
            format!("slots = {{ {seats} line = true }}"),
        ]
    };
    for before in declarations(3) {
        let afters = [3, 2].into_iter().flat_map(|count| declarations(count).map(|after| (after, count)));
        for (after, count) in afters.chain([(String::new(), 1)]) {
            let mut reloaded = world(scene, &[("a", &before), ("guest", guest)]);
            ticks(&mut reloaded, 5);
            let resumed = loader(scene, &[("a", &after), ("guest", guest)]).resume("save", &reloaded.save().unwrap());
            reloaded.set_file("a.lua", Some(format!("return agent {{ {after} }}").into())).unwrap();
            reloaded.reload().unwrap();
            for mut simulation in [reloaded, resumed.unwrap()] {
                ticks(&mut simulation, 2);
                let holders = simulation.agents().filter(|agent| agent.memory("has") == true.into());
                assert_eq!(holders.count(), count, "{before} to {after}");
            }
        }
    }
}

#[test]
fn enter_and_exit_pair_up_when_states_are_renamed_moved_or_wrapped() {
    let states = |inside: &str| {
        format!("think = function(me) if world.tick == 90 then me:remove() end end, states = {{ {inside} }}")
    };
    let nested = states("work = paired('work', { states = { dig = paired('dig', {}) } })");
    for (after, expected) in [
        ("work = paired('work', { states = { mine = paired('dig', {}) } })", "-dig -work"),
        ("job = paired('work', { states = { mine = paired('dig', {}) } })", "-dig -work"),
        ("work = paired('work', { states = { below = { states = { dig = paired('dig', {}) } } } })", "-dig -work"),
        (
            "work = paired('work', { states = { below = paired('below', { states = { dig = paired('dig', {}) } }) } })",
            "-dig +below +dig -dig -below -work",
        ),
        ("dig = paired('dig', { states = { work = paired('work', {}) } })", "-dig -work +dig +work -work -dig"),
        (
            "work = paired('work', { states = { dig = paired('dig', { states = { deep = paired('deep', {}) } }) } })",
            "+deep -deep -dig -work",
        ),
    ] {
        assert_prints(&nested, 1.0, &states(after), 1.0, expected);
    }

    let [mut reloaded, mut resumed] =
        both_ways(&nested, 1.0, &states("work = paired('work', { states = { fish = paired('fish', {}) } })"));
    assert!(notices(&mut resumed).contains("`dig` has gone since the save, so its `exit` cannot run"));
    seconds(&mut reloaded, 1.0);
    assert_eq!(printed(&mut reloaded).join(" "), "-dig +fish -fish -work");
}

#[test]
fn a_personality_that_the_scene_takes_away_leaves_its_states() {
    let scene = |personality: &str| format!(r#"(agents: [(kind: "a", count: 2, personality: {personality})])"#);
    let drinker = script(
        "start = 'shop', states = { shop = paired('shop', {}) },
         personalities = { calm = {}, drunk = { with = { start = 'sing', states = { sing = paired('sing', {}) } } } }",
    );
    for (after, expected) in [(r#""calm""#, "-sing -sing +shop +shop"), (r#"{"calm": 1, "drunk": 1}"#, "-sing +shop")] {
        let mut simulation = world(&scene(r#""drunk""#), &[("a", &drinker)]);
        ticks(&mut simulation, 5);
        simulation.take_log();
        simulation.set_file("scene.ron", Some(scene(after).into())).unwrap();
        simulation.reload().unwrap();
        ticks(&mut simulation, 5);
        assert_eq!(printed(&mut simulation).join(" "), expected);
    }
}

#[test]
fn a_state_that_gains_a_min_time_has_served_some_of_it() {
    let states = |rule: &str| {
        format!(
            "start = 'calm', states = {{ calm = {{ think = function() return world.tick == 120 and 'rage' end }},
          rage = {{ {rule} think = function(me) return me.state_time > 2 and 'calm' end, exit = say 'over' }} }}"
        )
    };
    assert_prints(&states(""), 3.0, &states("min_time = 4,"), 3.0, "");
    assert_prints(&states(""), 3.0, &states("min_time = 4,"), 3.05, "over");
}

#[test]
fn a_states_cooldown_counts_from_before_the_personality_that_has_it() {
    let mut simulation = one("personalities = { weary = { with = { states = { rage = { cooldown = 2 } } } } }, start = 'rage',
      states = { rage = { think = function() return world.tick == 60 and 'calm' end },
        calm = { enter = function(me) me.personality = 'weary' end, think = function(me) return me.state_time > 0.5 and 'rage' end } }");
    seconds(&mut simulation, 3.0);
    assert_eq!(state(&simulation, 1), "calm");
    ticks(&mut simulation, 1);
    assert_eq!(state(&simulation, 1), "rage");
}

#[test]
fn closures_and_constants_in_memory_stay_themselves() {
    let script = |list: &str, lines: [&str; 3]| {
        format!(
            "local MOVES = {{ {list} }}\nreturn agent {{ enter = function(me) local m = me.memory\n{}\nm.move = MOVES[2] end,
              think = function(me) local m = me.memory m.said = m.friend() .. m.listed[1]() .. m.move.name end }}",
            lines.join("\n")
        )
    };
    let (friend, foe) = ("m.friend = function() return 'wave ' end", "m.foe = function() return 'shoot ' end");
    let (listed, moves) = (
        "m.listed = { function() return 'one ' end, function() return 'two ' end }",
        "{ name = 'roar' }, { name = 'jab' }",
    );
    let before = script(moves, [friend, foe, listed]);
    for (after, expected) in [
        (script(moves, [foe, listed, friend]), "wave one jab"),
        (script(moves, [foe, &friend.replace("wave", "bow"), listed]), "bow one jab"),
        (
            format!("local BOW = 'bow ' {}", script(moves, [&friend.replace("'wave '", "BOW"), foe, listed])),
            "bow one jab",
        ),
        (script(moves, [friend, foe, &listed.replace("{ f", "{ function() return 'new ' end, f")]), "wave one jab"),
        (script(&format!("{{ name = 'kick' }}, {moves}"), [friend, foe, listed]), "wave one jab"),
        (script(&moves.replace("jab", "poke"), [friend, foe, listed]), "wave one poke"),
    ] {
        for mut simulation in edited(ONE, &before, 5, &after) {
            ticks(&mut simulation, 1);
            assert_eq!(memory(&simulation, 1, "said"), Data::from(expected), "{after}");
            assert_eq!(warnings(&simulation), "");
        }
    }
}

#[test]
fn a_save_with_no_outline_carries_on_if_unedited_and_never_guesses() {
    let frozen = checkout().join("tests/frozen/saves");
    let read = |name: &str| std::fs::read_to_string(frozen.join(name)).unwrap();
    let original = read("drinker.lua");
    let scripts = [original.clone(), original.replace("action(function(me) me:say \"Thirsty\" end),", "")];
    let saves = ["drinker_first_release.save", "drinker.save"].map(|name| std::fs::read(frozen.join(name)).unwrap());
    for (save, script) in saves.iter().flat_map(|save| scripts.iter().map(move |script| (save, script))) {
        let files = [("drinker.scene", read("drinker.scene")), ("drinker.lua", script.clone())];
        let mut simulation = Loader::memory("drinker.scene", files).resume("save", save).unwrap();
        assert_eq!(notices(&mut simulation).contains("its trees start again"), *script != original);
        (0..900).for_each(|_| simulation.step());
        let drinker = simulation.agent(AgentId(1)).unwrap();
        assert!(matches!(drinker.memory("drank_from"), Data::Number(..10.0)));
        // The version that wrote it had turned `think` off, on the first tick.
        assert_eq!(drinker.memory("thoughts"), Data::Number(900.0));
    }
}
