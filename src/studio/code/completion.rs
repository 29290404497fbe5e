//! Which words fit at a place in a text: to complete one, or to give help on it.

use std::collections::HashSet;
use std::ops::Range;

use super::declarations::{CONSTRUCTORS, Declaration, LUA, SCENE};
use super::structure::{Code, DEPTH};
use super::tokens::{KEYWORDS, Language, Sort};

const MOST_OFFERS: usize = 100;

/// The parts of Lua's own library that scripts use most, which the reference leaves to Lua's manual.
const STANDARD: [(&str, &str); 4] = [
    ("", "assert error ipairs math next pairs pcall select string table tonumber tostring type"),
    ("math", "abs atan2 ceil clamp cos deg exp floor huge log max min pi rad random round sign sin sqrt"),
    ("string", "find format gmatch gsub lower match rep split sub upper"),
    ("table", "clear clone concat find insert remove sort unpack"),
];

/// A name that only the running scene knows, such as a kind or a zone, and what sort of thing it is.
pub(crate) type Known = (String, &'static str);

#[derive(Clone)]
pub(crate) struct Offer {
    pub declaration: Declaration,
    /// What is typed after the name, such as ` = `.
    pub tail: &'static str,
}

pub(crate) struct Completion {
    /// What an offer replaces.
    pub word: Range<usize>,
    pub offers: Vec<Offer>,
    /// Whether what has been typed is already one of them.
    pub is_whole: bool,
}

fn offers<'a>(declarations: impl IntoIterator<Item = &'a Declaration>, tail: &'static str) -> Vec<Offer> {
    declarations.into_iter().map(|it| Offer { declaration: it.clone(), tail }).collect()
}

fn bare<'a>(names: impl IntoIterator<Item = &'a str>, sort: &str) -> Vec<Offer> {
    names.into_iter().map(|name| Offer { declaration: Declaration::named(name, sort), tail: "" }).collect()
}

fn standard(library: &str) -> Option<Vec<Offer>> {
    STANDARD.iter().find(|(name, _)| *name == library).map(|(_, names)| bare(names.split(' '), ""))
}

/// The class of something like `me.position`. Most variables hold agents, so one that is not known is taken for that.
fn class_of(receivers: &[&str]) -> &'static str {
    let member = |class: &str, name: &str| LUA.member(class, name).filter(|it| it.parameters.is_none());
    let guess = |name: &str| match name {
        "message" | "msg" => "Message",
        "known" => "Known",
        _ => "Agent",
    };
    receivers.iter().fold("", |class, name| {
        member(class, name).and_then(|it| LUA.named_in(&it.lua_type).next()).unwrap_or_else(|| guess(name))
    })
}

