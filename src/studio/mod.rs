//! The window. A [`Session`] is everything that it does, `ui` is how that looks, and `window` puts it on a screen,
//! or `page` in a browser.

#[cfg(not(target_family = "wasm"))]
mod advice;
mod arrange;
mod browser;
mod buffers;
mod catalogue;
mod code;
mod console;
mod copies;
mod creating;
mod drafts;
mod finder;
mod gamepad;
mod history;
mod lanes;
mod live;
mod merge;
mod naming;
mod news;
mod onsets;
// It is built everywhere, so that it can be tested with no browser.
#[cfg_attr(not(target_family = "wasm"), allow(dead_code))]
mod page;
mod personality;
mod player;
mod plots;
mod preferences;
mod recorder;
mod recovery;
mod references;
mod review;
mod saving;
mod scenes;
mod session;
mod sharing;
mod signals;
mod spelling;
mod starters;
#[cfg(test)]
mod tests;
mod text_editor;
mod text_files;
mod tune;
mod ui;
mod what_if;
#[cfg(not(target_family = "wasm"))]
mod window;

use std::collections::{BTreeMap, VecDeque};

use crate::log::LogEntry;
use crate::render::Artist;
use crate::simulation::Observer;
use crate::simulation::Simulation;
use arrange::Arranger;
use finder::Finder;
use history::History;
use news::{Notice, Tone};
use player::Player;
use plots::Plot;
pub(crate) use preferences::scene_in;
use recorder::Recorder;
use recovery::Recovery;
use signals::Signals;
use text_editor::TextEditor;
use what_if::WhatIf;
#[cfg(not(target_family = "wasm"))]
pub(crate) use window::open;

/// Whoever opened the window.
pub(crate) trait Owner {
    fn said(&mut self, entry: &LogEntry);
    /// It is told of each tick that is new, as against run again.
    fn observer(&mut self) -> Option<&mut dyn Observer>;
    fn is_over(&self, simulation: &Simulation) -> bool;
}

struct Nobody;

impl Owner for Nobody {
    fn said(&mut self, _: &LogEntry) {}
    fn observer(&mut self) -> Option<&mut dyn Observer> {
        None
    }
    fn is_over(&self, _: &Simulation) -> bool {
        false
    }
}

/// The state of the studio. Its methods are in the files beside this one, by job.
struct Session {
    simulation: Simulation,
    artist: Artist,
    history: History,
    arranger: Arranger,
    what_if: WhatIf,
    player: Player,
    recorder: Option<Recorder>,
    recovery: Option<Recovery>,
    finder: Finder,
    plots: Vec<Plot>,
    signals: Signals,
    onsets: onsets::Onsets,
    text_editor: TextEditor,
    buffers: buffers::Buffers,
    /// The drafts that have been saved while an error keeps the files from loading, by the names of their levels.
    saved_drafts: BTreeMap<Option<String>, String>,
    preferences: preferences::Preferences,
    /// If it runs in one.
    browser: Option<browser::Browser>,
    /// What the designer has tried to change, and would have to copy first.
    copy_on_offer: Option<copies::Original>,
    /// The one that is explained.
    chosen: Option<u32>,
    /// Those that have lanes, if that one is among them.
    company: Vec<u32>,
    is_paused: bool,
    shows_future: bool,
    speed: f64,
    console: VecDeque<(f64, LogEntry)>,
    notice: Option<Notice>,
    /// What has been said since `listen` was last called.
    unheard: Vec<(LogEntry, Tone)>,
    /// A tick that it is on its way to.
    seeking: Option<u32>,
    /// Seconds that are due to be run.
    owed: f64,
    /// The unsaved changes that it last warned of.
    warned_of: Option<recovery::Unsaved>,
    /// Whether the scene has yet to load, and whether it has done so since the last update.
    is_waiting: bool,
    has_just_begun: bool,
}
