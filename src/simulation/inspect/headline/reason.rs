//! Fitting a script's reason for a switch into a sentence. It may be a clause, a few words, or not English at all.

const PRONOUNS: &str = "it he she they we i you there someone somebody something nobody nothing everyone everybody";
const DETERMINERS: &str = "a an the its his her their my our your this that no every another";
const VERBS: &str = "is are was were has have had can cannot can't could will does did isn't ran saw came went fell \
                     got took gave rang broke left lost won found heard hit chose began said told made stole woke";

fn is_among(words: &str, word: &str) -> bool {
    words.split_whitespace().any(|it| it.eq_ignore_ascii_case(word))
}

/// "it" for "it's".
fn stem(word: &str) -> &str {
    word.split('\'').next().unwrap_or(word)
}

/// It errs towards no, since a quoted reason always reads well enough.
fn is_a_clause(reason: &str) -> bool {
    let words = Vec::from_iter(reason.split_whitespace());
    let [first, rest @ ..] = &words[..] else { return false };
    let is_a_verb = |word: &&str| is_among(VERBS, word);
    let is_inflected = |word: &&str| word.ends_with("ed") || word.ends_with('s') && !word.ends_with("ss");
    match () {
        () if rest.is_empty() => false,
        () if is_among(PRONOUNS, stem(first)) || first.starts_with('`') => true,
        // A last word in -s is as likely to be a plural.
        () if is_among(DETERMINERS, first) => {
            rest[1..].iter().any(|it| is_a_verb(it) || it.ends_with("ed"))
                || rest[..rest.len() - 1].iter().skip(1).any(is_inflected)
        }
        () => !is_a_verb(first) && rest.iter().any(|it| is_among("is are was were has have", it)),
    }
}

/// `None` if the reason is blank.
pub(super) fn because(reason: &str) -> Option<String> {
    let reason = reason.trim().trim_end_matches('.');
    let first = reason.split_whitespace().next()?;
    let is_a_common_word =
        stem(first) != "I" && [PRONOUNS, DETERMINERS, "because to"].iter().any(|it| is_among(it, stem(first)));
    let lowered = if is_a_common_word { first.to_lowercase() + &reason[first.len()..] } else { reason.into() };
    Some(match () {
        () if is_among("because to", first) && first.len() < reason.len() => lowered,
        () if is_a_clause(reason) => format!("because {lowered}"),
        () => format!("because of \"{reason}\""),
    })
}

#[cfg(test)]
#[test]
fn a_clause_follows_because_and_anything_else_is_quoted() {
    for (reason, expected) in [
        ("a neighbour raised the alarm", "because a neighbour raised the alarm"),
        ("It's late.", "because it's late"),
        ("the bell rings twice", "because the bell rings twice"),
        ("Bess is near", "because Bess is near"),
        ("Because it can", "because it can"),
        ("to find food", "to find food"),
        ("hungry", "because of \"hungry\""),
        ("a loud noise", "because of \"a loud noise\""),
        ("the two wolves", "because of \"the two wolves\""),
        ("enemy spotted", "because of \"enemy spotted\""),
        ("él tiene hambre", "because of \"él tiene hambre\""),
    ] {
        assert_eq!(because(reason).as_deref(), Some(expected));
    }
    assert_eq!(because(" . "), None);
}
