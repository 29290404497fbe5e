//! Kinematic bodies, which a game moves. Their minds steer as usual, but the result is only a desired velocity.

use std::sync::Arc;

use glam::Vec2;
use serde::{Deserialize, Serialize};

use super::{World, signal};
use crate::space::Obstacles;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct KinematicBody {
    /// The velocity that its steering produced in the last tick.
    #[serde(rename = "wish")]
    pub desired_velocity: Vec2,
    /// The game sets its heading, too.
    pub is_aimed: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub crossing: Option<LinkCrossing>,
}

/// The off-mesh link that a kinematic body was on in the last tick. Only the game can take it to the other end.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct LinkCrossing {
    pub name: Arc<str>,
    pub from: Vec2,
    pub to: Vec2,
    /// The share of the link's seconds that has passed.
    pub progress: f32,
}

/// A kinematic body's pose before a tick's moves.
pub(crate) struct KinematicPose {
    agent: usize,
    position: Vec2,
    velocity: Vec2,
    heading: Option<Vec2>,
}

impl World {
    /// Moves an agent out of any obstacle that it is in, unless a game says where it is.
    pub fn free(&mut self, me: usize, obstacles: &Obstacles) {
        let (agents, is_kinematic) = (&self.agents, self.kinematic.contains_key(&self.agents.id[me]));
        let (at, radius) = (agents.position[me], agents.body[me].radius);
        self.agents.position[me] = if is_kinematic { obstacles.bounds.wrap(at) } else { obstacles.eject(at, radius) };
    }

    pub fn kinematic_poses(&mut self, kinematic_poses: &mut Vec<KinematicPose>) {
        let agents = &self.agents;
        kinematic_poses.clear();
        self.kinematic.retain(|&id, kinematic| {
            let pose = agents.find(id).map(|agent| KinematicPose {
                agent,
                position: agents.position[agent],
                velocity: agents.velocity[agent],
                heading: kinematic.is_aimed.then_some(agents.heading[agent]),
            });
            pose.map(|pose| kinematic_poses.push(pose)).is_some()
        });
    }

    /// Undoes the moves that kinematic bodies have just made, and keeps each as a desired velocity.
    pub fn keep_desired_velocities(&mut self, kinematic_poses: &[KinematicPose]) {
        for (kinematic, pose) in self.kinematic.values_mut().zip(kinematic_poses) {
            (kinematic.desired_velocity, kinematic.crossing) = (self.agents.velocity[pose.agent], None);
        }
        self.put_back(kinematic_poses, false);
    }

    /// Restores the poses. With `are_firm`, other bodies yield to these as they do to any driven body.
    pub fn put_back(&mut self, kinematic_poses: &[KinematicPose], are_firm: bool) {
        let agents = &mut self.agents;
        for &KinematicPose { agent, position, velocity, heading } in kinematic_poses {
            (agents.position[agent], agents.velocity[agent]) = (position, velocity);
            agents.heading[agent] = heading.unwrap_or(agents.heading[agent]);
            agents.signals[agent] &= !signal::CONTROLLED;
            agents.signals[agent] |= if are_firm { signal::CONTROLLED } else { 0 };
        }
    }
}
