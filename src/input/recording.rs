//! Input with its times, and the text that it is stored as. `docs/playing.md` gives the format.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use glam::Vec2;

use super::{Event, KeyCode};
use crate::diagnostic::{Diagnostic, Place, Result, Source, nearest, pasted_character};
use crate::files::encoding;
use crate::limits;

/// Each with a whole line as an example.
const ACTIONS: [(&str, &str); 9] = [
    ("down", "0.5 down d"),
    ("up", "1.5 up d"),
    ("mouse", "2 mouse 300 200"),
    ("stick", "2 stick 0.5 -1"),
    ("click", "2 click 300 200"),
    ("key", "2 key n"),
    ("take", "3 take 7"),
    ("hand_back", "9 hand_back"),
    ("end", "30 end won"),
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cue {
    /// Seconds since the run began.
    pub time: f64,
    pub event: Event,
    /// Zero if it was not read from a file.
    pub line: u32,
}

/// Where a play-through stopped.
#[derive(Clone, Copy, Debug)]
pub(crate) struct End {
    pub time: f64,
    /// How it turned out, which `test` holds it to.
    pub is_win: Option<bool>,
    pub line: u32,
}

pub(crate) fn result_word(is_win: bool) -> &'static str {
    if is_win { "won" } else { "lost" }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Recording {
    pub source: Arc<Source>,
    /// In order of time.
    pub cues: Vec<Cue>,
    pub end: Option<End>,
}

/// The words of one line, as they are read.
struct Line<'a> {
    source: &'a Arc<Source>,
    number: u32,
    words: std::str::SplitWhitespace<'a>,
    example: &'static str,
}

impl<'a> Line<'a> {
    /// `word` is a part of the source's text, or else empty.
    fn error(&self, word: &str, message: String) -> Diagnostic {
        let hint = pasted_character(word).unwrap_or_else(|| format!("write it like `{}`", self.example));
        let start = word.as_ptr().addr().wrapping_sub(self.source.text.as_ptr().addr());
        let place = match word {
            "" => Place::new(self.source, self.number),
            _ => Place::span(self.source, start..start + word.len()),
        };
        place.error(message).with_hint(hint)
    }

    fn word(&mut self, what: &str) -> Result<&'a str> {
        self.words.next().ok_or_else(|| self.error("", format!("this line lacks {what}")))
    }

    fn number(&self, word: &str, what: &str, least: f64, most: f64) -> Result<f64> {
        match word.parse::<f64>() {
            Ok(number) if (least..=most).contains(&number) => Ok(number),
            Ok(_) => Err(self.error(word, format!("{what} must be from {least} to {most}, not {word}"))),
            Err(_) => Err(self.error(word, format!("expected {what}, but this is `{word}`"))),
        }
    }

    fn pair(&mut self, first: &str, what: &str, most: f64) -> Result<Vec2> {
        let (x, second) = (self.number(first, what, -most, most)?, self.word("a second number")?);
        Ok(Vec2::new(x as f32, self.number(second, what, -most, most)? as f32))
    }

    fn key(&mut self) -> Result<KeyCode> {
        let name = self.word("a key")?;
        KeyCode::parse(name).map_err(|(message, hint)| self.error(name, message).with_hint(hint))
    }

    fn result(&mut self) -> Result<Option<bool>> {
        let Some(word) = self.words.next() else { return Ok(None) };
        let is_win = [true, false].into_iter().find(|&is_win| word.eq_ignore_ascii_case(result_word(is_win)));
        is_win.map(Some).ok_or_else(|| self.error(word, format!("expected `won` or `lost`, but this is `{word}`")))
    }

    fn action(&mut self) -> Result<&'static str> {
        let word = self.word("an action")?;
        let Some(&(action, example)) = ACTIONS.iter().find(|(action, _)| action.eq_ignore_ascii_case(word)) else {
            let actions = ACTIONS.map(|(action, _)| action);
            let hint = match nearest(&word.to_lowercase(), actions) {
                Some(likely) if KeyCode::named(word).is_none() => format!("did you mean `{likely}`?"),
                _ => format!("write it like `{}`; the actions are {}", self.example, actions.join(", ")),
            };
            return Err(self.error(word, format!("`{word}` is not an action")).with_hint(hint));
        };
        self.example = example;
        Ok(action)
    }

    fn read_into(mut self, recording: &mut Recording) -> Result<()> {
        let Some(first) = self.words.next() else { return Ok(()) };
        // Adding zero makes -0 sort as 0.
        let (time, line) = (self.number(first, "a time in seconds", 0.0, limits::MAGNITUDE)? + 0.0, self.number);
        let mut add = |event: Event| recording.cues.push(Cue { time, event, line });
        match self.action()? {
            "down" => add(Event::Down(self.key()?)),
            "up" => add(Event::Up(self.key()?)),
            "mouse" => add(Event::Mouse(match self.word("a place, or `off`")? {
                word if word.eq_ignore_ascii_case("off") => None,
                word => Some(self.pair(word, "a coordinate", limits::MAGNITUDE)?),
            })),
            "stick" => {
                let first = self.word("two numbers")?;
                add(Event::Stick(self.pair(first, "a stick's lean", 1.0)?))
            }
            "click" => {
                if let Some(first) = self.words.next() {
                    add(Event::Mouse(Some(self.pair(first, "a coordinate", limits::MAGNITUDE)?)));
                }
                add(Event::ForDirector(KeyCode::MOUSE_LEFT))
            }
            "key" => match self.key()? {
                key if key.is_a_letter_or_number() => add(Event::ForDirector(key)),
                _ => return Err(self.error("", "a director's `keys` are letters and numbers".into())),
            },
            "take" => {
                let word = self.word("an agent's id")?;
                let wrong = |_| self.error(word, format!("expected an agent's id, but this is `{word}`"));
                add(Event::Take(Some(word.parse().map_err(wrong)?)))
            }
            "hand_back" => add(Event::Take(None)),
            _ if recording.end.is_some() => {
                return Err(self.error("", "there is an `end` already".into()).with_hint("take one of them out"));
            }
            _ => recording.end = Some(End { time, is_win: self.result()?, line }),
        }
        self.words.next().map_or(Ok(()), |spare| Err(self.error(spare, format!("`{spare}` is one word too many"))))
    }
}

