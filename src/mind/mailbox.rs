//! Message delivery: finds the receivers of each message that is due.

use std::cell::RefCell;
use std::collections::HashMap;

use super::receive::Taker;
use super::{DecisionContext, Kind, Sightings, event_names, events};
use crate::diagnostic::{Diagnostic, Place};
use crate::limits;
use crate::sense::Meaning;
use crate::world::{DIRECTOR, Message, Recipient};

/// One tick's messages. Each agent gets its events first, then messages in the order they were sent.
#[derive(Default)]
pub(crate) struct Mailbox {
    pub messages: Vec<Message>,
    /// An agent's index and a message's, sorted.
    pub deliveries: Vec<(u32, u32)>,
    pub(super) for_director: Vec<(u32, u32)>,
    /// This tick's `suspect` events, as the observer's index and the suspect's id.
    pub suspicions: Vec<(usize, u32)>,
    pub sightings: Sightings,
    /// The messages that `receive` nodes have taken, by the agent, the message and the taker. Each has the id of the
    /// last task to have started by then.
    pub(super) taken: RefCell<HashMap<(u32, u32, Taker), u32>>,
}

impl Mailbox {
    /// The deliveries to an agent, or to the director.
    pub(super) fn mail_for(&self, runner: usize) -> &[(u32, u32)] {
        let before = |runner: usize| self.deliveries.partition_point(|delivery| (delivery.0 as usize) < runner);
        if runner == DIRECTOR { &self.for_director } else { &self.deliveries[before(runner)..before(runner + 1)] }
    }

    pub(super) fn collect(&mut self, context: &mut DecisionContext) {
        self.messages.clear();
        self.deliveries.clear();
        self.for_director.clear();
        self.taken.get_mut().clear();
        events::suspect(context, self.suspicions.drain(..), &mut self.messages);
        let most = limits::DELIVERIES_PER_TICK + limits::DELIVERIES_PER_AGENT * context.world.agents.len();
        events::notice(context, &mut self.sightings, most, &mut self.messages);
        context.world.pending.departed.clear();
        let tick = context.world.clock.tick;
        self.messages.extend(context.world.pending.messages.extract_if(.., |message| message.due <= tick));
        for (nth, message) in (0..).zip(&self.messages) {
            match message.to {
                Recipient::Director => self.for_director.push((DIRECTOR as u32, nth)),
                Recipient::Game if context.world.pending.for_game.len() < limits::MESSAGES => {
                    context.world.pending.for_game.push(message.clone());
                }
                _ => {
                    let first = self.deliveries.len();
                    recipients(context, message, |agent| self.deliveries.push((agent, nth)));
                    let is_idle = |&mut (agent, _): &mut (u32, u32)| !context.learn_from(agent as usize, message);
                    self.deliveries.extract_if(first.., is_idle).for_each(drop);
                }
            }
            if self.deliveries.len() > most {
                context.log.problem(too_many(context, message, most));
                break;
            }
        }
        self.deliveries.sort_unstable();
    }
}

fn too_many(context: &DecisionContext, last: &Message, most: usize) -> Diagnostic {
    let (is_an_event, sender) = (event_names::OF_AGENTS.contains(&&*last.name), last.from.as_ref().map(|from| from.id));
    let (culprit, hint) = match last.to {
        Recipient::Agent { id, .. } if is_an_event => (Some(id), "spread the agents out, or shorten their `sight`"),
        _ => (sender, "send less often, or give the message a `within`"),
    };
    let kind = culprit.and_then(|id| context.world.agents.find(id)).map(|agent| context.kind(agent));
    let place = kind.map_or(Place::named("messages"), |kind| kind.state(0).place.word(&last.name));
    place.error(format!("over {most} messages were due in one tick; the rest are dropped")).with_hint(hint)
}

/// The fraction of a sound's range that is left after the walls between it and an agent.
fn unmuffled(context: &DecisionContext, agent: usize, sound: &Message) -> f32 {
    let (agents, terrain) = (&context.world.agents, &context.terrain);
    let (muffle, at) =
        (context.kind(agent).state(agents.state[agent]).body.muffle(&agents.params[agent]), agents.position[agent]);
    let from = sound.position.filter(|_| muffle > 0.0);
    let walls = from.map_or(0, |from| terrain.obstacles.walls_between(at, terrain.bounds.offset(at, from)));
    (0..walls).fold(1.0, |left, _| left * (1.0 - muffle))
}

fn recipients(context: &DecisionContext, message: &Message, mut deliver: impl FnMut(u32)) {
    let (agents, names, bounds) = (&context.world.agents, &context.registry.names, &context.terrain.bounds);
    let (meaning, within, loudness) = match &message.to {
        Recipient::Agent { within, .. } => (None, *within, None),
        Recipient::Crowd { what, within } => (what.as_ref().map(|what| names.company(what)), *within, None),
        Recipient::Listeners { loudness } => (None, f32::INFINITY, Some(*loudness)),
        Recipient::Held { id } => return agents.find(*id).into_iter().for_each(|agent| deliver(agent as u32)),
        Recipient::Director | Recipient::Game => return,
    };
    let is_for_one = matches!(message.to, Recipient::Agent { .. }) || matches!(meaning, Some(Meaning::Named(_)));
    let mut offer = |agent: usize| {
        let distance = message.position.map_or(0.0, |from| bounds.offset(from, agents.position[agent]).length());
        let hears = |loudness: f32| {
            let reach = agents.body[agent].hearing * loudness;
            agents.body[agent].hearing > 0.0
                && distance <= reach
                && distance <= reach * unmuffled(context, agent, message)
        };
        // Only a message to one agent comes back to its sender.
        let is_echo = !is_for_one && message.from.as_ref().is_some_and(|from| from.id == agents.id[agent]);
        if !is_echo && distance <= within && loudness.is_none_or(hears) {
            deliver(agent as u32);
        }
    };
    let kinds = match &meaning {
        _ if let Recipient::Agent { id, .. } = message.to => return agents.find(id).into_iter().for_each(offer),
        Some(Meaning::Kinds(kinds)) => kinds,
        Some(Meaning::Named(name)) => return context.world.find_named(name).into_iter().for_each(offer),
        _ => &names.everyone,
    };
    let has_a_use = |kind: &Kind| {
        kind.handles(&message.name) || message.report.is_some() || (loudness.is_some() && !kind.watched.is_empty())
    };
    for kind in
        kinds.iter().map(|&kind| kind as usize).filter(|&kind| context.registry.kinds.get(kind).is_none_or(has_a_use))
    {
        let reach = loudness.map_or(within, |loudness| context.index.keenest_hearing(agents, kind) * loudness);
        let grid = &context.index.grids[kind];
        match message.position.filter(|_| reach.is_finite()) {
            Some(from) => grid.within(from, reach * 1.0001, bounds, |slot, _, _| offer(grid.agents()[slot] as usize)),
            None => grid.agents().iter().for_each(|&agent| offer(agent as usize)),
        }
    }
}
