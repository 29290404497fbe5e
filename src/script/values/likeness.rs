//! The content of Lua values, as digests by which an edit's parts are matched.

use std::cell::RefCell;
use std::collections::HashMap;
use std::sync::Arc;

use crate::hash::mix_text;
use crate::limits;
use crate::outline::{Likeness, Name, Outline, Part};
use crate::script::lua::stack::{self, Stack};
use crate::script::source::compile::Script;
use crate::script::source::functions::FunctionText;
use crate::script::source::rewrite::PREFIX;
use crate::script::source::routines::frame::RoutineText;

pub(crate) struct Likenesses {
    /// The address of the metatable that marks a behaviour's record.
    records: usize,
    /// By the address of a function's prototype, its text and its file.
    texts: RefCell<HashMap<usize, (FunctionText, Arc<Script>)>>,
    /// By address, the tables and closures that have been looked at since a file last loaded.
    known: RefCell<HashMap<usize, Likeness>>,
}

impl Likenesses {
    pub fn new(records: usize) -> Self {
        Self { records, texts: RefCell::default(), known: RefCell::default() }
    }

    /// Finds the text of each function in a file. `added` is the function that `rewrite` put at its end, or nil.
    pub fn add_file(&self, lua: Stack, chunk: i32, added: i32, script: &Arc<Script>) {
        self.known.take();
        let added = (lua.type_of(added) == stack::FUNCTION).then(|| lua.prototype_address(added));
        let mut by_line = HashMap::<u32, Vec<usize>>::new();
        for signature in lua.signatures(chunk).into_iter().skip(1).filter(|it| Some(it.address) != added) {
            by_line.entry(signature.line).or_default().push(signature.address);
        }
        let lines = std::cell::LazyCell::new(|| Vec::from_iter(script.text.lines().map(mix_text)));
        for (line, prototypes) in by_line {
            // A file may be too large to parse, and Luau leaves out a function that can never be made.
            let written = script.facts.functions.by_line.get(&line);
            let texts = written.filter(|it| it.len() == prototypes.len());
            for (nth, address) in prototypes.into_iter().enumerate() {
                let of_line = || {
                    let digest = lines.get((line as usize).wrapping_sub(1)).map_or(0, |it| it ^ nth as u64);
                    let (likeness, written) = (Likeness { exact: digest, shape: digest, subject: 0 }, written.iter());
                    let mut starts = written.flat_map(|all| all.iter().map(|it| it.start));
                    let start = starts.find(|start| script.routines.contains_key(start)).unwrap_or(0);
                    FunctionText { name: Name::None, likeness, start }
                };
                let text = texts.map_or_else(of_line, |texts| texts[nth].clone());
                self.texts.borrow_mut().insert(address, (text, script.clone()));
            }
        }
    }

    /// Whether the file that a function is written in has a local of this name at its top level.
    pub fn has_file_local(&self, prototype: usize, name: &str) -> bool {
        self.texts.borrow().get(&prototype).is_some_and(|(_, script)| script.facts.locals.contains(name))
    }

    /// What is known of the function at an index, if it is one of these scripts' and has an `await`.
    pub fn routine(&self, lua: Stack, at: i32) -> Option<Arc<RoutineText>> {
        (lua.type_of(at) == stack::FUNCTION && !lua.is_native(at)).then_some(())?;
        let texts = self.texts.borrow();
        let (text, script) = texts.get(&lua.prototype_address(at))?;
        script.routines.get(&text.start).cloned()
    }

    pub fn of(&self, lua: Stack, at: i32) -> Likeness {
        self.of_value(lua, lua.absolute(at), 0)
    }

    fn of_value(&self, lua: Stack, at: i32, depth: usize) -> Likeness {
        match lua.type_of(at) {
            stack::NUMBER => Likeness::of_number(lua.number(at).unwrap_or_default().to_bits()),
            stack::VECTOR => Likeness::of_number(bytemuck::cast(lua.vector(at).unwrap_or_default().to_array())),
            stack::BOOLEAN => Likeness::of_number(lua.is_true(at).into()),
            stack::STRING => Likeness::of_text(&lua.text_up_to(at, limits::TEXT_CHARS).unwrap_or_default()),
            stack::TABLE if depth < 2 * limits::NESTING => self.once(lua.address(at), || self.of_table(lua, at, depth)),
            stack::FUNCTION if depth < 2 * limits::NESTING && !lua.is_native(at) => {
                self.once(lua.address(at), || self.of_closure(lua, at, depth))
            }
            _ => Likeness::default(),
        }
    }

    /// Something that holds itself counts as empty there.
    fn once(&self, address: usize, find: impl FnOnce() -> Likeness) -> Likeness {
        if let Some(known) = self.known.borrow().get(&address) {
            return *known;
        }
        self.known.borrow_mut().insert(address, Likeness::default());
        let likeness = find();
        self.known.borrow_mut().insert(address, likeness);
        likeness
    }

    fn of_table(&self, lua: Stack, at: i32, depth: usize) -> Likeness {
        let (is_record, mut sum) = (lua.metatable_address(at) == self.records, Likeness::default());
        lua.each(at, |key, value| {
            // A record ends with its file and line.
            if !is_record || lua.number(key) <= Some(2.0) {
                let key = self.of_value(lua, key, depth + 1);
                sum = sum.and(Likeness { shape: key.exact, ..key }.then(self.of_value(lua, value, depth + 1)));
            }
        });
        sum.without_subject()
    }

    /// Its text, and what it has captured from the function that made it. Its subject is the captured strings, which tell
    /// `note "roar"` from `note "jab"`. A file's own locals are named in the text already.
    fn of_closure(&self, lua: Stack, at: i32, depth: usize) -> Likeness {
        let Some((text, script)) = self.texts.borrow().get(&lua.prototype_address(at)).cloned() else {
            return Likeness::default();
        };
        let mut likeness = text.likeness;
        for name in (1..).map_while(|nth| lua.push_upvalue(at, nth)) {
            if !name.starts_with(PREFIX) && !script.facts.locals.contains(&name) {
                likeness = likeness.then(self.of_value(lua, lua.top(), depth + 1));
            }
            lua.pop(1);
        }
        likeness
    }

    /// The outline of the functions that are written inside one. Its parts are in the order of `signatures`.
    pub fn outline_of(&self, lua: Stack, function: i32) -> Outline {
        let (texts, mut parts, mut open) = (self.texts.borrow(), Vec::new(), Vec::new());
        for (signature, nth) in lua.signatures(function).into_iter().zip(0..) {
            let text = texts.get(&signature.address).map(|it| it.0.clone()).unwrap_or_default();
            let subject = mix_text(&format!("{} {:?}", signature.parameters, signature.captures));
            // With a name, that would be taken as proof of a rename.
            let subject = if text.name == Name::None { subject } else { 0 };
            let part = Part::new("function", text.name, Likeness { subject, ..text.likeness });
            parts.push(Part { parent: open.pop().unwrap_or(0), ..part });
            open.extend(std::iter::repeat_n(nth, signature.inner));
        }
        Outline { parts }
    }
}
