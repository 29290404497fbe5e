//! Changes to a scene's text that leave its comments and layout alone. Each returns the new text.

use std::ops::Range;

use glam::Vec2;

use super::format::Real;
use super::layout::{next_break, step_of};
use super::outline::{Node, Scanner};
use super::{Scene, Step};
use crate::value::short;

/// The fields that are written in curly brackets, with their keys in quotes.
const MAPS: [&str; 7] = ["doors", "links", "markers", "zones", "paths", "colors", "params"];
/// A value that grows by no more than this, as a point does when it is dragged, leaves its line unbroken.
const SLIGHT_GROWTH: usize = 10;

pub(crate) fn point(at: Vec2) -> String {
    format!("({}, {})", short(at.x.into()), short(at.y.into()))
}

/// It need not be a sound scene, so several changes can be made in turn.
#[derive(Clone)]
pub(crate) struct SceneText {
    pub text: String,
    outline: Node,
}

impl Scene {
    pub fn text(&self) -> SceneText {
        SceneText { text: self.source.text.clone(), outline: self.outline.clone() }
    }

    /// Where a value is in the text, if it is written there and not in the level.
    pub fn span(&self, path: &[Step]) -> Option<Range<usize>> {
        self.outline.at(path).map(|node| node.span.clone())
    }
}

impl SceneText {
    pub fn new(text: String) -> Self {
        Self { outline: Node::parse(&text), text }
    }

    fn node(&self, path: &[Step]) -> Option<&Node> {
        self.outline.at(path)
    }

    /// As it is written.
    pub fn value(&self, path: &[Step]) -> Option<&str> {
        self.node(path).map(|node| &self.text[node.span.clone()])
    }

    /// What is between its quotes, if it is a text.
    pub fn unquoted(&self, path: &[Step]) -> Option<String> {
        ron::from_str(self.value(path)?).ok()
    }

    /// How many entries a list or a map has.
    pub fn count(&self, path: &[Step]) -> usize {
        self.node(path).map_or(0, |node| node.children.len())
    }

    /// `edits` are in order.
    fn spliced(&self, edits: impl IntoIterator<Item = (Range<usize>, String), IntoIter: DoubleEndedIterator>) -> Self {
        let mut text = self.text.clone();
        edits.into_iter().rev().for_each(|(range, new)| text.replace_range(range, &new));
        Self::new(text)
    }

    /// What is before something on its line, if that is only space.
    fn indent_at(&self, start: usize) -> Option<&str> {
        self.text[..start].rsplit_once('\n').map(|(_, before)| before).filter(|before| before.trim().is_empty())
    }

    /// Breaks the line that a value is on, if it is too long. Each break is at least one level further in.
    fn laid_out(mut self, path: &[Step]) -> Self {
        for _ in 0..=path.len() {
            let Some(edit) = next_break(&self.text, &self.outline, path) else { break };
            self = self.spliced([edit]);
        }
        self
    }

    /// Replaces a value, or adds it, with whatever is missing around it.
    pub fn with(&self, path: &[Step], value: &str) -> Option<Self> {
        let Some(node) = self.node(path) else { return Some(self.with_added(path, value)?.laid_out(path)) };
        let replaced = self.spliced([(node.span.clone(), value.into())]);
        Some(if value.len() > node.span.len() + SLIGHT_GROWTH { replaced.laid_out(path) } else { replaced })
    }

    fn with_added(&self, path: &[Step], value: &str) -> Option<Self> {
        let ((last, outer), text) = (path.split_last()?, &self.text);
        let Some(parent) = self.node(outer) else {
            let empty = match (outer.last()?, last) {
                (_, Step::Nth(_)) => "[]",
                (Step::Key(key), _) if MAPS.contains(&&**key) => "{}",
                (Step::Key(key), _) if key == "world" => "()",
                _ => return None,
            };
            return self.with_added(outer, empty).filter(|it| it.node(outer).is_some())?.with_added(path, value);
        };
        let entry = match (last, text[parent.span.clone()].chars().next_back()?) {
            (Step::Key(key), '}') => format!("{key:?}: {value}"),
            (Step::Key(key), ')') => format!("{key}: {value}"),
            (Step::Nth(_), ']') => value.into(),
            _ => return None,
        };
        let Some(previous) = parent.children.last() else {
            let (end, step) = (parent.span.end - 1, step_of(text));
            // At the top of a scene that has a line for each field, each entry of a list or a map gets a line too.
            let is_a_section = outer.len() == 1 && !text[end..].starts_with(')');
            let added = match (self.indent_at(end), self.indent_at(parent.entry().start)) {
                (Some(indent), _) => format!("{step}{entry},\n{indent}"),
                (_, Some(indent)) if is_a_section => format!("\n{indent}{step}{entry},\n{indent}"),
                _ => entry,
            };
            return Some(self.spliced([(end..end, added)]));
        };
        let (end, has_comma) = previous.past_comma(text);
        // A comment after the last entry stays with it.
        let line_end =
            text[end..parent.span.end].find('\n').map(|at| end + at).filter(|&at| !text[end..at].contains("/*"));
        let added = match self.indent_at(previous.entry().start).zip(line_end) {
            Some((indent, at)) => (at..at, format!("\n{indent}{entry},")),
            None => (end..end, format!(" {entry}")),
        };
        Some(self.spliced([(end..end, if has_comma { "" } else { "," }.into()), added]))
    }

