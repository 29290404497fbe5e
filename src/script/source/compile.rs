//! A script, parsed and compiled once for as long as its text stays the same.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use full_moon::visitors::Visitor;
use mlua::chunk::Compiler;

use super::dialect::Dialect;
use super::facts::Facts;
use super::lint::{self, Reading};
use super::rewrite::{PREFIX, rewrite, top_level_locals};
use super::routines::frame::RoutineText;
use super::routines::{self, Compiled};
use super::scopes::Scopes;
use super::{Refusal, syntax, unused_calls};
use crate::big_stack::with_big_stack;
use crate::diagnostic::{Diagnostic, Place, Source};
use crate::limits;
use crate::script::lua::Bytecode;

pub(crate) struct Script {
    pub text: String,
    /// Or else Luau's message.
    pub bytecode: Result<Bytecode, String>,
    /// Why its `await`s cannot be compiled.
    refusal: Option<Refusal>,
    /// Its functions that await, by the byte at which their parameters start.
    pub routines: HashMap<usize, Arc<RoutineText>>,
    pub reading: Reading,
    pub facts: Facts,
    /// In a script that runs without the additions of `rewrite`: the line of its first division, and the cause.
    bare_division: Option<(u32, Unrewritten)>,
}

#[derive(Clone, Copy)]
enum Unrewritten {
    TooLarge,
    UnknownSyntax,
    /// The additions would take it past Luau's limit on locals.
    TooManyLocals,
}

impl Script {
    fn new(text: &str, dialect: &Dialect) -> Self {
        let parsed = syntax::parse(text, |ast| {
            let mut facts = Facts::default();
            facts.visit_ast(ast);
            facts.returns.visit_ast(ast);
            facts.functions.visit_ast(ast);
            facts.locals.extend(top_level_locals(ast));
            let scopes = Scopes::of(ast);
            facts.unused_calls = unused_calls::find(ast, &scopes);
            let (reading, functions) = (lint::read(ast, dialect), &facts.functions);
            let (rewritten, routines) =
                match (!text.contains(PREFIX)).then(|| routines::compile(text, ast, &scopes, functions)) {
                    None => (None, Ok(HashMap::new())),
                    Some(Ok(None)) => (rewrite(text, ast), Ok(HashMap::new())),
                    Some(Ok(Some(Compiled { text, routines }))) => {
                        (syntax::parse_any_size(&text, |ast| rewrite(&text, ast)).flatten(), Ok(routines))
                    }
                    Some(Err(refusal)) => (None, Err(refusal)),
                };
            (reading, facts, rewritten, routines)
        });
        let unread =
            || (Reading::default(), Facts { walks_tables: true, ..Facts::default() }, None, Ok(HashMap::new()));
        let (reading, facts, rewritten, routines) = parsed.unwrap_or_else(unread);
        // Debug level 2 keeps the names of captured variables.
        let compiler = Compiler::new()
            .set_debug_level(2)
            .add_mutable_global("world")
            .set_disabled_builtins(dialect.replaced.clone());
        let compile = |text: &str| with_big_stack(|| Bytecode::compile(&compiler, text));
        let with_additions = match rewritten {
            Some(rewritten) => compile(&rewritten).map_err(|_| Unrewritten::TooManyLocals),
            None if text.len() > limits::PARSED_BYTES => Err(Unrewritten::TooLarge),
            None => Err(Unrewritten::UnknownSyntax),
        };
        let unrewritten = with_additions.as_ref().err().copied();
        let bytecode = with_additions.or_else(|_| compile(text));
        let bare_division =
            unrewritten.filter(|_| bytecode.is_ok()).and_then(|cause| Some((syntax::first_division(text)?, cause)));
        let first_await = routines.iter().flat_map(HashMap::values).flat_map(|it| &it.points).map(|it| it.line).min();
        let too_much = first_await.filter(|_| unrewritten.is_some()).map(|line| Refusal {
            line,
            word: "await".into(),
            message: "a function of this script has too many locals, or is nested too deeply, to await".into(),
            hint: "gather some locals in a table, or move part of it to a helper".into(),
        });
        let (refusal, routines) = (routines.as_ref().err().cloned().or(too_much), routines.unwrap_or_default());
        Self { text: text.into(), bytecode, refusal, routines, reading, facts, bare_division }
    }

    pub fn refusal(&self, source: &Arc<Source>) -> Option<Diagnostic> {
        let Refusal { line, word, message, hint } = self.refusal.as_ref()?;
        Some(Place::new(source, *line).word(word).error(message).with_hint(hint))
    }

    /// A warning, if dividing by a vec would go wrong in this script.
    pub fn doubtful_division(&self, source: &Arc<Source>) -> Option<Diagnostic> {
        let (line, cause) = self.bare_division?;
        let (cause, hint) = match cause {
            Unrewritten::TooLarge => (
                format!("is over {} KiB", limits::PARSED_BYTES >> 10),
                "move its data, or the code that divides, to a module of its own",
            ),
            Unrewritten::UnknownSyntax => (
                "has syntax that cannot be examined".into(),
                "take out attributes such as @[deprecated], or move the code that divides to a module of its own",
            ),
            Unrewritten::TooManyLocals => ("has nearly 200 locals".into(), "gather some of them in a table"),
        };
        let message = format!("this script {cause}, so dividing by a vec in it gives a vec that equals nothing");
        Some(Place::new(source, line).warning(message).with_hint(hint))
    }
}

/// The latest version of each file.
pub(crate) struct Scripts {
    pub dialect: Dialect,
    known: Mutex<HashMap<String, Arc<Script>>>,
}

impl Scripts {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, known: Mutex::default() }
    }

    pub fn of(&self, source: &Source) -> Arc<Script> {
        let mut known = self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let script = known.remove(&source.name).filter(|script| script.text == source.text);
        let script = script.unwrap_or_else(|| Arc::new(Script::new(&source.text, &self.dialect)));
        known.insert(source.name.clone(), script.clone());
        script
    }
}

#[cfg(test)]
#[test]
fn a_script_is_compiled_again_only_when_its_text_changes() {
    let scripts = Scripts::new(Dialect { globals: vec![], agent_members: vec![], replaced: vec![] });
    let of = |text: &str| scripts.of(&Source { name: "a.lua".into(), path: None, text: text.into() });
    let first = of("return 1");
    assert!(Arc::ptr_eq(&first, &of("return 1")));
    assert!(!Arc::ptr_eq(&first, &of("return 2")));
}
