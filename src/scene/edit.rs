//! Changes to a scene's text that leave its comments and layout alone. Each returns the new text.

use std::ops::Range;

use glam::Vec2;

use super::format::Real;
use super::outline::{Node, Scanner};
use super::{Scene, Step};
use crate::value::short;

pub(crate) fn point(at: Vec2) -> String {
    format!("({}, {})", short(at.x.into()), short(at.y.into()))
}

impl Scene {
    fn node(&self, path: &[Step]) -> Option<&Node> {
        path.iter().try_fold(&self.outline, |node, step| node.child(step))
    }

    /// `edits` are in order.
    fn spliced(
        &self,
        edits: impl IntoIterator<Item = (Range<usize>, String), IntoIter: DoubleEndedIterator>,
    ) -> String {
        let mut text = self.source.text.clone();
        edits.into_iter().rev().for_each(|(range, new)| text.replace_range(range, &new));
        text
    }

    /// Where a value is in the text.
    pub fn span(&self, path: &[Step]) -> Option<Range<usize>> {
        self.node(path).map(|node| node.span.clone())
    }

    /// Replaces a value, or adds it as a field or an item of what holds it.
    pub fn with(&self, path: &[Step], value: &str) -> Option<String> {
        if let Some(node) = self.node(path) {
            return Some(self.spliced([(node.span.clone(), value.into())]));
        }
        let ((last, outer), text) = (path.split_last()?, &self.source.text);
        let entry = if let Step::Key(key) = last { format!("{key}: {value}") } else { value.into() };
        let parent = self.node(outer)?;
        let Some(previous) = parent.children.last() else {
            return Some(self.spliced([(parent.span.end - 1..parent.span.end - 1, entry)]));
        };
        let (end, has_comma) = self.past_comma(previous);
        let indent = text[..previous.entry().start].rsplit('\n').next().filter(|before| before.trim().is_empty());
        // A comment after the last entry stays with it.
        let line_end =
            text[end..parent.span.end].find('\n').map(|at| end + at).filter(|&at| !text[end..at].contains("/*"));
        let added = match indent.zip(line_end) {
            Some((indent, at)) => (at..at, format!("\n{indent}{entry},")),
            None => (end..end, format!(" {entry}")),
        };
        Some(self.spliced([(end..end, if has_comma { "" } else { "," }.into()), added]))
    }

    /// Where an entry ends, with its comma if it has one.
    fn past_comma(&self, node: &Node) -> (usize, bool) {
        let mut scanner = Scanner::new(&self.source.text, node.span.end);
        scanner.skip_blank();
        let mut end = node.span.end;
        // The bracket of a `Some(...)`.
        if node.is_wrapped {
            (scanner.at, end) = (scanner.at + 1, scanner.at + 1);
            scanner.skip_blank();
        }
        if scanner.rest().starts_with(',') { (scanner.at + 1, true) } else { (end, false) }
    }

    pub fn without(&self, path: &[Step]) -> Option<String> {
        let (node, text) = (self.node(path)?, &self.source.text);
        let (start, end) = (node.entry().start, self.past_comma(node).0);
        let (before, after) =
            (text[..start].trim_end_matches([' ', '\t']), text[end..].trim_start_matches([' ', '\t']));
        let is_whole_line = before.ends_with('\n') && after.starts_with('\n');
        let range = if is_whole_line { before.len() - 1 } else { start }..text.len() - after.len();
        Some(self.spliced([(range, String::new())]))
    }

    /// Moves a point, or every point of a shape.
    pub fn with_moved(&self, path: &[Step], by: Vec2) -> Option<String> {
        let mut edits = Vec::new();
        self.move_points(self.node(path)?, by, &mut edits);
        Some(self.spliced(edits))
    }

    fn move_points(&self, node: &Node, by: Vec2, edits: &mut Vec<(Range<usize>, String)>) {
        let number = |node: &Node| ron::from_str::<Real>(&self.source.text[node.span.clone()]).ok().map(f64::from);
        if let [x, y] = &node.children[..]
            && let (Some(first), Some(second)) = (number(x), number(y))
        {
            let by = if x.key.as_ref().is_some_and(|key| key.0 == "y") { [by.y, by.x] } else { by.to_array() };
            let moved = [(x, first, by[0]), (y, second, by[1])].into_iter().filter(|(.., by)| *by != 0.0);
            return edits.extend(moved.map(|(node, number, by)| (node.span.clone(), short(number + f64::from(by)))));
        }
        let is_size = |child: &&Node| child.key.as_ref().is_some_and(|key| key.0 == "size");
        node.children.iter().filter(|child| !is_size(child)).for_each(|child| self.move_points(child, by, edits));
    }
}
