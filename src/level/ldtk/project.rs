//! An LDtk project's definitions, and its ways of writing values.

use std::collections::HashMap;

use glam::Vec2;
use serde_json::Value as Json;

use crate::diagnostic::Result;
use crate::level::draft::Draft;
use crate::level::element::Element;

pub(super) struct Project<'a> {
    pub top: Element<'a>,
    definitions: HashMap<(&'static str, i64), Element<'a>>,
}

pub(super) fn list<'a>(of: Element<'a>, key: &str) -> impl Iterator<Item = Element<'a>> + use<'a> {
    of.children("", key)
}

/// Two numbers in square brackets.
pub(super) fn pair(of: Element, key: &str) -> Result<Vec2> {
    let part = |nth: usize| of.json(key)?.get(nth)?.as_f64().filter(|it| it.abs() <= crate::limits::MAGNITUDE);
    let pair = part(0).zip(part(1)).map(|(x, y)| Vec2::new(x as f32, y as f32));
    pair.ok_or_else(|| of.error(format!("`{key}` must be two numbers")))
}

/// Four numbers of pixels in square brackets. Any that is missing is 0.
pub(super) fn four(of: Element, key: &str) -> [u16; 4] {
    [0, 1, 2, 3].map(|nth| of.json(key).and_then(|it| it.get(nth)?.as_f64()).unwrap_or(0.0) as u16)
}

impl<'a> Project<'a> {
    pub fn new(top: Element<'a>) -> Self {
        let mut definitions = HashMap::new();
        for sort in ["layers", "entities", "tilesets"] {
            for defined in top.child("defs").into_iter().flat_map(|defs| list(defs, sort)) {
                let fields = list(defined, "fieldDefs").map(|field| ("fields", field));
                for (sort, it) in fields.chain([(sort, defined)]) {
                    if let Some(uid) = it.json("uid").and_then(Json::as_i64) {
                        definitions.entry((sort, uid)).or_insert(it);
                    }
                }
            }
        }
        Self { top, definitions }
    }

    /// The one whose number `user` has under `key`.
    pub fn definition(&self, sort: &'static str, user: Element, key: &str) -> Option<Element<'a>> {
        self.definitions.get(&(sort, user.json(key)?.as_i64()?)).copied()
    }

    /// Paths start from the project's folder, even in a level that has a file of its own.
    pub fn sheet(&self, draft: &mut Draft, path: &str) -> Result<Option<u32>> {
        draft.sheet(path, None, &self.top.place().word(path))
    }
}
