//! Finds the calls whose result is only tested or dropped. If such a call gives a node, its `await` was forgotten.

use std::collections::{HashMap, HashSet};

use full_moon::ast::{self, Ast, BinOp, Expression, Index, Prefix, Stmt, Suffix, Var};
use full_moon::tokenizer::TokenReference;
use full_moon::visitors::Visitor;

use super::scopes::Scopes;
use super::syntax::{line_of, name, start};

/// Each call is given as a line and a function's name, and stands for every call by that name on that line.
#[derive(Default)]
pub(crate) struct UnusedCalls {
    /// Those that pass their result nowhere.
    pub dropped: HashSet<(u32, String)>,
    /// Those that pass it only to their own function's caller.
    pub returned: HashSet<(u32, String)>,
}

/// The name by which a call reaches its function.
fn callee(call: &ast::FunctionCall) -> Option<&TokenReference> {
    let suffixes = Vec::from_iter(call.suffixes());
    match (call.prefix(), &suffixes[..]) {
        (_, [.., Suffix::Call(ast::Call::MethodCall(method))]) => Some(method.name()),
        (_, [.., Suffix::Index(Index::Dot { name, .. }), _]) | (Prefix::Name(name), [_]) => Some(name),
        _ => None,
    }
}

#[derive(Default)]
struct Finder {
    /// By where its callee's name starts.
    calls: HashMap<usize, (u32, String)>,
    /// Where the callees and the variables start whose values go no further.
    dead_ends: HashSet<usize>,
    /// Where a local's name starts, and that of the callee that gives it its value.
    results: Vec<(usize, usize)>,
    /// Where the callees start whose values are returned.
    returned: HashSet<usize>,
}

impl Finder {
    fn tested(&mut self, expression: &Expression) {
        match expression {
            Expression::FunctionCall(call) => self.dead_ends.extend(callee(call).map(start)),
            Expression::Var(Var::Name(token)) => _ = self.dead_ends.insert(start(token)),
            Expression::Parentheses { expression, .. } => self.tested(expression),
            Expression::BinaryOperator { lhs, binop: BinOp::And(_) | BinOp::Or(_), rhs } => {
                self.tested(lhs);
                self.tested(rhs);
            }
            _ => {}
        }
    }
}

impl Visitor for Finder {
    fn visit_function_call(&mut self, call: &ast::FunctionCall) {
        self.calls.extend(callee(call).map(|token| (start(token), (line_of(token), name(token)))));
    }

    fn visit_stmt(&mut self, statement: &Stmt) {
        match statement {
            Stmt::FunctionCall(call) => self.dead_ends.extend(callee(call).map(start)),
            Stmt::If(it) => self.tested(it.condition()),
            Stmt::While(it) => self.tested(it.condition()),
            Stmt::Repeat(it) => self.tested(it.until()),
            Stmt::LocalAssignment(locals) => {
                for (local, value) in locals.names().iter().zip(locals.expressions()) {
                    if let Expression::FunctionCall(call) = value {
                        self.results.extend(callee(call).map(|callee| (start(local), start(callee))));
                    }
                }
            }
            _ => {}
        }
    }

    fn visit_return(&mut self, node: &ast::Return) {
        if let [Expression::FunctionCall(call)] = Vec::from_iter(node.returns())[..] {
            self.returned.extend(callee(call).map(start));
        }
    }

    fn visit_else_if(&mut self, node: &ast::ElseIf) {
        self.tested(node.condition());
    }

    fn visit_var_expression(&mut self, node: &ast::VarExpression) {
        if let (Prefix::Name(token), Some(Suffix::Index(_))) = (node.prefix(), node.suffixes().next()) {
            self.dead_ends.insert(start(token));
        }
    }

    fn visit_expression(&mut self, node: &Expression) {
        match node {
            Expression::UnaryOperator { expression, .. } => self.tested(expression),
            Expression::IfExpression(choice) => self.tested(choice.condition()),
            Expression::BinaryOperator { binop: BinOp::Or(_), .. } => {}
            Expression::BinaryOperator { lhs, binop: BinOp::And(_), .. } => self.tested(lhs),
            Expression::BinaryOperator { lhs, rhs, .. } => [lhs, rhs].into_iter().for_each(|side| self.tested(side)),
            _ => {}
        }
    }
}

pub(super) fn find(ast: &Ast, scopes: &Scopes) -> UnusedCalls {
    let mut finder = Finder::default();
    finder.visit_ast(ast);
    let Finder { calls, mut dead_ends, results, returned } = finder;
    for (local, callee) in results {
        let mut uses = scopes.number_at(local).into_iter().flat_map(|it| &scopes.variables[it].uses);
        if uses.all(|at| dead_ends.contains(at)) {
            dead_ends.insert(callee);
        }
    }
    let only = |starts: &HashSet<usize>| {
        let (within, others): (Vec<_>, Vec<_>) = calls.iter().partition(|(at, _)| starts.contains(at));
        let others = HashSet::<_>::from_iter(others.into_iter().map(|(_, call)| call));
        within.into_iter().map(|(_, call)| call).filter(|call| !others.contains(call)).cloned().collect()
    };
    UnusedCalls { dropped: only(&dead_ends), returned: only(&returned) }
}
