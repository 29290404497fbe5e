//! What the studio has to say: the notice over the world, and the console's lines.

use std::time::Instant;

use super::history::Mark;
use super::{Owner, Session};
use crate::diagnostic::plain;
use crate::log::LogEntry;

/// The most lines that are shown together.
const NOTICE_LINES: usize = 6;
const CONSOLE_LINES: usize = 500;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Tone {
    Plain,
    /// What the designer asked for has not been done.
    Refusal,
}

pub(super) struct Notice {
    pub lines: Vec<(String, Tone)>,
    pub since: Instant,
}

impl Notice {
    pub fn has_a_refusal(&self) -> bool {
        self.lines.iter().any(|(_, tone)| *tone == Tone::Refusal)
    }

    #[cfg(test)]
    pub fn text(&self) -> String {
        Vec::from_iter(self.lines.iter().map(|(line, _)| &**line)).join("\n")
    }
}

impl Session {
    /// Shows a line without keeping it.
    pub fn flash_as(&mut self, tone: Tone, line: &str) {
        self.notice = Some(Notice { lines: vec![(line.into(), tone)], since: Instant::now() });
    }

    pub fn flash(&mut self, line: &str) {
        self.flash_as(Tone::Plain, line);
    }

    /// Says what has been done.
    pub fn tell(&mut self, news: impl AsRef<str>) {
        self.say(Tone::Plain, news.as_ref());
    }

    /// Says what has not been done, and why.
    pub fn refuse(&mut self, why: impl AsRef<str>) {
        self.say(Tone::Refusal, why.as_ref());
    }

    /// Says whichever has happened.
    pub fn report(&mut self, outcome: Result<String, String>) {
        match outcome {
            Ok(news) => self.tell(news),
            Err(why) => self.refuse(why),
        }
    }

    fn say(&mut self, tone: Tone, line: &str) {
        self.take_the_log();
        self.unheard.push((LogEntry::Notice(plain(line)), tone));
    }

    fn take_the_log(&mut self) {
        self.unheard.extend(self.simulation.take_log().into_iter().map(|entry| (entry, Tone::Plain)));
    }

    pub fn write_to_console(&mut self, entry: LogEntry) {
        self.console.push_back((self.simulation.time(), entry));
        self.console.drain(..self.console.len().saturating_sub(CONSOLE_LINES));
    }

    /// Passes on all that has been said. True if there was anything.
    pub fn listen(&mut self, owner: &mut dyn Owner) -> bool {
        self.take_the_log();
        let (entries, mut lines) = (std::mem::take(&mut self.unheard), Vec::<(String, Tone)>::new());
        for (entry, tone) in &entries {
            owner.said(entry);
            match entry {
                LogEntry::Notice(text) => {
                    // A reload is followed by what it has restarted, and goes without saying if the studio has saved
                    // the file. The console has the rest.
                    let implied = text.replacen("saved ", "reloaded ", 1);
                    lines.retain(|(line, _)| line != text && *line != implied);
                    if lines.len() == NOTICE_LINES && *tone == Tone::Refusal {
                        lines.remove(0);
                    }
                    lines.extend((lines.len() < NOTICE_LINES).then(|| (text.clone(), *tone)));
                    self.notice = Some(Notice { lines: lines.clone(), since: Instant::now() });
                }
                LogEntry::Problem(problem) if problem.is_error() => {
                    self.notice = None;
                    self.history.marks.push((self.tick(), Mark::Error));
                }
                _ => {}
            }
            self.write_to_console(entry.clone());
        }
        !entries.is_empty()
    }
}
