//! Turns Lua's own error messages into diagnostics with hints for designers.

use std::sync::Arc;

use super::library::Library;
use crate::diagnostic::{Diagnostic, Place, Source, pasted_character};
use crate::limits;
use crate::script::lua::stack::SourceLocation;
use crate::script::values::convert::Origin;

pub(crate) const NO_MEMORY: &str = "not enough memory";

/// Text to look for in the source line, and the hint for it.
const FOREIGN_SYNTAX: &[(&str, &str)] = &[
    ("goto ", "Luau has no `goto`; use `continue`, `break` or an early `return`"),
    ("::", "Luau has no labels; use `continue`, `break` or an early `return`"),
    ("<const>", "Luau has no `<const>`; write a plain `local`"),
    ("<close>", "Luau has no `<close>`; write a plain `local`"),
    ("!=", "Lua writes \"not equal\" as `~=`"),
    ("&&", "Lua writes `and`"),
    ("||", "Lua writes `or`"),
    ("!", "Lua writes `not`"),
    ("++", "write `x = x + 1`"),
    ("&", "Luau has no bitwise operators; use bit32.band(a, b)"),
    ("|", "Luau has no bitwise operators; use bit32.bor(a, b)"),
    ("<<", "Luau has no bitwise operators; use bit32.lshift(a, n)"),
    (">>", "Luau has no bitwise operators; use bit32.rshift(a, n)"),
    (" ~ ", "Luau has no bitwise operators; use bit32.bxor(a, b)"),
    ("// ", "a Lua comment starts with --"),
    ("# ", "a Lua comment starts with --"),
    (": ", "in a Lua table, write `name = value`"),
    ("= [", "a Lua list goes in curly brackets: { a, b }"),
];

/// Text to look for in the error message, and the hint for it.
const SYNTAX: &[(&str, &str)] = &[
    ("Expected 'then'", "write `if a == b then`: a comparison has two equals signs, and `then` follows it"),
    ("Expected 'do'", "a loop's first line ends with `do`"),
    ("Expected 'end'", "every `function`, `if`, `for` and `while` needs its own `end`; `elseif` is one word"),
    ("alformed string", "close the text with the same quote that opened it"),
    ("Expected <eof>", "there is a bracket or an `end` too many, or something follows the `return`"),
    ("Expected ')'", "a comma or a closing bracket is missing"),
    ("Incomplete statement", "this does nothing by itself; assign it, call it or `return` it"),
    ("recursion depth", "it is nested too deeply; put parts of it in locals"),
];

const RUNNING: &[(&str, &str)] = &[
    ("attempt to index nil", "what comes before the dot or colon is nil; test it first, as in `if other then ... end`"),
    ("attempt to call a nil", "check the spelling, and that the function is defined above this line"),
    ("attempt to call missing", "check the spelling of the name after the colon"),
    ("attempt to call a", "this is a value and not a function, so leave out the brackets; or a comma is missing"),
    ("attempt to concatenate", "`..` joins text and numbers; put anything else in tostring(...)"),
    ("nil", "a value here is nil: check its spelling, and give each key of `memory` a starting value"),
    ("attempt to compare", "only numbers can be compared; for a vec, compare its :length()"),
    ("on table", "behaviours are combined with blend { ... }, and scaled with `weight =`"),
    ("attempt to perform arithmetic", "vecs add to vecs and multiply by numbers; for one part use .x or .y"),
    ("readonly table", "params and the engine's own tables cannot be changed; keep what changes in `me.memory`"),
    ("stack overflow", "a function calls itself without end"),
    ("attempt to yield", "to wait, write a `routine`, with await(wait(...)) in it"),
    ("attempt to iterate", "loop over a list with `for _, item in ipairs(list) do`"),
];

fn hint_for(text: &str, hints: &[(&str, &'static str)]) -> Option<&'static str> {
    hints.iter().find(|(sign, _)| text.contains(sign)).map(|(_, hint)| *hint)
}

/// Splits `12: message`.
fn numbered(text: &str) -> Option<(u32, &str)> {
    let (line, message) = text.split_once(": ")?;
    Some((line.parse().ok()?, message))
}

pub(crate) fn syntax_error(source: &Arc<Source>, error: &str) -> Diagnostic {
    let (line, message) = numbered(error.trim_start_matches(':')).unwrap_or((1, error));
    let lines: Vec<&str> = source.text.lines().take(line as usize).collect();
    let code = |line: &&str| -> String {
        line.split("--").next().unwrap_or("").split('"').step_by(2).collect::<Vec<_>>().join("\"\"")
    };
    let line = lines.iter().rposition(|line| !line.trim().is_empty()).unwrap_or(0);
    let here = lines.get(line).map(code).unwrap_or_default();
    let before = lines[..line].iter().rposition(|line| !code(line).trim().is_empty());
    let needs_comma = before.filter(|&before| !code(&lines[before]).trim_end().ends_with([',', '{', ';']));
    let in_table = || match needs_comma {
        _ if message.contains("<eof>") => "a closing `}` is missing".into(),
        Some(before) => format!("a comma is probably missing at the end of line {}", before + 1),
        None => "a comma or a closing `}` is missing".into(),
    };
    let hint = pasted_character(&here)
        .or_else(|| hint_for(&here, FOREIGN_SYNTAX).map(Into::into))
        .or_else(|| ["Expected '}'", "Expected ','"].iter().any(|sign| message.contains(sign)).then(in_table))
        .unwrap_or_else(|| {
            hint_for(message, SYNTAX).unwrap_or("look for a missing comma, bracket or `end` here or just above").into()
        });
    Place::new(source, line as u32 + 1).error(message.replacen("Expected", "expected", 1)).with_hint(hint)
}

impl Library {
    /// An error is `file:line: message`, with an optional hint on a second line. If it has no location, `at` is used.
    pub(crate) fn diagnose(&self, error: &str, at: Option<SourceLocation>, fallback: &Place) -> Diagnostic {
        if error == NO_MEMORY {
            let error =
                fallback.error(format!("scripts ran out of memory; the limit is {} MiB", limits::SCRIPT_BYTES >> 20));
            return error.with_hint("look for a table or a text that grows without end");
        }
        let (mut place, mut text) = (at.and_then(|at| self.place(&at)).unwrap_or_else(|| fallback.clone()), error);
        let mut sources = self.reader.sources();
        // A typed snippet is not among the project's files.
        sources.push(fallback.source.clone());
        // A coroutine or a second `error` puts its own location in front of the first.
        while let Some((source, (line, rest))) = sources
            .iter()
            .find_map(|source| Some((source, numbered(text.strip_prefix(&source.name)?.strip_prefix(':')?)?)))
        {
            (place, text) = (Place::new(source, line), rest);
        }
        let (message, hint) = text.split_once('\n').unwrap_or((text, ""));
        if message.contains("nil")
            && let Some(undefined) =
                self.machine.scripts.of(&place.source).reading.undefined.iter().find(|word| word.line == place.line)
        {
            return undefined.as_undefined(&place.source, true);
        }
        let is_from_luau =
            message.starts_with("attempt to") || message.contains("stack overflow") || message.contains("argument #");
        let hint = if hint.is_empty() && is_from_luau { hint_for(message, RUNNING).unwrap_or("") } else { hint };
        let quoted = message.split('`').nth(1).filter(|word| {
            place.source.text.lines().nth(place.line.max(1) as usize - 1).is_some_and(|line| line.contains(word))
        });
        quoted.map_or(place.clone(), |word| place.word(word)).error(message).with_hint(hint)
    }
}
