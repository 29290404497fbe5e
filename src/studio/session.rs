//! What the window does, apart from how it looks: keeping time, reloading, rewinding and choosing.

use std::time::{Duration, Instant};

use super::history::Mark;
use super::news::Tone;
use super::player::Player;
use super::what_if::WhatIf;
use super::{Owner, Session};
use crate::simulation::Observer;
use crate::simulation::Simulation;

/// After a stall it catches up by at most this many seconds.
const CATCH_UP: f64 = 0.07;
/// The time that ticks may take from one frame, beyond the first of them.
const SLICE: Duration = Duration::from_millis(25);
/// Agents that may be chosen together.
const CHOSEN: usize = 8;

impl Session {
    pub fn new(mut simulation: Simulation) -> Self {
        simulation.find_stuck_agents();
        let (finder, plots, signals, text_editor, company) = Default::default();
        let (artist, history, arranger, what_if, console) = Default::default();
        let mut session = Self {
            player: Player::new(&simulation),
            is_waiting: simulation.inspect().program().is_empty(),
            has_just_begun: false,
            buffers: Default::default(),
            saved_drafts: Default::default(),
            preferences: Default::default(),
            browser: None,
            copy_on_offer: None,
            simulation,
            artist,
            history,
            arranger,
            what_if,
            console,
            finder,
            plots,
            signals,
            onsets: Default::default(),
            text_editor,
            company,
            recorder: None,
            recovery: None,
            chosen: None,
            is_paused: false,
            shows_future: false,
            speed: 1.0,
            notice: None,
            unheard: Vec::new(),
            seeking: None,
            owed: 0.0,
            warned_of: None,
        };
        session.start_afresh();
        if let Some(end) = session.simulation.inspect().replay_end() {
            // What a replay was written for has usually just happened.
            session.skip(end as i64 - i64::from(session.tick()));
        }
        session
    }

    fn start_afresh(&mut self) {
        (self.history, self.artist, self.what_if, self.seeking) = Default::default();
        (self.signals, self.onsets, self.finder.search) = Default::default();
        self.player.start(&mut self.simulation);
        self.changed();
        self.play_if_playable();
    }

    pub fn tick(&self) -> u32 {
        self.simulation.inspect().run_clock().tick
    }

    /// Where on the timeline a time of this round is.
    pub fn tick_of(&self, time: f64) -> u32 {
        let clock = self.simulation.inspect().clock();
        self.tick().wrapping_sub(clock.tick).saturating_add(clock.ticks(time))
    }

    /// Call it after changing the run in any way.
    pub fn changed(&mut self) {
        self.seeking = None;
        self.history.branch(&mut self.simulation);
        self.trim_the_search();
        self.trim_the_plots();
        self.observe();
    }

    fn observe(&mut self) {
        (&mut self.artist, ((&mut self.signals, &mut self.onsets), &mut self.plots[..]))
            .ticked(self.simulation.inspect());
    }

    /// Where on the timeline a time of the run's clock is.
    pub fn tick_at(&self, time: f64) -> u32 {
        (f64::from(self.tick()) + (time - self.simulation.time()) * self.simulation.tick_rate()).round() as u32
    }

    pub fn all_chosen(&self) -> Vec<u32> {
        if self.chosen.is_some_and(|id| self.company.contains(&id)) {
            self.company.clone()
        } else {
            Vec::from_iter(self.chosen)
        }
    }

    /// Explains an agent. If several are chosen, it joins them.
    pub fn choose_too(&mut self, id: u32) {
        if self.all_chosen().len() > 1 && !self.company.contains(&id) {
            self.toggle_chosen(id);
        }
        self.chosen = Some(id).filter(|id| *id > 0).or(self.chosen);
    }

    /// Adds an agent to those that are chosen, or takes it out.
    pub fn toggle_chosen(&mut self, id: u32) {
        self.company = self.all_chosen();
        match self.company.iter().position(|known| *known == id) {
            Some(nth) => drop(self.company.remove(nth)),
            None => self.company.push(id),
        }
        self.company.drain(..self.company.len().saturating_sub(CHOSEN));
        self.chosen = self.company.last().copied();
    }

