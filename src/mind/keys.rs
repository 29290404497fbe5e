//! The keys of a kind and of its states.

use crate::value::Key;

pub(crate) const KIND_ONLY: &[Key] = &[
    Key::other("extends", "string", "Another kind to start from, and override key by key."),
    Key::other("tags", "string[]", "Other names that it answers to, such as `prey`."),
    Key::other("params", "table<string, any>", "`name = value` or `name = { value, min =, max = }`."),
    Key::other(
        "personalities",
        "table<string, table>",
        "Named sets of params. Each may have `with`, which overrides parts of the kind.",
    ),
    Key::other("memory", "table", "Each agent starts with its own deep copy. It survives a reload."),
    Key::other("scents", "table<string, Scent>", "The scents that it lays."),
    Key::other(
        "slots",
        "number|Param|table",
        "How many may claim it at once, 1 if not given; or a list of vecs, from it to where each goes. With `line = true` they queue.",
    ),
    Key::other("ways", "Ways", "The doors and links that it may use, and what zones cost it."),
];

/// The keys that a kind and a state have in common.
pub(crate) const SHARED: &[Key] = &[
    Key::other("body", "Body", "How it moves."),
    Key::other("senses", "Senses", "What it can perceive."),
    Key::other("look", "Look", "How it is drawn."),
    Key::other("steer", "Steering", "A behaviour. It also serves any state inside that has none of its own."),
    Key::other("think", "Think", "Runs before those of the states inside. It may return a state's name and a reason."),
    Key::number("think_every", 0.0, "s", "Thinks, scores and runs trees only this often, staggered between agents."),
    Key::other("when_far", "WhenFar|false", "Thinks less often while it is far from the player. Off if not given."),
    Key::other("enter", "fun(me: Agent)", "Runs on entering the state; a kind's own runs at birth."),
    Key::other("exit", "fun(me: Agent)", "Runs on leaving the state. Removal leaves every state, and the kind."),
    Key::other(
        "on",
        "table<string, Handler>",
        "Handlers for messages and events. They may return a state like `think`.",
    ),
    Key::other("tree", "Tree", "A behaviour tree."),
    Key::other("states", "table<string, State>", "The states inside. Names are unique within a kind."),
    Key::other("start", "string", "The state inside to begin in. Required with more than one, unless they are scored."),
    Key::number(
        "bonus",
        0.05,
        "",
        "Added to the score of the current state inside, so that close scores do not flicker.",
    ),
];
