//! Recording a replay.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use serde_bytes::ByteBuf;

use super::files;
use super::format::{Action, Answer, Entry, Part, Replay};
use super::writer::JournalWriter;
use crate::diagnostic::Diagnostic;
use crate::files::{Reader, Wanted};
use crate::limits;
use crate::simulation::errors::refusal;
use crate::simulation::run::Run;
use crate::simulation::save::container::REPLAY;

/// The ticks between hashes, by which a replay detects that it has diverged (a desync).
const HASH_EVERY: u64 = 30;

pub(in crate::simulation) struct Recorder {
    /// The game's functions write their answers on it too.
    writer: Rc<JournalWriter>,
    /// `Some` while recording.
    parts: Option<Parts>,
}

#[derive(Default)]
struct Parts {
    closed: VecDeque<Arc<Part>>,
    /// `None` if its save could not be made.
    open: Option<OpenPart>,
}

/// Its journal is on the tape.
struct OpenPart {
    save: Vec<u8>,
    scripts: BTreeMap<String, ByteBuf>,
    /// The reader goes on reading files, as new kinds are spawned.
    reader: Rc<Reader>,
    constants: BTreeMap<Vec<u8>, Answer>,
    has_ticked: bool,
}

impl Recorder {
    pub fn new(writer: Rc<JournalWriter>) -> Self {
        Self { writer, parts: None }
    }

    pub fn start(&mut self, run: &mut Run) -> Result<(), Diagnostic> {
        self.parts = Some(Parts { open: Some(self.open_a_part(run)?), ..Parts::default() });
        Ok(())
    }

    pub fn stop(&mut self) {
        (self.parts, *self.writer.journal.borrow_mut()) = (None, None);
    }

    /// What has been recorded so far, as a file.
    pub fn replay(&self, run: &Run) -> Result<Vec<u8>, Diagnostic> {
        let not_recording = || refusal("nothing is being recorded").with_hint("call `start_recording` first");
        let parts = self.parts.as_ref().ok_or_else(not_recording)?;
        let open = parts.open.iter().filter(|open| open.has_ticked || parts.closed.is_empty());
        let open = open.map(|open| {
            let mut part = self.part_so_far(open);
            Entry::Hash(run.hash()).write_to(&mut part.journal);
            Arc::new(part)
        });
        let replay = Replay { parts: parts.closed.iter().cloned().chain(open).collect() };
        REPLAY.write(&replay).map_err(|why| refusal(format!("cannot write the replay: {why}")))
    }

    fn open_a_part(&self, run: &mut Run) -> Result<OpenPart, Diagnostic> {
        run.adopt_latest();
        let (save, reader) = (run.save()?, run.program.library.reader.clone());
        let (scripts, constants) = (files::scripts(&reader.project), self.writer.constants.borrow().clone());
        *self.writer.journal.borrow_mut() = Some(Vec::new());
        Ok(OpenPart { save, scripts, reader, constants, has_ticked: false })
    }

    fn part_so_far(&self, open: &OpenPart) -> Part {
        Part {
            scene: open.reader.find(Wanted::Scene).map_or(String::new(), |found| found.name),
            files: open.scripts.clone().into_iter().chain(files::read_by(&open.reader)).collect(),
            functions: self.writer.functions.clone(),
            constants: open.constants.values().cloned().collect(),
            save: open.save.clone().into(),
            journal: self.writer.journal.borrow().clone().unwrap_or_default().into(),
        }
    }

    /// Call it after any change that a journal cannot record.
    pub fn cut(&mut self, run: &mut Run) {
        let Some(mut parts) = self.parts.take() else { return };
        let ended = parts.open.take().filter(|open| open.has_ticked);
        parts.closed.extend(ended.map(|open| Arc::new(self.part_so_far(&open))));
        let mut bytes: usize = parts.closed.iter().map(|part| part.bytes()).sum();
        while parts.closed.len() > limits::PARTS || (bytes > limits::REPLAY_BYTES && parts.closed.len() > 1) {
            bytes -= parts.closed.pop_front().map_or(0, |part| part.bytes());
        }
        self.stop();
        match self.open_a_part(run) {
            Ok(open) => parts.open = Some(open),
            Err(error) => run.log.problem(error.with_note("the recording stops here").into_warning()),
        }
        self.parts = Some(parts);
    }

    #[inline]
    pub fn record(&self, action: impl FnOnce() -> Action) {
        self.writer.write(|| Entry::Did(action()));
    }

    pub fn start_tick(&mut self, run: &mut Run) {
        if self.writer.journal.borrow().as_ref().is_some_and(|journal| journal.len() > limits::JOURNAL_BYTES) {
            self.cut(run);
        }
        self.parts.iter_mut().flat_map(|it| &mut it.open).for_each(|open| open.has_ticked = true);
        self.writer.write(|| Entry::Step);
    }

    pub fn finish_tick(&self, run: &Run) {
        if run.tick().is_multiple_of(HASH_EVERY) {
            self.writer.write(|| Entry::Hash(run.hash()));
        }
    }
}
