//! What a run has to say: printed lines, notices and problems.

use std::collections::{HashMap, HashSet};
use std::fmt;

use crate::diagnostic::{Diagnostic, plain};
use crate::limits;

/// One thing that a run has to say.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum LogEntry {
    /// A line from a script's `print`.
    Print(String),
    /// News from the engine, such as a reload.
    Notice(String),
    /// An error or a warning.
    Problem(Diagnostic),
}

impl fmt::Display for LogEntry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Print(text) | Self::Notice(text) => f.write_str(text),
            Self::Problem(problem) => problem.fmt(f),
        }
    }
}

#[derive(Default)]
pub(crate) struct Log {
    unread: Vec<LogEntry>,
    /// Every distinct problem since the scripts were last loaded.
    pub problems: Vec<Diagnostic>,
    /// The tick that each of those came on.
    ticks: Vec<u32>,
    tick: u32,
    reported: HashSet<String>,
    /// For each line on which a call has failed, its place in `problems`.
    failed_lines: HashMap<String, usize>,
    /// The messages that have been checked for a handler.
    vetted: HashSet<String>,
    printed_this_tick: usize,
    /// How many times `world:expect` has been called.
    pub expectations: u64,
    /// Set while ticks that have already spoken are run again.
    pub muted: bool,
}

impl Log {
    fn push(&mut self, entry: LogEntry) {
        if !self.muted && (self.unread.len() < limits::LOG_ENTRIES || matches!(entry, LogEntry::Problem(_))) {
            self.unread.push(entry);
        }
    }

    /// Moves here what is unread in another log.
    pub fn take_from(&mut self, other: &mut Log) {
        for entry in other.take() {
            if let LogEntry::Problem(problem) = entry { self.problem(problem) } else { self.push(entry) }
        }
    }

    pub fn start_tick(&mut self, tick: u32) {
        (self.printed_this_tick, self.tick) = (0, tick);
    }

    /// After a rewind, the later ones have not happened yet.
    pub fn errors_before(&self, tick: u32) -> impl Iterator<Item = &Diagnostic> {
        let is_past = move |(problem, at): &(&Diagnostic, &u32)| problem.is_error() && **at < tick.max(1);
        self.problems.iter().zip(&self.ticks).filter(is_past).map(|(problem, _)| problem)
    }

    pub fn print(&mut self, text: &str) {
        self.printed_this_tick += 1;
        if self.printed_this_tick <= limits::PRINTS_PER_TICK {
            let lines = text.split('\n').take(100).map(|line| line.split('\t').map(plain).collect::<Vec<_>>());
            let mut text = lines.map(|fields| fields.join("\t")).collect::<Vec<_>>().join("\n");
            text.truncate(text.floor_char_boundary(limits::TEXT_CHARS));
            self.push(LogEntry::Print(text));
        } else if self.printed_this_tick == limits::PRINTS_PER_TICK + 1 {
            self.notice(&format!("over {} lines printed in one tick; the rest are dropped", limits::PRINTS_PER_TICK));
        }
    }

    pub fn notice(&mut self, text: &str) {
        self.push(LogEntry::Notice(plain(text)));
    }

    /// Reports a problem unless it has been reported already.
    pub fn problem(&mut self, problem: Diagnostic) {
        let has_room = self.problems.len() < limits::LOG_ENTRIES / if problem.is_error() { 1 } else { 100 };
        if !self.muted && has_room && self.reported.insert(problem.brief()) {
            self.problems.push(problem.clone());
            self.ticks.push(self.tick);
            self.push(LogEntry::Problem(problem));
        }
    }

    /// Reports the first error on a line, and only counts the rest.
    pub fn failed_calls(&mut self, count: u64, error: Diagnostic, note: impl FnOnce() -> String) {
        let (line, next) = (error.place(), self.problems.len());
        if !self.failed_lines.contains_key(&line) {
            self.problem(error.with_note(note()));
            self.failed_lines.extend((self.problems.len() > next).then(|| (line.clone(), next)));
        }
        if let Some(&at) = self.failed_lines.get(&line).filter(|_| !self.muted) {
            self.problems[at].add_failed_calls(count);
        }
    }

    /// True only the first time that it is asked about this key.
    pub fn is_new(&mut self, key: String) -> bool {
        !self.muted && self.reported.len() < 2 * limits::LOG_ENTRIES && self.reported.insert(key)
    }

    /// The same for the name of a message, with no cost after the first time.
    pub fn is_unvetted(&mut self, message: &str) -> bool {
        !self.muted
            && self.vetted.len() < limits::LOG_ENTRIES
            && !self.vetted.contains(message)
            && self.vetted.insert(message.into())
    }

    /// Reports a problem that is not with the running scripts, so is not kept among theirs.
    pub fn passing_problem(&mut self, problem: Diagnostic) {
        if self.unread.len() < 2 * limits::LOG_ENTRIES {
            self.push(LogEntry::Problem(problem));
        }
    }

    pub fn forget_problems(&mut self) {
        self.problems.clear();
        self.ticks.clear();
        self.reported.clear();
        self.failed_lines.clear();
        self.vetted.clear();
    }

    pub fn take(&mut self) -> Vec<LogEntry> {
        std::mem::take(&mut self.unread)
    }
}
