//! A script's syntax tree, for what Luau's own compiler does not tell.

use std::panic::{AssertUnwindSafe, catch_unwind};

use full_moon::visitors::Visitor;

use crate::big_stack::with_big_stack;

/// Larger files are data or libraries, and parsing them twice would hold up a reload.
const PARSED_BYTES: usize = 256 << 10;

/// What a visitor gathers from the text, if it is valid.
pub(crate) fn visit<V: Visitor + Send>(text: &str, start: impl Fn() -> V + Sync) -> Option<V> {
    let visit = || {
        // full_moon can panic, or recurse without limit, on text that is not Lua. Luau refuses that first.
        (text.len() <= PARSED_BYTES && !text.contains('\0'))
            .then(|| mlua::chunk::Compiler::new().compile(text).ok())??;
        let mut visitor = start();
        visitor.visit_ast(&full_moon::parse(text).ok()?);
        Some(visitor)
    };
    with_big_stack(|| catch_unwind(AssertUnwindSafe(visit)).ok().flatten())
}
