//! Inspecting player input: the state of the controls, and the recording that is being played.

use std::ops::Range;
use std::sync::Arc;

use glam::Vec2;

use super::Inspector;
use crate::input::{Controls, Recording};

impl<'a> Inspector<'a> {
    pub fn controls(&self) -> &'a Controls {
        &self.run.world.controls
    }

    pub fn mouse(&self) -> Option<Vec2> {
        self.run.world.mouse
    }

    /// The id of the first agent whose kind has `controlled`.
    pub fn player(&self) -> Option<u32> {
        let is_playable = self.kinds().iter().any(|kind| kind.is_controlled);
        is_playable.then(|| self.agents().find(|agent| agent.compiled().is_controlled)).flatten().map(|it| it.id().0)
    }

    /// The recording that was given in place of the scene's own.
    pub fn input(&self) -> Option<&'a Arc<Recording>> {
        self.run.input.as_ref()
    }

    /// The recording that is being played: `input`, or else the scene's own.
    pub fn recording(&self) -> Option<&'a Arc<Recording>> {
        self.run.recording()
    }

    /// The times whose input goes into the next tick.
    pub fn input_times(&self) -> Range<f64> {
        self.run.input_times()
    }

    /// The last tick of the game's replay that is open, if one is.
    pub fn replay_end(&self) -> Option<u64> {
        self.simulation.playback.as_ref().map(|playback| playback.end())
    }

    pub fn is_replaying_a_game(&self) -> bool {
        self.replay_end().is_some_and(|end| self.tick() < end)
    }

    /// Whether there is input for ticks after the next.
    pub fn is_replaying(&self) -> bool {
        let last = self.input().and_then(|input| input.cues.last());
        self.is_replaying_a_game() || last.is_some_and(|last| last.time >= self.input_times().end)
    }

    /// A time with few enough figures to read, and enough to tell its tick.
    pub fn rounded(&self, time: f64) -> f64 {
        let scale = std::iter::successors(Some(100.0), |scale| Some(scale * 10.0));
        let scale = scale.take(6).find(|scale| *scale >= 10.0 * self.tick_rate()).unwrap_or(1e8);
        (time * scale).round() / scale
    }
}
