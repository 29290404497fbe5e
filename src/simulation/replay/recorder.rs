//! Making a replay.

use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::sync::Arc;

use serde_bytes::ByteBuf;

use super::files;
use super::format::{Action, Answer, Entry, Part, Replay};
use crate::diagnostic::Diagnostic;
use crate::files::{Reader, Wanted};
use crate::limits;
use crate::simulation::game::refusal;
use crate::simulation::save::container::REPLAY;
use crate::simulation::{Observer, Simulation};

/// The ticks between hashes, by which a replay notices that it has gone another way.
const HASH_EVERY: u64 = 30;

#[derive(Default)]
pub(crate) struct Recorder {
    closed: VecDeque<Arc<Part>>,
    /// There is none if its save could not be made.
    open: Option<OpenPart>,
}

/// Its journal is on the tape.
struct OpenPart {
    save: Vec<u8>,
    scripts: BTreeMap<String, ByteBuf>,
    /// It goes on reading, as new kinds are spawned.
    reader: Rc<Reader>,
    constants: BTreeMap<Vec<u8>, Answer>,
    has_ticked: bool,
}

impl Simulation {
    /// Starts to record all that the game does to this run, for [`replay`](Self::replay), and drops any earlier
    /// recording. It fails where [`save`](Self::save) would.
    pub fn start_recording(&mut self) -> Result<(), Diagnostic> {
        self.recorder = Some(Recorder { open: Some(self.open_a_part()?), ..Recorder::default() });
        Ok(())
    }

    /// Stops recording, and drops what there is.
    pub fn stop_recording(&mut self) {
        (self.recorder, *self.tape.journal.borrow_mut()) = (None, None);
    }

    /// What has been recorded so far, as a file for the studio: write it as `NAME.replay`, and run
    /// `ethogram NAME.replay`. It holds the scene and its scripts too. Recording goes on.
    pub fn replay(&self) -> Result<Vec<u8>, Diagnostic> {
        let not_recording = || refusal("nothing is being recorded").with_hint("call `start_recording` first");
        let recorder = self.recorder.as_ref().ok_or_else(not_recording)?;
        let open = recorder.open.iter().filter(|open| open.has_ticked || recorder.closed.is_empty());
        let open = open.map(|open| {
            let mut part = self.part_so_far(open);
            Entry::Hash(self.hash()).write_to(&mut part.journal);
            Arc::new(part)
        });
        let replay = Replay { parts: recorder.closed.iter().cloned().chain(open).collect() };
        REPLAY.write(&replay).map_err(|why| refusal(format!("cannot write the replay: {why}")))
    }

    fn open_a_part(&mut self) -> Result<OpenPart, Diagnostic> {
        self.adopt_latest();
        let (save, reader) = (self.save()?, self.program.library.reader.clone());
        let (scripts, constants) = (files::scripts(&reader.project), self.tape.constants.borrow().clone());
        *self.tape.journal.borrow_mut() = Some(Vec::new());
        Ok(OpenPart { save, scripts, reader, constants, has_ticked: false })
    }

    fn part_so_far(&self, open: &OpenPart) -> Part {
        Part {
            scene: open.reader.find(Wanted::Scene).map_or(String::new(), |found| found.name),
            files: open.scripts.clone().into_iter().chain(files::read_by(&open.reader)).collect(),
            functions: self.tape.functions.clone(),
            constants: open.constants.values().cloned().collect(),
            save: open.save.clone().into(),
            journal: self.tape.journal.borrow().clone().unwrap_or_default().into(),
        }
    }

    /// Call it after any change that a journal cannot follow.
    pub(crate) fn cut_the_recording(&mut self) {
        let Some(mut recorder) = self.recorder.take() else { return };
        let ended = recorder.open.take().filter(|open| open.has_ticked);
        recorder.closed.extend(ended.map(|open| Arc::new(self.part_so_far(&open))));
        let mut bytes: usize = recorder.closed.iter().map(|part| part.bytes()).sum();
        while recorder.closed.len() > limits::PARTS || (bytes > limits::REPLAY_BYTES && recorder.closed.len() > 1) {
            bytes -= recorder.closed.pop_front().map_or(0, |part| part.bytes());
        }
        self.stop_recording();
        match self.open_a_part() {
            Ok(open) => recorder.open = Some(open),
            Err(error) => self.log.problem(error.with_note("the recording stops here").into_warning()),
        }
        self.recorder = Some(recorder);
    }

    #[inline]
    pub(crate) fn record(&self, action: impl FnOnce() -> Action) {
        self.tape.write(|| Entry::Did(action()));
    }

    /// Runs one tick, between the entries that stand for it.
    pub(crate) fn record_a_tick(&mut self, observer: &mut dyn Observer) {
        if self.tape.journal.borrow().as_ref().is_some_and(|journal| journal.len() > limits::JOURNAL_BYTES) {
            self.cut_the_recording();
        }
        self.recorder.iter_mut().flat_map(|it| &mut it.open).for_each(|open| open.has_ticked = true);
        self.tape.write(|| Entry::Step);
        self.advance(observer);
        if self.tick().is_multiple_of(HASH_EVERY) {
            self.tape.write(|| Entry::Hash(self.hash()));
        }
    }
}
