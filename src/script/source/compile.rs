//! A script, parsed and compiled once for as long as its text stays the same.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use full_moon::visitors::Visitor;
use mlua::chunk::Compiler;

use super::facts::Facts;
use super::lint::{self, Reading};
use super::rewrite::rewrite;
use super::{Dialect, syntax};
use crate::big_stack::with_big_stack;
use crate::diagnostic::Source;
use crate::script::lua::Bytecode;

pub(crate) struct Script {
    text: String,
    /// Or else Luau's message.
    pub bytecode: Result<Bytecode, String>,
    pub reading: Reading,
    pub facts: Facts,
}

impl Script {
    fn new(text: &str, dialect: &Dialect) -> Self {
        let parsed = syntax::parse(text, |ast| {
            let mut facts = Facts::default();
            facts.visit_ast(ast);
            (lint::read(ast, dialect), facts, rewrite(text, ast))
        });
        let unread = || (Reading::default(), Facts { walks_tables: true, ..Facts::default() }, None);
        let (reading, facts, rewritten) = parsed.unwrap_or_else(unread);
        // Debug level 2 keeps the names of captured variables.
        let compiler = Compiler::new()
            .set_debug_level(2)
            .add_mutable_global("world")
            .set_disabled_builtins(dialect.replaced.clone());
        // The additions can take a script past Luau's limit on locals.
        let bytecode = with_big_stack(|| {
            let quick = rewritten.as_ref().and_then(|text| Bytecode::compile(&compiler, text).ok());
            quick.map_or_else(|| Bytecode::compile(&compiler, text), Ok)
        });
        Self { text: text.into(), bytecode, reading, facts }
    }
}

/// The latest version of each file.
pub(crate) struct Scripts {
    pub dialect: Dialect,
    known: RefCell<HashMap<String, Rc<Script>>>,
}

impl Scripts {
    pub fn new(dialect: Dialect) -> Self {
        Self { dialect, known: RefCell::default() }
    }

    pub fn of(&self, source: &Source) -> Rc<Script> {
        let mut known = self.known.borrow_mut();
        let script = known.remove(&source.name).filter(|script| script.text == source.text);
        let script = script.unwrap_or_else(|| Rc::new(Script::new(&source.text, &self.dialect)));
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
    assert!(Rc::ptr_eq(&first, &of("return 1")));
    assert!(!Rc::ptr_eq(&first, &of("return 2")));
}
