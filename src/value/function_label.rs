//! What to call a script function in an explanation.

use crate::diagnostic::{Place, plain};

/// Stands for a function that has no label.
pub(crate) const UNLABELLED: &str = "function(...)";
/// The most letters of an expression that stands for its function.
const EXPRESSION: usize = 40;

/// The name that the function starting at a place is given there, or else the short expression that it returns. A place
/// is only a line, so `None` if that line starts several functions.
pub(crate) fn function_label(place: &Place) -> Option<String> {
    label_in(place.source.text.lines().nth(place.line.checked_sub(1)? as usize)?).map(plain)
}

fn is_in_a_name(letter: char) -> bool {
    letter.is_alphanumeric() || matches!(letter, '_' | '.' | ':')
}

fn label_in(line: &str) -> Option<&str> {
    let is_whole = |&(at, word): &(usize, &str)| {
        !line[..at].ends_with(is_in_a_name) && !line[at + word.len()..].starts_with(is_in_a_name)
    };
    let mut starts = line.match_indices("function").filter(is_whole);
    let (at, word) = starts.next().filter(|_| starts.next().is_none())?;
    let (name, rest) = line[at + word.len()..].split_once('(')?;
    let assigned =
        line[..at].trim_end().strip_suffix('=').and_then(|it| it.trim_end().rsplit(|it| !is_in_a_name(it)).next());
    let returned = || {
        let expression = rest.split_once(')')?.1.trim_start().strip_prefix("return ")?.rsplit_once(" end")?.0.trim();
        (expression.chars().count() <= EXPRESSION).then_some(expression)
    };
    [Some(name.trim()), assigned]
        .into_iter()
        .flatten()
        .find(|it| !it.is_empty() && it.chars().all(is_in_a_name))
        .or_else(returned)
}

#[cfg(test)]
#[test]
fn a_function_is_known_by_its_name_or_by_what_it_returns() {
    for (line, label) in [
        ("local function is_hungry(me) return me.memory.hunger > 1 end", Some("is_hungry")),
        ("function war.foe(me)", Some("war.foe")),
        ("local stays = function(me)", Some("stays")),
        ("condition(function(me) return me:nearest('é') end),", Some("me:nearest('é')")),
        ("local my_function = best { function(me, it)", None),
        ("best { function() return 1 end, function() return 2 end }", None),
        ("function", None),
    ] {
        assert_eq!(label_in(line), label, "{line}");
    }
}