    /// Adds an item to a list, in front of the one at `path` or else at the end.
    pub fn with_inserted(&self, path: &[Step], value: &str) -> Option<Self> {
        let Some(start) = self.node(path).map(|next| next.span.start) else { return self.with(path, value) };
        let gap = self.indent_at(start).map_or(" ".into(), |indent| format!("\n{indent}"));
        Some(self.spliced([(start..start, format!("{value},{gap}"))]).laid_out(path))
    }

    /// Gives an entry of a map another key.
    pub fn with_key(&self, path: &[Step], key: &str) -> Option<Self> {
        let start = self.node(path)?.key.as_ref()?.1;
        let mut scanner = Scanner::new(&self.text, start);
        scanner.skip_atom();
        Some(self.spliced([(start..scanner.at, format!("{key:?}"))]))
    }

    pub fn without(&self, path: &[Step]) -> Option<Self> {
        let (node, text) = (self.node(path)?, &self.text);
        let (start, (end, has_comma)) = (node.entry().start, node.past_comma(text));
        let (before, after) =
            (text[..start].trim_end_matches([' ', '\t']), text[end..].trim_start_matches([' ', '\t']));
        let start = match before.as_bytes().last() {
            Some(b'\n') if after.starts_with('\n') => before.len() - 1,
            // The last of a line takes the comma before it.
            Some(b',') if !has_comma => before.len() - 1,
            Some(b',') if after.starts_with('\n') => before.len(),
            _ => start,
        };
        Some(self.spliced([(start..text.len() - after.len(), String::new())]))
    }

    /// Moves a point, or every point of a shape.
    pub fn with_moved(&self, path: &[Step], by: Vec2) -> Option<Self> {
        let mut edits = Vec::new();
        self.move_points(self.node(path)?, by, &mut edits);
        Some(self.spliced(edits))
    }

    fn move_points(&self, node: &Node, by: Vec2, edits: &mut Vec<(Range<usize>, String)>) {
        let number = |node: &Node| ron::from_str::<Real>(&self.text[node.span.clone()]).ok().map(f64::from);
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

#[cfg(test)]
mod tests {
    use super::*;

    const ROCK: &str = "Circle(at: (400, 300), radius: 40)";

    fn with_rocks(text: &str, count: usize) -> String {
        let add = |text: SceneText, _| text.with(&["obstacles".into(), text.count(&["obstacles".into()]).into()], ROCK);
        (0..count).try_fold(SceneText::new(text.into()), add).unwrap().text
    }

    #[test]
    fn a_scene_on_one_line_is_broken_once_it_is_too_long_and_keeps_its_comments() {
        let scene = "// Top.\nScene(seed: Some(3), /* none yet */ agents: []) // End.\n";
        assert_eq!(with_rocks(scene, 1), scene.replace("[])", &format!("[], obstacles: [{ROCK}])")));
        let rocks = format!("        {ROCK},\n").repeat(4);
        let top = "// Top.\nScene(\n    seed: Some(3),\n    /* none yet */ agents: [],\n";
        assert_eq!(with_rocks(scene, 4), format!("{top}    obstacles: [\n{rocks}    ],\n) // End.\n"));
    }

    #[test]
    fn lines_that_are_there_already_are_indented_in_the_files_own_way() {
        let scene = "Scene(agents: [\n\t(kind: \"a\"), // one\n])";
        let rocks = format!("\t\t{ROCK},\n").repeat(4);
        let expected = format!("Scene(\n\tagents: [\n\t\t(kind: \"a\"), // one\n\t],\n\tobstacles: [\n{rocks}\t],\n)");
        assert_eq!(with_rocks(scene, 4), expected);
    }

    #[test]
    fn the_points_of_a_long_path_fill_their_lines() {
        let (points, path) = (["(100, 200)"; 20].join(", "), ["paths".into(), "p".into()]);
        let mut text =
            SceneText::new("(\n  agents: [],\n)".into()).with(&path, &format!("(points: [{points}])")).unwrap();
        for _ in 0..10 {
            text = text.with_inserted(&[&path[..], &["points".into(), 25.into()]].concat(), "(100, 200)").unwrap();
        }
        let counts = Vec::from_iter(text.text.lines().map(|it| it.matches("(100, 200)").count()).filter(|it| *it > 0));
        assert_eq!(counts.iter().sum::<usize>(), 30);
        assert!(counts[..2] == [9, 9] && text.text.lines().all(|line| line.len() <= 120), "{}", text.text);
    }

    #[test]
    fn breaking_lines_changes_only_space_and_commas_whatever_is_typed() {
        let pieces = ["(", ")", "[", "]", "{", "}", ",", ":", " ", "\n", "é", "Some(", "\"", "/* c */", "// c\n", ROCK];
        let mut random = crate::world::random::generator(8, 1);
        let mut below = |most: usize| (crate::world::random::uniform(&mut random) * most as f32) as usize;
        let scene = SceneText::new(format!("(obstacles: [{ROCK}, Some({ROCK}), {ROCK}], agents: [])"));
        let (path, mut broken) = (["obstacles".into(), 0.into(), "name".into()], 0);
        for _ in 0..5000 {
            let value: String = (0..below(12)).map(|_| pieces[below(pieces.len())]).collect();
            let (plain, tidy) =
                (scene.with_added(&path, &value).unwrap().text, scene.with(&path, &value).unwrap().text);
            assert_eq!(tidy.replace([' ', '\n', ','], ""), plain.replace([' ', '\n', ','], ""));
            broken += usize::from(tidy != plain);
        }
        assert!(broken > 1000, "{broken}");
    }
}
