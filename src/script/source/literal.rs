//! Finds the literal that gives a param its value, or where one belongs, so that the studio can change no other byte.

use std::ops::Range;

use full_moon::ast::{self, Expression, Field, TableConstructor, UnOp, Var};
use full_moon::node::Node;
use full_moon::visitors::Visitor;

use super::syntax::{self, name};
use crate::files::encoding::indent_of;

/// A line that an addition would make longer than this is broken.
const WIDTH: usize = 120;

#[derive(Default)]
struct Finder {
    /// What is passed to each `agent`.
    descriptions: Vec<Expression>,
    locals: Vec<(String, Expression)>,
}

impl Visitor for Finder {
    fn visit_function_call(&mut self, call: &ast::FunctionCall) {
        if let (ast::Prefix::Name(callee), Some(ast::Suffix::Call(ast::Call::AnonymousCall(arguments)))) =
            (call.prefix(), call.suffixes().next())
            && name(callee) == "agent"
        {
            match &**arguments {
                ast::FunctionArgs::TableConstructor(table) => {
                    self.descriptions.push(Expression::TableConstructor(table.clone()))
                }
                ast::FunctionArgs::Parentheses { arguments, .. } => self.descriptions.extend(arguments.iter().cloned()),
                _ => {}
            }
        }
    }

    fn visit_local_assignment(&mut self, node: &ast::LocalAssignment) {
        self.locals.extend(node.names().iter().map(name).zip(node.expressions().iter().cloned()));
    }
}

impl Finder {
    /// A table written in place, or in the one local of that name.
    fn table<'a>(&'a self, expression: &'a Expression) -> Option<&'a TableConstructor> {
        let mut expression = expression;
        if let Expression::Var(Var::Name(local)) = expression {
            let mut found = self.locals.iter().filter(|(known, _)| *known == name(local));
            expression = &found.next().filter(|_| found.next().is_none())?.1;
        }
        if let Expression::TableConstructor(table) = expression { Some(table) } else { None }
    }

    fn entry<'a>(&'a self, table: &'a Expression, wanted: Option<&str>) -> Option<&'a Expression> {
        let values = self.table(table)?.fields().iter().filter_map(|field| match field {
            Field::NameKey { key, value, .. } => (Some(&*name(key)) == wanted).then_some(&**value),
            Field::ExpressionKey { key, value, .. } => {
                matches!(&**key, Expression::String(key) if Some(&*name(key)) == wanted).then_some(&**value)
            }
            Field::NoKey(value) => wanted.is_none().then_some(value),
            _ => None,
        });
        values.last()
    }
}

fn read(text: &str) -> Result<Finder, String> {
    let finder = syntax::parse(text, |ast| {
        let mut finder = Finder::default();
        finder.visit_ast(ast);
        finder
    });
    finder.ok_or_else(|| "the file is too large, or cannot be read as Lua".into())
}

/// The file's own step of indentation.
pub(crate) fn step_of(text: &str) -> &str {
    let lines = text.lines().filter(|line| line.contains('=') && !line.trim_start().starts_with("--"));
    lines.map(indent_of).filter(|it| !it.is_empty()).min_by_key(|it| it.len()).unwrap_or("  ")
}

