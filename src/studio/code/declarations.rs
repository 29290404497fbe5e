//! The words of scripts and scenes, with their help.
//!
//! The Lua API is read from the completion file that outside editors get, and the scene's fields from the tables of
//! their page in the manual. So the script pane cannot disagree with either.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::structure::Code;
use super::tokens::{Language, is_in_a_word};
use crate::authoring::definitions;

#[derive(Clone, Debug, Default)]
pub(crate) struct Declaration {
    pub name: String,
    /// As the Lua language server writes it. For a function, that of its results.
    pub lua_type: String,
    /// Each as `name: type`, if it is a function.
    pub parameters: Option<Vec<String>>,
    pub doc: String,
    pub example: String,
}

/// Declarations, by the class or the table that they are in. The globals, and a scene's own fields, are under "".
#[derive(Default)]
pub(super) struct Classes(HashMap<String, Vec<Declaration>>);

pub(super) static LUA: LazyLock<Classes> = LazyLock::new(|| read_annotations(&definitions::lua()));
pub(super) static SCENE: LazyLock<Classes> = LazyLock::new(|| read_tables(include_str!("../../../docs/scenes.md")));

impl Declaration {
    pub fn named(name: &str, lua_type: &str) -> Self {
        Self { name: name.into(), lua_type: lua_type.into(), ..Self::default() }
    }

    /// Such as `nearest(kind: string): Agent?`. A constructor's example says more than its types do.
    pub fn title(&self) -> String {
        let parameters = self.parameters.as_ref().map_or(String::new(), |it| format!("({})", it.join(", ")));
        match (&*self.example, &*self.lua_type) {
            ("", "") => format!("{}{parameters}", self.name),
            ("", lua_type) => format!("{}{parameters}: {lua_type}", self.name),
            (example, _) => example.into(),
        }
    }
}

impl Classes {
    pub fn members(&self, class: &str) -> &[Declaration] {
        self.0.get(class).map_or(&[], Vec::as_slice)
    }

    pub fn member(&self, class: &str, name: &str) -> Option<&Declaration> {
        self.members(class).iter().find(|it| it.name == name)
    }

    /// The classes that a type mentions.
    pub fn named_in<'a>(&'a self, lua_type: &'a str) -> impl Iterator<Item = &'a str> {
        lua_type.split(|c| !is_in_a_word(c) && c != '.').filter(|word| !word.is_empty() && self.0.contains_key(*word))
    }

    fn add(&mut self, class: &str, declaration: Declaration) {
        self.0.entry(class.into()).or_default().push(declaration);
    }
}

/// Splits a type from the words after it.
fn type_and_doc(text: &str) -> (&str, &str) {
    let mut depth = 0;
    let end = text.find(|c| {
        depth += i32::from("(<{".contains(c)) - i32::from(")>}".contains(c));
        c == ' ' && depth == 0
    });
    end.map_or((text, ""), |end| (&text[..end], &text[end + 1..]))
}

/// Without Markdown's links.
fn unlinked(doc: &str) -> String {
    let mut parts = doc.split("](");
    let mut text = parts.next().unwrap_or("").to_owned();
    for part in parts {
        text.rfind('[').map(|at| text.remove(at));
        text += part.split_once(')').map_or(part, |(_, rest)| rest);
    }
    text.replace(" More.", "")
}

fn read_annotations(file: &str) -> Classes {
    let (mut classes, mut class, mut next) = (Classes::default(), "", Declaration::default());
    let mut class_of = HashMap::<&str, &str>::new();
    for line in file.lines() {
        let (tag, rest) = line.split_once(' ').unwrap_or((line, ""));
        let (name, after) = rest.split_once(' ').unwrap_or((rest, ""));
        match tag {
            "" => (class, next) = Default::default(),
            "---@class" => class = name,
            "---@field" if !name.starts_with('[') => {
                let (lua_type, doc) = if next.doc.is_empty() { type_and_doc(after) } else { (after, &*next.doc) };
                classes.add(
                    class,
                    Declaration { doc: unlinked(doc), ..Declaration::named(name.trim_end_matches('?'), lua_type) },
                );
                next = Declaration::default();
            }
            "---@param" => next.parameters.get_or_insert_default().push(format!("{name}: {after}")),
            "---@return" => next.lua_type += &format!("{}{rest}", if next.lua_type.is_empty() { "" } else { ", " }),
            "---" => next.example = rest.trim().into(),
            "function" => {
                let path = rest.split('(').next().unwrap_or(rest);
                let (owner, name) = path.split_once([':', '.']).unwrap_or(("", path));
                next.parameters.get_or_insert_default();
                let function = Declaration { name: name.into(), ..std::mem::take(&mut next) };
                classes.add(class_of.get(owner).unwrap_or(&owner), function);
            }
            "local" => drop(class_of.insert(name, class)),
            variable if name == "=" && !variable.starts_with("---") => {
                let class = *class_of.entry(variable).or_insert(if class.is_empty() { variable } else { class });
                classes
                    .add("", Declaration { doc: std::mem::take(&mut next).doc, ..Declaration::named(variable, class) });
            }
            _ if tag.starts_with("---") && !tag.starts_with("---@") => next.doc = unlinked(&line[3..]),
            _ => {}
        }
    }
    classes
}

/// The class of a scene's constructors, such as `Circle`. Each is a class of its own fields too.
pub(super) const CONSTRUCTORS: &str = "constructors";

/// A table's fields are in the class of its heading, in lower case, or of the name before their dot.
fn read_tables(page: &str) -> Classes {
    let (mut classes, mut heading) = (Classes::default(), String::new());
    for line in page.lines() {
        heading = line.strip_prefix("## ").map_or(heading, str::to_lowercase);
        let cells = Vec::from_iter(line.split('|').map(str::trim));
        let ["", names, .., doc, ""] = cells[..] else { continue };
        for written in names.split('`').skip(1).step_by(2) {
            let declared = |name: &str| Declaration { doc: unlinked(doc), ..Declaration::named(name, "") };
            if let Some((name, _)) = written.split_once('(') {
                let (whole, code) =
                    (Declaration { example: written.into(), ..declared(name) }, Code::new(written, Language::Ron));
                for field in (0..code.tokens.len()).filter(|&nth| code.word(nth + 1) == ":") {
                    classes.add(name, Declaration { name: code.word(field).into(), ..whole.clone() });
                }
                classes.add(CONSTRUCTORS, whole);
            } else if let Some((outer, name)) = written.split_once('.') {
                if classes.member("", outer).is_none() {
                    classes.add("", Declaration::named(outer, ""));
                }
                classes.add(outer, declared(name));
            } else {
                classes.add(&heading, declared(written));
            }
        }
    }
    classes
}
