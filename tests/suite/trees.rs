//! Behaviour trees.

use crate::support::*;

/// What the tree says on each tick, with a bar between ticks.
fn said(tree: &str, length: usize) -> String {
    let helpers = "local function say(word, result) return action(function() print(word) return result end) \
                   end\nlocal function from(tick) return condition(function() return world.tick >= tick end) end";
    let mut simulation = one(&format!("{helpers}\nreturn agent {{ tree = {tree} }}"));
    (0..length)
        .map(|_| {
            ticks(&mut simulation, 1);
            printed(&mut simulation).concat()
        })
        .collect::<Vec<_>>()
        .join("|")
}

#[test]
fn each_node_does_what_its_rule_says() {
    let cases = [
        (r#"sequence { say "a", wait(2 / 60), say "b" }"#, "a||b|a||b"),
        (r#"sequence { say("a", false), say "b" }"#, "a|a"),
        (r#"selector { sequence { from(2), say "hi" }, say("lo", "running") }"#, "lo|lo|hi"),
        (r#"sequence { recheck = true, invert { from(2) }, say("a", "running") }"#, "a|a||"),
        (r#"sequence { parallel { say "a", wait(2 / 60) }, say "b" }"#, "a||b"),
        (r#"sequence { parallel { say("a", "running"), wait(1 / 60), needs = "any" }, say "b" }"#, "a|ab"),
        (r#"sequence { repeated { say "a", times = 3 }, say "b" }"#, "a|a|ab"),
        (r#"selector { cooldown { 3 / 60, say "a" }, say "b" }"#, "a|b|b|a"),
        (r#"selector { timeout { 2 / 60, say("a", "running") }, say "b" }"#, "a|a|b"),
        (r#"sequence { steer_until { cruise(), function(me) return me.speed > 5 end }, say "a" }"#, "||a"),
    ];
    for (tree, expected) in cases {
        assert_eq!(said(tree, expected.split('|').count()), expected, "{tree}");
    }
}

#[test]
fn random_choice_is_even() {
    let count = said(r#"random_choice { say "a", say "b", say "c" }"#, 900).matches('a').count();
    assert!((255..345).contains(&count), "{count}");
}

#[test]
fn go_there_wait_and_come_back() {
    let mut simulation = one("tree = sequence { go_to(vec(200, 0)), wait(2), go_to(vec(0, 0)), wait(99) }");
    let there = (0..600)
        .filter(|_| {
            ticks(&mut simulation, 1);
            at(&simulation, 1).x > 193.0
        })
        .count();
    assert!((120..160).contains(&there), "{there}");
    assert_near(at(&simulation, 1), Vec2::ZERO, 6.0);
    assert_near(velocity(&simulation, 1), Vec2::ZERO, 0.01);
}

#[test]
fn a_tree_starts_again_when_its_state_is_entered_again() {
    let script = r#"start = "a", think = function() return world.tick == 2 and "b" or "a" end,
        states = { a = { tree = sequence { action(function() print(world.tick) end), wait(9) } }, b = {} }"#;
    let mut simulation = one(script);
    ticks(&mut simulation, 6);
    assert_eq!(printed(&mut simulation), ["0", "3"]);
}
