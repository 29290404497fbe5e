//! The names that a script declares and uses, as far as they are written out.

use std::collections::BTreeSet;

use full_moon::ast::{self, BinOp, Expression, Field, FunctionArgs};
use full_moon::node::Node;
use full_moon::tokenizer::{Token, TokenReference, TokenType};
use full_moon::visitors::Visitor;

use super::syntax::name;

#[derive(Default)]
pub(crate) struct Facts {
    /// Its tags, and the names that it gives to agents.
    pub names: BTreeSet<String>,
    pub scents: BTreeSet<String>,
    /// The keys under `on`, and the names that are given to `receive`.
    pub handled: BTreeSet<String>,
    pub sent: Vec<Sent>,
    /// Every text in quotes.
    pub texts: BTreeSet<String>,
    /// The last words of what it compares or uses as keys, such as `HUNT` in `mode == Modes.HUNT`.
    pub compared: BTreeSet<String>,
    /// What it calls with a colon, and the same of `world` alone as in `world:win`.
    pub methods: BTreeSet<String>,
    /// Whether it may depend on when garbage is collected: by the order of a table's keys, or by a weak table.
    pub walks_tables: bool,
    pub returns: super::returns::Returns,
    pub functions: super::functions::FunctionTexts,
    /// The locals of its top level.
    pub locals: BTreeSet<String>,
    /// Each plain name that it calls, with each of the call's listed arguments: its text, or none if it is not a text.
    pub calls: BTreeSet<(String, Option<String>)>,
    pub unused_calls: super::unused_calls::UnusedCalls,
}

/// A message or a sound.
pub(crate) struct Sent {
    pub name: String,
    pub line: u32,
    /// It cannot be for the game.
    pub needs_a_handler: bool,
}

/// The entries that have a name.
fn entry(field: &Field) -> Option<(String, &Expression)> {
    match field {
        Field::NameKey { key, value, .. } => Some((name(key), value)),
        Field::ExpressionKey { key, value, .. } => Some((name(text(key)?), value)),
        _ => None,
    }
}

fn text(expression: &Expression) -> Option<&TokenReference> {
    if let Expression::String(token) = expression { Some(token) } else { None }
}

fn fields(table: &Expression) -> impl Iterator<Item = &Field> {
    let table = if let Expression::TableConstructor(table) = table { Some(table) } else { None };
    table.into_iter().flat_map(|table| table.fields())
}

/// For each argument of a node that has no key, its text if it is written as one.
fn listed_texts(arguments: &FunctionArgs) -> Vec<Option<String>> {
    let of_table = |table: &ast::TableConstructor| {
        let listed = table.fields().iter().filter_map(|it| if let Field::NoKey(item) = it { Some(item) } else { None });
        Vec::from_iter(listed.map(|item| text(item).map(name)))
    };
    let of_argument = |argument: &Expression| match argument {
        Expression::TableConstructor(table) => of_table(table),
        other => vec![text(other).map(name)],
    };
    match arguments {
        FunctionArgs::String(token) => vec![Some(name(token))],
        FunctionArgs::TableConstructor(table) => of_table(table),
        FunctionArgs::Parentheses { arguments, .. } => arguments.iter().flat_map(of_argument).collect(),
        _ => Vec::new(),
    }
}

impl Facts {
    fn note_compared(&mut self, expression: &Expression) {
        let Expression::Var(variable) = expression else { return };
        let words: Vec<String> =
            variable.tokens().map(name).filter(|word| !matches!(&**word, "." | "[" | "]")).collect();
        // What an agent or a message holds is the other side of the comparison.
        if !words.iter().any(|word| word == "memory" || word == "data") {
            self.compared.extend(words.into_iter().last());
        }
    }
}

impl Visitor for Facts {
    fn visit_expression(&mut self, node: &Expression) {
        if let Expression::BinaryOperator { lhs, binop: BinOp::TwoEqual(_) | BinOp::TildeEqual(_), rhs } = node {
            [lhs, rhs].into_iter().for_each(|side| self.note_compared(side));
        }
    }

