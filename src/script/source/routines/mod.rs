//! Compiles each function that has an `await` in it to a state machine, as `async` functions are compiled. Luau's own
//! coroutines cannot be copied, and so could not be saved, rewound or carried through an edit.
//!
//! The result is Lua with the same lines. Called in the usual way, such a function only gives a node that holds its
//! arguments. Called by the engine with a frame, it runs to its next `await`, and returns the frame, the number of that
//! `await` and the node to wait for.

mod awaited;
mod expressions;
pub(crate) mod frame;
mod source;
mod statements;
mod structures;
mod writer;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use full_moon::ast::{self, Ast, Expression, Stmt, Var};
use full_moon::tokenizer::TokenReference;
use full_moon::visitors::Visitor;

use super::Refusal;
use super::functions::FunctionTexts;
use super::rewrite::{CALL, OPERAND, PACK, PREFIX, READ_LATE, RESUMED, UNPACK};
use super::scopes::{Scopes, TOP_LEVEL, body_start};
use super::syntax::{name, start};
use crate::hash::mix_text;
use frame::{KEY, POINT, RoutineText};
use source::Source;
use writer::{AGAIN, FRAME, REST, Slot, TO, Writer, box_of, is_boxed, span};

/// The Lua for one of the engine's functions.
fn tool(slot: i32) -> String {
    format!("{PREFIX}[{slot}]")
}

/// A name, in any brackets.
fn plain_name(expression: &Expression) -> Option<&TokenReference> {
    match expression {
        Expression::Var(Var::Name(token)) => Some(token),
        Expression::Parentheses { expression, .. } | Expression::TypeAssertion { expression, .. } => {
            plain_name(expression)
        }
        _ => None,
    }
}

/// The Lua that goes before and after the right operand, if the left one is a boxed local of the running function. Luau
/// reads a local only when it applies the operator, by which time a call on the right may have changed it.
fn read_late(scopes: &Scopes, left: &TokenReference, operator: &str) -> Option<[String; 2]> {
    let variable =
        scopes.variable(left).filter(|it| is_boxed(scopes, it) && !["..", "and", "or"].contains(&operator))?;
    let after = format!(")) {operator} {})", tool(OPERAND));
    (scopes.function_at(start(left)) == variable.function)
        .then(|| [format!("({}({}, (", tool(READ_LATE), box_of(variable)), after])
}

/// A script, with the functions that await compiled.
pub(super) struct Compiled {
    pub text: String,
    /// By where the body starts.
    pub routines: HashMap<usize, Arc<RoutineText>>,
}

struct Compiler<'a> {
    source: Source<'a>,
    texts: &'a FunctionTexts,
    routines: HashMap<usize, Arc<RoutineText>>,
    /// The local functions that await, and where each statement starts that calls a name and drops its result.
    helpers: Vec<usize>,
    dropped: Vec<usize>,
    refusal: Option<Refusal>,
}

/// `None` if nothing in it awaits.
pub(super) fn compile(
    text: &str,
    ast: &Ast,
    scopes: &Scopes,
    texts: &FunctionTexts,
) -> Result<Option<Compiled>, Refusal> {
    if scopes.functions.iter().all(|function| function.awaits.is_empty()) {
        return Ok(None);
    }
    let mut source = Source::new(text, ast, scopes);
    if let Some(&at) = scopes.functions[TOP_LEVEL].awaits.first() {
        let (message, hint) = ("`await` must be inside a function", "write routine = function(me) ... end");
        return Err(Refusal {
            line: source.line(at),
            word: "await".into(),
            message: message.into(),
            hint: hint.into(),
        });
    }
    for variable in scopes.variables.iter().filter(|it| is_boxed(scopes, it)) {
        variable.uses.iter().for_each(|&at| source.replace(at..at + variable.name.len(), box_of(variable) + "[1]"));
    }
    for &at in scopes.functions.iter().filter(|it| !it.awaits.is_empty()).flat_map(|it| &it.ellipses) {
        source.replace(at..at + "...".len(), format!("{}({REST}, 1, {REST}.n)", tool(UNPACK)));
    }
    let (routines, helpers, dropped) = Default::default();
    let mut compiler = Compiler { source, texts, routines, helpers, dropped, refusal: None };
    compiler.visit_ast(ast);
    compiler.refusal.take().or_else(|| compiler.forgotten_await()).map_or(Ok(()), Err)?;
    Ok(Some(Compiled { text: compiler.source.changed(0..text.len()), routines: compiler.routines }))
}

