//! The sentence at the top of the inspector, for each sort of mind.

use egui_kittest::kittest::Queryable;

use super::Bench;

const SCENE: &[u8] = br#"(
    markers: {"pond": (900, 200)},
    zones: {"field": Rect(at: (300, 600), size: (200, 100))},
    obstacles: [Circle(at: (600, 500), radius: 60)],
    agents: [(kind: "a", at: (200, 200)), (kind: "wolf", at: (260, 200), name: "kibo")],
)"#;

/// The first agent's script is what is inside `agent { }`, after any lines up to a blank one.
fn bench(script: &str, wolf: &str) -> Bench {
    let (before, inside) = script.split_once("\n\n").unwrap_or(("", script));
    let [a, wolf] = [format!("{before}\nreturn agent {{ {inside} }}"), format!("return agent {{ {wolf} }}")];
    let mut bench = Bench::of(&[("s.ron", SCENE), ("a.lua", a.as_bytes()), ("wolf.lua", wolf.as_bytes())], 1.0);
    (bench.session().chosen, bench.session().is_paused) = (Some(1), true);
    bench.play(60);
    bench
}

/// As it is copied, under the title.
fn sentence(bench: &mut Bench) -> String {
    bench.harness.get_all_by_label("Copy").next().unwrap().click();
    bench.copied().lines().nth(1).unwrap().into()
}

#[test]
fn it_says_what_why_and_since_when_for_every_sort_of_mind() {
    let switch = |to: &str, state: &str| {
        format!(
            "start = 'idle', states = {{ idle = {{}}, s1 = {{ {state} }} }},
             think = function() if world.tick == 30 then return {to} end end"
        )
    };
    let mut wrong = Vec::new();
    for (script, expected) in [
        ("", "Standing still, because its script gives it no steering (for 1.0 s)"),
        ("steer = seek 'pond'", "Heading for \"pond\", because its `steer` says so (for 1.0 s)"),
        ("steer = priority { seek 'mouse', wander() }", "Wandering, because `seek \"mouse\"` has no target"),
        ("steer = blend { flee { 'wolf', weight = 0 }, wander() }", "Wandering, because its `steer` says so"),
        ("steer = go_to(vec(600, 500))", "Standing still, because there is no path to vec(600, 500)"),
        (
            "steer = go_to(function() return vec(310, 610) end)",
            "Going to a spot in \"field\", because its `steer` says so",
        ),
        (
            "steer = go_to(best { among = every 'wolf' }), body = { max_speed = 5 }",
            "Going to kibo, because its `steer` says so",
        ),
        (
            "steer = flee(function() return world:find('kibo').position end)",
            "Fleeing from kibo, because its `steer` says so",
        ),
        ("steer = controlled()", "Following the player's controls, because its `steer` says so (for 1.0 s)"),
        ("think = function(me) return me.nothing.more end", "Standing still, but its `think` function has an error"),
        ("routine = function() error('no') end", "Standing still, but its `routine` function has an error"),
        (
            &switch("'s1', 'a wolf is close'", "steer = flee 'wolf'"),
            "Fleeing from kibo, because a wolf is close (0.5 s ago)",
        ),
        (&switch("'s1', 'faim'", ""), "Standing still in its `s1` state, because of \"faim\" (0.5 s ago)"),
        (
            &switch("'s1'", "states = { deep = {} }"),
            "Standing still in its `deep` state, because `think` chose `s1` (0.5 s ago)",
        ),
        (&switch("nil", ""), "Standing still, because it started in `idle` (1.0 s ago)"),
        (
            "bonus = 0, states = { a = { score = function() return 1 end },
             b = { score = function() return world.tick < 30 and 0 or 2 end, steer = wander() } }",
            "Wandering, because `b` scored 2, against 1 for `a` (0.5 s ago)",
        ),
        (
            "local function is_late() return world.tick >= 30 end\n\n\
             tree = selector { sequence { recheck = true, condition(is_late), pursue 'wolf' }, wander() }",
            "Chasing kibo, because `is_late` is true (for 0.5 s)",
        ),
        (
            "local function is_late() return false end\n\n\
             tree = selector { sequence { condition(is_late), pursue 'wolf' }, wander() }",
            "Wandering, because `is_late` is false (for 1.0 s)",
        ),
        (
            "tree = plan { facts = { wet = false }, goal = 'wet', actions = { swim = { gives = 'wet', go_to 'pond' } } }",
            "Going to \"pond\", because its plan for `wet` is at the step `swim` (for 1.0 s)",
        ),
        (
            "local function greet() await(say('Hello', 9)) end\n\n\
             routine = function() await(wait(0.5)) await(greet()) end",
            "Saying \"Hello\", because its routine `greet` has come to that step (for 0.5 s)",
        ),
    ] {
        let said = sentence(&mut bench(script, ""));
        wrong.extend((said != expected).then(|| format!("{said}\n    is not {expected}")));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn it_names_whoever_has_cued_the_agent_and_keeps_its_time_through_a_rewind() {
    let mut bench = bench(
        "steer = wander()",
        "routine = function(me) await(wait(0.5)) await(cue(me:nearest 'a', go_to 'pond')) end",
    );
    assert_eq!(sentence(&mut bench), "Going to \"pond\", because kibo cued it (for 0.5 s)");
    bench.play(120);
    bench.session().skip(-60);
    bench.settle();
    bench.harness.get_by_label("Going to \"pond\", because kibo cued it (for\u{a0}1.5\u{a0}s)");
}
