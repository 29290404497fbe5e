//! Bodies that a game moves. Their minds steer as usual, and the move that this comes to is only a wish.

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::{World, signal};
use crate::space::Obstacles;

#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Carried {
    /// The velocity that its steering came to in the last tick.
    pub wish: Vec2,
    /// The game says which way it faces, too.
    pub is_aimed: bool,
}

/// How one stood before a tick's moves.
pub(crate) struct Stance {
    agent: usize,
    position: Vec2,
    velocity: Vec2,
    heading: Option<Vec2>,
}

impl World {
    /// Moves an agent out of any obstacle that it is in, unless a game says where it is.
    pub fn free(&mut self, me: usize, obstacles: &Obstacles) {
        let (agents, is_carried) = (&self.agents, self.carried.contains_key(&self.agents.id[me]));
        let (at, radius) = (agents.position[me], agents.body[me].radius);
        self.agents.position[me] = if is_carried { obstacles.bounds.wrap(at) } else { obstacles.eject(at, radius) };
    }

    pub fn stances(&mut self, stances: &mut Vec<Stance>) {
        let agents = &self.agents;
        stances.clear();
        self.carried.retain(|&id, carried| {
            let stance = agents.find(id).map(|agent| Stance {
                agent,
                position: agents.position[agent],
                velocity: agents.velocity[agent],
                heading: carried.is_aimed.then_some(agents.heading[agent]),
            });
            stance.map(|stance| stances.push(stance)).is_some()
        });
    }

    /// Takes back the moves that they have just made, and keeps each as a wish.
    pub fn keep_wishes(&mut self, stances: &[Stance]) {
        self.carried.values_mut().zip(stances).for_each(|(it, stance)| it.wish = self.agents.velocity[stance.agent]);
        self.put_back(stances, false);
    }

    /// While they are `firm`, other bodies give way to them as to any that is driven.
    pub fn put_back(&mut self, stances: &[Stance], are_firm: bool) {
        let agents = &mut self.agents;
        for &Stance { agent, position, velocity, heading } in stances {
            (agents.position[agent], agents.velocity[agent]) = (position, velocity);
            agents.heading[agent] = heading.unwrap_or(agents.heading[agent]);
            agents.signals[agent] &= !signal::CONTROLLED;
            agents.signals[agent] |= if are_firm { signal::CONTROLLED } else { 0 };
        }
    }
}
