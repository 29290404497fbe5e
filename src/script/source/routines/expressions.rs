//! Compiles expressions that await. Each `await` becomes a statement of its own, and whatever had been evaluated before
//! it is kept in the frame. What is left of the expression is returned, to be written after it.

use std::ops::Range;

use full_moon::ast::luau::{IfExpression, InterpolatedString};
use full_moon::ast::{self, BinOp, Expression, Field, FunctionArgs, Index, Prefix, Suffix, Var};
use full_moon::tokenizer::TokenReference;

use super::frame::AwaitPoint;
use super::source::Code;
use super::writer::{AGAIN, FRAME, Slot, TO, Writer, span};
use super::{awaited, plain_name, read_late, tool};
use crate::outline::Likeness;
use crate::script::source::rewrite::AWAITED;
use crate::script::source::syntax::{name, start};

/// What is left of an expression.
pub(super) struct Operand {
    pub code: Code,
    bytes: Range<usize>,
    /// Whether it would have the same value after an `await`.
    is_constant: bool,
    /// Whether it is just one of the function's own locals. Luau reads those only when it applies an operator to them.
    pub is_a_local: bool,
}

impl Operand {
    pub fn new(code: Code, bytes: Range<usize>) -> Self {
        Self { code, bytes, is_constant: false, is_a_local: false }
    }
}

const LIBRARIES: [&str; 6] = ["table", "math", "string", "utf8", "bit32", "buffer"];

