//! Reading a replay, and keeping a place in it.

use std::rc::Rc;
use std::sync::Arc;

use super::answers::Answers;
use super::files;
use super::format::{Action, Entry, Part, Replay};
use crate::diagnostic::{Place, Result};
use crate::files::Project;
use crate::limits;
use crate::simulation::Data;
use crate::simulation::run::{Checkpoint, Run};
use crate::simulation::save::container::{REPLAY, decode_first};
use crate::value::short;

/// One part of a replay, read and checked.
pub(crate) struct Journal {
    name: String,
    part: Arc<Part>,
    /// Which it is, counting from 1, and of how many.
    number: (usize, usize),
    /// What follows the start, and then each tick.
    ticks: Vec<Vec<Entry>>,
}

#[derive(Clone)]
pub(in crate::simulation) struct Playback {
    journal: Arc<Journal>,
    answers: Arc<Answers>,
    first_tick: u64,
    /// The last tick that is played. It is lowered when the designer takes over.
    end: u64,
    start: Option<Rc<Checkpoint>>,
}

impl Journal {
    /// The last part, unless another is asked for.
    pub fn read(name: &str, bytes: &[u8], nth: Option<usize>) -> Result<Self> {
        let Replay { parts } = REPLAY.read(name, bytes)?;
        let number = (nth.unwrap_or(parts.len()), parts.len());
        let missing = || {
            let hint = format!("its parts are numbered from 1 to {}", parts.len());
            REPLAY.refusal(name, format_args!("it has no part {}", number.0), &hint)
        };
        let part = parts.get(number.0.wrapping_sub(1)).ok_or_else(missing)?.clone();
        if part.functions.len().max(part.files.len()) > limits::MODULES {
            return Err(REPLAY.damaged(name, "it has too many files or functions"));
        }
        let (mut ticks, mut rest) = (vec![Vec::new()], &part.journal[..]);
        while !rest.is_empty() {
            match decode_first(&mut rest).map_err(|error| REPLAY.damaged(name, error))? {
                Entry::Step => ticks.push(Vec::new()),
                entry => ticks.last_mut().expect("it starts with one").push(entry),
            }
        }
        // The commands run the director's `finish` themselves.
        let last = ticks.last_mut().expect("it starts with one");
        last.truncate(last.iter().position(|it| matches!(it, Entry::Did(Action::Finish))).unwrap_or(last.len()));
        Ok(Self { name: name.into(), part, number, ticks })
    }

    /// The files that it holds.
    pub fn project(&self) -> Project {
        files::project(&self.part.scene, &self.part.files)
    }

    /// The saved game that it starts from, and what an error calls that.
    pub fn save(&self) -> (&str, &[u8]) {
        (&self.name, &self.part.save)
    }
}

impl Playback {
    pub fn new(journal: Arc<Journal>) -> Self {
        let mut answers = Answers::new(&journal.part.constants);
        for (entry, tick) in journal.ticks.iter().zip(0..).flat_map(|(all, tick)| all.iter().map(move |it| (it, tick)))
        {
            if let Entry::Answer(answer) = entry {
                answers.add(tick, answer.clone());
            }
        }
        Self { journal, answers: Arc::new(answers), first_tick: 0, end: 0, start: None }
    }

    /// A stand-in for each of the game's functions, with its name.
    pub fn functions(&self) -> impl Iterator<Item = (&str, impl Fn(&[Data]) -> Result<Data, String> + use<>)> {
        self.journal.part.functions.iter().enumerate().map(|(nth, name)| {
            let answers = self.answers.clone();
            (&**name, move |arguments: &[Data]| answers.give(nth, arguments))
        })
    }

    /// Call it once the journal's save has been resumed.
    pub fn begin(&mut self, run: &mut Run) {
        (run.input, run.is_replay) = (run.recording().cloned(), true);
        (self.first_tick, self.end) = (run.tick(), run.tick() + self.length());
        if let (nth, parts @ 2..) = self.journal.number {
            let (from, seconds) = (short(run.time()), short(self.length() as f64 / run.tick_rate()));
            let news = format!("this is part {nth} of {parts}: {seconds} s, from {from} s on; --part picks another");
            run.log.notice(&news);
        }
        self.answers.go_to(0, true);
    }

    /// Makes this the moment that a restart goes back to.
    pub fn mark_start(&mut self, run: &mut Run) {
        self.start = Some(Rc::new(run.checkpoint()));
    }

    /// In ticks.
    fn length(&self) -> u64 {
        self.journal.ticks.len() as u64 - 1
    }

    pub fn end(&self) -> u64 {
        self.end
    }

    pub fn end_by(&mut self, tick: u64) {
        self.end = self.end.min(tick);
    }

    /// Plays all of it again, from the moment that it returns. A fork has none.
    pub fn restart(&mut self) -> Option<Rc<Checkpoint>> {
        let start = self.start.clone()?;
        self.end = self.first_tick + self.length();
        Some(start)
    }

    /// For a copy of the run in another Lua machine.
    pub fn for_a_fork(&self) -> Self {
        Self { start: None, ..self.clone() }
    }

    /// Call it before the tick that follows this one.
    pub fn cue_answers(&self, tick: u64) {
        self.answers.go_to((tick + 1).saturating_sub(self.first_tick), true);
    }

    /// What the game did after a tick.
    pub fn entries(&self, tick: u64) -> &[Entry] {
        let entries = self.journal.ticks.get(tick.saturating_sub(self.first_tick) as usize);
        entries.filter(|_| tick <= self.end).map_or(&[], Vec::as_slice)
    }

    /// Call it once those have been done again.
    pub fn finish_tick(&self, tick: u64) {
        self.answers.go_to(tick.saturating_sub(self.first_tick), false);
    }

    /// Warns, once, if the run's hash is not the one that the game had.
    pub fn check_hash(&self, run: &mut Run, hash: u64) {
        if hash != run.hash() && run.log.is_new("another way".into()) {
            let message = format!("by {} s this run has gone another way than the game's", short(run.time()));
            let hint = "that follows any edit; otherwise look for state that a script keeps outside `memory`, or a game \
                        with another version of Ethogram";
            run.log.problem(Place::named(&self.journal.name).warning(message).with_hint(hint));
        }
    }
}
