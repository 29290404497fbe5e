//! What is added to a script before it is compiled. Nothing is taken out and no line moves, so errors keep their
//! places.
//!
//! - Reading an agent's field calls back into Rust. But `me` is nearly always the agent whose function is running, and
//!   Rust can leave that agent's values in a buffer beforehand. So `me.speed` and its like become "if this is the
//!   running agent, look in the buffer; otherwise do as written".
//! - A vec is Luau's vector with a third part of zero. Dividing by one would make that part NaN, and the result equal
//!   to nothing, so a divisor that is a vec is given an infinite third part.
//! - A last function captures the file's locals, which is how what they hold gets its name.

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use full_moon::ast::{self, Ast, BinOp, CompoundOp, Expression, Index, Prefix, Stmt, Suffix, UnOp, Var};
use full_moon::node::Node;
use full_moon::visitors::Visitor;

use super::syntax::{bytes, name};

/// Starts every name that this adds. A script that uses it is left as it is.
pub(crate) const PREFIX: &str = "__ethogram";
/// The global in which a script finds a list of the table, the buffer and the function for divisors.
pub(crate) const TOOLS: &str = "__ethogram_tools";
/// The global in which it leaves the function that captures its locals.
pub(crate) const LOCALS: &str = "__ethogram_locals";

/// The slots of the table.
pub(crate) const RUNNING: i32 = 1;
pub(crate) const MEMORIES: i32 = 2;
/// Nil until the running agent, or one with the same params before it, has asked for them in the slow way.
pub(crate) const PARAMS: i32 = 3;
/// The frame of the function that the engine is calling, until that takes it. See `routines`.
pub(crate) const RESUMED: i32 = 4;
/// The functions that compiled routines use.
pub(crate) const CALL: i32 = 5;
pub(crate) const PACK: i32 = 6;
pub(crate) const UNPACK: i32 = 7;
pub(crate) const AWAITED: i32 = 8;
pub(crate) const ITERATE: i32 = 9;
pub(crate) const NEXT: i32 = 10;
pub(crate) const READ_LATE: i32 = 11;
/// The operand that `READ_LATE` was last given.
pub(crate) const OPERAND: i32 = 12;
/// The list of what a node's function last returned, for the `await` that may give it.
pub(crate) const RETURNED: i32 = 13;

/// The buffer holds eight words: the id, the position, the velocity, the heading and the speed.
fn shortcut(field: &str) -> Option<String> {
    let number = |word: usize| format!("{PREFIX}_buffer.readf32({PREFIX}_slate, {})", 4 * word);
    let vector = |word: usize| format!("{PREFIX}_vector({}, {})", number(word), number(word + 1));
    Some(match field {
        "memory" => format!("{PREFIX}[{MEMORIES}][{PREFIX}_buffer.readi32({PREFIX}_slate, 0)]"),
        "params" => format!("{PREFIX}[{PARAMS}]"),
        "position" => vector(1),
        "velocity" => vector(3),
        "heading" => vector(5),
        "speed" => number(7),
        _ => return None,
    })
}

#[derive(Default)]
struct Brackets {
    /// Bytes to enclose, outermost first, and what opens them.
    found: Vec<(Range<usize>, String)>,
    statements: HashSet<usize>,
    /// Where each variable that is assigned to ends.
    assigned: HashSet<usize>,
}

impl Brackets {
    fn read(&mut self, prefix: &Prefix, first: Option<&Suffix>) {
        if let (Prefix::Name(me), Some(Suffix::Index(Index::Dot { name: field, .. }))) = (prefix, first)
            && let Some(shortcut) = shortcut(&name(field)).filter(|_| name(me) == "me")
            && let bytes = (me.token().start_position().bytes()..field.token().end_position().bytes())
            && !self.assigned.contains(&bytes.end)
        {
            // A statement cannot start with a bracket, which would call whatever came before.
            let guard = if self.statements.contains(&bytes.start) { "do end " } else { "" };
            self.found.push((bytes, format!("{guard}({PREFIX}[{RUNNING}] == me and {shortcut} or ")));
        }
    }

