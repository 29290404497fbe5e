//! A text's tokens, and how its brackets and blocks nest.

use std::ops::Range;

use super::tokens::{Language, Sort, Token, is_in_a_word, tokens};

/// How far up the nesting anything looks, so that a text of nothing but brackets stays quick.
pub(super) const DEPTH: usize = 40;

pub(crate) struct Code {
    pub language: Language,
    pub text: String,
    /// Without the comments. Everything here knows a token by its place in this list.
    pub tokens: Vec<Token>,
    pub comments: Vec<Token>,
    /// The bracket or block that is open just after each token.
    open_after: Vec<Option<usize>>,
}

impl Code {
    pub fn new(text: &str, language: Language) -> Self {
        let (comments, tokens) = tokens(text, language).into_iter().partition(|token| token.sort == Sort::Comment);
        let mut code = Self { language, text: text.into(), tokens, comments, open_after: Vec::new() };
        let mut open = Vec::new();
        for nth in 0..code.tokens.len() {
            let opener = match code.word(nth) {
                "}" => Some("{"),
                ")" => Some("("),
                "]" => Some("["),
                _ => None,
            };
            if let Some(opener) = opener {
                let back = open.iter().rev().take(DEPTH).position(|&it| code.word(it) == opener);
                open.truncate(back.map_or(open.len(), |back| open.len() - 1 - back));
            } else if code.opens(nth) {
                open.push(nth);
            } else if matches!(code.word(nth), "end" | "until") {
                open.pop_if(|it| code.tokens[*it].sort == Sort::Keyword);
            }
            code.open_after.push(open.last().copied());
        }
        code
    }

    fn opens(&self, nth: usize) -> bool {
        match self.word(nth) {
            "{" | "(" | "[" => true,
            // Luau's `if` expression has no `end`.
            "if" if matches!(self.before(nth, 1), "=" | "(" | "," | "{" | "return" | "and" | "or" | "..") => false,
            "function" | "if" | "do" | "repeat" => self.language == Language::Lua,
            _ => false,
        }
    }

    /// Empty past the end.
    pub fn word(&self, nth: usize) -> &str {
        self.tokens.get(nth).map_or("", |token| &self.text[token.bytes.clone()])
    }

    pub fn before(&self, nth: usize, steps: usize) -> &str {
        nth.checked_sub(steps).map_or("", |nth| self.word(nth))
    }

    /// The token so many steps back, if it is a name.
    pub fn name_before(&self, nth: usize, steps: usize) -> Option<&str> {
        nth.checked_sub(steps).filter(|&nth| self.tokens[nth].sort == Sort::Name).map(|nth| self.word(nth))
    }

    /// The bracket or block that a token is in, or that one typed in its place would be in.
    pub fn around(&self, nth: usize) -> Option<usize> {
        self.open_after[nth.checked_sub(1)?]
    }

    /// The token that closes a bracket or a block.
    pub fn closer(&self, opener: usize) -> Option<usize> {
        (opener + 1..self.tokens.len()).find(|&nth| self.open_after[nth].is_none_or(|open| open < opener))
    }

    /// The first token that ends after a byte.
    pub fn token_from(&self, at: usize) -> usize {
        self.tokens.partition_point(|token| token.bytes.end <= at)
    }

    /// The letters on both sides of a byte.
    pub fn word_around(&self, at: usize) -> Range<usize> {
        let after = &self.text[at..];
        self.text[..at].trim_end_matches(is_in_a_word).len()
            ..at + after.find(|c| !is_in_a_word(c)).unwrap_or(after.len())
    }

    /// The key that a bracket is the value of.
    pub fn key_of(&self, opener: usize) -> Option<&str> {
        let mark = if self.language == Language::Lua { "=" } else { ":" };
        self.name_before(opener, 2).filter(|_| self.before(opener, 1) == mark)
    }

    /// Whether a name here would be a key of its table.
    pub fn is_at_a_key(&self, nth: usize) -> bool {
        let bracket = if self.language == Language::Lua { "{" } else { "(" };
        self.around(nth).is_some_and(|it| self.word(it) == bracket)
            && matches!(self.before(nth, 1), "{" | "(" | "," | ";")
    }

    /// The keys of every table that is called this, such as `params`.
    pub fn keys_under<'a>(&'a self, table: &'a str) -> impl Iterator<Item = &'a str> {
        let is_one = move |&nth: &usize| {
            self.word(nth + 1) == "="
                && self.is_at_a_key(nth)
                && self.around(nth).and_then(|it| self.key_of(it)) == Some(table)
        };
        (0..self.tokens.len()).filter(is_one).map(|nth| self.word(nth))
    }

    /// The names that lead up to a token, such as `me` and `memory` for the last of `me.memory.hunger`.
    pub fn receivers(&self, mut nth: usize) -> Vec<&str> {
        let mut names = Vec::new();
        while names.len() < DEPTH && matches!(self.before(nth, 1), "." | ":") {
            let Some(name) = self.name_before(nth, 2) else {
                // It is the result of a call, or of indexing.
                names.insert(0, "");
                break;
            };
            names.insert(0, name);
            nth -= 2;
        }
        names
    }

    /// From a key to the end of the table that it is given, if it is given one there.
    pub fn entry_from(&self, at: usize) -> Option<Range<usize>> {
        let key = self.token_from(at);
        let opener = (key..key + 5).find(|&nth| self.word(nth) == "{")?;
        Some(at..self.tokens[self.closer(opener)?].bytes.end)
    }

    /// The bracket beside a byte, and its partner.
    pub fn bracket_pair(&self, at: usize) -> Option<[Range<usize>; 2]> {
        let pair = |nth: usize| match self.word(nth) {
            "{" | "(" | "[" => Some([nth, self.closer(nth)?]),
            "}" | ")" | "]" => Some([self.around(nth)?, nth]),
            _ => None,
        };
        let is_beside = |&nth: &usize| self.tokens.get(nth).is_some_and(|it| it.bytes.start <= at);
        let beside = [at.saturating_sub(1), at].map(|at| self.token_from(at)).into_iter().filter(is_beside);
        let is_whole = |&[open, close]: &[usize; 2]| {
            matches!((self.word(open), self.word(close)), ("{", "}") | ("(", ")") | ("[", "]"))
        };
        beside.filter_map(pair).find(is_whole).map(|pair| pair.map(|nth| self.tokens[nth].bytes.clone()))
    }
}
