//! Running a replay. What the game did after a tick is done at the end of that tick, so that whatever looks at the run
//! between ticks sees what the next one will.

use std::rc::Rc;
use std::sync::Arc;

use rmp_serde::Deserializer;
use serde::Deserialize;

use super::answers::Answers;
use super::files;
use super::format::{Action, Entry, Part, Replay, Spawning};
use crate::diagnostic::{Place, Result};
use crate::limits;
use crate::simulation::save::container::{REPLAY, with_depth_limit};
use crate::simulation::{AgentId, Data, Loader, Moment, Obstacle, Simulation, Spawn};
use crate::value::{Value, short};
use crate::world::Birth;

/// One part of a replay, read and checked.
pub(crate) struct Journal {
    name: String,
    part: Arc<Part>,
    /// Which it is, counting from 1, and of how many.
    number: (usize, usize),
    /// What follows the start, and then each tick.
    ticks: Vec<Vec<Entry>>,
}

#[derive(Clone)]
pub(crate) struct Playback {
    journal: Arc<Journal>,
    answers: Arc<Answers>,
    first_tick: u64,
    /// The last tick that is played. It is lowered when the designer takes over.
    pub end: u64,
    start: Option<Rc<Moment>>,
}

impl Journal {
    /// The last part, unless another is asked for.
    pub fn read(name: &str, bytes: &[u8], nth: Option<usize>) -> Result<Self> {
        let Replay { parts } = REPLAY.read(name, bytes)?;
        let number = (nth.unwrap_or(parts.len()), parts.len());
        let missing = || {
            let hint = format!("its parts are numbered from 1 to {}", parts.len());
            REPLAY.refusal(name, format_args!("it has no part {}", number.0), &hint)
        };
        let part = parts.get(number.0.wrapping_sub(1)).ok_or_else(missing)?.clone();
        if part.functions.len().max(part.files.len()) > limits::MODULES {
            return Err(REPLAY.damaged(name, "it has too many files or functions"));
        }
        let (mut ticks, mut reader) = (vec![Vec::new()], with_depth_limit(Deserializer::new(&part.journal[..])));
        while !reader.get_ref().is_empty() {
            match Entry::deserialize(&mut reader).map_err(|error| REPLAY.damaged(name, error))? {
                Entry::Step => ticks.push(Vec::new()),
                entry => ticks.last_mut().expect("it starts with one").push(entry),
            }
        }
        // The commands run the director's `finish` themselves.
        let last = ticks.last_mut().expect("it starts with one");
        last.truncate(last.iter().position(|it| matches!(it, Entry::Did(Action::Finish))).unwrap_or(last.len()));
        Ok(Self { name: name.into(), part, number, ticks })
    }

    /// With the files that it holds, or else with the loader's.
    pub fn open(self: &Arc<Self>, mut loader: Loader, uses_own_files: bool) -> Result<Simulation> {
        let mut answers = Answers::new(&self.part.constants);
        for (entry, tick) in self.ticks.iter().zip(0..).flat_map(|(all, tick)| all.iter().map(move |it| (it, tick))) {
            if let Entry::Answer(answer) = entry {
                answers.add(tick, answer.clone());
            }
        }
        let answers = Arc::new(answers);
        for (nth, name) in self.part.functions.iter().enumerate() {
            let answers = answers.clone();
            loader = loader.sync_function(name, move |arguments| answers.give(nth, arguments));
        }
        if uses_own_files {
            loader.project = files::project(&self.part.scene, &self.part.files);
        }
        loader.setup.ignores_scene_input = false;
        let mut simulation = loader.resume(&self.name, &self.part.save)?;
        simulation.input = simulation.recording().cloned();
        let (first_tick, length) = (simulation.tick(), self.ticks.len() as u64 - 1);
        if let (nth, parts @ 2..) = self.number {
            let (from, seconds) = (short(simulation.time()), short(length as f64 / simulation.tick_rate()));
            let news = format!("this is part {nth} of {parts}: {seconds} s, from {from} s on; --part picks another");
            simulation.log.notice(&news);
        }
        let playback = Playback { journal: self.clone(), answers, first_tick, end: first_tick + length, start: None };
        playback.answers.go_to(0, true);
        simulation.playback = Some(playback.clone());
        simulation.play_what_the_game_did();
        simulation.playback = Some(Playback { start: Some(Rc::new(simulation.moment())), ..playback });
        Ok(simulation)
    }
}