impl Recording {
    /// From the contents of its file.
    pub fn read(name: &str, bytes: &[u8]) -> Result<Arc<Self>> {
        if bytes.len() > limits::LEVEL_BYTES {
            let error =
                Place::named(name).error(format!("a recording may be at most {} MiB", limits::LEVEL_BYTES >> 20));
            return Err(error.with_hint("check that this is the right file"));
        }
        Self::parse(&Arc::new(Source { name: name.into(), path: None, text: encoding::decode(bytes) })).map(Arc::new)
    }

    /// Lines may be in any order, and those of one time keep theirs.
    pub fn parse(source: &Arc<Source>) -> Result<Self> {
        let mut recording = Self { source: source.clone(), ..Self::default() };
        for (text, number) in source.text.lines().zip(1..) {
            let words = text.split('#').next().unwrap_or("").split_whitespace();
            Line { source, number, words, example: ACTIONS[0].1 }.read_into(&mut recording)?;
            if recording.cues.len() > limits::CUES {
                let error = recording.place(number).error(format!("a recording may have {} actions", limits::CUES));
                return Err(error.with_hint("split it in two, and carry on from a saved game"));
            }
        }
        recording.cues.sort_by(|a, b| a.time.total_cmp(&b.time));
        if let Some((end, late)) =
            recording.end.and_then(|end| Some((end, recording.cues.iter().find(|it| it.time > end.time)?)))
        {
            let error = recording.place(late.line).error(format!("this is after the `end`, at {} s", end.time));
            return Err(error.with_hint(format!("put the `end` on line {} later, or take it out", end.line)));
        }
        Ok(recording)
    }

    pub fn place(&self, line: u32) -> Place {
        Place::new(&self.source, line)
    }

    /// About the first key that is let go without being held, which is usually a slip for another.
    pub fn doubt(&self) -> Option<Diagnostic> {
        let mut held = std::collections::BTreeSet::new();
        let (cue, key) = self.cues.iter().find_map(|cue| match cue.event {
            Event::Down(key) => {
                held.insert(key);
                None
            }
            Event::Up(key) => (!held.remove(&key)).then_some((cue, key.name())),
            _ => None,
        })?;
        let warning = self.place(cue.line).warning(format!("`{key}` is let go here, but it is not down"));
        Some(warning.with_hint(format!("give `down {key}` an earlier time")))
    }

    pub fn during(&self, times: Range<f64>) -> &[Cue] {
        let before = |time: f64| self.cues.partition_point(|cue| cue.time < time);
        self.cues.get(before(times.start)..before(times.end)).unwrap_or_default()
    }
}

impl fmt::Display for Recording {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // They are read as wider numbers, and two roundings must lead back to the very same ones.
        let exactly = |number: f32| match number.to_string() {
            short if short.parse::<f64>().is_ok_and(|read| read as f32 == number) => short,
            _ => f64::from(number).to_string(),
        };
        for Cue { time, event, .. } in &self.cues {
            write!(f, "{time:<7} ")?;
            match event {
                Event::Down(key) => writeln!(f, "down {}", key.name()),
                Event::Up(key) => writeln!(f, "up {}", key.name()),
                Event::Mouse(None) => writeln!(f, "mouse off"),
                Event::Mouse(Some(at)) => writeln!(f, "mouse {} {}", exactly(at.x), exactly(at.y)),
                Event::Stick(lean) => writeln!(f, "stick {} {}", exactly(lean.x), exactly(lean.y)),
                Event::ForDirector(KeyCode::MOUSE_LEFT) => writeln!(f, "click"),
                Event::ForDirector(key) => writeln!(f, "key {}", key.name()),
                Event::Take(Some(id)) => writeln!(f, "take {id}"),
                Event::Take(None) => writeln!(f, "hand_back"),
            }?;
        }
        match self.end {
            Some(End { time, is_win: Some(is_win), .. }) => writeln!(f, "{time:<7} end {}", result_word(is_win)),
            Some(End { time, .. }) => writeln!(f, "{time:<7} end"),
            None => Ok(()),
        }
    }
}
