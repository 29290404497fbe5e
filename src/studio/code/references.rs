//! The params and memories that a script mentions, whose values the running scene has.

use super::structure::{Code, DEPTH};
use super::tokens::{Language, Sort};

#[derive(Debug, PartialEq)]
pub(crate) enum Reference<'a> {
    Param(&'a str),
    /// The keys that lead to it.
    Memory(Vec<&'a str>),
    WorldMemory(Vec<&'a str>),
}

impl Code {
    /// The keys of the tables round a key, as far out as a call, and then itself.
    fn keys_down_to(&self, nth: usize) -> Vec<&str> {
        let tables = std::iter::successors(self.around(nth), |&it| self.around(it)).take(DEPTH);
        let mut keys = Vec::from_iter(tables.map_while(|it| self.key_of(it).filter(|_| self.word(it) == "{")));
        keys.reverse();
        keys.push(self.word(nth));
        keys
    }

    pub fn reference(&self, at: usize) -> Option<Reference<'_>> {
        let nth = self.token_from(at);
        let token = self.tokens.get(nth).filter(|it| it.bytes.start <= at && self.language == Language::Lua)?;
        let string_after = |call: usize| {
            let string = call + 1 + usize::from(self.word(call + 1) == "(");
            let is_one = self.word(call) == "param" && self.tokens.get(string)?.sort == Sort::Text;
            is_one.then(|| (string, self.word(string).trim_matches(['"', '\''])))
        };
        let mut calls = (nth.saturating_sub(2)..=nth).filter_map(string_after);
        if let Some((_, name)) = calls.find(|(string, _)| *string >= nth) {
            return Some(Reference::Param(name));
        } else if token.sort != Sort::Name {
            return None;
        } else if self.is_at_a_key(nth) && self.word(nth + 1) == "=" {
            return match self.keys_down_to(nth)[..] {
                ["params", name] | ["personalities", _, name] => Some(Reference::Param(name)),
                ["memory", ref keys @ ..] => Some(Reference::Memory(keys.into())),
                _ => None,
            };
        }
        match [self.receivers(nth), vec![self.word(nth)]].concat()[..] {
            ["me" | "self", "params", name] => Some(Reference::Param(name)),
            ["me" | "self", "memory", ref keys @ ..] => Some(Reference::Memory(keys.into())),
            ["world", "memory", ref keys @ ..] => Some(Reference::WorldMemory(keys.into())),
            _ => None,
        }
    }
}
