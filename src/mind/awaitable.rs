//! What a kind must be built with for the nodes that it may await. Those are made while it runs, so this goes by the
//! words that the scripts use.

use std::collections::BTreeSet;

use super::event_names::OF_AGENTS;
use crate::steering::Builder;

/// A name that a script calls, with one of the call's texts.
pub(crate) type Call = (String, Option<String>);

/// What one file that has loaded may contribute to an awaited node.
pub(crate) struct Vocabulary {
    pub file: String,
    pub calls: BTreeSet<Call>,
    /// Its texts that are the names of events.
    pub events: Vec<&'static str>,
}

impl Vocabulary {
    pub fn new(file: &str, calls: &BTreeSet<Call>, texts: &BTreeSet<String>) -> Self {
        let events = OF_AGENTS.iter().copied().filter(|event| texts.contains(*event)).collect();
        Self { file: file.into(), calls: calls.clone(), events }
    }

    pub fn cues(&self) -> bool {
        self.calls.iter().any(|(word, _)| word == "cue")
    }
}

/// The files that a kind's nodes may come from.
#[derive(Default)]
pub(super) struct Awaitable<'a> {
    /// If it has a routine.
    pub own: Vec<&'a Vocabulary>,
    /// If anything in the scene cues.
    pub cued: Vec<&'a Vocabulary>,
}

impl Awaitable<'_> {
    /// Returns whether a `receive` may be given any name at all.
    pub fn provide(&self, builder: &mut Builder) -> bool {
        let has_routines = builder.task_flags.is_some();
        let files = || self.own.iter().filter(move |_| has_routines).chain(&self.cued);
        let mut receives_any = false;
        for (word, text) in files().flat_map(|file| &file.calls) {
            match (&**word, text) {
                ("receive", Some(message)) => _ = builder.received.insert(message.as_str().into()),
                ("receive", None) => receives_any = true,
                ("gaze", _) => _ = builder.gaze(),
                ("search", target) => {
                    builder.gaze();
                    builder.keeps_track = true;
                    target.iter().for_each(|name| _ = builder.lead(name));
                }
                ("escape", _) => builder.keeps_track = true,
                ("best", _) => builder.asks_knowledge = true,
                ("formation", _) => builder.uses_ranks = true,
                ("hide", _) => builder.may_await_hide = true,
                ("orca", _) => builder.join_the_crowd(),
                _ => {}
            }
        }
        let events = files().filter(|_| receives_any).flat_map(|file| &file.events);
        builder.received.extend(events.map(|&event| event.into()));
        receives_any
    }
}
