//! Reads a script without running it, for slips in branches that a run might never reach.

use std::collections::HashSet;
use std::sync::Arc;

use full_moon::ast::{self, BinOp, Expression, Field, Index, Prefix, Suffix, Var};
use full_moon::tokenizer::TokenReference;
use full_moon::visitors::Visitor;

use super::dialect::Dialect;
use super::returns::texts_of;
use super::syntax::name;

use crate::diagnostic::{Diagnostic, Place, Source, nearest};

#[derive(Clone, Debug)]
pub(crate) struct Word {
    pub text: String,
    pub line: u32,
    pub is_in_function: bool,
    /// For an undefined name, the name in scope that it is most like.
    likely: Option<String>,
}

#[derive(Default)]
pub(crate) struct Reading {
    pub undefined: Vec<Word>,
    /// The names that it assigns to, and that are no local's.
    pub own_globals: HashSet<String>,
    /// Names used as states, as `me.params.name`, and as `me.name` or `me:name()`.
    states: Vec<Word>,
    params: Vec<Word>,
    members: Vec<Word>,
    globals: Vec<&'static str>,
    scopes: Vec<Vec<String>>,
    assigned: HashSet<String>,
    /// For each function that is open, whether it returns a state.
    functions: Vec<bool>,
    /// The keys of the table fields that are open.
    keys: Vec<String>,
}

pub(super) fn read(ast: &ast::Ast, dialect: &Dialect) -> Reading {
    let mut reading = Reading { globals: dialect.globals.clone(), ..Reading::default() };
    reading.visit_ast(ast);
    reading.undefined.retain(|word| !reading.assigned.contains(&word.text));
    reading
}

impl Word {
    pub fn as_undefined(&self, source: &Arc<Source>, is_error: bool) -> Diagnostic {
        let (place, message) =
            (Place::new(source, self.line).word(&self.text), format!("`{}` is not defined", self.text));
        let hint = match (&*self.text, &self.likely) {
            (
                "os" | "io" | "debug" | "package" | "load" | "loadstring" | "dofile" | "loadfile" | "getfenv"
                | "setfenv",
                _,
            ) => "scripts have no files, processes or wall clock; use `require` and `world.time`".into(),
            ("me" | "dt" | "self", _) => {
                "it exists only inside a function that lists it: function(me, dt) ... end".into()
            }
            (_, Some(likely)) => format!("did you mean `{likely}`?"),
            (text, None) => format!("write \"{text}\" in quotes if it is a name, or declare it above with `local`"),
        };
        if is_error { place.error(message) } else { place.warning(message) }.with_hint(hint)
    }
}

impl Reading {
    fn word(&self, token: &TokenReference) -> Word {
        let line = token.token().start_position().line() as u32;
        Word { text: name(token), line, is_in_function: !self.functions.is_empty(), likely: None }
    }

    fn declare<'a>(&mut self, names: impl IntoIterator<Item = &'a TokenReference>) {
        if let Some(scope) = self.scopes.last_mut() {
            scope.extend(names.into_iter().map(name));
        }
    }

    fn open<'a>(&mut self, names: impl IntoIterator<Item = &'a TokenReference>) {
        self.scopes.push(names.into_iter().map(name).collect());
    }

    fn used(&mut self, token: &TokenReference) {
        let word = self.word(token);
        let known = || self.scopes.iter().flatten().map(String::as_str).chain(self.globals.iter().copied());
        if self.undefined.len() < 100 && known().all(|known| known != word.text) {
            self.undefined.push(Word { likely: nearest(&word.text, known()), ..word });
        }
    }

    fn assign(&mut self, token: &TokenReference) {
        let name = name(token);
        if !self.scopes.iter().flatten().any(|local| *local == name) {
            self.own_globals.insert(name.clone());
        }
        self.assigned.insert(name);
    }

    fn may_be_state(&mut self, expression: &Expression) {
        texts_of(expression).into_iter().for_each(|text| self.states.push(self.word(text)));
    }

    fn chain<'a>(&mut self, prefix: &Prefix, suffixes: impl Iterator<Item = &'a Suffix>) {
        let mut names = suffixes.map(|suffix| match suffix {
            Suffix::Index(Index::Dot { name, .. }) => Some(name),
            Suffix::Call(ast::Call::MethodCall(call)) => Some(call.name()),
            _ => None,
        });
        if matches!(prefix, Prefix::Name(token) if name(token) == "me")
            && let Some(member) = names.next().flatten()
        {
            self.members.push(self.word(member));
            let param = names.next().flatten().filter(|_| name(member) == "params");
            self.params.extend(param.map(|param| self.word(param)));
        }
    }
}

