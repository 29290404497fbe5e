//! Where each value is in the text of a scene.

use std::ops::Range;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    Key(String),
    Nth(usize),
}

impl From<&str> for Step {
    fn from(key: &str) -> Self {
        Self::Key(key.into())
    }
}

impl From<usize> for Step {
    fn from(nth: usize) -> Self {
        Self::Nth(nth)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Node {
    /// The field's name or the map's key, and where that starts.
    pub key: Option<(String, usize)>,
    pub span: Range<usize>,
    /// The word before its bracket, such as `Between`.
    pub tag: String,
    pub children: Vec<Node>,
    /// It is inside a `Some(...)`.
    pub is_wrapped: bool,
}

pub(super) struct Scanner<'a> {
    pub text: &'a str,
    pub at: usize,
    depth: usize,
}

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, at: usize) -> Self {
        Self { text, at, depth: 0 }
    }

    pub fn rest(&self) -> &str {
        &self.text[self.at..]
    }

    fn skip_past(&mut self, end: &str) {
        self.at += self.rest().find(end).map_or(self.rest().len(), |at| at + end.len());
    }

    fn skip_character(&mut self) {
        self.at += self.rest().chars().next().map_or(0, char::len_utf8);
    }

    /// Skips space, comments and attributes.
    pub fn skip_blank(&mut self) {
        let mut comments = 0;
        while !self.rest().is_empty() {
            match self.rest() {
                rest if rest.starts_with("/*") => (comments, self.at) = (comments + 1, self.at + 2),
                rest if comments > 0 && rest.starts_with("*/") => (comments, self.at) = (comments - 1, self.at + 2),
                rest if comments > 0
                    || rest.starts_with(|c: char| c.is_whitespace() || "\u{200e}\u{200f}".contains(c)) =>
                {
                    self.skip_character()
                }
                rest if rest.starts_with("//") => self.skip_past("\n"),
                rest if rest.starts_with('#') => self.skip_past("]"),
                _ => return,
            }
        }
    }

    /// Skips a text, a number or a word.
    pub fn skip_atom(&mut self) {
        let hashes = self
            .rest()
            .strip_prefix('r')
            .and_then(|rest| rest.find(|c| c != '#').filter(|&at| rest[at..].starts_with('"')));
        if let Some(hashes) = hashes {
            self.at += hashes + 2;
            self.skip_past(&format!("\"{}", "#".repeat(hashes)));
        } else if let Some(quote) = self.rest().chars().next().filter(|c| "\"'".contains(*c)) {
            self.at += 1;
            while !self.rest().is_empty() && !self.rest().starts_with(quote) {
                self.at += usize::from(self.rest().starts_with('\\'));
                self.skip_character();
            }
            self.skip_character();
        } else {
            self.at +=
                self.rest().find(|c: char| c.is_whitespace() || "()[]{},:/".contains(c)).unwrap_or(self.rest().len());
        }
    }

    fn value(&mut self) -> Node {
        self.skip_blank();
        let start = self.at;
        self.skip_atom();
        let (mut end, mut children) = (self.at, Vec::new());
        let (word, mut tag) = (self.text[start..end].trim_start_matches("r#"), String::new());
        let is_some = word == "Some";
        self.skip_blank();
        if self.rest().starts_with(['(', '[', '{']) && self.depth < crate::limits::NESTING {
            self.depth += 1;
            (self.at, tag) = (self.at + 1, word.into());
            while let Some(child) = self.entry() {
                children.push(child);
            }
            self.skip_character();
            (end, self.depth) = (self.at, self.depth - 1);
        }
        let inner = children.pop_if(|_| is_some).map(|inner| Node { is_wrapped: true, ..inner });
        inner.unwrap_or(Node { key: None, span: start..end, tag, children, is_wrapped: false })
    }

    fn entry(&mut self) -> Option<Node> {
        self.skip_blank();
        let start = self.at;
        let mut node = Some(()).filter(|()| !self.rest().starts_with([')', ']', '}'])).map(|()| self.value())?;
        self.skip_blank();
        if self.rest().starts_with(':') {
            let key = &self.text[node.span];
            self.at += 1;
            node = Node {
                key: Some((ron::from_str(key).unwrap_or_else(|_| key.trim_start_matches("r#").into()), start)),
                ..self.value()
            };
            self.skip_blank();
        }
        self.at += usize::from(self.rest().starts_with(','));
        (self.at > start).then_some(node)
    }
}

impl Node {
    /// Whether it is in quotes. `text` is the whole scene.
    pub fn is_text(&self, text: &str) -> bool {
        text.get(self.span.clone()).is_some_and(|own| own.ends_with(['"', '#']) && self.children.is_empty())
    }

    pub fn parse(text: &str) -> Self {
        Scanner::new(text, 0).value()
    }

    pub fn at(&self, path: &[Step]) -> Option<&Self> {
        path.iter().try_fold(self, |node, step| node.child(step))
    }

    pub fn child(&self, step: &Step) -> Option<&Self> {
        match step {
            Step::Key(wanted) => {
                self.children.iter().rfind(|child| child.key.as_ref().is_some_and(|key| key.0 == *wanted))
            }
            Step::Nth(nth) => self.children.get(*nth),
        }
    }

    /// As far along the path as there is.
    pub fn nearest(&self, path: &[Step]) -> &Self {
        path.split_first().and_then(|(step, rest)| Some(self.child(step)?.nearest(rest))).unwrap_or(self)
    }

    /// Where it ends, with its comma if it has one.
    pub fn past_comma(&self, text: &str) -> (usize, bool) {
        let mut scanner = Scanner::new(text, self.span.end);
        scanner.skip_blank();
        let mut end = self.span.end;
        // The bracket of a `Some(...)`.
        if self.is_wrapped && scanner.rest().starts_with(',') {
            scanner.at += 1;
            scanner.skip_blank();
        }
        if self.is_wrapped && scanner.rest().starts_with(')') {
            (scanner.at, end) = (scanner.at + 1, scanner.at + 1);
            scanner.skip_blank();
        }
        if scanner.rest().starts_with(',') { (scanner.at + 1, true) } else { (end, false) }
    }

    /// With its key.
    pub fn entry(&self) -> Range<usize> {
        self.key.as_ref().map_or(self.span.start, |key| key.1)..self.span.end
    }
}