impl Code {
    /// The function that a table or a string is given to.
    fn callee(&self, argument: usize) -> Option<&'static Declaration> {
        let is_in_brackets = matches!(self.before(argument, 1), "(" | ",");
        let start = if is_in_brackets { self.around(argument).filter(|&it| self.word(it) == "(")? } else { argument };
        LUA.member(class_of(&self.receivers(start.checked_sub(1)?)), self.name_before(start, 1)?)
    }

    /// The type that a table must have where it stands.
    fn type_of_table(&self, opener: usize, depth: usize) -> Option<String> {
        let Some(key) = self.key_of(opener) else { return Some(self.callee(opener)?.parameters.as_ref()?.join(" ")) };
        let outer = self.around(opener).filter(|&it| self.word(it) == "{" && depth < DEPTH)?;
        let outer = self.type_of_table(outer, depth + 1)?;
        match outer.strip_prefix("table<string, ") {
            Some(values) => Some(values.into()),
            None => Some(LUA.member(table_class(&outer)?, key)?.lua_type.clone()),
        }
    }

    /// The keys of the table that a token is in.
    fn keys_around(&self, nth: usize) -> &'static [Declaration] {
        let table = self.around(nth).filter(|&it| self.word(it) == "{").and_then(|it| self.type_of_table(it, 0));
        let class = table.as_deref().filter(|it| !it.starts_with("table<")).and_then(table_class);
        class.map_or(&[], |class| LUA.members(class))
    }

    /// Those that this text declares or uses, and those that the chosen agent has.
    fn own_keys(&self, table: &'static str, known: &[Known], but: usize) -> Vec<Offer> {
        let used = (0..self.tokens.len()).filter(|&nth| nth != but && self.tokens[nth].sort == Sort::Name);
        let used =
            used.filter(|&nth| self.before(nth, 1) == "." && self.before(nth, 2) == table).map(|nth| self.word(nth));
        let live = known.iter().filter(|(_, sort)| *sort == table).map(|(name, _)| &**name);
        bare(self.keys_under(table).chain(live).chain(used), "")
    }

    fn fitting_a_string(&self, nth: usize, known: &[Known]) -> Vec<Offer> {
        let key = self.key_of(nth);
        let choices = key.and_then(|key| self.keys_around(nth).iter().find(|it| it.name == key));
        let of_the_scene = known.iter().filter(|(_, sort)| !["params", "memory"].contains(sort));
        match choices.filter(|it| it.lua_type.starts_with('"')) {
            Some(choices) => bare(choices.lua_type.split('|').map(|it| it.trim_matches('"')), ""),
            None if self.callee(nth).is_some_and(|it| it.name == "param") => self.own_keys("params", known, nth),
            None if key == Some("start") || self.before(nth, 1) == "return" => bare(self.keys_under("states"), "state"),
            // This is a reason, which is prose.
            None if self.before(nth, 3) == "return" && self.before(nth, 1) == "," => Vec::new(),
            None => of_the_scene.flat_map(|(name, sort)| bare([&**name], sort)).collect(),
        }
    }

    fn fitting_lua(&self, nth: usize, known: &[Known]) -> Vec<Offer> {
        let (receivers, is_a_method) = (self.receivers(nth), self.before(nth, 1) == ":");
        match receivers[..] {
            [] if matches!(self.before(nth, 1), "local" | "function" | "for") => Vec::new(),
            [] => {
                let keys = if self.is_at_a_key(nth) { self.keys_around(nth) } else { &[] };
                let keys = offers(keys, if self.word(nth + 1) == "=" { "" } else { " = " });
                // A kind, a body and the like hold only keys, and a behaviour's table has a list too.
                let table = self.around(nth).filter(|_| self.is_at_a_key(nth));
                let has_a_list = |table| self.callee(table).is_some_and(|it| !it.example.is_empty());
                if self.word(nth + 1) == "=" && table.is_some() || !keys.is_empty() && !table.is_some_and(has_a_list) {
                    return keys;
                }
                let words = [bare(KEYWORDS.split(' '), ""), standard("").unwrap_or_default(), self.variables(nth)];
                [offers(LUA.members(""), ""), keys, words.concat()].concat()
            }
            [library]
                if !library.is_empty()
                    && let Some(members) = standard(library) =>
            {
                members
            }
            [.., "params"] => self.own_keys("params", known, nth),
            [.., "memory"] => self.own_keys("memory", known, nth),
            _ => {
                let class = class_of(&receivers);
                let takes_a_dot = matches!(class, "draw" | "curve");
                let fits = |it: &&Declaration| takes_a_dot || it.parameters.is_some() == is_a_method;
                offers(LUA.members(class).iter().filter(fits), "")
            }
        }
    }

    fn variables(&self, but: usize) -> Vec<Offer> {
        let is_one = |&nth: &usize| {
            let is_a_member =
                matches!(self.before(nth, 1), "." | ":") || self.is_at_a_key(nth) && self.word(nth + 1) == "=";
            nth != but && self.tokens[nth].sort == Sort::Name && !is_a_member
        };
        let mut seen = HashSet::new();
        bare((0..self.tokens.len()).filter(is_one).map(|nth| self.word(nth)).filter(|it| seen.insert(*it)), "")
    }

    fn fitting_ron(&self, nth: usize) -> Vec<Offer> {
        let Some(opener) = self.around(nth).filter(|_| self.is_at_a_key(nth)) else {
            return offers(SCENE.members(CONSTRUCTORS), "");
        };
        let outer_key = || self.around(opener).and_then(|list| self.key_of(list));
        let class = match self.around(opener) {
            None => Some(""),
            Some(_) => self.name_before(opener, 1).or(self.key_of(opener)).or_else(outer_key),
        };
        offers(class.map_or(&[][..], |it| SCENE.members(it)), if self.word(nth + 1) == ":" { "" } else { ": " })
    }

    /// Every word that could stand in place of one, best first.
    fn fitting(&self, word: &Range<usize>, known: &[Known]) -> Vec<Offer> {
        let is_in = |token: &super::tokens::Token| token.bytes.start < word.start && word.start <= token.bytes.end;
        let last = word.start.checked_sub(1).map(|at| self.token_from(at));
        let string = last.filter(|&nth| self.tokens.get(nth).is_some_and(|it| it.sort == Sort::Text && is_in(it)));
        let nth = self.token_from(word.start);
        match (string, self.language) {
            _ if self.comments.iter().any(is_in) => Vec::new(),
            (Some(nth), _) if word.start == self.tokens[nth].bytes.start + 1 => self.fitting_a_string(nth, known),
            (Some(_), _) | (_, Language::Plain) => Vec::new(),
            (None, Language::Lua) => self.fitting_lua(nth, known),
            (None, Language::Ron) => self.fitting_ron(nth),
        }
    }

    /// The words that start with what is before the cursor, and then those that only contain it.
    pub fn completion(&self, cursor: usize, known: &[Known]) -> Completion {
        let word = self.word_around(cursor);
        if word.end > cursor {
            // What follows the cursor is a word of its own, which is being typed in front of.
            let apart = format!("{} {}", &self.text[..cursor], &self.text[cursor..]);
            return Self::new(&apart, self.language).completion(cursor, known);
        }
        let (typed, mut seen) = (&self.text[word.start..cursor], HashSet::new());
        let (mut offers, lower) = (self.fitting(&word, known), typed.to_lowercase());
        let found_at = |offer: &Offer| offer.declaration.name.to_lowercase().find(&lower);
        offers.retain(|it| {
            found_at(it).is_some_and(|at| at == 0 || typed.len() > 2)
                && seen.insert((it.declaration.name.clone(), it.tail))
        });
        offers.sort_by_key(|it| (it.declaration.name != typed, found_at(it) != Some(0)));
        offers.truncate(MOST_OFFERS);
        let is_whole = offers.first().is_some_and(|it| it.declaration.name == typed);
        Completion { word, offers, is_whole }
    }

    /// The declaration of the word at a byte, if it has any help.
    pub fn help(&self, at: usize) -> Option<Declaration> {
        let word = self.word_around(at);
        let mut fitting = self.fitting(&word, &[]).into_iter().map(|offer| offer.declaration);
        fitting.find(|it| it.name == self.text[word.clone()] && !it.doc.is_empty())
    }
}

/// The first class in a type that is written as a table.
fn table_class(lua_type: &str) -> Option<&str> {
    LUA.named_in(lua_type).find(|class| !["Agent", "vec", "Known", "Message"].contains(class))
}
