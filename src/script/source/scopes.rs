//! Name resolution: which local each name in a script stands for, and which functions have an `await`.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use full_moon::ast::{self, Ast, Expression, Prefix, Suffix, Var};
use full_moon::tokenizer::TokenReference;
use full_moon::visitors::Visitor;

use super::syntax::{bytes, name, start};

/// The number of the function that is the file's top level.
pub(super) const TOP_LEVEL: usize = 0;

pub(super) struct Variable {
    pub name: String,
    pub function: usize,
    /// The bytes in which it can be named.
    pub scope: Range<usize>,
    /// Where it is named after its declaration, in order.
    pub uses: Vec<usize>,
    pub is_assigned: bool,
    pub is_captured: bool,
    /// The bytes of its initial value, if it is declared at the top level.
    pub value: Option<Range<usize>>,
}

#[derive(Default)]
pub(super) struct Function {
    /// Where each of its own calls of `await` starts, in order.
    pub awaits: Vec<usize>,
    /// Where it uses its `...`.
    pub ellipses: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Scopes {
    pub variables: Vec<Variable>,
    pub functions: Vec<Function>,
    pub assigned_globals: HashSet<String>,
    /// The bytes of each function's body, in order.
    pub bodies: Vec<Range<usize>>,
    /// By where a name starts, whether it declares the variable or uses it. A method's `self` is at its `(`.
    by_name: HashMap<usize, usize>,
    /// By where its body starts.
    by_body: HashMap<usize, usize>,
    /// The variables that can be named, by name, innermost last.
    visible: HashMap<String, Vec<usize>>,
    open_blocks: Vec<Vec<usize>>,
    open_functions: Vec<usize>,
    /// By a block's address, the parameters or loop variables that it starts with.
    waiting: HashMap<usize, Vec<(String, usize)>>,
    /// The addresses of the blocks of `repeat` loops, whose locals last until the end of the condition.
    repeated: HashSet<usize>,
    /// Where the bodies of methods start.
    methods: HashSet<usize>,
}

fn address(block: &ast::Block) -> usize {
    std::ptr::from_ref(block).addr()
}

pub(super) fn body_start(body: &ast::FunctionBody) -> usize {
    start(body.parameters_parentheses().tokens().0)
}

impl Scopes {
    pub fn of(ast: &Ast) -> Self {
        let mut scopes =
            Self { functions: vec![Function::default()], open_functions: vec![TOP_LEVEL], ..Self::default() };
        scopes.visit_ast(ast);
        // A script may have an `await` of its own.
        let is_its_own = scopes.assigned_globals.contains("await");
        scopes.functions.iter_mut().filter(|_| is_its_own).for_each(|function| function.awaits.clear());
        scopes
    }

    /// The number of the variable whose name starts at a byte. `None` for a global.
    pub fn number_at(&self, at: usize) -> Option<usize> {
        self.by_name.get(&at).copied()
    }

    pub fn variable(&self, token: &TokenReference) -> Option<&Variable> {
        self.number_at(start(token)).map(|number| &self.variables[number])
    }

    pub fn function_of(&self, body: &ast::FunctionBody) -> usize {
        self.by_body[&body_start(body)]
    }

    /// The innermost function whose body has a byte.
    pub fn function_at(&self, at: usize) -> usize {
        let before = &self.bodies[..self.bodies.partition_point(|body| body.start <= at)];
        before.iter().rposition(|body| body.contains(&at)).map_or(TOP_LEVEL, |nth| nth + 1)
    }

    /// Whether a name is a global that the script does not set.
    pub fn is_built_in(&self, token: &TokenReference) -> bool {
        self.variable(token).is_none() && !self.assigned_globals.contains(&name(token))
    }

    /// The numbers, from 0, of a function's `await`s that are within some bytes.
    pub fn awaits_in(&self, function: usize, bytes: &Range<usize>) -> Range<usize> {
        let before = |byte: usize| self.functions[function].awaits.partition_point(|&at| at < byte);
        before(bytes.start)..before(bytes.end)
    }

    fn function(&self) -> usize {
        self.open_functions.last().copied().unwrap_or(TOP_LEVEL)
    }

    fn declare(&mut self, (name, at): (String, usize), from: usize, value: Option<Range<usize>>) {
        let (number, function) = (self.variables.len(), self.function());
        self.by_name.insert(at, number);
        self.visible.entry(name.clone()).or_default().push(number);
        self.open_blocks.last_mut().into_iter().for_each(|block| block.push(number));
        let (uses, value) = (Vec::new(), value.filter(|_| function == TOP_LEVEL));
        let (is_assigned, is_captured) = (false, false);
        self.variables.push(Variable { name, function, scope: from..from, uses, is_assigned, is_captured, value });
    }

    fn declare_all<'a>(
        &mut self,
        names: impl IntoIterator<Item = &'a TokenReference>,
        values: impl IntoIterator<Item = &'a Expression>,
        statement: Option<Range<usize>>,
    ) {
        let (mut values, from) = (values.into_iter(), statement.map_or(0, |bytes| bytes.end));
        for token in names {
            let value = values.next().filter(|_| self.function() == TOP_LEVEL).and_then(bytes);
            self.declare((name(token), start(token)), from, value);
        }
    }

