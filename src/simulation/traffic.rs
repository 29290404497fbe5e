//! The messages and sounds of the last tick, for whoever is watching the run.

use std::sync::Arc;

use glam::Vec2;

use super::Simulation;
use crate::world::Recipient;

#[derive(Clone)]
pub(crate) struct Arrival {
    pub name: Arc<str>,
    pub sender: Option<u32>,
    pub origin: Option<Vec2>,
    /// How far it could carry, if there is an end to that. For a sound, it is to the keenest ears.
    pub reach: Option<f32>,
    pub is_sound: bool,
    /// Each with where it was.
    pub receivers: Vec<(u32, Vec2)>,
}

#[derive(Default)]
pub(crate) struct Traffic {
    /// The tick that they are of, counted once it is finished. A rewind leaves them behind.
    tick: u64,
    arrivals: Vec<Arrival>,
}

impl Simulation {
    /// Call it once the agents have decided, while they still have the indices that the mailbox knows them by.
    pub(super) fn note_traffic(&mut self) {
        let (tick, agents, mailbox) = (self.tick() + 1, &self.world.agents, &self.scratch.mailbox);
        let Some(traffic) = &mut self.traffic else { return };
        let kinds = 0..self.program.cast.kinds.len();
        let keenest = || kinds.clone().map(|kind| self.index.keenest_hearing(agents, kind)).fold(0.0, f32::max);
        let arrivals = mailbox.messages.iter().map(|message| Arrival {
            name: message.name.clone(),
            sender: message.from.as_ref().map(|from| from.id),
            origin: message.position,
            reach: match message.to {
                Recipient::Listeners { loudness } => Some(loudness * keenest()),
                Recipient::Crowd { within, .. } => Some(within).filter(|within| within.is_finite()),
                _ => None,
            },
            is_sound: matches!(message.to, Recipient::Listeners { .. }),
            receivers: Vec::new(),
        });
        *traffic = Traffic { tick, arrivals: arrivals.collect() };
        for &(agent, nth) in &mailbox.deliveries {
            traffic.arrivals[nth as usize].receivers.push((agents.id[agent as usize], agents.position[agent as usize]));
        }
    }

    /// There are none unless `traffic` has been switched on.
    pub(crate) fn arrivals(&self) -> &[Arrival] {
        self.traffic.as_ref().filter(|traffic| traffic.tick == self.tick()).map_or(&[], |traffic| &traffic.arrivals)
    }
}
