//! Finds the literal that gives a param its value, so that the studio can change it and no other byte.

use std::ops::Range;

use full_moon::ast::{self, Expression, Field, TableConstructor, UnOp, Var};
use full_moon::node::Node;
use full_moon::visitors::Visitor;

use super::syntax::{self, name};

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

/// The bytes of the literal that `keys` lead to from `agent { }`, or why there is none.
pub(crate) fn find(text: &str, keys: &[&str]) -> Result<Range<usize>, String> {
    let finder = syntax::parse(text, |ast| {
        let mut finder = Finder::default();
        finder.visit_ast(ast);
        finder
    });
    let finder = finder.ok_or("the file is too large, or cannot be read as Lua")?;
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