impl Compiler<'_> {
    fn awaits(&self, bytes: &Range<usize>) -> bool {
        !self.source.scopes.awaits_in(self.source.scopes.function_at(bytes.start), bytes).is_empty()
    }

    fn forgotten_await(&self) -> Option<Refusal> {
        let scopes = self.source.scopes;
        let is_a_helper = |number: &usize| self.helpers.contains(number) && !scopes.variables[*number].is_assigned;
        let (at, number) = self.dropped.iter().find_map(|&at| Some((at, scopes.number_at(at).filter(is_a_helper)?)))?;
        let word = scopes.variables[number].name.clone();
        let (message, hint) = super::forgotten_await(&word);
        Some(Refusal { line: self.source.line(at), word, message, hint })
    }

    /// The text that replaces a function's block.
    fn compile(&self, body: &ast::FunctionBody) -> Result<(String, RoutineText), Refusal> {
        let (scopes, at) = (self.source.scopes, body_start(body));
        let mut writer = Writer::new(&self.source, scopes.function_of(body), span(body.block()).start);
        let named = body.parameters().iter().filter(|it| matches!(it, ast::Parameter::Name(_)));
        let parameters = [at].into_iter().chain(named.map(|it| span(it).start)).filter_map(|at| scopes.number_at(at));
        let parameters = Vec::from_iter(parameters);
        let mut arguments = Vec::from_iter(parameters.iter().map(|&it| scopes.variables[it].name.clone()));
        writer.declare(&parameters, None);
        if body.parameters().iter().any(|it| matches!(it, ast::Parameter::Ellipsis(_))) {
            arguments.push(format!("{}(...)", tool(PACK)));
            let slot = writer.add_slot(Slot::Hidden("...".into()));
            writer.write(format!("local {REST} = {slot};"));
        }
        writer.block(body.block());
        writer.refusal.map_or(Ok(()), Err)?;

        let Writer { text, points, outline, most_slots, may_steer, .. } = writer;
        let name = self.texts.last_name(self.source.line(at), at).into();
        let routine = RoutineText { key: 0, name, points, outline, slots: most_slots as u32, may_steer };
        let (key, resumed) = (mix_text(&format!("{routine:?}")) >> 12, tool(RESUMED));
        let arguments = String::from_iter(arguments.iter().map(|it| format!(", {it}")));
        let prologue = format!(
            "local {FRAME} = {resumed} if not {FRAME} then return {}({key}{arguments}) end {resumed} = false \
             {FRAME}[{KEY}] = {key} local {TO} = {FRAME}[{POINT}] \
             local {AGAIN} = {TO} < 0 if {AGAIN} then {TO} = -{TO} end ",
            tool(CALL)
        );
        Ok((prologue + &text, RoutineText { key, ..routine }))
    }
}

impl Visitor for Compiler<'_> {
    /// Inner functions end first, so their text is ready for those round them.
    fn visit_function_body_end(&mut self, body: &ast::FunctionBody) {
        if self.source.scopes.functions[self.source.scopes.function_of(body)].awaits.is_empty() {
            return;
        }
        match self.compile(body) {
            Ok((text, routine)) => {
                self.source.replace(span(body.block()).start..start(body.end_token()), text);
                self.routines.insert(body_start(body), Arc::new(routine));
            }
            Err(refusal) => _ = self.refusal.get_or_insert(refusal),
        }
    }

    /// `function box[1].name()` is not Lua, so such a declaration becomes an assignment.
    fn visit_function_declaration(&mut self, node: &ast::FunctionDeclaration) {
        let (scopes, body) = (self.source.scopes, node.body());
        let mut names = node.name().names().iter();
        if let Some(variable) = names.next().and_then(|it| scopes.variable(it)).filter(|it| is_boxed(scopes, it)) {
            let fields = String::from_iter(names.chain(node.name().method_name()).map(|it| format!(".{}", name(it))));
            let own = node.name().method_name().map(|_| if body.parameters().is_empty() { "self" } else { "self, " });
            let head = format!("{}[1]{fields} = function({}", box_of(variable), own.unwrap_or(""));
            self.source.replace(span(node).start..body_start(body) + 1, head);
        }
    }

    fn visit_expression_end(&mut self, node: &Expression) {
        if let Expression::BinaryOperator { lhs, binop, rhs } = node
            && let Some(left) = plain_name(lhs)
            && let Some([before, after]) = read_late(self.source.scopes, left, &name(binop.token()))
            && !self.awaits(&span(node))
        {
            self.source.replace(span(node), before + &self.source.changed(span(rhs)) + &after);
        }
    }

    fn visit_compound_assignment_end(&mut self, node: &ast::CompoundAssignment) {
        if let Var::Name(left) = node.lhs()
            && let operator = name(node.compound_operator().token())
            && let Some([before, after]) = read_late(self.source.scopes, left, operator.trim_end_matches('='))
            && !self.awaits(&span(node))
        {
            let [target, value] = [span(left), span(node.rhs())].map(|bytes| self.source.changed(bytes));
            self.source.replace(span(node), format!("{target} = {before}{value}{after} do end"));
        }
    }

    fn visit_stmt(&mut self, statement: &Stmt) {
        let scopes = self.source.scopes;
        match statement {
            Stmt::LocalFunction(it) if !scopes.functions[scopes.function_of(it.body())].awaits.is_empty() => {
                self.helpers.extend(scopes.number_at(start(it.name())));
            }
            Stmt::FunctionCall(call) => {
                if let [ast::Suffix::Call(ast::Call::AnonymousCall(_))] = Vec::from_iter(call.suffixes())[..] {
                    self.dropped.push(span(call.prefix()).start);
                }
            }
            _ => {}
        }
    }
}
