//! The environment query (EQS) vocabulary: `best`, and its generators, tests and preferences.

use crate::limits;
use crate::value::{Key, Range};

/// The one declaration of `best`, or of a word inside it.
pub(crate) struct Word {
    pub name: &'static str,
    pub rule: &'static str,
    pub example: &'static str,
    /// The first may also be given with no name, if it is a number.
    pub keys: &'static [Key],
    /// The type of what it makes, as the Lua language server writes it.
    pub makes: &'static str,
}

const WEIGHT: Key = Key::number("weight", 1.0, "", "The weight. May also be given with no name.").within(Range::ANY);

pub(crate) const WORDS: &[Word] = &[
    Word {
        name: "best",
        rule: "An environment query (EQS), used as a target: the highest-scoring candidate that passes every test. \
               List the tests and preferences in any order. A function of `me` and the candidate is a test if it \
               returns true, false or nil, and adds to the score if it returns a number.",
        example: r#"best { among = around(150), hidden_from "wolf", near("me", 2), far_from "wolf", claim = true }"#,
        keys: &[
            Key::other(
                "among",
                "Among",
                "The candidates: `around`, `every`, a kind or tag that the agent perceives or knows, markers, a zone, \
                 a list, or a function that returns a list.",
            ),
            Key::flag(
                "claim",
                false,
                "Reserves the choice: no other agent chooses it, or an overlapping spot, until it is released.",
            ),
            Key::other(
                "name",
                "string",
                "For `me:chosen` and `me:release`. Queries with the same name share one choice.",
            ),
            Key::number(
                "margin",
                0.1,
                "",
                "Hysteresis: another candidate must beat the current choice by this fraction of its score.",
            ),
            Key::number("span", 200.0, "units", "The distance that is worth one point at a weight of 1.").positive(),
            Key::optional(
                "interval",
                "s",
                "How often a query used as a target runs; the state's `think_every`, or else 0.25.",
            ),
        ],
        makes: "Best",
    },
    Word {
        name: "around",
        rule: "Points that the agent can reach and stand on, spread evenly around the agent or a target.",
        example: r#"around(120, "pond")"#,
        keys: &[
            Key::number("radius", 150.0, "units", "The radius. May also be given with no name.").positive(),
            Key::number("points", 100.0, "", "Roughly how many points, counting those that walls rule out.")
                .between(1.0, limits::POINTS as f64),
        ],
        makes: "Around",
    },
    Word {
        name: "every",
        rule: "All agents of a kind or tag, perceived or not. It can also be the target of a test or a preference.",
        example: r#"every "sheep""#,
        keys: &[],
        makes: "Every",
    },
    Word {
        name: "hidden_from",
        rule: "A test: something that blocks sight is between the candidate and each of the targets.",
        example: r#"hidden_from "wolf""#,
        keys: &[],
        makes: "Criterion",
    },
    Word {
        name: "in_sight_of",
        rule: "A test: nothing that blocks sight is between the candidate and one of the targets.",
        example: r#"in_sight_of "wolf""#,
        keys: &[],
        makes: "Criterion",
    },
    Word {
        name: "within",
        rule: "A test: the candidate is within a distance of a target, or else of the agent. `invert` negates any \
               test.",
        example: r#"within(200, "wolf")"#,
        keys: &[Key::optional("distance", "units", "The distance. May also be given with no name.")],
        makes: "Criterion",
    },
    Word {
        name: "inside",
        rule: "A test: the candidate is in a zone.",
        example: r#"inside "pen""#,
        keys: &[],
        makes: "Criterion",
    },
    Word {
        name: "near",
        rule: "A preference: subtracts `weight * d / span` from the score, where `d` is the distance to the nearest \
               target.",
        example: r#"near("me", 2)"#,
        keys: &[WEIGHT],
        makes: "Criterion",
    },
    Word {
        name: "far_from",
        rule: "A preference: adds `weight * d / span` to the score, with `d` as for `near`.",
        example: r#"far_from "wolf""#,
        keys: &[WEIGHT],
        makes: "Criterion",
    },
    Word {
        name: "short_way",
        rule: "A preference: like `near \"me\"`, but by path length. A candidate with no path fails. This is the most \
               expensive preference, but with a weight of 0 it only tests reachability, which is cheap.",
        example: "short_way(2)",
        keys: &[WEIGHT.within(Range::NOT_NEGATIVE)],
        makes: "Criterion",
    },
];

pub(super) fn word(name: &str) -> Option<&'static Word> {
    WORDS.iter().find(|word| word.name == name)
}

/// The hint for one of these words used in the wrong place.
pub(super) fn where_it_goes(name: &str) -> Option<String> {
    word(name).map(|word| match word.makes {
        "Best" => "`best` is a target: write go_to(best { ... })".into(),
        "Criterion" => format!("it goes in the list of a `best`: write best {{ among = ..., {} }}", word.example),
        _ => format!("it goes in a `best`: write best {{ among = {}, ... }}", word.example),
    })
}
