//! Compiles the branches and loops that have an `await` inside.

use std::ops::Range;

use full_moon::ast::{self, Block, Expression, Stmt, Var};
use full_moon::node::Node;

use super::source::Code;
use super::tool;
use super::writer::{Slot, TO, Writer, span};
use crate::script::source::rewrite::{ITERATE, NEXT};
use crate::script::source::syntax::{name, start};

const COUNTER: &str = "__ethogram_counter";

/// Whether an iterator is one of Luau's own that cannot be saved, and may as well be run to its end at once.
fn is_over_a_text(expression: &Expression) -> bool {
    let Expression::FunctionCall(call) = expression else { return false };
    let mut words = call.prefix().tokens().chain(call.suffixes().flat_map(|it| it.tokens().take(2))).map(name);
    words.any(|word| matches!(&*word, "gmatch" | "codes"))
}

impl Writer<'_> {
    pub fn structure(&mut self, statement: &Stmt, bytes: Range<usize>) {
        let up_to = |end: usize| bytes.start..end;
        let is_a_loop = !matches!(statement, Stmt::Do(_) | Stmt::If(_));
        self.loops.extend(is_a_loop.then_some(bytes.start));
        match statement {
            Stmt::Do(it) => self.in_part("do", &bytes, 0..0, |writer| writer.block(it.block())),
            Stmt::If(it) => self.in_part("if", &bytes, span(it.condition()), |writer| writer.branches(it)),
            Stmt::While(it) => self.in_part("while", &bytes, span(it.condition()), |writer| {
                writer.write("while true do");
                let condition = writer.condition(it.condition());
                writer.write(condition.within(&format!("if {TO} == 0 and not ("), ") then break end"));
                writer.block(it.block());
                writer.write("end");
            }),
            Stmt::Repeat(it) => self.in_part("repeat", &bytes, span(it.until()), |writer| writer.repeat(it)),
            Stmt::NumericFor(it) => self.in_part("for", &bytes, up_to(start(it.do_token())), |writer| writer.count(it)),
            Stmt::GenericFor(it) => {
                self.in_part("for in", &bytes, up_to(start(it.do_token())), |writer| writer.each(it))
            }
            _ => {
                self.refuse(bytes.start, "`await` cannot be used in this sort of statement", "put it in a local first")
            }
        }
        self.loops.truncate(self.loops.len() - usize::from(is_a_loop));
    }

    /// What it keeps is not needed once it has been tested.
    fn condition(&mut self, condition: &Expression) -> Code {
        let slots = self.slots.len();
        self.statement = span(condition);
        let code = self.expression(condition).code;
        self.slots.truncate(slots);
        code
    }

    fn branches(&mut self, statement: &ast::If) {
        let others = statement.else_if().into_iter().flatten().map(|it| (it.condition(), it.block()));
        let mut open = 0;
        for (condition, block) in [(statement.condition(), statement.block())].into_iter().chain(others) {
            let is_nested = open == 0 || self.awaits(condition);
            self.write(if is_nested && open > 0 { "else" } else { "" });
            let code = self.condition(condition);
            self.open_branch(if is_nested { "if" } else { "elseif" }, code, &span(block));
            open += usize::from(is_nested);
            self.in_part("branch", &span(block), span(condition), |writer| writer.block(block));
        }
        if let Some(block) = statement.else_block() {
            self.write("else");
            self.in_part("branch", &span(block), 0..0, |writer| writer.block(block));
        }
        self.write("end ".repeat(open));
    }

    fn repeat(&mut self, statement: &ast::Repeat) {
        let (block, until) = (statement.block(), statement.until());
        if !self.awaits(until) {
            self.write("repeat");
            self.block(block);
            return self.write(self.source.code(span(until)).within(" until ", ";"));
        }
        // The inner loop gives `continue` somewhere to go. Only `break` leaves it on its first turn.
        let (slots, last) = (self.slots.len(), self.last_await_in(&span(block)));
        let changed = self.store_changed(None);
        self.write(format!(
            "while true do {changed} if {TO} <= {last} then local {COUNTER} = 0 \
             while true do {COUNTER} += 1 if {COUNTER} == 2 then break end"
        ));
        self.statements(block);
        self.write(format!("end if {COUNTER} == 1 then break end end"));
        // The block's locals may shadow outer ones, which it may have changed.
        let inner = self.slots.split_off(slots);
        self.write(self.store_changed(None));
        self.slots.extend(inner);
        (slots..self.slots.len()).for_each(|nth| self.load(nth));
        let condition = self.condition(until);
        self.write(condition.within("if ", " then break end end"));
        self.slots.truncate(slots);
    }

    /// The body of a `for`, and its `end`.
    fn turn(&mut self, variables: Vec<usize>, values: Option<Code>, block: &Block) {
        self.declare(&variables, values);
        self.block(block);
        self.write("end");
    }

    /// Whether it is a number that only an edit can change.
    fn is_a_written_number(&self, expression: &Expression) -> bool {
        match expression {
            Expression::Var(Var::Name(token)) => self.source.scopes.variable(token).is_some_and(|it| {
                !it.is_assigned && it.value.clone().is_some_and(|value| self.source.text[value].parse::<u32>().is_ok())
            }),
            other => matches!(other, Expression::Number(_)),
        }
    }

    fn count(&mut self, statement: &ast::NumericFor) {
        let (slots, variable) = (self.slots.len(), statement.index_variable());
        let mut bounds = self.operands([statement.start(), statement.end()].into_iter().chain(statement.step()));
        self.slots.truncate(slots);
        bounds.resize(3, "1".into());
        let bounds = Code::list(bounds.into_iter().map(|bound| bound.within("(", ")")));
        if !self.awaits(statement.block()) {
            self.write(bounds.within(&format!("for {} = ", name(variable)), " do"));
            self.write(self.source.code(span(statement.block())).then(" end"));
            return;
        }
        let [now, mut limit, step] =
            ["count", "limit", "step"].map(|it| self.add_slot(Slot::Hidden(format!("({it} of {})", name(variable)))));
        self.write_once(Code::from(format!("{now}, {limit}, {step} = ")).then(bounds));
        if statement.step().is_none() && self.is_a_written_number(statement.end()) {
            // An edit to the limit takes effect in the running loop, which at least finishes its turn.
            let written = &self.source.text[span(statement.end())];
            limit = format!("(if {TO} ~= 0 and {now} > {written} then {now} else {written})");
        }
        self.write(format!("for {COUNTER} = {now}, {limit}, {step} do {now} = {COUNTER};"));
        let variables = Vec::from_iter(self.source.scopes.number_at(start(variable)));
        self.turn(variables, Some(COUNTER.into()), statement.block());
    }

    fn each(&mut self, statement: &ast::GenericFor) {
        let (slots, names) = (self.slots.len(), Vec::from_iter(statement.names().iter().map(name)));
        let iterator = Code::list(self.operands(statement.expressions()));
        self.slots.truncate(slots);
        if !self.awaits(statement.block()) {
            self.write(iterator.within(&format!("for {} in ", names.join(", ")), " do"));
            self.write(self.source.code(span(statement.block())).then(" end"));
            return;
        }
        let state = self.add_slot(Slot::Hidden(format!("(iterator of {})", names[names.len() - 1])));
        let is_over_a_text = statement.expressions().iter().take(1).any(is_over_a_text);
        self.write_once(iterator.within(&format!("{state} = {}({is_over_a_text}, ", tool(ITERATE)), ")"));
        let slots = Vec::from_iter((0..names.len()).map(|nth| Self::slot(self.slots.len() + nth)));
        self.write("while true do");
        self.write_once(format!(
            "{} = {}({state}); if {} == nil then break end",
            slots.join(", "),
            tool(NEXT),
            slots[0]
        ));
        let variables = statement.names().iter().filter_map(|it| self.source.scopes.number_at(start(it))).collect();
        self.turn(variables, None, statement.block());
    }
}
