//! A problem in a user's file: place, message, hint.

use std::fmt;
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::limits;

/// The decoded text of one file.
#[derive(Debug, Default)]
pub(crate) struct Source {
    /// The path from the project's root, with forward slashes, so that messages are the same everywhere.
    pub name: String,
    /// Where it is on disk, unless it is built in or came from memory.
    pub path: Option<PathBuf>,
    pub text: String,
}

/// Somewhere in a file. The keys that lead to it are only searched for when it is shown.
#[derive(Clone, Debug, Default)]
pub(crate) struct Place {
    pub source: Arc<Source>,
    /// Counted from 1; 0 for the file as a whole.
    pub line: u32,
    trail: Vec<Clue>,
    is_override: bool,
}

#[derive(Clone, Debug)]
enum Clue {
    Key(Arc<str>),
    Word(Arc<str>),
    Span(Range<usize>),
}

impl Place {
    pub fn new(source: &Arc<Source>, line: u32) -> Self {
        Self { source: source.clone(), line, trail: Vec::new(), is_override: false }
    }

    /// A file that could not be read, or something that is not a file, such as a flag.
    pub fn named(name: &str) -> Self {
        Self::new(&Arc::new(Source { name: name.into(), ..Source::default() }), 0)
    }

    /// A value that is laid over the files.
    pub fn of_override() -> Self {
        Self { is_override: true, ..Self::named("--set") }
    }

    pub fn span(source: &Arc<Source>, bytes: Range<usize>) -> Self {
        Self::new(source, 1).then(Clue::Span(bytes))
    }

    /// The next `key =` from here.
    pub fn key(&self, key: &str) -> Self {
        self.then(Clue::Key(key.into()))
    }

    /// The next `word` from here.
    pub fn word(&self, word: &str) -> Self {
        self.then(Clue::Word(word.into()))
    }

    fn then(&self, clue: Clue) -> Self {
        let mut place = self.clone();
        place.trail.push(clue);
        place
    }

    /// The file's name with no folder, and the line.
    pub fn brief(&self) -> String {
        let file = plain(self.source.name.rsplit('/').next().unwrap_or(""));
        match self.line_alone() {
            0 => file,
            line => format!("{file}:{line}"),
        }
    }

    /// It reads the text only if it must.
    pub fn line_alone(&self) -> u32 {
        if self.trail.is_empty() { self.line } else { self.resolve().0 }
    }

    /// The line, and the bytes to underline.
    pub fn resolve(&self) -> (u32, Range<usize>) {
        let text = &self.source.text;
        if self.line == 0 || text.is_empty() {
            return (self.line, 0..0);
        }
        let start: usize = text.split_inclusive('\n').take(self.line as usize - 1).map(str::len).sum();
        let line = text[start..].lines().next().unwrap_or("");
        let indent = line.len() - line.trim_start().len();
        let mut span = start + indent..start + line.trim_end().len().max(indent);
        for clue in &self.trail {
            let found = match clue {
                Clue::Span(bytes) => Some(text.floor_char_boundary(bytes.start)..text.floor_char_boundary(bytes.end)),
                // A table may have been put in a local further up.
                Clue::Key(key) => find(text, span.start, key, true).or_else(|| find(text, 0, key, true)),
                Clue::Word(word) => find(text, span.start, word, false),
            };
            span = found.unwrap_or(span);
        }
        (text[..span.start].matches('\n').count() as u32 + 1, span)
    }

    pub fn error(&self, message: impl Into<String>) -> Diagnostic {
        let ((line, span), subject) = (self.resolve(), self.is_override.then_some(Subject::Override));
        let (source, message) = (self.source.clone(), plain(&message.into()));
        Diagnostic(Box::new(Problem {
            error: true,
            message,
            hint: None,
            note: None,
            source,
            line,
            span,
            subject,
            failed_calls: 0,
        }))
    }

    pub fn warning(&self, message: impl Into<String>) -> Diagnostic {
        self.error(message).into_warning()
    }
}

/// As its file and its line.
impl Serialize for Place {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        (&self.source.name, self.line_alone()).serialize(to)
    }
}

impl<'de> Deserialize<'de> for Place {
    fn deserialize<D: Deserializer<'de>>(from: D) -> Result<Self, D::Error> {
        <(String, u32)>::deserialize(from).map(|(name, line)| Self { line, ..Self::named(&name) })
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.resolve().0 {
            0 => write!(f, "{}", plain(&self.source.name)),
            line => write!(f, "{}:{line}", plain(&self.source.name)),
        }
    }
}

/// The first whole `word` from `from` that is not in a line comment.
fn find(text: &str, from: usize, word: &str, is_key: bool) -> Option<Range<usize>> {
    let in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut spans = text[from..].match_indices(word).take(1000).map(|(at, _)| from + at..from + at + word.len());
    spans.find(|span| {
        let before = text[..span.start].rsplit('\n').next().unwrap_or("");
        let after = &text[span.end..];
        let assigned = after.trim_start_matches([' ', '\t', '"', '\'', ']']);
        let is_assigned = assigned.starts_with('=') && !assigned.starts_with("==") && !before.ends_with('.');
        !before.ends_with(in_word) && !after.starts_with(in_word) && !before.contains("--") && (is_assigned || !is_key)
    })
}

