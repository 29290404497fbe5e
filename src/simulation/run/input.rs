//! Player input: applying live and recorded input to the run.

use std::ops;
use std::sync::Arc;

use glam::Vec2;

use super::Run;
use crate::diagnostic::Diagnostic;
use crate::input::{Cue, Event, KeyCode, Recording};
use crate::limits;
use crate::simulation::errors::refusal;
use crate::value::Value;
use crate::world::{Message, Recipient, World, signal};

impl Run {
    /// The recording that is being played.
    pub fn recording(&self) -> Option<&Arc<Recording>> {
        self.input.as_ref().or(self.program.recording.as_ref())
    }

    /// The times whose input goes into the next tick: those that are nearer its start than any other tick's.
    pub fn input_times(&self) -> ops::Range<f64> {
        let (now, half_a_tick) = (self.time(), 0.5 / self.tick_rate());
        self.world.controls.played_until.unwrap_or(now - half_a_tick)..now + half_a_tick
    }

    pub(super) fn play_input(&mut self) {
        let times = self.input_times();
        self.world.controls.played_until = Some(times.end);
        if let Some(recording) = self.recording().cloned() {
            let moments = recording.during(times).chunk_by(|a, b| a.time == b.time);
            // A click is at the mouse's place at that time, whichever line comes first.
            let first_move = |cues: &'_ [Cue]| {
                cues.iter()
                    .position(|cue| matches!(cue.event, Event::Mouse(_)))
                    .filter(|&at| cues[at].event != Event::Mouse(None))
            };
            for cue in moments.flat_map(|cues| first_move(cues).map(|at| &cues[at]).into_iter().chain(cues)) {
                if let Err(error) = self.apply(cue.event)
                    && self.log.is_new(error.message().into())
                {
                    let hint = error.hint().unwrap_or("");
                    self.log.problem(recording.place(cue.line).warning(error.message()).with_hint(hint));
                }
            }
        }
        self.steer_the_taken();
    }

    /// Moves the agent that the player has taken over, as `controlled()` would. Its mind goes on thinking.
    fn steer_the_taken(&mut self) {
        let World { agents, controls, clock, kinematic, .. } = &mut self.world;
        let taken = controls.taken.and_then(|id| agents.find(id));
        controls.taken = controls.taken.filter(|_| taken.is_some());
        if let Some(me) = taken {
            let (body, velocity) = (&agents.body[me], agents.velocity[me]);
            let force = body.steer(velocity, controls.direction() * body.max_speed, clock.rate);
            agents.velocity[me] = velocity + force * (clock.dt / body.mass);
            agents.signals[me] |= signal::CONTROLLED;
            kinematic.remove(&agents.id[me]);
            self.is_indexed = false;
        }
    }

    fn take_over(&mut self, id: Option<u32>) -> Result<(), Diagnostic> {
        if let Some(before) = self.world.controls.taken.take().and_then(|id| self.world.agents.find(id)) {
            self.world.agents.signals[before] &= !signal::CONTROLLED;
        }
        self.world.controls.taken = id;
        let Some(missing) = id.filter(|&id| self.world.agents.find(id).is_none()) else { return Ok(()) };
        Err(refusal(format!("there is no agent {missing} to take over")).with_hint("`sim --trace` lists the ids"))
    }

    pub fn apply(&mut self, event: Event) -> Result<(), Diagnostic> {
        let controls = &mut self.world.controls;
        match event {
            Event::Down(key) if controls.held.insert(key) => {
                self.tell_of_key("press", key)?;
                return self.tell_the_director(key);
            }
            Event::Up(key) if controls.held.remove(&key) => return self.tell_of_key("release", key),
            Event::Down(_) | Event::Up(_) => {}
            Event::Mouse(at) => self.world.mouse = at,
            Event::Stick(stick) => controls.stick = stick.clamp(Vec2::NEG_ONE, Vec2::ONE),
            Event::ForDirector(key) => return self.tell_the_director(key),
            Event::Take(id) => return self.take_over(id),
        }
        Ok(())
    }

    fn tell_of_key(&mut self, name: &str, key: KeyCode) -> Result<(), Diagnostic> {
        let everyone = Recipient::Crowd { what: None, within: f32::INFINITY };
        [Recipient::Director, everyone]
            .into_iter()
            .try_for_each(|to| self.post(to, name, Value::Text(key.name().into())))
    }

    /// Runs the director's `keys` or its `click`.
    fn tell_the_director(&mut self, key: KeyCode) -> Result<(), Diagnostic> {
        let message = key.message_for_director().filter(|_| key != KeyCode::MOUSE_LEFT || self.world.mouse.is_some());
        message.map_or(Ok(()), |name| self.post(Recipient::Director, &name, Value::Nil))
    }

    /// Sends a message from the mouse's position. Most keys mean nothing to most scripts, so one that nothing handles
    /// draws no warning.
    fn post(&mut self, to: Recipient, name: &str, data: Value) -> Result<(), Diagnostic> {
        let world = &mut self.world;
        if world.pending.messages.len() >= limits::MESSAGES {
            let error = refusal(format!("over {} messages are waiting, so a key is missed", limits::MESSAGES));
            return Err(error.with_hint("press fewer keys in one tick, or send fewer messages"));
        }
        let (position, due) = (world.mouse, world.clock.tick);
        world.pending.messages.push(Message { name: name.into(), from: None, position, data, to, due, report: None });
        Ok(())
    }
}
