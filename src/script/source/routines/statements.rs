//! Compiles blocks that await. They keep their structure and their lines. To go back to an `await`, the function runs
//! again from its top, skips each statement before that one, and loads its locals from the frame as it passes them.

use std::ops::Range;

use full_moon::ast::punctuated::Punctuated;
use full_moon::ast::{self, Block, Expression, Index, LastStmt, Stmt, Suffix, Var};
use full_moon::tokenizer::TokenReference;

use super::expressions::Operand;
use super::read_late;
use super::source::Code;
use super::writer::{Slot, TO, Writer, box_of, is_boxed, is_in_a_frame, span};
use crate::script::source::syntax::{name, start};

impl Writer<'_> {
    pub fn block(&mut self, block: &Block) {
        let slots = self.slots.len();
        self.statements(block);
        self.slots.truncate(slots);
    }

    /// It leaves the block's locals in scope.
    pub fn statements(&mut self, block: &Block) {
        let end = span(block).end;
        for statement in block.stmts() {
            let (bytes, slots) = (span(statement), self.slots.len());
            let is_passed = !self.source.scopes.awaits_in(self.function, &(bytes.end..end)).is_empty();
            self.statement = bytes.clone();
            if !self.awaits(statement) {
                self.add_part("statement", self.source.likeness(&bytes));
            }
            match statement {
                Stmt::LocalAssignment(it) => self.locals_from(it.names(), it.expressions(), bytes),
                Stmt::ConstAssignment(it) => self.locals_from(it.names(), it.expressions(), bytes),
                Stmt::LocalFunction(it) => self.local_function(it.name(), it.body(), bytes),
                Stmt::ConstFunction(it) => self.local_function(it.name(), it.body(), bytes),
                _ if self.awaits(statement) => {
                    self.statement(statement, bytes);
                    self.slots.truncate(slots);
                }
                _ if is_passed => self.write_once(self.source.code(bytes)),
                _ => self.write(self.source.code(bytes).then(";")),
            }
        }
        match block.last_stmt() {
            Some(last @ LastStmt::Return(it)) if self.awaits(last) => {
                let slots = self.slots.len();
                self.statement = span(last);
                let values = Code::list(self.operands(it.returns()));
                self.write(Code::from("return ").then(values));
                self.slots.truncate(slots);
            }
            Some(last) => self.write(self.source.code(span(last))),
            None => {}
        }
    }

    fn framed(&self, token: &TokenReference) -> Option<usize> {
        let scopes = self.source.scopes;
        scopes.number_at(start(token)).filter(|&it| is_in_a_frame(scopes, &scopes.variables[it]))
    }

    /// Declares variables that outlast an `await`. `values` is left out if their slots are already filled.
    pub fn declare(&mut self, variables: &[usize], values: Option<Code>) {
        let (first, scopes) = (self.slots.len(), self.source.scopes);
        // One that is about to be shadowed cannot be stored later.
        let shadowed = String::from_iter(variables.iter().map(|&it| self.store_changed(Some(&self.variable(it).name))));
        let slots = Vec::from_iter(variables.iter().map(|&it| self.add_slot(Slot::Variable(it))));
        let mut code = values.map_or(Code::default(), |it| it.within(&format!("{} = ", slots.join(", ")), "; "));
        for (slot, _) in slots.iter().zip(variables).filter(|(_, it)| is_boxed(scopes, self.variable(**it))) {
            code = code.then(format!("{slot} = {{ {slot} }}; "));
        }
        self.write_once(code.then(shadowed));
        (first..self.slots.len()).for_each(|nth| self.load(nth));
    }

    fn locals_from(&mut self, names: &Punctuated<TokenReference>, values: &Punctuated<Expression>, all: Range<usize>) {
        let (slots, variables) = (self.slots.len(), Vec::from_iter(names.iter().filter_map(|it| self.framed(it))));
        if variables.is_empty() && !values.iter().any(|it| self.awaits(it)) {
            return self.write(self.source.code(all).then(";"));
        }
        let values = if values.is_empty() { "nil".into() } else { Code::list(self.operands(values)) };
        self.slots.truncate(slots);
        if variables.is_empty() {
            self.write(values.within(&format!("local {} = ", Vec::from_iter(names.iter().map(name)).join(", ")), ";"));
        } else {
            self.declare(&variables, Some(values));
        }
    }

    fn local_function(&mut self, token: &TokenReference, body: &ast::FunctionBody, all: Range<usize>) {
        let Some(number) = self.framed(token) else { return self.write(self.source.code(all)) };
        let (variable, slot) = (self.variable(number), Self::slot(self.slots.len()));
        let function =
            Code(vec![(self.source.line(start(token)), "function".into())]).then(self.source.code(span(body)));
        // It may call itself, so it is declared first.
        self.declare(&[number], Some("nil".into()));
        self.write_once(if is_boxed(self.source.scopes, variable) {
            Code::from(format!("{}[1] = ", box_of(variable))).then(function)
        } else {
            function.within(&format!("{} = ", variable.name), &format!("; {slot} = {}", variable.name))
        });
    }

    /// One that awaits, and declares nothing in its own block.
    fn statement(&mut self, statement: &Stmt, bytes: Range<usize>) {
        let code = match statement {
            Stmt::FunctionCall(call) => {
                let (suffixes, is_an_await) = (Vec::from_iter(call.suffixes()), self.awaits(call.prefix()));
                let rest = self.chain(call.prefix(), &suffixes).code;
                if is_an_await && suffixes.len() == 1 && matches!(call.prefix(), ast::Prefix::Name(_)) {
                    return;
                }
                rest
            }
            Stmt::Assignment(it) => {
                let targets = Code::list(Vec::from_iter(it.variables().iter().map(|it| self.target(it, bytes.end))));
                targets.then(" = ").then(Code::list(self.operands(it.expressions())))
            }
            Stmt::CompoundAssignment(it) => self.compound_assignment(it, bytes),
            _ => {
                self.write(format!("if {TO} <= {} then", self.last_await_in(&bytes)));
                self.structure(statement, bytes);
                return self.write("end");
            }
        };
        self.write_once(code);
    }

    /// What is assigned to. Its table and its key are evaluated before any `await` up to the byte `end`.
    fn target(&mut self, target: &Var, end: usize) -> Code {
        let Var::Expression(it) = target else { return self.source.code(span(target)) };
        let suffixes = Vec::from_iter(it.suffixes());
        let Some((&last, before)) = suffixes.split_last() else { return self.source.code(span(target)) };
        let kept_from = |writer: &mut Self, at: usize, operand: Operand| {
            let is_needed_later = !writer.source.scopes.awaits_in(writer.function, &(at..end)).is_empty();
            if is_needed_later { writer.keep_unless_local(operand) } else { operand }.code
        };
        let table = self.chain(it.prefix(), before);
        let table = kept_from(self, span(last).start, table);
        let Suffix::Index(Index::Brackets { expression, .. }) = last else {
            return table.then(self.source.code(span(last)));
        };
        let key = self.expression(expression);
        table.then(kept_from(self, span(last).end, key).within("[ ", " ]"))
    }

    fn compound_assignment(&mut self, assignment: &ast::CompoundAssignment, bytes: Range<usize>) -> Code {
        let (lhs, operator) = (assignment.lhs(), name(assignment.compound_operator().token()));
        let target = self.target(lhs, bytes.end);
        if !self.awaits(assignment.rhs()) {
            return target.then(format!(" {operator} ")).then(self.source.code(span(assignment.rhs())));
        }
        let before =
            if let Var::Name(token) = lhs { self.name(token) } else { Operand::new(target.clone(), span(lhs)) };
        let before = if operator == "..=" { self.keep(before) } else { self.keep_unless_local(before) }.code;
        let (value, operator) = (self.expression(assignment.rhs()).code, operator.trim_end_matches('='));
        if let Var::Name(token) = lhs
            && let Some([before, after]) = read_late(self.source.scopes, token, operator)
        {
            return target.then(" = ").then(value.within(&before, &after));
        }
        target.then(" = ").then(before).then(format!(" {operator} (")).then(value).then(")")
    }
}