/// An error or a warning about a script or a scene. `Display` shows it with the offending line.
#[derive(Clone, Debug)]
pub struct Diagnostic(Box<Problem>);

#[derive(Clone, Debug)]
struct Problem {
    error: bool,
    message: String,
    hint: Option<String>,
    note: Option<String>,
    source: Arc<Source>,
    line: u32,
    span: Range<usize>,
    subject: Option<Subject>,
    /// How many calls of scripts' functions have ended on this line.
    failed_calls: u64,
}

/// What a problem is about, for code that acts on it.
#[derive(Clone, Debug)]
pub(crate) enum Subject {
    /// A key that a table may not have, and the one that was probably meant.
    UnknownKey {
        key: Arc<str>,
        likely: Option<String>,
    },
    /// The value under a key.
    Value(Arc<str>),
    /// What was laid over the files, as by `--set`.
    Override,
    Expectation,
    /// A field that is not there. It points at a closing bracket.
    Missing,
    /// The brackets, commas or quotes, so that what follows cannot be trusted.
    Punctuation,
}

pub(crate) type Result<T, E = Diagnostic> = std::result::Result<T, E>;

impl Diagnostic {
    /// True for an error, false for a warning.
    pub fn is_error(&self) -> bool {
        self.0.error
    }

    /// What is wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// How to mend it.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The file, as a path from the project's root.
    pub fn file(&self) -> &str {
        &self.0.source.name
    }

    /// The line, counted from 1, unless the problem is with the whole file.
    pub fn line(&self) -> Option<u32> {
        (self.0.line > 0).then_some(self.0.line)
    }

    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(plain(&hint.into())).filter(|hint| !hint.is_empty());
        self
    }

    /// False if it points into an older text of this file.
    pub(crate) fn is_current_in(&self, source: &Source) -> bool {
        self.0.source.name != source.name || self.0.source.text == source.text
    }

    pub(crate) fn about(mut self, subject: Subject) -> Self {
        self.0.subject = Some(subject);
        self
    }

    pub(crate) fn subject(&self) -> Option<&Subject> {
        self.0.subject.as_ref()
    }

    /// The first byte that it points at.
    pub(crate) fn offset(&self) -> usize {
        self.0.span.start
    }

    /// The same, in a text with the same layout.
    pub(crate) fn shown_in(mut self, source: &Arc<Source>) -> Self {
        let Range { start, end } = self.0.span;
        (self.0.source, self.0.span) =
            (source.clone(), source.text.floor_char_boundary(start)..source.text.floor_char_boundary(end));
        self
    }

    pub(crate) fn unknown_key(&self) -> Option<&str> {
        if let Some(Subject::UnknownKey { key, .. }) = self.subject() { Some(key) } else { None }
    }

    pub(crate) fn into_warning(mut self) -> Self {
        self.0.error = false;
        self
    }

    pub(crate) fn note(&self) -> Option<&str> {
        self.0.note.as_deref()
    }

    pub(crate) fn failed_calls(&self) -> u64 {
        self.0.failed_calls
    }

    pub(crate) fn add_failed_calls(&mut self, count: u64) {
        self.0.failed_calls = self.0.failed_calls.saturating_add(count);
    }

    /// Such as `it has failed 600 times`, if it has done so more than once.
    pub(crate) fn repeats(&self) -> Option<String> {
        (self.0.failed_calls > 1).then(|| format!("it has failed {} times", self.0.failed_calls))
    }

    /// Says what became of the run.
    pub(crate) fn with_note(mut self, note: impl Into<String>) -> Self {
        self.0.note = Some(plain(&note.into())).filter(|note| !note.is_empty());
        self
    }

    pub(crate) fn suggest<S: AsRef<str>>(self, word: &str, known: impl IntoIterator<Item = S>) -> Self {
        self.with_hint(suggestion(word, known))
    }

    pub(crate) fn whereabouts(&self) -> Place {
        Place::new(&self.0.source, self.0.line)
    }

    /// The very bytes that it points at.
    pub(crate) fn extent(&self) -> Place {
        if self.0.line == 0 { self.whereabouts() } else { Place::span(&self.0.source, self.0.span.clone()) }
    }

    /// `file:line`.
    pub(crate) fn place(&self) -> String {
        let file = plain(self.file());
        self.line().map_or(file.clone(), |line| format!("{file}:{line}"))
    }

    /// The whole of it on one line.
    pub(crate) fn brief(&self) -> String {
        format!("{}: {}", self.place(), self.unplaced())
    }

    /// The message and the hint.
    pub(crate) fn unplaced(&self) -> String {
        self.hint().map_or(self.message().into(), |hint| format!("{} ({hint})", self.message()))
    }

    /// The offending line, cut down if it is very long, and the part of it to underline.
    fn excerpt(&self) -> (String, Range<usize>) {
        let (text, span) = (&self.0.source.text, &self.0.span);
        let start = text[..span.start].rfind('\n').map_or(0, |at| at + 1);
        let start = text.ceil_char_boundary(start.max(span.start.saturating_sub(100)));
        let end = text[span.start..].find('\n').map_or(text.len(), |at| span.start + at);
        let end = text.floor_char_boundary(end.min(span.start + 200));
        let (before, marked) = (plain(&text[start..span.start]), plain(&text[span.start..span.end.min(end)]));
        let after = plain(&text[span.end.min(end)..end]);
        (format!("{before}{marked}{after}"), before.len()..before.len() + marked.len())
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let level = if self.is_error() { Level::ERROR } else { Level::WARNING };
        let (line, marked) = self.excerpt();
        if self.line().is_none() || line.trim().is_empty() {
            let level = if self.is_error() { "error" } else { "warning" };
            write!(f, "{level}: {}\n --> {}", self.message(), self.place())?;
            self.hint().iter().try_for_each(|hint| write!(f, "\n  = {hint}"))?;
        } else {
            let mark = AnnotationKind::Primary.span(marked).label(self.hint());
            let snippet = Snippet::source(&line).line_start(self.0.line as usize).path(plain(self.file()));
            let report = [level.primary_title(self.message()).element(snippet.annotation(mark))];
            f.write_str(&Renderer::plain().render(&report))?;
        }
        self.0.note.iter().chain(&self.repeats()).try_for_each(|note| write!(f, "\n  = {note}"))
    }
}