    fn assign(&mut self, variable: &Var) {
        if let Var::Expression(variable) = variable
            && let Some(Suffix::Index(Index::Dot { name, .. })) = variable.suffixes().last()
        {
            self.assigned.insert(name.token().end_position().bytes());
        }
    }

    fn divide_by(&mut self, divisor: &Expression) {
        let opening = match divisor {
            Expression::Number(_) | Expression::UnaryOperator { unop: UnOp::Hash(_), .. } => return,
            Expression::Var(Var::Name(token)) => {
                format!("({PREFIX}_type({0}) == 'vector' and {PREFIX}_divisor({0}) or ", name(token))
            }
            _ => format!("{PREFIX}_divisor("),
        };
        self.found.extend(bytes(divisor).map(|bytes| (bytes, opening)));
    }
}

impl Visitor for Brackets {
    fn visit_stmt(&mut self, node: &Stmt) {
        self.statements.extend(node.start_position().map(|at| at.bytes()));
    }

    fn visit_assignment(&mut self, node: &ast::Assignment) {
        node.variables().iter().for_each(|variable| self.assign(variable));
    }

    fn visit_compound_assignment(&mut self, node: &ast::CompoundAssignment) {
        self.assign(node.lhs());
        if matches!(node.compound_operator(), CompoundOp::SlashEqual(_) | CompoundOp::DoubleSlashEqual(_)) {
            self.divide_by(node.rhs());
        }
    }

    fn visit_expression(&mut self, node: &Expression) {
        if let Expression::BinaryOperator { binop: BinOp::Slash(_) | BinOp::DoubleSlash(_), rhs, .. } = node {
            self.divide_by(rhs);
        }
    }

    fn visit_var_expression(&mut self, node: &ast::VarExpression) {
        self.read(node.prefix(), node.suffixes().next());
    }

    fn visit_function_call(&mut self, node: &ast::FunctionCall) {
        self.read(node.prefix(), node.suffixes().next());
    }
}

/// In the order declared.
pub(super) fn top_level_locals(ast: &Ast) -> Vec<String> {
    let declared = ast.nodes().stmts().flat_map(|statement| match statement {
        Stmt::LocalAssignment(locals) => locals.names().iter().map(name).collect(),
        Stmt::LocalFunction(function) => vec![name(function.name())],
        _ => Vec::new(),
    });
    let mut seen = BTreeSet::new();
    declared.filter(|local| seen.insert(local.clone())).collect()
}

pub(super) fn rewrite(text: &str, ast: &Ast) -> Option<String> {
    let start = bytes(ast.nodes())?.start;
    let prologue = format!(
        "local {PREFIX}, {PREFIX}_slate, {PREFIX}_divisor = unpack({TOOLS}) \
         local {PREFIX}_buffer, {PREFIX}_vector, {PREFIX}_type = buffer, vec, type {TOOLS} = nil; "
    );
    let epilogue = format!(" {LOCALS} = function() return {{ {} }} end ", top_level_locals(ast).join(", "));
    let end = ast.nodes().last_stmt().and_then(bytes);
    let epilogue = end.map_or((text.len(), format!("\n{epilogue}")), |last| (last.start, epilogue));

    let mut brackets = Brackets::default();
    brackets.visit_ast(ast);
    // The sort is stable, so at one place a bracket closes before anything else is added.
    let mut additions: Vec<_> = brackets.found.iter().map(|(bytes, _)| (bytes.end, ")".to_owned())).collect();
    additions.extend([(start, prologue), epilogue]);
    additions.extend(brackets.found.into_iter().map(|(bytes, opening)| (bytes.start, opening)));
    additions.sort_by_key(|(at, _)| *at);

    let (mut out, mut done) = (String::new(), 0);
    for (at, addition) in additions {
        out.extend([&text[std::mem::replace(&mut done, at)..at], &addition]);
    }
    Some(out + &text[done..])
}