impl Writer<'_> {
    pub fn name(&self, token: &TokenReference) -> Operand {
        let scopes = self.source.scopes;
        let is_a_local = scopes.variable(token).is_some_and(|it| it.function == self.function);
        let is_constant = match scopes.variable(token) {
            Some(variable) => !variable.is_assigned || is_a_local && !variable.is_captured,
            None => scopes.is_built_in(token),
        };
        Operand { is_constant, is_a_local, ..Operand::new(self.source.code(span(token)), span(token)) }
    }

    /// Adds a slot for the value of some bytes, and has `set` write the code that fills it.
    fn temporary(&mut self, bytes: Range<usize>, set: impl FnOnce(&mut Self, &str)) -> Operand {
        let (nth, slot) = (self.slots.len(), self.add_slot(Slot::Pending));
        set(self, &slot);
        self.slots[nth] = Slot::Hidden(format!("(value {:x})", self.source.likeness(&bytes).shape));
        Operand { is_constant: true, ..Operand::new(slot.into(), bytes) }
    }

    /// Evaluates it now, for use after an `await`.
    pub fn keep(&mut self, operand: Operand) -> Operand {
        if operand.is_constant {
            return operand;
        }
        self.temporary(operand.bytes, |writer, slot| {
            writer.write_once(Code::from(format!("{slot} = ")).then(operand.code));
        })
    }

    pub fn keep_unless_local(&mut self, operand: Operand) -> Operand {
        if operand.is_a_local { operand } else { self.keep(operand) }
    }

    /// Expressions that are evaluated in order.
    pub fn operands<'e>(&mut self, expressions: impl IntoIterator<Item = &'e Expression>) -> Vec<Code> {
        let expressions = Vec::from_iter(expressions);
        let last = expressions.iter().rposition(|it| self.awaits(*it)).unwrap_or(0);
        let operand = |(nth, expression): (usize, &Expression)| {
            let operand = self.expression(expression);
            if nth < last { self.keep(operand) } else { operand }.code
        };
        expressions.into_iter().enumerate().map(operand).collect()
    }

    pub fn expression(&mut self, expression: &Expression) -> Operand {
        let bytes = span(expression);
        let code = match expression {
            Expression::Var(Var::Name(token)) => return self.name(token),
            Expression::Var(Var::Expression(it)) => return self.chain(it.prefix(), &Vec::from_iter(it.suffixes())),
            Expression::FunctionCall(it) => return self.chain(it.prefix(), &Vec::from_iter(it.suffixes())),
            Expression::Number(token) | Expression::String(token) | Expression::Symbol(token) => {
                let is_constant = name(token) != "..." && !self.source.text[bytes.clone()].contains('\n');
                return Operand { is_constant, ..Operand::new(self.source.code(bytes.clone()), bytes) };
            }
            Expression::Parentheses { expression, .. } | Expression::TypeAssertion { expression, .. } => {
                let inner = self.expression(expression);
                return Operand { code: inner.code.within("(", ")"), ..inner };
            }
            _ if !self.awaits(expression) => self.source.code(bytes.clone()),
            Expression::UnaryOperator { unop, expression } => {
                self.expression(expression).code.within(&format!("({} (", name(unop.token())), "))")
            }
            Expression::BinaryOperator { lhs, binop, rhs } => return self.binary(lhs, binop, rhs, bytes),
            Expression::IfExpression(choice) => return self.choice(choice, bytes),
            Expression::InterpolatedString(text) => self.interpolation(text),
            Expression::TableConstructor(table) => self.table(table),
            _ => {
                self.refuse(
                    bytes.start,
                    "`await` cannot be used in this sort of expression",
                    "put it in a local first",
                );
                Code::default()
            }
        };
        Operand::new(code, bytes)
    }

    /// Opens a block that is entered if a condition holds, or on the way back to an `await` in some bytes.
    pub fn open_branch(&mut self, keyword: &str, condition: Code, bytes: &Range<usize>) {
        let closing = format!(") else {TO} <= {}) then", self.last_await_in(bytes));
        self.write(condition.within(&format!("{keyword} (if {TO} == 0 then ("), &closing));
    }

    fn assign(&mut self, slot: &str, expression: &Expression) {
        let slots = self.slots.len();
        let value = self.expression(expression).code;
        self.write_once(Code::from(format!("{slot} = ")).then(value));
        self.slots.truncate(slots);
    }

    fn binary(&mut self, lhs: &Expression, operator: &BinOp, rhs: &Expression, bytes: Range<usize>) -> Operand {
        if matches!(operator, BinOp::And(_) | BinOp::Or(_)) && self.awaits(rhs) {
            return self.temporary(bytes, |writer, slot| {
                writer.assign(slot, lhs);
                let condition = if matches!(operator, BinOp::And(_)) { slot.into() } else { format!("not {slot}") };
                writer.open_branch("if", condition.into(), &span(rhs));
                writer.assign(slot, rhs);
                writer.write("end");
            });
        }
        let mut left = self.expression(lhs);
        if self.awaits(rhs) {
            left = if matches!(operator, BinOp::TwoDots(_)) { self.keep(left) } else { self.keep_unless_local(left) };
        }
        let right = self.expression(rhs).code;
        if let Some([before, after]) =
            plain_name(lhs).and_then(|it| read_late(self.source.scopes, it, &name(operator.token())))
        {
            return Operand::new(right.within(&before, &after), bytes);
        }
        let code = left.code.within("((", &format!(") {} (", name(operator.token()))).then(right).then("))");
        Operand::new(code, bytes)
    }

    fn choice(&mut self, choice: &IfExpression, bytes: Range<usize>) -> Operand {
        let others = choice.else_if_expressions().into_iter().flatten().map(|it| (it.condition(), it.expression()));
        let arms = Vec::from_iter([(choice.condition(), choice.if_expression())].into_iter().chain(others));
        self.temporary(bytes.clone(), |writer, slot| {
            writer.write(format!("if {TO} <= {} then", writer.last_await_in(&bytes)));
            for &(condition, value) in &arms {
                let slots = writer.slots.len();
                let condition = writer.expression(condition).code;
                writer.slots.truncate(slots);
                writer.open_branch("if", condition, &span(value));
                writer.assign(slot, value);
                writer.write("else");
            }
            writer.assign(slot, choice.else_expression());
            writer.write("end ".repeat(arms.len() + 1));
        })
    }

    fn interpolation(&mut self, text: &InterpolatedString) -> Code {
        let values = self.operands(text.segments().map(|segment| &segment.expression));
        let literal = |token: &TokenReference| &self.source.text[span(token)];
        let parts =
            text.segments().zip(values).map(|(it, value)| value.within(&format!("{}(", literal(&it.literal)), ")"));
        parts.fold(Code::default(), Code::then).then(literal(text.last_string()))
    }

    fn table(&mut self, table: &ast::TableConstructor) -> Code {
        let expressions = table.fields().iter().flat_map(|field| match field {
            Field::ExpressionKey { key, value, .. } => vec![&**key, &**value],
            Field::NameKey { value, .. } => vec![&**value],
            Field::NoKey(value) => vec![value],
            _ => Vec::new(),
        });
        let mut operands = self.operands(expressions).into_iter();
        let mut next = || operands.next().unwrap_or_default();
        let fields = table.fields().iter().map(|field| match field {
            Field::ExpressionKey { .. } => next().within("[ ", " ] = ").then(next()),
            Field::NameKey { key, .. } => Code::from(format!("{} = ", name(key))).then(next()),
            _ => next(),
        });
        Code::list(fields).within("{ ", " }")
    }

    fn arguments(&mut self, arguments: &FunctionArgs) -> Code {
        let inside = match arguments {
            FunctionArgs::Parentheses { arguments, .. } => Code::list(self.operands(arguments)),
            FunctionArgs::TableConstructor(table) if self.awaits(&**table) => self.table(table),
            other => self.source.code(span(other)),
        };
        inside.within("(", ")")
    }

    /// A name or a bracketed expression, and the calls and indices that follow it.
    pub fn chain(&mut self, prefix: &Prefix, suffixes: &[&Suffix]) -> Operand {
        let (mut value, suffixes) = match (prefix, suffixes) {
            (Prefix::Name(token), [Suffix::Call(ast::Call::AnonymousCall(arguments)), rest @ ..])
                if self.awaits(token) =>
            {
                (self.await_point(token, arguments), rest)
            }
            (Prefix::Name(token), [Suffix::Index(Index::Dot { name: field, .. }), rest @ ..])
                if self.is_fixed_field(token, &name(field)) =>
            {
                let bytes = start(token)..span(field).end;
                (Operand { is_constant: true, ..Operand::new(self.source.code(bytes.clone()), bytes) }, rest)
            }
            (Prefix::Name(token), _) => (self.name(token), suffixes),
            (Prefix::Expression(expression), _) => (self.expression(expression), suffixes),
            _ => (Operand::new(self.source.code(span(prefix)), span(prefix)), suffixes),
        };
        for &suffix in suffixes {
            if self.awaits(suffix) {
                let is_called = matches!(suffix, Suffix::Call(ast::Call::AnonymousCall(_)));
                value = if is_called { self.keep(value) } else { self.keep_unless_local(value) };
            }
            let applied = match suffix {
                Suffix::Index(Index::Brackets { expression, .. }) => {
                    self.expression(expression).code.within("[ ", " ]")
                }
                Suffix::Call(ast::Call::AnonymousCall(arguments)) => self.arguments(arguments),
                Suffix::Call(ast::Call::MethodCall(call)) => {
                    Code::from(format!(":{}", name(call.name()))).then(self.arguments(call.args()))
                }
                other => self.source.code(span(other)),
            };
            value = Operand::new(value.code.then(applied), value.bytes.start..span(suffix).end);
        }
        value
    }

    /// Whether a field is always the same table or function, as `me.memory` and `table.insert` are.
    fn is_fixed_field(&self, owner: &TokenReference, field: &str) -> bool {
        let (word, is_built_in) = (name(owner), self.source.scopes.is_built_in(owner));
        is_built_in && (LIBRARIES.contains(&&*word) || word == "world" && field == "memory")
    }

    /// Writes the return from the function that waits, and the place to which it comes back.
    fn await_point(&mut self, token: &TokenReference, arguments: &FunctionArgs) -> Operand {
        let (at, bytes) = (start(token), start(token)..span(arguments).end);
        let given = if let FunctionArgs::Parentheses { arguments, .. } = arguments { Some(arguments) } else { None };
        let Some(node) = given.filter(|it| it.len() == 1).and_then(|it| it.iter().next()) else {
            let hint = "write await(wait(2)); for several things, write await(parallel { a, b })";
            self.refuse(at, "`await` needs one node, in round brackets", hint);
            return Operand::new(Code::default(), bytes);
        };
        let (slots, mut operand) = (self.slots.len(), self.expression(node));
        if self.awaits(node) {
            // What an inner `await` gave has gone by the time that an edit could have this one evaluated again.
            operand = self.keep(operand);
        }
        let (number, value) = (self.points.len() + 1, self.source.likeness_of_value(&span(node)));
        let opening = format!(
            "if {TO} == 0 or {TO} == {number} and {AGAIN} then {}return {FRAME}, {number}, (",
            self.store_changed(None)
        );
        self.write(Code(vec![(self.source.line(at), opening)]).then(operand.code));
        self.write(format!(") elseif {TO} == {number} then {TO} = 0 end"));

        let sort = format!("await {}", awaited::subject(node));
        let is_alone = self.source.scopes.awaits_in(self.function, &self.statement).len() == 1;
        let likeness = self.source.likeness(&if is_alone { self.statement.clone() } else { span(node) });
        let part = self.add_part(&sort, Likeness { subject: value.subject, ..likeness });
        self.outline.parts[part as usize].is_plain_step = true;
        self.may_steer |= awaited::may_steer(node, self.source.scopes);
        let (line, locals) = (self.source.line(at), self.locals(at));
        self.points.push(AwaitPoint { line, part, argument: value.exact, shape: value.shape, locals });
        self.slots.truncate(slots);
        Operand::new(format!("{}({FRAME})", tool(AWAITED)).into(), bytes)
    }
}
