//! Breaking a line of a scene that an edit has made too long, as a person would.

use std::ops::Range;

use super::outline::{Node, Scanner, Step};
use crate::files::encoding::indent_of;

const WIDTH: usize = 120;

/// The file's own step of indentation.
pub(crate) fn step_of(text: &str) -> &str {
    let mut code = text.lines().filter(|line| line.trim_start().starts_with(|c: char| !"/*".contains(c)));
    code.find_map(|line| Some(indent_of(line)).filter(|it| !it.is_empty())).unwrap_or("    ")
}

/// The whole lines that a span is on.
fn lines_of(text: &str, span: Range<usize>) -> Range<usize> {
    let end = text[span.end..].find('\n').map_or(text.len(), |at| span.end + at);
    text[..span.start].rfind('\n').map_or(0, |at| at + 1)..end
}

fn starts_a_line(text: &str, node: &Node) -> bool {
    text[..node.entry().start].trim_end_matches([' ', '\t']).ends_with('\n')
}

/// A comment at the end of a line may run on.
fn fits(lines: &str) -> bool {
    lines.lines().all(|line| line.split(" //").next().unwrap_or(line).chars().count() <= WIDTH)
}

fn last_line(text: &str) -> &str {
    text.rsplit('\n').next().unwrap_or(text)
}

fn is_a_point(text: &str, node: &Node) -> bool {
    let is_a_number = |it: &Node| text[it.span.clone()].starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
    node.children.len() == 2 && node.children.iter().all(is_a_number)
}

/// Spaces put at the start of its lines would change it.
fn has_a_text_of_several_lines(text: &str, node: &Node) -> bool {
    (node.is_text(text) && text[node.span.clone()].contains('\n'))
        || node.children.iter().any(|child| has_a_text_of_several_lines(text, child))
}

/// What a designer types into a field may leave a bracket open.
fn is_closed(text: &str, node: &Node) -> bool {
    let starts = node.children.iter().skip(1).map(|it| it.entry().start).chain([node.span.end.saturating_sub(1)]);
    (node.children.is_empty() || text[node.span.clone()].ends_with([')', ']', '}']))
        && node
            .children
            .iter()
            .zip(starts)
            .all(|(child, next)| child.past_comma(text).0 <= next && is_closed(text, child))
}

struct Writer<'a> {
    text: &'a str,
    step: &'a str,
    out: String,
}

impl Writer<'_> {
    /// Starts a line for what follows a gap, and keeps the gap's comments on the lines that they were on.
    fn gap(&mut self, gap: &str, indent: &str, last_indent: &str) {
        let mut lines = Vec::from_iter(gap.split('\n').map(str::trim));
        let last = lines.pop().unwrap_or("");
        for (nth, line) in lines.into_iter().enumerate() {
            match (nth, line) {
                (0, "") => {}
                (0, _) => self.out.extend([" ", line]),
                (_, "") => self.out.push('\n'),
                _ => self.out.extend(["\n", indent, line]),
            }
        }
        self.out.extend(["\n", last_indent, last, if last.is_empty() || last.ends_with('(') { "" } else { " " }]);
    }

    /// As it is written if that fits, and otherwise broken.
    fn value(&mut self, node: &Node, indent: &str) {
        let mut own = self.text[node.span.clone()].to_owned();
        if own.contains('\n') && !has_a_text_of_several_lines(self.text, node) {
            let before = indent_of(&self.text[lines_of(self.text, node.entry())]);
            own = own.replace(&format!("\n{before}"), &format!("\n{indent}"));
        }
        let first = own.lines().next().unwrap_or("");
        if node.children.is_empty() || is_a_point(self.text, node) || fits(&format!("{}{first},", last_line(&self.out)))
        {
            self.out += &own;
        } else {
            self.broken(node, indent);
        }
    }

    /// With a line for each entry, or for as many points as fit.
    fn broken(&mut self, node: &Node, indent: &str) {
        let (text, inner) = (self.text, format!("{indent}{}", self.step));
        let mut scanner = Scanner::new(text, node.span.start);
        scanner.skip_atom();
        scanner.skip_blank();
        let mut done = scanner.at + 1;
        self.out += &text[node.span.start..done];
        for (nth, child) in node.children.iter().enumerate() {
            let (entry, (end, has_comma)) = (child.entry(), child.past_comma(text));
            let (gap, whole) = (&text[done..entry.start], &text[entry.start..end]);
            let is_packed = nth > 0 && child.key.is_none() && is_a_point(text, child) && gap.trim().is_empty();
            if is_packed && fits(&format!("{} {whole},", last_line(&self.out))) {
                self.out.push(' ');
            } else {
                self.gap(gap, &inner, &inner);
            }
            self.out += &text[entry.start..child.span.start];
            self.value(child, &inner);
            self.out.extend([&text[child.span.end..end], if has_comma { "" } else { "," }]);
            done = end;
        }
        let close = node.span.end - 1;
        self.gap(&text[done..close], &inner, indent);
        self.out += &text[close..node.span.end];
    }
}

/// The next replacement that shortens the line of the value at `path`. There is none once it fits, or cannot.
pub(super) fn next_break(text: &str, top: &Node, path: &[Step]) -> Option<(Range<usize>, String)> {
    let line = lines_of(text, top.at(path)?.entry());
    if fits(&text[line.clone()]) || !is_closed(text, top) {
        return None;
    }
    (0..=path.len()).find_map(|depth| {
        let (node, child) = (top.at(&path[..depth])?, path.get(..=depth).and_then(|path| top.at(path)));
        let first = node.children.first()?;
        let is_on_the_line = |it: &Node| line.contains(&it.entry().start) || line.contains(&(it.span.end - 1));
        if is_a_point(text, node) || !child.is_none_or(is_on_the_line) {
            return None;
        }
        if starts_a_line(text, first) {
            // It is laid out already, with several entries to a line.
            let start = child.filter(|it| !starts_a_line(text, it) && line.contains(&it.entry().start))?.entry().start;
            let indent = indent_of(&text[lines_of(text, first.entry())]);
            return Some((text[..start].trim_end_matches([' ', '\t']).len()..start, format!("\n{indent}")));
        }
        let mut writer = Writer { text, step: step_of(text), out: String::new() };
        writer.broken(node, indent_of(&text[lines_of(text, node.span.clone())]));
        Some((node.span.clone(), writer.out))
    })
}
