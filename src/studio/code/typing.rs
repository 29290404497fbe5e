//! The edits that go beyond inserting what was typed: indenting, commenting out, and searching.

use std::ops::Range;

use super::structure::Code;
use super::tokens::{Language, Sort};
use crate::files::encoding::indent_of;

/// Some bytes of a text, and what replaces them.
pub(crate) type Replacement = (Range<usize>, String);

pub(crate) fn line_start(text: &str, at: usize) -> usize {
    text[..at].rfind('\n').map_or(0, |end| end + 1)
}

pub(crate) fn line_end(text: &str, at: usize) -> usize {
    text[at..].find('\n').map_or(text.len(), |end| at + end)
}

fn step(text: &str, language: Language) -> &str {
    if language == Language::Lua { crate::script::literal::step_of(text) } else { crate::scene::layout::step_of(text) }
}

/// The indent of the line that began the bracket or block that is open at the end of a text.
fn opening_indent(before: &str, language: Language) -> Option<&str> {
    let code = Code::new(before, language);
    let start = line_start(before, code.tokens[code.around(code.tokens.len())?].bytes.start);
    Some(indent_of(&before[start..]))
}

/// What typing something at a byte does. A new line is indented, and so is a closing bracket or an `end`.
pub(crate) fn typed(text: &str, at: usize, typed: &str, language: Language) -> Replacement {
    let (start, before) = (line_start(text, at), &text[..at]);
    let (line, indent) = (&before[start..], indent_of(&before[start..]));
    let closing = |word: &str| match word {
        "}" | ")" | "]" => true,
        "end" | "else" | "until" => language == Language::Lua,
        _ => false,
    };
    match typed {
        _ if language == Language::Plain => (at..at, typed.into()),
        "\t" => (at..at, step(text, language).into()),
        "\n" => {
            let code = Code::new(line, language);
            let last = code.tokens.last().filter(|it| it.sort == Sort::Keyword).map(|it| &line[it.bytes.clone()]);
            let opens = code.around(code.tokens.len()).is_some() || matches!(last, Some("then" | "else"));
            (at..at, format!("\n{indent}{}", if opens { step(text, language) } else { "" }))
        }
        _ if closing(&format!("{}{typed}", &line[indent.len()..]))
            && let Some(outer) = opening_indent(&before[..start], language) =>
        {
            (start..at, format!("{outer}{}{typed}", &line[indent.len()..]))
        }
        _ => (at..at, typed.into()),
    }
}

/// Changes each line that a selection touches, unless it is blank.
fn each_line(text: &str, selection: &Range<usize>, change: impl Fn(&str) -> String) -> Replacement {
    let last = selection.end - usize::from(!selection.is_empty() && text[..selection.end].ends_with('\n'));
    let lines = line_start(text, selection.start)..line_end(text, last);
    let changed =
        text[lines.clone()].split('\n').map(|line| if line.trim().is_empty() { line.into() } else { change(line) });
    (lines, Vec::from_iter(changed).join("\n"))
}

pub(crate) fn indented(text: &str, selection: &Range<usize>, is_outward: bool, language: Language) -> Replacement {
    let step = step(text, language);
    let outward = |line: &str| line[indent_of(line).len().min(step.len())..].into();
    each_line(text, selection, |line| if is_outward { outward(line) } else { format!("{step}{line}") })
}

/// Comments the lines out, or back in if they all are.
pub(crate) fn commented(text: &str, selection: &Range<usize>, mark: &str) -> Replacement {
    let lines = &text[each_line(text, selection, str::to_owned).0];
    let lines = || lines.lines().filter(|line| !line.trim().is_empty());
    let (are_out, column) =
        (lines().all(|it| it.trim_start().starts_with(mark)), lines().map(|it| indent_of(it).len()).min());
    each_line(text, selection, |line| match line.split_once(mark).filter(|_| are_out) {
        Some((indent, rest)) => format!("{indent}{}", rest.strip_prefix(' ').unwrap_or(rest)),
        None => format!("{}{mark} {}", &line[..column.unwrap_or(0)], &line[column.unwrap_or(0)..]),
    })
}

/// Letter case counts only if what is sought has a capital.
pub(crate) fn matches(text: &str, sought: &str) -> Vec<Range<usize>> {
    if sought.is_empty() {
        return Vec::new();
    }
    // Each letter keeps its length, so that the places are those of the text itself.
    let lower = |c: char| c.to_lowercase().next().filter(|it| it.len_utf8() == c.len_utf8()).unwrap_or(c);
    let text: String =
        if sought.chars().any(char::is_uppercase) { text.into() } else { text.chars().map(lower).collect() };
    text.match_indices(sought).map(|(at, _)| at..at + sought.len()).collect()
}
