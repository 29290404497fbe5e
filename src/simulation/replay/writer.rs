//! The replay's journal buffer, which the API and the game's functions write to.

use std::cell::RefCell;
use std::collections::BTreeMap;

use super::format::{Answer, Entry, question};
use crate::limits;

#[derive(Default)]
pub(crate) struct JournalWriter {
    pub functions: Vec<String>,
    /// The results of top levels' calls, keyed by `question`. They are always kept, because top levels have run before
    /// any recording starts.
    pub(super) constants: RefCell<BTreeMap<Vec<u8>, Answer>>,
    /// `Some` while recording.
    pub(super) journal: RefCell<Option<Vec<u8>>>,
}

impl Entry {
    pub(super) fn write_to(&self, journal: &mut Vec<u8>) {
        journal.extend(rmp_serde::to_vec_named(self).expect("an entry holds only plain values"));
    }
}

impl JournalWriter {
    pub fn new(functions: Vec<String>) -> Self {
        Self { functions, ..Self::default() }
    }

    #[inline]
    pub fn write(&self, entry: impl FnOnce() -> Entry) {
        if let Some(journal) = &mut *self.journal.borrow_mut() {
            entry().write_to(journal);
        }
    }

    pub fn write_answer(&self, is_for_a_top_level: bool, answer: impl Fn() -> Answer) {
        let mut constants = self.constants.borrow_mut();
        if is_for_a_top_level && constants.len() < limits::CONSTANTS {
            let answer = answer();
            constants.insert(question(answer.to, &answer.given), answer);
        }
        self.write(|| Entry::Answer(answer()));
    }
}