    fn visit_index(&mut self, node: &ast::Index) {
        if let ast::Index::Brackets { expression, .. } = node {
            self.note_compared(expression);
        }
    }

    fn visit_function_call(&mut self, call: &ast::FunctionCall) {
        if let (ast::Prefix::Name(callee), Some(ast::Suffix::Call(ast::Call::AnonymousCall(arguments)))) =
            (call.prefix(), call.suffixes().next())
        {
            let texts = listed_texts(arguments);
            self.handled.extend(texts.iter().flatten().filter(|_| name(callee) == "receive").cloned());
            let none = texts.is_empty().then_some(None);
            self.calls.extend(texts.into_iter().chain(none).map(|text| (name(callee), text)));
        }
        if let (ast::Prefix::Name(owner), Some(ast::Suffix::Call(ast::Call::MethodCall(method)))) =
            (call.prefix(), call.suffixes().next())
            && name(owner) == "world"
        {
            self.methods.insert(format!("world:{}", name(method.name())));
        }
        if let (ast::Prefix::Name(callee), Some(ast::Suffix::Call(ast::Call::AnonymousCall(arguments)))) =
            (call.prefix(), call.suffixes().next())
            && let (true, FunctionArgs::Parentheses { arguments, .. }) = (name(callee) == "rawequal", &**arguments)
        {
            arguments.iter().for_each(|side| self.note_compared(side));
        }
    }

    fn visit_field(&mut self, field: &Field) {
        if let Field::ExpressionKey { key, .. } = field {
            self.note_compared(key);
        }
        let Some((key, value)) = entry(field) else { return };
        let keys = fields(value).filter_map(entry).map(|(key, _)| key);
        let listed = fields(value).filter_map(|field| if let Field::NoKey(item) = field { text(item) } else { None });
        match &*key {
            "tags" | "name" => self.names.extend(listed.chain(text(value)).map(name)),
            "scents" => self.scents.extend(keys),
            "on" => self.handled.extend(keys),
            _ => {}
        }
    }

    fn visit_method_call(&mut self, call: &ast::MethodCall) {
        self.methods.insert(name(call.name()));
        let (first, options) = match call.args() {
            FunctionArgs::String(token) => (Some(token), None),
            FunctionArgs::Parentheses { arguments, .. } => {
                (arguments.iter().next().and_then(text), arguments.iter().nth(1))
            }
            _ => (None, None),
        };
        let is_for_scripts = |options: &Expression| {
            let mut to = fields(options).filter_map(entry).filter(|(key, _)| key == "to");
            matches!(options, Expression::TableConstructor(_))
                && to.all(|(_, to)| text(to).is_none_or(|to| name(to) != "game"))
        };
        let needs_a_handler = match &*name(call.name()) {
            "send" => options.is_none_or(is_for_scripts),
            "emit" => true,
            "set_link" | "set_cost" | "tag" | "untag" => return self.names.extend(first.map(name)),
            _ => return,
        };
        let line = |token: &TokenReference| token.token().start_position().line() as u32;
        self.sent.extend(first.map(|token| Sent { name: name(token), line: line(token), needs_a_handler }));
    }

    fn visit_generic_for(&mut self, node: &ast::GenericFor) {
        let is_list = |over: &Expression| {
            matches!(over, Expression::FunctionCall(call)
                if matches!(call.prefix(), ast::Prefix::Name(callee) if name(callee) == "ipairs"))
        };
        self.walks_tables |= !node.expressions().iter().all(is_list);
    }

    fn visit_identifier(&mut self, token: &Token) {
        self.walks_tables |= matches!(&*token.to_string(), "pairs" | "next" | "foreach" | "__mode");
    }

    fn visit_string_literal(&mut self, token: &Token) {
        if let TokenType::StringLiteral { literal, .. } = token.token_type() {
            self.walks_tables |= literal.as_str() == "__mode";
            self.texts.insert(literal.to_string());
        }
    }
}
