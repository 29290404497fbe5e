//! A script's text, with the changes that have been made to it so far, and Lua that is put together from pieces of it.

use std::collections::BTreeMap;
use std::ops::Range;

use full_moon::ast::Ast;
use full_moon::node::Node;
use full_moon::tokenizer::TokenType;

use crate::hash::mix_text;
use crate::outline::Likeness;
use crate::script::source::scopes::Scopes;
use crate::script::source::syntax::start;

/// Pieces of Lua, each with the line that it must not come before, or 0.
#[derive(Clone, Default)]
pub(super) struct Code(pub Vec<(u32, String)>);

impl<T: Into<String>> From<T> for Code {
    fn from(text: T) -> Self {
        Self(vec![(0, text.into())])
    }
}

impl Code {
    pub fn then(mut self, more: impl Into<Self>) -> Self {
        self.0.extend(more.into().0);
        self
    }

    pub fn within(self, opening: &str, closing: &str) -> Self {
        // An error in a call that the opening makes is reported at the opening's line. Luau refuses a call whose `(`
        // starts a line.
        let line = self.0.iter().map(|piece| piece.0).find(|&line| line > 0 && !opening.starts_with('('));
        Self(vec![(line.unwrap_or(0), opening.into())]).then(self).then(closing)
    }

    pub fn list(items: impl IntoIterator<Item = Self>) -> Self {
        items.into_iter().reduce(|all, item| all.then(", ").then(item)).unwrap_or_default()
    }
}

struct Token {
    at: usize,
    likeness: Likeness,
}

pub(super) struct Source<'a> {
    pub text: &'a str,
    pub scopes: &'a Scopes,
    /// By where the replaced bytes start: where they end, and what replaces them. It has as many lines.
    changes: BTreeMap<usize, (usize, String)>,
    line_starts: Vec<usize>,
    tokens: Vec<Token>,
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str, ast: &Ast, scopes: &'a Scopes) -> Self {
        let token = |it: &full_moon::tokenizer::TokenReference| {
            let word = it.token().to_string();
            let likeness = match it.token_type() {
                TokenType::Number { .. } => Likeness::of_number(mix_text(&word)),
                TokenType::StringLiteral { literal, .. } => Likeness::of_text(literal),
                _ => Likeness::of_text(&word).without_subject(),
            };
            Token { at: start(it), likeness }
        };
        let mut tokens = Vec::from_iter(ast.nodes().tokens().map(token));
        tokens.sort_by_key(|token| token.at);
        let line_starts = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        Self { text, scopes, changes: BTreeMap::new(), line_starts, tokens }
    }

    pub fn line(&self, at: usize) -> u32 {
        self.line_starts.partition_point(|&start| start <= at) as u32
    }

    /// Any changes within these bytes are superseded.
    pub fn replace(&mut self, bytes: Range<usize>, mut text: String) {
        let lines = (self.line(bytes.end) - self.line(bytes.start)) as usize;
        text += &"\n".repeat(lines.saturating_sub(text.matches('\n').count()));
        self.changes.insert(bytes.start, (bytes.end, text));
    }

    pub fn changed(&self, bytes: Range<usize>) -> String {
        let (mut text, mut done) = (String::new(), bytes.start);
        while let Some((&at, (end, new))) = self.changes.range(done..bytes.end.max(done)).next() {
            text.extend([&self.text[std::mem::replace(&mut done, *end)..at], new]);
        }
        text + &self.text[done.min(bytes.end)..bytes.end]
    }

    pub fn code(&self, bytes: Range<usize>) -> Code {
        Code(vec![(self.line(bytes.start), self.changed(bytes))])
    }

    fn tokens_in(&self, bytes: &Range<usize>) -> &[Token] {
        let before = |byte: usize| self.tokens.partition_point(|token| token.at < byte);
        &self.tokens[before(bytes.start)..before(bytes.end)]
    }

    /// Its subject is its strings.
    pub fn likeness(&self, bytes: &Range<usize>) -> Likeness {
        self.tokens_in(bytes).iter().fold(Likeness::default(), |all, token| all.then(token.likeness))
    }

    fn tokens_outside_functions(&self, bytes: &Range<usize>) -> impl Iterator<Item = &Token> {
        let (mut body_end, bodies) = (0, &self.scopes.bodies);
        self.tokens_in(bytes).iter().filter(move |token| {
            if let Ok(nth) = bodies.binary_search_by_key(&token.at, |body| body.start) {
                body_end = body_end.max(bodies[nth].end);
            }
            token.at >= body_end
        })
    }

    /// Leaves out the functions that are written in it, and adds the values of the file's constants that it reads.
    pub fn likeness_of_value(&self, bytes: &Range<usize>) -> Likeness {
        self.tokens_outside_functions(bytes).fold(Likeness::default(), |all, token| {
            let value = self.scopes.number_at(token.at).and_then(|it| self.scopes.variables[it].value.as_ref());
            let (all, constant) = (all.then(token.likeness), value.into_iter());
            let constant = constant.flat_map(|value| self.tokens_outside_functions(value));
            Likeness { exact: constant.fold(all, |all, token| all.then(token.likeness)).exact, ..all }
        })
    }
}