    /// How far behind the last tick to draw, in seconds.
    pub fn lag(&self) -> f32 {
        if self.is_paused || self.arranger.is_dragging() {
            0.0
        } else {
            (1.0 / self.simulation.tick_rate() - self.owed).max(0.0) as f32
        }
    }

    /// Lets `elapsed` seconds pass. True if there is anything new to draw.
    pub fn update(&mut self, elapsed: f64, owner: &mut dyn Owner) -> bool {
        let started = Instant::now();
        if self.is_paused || self.seeking.is_some() {
            self.stop_playing();
        }
        self.keep_recording();
        self.keep_unsaved_now_and_then();
        let mut is_new = self.simulation.has_a_file_changed();
        if is_new {
            self.forget_numbered_picks();
        }
        if is_new && self.reload() {
            self.reloaded();
        }
        if std::mem::take(&mut self.has_just_begun) {
            owner.observer().ticked(self.simulation.inspect());
        }
        is_new |= self.follow_the_files() | self.check_the_editors();
        let (dt, is_running) = (1.0 / self.simulation.tick_rate(), !self.is_paused && !self.arranger.is_dragging());
        self.owed = if is_running && self.seeking.is_none() {
            (self.owed + elapsed * self.speed).min(dt + CATCH_UP * self.speed)
        } else {
            0.0
        };
        if let Some(tick) = self.seeking
            && self.history.approach(&mut self.simulation, tick)
        {
            self.observe();
        }
        is_new |= is_running || self.seeking.is_some();
        while (self.owed >= dt || self.seeking.is_some_and(|tick| self.tick() < tick))
            && !owner.is_over(&self.simulation)
        {
            let (is_seeking, was_replaying_a_game) =
                (self.seeking.is_some(), self.simulation.inspect().is_replaying_a_game());
            if !is_seeking {
                self.prime_the_pause();
            }
            let views = (&mut self.artist, ((&mut self.signals, &mut self.onsets), &mut self.plots[..]));
            if self.history.advance(&mut self.simulation, &mut self.player, &mut (views, &mut self.finder.pause_on)) {
                owner.observer().ticked(self.simulation.inspect());
            }
            if !is_seeking {
                self.pause_if_due();
                self.is_paused |= was_replaying_a_game && !self.simulation.inspect().is_replaying_a_game();
            }
            self.owed -= dt;
            if started.elapsed() > SLICE || (self.is_paused && !is_seeking) {
                break;
            }
        }
        self.seeking = self.seeking.filter(|&tick| self.tick() < tick);
        is_new |= self.search_on() || self.plot_on();
        if self.is_showing_future() {
            is_new |= self.what_if.work(&mut self.simulation, &self.history, self.chosen);
        } else if is_running {
            self.what_if = WhatIf::default();
        }
        self.listen(owner) || is_new
    }

    /// What is picked is known by its number, which an edit to the scene's text may change.
    pub fn forget_numbered_picks(&mut self) {
        self.let_go();
        self.arranger.picked.retain(|thing| thing.key().is_some());
    }

    pub fn is_showing_future(&self) -> bool {
        self.shows_future && self.is_paused && self.seeking.is_none()
    }

    pub fn reloaded(&mut self) {
        if std::mem::take(&mut self.is_waiting) {
            self.start_afresh();
            self.has_just_begun = true;
        }
        self.changed();
        self.history.marks.push((self.tick(), Mark::Reload));
    }

    fn explain_the_limit(&mut self, tick: i64) {
        if let Some(refusal) = self.history.refusal.clone().filter(|_| tick < self.tick().into()) {
            self.flash_as(Tone::Refusal, refusal.message());
        }
    }

    /// Goes to a tick on the timeline.
    pub fn seek(&mut self, tick: i64) {
        self.explain_the_limit(tick);
        self.seeking = Some(tick.clamp(self.history.start().into(), self.history.end.into()) as u32);
    }

    /// Pauses, and moves by some ticks. Past the end it runs new ones.
    pub fn skip(&mut self, ticks: i64) {
        self.explain_the_limit(i64::from(self.tick()) + ticks);
        self.is_paused = true;
        self.seeking =
            Some((i64::from(self.seeking.unwrap_or(self.tick())) + ticks).max(self.history.start().into()) as u32);
    }

    pub fn restart(&mut self) {
        self.simulation.restart();
        self.start_afresh();
    }
}
