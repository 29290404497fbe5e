//! A text's undo history. egui's own counts each move of the cursor as a step.

use std::ops::Range;

use crate::limits;
use crate::studio::merge::shared_ends;

/// Changes from one source are one step while they come within this many seconds of each other.
const PAUSE: f64 = 1.0;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Change {
    Typed,
    /// Made by another editor, a slider or the level editor.
    Outside,
    /// A completion, a replacement or the like. Each is a step of its own.
    Command,
}

/// What puts a text back.
struct Step {
    bytes: Range<usize>,
    text: String,
}

impl Step {
    fn between(now: &str, then: &str) -> Self {
        let [head, tail] = shared_ends(now, then);
        Self { bytes: head..now.len() - tail, text: then[head..then.len() - tail].into() }
    }

    /// Gives the step that undoes this one.
    fn take(self, text: &mut String) -> Self {
        let back =
            Self { bytes: self.bytes.start..self.bytes.start + self.text.len(), text: text[self.bytes.clone()].into() };
        text.replace_range(self.bytes, &self.text);
        back
    }
}

#[derive(Default)]
pub(crate) struct History {
    undo: Vec<Step>,
    redo: Vec<Step>,
    /// The last change and its time, if more may join its step.
    open: Option<(Change, f64)>,
}

impl History {
    pub fn record(&mut self, old: &str, new: &str, change: Change, time: f64) {
        let (mut step, mut old) = (Step::between(new, old), old.to_owned());
        let is_next_to =
            |last: &Step| step.bytes.start <= last.bytes.end && last.bytes.start <= step.bytes.start + step.text.len();
        let goes_on = |last: &mut Step| match self.open.filter(|&(last, then)| last == change && time - then < PAUSE) {
            Some((Change::Typed, _)) => is_next_to(last) && !new[step.bytes.clone()].contains('\n'),
            open => open.is_some_and(|(last, _)| last == Change::Outside),
        };
        if let Some(last) = self.undo.pop_if(goes_on) {
            last.take(&mut old);
            step = Step::between(new, &old);
        }
        self.undo.push(step);
        self.redo.clear();
        self.open = Some((change, time));
        while self.undo.len() > limits::UNDOS
            || self.undo.iter().map(|it| it.text.len()).sum::<usize>() > limits::UNDO_BYTES
        {
            self.undo.remove(0);
        }
    }

    pub fn has_a_step(&self, is_redo: bool) -> bool {
        !if is_redo { &self.redo } else { &self.undo }.is_empty()
    }

    /// Gives the byte at which the change ends.
    pub fn step(&mut self, text: &mut String, is_redo: bool) -> Option<usize> {
        let (from, to) = if is_redo { (&mut self.redo, &mut self.undo) } else { (&mut self.undo, &mut self.redo) };
        to.push(from.pop()?.take(text));
        self.open = None;
        to.last().map(|step| step.bytes.end)
    }
}
