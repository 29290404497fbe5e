//! The messages and sounds of a tick, for an observer.

use std::sync::Arc;

use glam::Vec2;

use crate::simulation::run::Run;
use crate::world::Recipient;

#[derive(Clone)]
pub(crate) struct Arrival {
    pub name: Arc<str>,
    pub sender: Option<u32>,
    pub origin: Option<Vec2>,
    /// Its range, if that is finite. A sound's is for the agent with the best hearing.
    pub reach: Option<f32>,
    pub is_sound: bool,
    /// Each receiver's id and position.
    pub receivers: Vec<(u32, Vec2)>,
}

/// The messages of the tick that is running. It costs nothing until a `Traffic` notes it.
#[derive(Clone, Copy)]
pub(crate) struct Deliveries<'a> {
    /// Its agents still have the indices that the mailbox knows them by.
    pub(in crate::simulation) run: &'a Run,
}

/// The messages of the last tick that was noted.
#[derive(Clone, Default)]
pub(crate) struct Traffic {
    /// The run's tick count once that tick has finished.
    tick: u64,
    arrivals: Vec<Arrival>,
}

impl Traffic {
    pub fn note(&mut self, Deliveries { run }: Deliveries) {
        let (agents, mailbox) = (&run.world.agents, run.mailbox());
        let kinds = 0..run.program.registry.kinds.len();
        let keenest = || kinds.clone().map(|kind| run.index.keenest_hearing(agents, kind)).fold(0.0, f32::max);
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
        *self = Self { tick: run.tick() + 1, arrivals: arrivals.collect() };
        for &(agent, nth) in &mailbox.deliveries {
            self.arrivals[nth as usize].receivers.push((agents.id[agent as usize], agents.position[agent as usize]));
        }
        let mut are_new = mailbox.messages.iter().map(|message| !matches!(message.to, Recipient::Held { .. }));
        self.arrivals.retain(|_| are_new.next() == Some(true));
    }

    /// Empty if the run is at another tick, as it is after a rewind.
    pub fn arrivals(&self, tick: u64) -> &[Arrival] {
        if self.tick == tick { &self.arrivals } else { &[] }
    }
}