impl std::error::Error for Diagnostic {}

/// A user's text, made safe to show: no terminal control codes, and no more than a screenful.
pub(crate) fn plain(text: &str) -> String {
    let shown = |c: char| match c {
        '\t' | '\n' => ' ',
        '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        c if c.is_control() => '\u{fffd}',
        c => c,
    };
    text.chars().take(limits::TEXT_CHARS).map(shown).collect()
}

/// The known word that `word` is most likely a slip for.
pub(crate) fn nearest<S: AsRef<str>>(word: &str, known: impl IntoIterator<Item = S>) -> Option<String> {
    nearest_among(word, &owned(known))
}

/// There are dozens of callers, each with its own iterator, so only this much is compiled for each.
fn owned<S: AsRef<str>>(words: impl IntoIterator<Item = S>) -> Vec<String> {
    let mut owned = Vec::new();
    for word in words {
        owned.push(word.as_ref().to_owned());
    }
    owned
}

fn nearest_among(word: &str, known: &[String]) -> Option<String> {
    let word: String = word.to_lowercase().chars().take(64).collect();
    let scored = known.iter().filter(|known| known.len() < 128).map(|known| {
        let lower = known.to_lowercase();
        let slips = strsim::damerau_levenshtein(&word, &lower);
        let allowed = (word.len() + 1) / 3;
        let is_part = word.len() > 3 && lower.split('_').any(|part| part == word);
        (if is_part { slips.min(allowed) } else { slips }, allowed.max(1), known)
    });
    scored.filter(|(slips, allowed, _)| slips <= allowed).min().map(|(.., known)| known.clone())
}

/// A hint for an unknown word: the likely one, or else the choices.
pub(crate) fn suggestion<S: AsRef<str>>(word: &str, known: impl IntoIterator<Item = S>) -> String {
    suggestion_among(word, &owned(known))
}

fn suggestion_among(word: &str, known: &[String]) -> String {
    if let Some(likely) = nearest_among(word, known) {
        return format!("did you mean `{likely}`?");
    }
    let listed: Vec<String> = known.iter().take(24).map(|known| format!("`{known}`")).collect();
    match listed.len() {
        0 => "none is declared".into(),
        _ => format!("the choices are {}{}", listed.join(", "), if known.len() > 24 { " and more" } else { "" }),
    }
}

/// A hint that names the first character on a line that a word processor would have put there.
pub(crate) fn pasted_character(line: &str) -> Option<String> {
    line.chars().find_map(|c| {
        let (name, fix) = match c {
            '\u{201c}' | '\u{201d}' | '\u{201e}' => ("a typographic double quote", "type a straight \" instead"),
            '\u{2018}' | '\u{2019}' => ("a typographic single quote", "type a straight \" instead"),
            '\u{a0}' | '\u{202f}' => ("a no-break space", "type an ordinary space instead"),
            '\u{200b}' | '\u{feff}' => ("a zero-width space", "delete it"),
            '\u{2013}' | '\u{2014}' | '\u{2212}' => ("a typographic dash", "type a plain - instead"),
            c if c.is_control() && c != '\t' => ("a control character", "delete it"),
            _ => return None,
        };
        Some(format!("this line has {name} (U+{:04X}); {fix}", c as u32))
    })
}
