//! The designer as a player. What they do is added to the run's recording, which outlasts rewinds and edits, so
//! whatever lies ahead in it is played again until they take over.

use std::collections::{BTreeSet, VecDeque};
use std::sync::Arc;

use glam::Vec2;

use super::Session;
use crate::input::{Cue, Event, KeyCode, Recording};
use crate::limits;
use crate::simulation::Simulation;

#[derive(Default)]
pub(super) struct Player {
    /// The keys go to the game. This holds only while new ticks are being run.
    pub has_keys: bool,
    pub mouse: Option<Vec2>,
    has_mouse_moved: bool,
    held: BTreeSet<KeyCode>,
    stick: Vec2,
    /// For the next new ticks.
    pub waiting: VecDeque<Event>,
    /// What a restart plays.
    given: Arc<Recording>,
}

/// Adds to the input of the next tick.
fn record(simulation: &mut Simulation, event: Event) {
    let (now, times) = (simulation.inspect().rounded(simulation.time()), simulation.inspect().input_times());
    let recording = simulation.input_mut();
    let time = recording.cues.last().map_or(now, |last| last.time.max(now)).max(times.start);
    recording.cues.push(Cue { time, event, line: 0 });
    recording.end = None;
}

impl Player {
    pub fn new(simulation: &Simulation) -> Self {
        Self { given: simulation.inspect().input().cloned().unwrap_or_default(), ..Self::default() }
    }

    /// For a run that starts again.
    pub fn start(&mut self, simulation: &mut Simulation) {
        simulation.set_input(self.given.clone());
        let (given, mouse) = (self.given.clone(), self.mouse);
        *self = Self { has_mouse_moved: given.cues.is_empty(), given, mouse, ..Self::default() };
    }

    pub fn point(&mut self, at: Option<Vec2>) {
        let at = at.filter(|at| at.abs().max_element() <= limits::MAGNITUDE as f32);
        self.has_mouse_moved |= std::mem::replace(&mut self.mouse, at) != at;
    }

    fn give(&mut self, event: Event) {
        self.waiting.extend(std::mem::take(&mut self.has_mouse_moved).then_some(Event::Mouse(self.mouse)));
        self.waiting.push_back(event);
    }

    /// A key that is held already, or is not, makes no event.
    pub fn set_key(&mut self, key: KeyCode, is_held: bool) {
        if self.has_keys && if is_held { self.held.insert(key) } else { self.held.remove(&key) } {
            self.give(if is_held { Event::Down(key) } else { Event::Up(key) });
        }
    }

    pub fn set_stick(&mut self, stick: Vec2) {
        if self.has_keys && std::mem::replace(&mut self.stick, stick) != stick {
            // A pad may report far more often than there are ticks.
            self.waiting.retain(|event| !matches!(event, Event::Stick(_)));
            self.give(Event::Stick(stick));
        }
    }

    /// Call it before each new tick.
    pub fn feed(&mut self, simulation: &mut Simulation) {
        let has_moved = std::mem::take(&mut self.has_mouse_moved);
        if simulation.inspect().is_replaying() {
            return;
        }
        self.waiting.extend(has_moved.then_some(Event::Mouse(self.mouse)));
        let (mut pressed, mut mouse) = (BTreeSet::new(), simulation.inspect().mouse());
        // A tap that is shorter than a tick is held for one, so that `held` and `move` see it.
        while let Some(event) = self.waiting.pop_front_if(|it| !matches!(it, Event::Up(key) if pressed.contains(key))) {
            match event {
                Event::Down(key) => drop(pressed.insert(key)),
                Event::Mouse(at) if std::mem::replace(&mut mouse, at) == at => continue,
                _ => {}
            }
            record(simulation, event);
        }
    }
}

impl Session {
    /// Drops what was to be played again, so that the designer's input follows from this tick.
    fn take_over(&mut self) {
        if self.tick() < self.history.end || self.simulation.inspect().is_replaying() {
            self.changed();
            self.simulation.end_the_replay();
            let later = self.simulation.inspect().input_times().end;
            self.simulation.input_mut().cues.retain(|cue| cue.time < later);
        }
        self.release_keys();
        self.player.has_mouse_moved = true;
    }

    /// Lets go of whatever the run will have held, in the next tick. It is recorded now, in case a rewind follows.
    fn release_keys(&mut self) {
        let (simulation, player) = (&mut self.simulation, &mut self.player);
        player.waiting.drain(..).for_each(|event| record(simulation, event));
        (player.held, player.stick) = Default::default();
        let (mut held, mut stick) =
            (simulation.inspect().controls().held.clone(), simulation.inspect().controls().stick);
        for cue in
            simulation.inspect().input().into_iter().flat_map(|input| input.during(simulation.inspect().input_times()))
        {
            match cue.event {
                Event::Down(key) => drop(held.insert(key)),
                Event::Up(key) => drop(held.remove(&key)),
                Event::Stick(lean) => stick = lean,
                _ => {}
            }
        }
        let centring = (stick != Vec2::ZERO).then_some(Event::Stick(Vec2::ZERO));
        held.into_iter().map(Event::Up).chain(centring).for_each(|event| record(simulation, event));
    }

    /// Gives the keys to the game, and plays on from this tick.
    pub fn play(&mut self) {
        if !self.player.has_keys {
            self.take_over();
            (self.player.has_keys, self.is_paused, self.seeking) = (true, false, None);
        }
    }

    /// A scene that has a player begins with the keys, unless it has something to replay.
    pub fn play_if_playable(&mut self) {
        let has_input = self
            .simulation
            .inspect()
            .input()
            .into_iter()
            .any(|it| !it.during(self.simulation.inspect().input_times().start..f64::MAX).is_empty());
        if self.simulation.inspect().player().is_some()
            && !self.is_paused
            && !has_input
            && self.simulation.inspect().replay_end().is_none()
        {
            self.play();
        }
    }

    /// Gives the keys to the studio.
    pub fn stop_playing(&mut self) {
        self.lose_focus();
        self.player.has_keys = false;
    }

    /// No key's release will be heard of now.
    pub fn lose_focus(&mut self) {
        if self.player.has_keys {
            self.release_keys();
        }
    }

    /// Steers an agent in place of its mind, or with `None` hands it back.
    pub fn take_agent(&mut self, id: Option<u32>) {
        match id {
            Some(_) => self.play(),
            None if self.player.has_keys => {}
            None => self.take_over(),
        }
        self.player.give(Event::Take(id));
    }

    /// Passes a key or a click to the director. False if it has no handler for it.
    pub fn send(&mut self, key: KeyCode) -> bool {
        let (name, director) = (key.message_for_director(), &self.simulation.inspect().latest().registry.director);
        let is_handled = director.iter().flat_map(|it| &it.on).any(|(known, _)| name.as_deref() == Some(known));
        if is_handled {
            self.take_over();
            self.player.give(Event::ForDirector(key));
        }
        is_handled
    }

    /// Whether it is near the limit, and starts well before the timeline does.
    pub fn is_recording_full(&self) -> bool {
        let long_ago = self.simulation.time() - 2.0 * limits::TIMELINE_SECONDS;
        let is_full = |input: &Recording| input.cues.len() > limits::CUES * 9 / 10 && input.cues[0].time < long_ago;
        self.simulation.inspect().input().is_some_and(|input| is_full(input))
    }

    pub fn trim_recording(&mut self) {
        let before_the_timeline = self.simulation.time() - 1.5 * limits::TIMELINE_SECONDS;
        self.simulation.input_mut().cues.retain(|cue| cue.time >= before_the_timeline);
    }
}
