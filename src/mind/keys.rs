//! The keys of a kind and of its states.

use crate::value::Key;

pub(crate) const KIND_ONLY: &[Key] = &[
    Key::other("extends", "string", "Another kind to inherit from, and override key by key."),
    Key::other("tags", "string[]", "Other names that match this kind, such as `prey`."),
    Key::other("params", "table<string, any>", "`name = value` or `name = { value, min =, max = }`."),
    Key::other(
        "personalities",
        "table<string, table>",
        "Named sets of params. Each may have `with`, which overrides parts of the kind.",
    ),
    Key::other(
        "memory",
        "table",
        "The blackboard. Each agent starts with its own deep copy, which survives a hot reload.",
    ),
    Key::other("scents", "table<string, Scent>", "The scents that the agent lays."),
    Key::other(
        "slots",
        "number|Param|table",
        "How many agents may claim this one at once, 1 if not given; or a list of vecs, the offset of each slot. With \
         `line = true` the slots form a queue.",
    ),
    Key::other("ways", "Ways", "Pathfinding settings: usable doors and links, and area costs."),
];

/// The keys that a kind and a state have in common.
pub(crate) const SHARED: &[Key] = &[
    Key::other("body", "Body", "Movement settings."),
    Key::other("senses", "Senses", "Perception settings."),
    Key::other("look", "Look", "How the agent is drawn."),
    Key::other("steer", "Steering", "A steering behaviour. Nested states with no `steer` inherit it."),
    Key::other(
        "crowd",
        "Crowd|boolean",
        "The agent avoids others and gives way to them, whatever it is doing. Nested states inherit it.",
    ),
    Key::other(
        "think",
        "Think",
        "Runs before the `think` of nested states. It may return a state's name and a reason.",
    ),
    Key::number(
        "think_every",
        0.0,
        "s",
        "The interval at which the agent thinks, scores and runs trees, staggered between agents.",
    ),
    Key::other(
        "when_far",
        "WhenFar|false",
        "AI level of detail: the agent thinks less often while far from the player. Off if not given.",
    ),
    Key::other("enter", "fun(me: Agent)", "Runs on entering the state; a kind's `enter` runs when the agent spawns."),
    Key::other(
        "exit",
        "fun(me: Agent)",
        "Runs on leaving the state. A removed agent leaves every state, and the kind.",
    ),
    Key::other(
        "on",
        "table<string, Handler>",
        "Handlers for messages and events. Like `think`, they may return a state.",
    ),
    Key::other("tree", "Tree", "A behaviour tree."),
    Key::other(
        "routine",
        "Routine",
        "A function that may `await`. It runs as a tree does, and starts again in the tick after it ends.",
    ),
    Key::other(
        "states",
        "table<string, State>",
        "The nested states of a state machine. Names are unique within a kind.",
    ),
    Key::other("start", "string", "The initial nested state. Required if there are several, unless they are scored."),
    Key::number(
        "bonus",
        0.05,
        "",
        "Added to the current nested state's score, so that close scores do not cause flicker.",
    ),
];
