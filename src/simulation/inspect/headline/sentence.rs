//! The sentence itself, and how its parts are joined.

use std::fmt;

use crate::diagnostic::Place;

/// In seconds.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Since {
    /// The cause was an event.
    Ago(f64),
    /// The cause still holds.
    For(f64),
    /// It already held when a tool began to watch.
    Over(f64),
    /// The step of a tree or a routine has no timer, so only a tool that has watched the run can tell.
    Step,
    Unknown,
}

#[derive(Clone, Debug)]
pub(crate) struct Headline {
    /// Such as `fleeing from kibo`.
    pub doing: String,
    /// Such as `because it is hungry`.
    pub why: String,
    pub since: Since,
    /// Where the cause is written.
    pub place: Option<Place>,
    /// Whether the cause is likely to be a mistake.
    pub is_trouble: bool,
}

impl Headline {
    /// The sentence without its time.
    pub fn words(&self) -> String {
        let mut letters = self.doing.chars();
        let capital = String::from_iter(letters.next().into_iter().flat_map(char::to_uppercase));
        format!("{capital}{}, {}", letters.as_str(), self.why)
    }

    pub fn time(&self) -> Option<String> {
        let span = |seconds: f64| match seconds.max(0.0) {
            seconds @ ..59.95 => format!("{seconds:.1} s"),
            seconds => format!("{} min {} s", seconds.round() as u64 / 60, seconds.round() as u64 % 60),
        };
        match self.since {
            Since::Ago(seconds) => Some(format!("({} ago)", span(seconds))),
            Since::For(seconds) => Some(format!("(for {})", span(seconds))),
            Since::Over(seconds) => Some(format!("(for over {})", span(seconds))),
            Since::Step | Since::Unknown => None,
        }
    }
}

impl fmt::Display for Headline {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.words())?;
        self.time().iter().try_for_each(|time| write!(f, " {time}"))
    }
}
