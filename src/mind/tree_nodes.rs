//! The vocabulary of behaviour trees.

use super::goals::PLAN;
use crate::value::Key;

/// The one declaration of a tree node.
pub(crate) struct BranchSpec {
    pub name: &'static str,
    pub rule: &'static str,
    pub example: &'static str,
    pub keys: &'static [Key],
}

const fn spec(name: &'static str, rule: &'static str, example: &'static str, keys: &'static [Key]) -> BranchSpec {
    BranchSpec { name, rule, example, keys }
}

/// The name of the node that calling a helper gives. Its list has the call, and the helper's name.
pub(crate) const HELPER: &str = "helper";

const SECONDS: Key = Key::number("seconds", 1.0, "s", "The duration. May also be given first, with no name.");

pub(crate) const BRANCHES: &[BranchSpec] = &[
    spec(
        "sequence",
        "Runs its children in order. Fails when a child fails, and succeeds after the last.",
        r#"sequence { go_to "pond", wait(2), go_to "home" }"#,
        &[Key::flag("recheck", false, "Re-evaluates the conditions that have already passed, on every tick.")],
    ),
    spec(
        "selector",
        "Runs the first child that does not fail. It starts from the top on every tick, so a higher branch interrupts \
         a lower one.",
        r#"selector { sequence { condition(function(me) return me:nearest "wolf" end), flee "wolf" }, wander() }"#,
        &[Key::flag("commit", false, "Lets a running child finish before a higher one is tried again.")],
    ),
    spec(
        "parallel",
        "Runs all of its children, and blends their steering. Fails when a child fails.",
        r#"parallel { face "wolf", wait(2), needs = "any" }"#,
        &[Key::choice("needs", &["all", "any"], "Which children must succeed for the node to succeed.")],
    ),
    spec(
        "random_choice",
        "Runs one child, chosen at random each time the node starts.",
        r#"random_choice { go_to "pond", wait(1) }"#,
        &[Key::other(
            "weights",
            "Amount[]",
            "How likely each child is, against the others. The node fails if all the weights are 0.",
        )],
    ),
    spec(
        "invert",
        "Swaps its child's success and failure.",
        "invert { condition(function(me) return me.stuck end) }",
        &[],
    ),
    spec(
        "repeated",
        "Restarts its child as soon as the child succeeds, and fails when the child fails.",
        "repeated { wait(0.5), times = 3 }",
        &[Key::optional(
            "times",
            "",
            "Succeeds after this many iterations; never if not given. May also be given first.",
        )],
    ),
    spec(
        "cooldown",
        "Fails for `seconds` after its child has succeeded.",
        r#"cooldown { 5, go_to "pond" }"#,
        &[SECONDS],
    ),
    spec(
        "timeout",
        "Fails if its child runs for longer than `seconds`.",
        r#"timeout { 3, pursue "wolf" }"#,
        &[SECONDS],
    ),
    spec("wait", "Runs for `seconds`, and then succeeds.", "wait(2)", &[SECONDS]),
    spec(
        "condition",
        "Succeeds if the function returns anything but nil or false.",
        "condition(function(me) return me.age > 1 end)",
        &[],
    ),
    spec(
        "action",
        "Calls the function. The node fails on false, calls the function again on `\"running\"`, and otherwise \
         succeeds. The function may return a state's name, as `think` does.",
        "action(function(me) me.memory.done = true end)",
        &[],
    ),
    spec(
        "steer_until",
        "Steers until the function returns true. A behaviour by itself is also a leaf, and [its entry](behaviours.md) \
         says when it succeeds. Both fail if there is no path, and a behaviour by itself also fails if it has no target.",
        r#"steer_until { seek "pond", function(me) return me:distance "pond" < 20 end }"#,
        &[],
    ),
    spec(
        "ensure",
        "Runs its child, and calls the function once when that succeeds, fails or is abandoned.",
        r#"ensure { go_to "pond", function(me) me.memory.busy = false end }"#,
        &[],
    ),
    spec(
        "say",
        "Shows a speech bubble for `seconds`, and then succeeds. The bubble goes if the node is abandoned.",
        r#"say { "Who goes there?", seconds = 1 }"#,
        &[Key::number("seconds", 2.0, "s", "The duration. May also be given after the text, with no name.")],
    ),
    spec(
        "receive",
        "Runs until a message or an event with one of these names arrives. An `await` gives the message. One that \
         arrives while nothing waits for it is not kept.",
        r#"receive { "yes", "no", from = "wolf" }"#,
        &[Key::other("from", "Agent|string", "Only a message from this agent, name, kind or tag counts.")],
    ),
    spec(
        "routine",
        "Runs a function that may `await`, until it returns. The node fails if the function returns false. In a `tree`, \
         the function may return a state's name, as `think` does. [More](routines.md).",
        r#"routine(function(me) await(go_to "pond") await(wait(2)) end)"#,
        &[],
    ),
    spec(
        "cue",
        "In a routine: has an agent run a node, in place of its own trees and steering. The agent stands by between cues, \
         and is given back when the routine ends. The node fails if the agent switches state, is removed or is held by \
         another routine.",
        r#"routine(function(me) await(cue(me:nearest "wolf", go_to "pond")) end)"#,
        &[],
    ),
    spec(
        "plan",
        "A GOAP planner: finds the cheapest sequence of actions that reaches a goal, and runs it. The node replans \
         when an action fails or a fact changes. It succeeds once every goal is satisfied, and fails if no unsatisfied \
         goal has a plan. [More](decisions.md#goap-planner).",
        r#"plan { goal = "wet", facts = { wet = false }, actions = { swim = { gives = "wet", go_to "pond" } } }"#,
        PLAN,
    ),
];
