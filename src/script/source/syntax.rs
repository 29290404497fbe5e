//! A script's syntax tree, for what Luau's own compiler does not tell.

use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind};

use full_moon::LuaVersion;
use full_moon::ast::Ast;
use full_moon::node::Node;
use full_moon::tokenizer::{Lexer, LexerResult, Symbol, TokenReference, TokenType};
use mlua::chunk::Compiler;

use crate::big_stack::with_big_stack;
use crate::limits;
use crate::script::lua::Bytecode;

/// What `read` makes of the text's tree, if it is valid Lua and not too large.
pub(crate) fn parse<T: Send>(text: &str, read: impl Fn(&Ast) -> T + Sync) -> Option<T> {
    (text.len() <= limits::PARSED_BYTES).then(|| parse_any_size(text, read))?
}

pub(super) fn parse_any_size<T: Send>(text: &str, read: impl Fn(&Ast) -> T + Sync) -> Option<T> {
    let parse = || {
        // full_moon can panic, or recurse without limit, on text that is not Lua. Luau refuses that first.
        let is_lua = || Bytecode::compile(&Compiler::new().set_optimization_level(0).set_debug_level(0), text).is_ok();
        (!text.contains('\0') && is_lua()).then_some(())?;
        Some(read(&full_moon::parse(text).ok()?))
    };
    with_big_stack(|| catch_unwind(AssertUnwindSafe(parse)).ok().flatten())
}

/// The line of the first division by something other than a written number. It needs no tree, so any size will do.
pub(super) fn first_division(text: &str) -> Option<u32> {
    let find = || {
        let mut lexer = Lexer::new(text, LuaVersion::luau());
        loop {
            let LexerResult::Ok(token) = lexer.consume()? else { continue };
            if let TokenType::Symbol { symbol } = token.token_type()
                && matches!(symbol, Symbol::Slash | Symbol::DoubleSlash | Symbol::SlashEqual | Symbol::DoubleSlashEqual)
                && let Some(LexerResult::Ok(divisor)) = lexer.current()
                && !matches!(divisor.token_type(), TokenType::Number { .. })
            {
                return Some(token.token().start_position().line() as u32);
            }
        }
    };
    text.contains('/').then(|| catch_unwind(find).ok().flatten())?
}

/// A name, or what is between a text's quotes.
pub(super) fn name(token: &TokenReference) -> String {
    match token.token_type() {
        TokenType::StringLiteral { literal, .. } => literal.to_string(),
        _ => token.token().to_string(),
    }
}

/// The byte at which a token starts.
pub(super) fn start(token: &TokenReference) -> usize {
    token.token().start_position().bytes()
}

pub(super) fn line_of(token: &TokenReference) -> u32 {
    token.token().start_position().line() as u32
}

/// A node's own range leaves out some closing brackets.
pub(super) fn bytes(node: &impl Node) -> Option<Range<usize>> {
    let tokens = node.tokens().map(|it| start(it)..it.token().end_position().bytes());
    tokens.reduce(|all, one| all.start.min(one.start)..all.end.max(one.end))
}
