//! What can be told from the text of an `await`'s argument.

use full_moon::ast::{self, Expression, Field, FunctionArgs, Index, Prefix, Suffix};

use crate::script::source::scopes::Scopes;
use crate::script::source::syntax::name;

/// Nodes that never steer, and those that steer only if a child does.
const STILL: [&str; 5] = ["wait", "receive", "say", "condition", "action"];
const COMPOSITES: [&str; 6] = ["sequence", "selector", "parallel", "random_choice", "invert", "ensure"];
/// Composites that may be given a number first.
const TIMED: [&str; 3] = ["timeout", "repeated", "cooldown"];

/// The arguments that have no key, of a call that is written as `word { a, b }` or `word(a, b)`.
fn listed(call: &ast::FunctionCall) -> Option<Vec<&Expression>> {
    fn of_table(table: &ast::TableConstructor) -> Vec<&Expression> {
        table.fields().iter().filter_map(|it| if let Field::NoKey(item) = it { Some(item) } else { None }).collect()
    }
    match &Vec::from_iter(call.suffixes())[..] {
        [Suffix::Call(ast::Call::AnonymousCall(arguments))] => match &**arguments {
            FunctionArgs::TableConstructor(table) => Some(of_table(table)),
            FunctionArgs::Parentheses { arguments, .. } => Some(arguments.iter().collect()),
            _ => Some(Vec::new()),
        },
        _ => None,
    }
}

/// The name of what is awaited, inside any `timeout` or `ensure`. An edit that changes this makes another `await`.
pub(super) fn subject(node: &Expression) -> String {
    let Expression::FunctionCall(call) = node else { return String::new() };
    let first = if let Prefix::Name(token) = call.prefix() { Some(name(token)) } else { None };
    let children = listed(call).unwrap_or_default();
    match (first.as_deref(), &children[..]) {
        (Some("timeout"), [.., child]) | (Some("ensure"), [child, ..]) => subject(child),
        _ => {
            let names = call.suffixes().filter_map(|suffix| match suffix {
                Suffix::Index(Index::Dot { name, .. }) => Some(name),
                Suffix::Call(ast::Call::MethodCall(method)) => Some(method.name()),
                _ => None,
            });
            names.last().map(name).or(first).unwrap_or_default()
        }
    }
}

pub(super) fn may_steer(node: &Expression, scopes: &Scopes) -> bool {
    let call = match node {
        Expression::Function(_) => return false,
        Expression::FunctionCall(call) => call,
        _ => return true,
    };
    let (Prefix::Name(token), Some(children)) = (call.prefix(), listed(call)) else { return true };
    let word = if scopes.is_built_in(token) { name(token) } else { String::new() };
    match &*word {
        word if STILL.contains(&word) => false,
        word if COMPOSITES.contains(&word) => children.iter().any(|child| may_steer(child, scopes)),
        word if TIMED.contains(&word) => children.last().is_none_or(|child| may_steer(child, scopes)),
        _ => true,
    }
}