    fn declare_later<'a>(&mut self, block: &ast::Block, names: impl IntoIterator<Item = &'a TokenReference>) {
        let names = names.into_iter().map(|token| (name(token), start(token)));
        self.waiting.entry(address(block)).or_default().extend(names);
    }

    fn close_block(&mut self, end: Option<Range<usize>>) {
        for number in self.open_blocks.pop().unwrap_or_default() {
            let variable = &mut self.variables[number];
            variable.scope.end = end.as_ref().map_or(0, |bytes| bytes.end).max(variable.scope.start);
            self.visible.get_mut(&variable.name).and_then(Vec::pop);
        }
    }

    fn lookup(&self, token: &TokenReference) -> Option<usize> {
        self.visible.get(&name(token))?.last().copied()
    }

    fn used(&mut self, token: &TokenReference) {
        let (Some(number), function) = (self.lookup(token), self.function()) else { return };
        let variable = &mut self.variables[number];
        variable.uses.push(start(token));
        variable.is_captured |= variable.function != function;
        self.by_name.insert(start(token), number);
    }

    fn assigned(&mut self, token: &TokenReference) {
        match self.lookup(token) {
            Some(number) => self.variables[number].is_assigned = true,
            None => _ = self.assigned_globals.insert(name(token)),
        }
    }

    fn note_await(&mut self, prefix: &Prefix, first: Option<&Suffix>) {
        if let (Prefix::Name(token), Some(Suffix::Call(ast::Call::AnonymousCall(_)))) = (prefix, first)
            && name(token) == "await"
            && self.lookup(token).is_none()
        {
            let function = self.function();
            self.functions[function].awaits.push(start(token));
        }
    }
}

impl Visitor for Scopes {
    fn visit_block(&mut self, block: &ast::Block) {
        self.open_blocks.push(Vec::new());
        let names = self.waiting.remove(&address(block)).unwrap_or_default();
        let from = (!names.is_empty()).then(|| bytes(block)).flatten().map_or(0, |bytes| bytes.start);
        names.into_iter().for_each(|name| self.declare(name, from, None));
    }

    fn visit_block_end(&mut self, block: &ast::Block) {
        if !self.repeated.contains(&address(block)) {
            let last = || block.last_stmt().and_then(bytes).or_else(|| bytes(block.stmts().last()?));
            self.close_block(self.open_blocks.last().filter(|it| !it.is_empty()).and_then(|_| last()));
        }
    }

    fn visit_repeat(&mut self, node: &ast::Repeat) {
        self.repeated.insert(address(node.block()));
    }

    fn visit_repeat_end(&mut self, node: &ast::Repeat) {
        // A condition that waits is compiled outside the block, so it shares the block's locals as a closure would.
        if bytes(node.until()).is_some_and(|until| !self.awaits_in(self.function(), &until).is_empty()) {
            self.open_blocks.last().into_iter().flatten().for_each(|&it| self.variables[it].is_captured = true);
        }
        self.close_block(bytes(node.until()));
    }

    fn visit_local_assignment_end(&mut self, node: &ast::LocalAssignment) {
        self.declare_all(node.names(), node.expressions(), bytes(node));
    }

    fn visit_const_assignment_end(&mut self, node: &ast::luau::ConstAssignment) {
        self.declare_all(node.names(), node.expressions(), bytes(node));
    }

    fn visit_local_function(&mut self, node: &ast::LocalFunction) {
        self.declare((name(node.name()), start(node.name())), start(node.name()), None);
    }

    fn visit_const_function(&mut self, node: &ast::luau::ConstFunction) {
        self.declare((name(node.name()), start(node.name())), start(node.name()), None);
    }

    fn visit_numeric_for(&mut self, node: &ast::NumericFor) {
        self.declare_later(node.block(), [node.index_variable()]);
    }

    fn visit_generic_for(&mut self, node: &ast::GenericFor) {
        self.declare_later(node.block(), node.names());
    }

    fn visit_function_declaration(&mut self, node: &ast::FunctionDeclaration) {
        let (names, method) = (node.name().names(), node.name().method_name());
        for first in names.iter().take(1) {
            self.used(first);
            if names.len() == 1 && method.is_none() {
                self.assigned(first);
            }
        }
        self.methods.extend(method.map(|_| body_start(node.body())));
    }

    fn visit_function_body(&mut self, node: &ast::FunctionBody) {
        let at = body_start(node);
        self.by_body.insert(at, self.functions.len());
        self.open_functions.push(self.functions.len());
        self.functions.push(Function::default());
        self.bodies.push(at..start(node.end_token()));
        if self.methods.contains(&at) {
            self.waiting.insert(address(node.block()), vec![("self".into(), at)]);
        }
        let parameters = node.parameters().iter();
        let named = parameters.filter_map(|it| if let ast::Parameter::Name(token) = it { Some(token) } else { None });
        self.declare_later(node.block(), named);
    }

    fn visit_function_body_end(&mut self, _: &ast::FunctionBody) {
        self.open_functions.pop();
    }

    fn visit_assignment(&mut self, node: &ast::Assignment) {
        for variable in node.variables() {
            if let Var::Name(token) = variable {
                self.assigned(token);
            }
        }
    }

    fn visit_compound_assignment(&mut self, node: &ast::CompoundAssignment) {
        if let Var::Name(token) = node.lhs() {
            self.assigned(token);
        }
    }

    fn visit_var(&mut self, node: &Var) {
        if let Var::Name(token) = node {
            self.used(token);
        }
    }

    fn visit_prefix(&mut self, node: &Prefix) {
        if let Prefix::Name(token) = node {
            self.used(token);
        }
    }

    fn visit_expression(&mut self, node: &Expression) {
        if let Expression::Symbol(token) = node
            && name(token) == "..."
        {
            let function = self.function();
            self.functions[function].ellipses.push(start(token));
        }
    }

    fn visit_function_call(&mut self, node: &ast::FunctionCall) {
        self.note_await(node.prefix(), node.suffixes().next());
    }

    fn visit_var_expression(&mut self, node: &ast::VarExpression) {
        self.note_await(node.prefix(), node.suffixes().next());
    }
}
