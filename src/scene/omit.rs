//! Leaving out the entry that an error is in, so that the errors behind it come to light.

use super::outline::{Node, Scanner};
use crate::diagnostic::{Diagnostic, Subject};

/// A scene's text with some entries turned to spaces, so that nothing else moves.
pub(crate) struct Omissions {
    pub text: String,
    starts: Vec<usize>,
}

impl Omissions {
    pub fn new(text: &str) -> Self {
        Self { text: text.into(), starts: Vec::new() }
    }

    pub fn is_empty(&self) -> bool {
        self.starts.is_empty()
    }

    /// Returns whether the error is the designer's own, rather than a result of what has been left out, and whether
    /// there is any point in going on.
    pub fn omit(&mut self, error: &Diagnostic) -> (bool, bool) {
        let (outline, at) = (Node::parse(&self.text), error.offset());
        // RON points just past a value that it cannot use.
        let past = usize::from(!matches!(error.subject(), Some(Subject::Missing)));
        let holds = |node: &&Node| (node.entry().start..node.span.end + past).contains(&at);
        // A bare number is half of a point, which goes as a whole.
        let is_entry = |node: &&Node| node.key.is_some() || self.text[node.span.clone()].ends_with([')', ']', '}']);
        let inwards = std::iter::successors(Some(&outline), |node| node.children.iter().find(holds).filter(is_entry));
        let node = inwards.last().unwrap_or(&outline);
        let is_own = !self.starts.iter().any(|start| node.entry().contains(start));
        if std::ptr::eq(node, &outline) || matches!(error.subject(), Some(Subject::Punctuation)) {
            return (is_own, false);
        }
        self.blank(node);
        (is_own, true)
    }

    /// Leaves out an entry, and its comma.
    pub(super) fn blank(&mut self, node: &Node) {
        let mut after = Scanner::new(&self.text, node.span.end);
        after.skip_blank();
        let bytes = node.entry().start..if after.rest().starts_with(',') { after.at + 1 } else { node.span.end };
        let blank: String =
            self.text[bytes.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
        self.starts.push(bytes.start);
        self.text.replace_range(bytes, &blank);
    }
}
