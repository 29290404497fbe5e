//! The state of compiling one function: the Lua written so far, the locals in scope, and the outline.

use std::ops::Range;

use full_moon::node::Node;

use super::frame::{AwaitPoint, FIRST_LOCAL, Local};
use super::source::{Code, Source};
use crate::outline::{Likeness, Name, Outline, Part};
use crate::script::source::Refusal;
use crate::script::source::scopes::{Scopes, Variable};
use crate::script::source::syntax::bytes;

/// The locals that a compiled function adds: its frame; the number of the `await` that it is returning to, or 0 once it
/// is there; whether to evaluate that again; and its packed `...`.
pub(super) const FRAME: &str = "__ethogram_frame";
pub(super) const TO: &str = "__ethogram_to";
pub(super) const AGAIN: &str = "__ethogram_again";
pub(super) const REST: &str = "__ethogram_rest";

pub(super) fn span(node: &impl Node) -> Range<usize> {
    bytes(node).unwrap_or_default()
}

/// Whether a variable outlasts an `await` of its own function.
pub(super) fn is_in_a_frame(scopes: &Scopes, variable: &Variable) -> bool {
    !scopes.awaits_in(variable.function, &variable.scope).is_empty()
}

/// Each return to a function declares its locals anew, so those that closures may change have to be in a table.
pub(super) fn is_boxed(scopes: &Scopes, variable: &Variable) -> bool {
    variable.is_assigned && variable.is_captured && is_in_a_frame(scopes, variable)
}

pub(super) fn box_of(variable: &Variable) -> String {
    format!("__ethogram_box_{}", variable.name)
}

/// What one slot of the frame holds.
pub(super) enum Slot {
    Variable(usize),
    Hidden(String),
    /// It is set after every `await` that is now being written, so it has nothing to keep yet.
    Pending,
}

pub(super) struct Writer<'a> {
    pub source: &'a Source<'a>,
    pub function: usize,
    pub text: String,
    line: u32,
    pub slots: Vec<Slot>,
    pub most_slots: usize,
    /// Where each loop that is being written starts.
    pub loops: Vec<usize>,
    /// The statement, or the head of one, by which the `await`s that are being written are known.
    pub statement: Range<usize>,
    pub points: Vec<AwaitPoint>,
    pub outline: Outline,
    open_part: u32,
    pub may_steer: bool,
    pub refusal: Option<Refusal>,
}

impl<'a> Writer<'a> {
    pub fn new(source: &'a Source<'a>, function: usize, at: usize) -> Self {
        let (text, slots, loops, statement, points, outline) = Default::default();
        let (line, most_slots, open_part, may_steer, refusal) = (source.line(at), 0, 0, false, None);
        Self {
            source,
            function,
            text,
            line,
            slots,
            most_slots,
            loops,
            statement,
            points,
            outline,
            open_part,
            may_steer,
            refusal,
        }
    }

    pub fn write(&mut self, code: impl Into<Code>) {
        for (line, piece) in code.into().0 {
            self.text += &"\n".repeat(line.saturating_sub(self.line) as usize);
            self.line = self.line.max(line) + piece.matches('\n').count() as u32;
            self.text += &piece;
        }
        self.text.push(' ');
    }

    /// Writes statements that are skipped on the way back to an `await`.
    pub fn write_once(&mut self, code: impl Into<Code>) {
        self.write(code.into().within(&format!("if {TO} == 0 then "), " end"));
    }

    pub fn refuse(&mut self, at: usize, message: &str, hint: &str) {
        let line = self.source.line(at);
        self.refusal.get_or_insert(Refusal { line, word: "await".into(), message: message.into(), hint: hint.into() });
    }

    pub fn awaits(&self, node: &impl Node) -> bool {
        !self.source.scopes.awaits_in(self.function, &span(node)).is_empty()
    }

    /// How many `await`s there are up to a byte. They are numbered as they run, so an inner one comes before the one
    /// round it.
    pub fn last_await_in(&self, bytes: &Range<usize>) -> usize {
        self.points.len() + self.source.scopes.awaits_in(self.function, bytes).len()
    }

    pub fn variable(&self, number: usize) -> &'a Variable {
        &self.source.scopes.variables[number]
    }

    /// The Lua for a slot, counting from 0.
    pub fn slot(nth: usize) -> String {
        format!("{FRAME}[{}]", FIRST_LOCAL as usize + nth)
    }

    pub fn add_slot(&mut self, slot: Slot) -> String {
        self.slots.push(slot);
        self.most_slots = self.most_slots.max(self.slots.len());
        Self::slot(self.slots.len() - 1)
    }

    /// Stores those of the locals with a name, or of all if none is given, that may have changed and can still be named.
    pub fn store_changed(&self, name: Option<&str>) -> String {
        let (mut named, mut text) = (Vec::new(), String::new());
        for (nth, slot) in self.slots.iter().enumerate().rev() {
            let &Slot::Variable(number) = slot else { continue };
            let variable = self.variable(number);
            if name.is_some_and(|name| name != variable.name) || named.contains(&&variable.name) {
                continue;
            }
            named.push(&variable.name);
            if variable.is_assigned && !is_boxed(self.source.scopes, variable) {
                text += &format!("{} = {}; ", Self::slot(nth), variable.name);
            }
        }
        text
    }

    /// Declares the variable that a slot holds as a real local.
    pub fn load(&mut self, nth: usize) {
        if let Slot::Variable(number) = self.slots[nth] {
            let variable = self.variable(number);
            let name = if is_boxed(self.source.scopes, variable) { box_of(variable) } else { variable.name.clone() };
            self.write(format!("local {name} = {};", Self::slot(nth)));
        }
    }

    /// The locals in scope at an `await` that starts at a byte.
    pub fn locals(&self, at: usize) -> Vec<Local> {
        let local = |slot: &Slot| match *slot {
            Slot::Hidden(ref name) => Local { name: name.as_str().into(), is_boxed: false, is_live: true },
            Slot::Pending => Local { name: "(pending)".into(), is_boxed: false, is_live: false },
            Slot::Variable(number) => {
                let variable = self.variable(number);
                let from = self
                    .loops
                    .iter()
                    .copied()
                    .find(|&start| start >= variable.scope.start)
                    .unwrap_or(at.min(self.statement.start));
                let is_live = variable.uses.iter().any(|&used| used >= from);
                Local { name: variable.name.as_str().into(), is_boxed: is_boxed(self.source.scopes, variable), is_live }
            }
        };
        self.slots.iter().map(local).collect()
    }

    pub fn add_part(&mut self, sort: &str, likeness: Likeness) -> u32 {
        self.outline.add(self.open_part, Part::new(sort, Name::None, likeness))
    }

    /// Adds a part that is about its head, and holds the parts that `inside` adds.
    pub fn in_part(&mut self, sort: &str, whole: &Range<usize>, head: Range<usize>, inside: impl FnOnce(&mut Self)) {
        let likeness = Likeness { subject: self.source.likeness(&head).shape, ..self.source.likeness(whole) };
        let part = self.add_part(sort, likeness);
        let outer = std::mem::replace(&mut self.open_part, part);
        self.statement = head;
        inside(self);
        self.open_part = outer;
    }
}