impl Playback {
    /// For a copy of the run in another Lua machine.
    pub fn for_a_fork(&self) -> Self {
        Self { start: None, ..self.clone() }
    }
}

impl Simulation {
    /// Call it before each tick.
    pub(crate) fn cue_the_games_answers(&self) {
        self.playback.iter().for_each(|it| it.answers.go_to((self.tick() + 1).saturating_sub(it.first_tick), true));
    }

    pub(crate) fn play_what_the_game_did(&mut self) {
        let Some(playback) = self.playback.clone() else { return };
        let nth = self.tick().saturating_sub(playback.first_tick);
        let entries = playback.journal.ticks.get(nth as usize).filter(|_| self.tick() <= playback.end);
        for entry in entries.into_iter().flatten() {
            match entry {
                // What was refused in the game is refused here, and an edit may have done away with an agent.
                Entry::Did(action) => drop(self.do_again(action)),
                Entry::Hash(hash) if *hash != self.hash() && self.log.is_new("another way".into()) => {
                    let message = format!("by {} s this run has gone another way than the game's", short(self.time()));
                    let hint = "that follows any edit; otherwise look for state that a script keeps outside `memory`, \
                                or a game with another version of Ethogram";
                    self.log.problem(Place::named(&playback.journal.name).warning(message).with_hint(hint));
                }
                _ => {}
            }
        }
        playback.answers.go_to(nth, false);
    }

    /// Goes back to the replay's start. False if there is none.
    pub(crate) fn restart_the_replay(&mut self) -> bool {
        let Some((playback, start)) = self.playback.as_mut().and_then(|it| it.start.clone().map(|start| (it, start)))
        else {
            return false;
        };
        playback.end = playback.first_tick + playback.journal.ticks.len() as u64 - 1;
        self.rewind(&start);
        true
    }

    fn do_again(&mut self, action: &Action) -> Result<()> {
        let agent = |id: &u32| AgentId(*self.world.aliases.get(id).unwrap_or(id));
        let plain = |value: &Value| Data::of(value).with_ids(&|id| agent(&id.0));
        match action {
            Action::Spawn(spawning) => return self.spawn_again(spawning),
            Action::Remove(id) => self.remove(agent(id))?,
            Action::Place(id, at) => self.place(agent(id), at.to_array())?,
            Action::Drive(id, velocity) => self.drive(agent(id), velocity.to_array())?,
            Action::Move(id, at, velocity, facing) => {
                self.move_body(agent(id), at.to_array(), velocity.to_array(), facing.map(Into::into))?
            }
            Action::Release(id) => self.release(agent(id))?,
            Action::Param(id, name, value) => self.set_param(agent(id), name, plain(value))?,
            Action::Memory(id, key, value) => self.set_memory(agent(id), key, plain(value))?,
            Action::Send(id, name, data) => self.send(agent(id), name, plain(data))?,
            Action::Broadcast(to, name, data) => self.broadcast(to, name, plain(data))?,
            Action::TakeMessages => drop(self.take_messages()),
            Action::Set(kind, param, value) => self.set(kind, param, plain(value))?,
            Action::Obstacles(figures) => self.set_obstacles(figures.iter().map(Obstacle::of))?,
            Action::Obstacle(name, figure) => self.set_obstacle(name, figure.as_ref().map(Obstacle::of))?,
            Action::Door(name, is_open) => self.set_door(name, *is_open)?,
            Action::Key(key, is_held) => self.set_key(key.name(), *is_held)?,
            Action::Stick(stick) => self.set_stick(stick.to_array())?,
            Action::Mouse(at) => self.set_mouse(at.map(Into::into)),
            Action::Finish => self.finish(),
        }
        Ok(())
    }

    fn spawn_again(&mut self, Spawning { id, kind, name, personality, params, at, velocity }: &Spawning) -> Result<()> {
        let params = params.iter().map(|(name, value)| (name.clone(), Data::of(value).into_value())).collect();
        let (kind, name, personality) = (kind.clone(), name.clone(), personality.clone());
        let now = self.spawn(Spawn(Birth {
            kind,
            name,
            personality,
            params,
            at: *at,
            velocity: *velocity,
            ..Birth::default()
        }));
        // No agent has the id 0.
        let now = now.map_or(0, |now| now.0);
        self.world.aliases.extend(id.filter(|then| *then != now).map(|then| (then, now)));
        Ok(())
    }
}
