//! The texts that each function of a script may return, as far as they are written out. Those that name states are
//! its state transitions.

use full_moon::ast::{self, BinOp, Expression};
use full_moon::tokenizer::TokenReference;
use full_moon::visitors::Visitor;

use super::syntax::{line_of, name};

#[derive(Clone)]
pub(crate) struct Returned {
    /// The line that its function starts on.
    pub function: u32,
    pub line: u32,
    pub text: String,
    /// A text that is returned after it.
    pub reason: Option<String>,
}

#[derive(Default)]
pub(crate) struct Returns {
    pub found: Vec<Returned>,
    open_functions: Vec<u32>,
}

/// The texts that an expression may come to.
pub(super) fn texts_of(expression: &Expression) -> Vec<&TokenReference> {
    match expression {
        Expression::String(text) => vec![text],
        Expression::Parentheses { expression, .. } => texts_of(expression),
        Expression::BinaryOperator { binop: BinOp::And(_), rhs, .. } => texts_of(rhs),
        Expression::BinaryOperator { lhs, binop: BinOp::Or(_), rhs } => [texts_of(lhs), texts_of(rhs)].concat(),
        Expression::IfExpression(choice) => {
            let others = choice.else_if_expressions().into_iter().flatten().map(|it| it.expression());
            others.chain([choice.if_expression(), choice.else_expression()]).flat_map(texts_of).collect()
        }
        _ => Vec::new(),
    }
}

impl Visitor for Returns {
    fn visit_function_body(&mut self, node: &ast::FunctionBody) {
        self.open_functions.push(line_of(node.parameters_parentheses().tokens().0));
    }

    fn visit_function_body_end(&mut self, _: &ast::FunctionBody) {
        self.open_functions.pop();
    }

    fn visit_return(&mut self, node: &ast::Return) {
        let mut values = node.returns().iter().map(texts_of);
        let (Some(&function), Some(texts)) = (self.open_functions.last(), values.next()) else { return };
        let reason = values.next().filter(|reasons| reasons.len() == 1).map(|reasons| name(reasons[0]));
        let returned = |text| Returned { function, line: line_of(text), text: name(text), reason: reason.clone() };
        self.found.extend(texts.into_iter().map(returned));
    }
}
