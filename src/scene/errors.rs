//! RON's own error messages, turned into the designer's language.

use std::sync::Arc;

use ron::error::{Error, Position, SpannedError};

use super::format::{A_NUMBER, A_WHOLE_NUMBER};
use crate::diagnostic::{Diagnostic, Place, Source, Subject, pasted_character, suggestion};

fn offset(text: &str, at: Position) -> usize {
    let line: usize = text.split_inclusive('\n').take(at.line.saturating_sub(1)).map(str::len).sum();
    line + text[line..].chars().take(at.col.saturating_sub(1)).map(char::len_utf8).sum::<usize>()
}

/// The field whose value is being read at the end of `before`.
fn field(before: &str) -> &str {
    let before = before.rsplit_once(':').map_or("", |split| split.0).trim_end_matches([' ', '"']);
    before.rsplit(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("")
}

pub(super) fn explain(source: &Arc<Source>, error: &SpannedError) -> Diagnostic {
    let text = &source.text;
    if text.trim().is_empty() {
        return Place::new(source, 1)
            .error("this scene is empty")
            .with_hint("start with: (agents: [(kind: \"gazelle\", count: 10)])");
    }
    let end = offset(text, error.span.end).min(text.trim_end().len());
    let (before, after) = text.split_at(end);
    let line = &text[before.rfind('\n').map_or(0, |at| at + 1)..after.find('\n').map_or(text.len(), |at| end + at)];
    let (field, mut place) = (field(before), Place::span(source, end..text.ceil_char_boundary(end + 1)));
    let mut point_at =
        |word: &str| place = before.rfind(word).map_or(place.clone(), |at| Place::span(source, at..at + word.len()));
    let must_be = |what: &str, example: &str| (format!("`{field}` must be {what}"), format!("write it like {example}"));
    let (message, hint) = match &error.code {
        Error::NoSuchStructField { expected: ["x", "y"], found, .. }
            if ["low", "high", "min", "max", "from", "to"].contains(&&**found) =>
        {
            point_at(found);
            (format!("`{found}` is not a field here"), "write a range with no names, like Between(2, 3)".into())
        }
        Error::NoSuchStructField { expected, found, .. } => {
            point_at(found);
            (format!("`{found}` is not a field here"), suggestion(found, *expected))
        }
        Error::NoSuchEnumVariant { expected, found, .. } => {
            point_at(found);
            (
                format!("`{field}` cannot be `{found}`"),
                suggestion(found, expected.iter().filter(|name| name.starts_with(char::is_uppercase))),
            )
        }
        Error::MissingStructField { field, .. } => {
            (format!("`{field}` is missing"), format!("add `{field}: ...` before this bracket"))
        }
        Error::DuplicateStructField { field, .. } => {
            point_at(field);
            (format!("`{field}` is given twice"), "take one of them out".into())
        }
        Error::ExpectedDifferentStructName { found, .. } => {
            point_at(found);
            (format!("`{found}` does not belong here"), "start with a plain round bracket".into())
        }
        _ if after.trim().is_empty() && !matches!(error.code, Error::Message(_)) => {
            ("the file ends too soon".into(), "a closing bracket is missing".into())
        }
        Error::ExpectedFloat | Error::FloatUnderscore => must_be(A_NUMBER, "12.5, with no quotes"),
        Error::ExpectedInteger | Error::IntegerOutOfBounds | Error::InvalidIntegerDigit { .. } => {
            must_be(A_WHOLE_NUMBER, "7")
        }
        Error::ExpectedBoolean => must_be("true or false", "true, with no quotes"),
        Error::ExpectedString => {
            (format!("expected a text in double quotes, after `{field}`"), "write names like \"gazelle\"".into())
        }
        Error::ExpectedStringEnd => ("this text is never closed".into(), "add the closing double quote".into()),
        Error::ExpectedArray => must_be("a list", "[first, second], in square brackets"),
        Error::ExpectedMap => must_be("a map", "{\"name\": value}, in curly brackets"),
        Error::ExpectedMapColon => {
            ("expected a colon".into(), "a scene writes `name: value`, not `name = value`".into())
        }
        Error::ExpectedIdentifier => (
            "expected a name, with no quotes".into(),
            "fields and choices are bare words, as in `edges: Walls`; or there is a comma too many".into(),
        ),
        Error::ExpectedStructLike | Error::ExpectedNamedStructLike(_) => {
            ("expected an opening round bracket".into(), "write it like (name: value, name: value)".into())
        }
        Error::ExpectedComma | Error::ExpectedArrayEnd | Error::ExpectedMapEnd | Error::ExpectedStructLikeEnd => (
            "expected a comma or a closing bracket".into(),
            "one is missing just before this, or the brackets do not match".into(),
        ),
        Error::ExceededRecursionLimit => {
            ("the brackets are nested too deeply".into(), "a scene needs only a few levels".into())
        }
        Error::TrailingCharacters => {
            ("there is more after the end of the scene".into(), "there is a closing bracket too many above".into())
        }
        Error::InvalidValueForType { expected, .. } if expected == A_NUMBER => {
            must_be(A_NUMBER, "12.5, with no quotes")
        }
        Error::InvalidValueForType { expected, .. } if expected == A_WHOLE_NUMBER => must_be(A_WHOLE_NUMBER, "7"),
        Error::InvalidValueForType { expected, .. } => {
            (format!("`{field}` must be {expected}"), "check its brackets and quotes".into())
        }
        Error::Message(message) => (format!("`{field}`: {message}"), "write x and y in round brackets".into()),
        other => (
            other.to_string().replacen("Unexpected char", "unexpected character", 1),
            "check the brackets, commas and quotes here".into(),
        ),
    };
    let is_comment =
        ["--", "#"].iter().any(|mark| after.trim_start().starts_with(mark) || line.trim_start().starts_with(mark));
    let hint =
        pasted_character(line).or(is_comment.then(|| "a comment in a scene starts with //".into())).unwrap_or(hint);
    let problem = place.error(message).with_hint(hint);
    match &error.code {
        Error::MissingStructField { .. } => problem.about(Subject::Missing),
        code if is_about_one_value(code) && !is_comment => problem,
        _ => problem.about(Subject::Punctuation),
    }
}

fn is_about_one_value(error: &Error) -> bool {
    use Error::*;
    matches!(
        error,
        NoSuchStructField { .. }
            | NoSuchEnumVariant { .. }
            | DuplicateStructField { .. }
            | InvalidValueForType { .. }
            | Message(_)
            | ExpectedFloat
            | ExpectedInteger
            | ExpectedBoolean
            | ExpectedString
            | ExpectedArray
            | ExpectedMap
            | ExpectedStructLike
            | ExpectedNamedStructLike(_)
            | ExpectedDifferentLength { .. }
    )
}
