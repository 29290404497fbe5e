//! The functions written in a script, each with digests of its text. Layout and comments do not count.

use std::collections::HashMap;

use full_moon::ast::{self, Expression, Field, FunctionBody};
use full_moon::node::Node;
use full_moon::tokenizer::Token;
use full_moon::visitors::Visitor;

use super::scopes::body_start;
use super::syntax::name;
use crate::hash::mix_text;
use crate::outline::{Likeness, Name};

#[derive(Clone, Default)]
pub(crate) struct FunctionText {
    /// What it is assigned to, such as `me.memory.on_foe`.
    pub name: Name,
    pub likeness: Likeness,
    /// The byte at which its parameters start.
    pub start: usize,
}

#[derive(Default)]
pub(crate) struct FunctionTexts {
    /// Those that start on each line, in order.
    pub by_line: HashMap<u32, Vec<FunctionText>>,
    /// The line of each function that is being visited, and its place in that line's list.
    open: Vec<(u32, usize, Likeness)>,
    /// By the address of a body that has yet to be visited.
    names: HashMap<usize, String>,
    /// The file's locals that are set to a number, which counts as written in each function that reads one.
    numbers: HashMap<String, Likeness>,
}

impl FunctionTexts {
    /// The last word of the name of the function whose parameters start on a line, at a byte.
    pub(super) fn last_name(&self, line: u32, start: usize) -> &str {
        match self.by_line.get(&line).into_iter().flatten().find(|it| it.start == start).map(|it| &it.name) {
            Some(Name::Local(name)) => name.rsplit(['.', ':']).next().unwrap_or_default(),
            _ => "",
        }
    }

    fn name_body(&mut self, body: &FunctionBody, target: &impl Node) {
        self.names.insert(std::ptr::from_ref(body).addr(), target.tokens().map(name).collect());
    }

    fn name_value(&mut self, value: &Expression, target: &impl Node) {
        if let Expression::Function(function) = value {
            self.name_body(function.body(), target);
        }
    }

    fn add(&mut self, content: Likeness) {
        if let Some((.., likeness)) = self.open.last_mut() {
            *likeness = likeness.then(content.without_subject());
        }
    }

    fn add_word(&mut self, token: &Token) {
        if !self.open.is_empty() {
            self.add(Likeness::of_text(&token.to_string()));
        }
    }
}

impl Visitor for FunctionTexts {
    fn visit_assignment(&mut self, node: &ast::Assignment) {
        node.expressions().iter().zip(node.variables()).for_each(|(value, target)| self.name_value(value, target));
    }

    fn visit_local_assignment(&mut self, node: &ast::LocalAssignment) {
        for (value, target) in node.expressions().iter().zip(node.names()) {
            self.name_value(value, target);
            if let (Expression::Number(number), []) = (value, &self.open[..]) {
                self.numbers.insert(name(target), Likeness::of_number(mix_text(&name(number))));
            }
        }
    }

    fn visit_var(&mut self, node: &ast::Var) {
        if let ast::Var::Name(variable) = node
            && let Some(&number) = self.numbers.get(&name(variable))
        {
            // It is left out of the shape, like any number, and so is whether the local holds one.
            self.open.last_mut().into_iter().for_each(|(.., it)| it.exact = it.then(number).exact);
        }
    }

    fn visit_field(&mut self, field: &Field) {
        match field {
            Field::NameKey { key, value, .. } => self.name_value(value, key),
            Field::ExpressionKey { key, value, .. } => self.name_value(value, key),
            _ => {}
        }
    }

    fn visit_local_function(&mut self, node: &ast::LocalFunction) {
        self.name_body(node.body(), node.name());
    }

    fn visit_function_declaration(&mut self, node: &ast::FunctionDeclaration) {
        self.name_body(node.body(), node.name());
    }

    fn visit_function_body(&mut self, node: &FunctionBody) {
        let line = node.parameters_parentheses().tokens().0.token().start_position().line() as u32;
        let name = self.names.remove(&std::ptr::from_ref(node).addr()).map_or(Name::None, |it| Name::Local(it.into()));
        let texts = self.by_line.entry(line).or_default();
        self.open.push((line, texts.len(), Likeness::default()));
        texts.push(FunctionText { name, likeness: Likeness::default(), start: body_start(node) });
    }

    fn visit_function_body_end(&mut self, _: &FunctionBody) {
        let Some((line, nth, likeness)) = self.open.pop() else { return };
        self.by_line.entry(line).or_default()[nth].likeness = likeness;
        self.add(likeness);
    }

    fn visit_number(&mut self, token: &Token) {
        if !self.open.is_empty() {
            self.add(Likeness::of_number(mix_text(&token.to_string())));
        }
    }

    fn visit_identifier(&mut self, token: &Token) {
        self.add_word(token);
    }

    fn visit_symbol(&mut self, token: &Token) {
        self.add_word(token);
    }

    fn visit_string_literal(&mut self, token: &Token) {
        self.add_word(token);
    }

    fn visit_interpolated_string_segment(&mut self, token: &Token) {
        self.add_word(token);
    }
}
