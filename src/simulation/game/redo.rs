//! Replay playback: repeating a game's recorded calls. What the game did after a tick is done at the end of that tick,
//! so that whatever looks at the run between ticks sees what the next one will.

use super::{Obstacle, Spawn};
use crate::diagnostic::Result;
use crate::simulation::replay::format::{Action, Entry, Spawning};
use crate::simulation::{AgentId, Data, Simulation};
use crate::value::Value;
use crate::world::Birth;

impl Simulation {
    pub(in crate::simulation) fn play_what_the_game_did(&mut self) {
        let Some(playback) = self.playback.clone() else { return };
        let tick = self.tick();
        for entry in playback.entries(tick) {
            match entry {
                // What was refused in the game is refused here, and an edit may have removed an agent.
                Entry::Did(action) => drop(self.do_again(action)),
                Entry::Hash(hash) => playback.check_hash(&mut self.run, *hash),
                Entry::Step | Entry::Answer(_) => {}
            }
        }
        playback.finish_tick(tick);
    }

    fn do_again(&mut self, action: &Action) -> Result<()> {
        let agent = |id: &u32| AgentId(*self.run.world.aliases.get(id).unwrap_or(id));
        let plain = |value: &Value| Data::of(value).with_ids(&|id| agent(&id.0));
        match action {
            Action::Spawn(spawning) => return self.spawn_again(spawning),
            Action::Remove(id) => self.remove(agent(id))?,
            Action::Take(id) => drop(self.take(agent(id))?),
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

    fn spawn_again(&mut self, spawning: &Spawning) -> Result<()> {
        let Spawning { id, kind, name, personality, params, at, velocity, saved } = spawning;
        let Spawn { birth, saved } = saved.as_ref().map_or(Ok(Spawn::new(kind)), |bytes| Spawn::taken(bytes))?;
        let params = params.iter().map(|(name, value)| (name.clone(), Data::of(value).into_value())).collect();
        let (kind, name, personality) = (kind.clone(), name.clone(), personality.clone());
        let birth = Birth { kind, name, personality, params, at: *at, velocity: *velocity, ..birth };
        let now = self.spawn(Spawn { birth, saved });
        // No agent has the id 0.
        let now = now.map_or(0, |now| now.0);
        self.run.world.aliases.extend(id.filter(|then| *then != now).map(|then| (then, now)));
        Ok(())
    }
}
