//! The files that are open in the script pane, and what has been typed in them.
//!
//! Typing is a set of changes to a base: the file's text, or the level editor's draft of it. Whenever the base changes,
//! the two are merged.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Session;
use super::merge::{Moves, merge_by_words, shared_ends};
use crate::diagnostic::{Place, Source};
use crate::files::{BORROWED, Store, encoding, why_unreadable};
use crate::limits;

/// How often a file that the scene does not use is read again.
const POLL: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Trouble {
    Deleted,
    /// The file's encoding cannot hold what has been typed.
    Encoding,
}

pub(super) struct Buffer {
    /// As messages give it.
    pub name: String,
    pub path: Option<PathBuf>,
    pub base: String,
    pub text: String,
    pub trouble: Option<Trouble>,
    /// Whether it has just been copied from an example. The pane carries on with that one's cursor and undo history.
    pub is_from_an_example: bool,
    /// What the last poll read. A text counts once it has been read twice, since it may be half written.
    polled: Option<String>,
}

impl Buffer {
    pub fn new(name: &str, path: Option<PathBuf>, base: String) -> Self {
        Self {
            name: name.into(),
            path,
            text: base.clone(),
            base,
            trouble: None,
            is_from_an_example: false,
            polled: None,
        }
    }

    pub fn is_edited(&self) -> bool {
        self.text != self.base
    }
}

#[derive(Default)]
pub(super) struct Buffers {
    pub all: Vec<Buffer>,
    /// The one that the pane shows.
    pub shown: Option<usize>,
    /// The pane is to open, with the cursor at this byte, or else where it was.
    pub summons: Option<Option<usize>>,
    last_poll: Option<Instant>,
}

impl Buffers {
    pub fn edited(&self) -> impl Iterator<Item = (usize, &Buffer)> {
        self.all.iter().enumerate().filter(|(_, buffer)| buffer.is_edited())
    }
}

fn read(store: &Store, path: &Path) -> std::io::Result<String> {
    store.read(path, limits::LEVEL_BYTES).map(|bytes| encoding::decode(&bytes))
}

impl Session {
    /// A file as the scene last read it, whether or not that loaded.
    pub fn source_named(&self, name: &str) -> Option<Arc<Source>> {
        self.simulation.inspect().files().known(name)
    }

    /// Gives its number among the buffers.
    pub fn open_buffer(&mut self, name: &str) -> Result<usize, String> {
        let (project, known) = (self.simulation.inspect().project(), self.source_named(name));
        let (store, place) = match name.strip_prefix(BORROWED) {
            Some(rest) => (&Store::BuiltIn, PathBuf::from(rest)),
            None => (&project.store, project.root().join(name)),
        };
        let path = known.as_ref().map_or(matches!(store, Store::Disk).then(|| place.clone()), |it| it.path.clone());
        // A name changes if the project's root does, as when `behaviours/` is made.
        let is_it = |it: &Buffer| it.path == path && (path.is_some() || it.name == name);
        if let Some(nth) = self.buffers.all.iter().position(is_it) {
            self.buffers.all[nth].name = name.into();
            return Ok(nth);
        }
        let saved = known.map_or_else(|| read(store, &place), |it| Ok(it.text.clone()));
        let saved = saved.map_err(|error| format!("cannot read {name}: {}", why_unreadable(&error)))?;
        if saved.len() > limits::PANE_BYTES {
            let limit = limits::PANE_BYTES >> 10;
            return Err(format!("{name} is over {limit} KiB, too large for the script pane; use another editor"));
        }
        let base = self.with_its_draft(name, saved);
        self.buffers.all.push(Buffer::new(name, path, base));
        Ok(self.buffers.all.len() - 1)
    }

    /// Opens the script pane at a place.
    pub fn show_in_pane(&mut self, place: &Place) {
        let nth = match self.open_buffer(&place.source.name) {
            Ok(nth) => nth,
            Err(why) => return self.refuse(why),
        };
        let buffer = &self.buffers.all[nth];
        // A place that came from a saved game has only its file's name and its line.
        let bare = || Place::new(&Arc::new(Source { text: buffer.base.clone(), ..Source::default() }), place.line);
        let place = if place.source.text.is_empty() { bare() } else { place.clone() };
        let at =
            (place.line > 0).then(|| Moves::between(&place.source.text, &buffer.text).byte(place.resolve().1.start));
        (self.buffers.shown, self.buffers.summons) = (Some(nth), Some(at));
    }

    /// Takes in what has changed beneath the buffers. True if anything has.
    pub fn follow_the_files(&mut self) -> bool {
        let is_poll_due = self.buffers.last_poll.is_none_or(|then| then.elapsed() >= POLL);
        if is_poll_due {
            self.buffers.last_poll = Some(Instant::now());
        }
        let mut is_new = false;
        for nth in 0..self.buffers.all.len() {
            let known = self.source_named(&self.buffers.all[nth].name);
            let buffer = &mut self.buffers.all[nth];
            let saved = match (known.filter(|it| it.path == buffer.path), &buffer.path) {
                (Some(known), _) => known.text.clone(),
                (None, Some(path)) if is_poll_due => {
                    let now = read(&Store::Disk, path);
                    if now.as_ref().is_err_and(|error| error.kind() == ErrorKind::NotFound) {
                        is_new |= buffer.trouble.replace(Trouble::Deleted) != Some(Trouble::Deleted);
                    }
                    let before = std::mem::replace(&mut buffer.polled, now.ok());
                    let Some(settled) = before.filter(|it| Some(it) == buffer.polled.as_ref()) else { continue };
                    settled
                }
                _ => continue,
            };
            is_new |= buffer.trouble.take_if(|it| *it == Trouble::Deleted).is_some();
            let base = self.with_its_draft(&self.buffers.all[nth].name, saved);
            is_new |= base != self.buffers.all[nth].base;
            self.rebase(nth, base);
        }
        is_new
    }

    /// Lays what has been typed over a new base. False if some of it clashes, and so has been set aside.
    pub fn rebase(&mut self, nth: usize, base: String) -> bool {
        let buffer = &self.buffers.all[nth];
        if base == buffer.base {
            return true;
        }
        let (mut text, is_whole) = merge_by_words(&buffer.base, &buffer.text, &base);
        if !is_whole {
            let typing_stands = merge_by_words(&buffer.base, &base, &buffer.text).0;
            let (at, typed) = (shared_ends(&text, &typing_stands)[0], buffer.text.clone());
            let file = Arc::new(Source { name: buffer.name.clone(), path: buffer.path.clone(), text: text.clone() });
            let words = "another edit to this line has replaced what you typed here; Ctrl+Z brings that back";
            if !self.set_text_aside(file.path.as_deref(), &typed, Place::span(&file, at..at).warning(words)) {
                text = typing_stands;
            }
        }
        let buffer = &mut self.buffers.all[nth];
        (buffer.base, buffer.text, buffer.polled) = (base, text, None);
        is_whole
    }
}