impl Visitor for Reading {
    fn visit_block(&mut self, _: &ast::Block) {
        self.open([]);
    }
    fn visit_block_end(&mut self, _: &ast::Block) {
        self.scopes.pop();
    }
    fn visit_local_assignment_end(&mut self, node: &ast::LocalAssignment) {
        self.declare(node.names());
    }
    fn visit_local_function(&mut self, node: &ast::LocalFunction) {
        self.declare([node.name()]);
    }
    fn visit_numeric_for(&mut self, node: &ast::NumericFor) {
        self.open([node.index_variable()]);
    }
    fn visit_numeric_for_end(&mut self, _: &ast::NumericFor) {
        self.scopes.pop();
    }
    fn visit_generic_for(&mut self, node: &ast::GenericFor) {
        self.open(node.names());
    }
    fn visit_generic_for_end(&mut self, _: &ast::GenericFor) {
        self.scopes.pop();
    }

    /// `until` sees the loop's locals.
    fn visit_repeat(&mut self, node: &ast::Repeat) {
        let locals = node
            .block()
            .stmts()
            .filter_map(|it| if let ast::Stmt::LocalAssignment(it) = it { Some(it.names()) } else { None });
        self.open(locals.flatten());
    }

    fn visit_repeat_end(&mut self, _: &ast::Repeat) {
        self.scopes.pop();
    }

    fn visit_function_declaration(&mut self, node: &ast::FunctionDeclaration) {
        node.name().names().iter().take(1).for_each(|token| self.assign(token));
        self.assigned.extend(node.name().method_name().map(|_| "self".into()));
    }

    fn visit_assignment(&mut self, node: &ast::Assignment) {
        for variable in node.variables() {
            if let Var::Name(token) = variable {
                self.assign(token);
            }
        }
    }

    fn visit_function_body(&mut self, node: &ast::FunctionBody) {
        self.open(
            node.parameters()
                .iter()
                .filter_map(|it| if let ast::Parameter::Name(token) = it { Some(token) } else { None }),
        );
        let is_decider = matches!(&self.keys[..], [.., key] if key == "think")
            || matches!(&self.keys[..], [.., key, _] if key == "on");
        self.functions.push(is_decider && self.functions.is_empty());
    }

    fn visit_function_body_end(&mut self, _: &ast::FunctionBody) {
        self.scopes.pop();
        self.functions.pop();
    }

    fn visit_field(&mut self, node: &Field) {
        self.keys.push(if let Field::NameKey { key, .. } = node { name(key) } else { String::new() });
    }
    fn visit_field_end(&mut self, _: &Field) {
        self.keys.pop();
    }

    fn visit_return(&mut self, node: &ast::Return) {
        if let (Some(true), Some(first)) = (self.functions.last(), node.returns().iter().next()) {
            self.may_be_state(first);
        }
    }

    fn visit_expression(&mut self, node: &Expression) {
        if let Expression::BinaryOperator { lhs, binop: BinOp::TwoEqual(_) | BinOp::TildeEqual(_), rhs } = node
            && matches!(**lhs, Expression::Var(_))
            && lhs.to_string().trim() == "me.state"
        {
            self.may_be_state(rhs);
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
    fn visit_var_expression(&mut self, node: &ast::VarExpression) {
        self.chain(node.prefix(), node.suffixes());
    }
    fn visit_function_call(&mut self, node: &ast::FunctionCall) {
        self.chain(node.prefix(), node.suffixes());
    }
}

impl Reading {
    /// Everything that can be told from a script's text. A module may test for globals, so it only draws warnings.
    pub fn problems(
        &self,
        dialect: &Dialect,
        source: &Arc<Source>,
        is_module: bool,
        kind: Option<&crate::mind::Description>,
    ) -> Vec<Diagnostic> {
        let mut problems: Vec<Diagnostic> =
            self.undefined.iter().map(|word| word.as_undefined(source, !is_module)).collect();
        let mut check = |words: &[Word], known: Vec<&str>, message: &dyn Fn(&str) -> String| {
            for word in words.iter().filter(|word| !known.contains(&&*word.text)) {
                problems.push(
                    Place::new(source, word.line)
                        .word(&word.text)
                        .error(message(&word.text))
                        .suggest(&word.text, &known),
                );
            }
        };
        if let Some(kind) = kind {
            let tables: Vec<_> = kind.with_each_variant().iter().map(|kind| kind.merged().table).collect();
            let params = tables.iter().filter_map(|table| table.get("params")?.table()).flat_map(|params| &params.map);
            let states = kind.all_state_names();
            check(&self.states, states.iter().map(String::as_str).collect(), &|name| {
                format!("{} has no state called \"{name}\"", kind.name)
            });
            check(&self.params, params.map(|(name, _)| &**name).collect(), &|name| {
                format!("there is no param called `{name}`")
            });
            check(&self.members, dialect.agent_members.clone(), &|name| format!("an agent has no `{name}`"));
        }
        problems
    }
}
