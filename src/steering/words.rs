//! `best`, and the words that go inside it.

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

const WEIGHT: Key = Key::number("weight", 1.0, "", "It may also be given with no name.").within(Range::ANY);

pub(crate) const WORDS: &[Word] = &[
    Word {
        name: "best",
        rule: "A target: the candidate with the highest score, of those that pass every test. List the tests and \
               preferences in any order. A function of `me` and the candidate is a test if it returns true, false or \
               nil, and adds to the score if it returns a number.",
        example: r#"best { among = around(150), hidden_from "wolf", near("me", 2), far_from "wolf", claim = true }"#,
        keys: &[
            Key::other(
                "among",
                "Among",
                "`around`, `every`, a kind or tag that it perceives or knows, markers, a zone, a list, or a function \
                 that returns a list.",
            ),
            Key::flag("claim", false, "Nobody else chooses it, or a spot that overlaps it, until it is let go."),
            Key::other("name", "string", "For `me:chosen` and `me:release`. Those with one name share one choice."),
            Key::number(
                "margin",
                0.1,
                "",
                "Another is clearly better if it beats the choice by this share of its score.",
            ),
            Key::number("span", 200.0, "units", "The distance that is worth one point at a weight of 1.").positive(),
            Key::optional("interval", "s", "How often a target asks again; the state's `think_every`, or else 0.25."),
        ],
        makes: "Best",
    },
    Word {
        name: "around",
        rule: "Points that it can reach and stand on, spread evenly round itself or round a target.",
        example: r#"around(120, "pond")"#,
        keys: &[
            Key::number("radius", 150.0, "units", "It may also be given with no name.").positive(),
            Key::number("points", 100.0, "", "About how many, with those that walls rule out.")
                .between(1.0, limits::POINTS as f64),
        ],
        makes: "Around",
    },
    Word {
        name: "every",
        rule: "All of a kind or tag, whether it perceives them or not. It can also be a test's or a preference's target.",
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
        rule: "A test: it is within a distance of a target, or else of the agent. `invert` turns any test round.",
        example: r#"within(200, "wolf")"#,
        keys: &[Key::optional("distance", "units", "It may also be given with no name.")],
        makes: "Criterion",
    },
    Word {
        name: "inside",
        rule: "A test: it is in a zone.",
        example: r#"inside "pen""#,
        keys: &[],
        makes: "Criterion",
    },
    Word {
        name: "near",
        rule: "A preference: takes `weight * d / span` from the score, where `d` is the distance to the nearest target.",
        example: r#"near("me", 2)"#,
        keys: &[WEIGHT],
        makes: "Criterion",
    },
    Word {
        name: "far_from",
        rule: "A preference: adds the same.",
        example: r#"far_from "wolf""#,
        keys: &[WEIGHT],
        makes: "Criterion",
    },
    Word {
        name: "short_way",
        rule: "A preference: like `near \"me\"`, by the length of the way. A candidate with no way fails. It is the \
               dearest, but with a weight of 0 it is only that test, and cheap.",
        example: "short_way(2)",
        keys: &[WEIGHT.within(Range::NOT_NEGATIVE)],
        makes: "Criterion",
    },
];

pub(super) fn word(name: &str) -> Option<&'static Word> {
    WORDS.iter().find(|word| word.name == name)
}

/// For one of these words that is somewhere else.
pub(super) fn where_it_goes(name: &str) -> Option<String> {
    word(name).map(|word| match word.makes {
        "Best" => "`best` is a target: write go_to(best { ... })".into(),
        "Criterion" => format!("it goes in the list of a `best`: write best {{ among = ..., {} }}", word.example),
        _ => format!("it goes in a `best`: write best {{ among = {}, ... }}", word.example),
    })
}
