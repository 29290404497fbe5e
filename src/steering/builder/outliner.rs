//! Records the outline of a kind as it is built, so that its agents' state can follow an edit.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::Builder;
use crate::outline::{Likeness, Name, Outline, Part};
use crate::steering::Indexed;
use crate::value::{Handle, Table, Value};

/// Nodes that are about whatever their one child is about.
const DECORATORS: [&str; 6] = ["cooldown", "timeout", "repeated", "invert", "steer_until", "ensure"];

/// What an edit needs to know of a kind.
#[derive(Default)]
pub(crate) struct Identities {
    pub outline: Arc<Outline>,
    /// The keys that seed behaviours' random draws.
    pub salts: BTreeSet<String>,
    pub indexed: Vec<(u32, Indexed)>,
}

pub(super) struct Outliner<'a> {
    likeness_of: &'a dyn Fn(Handle) -> Likeness,
    identities: Identities,
    /// The part that is being built.
    current: u32,
    scopes: HashMap<String, u32>,
    /// A plan is built once for each state that inherits it, and has the same parts each time.
    known: HashMap<(u32, Name, String), u32>,
}

impl<'a> Outliner<'a> {
    pub fn new(likeness_of: &'a dyn Fn(Handle) -> Likeness) -> Self {
        let (identities, known) = Default::default();
        Self { likeness_of, identities, current: 0, scopes: [(String::new(), 0)].into(), known }
    }

    pub fn enter(&mut self, scope: &str) {
        self.current = self.scopes.get(scope).copied().unwrap_or(self.current);
    }

    pub fn add_key(&mut self, purpose: &str, key: &str) {
        let keys = &mut Arc::make_mut(&mut self.identities.outline).parts[self.current as usize].keys;
        if keys.iter().all(|known| (&*known.0, &*known.1) != (purpose, key)) {
            keys.push((purpose.into(), key.into()));
        }
    }

    fn of_table(&self, table: &Table) -> Likeness {
        let named = table.map.iter().map(|(key, value)| Likeness::of_text(key).then(self.of_value(value)));
        let all = table.list.iter().map(|value| self.of_value(value)).chain(named);
        all.fold(Likeness::default(), Likeness::then).without_subject()
    }

    fn of_value(&self, value: &Value) -> Likeness {
        match value {
            Value::Number(number) => Likeness::of_number(number.to_bits()),
            Value::Point(point) => Likeness::of_number(bytemuck::cast(point.to_array())),
            Value::Flag(flag) => Likeness::of_number((*flag).into()),
            Value::Text(text) => Likeness::of_text(text),
            Value::Table(table) => self.of_table(table),
            Value::Function(handle, _) => (self.likeness_of)(*handle),
            Value::Call(call) => {
                let of_argument = |value: &Value| match value {
                    Value::Call(inner) if inner.name == "param" || !DECORATORS.contains(&call.name) => {
                        self.of_value(value).without_subject()
                    }
                    _ => self.of_value(value),
                };
                let (Table { list, map }, name) = (&*call.arguments, Likeness::of_text(call.name));
                let named = map.iter().map(|(key, value)| {
                    let likeness = Likeness::of_text(key).then(self.of_value(value));
                    if &**key == "among" { likeness } else { likeness.without_subject() }
                });
                list.iter().map(of_argument).chain(named).fold(name, Likeness::then)
            }
            _ => Likeness::default(),
        }
    }
}

impl Builder<'_> {
    pub fn likeness(&self, value: &Value) -> Likeness {
        self.outliner.as_ref().map_or(Likeness::default(), |outliner| outliner.of_value(value))
    }

    /// Starts a part inside the current one, and returns its number. It owns the keys made until it is closed.
    pub fn open_part(&mut self, sort: &str, name: Name, likeness: impl FnOnce(&Self) -> Likeness) -> u32 {
        let Some(parent) = self.outliner.as_ref().map(|outliner| outliner.current) else { return 0 };
        let rank = if name == Name::None { self.count(&format!("part {sort}")) } else { 0 };
        let identity = (parent, name, format!("{sort} {rank}"));
        let known = self.outliner.as_ref().and_then(|outliner| outliner.known.get(&identity).copied());
        let likeness = known.map_or_else(|| likeness(self), |_| Likeness::default());
        let Some(Outliner { identities, current, known, .. }) = &mut self.outliner else { return 0 };
        *current = *known.entry(identity).or_insert_with_key(|(_, name, _)| {
            Arc::make_mut(&mut identities.outline).add(parent, Part::new(sort, name.clone(), likeness))
        });
        *current
    }

    pub fn close_part(&mut self) {
        self.outliner.iter_mut().for_each(|it| it.current = it.identities.outline.part(it.current).parent);
    }

    /// A part that has no keys and no children.
    pub fn add_part(&mut self, sort: &str, name: Name, likeness: Likeness) {
        self.open_part(sort, name, |_| likeness);
        self.close_part();
    }

    pub fn add_point(&mut self, sort: &str, point: glam::Vec2) {
        self.add_part(sort, Name::None, self.likeness(&Value::Point(point)));
    }

    pub fn mark_plain_step(&mut self, part: u32) {
        if let Some(outliner) = &mut self.outliner {
            Arc::make_mut(&mut outliner.identities.outline).parts[part as usize].is_plain_step = true;
        }
    }

    /// Makes `enter_part` of a scope return to the current part.
    pub fn name_scope(&mut self, scope: &str) {
        self.outliner.iter_mut().for_each(|it| it.scopes.extend([(scope.into(), it.current)]));
    }

    pub(in crate::steering) fn note_salt(&mut self, key: String) {
        self.outliner.as_mut().map(|it| it.identities.salts.insert(key));
    }

    pub(in crate::steering) fn note_indexed(&mut self, indexed: Indexed) {
        if let Some(Outliner { identities, current, .. }) = &mut self.outliner
            && !identities.indexed.contains(&(*current, indexed))
        {
            identities.indexed.push((*current, indexed));
        }
    }

    pub fn take_identities(&mut self) -> Identities {
        self.outliner.take().map(|outliner| outliner.identities).unwrap_or_default()
    }
}
