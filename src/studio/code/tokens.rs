//! Splitting Lua and RON into tokens. Unlike the parsers' lexers, it takes any text, however half typed.

use std::ops::Range;

pub(super) const KEYWORDS: &str = "and break continue do else elseif end false for function if in local nil not or \
                                   repeat return then true until while";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Language {
    Lua,
    Ron,
    Plain,
}

impl Language {
    pub fn of(file: &str) -> Self {
        match &*file.trim_end_matches(".mine").rsplit('.').next().unwrap_or("").to_lowercase() {
            "lua" => Self::Lua,
            "ron" => Self::Ron,
            _ => Self::Plain,
        }
    }

    /// What starts a comment that runs to the end of the line.
    pub fn comment(self) -> Option<&'static str> {
        match self {
            Self::Lua => Some("--"),
            Self::Ron => Some("//"),
            Self::Plain => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Sort {
    Comment,
    Text,
    Number,
    Keyword,
    Name,
    Symbol,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Token {
    pub sort: Sort,
    pub bytes: Range<usize>,
}

pub(crate) fn is_in_a_word(c: char) -> bool {
    c.is_alphanumeric() || c == '_'
}

/// The length of the `[==[ ... ]==]` that a text starts with, if it does.
fn long_bracket(rest: &str) -> Option<usize> {
    let level = rest.strip_prefix('[')?.find(|c| c != '=').filter(|level| rest[level + 1..].starts_with('['))?;
    let close = format!("]{}]", "=".repeat(level));
    Some(rest.find(&close).map_or(rest.len(), |at| at + close.len()))
}

/// A string that is not closed ends with its line.
fn quoted(rest: &str, quote: char) -> usize {
    let mut chars = rest.char_indices().skip(1);
    while let Some((at, c)) = chars.next() {
        match c {
            '\\' => drop(chars.next()),
            '\n' => return at,
            c if c == quote => return at + 1,
            _ => {}
        }
    }
    rest.len()
}

fn number(rest: &str) -> usize {
    let (mut last, is_hexadecimal) = (' ', rest.starts_with("0x"));
    let ends = |&(at, c): &(usize, char)| {
        let is_a_sign = matches!((std::mem::replace(&mut last, c), c), ('e' | 'E', '-' | '+')) && !is_hexadecimal;
        !(is_in_a_word(c) || is_a_sign || (c == '.' && !rest[at..].starts_with("..")))
    };
    rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at)
}

fn first_token(rest: &str, first: char, language: Language) -> (Sort, usize) {
    let (is_lua, line) = (language == Language::Lua, || rest.find('\n').unwrap_or(rest.len()));
    let starts_with_a_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    match first {
        '-' if is_lua && rest.starts_with("--") => {
            (Sort::Comment, long_bracket(&rest[2..]).map_or_else(line, |length| length + 2))
        }
        '/' if !is_lua && rest.starts_with("//") => (Sort::Comment, line()),
        '/' if !is_lua && rest.starts_with("/*") => {
            (Sort::Comment, rest[2..].find("*/").map_or(rest.len(), |at| at + 4))
        }
        '[' if is_lua && let Some(length) = long_bracket(rest) => (Sort::Text, length),
        '"' | '\'' | '`' => (Sort::Text, quoted(rest, first)),
        _ if starts_with_a_digit(rest.strip_prefix('.').unwrap_or(rest)) => (Sort::Number, number(rest)),
        _ if is_in_a_word(first) => {
            let word = &rest[..rest.find(|c| !is_in_a_word(c)).unwrap_or(rest.len())];
            let mut keywords = if is_lua { KEYWORDS } else { "true false Some None" }.split(' ');
            (if keywords.any(|it| it == word) { Sort::Keyword } else { Sort::Name }, word.len())
        }
        // These must not be taken for an assignment or a field.
        _ => (
            Sort::Symbol,
            ["...", "..", "==", "~=", "<=", ">="]
                .iter()
                .find(|it| rest.starts_with(**it))
                .map_or(first.len_utf8(), |it| it.len()),
        ),
    }
}

pub(super) fn tokens(text: &str, language: Language) -> Vec<Token> {
    let (mut tokens, mut at) = (Vec::new(), 0);
    while let Some(first) = text[at..].chars().next().filter(|_| language != Language::Plain) {
        let start = at;
        if first.is_whitespace() {
            at += first.len_utf8();
        } else {
            let (sort, length) = first_token(&text[at..], first, language);
            at += length;
            tokens.push(Token { sort, bytes: start..at });
        }
    }
    tokens
}