/// The bytes to replace, and what with, to add the entry that `keys` lead to and any tables that are missing on the way.
/// A value of several lines is indented to suit.
pub(crate) fn addition(text: &str, keys: &[&str], value: &str) -> Result<(Range<usize>, String), String> {
    let finder = read(text)?;
    let (mut outer, mut keys) = (finder.descriptions.last().ok_or("it is not written out in `agent { }`")?, keys);
    while let [key, rest @ ..] = keys
        && !rest.is_empty()
        && let Some(inner) = finder.entry(outer, Some(key))
    {
        (outer, keys) = (inner, rest);
    }
    let table =
        finder.table(outer).ok_or_else(|| format!("its table is computed, as `{}`", outer.to_string().trim()))?;
    let nested = keys[1..].iter().rfold(value.to_owned(), |value, key| format!("{{ {} = {value} }}", field(key)));
    let (entry, (open, close)) = (format!("{} = {nested}", field(keys[0])), table.braces().tokens());
    let (open, close) = (open.token().end_position().bytes(), close.token().start_position().bytes());
    let line = text[text[..open].rfind('\n').map_or(0, |at| at + 1)..].lines().next().unwrap_or("");
    let (inside, outer) = (&text[open..close], indent_of(line));
    let indented = |indent: &str| entry.replace('\n', &format!("\n{indent}"));
    let is_too_long = line.chars().count() + entry.chars().count() + 2 > WIDTH || entry.contains('\n');
    let is_one_plain_line = !inside.contains('\n') && !inside.contains("--");
    if (is_too_long && is_one_plain_line) || (inside.contains('\n') && inside.trim().is_empty()) {
        let inner = format!("{outer}{}", step_of(text));
        let known = table.fields().iter().map(|field| field.to_string().trim().to_owned());
        let lines: String = known.chain([indented(&inner)]).map(|entry| format!("\n{inner}{entry},")).collect();
        return Ok((open..close, format!("{lines}\n{outer}")));
    }
    let Some(last) = table.fields().last() else {
        let (entry, is_blank) = (indented(outer), inside.trim().is_empty());
        return Ok(if is_blank { (open..close, format!(" {entry} ")) } else { (open..open, format!(" {entry},")) });
    };
    let Range { start, end } = super::syntax::bytes(last.value()).ok_or("it cannot be read")?;
    let (end, comma) = last.punctuation().map_or((end, ","), |comma| (comma.token().end_position().bytes(), ""));
    let before = text[..start].rsplit('\n').next().unwrap_or("");
    let indent = Some(indent_of(before)).filter(|_| text[open..start].contains('\n'));
    // A comment after the last entry stays with it.
    let rest = text[end..close].split_once('\n').map(|(rest, _)| rest).filter(|rest| !rest.contains("--["));
    Ok(match indent.zip(rest) {
        Some((indent, rest)) => (end..end + rest.len(), format!("{comma}{rest}\n{indent}{},", indented(indent))),
        None => (end..end, format!("{comma} {}", indented(outer))),
    })
}

/// The bytes of the literal that `keys` lead to from `agent { }`, or why there is none.
pub(crate) fn find(text: &str, keys: &[&str]) -> Result<Range<usize>, String> {
    let finder = read(text)?;
    let follow = |start| keys.iter().try_fold(start, |table, key| finder.entry(table, Some(key)));
    let value = finder.descriptions.last().and_then(follow).ok_or("it is not written out in `agent { }`")?;
    let value = finder.entry(value, None).unwrap_or(value);
    let is_literal = match value {
        Expression::Number(_) | Expression::String(_) | Expression::Symbol(_) => true,
        Expression::UnaryOperator { unop: UnOp::Minus(_), expression } => {
            matches!(**expression, Expression::Number(_))
        }
        Expression::FunctionCall(call) => call
            .to_string()
            .trim()
            .strip_prefix("vec")
            .is_some_and(|rest| !rest.contains(|c: char| c.is_alphabetic() || "*/+".contains(c))),
        _ => false,
    };
    let bytes = value.range().map(|(start, end)| start.bytes()..end.bytes()).filter(|_| is_literal);
    bytes.ok_or_else(|| format!("it is computed, as `{}`", value.to_string().trim()))
}

/// A key as a table constructor spells it: bare, or else in quotes and brackets.
pub(crate) fn field(name: &str) -> String {
    const RESERVED: &str =
        "and break do else elseif end false for function if in local nil not or repeat return then true until while";
    let is_a_word = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if is_a_word && RESERVED.split(' ').all(|word| word != name) { name.into() } else { format!("[{name:?}]") }
}
