//! Identity across an edit. An outline lists the parts of something that a script describes, and a `Matching` finds
//! which part of the edited outline each one has become.

mod matching;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::hash::{mix, mix_text};
pub(crate) use matching::Matching;

/// Three digests of a part's content, from the strictest to the loosest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Likeness {
    /// Zero for a part with no content, which only its name can identify.
    pub exact: u64,
    /// Leaves out numbers, which are what a designer changes most.
    pub shape: u64,
    /// What the part is about, such as a behaviour's target. Zero if it has no such thing.
    pub subject: u64,
}

impl Likeness {
    /// Of a word that counts in all three.
    pub fn of_text(text: &str) -> Self {
        let digest = mix_text(text);
        Self { exact: digest, shape: digest, subject: digest }
    }

    pub fn of_number(bits: u64) -> Self {
        Self { exact: mix(bits), shape: 1, subject: 0 }
    }

    /// This content followed by more.
    pub fn then(self, next: Self) -> Self {
        let join = |first: u64, second: u64| mix(mix(first) ^ second);
        let subject = if next.subject == 0 { self.subject } else { join(self.subject, next.subject) };
        Self { exact: join(self.exact, next.exact), shape: join(self.shape, next.shape), subject }
    }

    /// This content and more, in either order.
    pub fn and(self, other: Self) -> Self {
        Self {
            exact: self.exact.wrapping_add(other.exact),
            shape: self.shape.wrapping_add(other.shape),
            subject: self.subject.wrapping_add(other.subject),
        }
    }

    pub fn without_subject(self) -> Self {
        Self { subject: 0, ..self }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Name {
    #[default]
    None,
    /// It is known by this among its siblings.
    Local(Arc<str>),
    /// It is known by this wherever it moves, as a state is.
    Global(Arc<str>),
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Part {
    pub parent: u32,
    /// Such as `sequence` or `fact`. A part never becomes one of another sort.
    pub sort: Arc<str>,
    pub name: Name,
    pub likeness: Likeness,
    /// Whether it is the sort of step that a script may well repeat, so that its neighbours help to identify it.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_plain_step: bool,
    /// The keys under which it keeps state, each with what it is for. Keys follow position, so an edit may change them.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub keys: Vec<(Arc<str>, Arc<str>)>,
}

impl Part {
    pub fn new(sort: &str, name: Name, likeness: Likeness) -> Self {
        Self { parent: 0, sort: sort.into(), name, likeness, is_plain_step: false, keys: Vec::new() }
    }

    pub fn key(&self, purpose: &str) -> Option<&str> {
        self.keys.iter().find(|(own, _)| **own == *purpose).map(|(_, key)| &**key)
    }

    /// Each of its keys, with the one that an earlier version of the part had for the same purpose.
    pub fn keys_since<'a>(&'a self, old: &'a Self) -> impl Iterator<Item = (&'a Arc<str>, &'a Arc<str>)> {
        self.keys.iter().enumerate().filter_map(move |(at, (purpose, key))| {
            let rank = self.keys[..at].iter().filter(|it| it.0 == *purpose).count();
            Some((key, &old.keys.iter().filter(|it| it.0 == *purpose).nth(rank)?.1))
        })
    }
}

/// A tree of parts. The first is the root, and a part comes after its parent and its earlier siblings.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Outline {
    pub parts: Vec<Part>,
}

impl Default for Outline {
    fn default() -> Self {
        Self { parts: vec![Part::default()] }
    }
}

impl Outline {
    pub fn add(&mut self, parent: u32, part: Part) -> u32 {
        self.parts.push(Part { parent, ..part });
        self.parts.len() as u32 - 1
    }

    pub fn part(&self, part: u32) -> &Part {
        &self.parts[part as usize]
    }

    /// A part's parent, its grandparent and so on.
    pub fn ancestors(&self, part: u32) -> impl Iterator<Item = u32> {
        std::iter::successors(Some(part), |&part| (part > 0).then(|| self.part(part).parent)).skip(1)
    }

    /// For each part, its children in order.
    pub fn children(&self) -> Vec<Vec<u32>> {
        let mut children = vec![Vec::new(); self.parts.len()];
        self.parts.iter().zip(0..).skip(1).for_each(|(part, nth)| children[part.parent as usize].push(nth));
        children
    }

    /// Whether one that was read from a file is a tree, and no deeper than a script can make.
    pub fn is_sound(&self) -> bool {
        let is_ordered = self.parts.iter().zip(0..).skip(1).all(|(part, nth)| part.parent < nth);
        let is_shallow = |nth: u32| self.ancestors(nth).nth(1_000).is_none();
        !self.parts.is_empty() && is_ordered && (0..self.parts.len() as u32).all(is_shallow)
    }
}
