//! Exporting a run's input as the text of a recording that plays it again.

use super::Inspector;
use crate::diagnostic::plain;
use crate::input::{End, Recording};

/// The furthest tick that a run has reached.
#[derive(Clone, Copy, Default)]
pub(crate) struct Furthest {
    tick: u64,
    time: f64,
    /// Input from this time on has not been played.
    unplayed: f64,
    is_win: Option<bool>,
}

impl Inspector<'_> {
    pub fn as_furthest(&self) -> Furthest {
        let is_win = self.run.world.round.ending.as_ref().map(|ending| ending.is_win);
        Furthest { tick: self.tick(), time: self.rounded(self.time()), unplayed: self.input_times().end, is_win }
    }

    /// Input that has yet to be played is kept, with the end that it came with or else one just after it.
    pub fn play_through(&self, furthest: Furthest) -> String {
        let cues = self.recording().map_or(Vec::new(), |recording| recording.cues.clone());
        let last = cues.last().map_or(0.0, |cue| cue.time);
        let is_whole = last < furthest.unplayed;
        let end = match self.recording().and_then(|recording| recording.end) {
            _ if is_whole => End { time: furthest.time.max(last), is_win: furthest.is_win, line: 0 },
            Some(end) => end,
            None => End { time: self.rounded(last + 1.0 / self.tick_rate()), is_win: None, line: 0 },
        };
        let hash =
            (is_whole && self.tick() == furthest.tick).then(|| format!(", to the hash {:016x}", self.run.hash()));
        let (scene, seed) = (plain(&self.run.program.scene.source.name), self.run.world.seed);
        let recording = Recording { cues, end: Some(end), ..Recording::default() };
        format!("# {scene}, played with seed {seed}{}\n{recording}", hash.unwrap_or_default())
    }
}
