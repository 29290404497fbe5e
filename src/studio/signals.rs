//! Sounds and messages in the world. Each arrives within a tick, so it is drawn travelling for a moment afterwards.

use std::collections::VecDeque;

use glam::Vec2;

use crate::diagnostic::plain;
use crate::mind::event_names::OF_AGENTS;
use crate::shape::{Colour, Shape};
use crate::simulation::inspect::traffic::{Arrival, Deliveries, Traffic};
use crate::simulation::{AgentId, Inspector, Observer};
use crate::world::Recipient;

/// Seconds that it takes on its way, and that it is shown for in all.
const TRAVEL: f32 = 0.3;
const SHOWN: f32 = 0.9;
/// Signals that are kept and drawn, and receivers that are drawn of each.
const KEPT: usize = 2000;
const DRAWN: usize = 150;
const RECEIVERS: usize = 40;
const SOUND: Colour = Colour::rgb(0xf59e5b);
const MESSAGE: Colour = Colour::BLUE;

#[derive(Default)]
pub(super) struct Signals {
    traffic: Traffic,
    /// Each with the tick that it arrived by, oldest first.
    recent: VecDeque<(u32, Arrival)>,
}

impl Observer for Signals {
    fn delivered(&mut self, messages: Deliveries) {
        self.traffic.note(messages);
    }

    fn ticked(&mut self, run: Inspector) {
        let clock = run.run_clock();
        self.recent.retain(|(tick, _)| *tick < clock.tick && clock.since(*tick) < SHOWN.into());
        // What an agent sees or touches has not travelled.
        let is_sent = |it: &&Arrival| &*it.name == "told" || it.is_sound || !OF_AGENTS.contains(&&*it.name);
        self.recent.extend(self.traffic.arrivals(run.tick()).iter().filter(is_sent).map(|it| (clock.tick, it.clone())));
        self.recent.drain(..self.recent.len().saturating_sub(KEPT));
    }
}

impl Signals {
    /// Those to or from some agents, or with `None` everyone's. `pen` is a point's size.
    pub fn draw(&self, run: Inspector, only: Option<&[u32]>, pen: f32, shapes: &mut Vec<Shape>) {
        let bounds = &run.terrain().bounds;
        let counts = |id: u32| only.is_none_or(|only| only.contains(&id));
        let mut labelled = Vec::<Vec2>::new();
        let mut label = |at: Vec2, text: String, colour: Colour| {
            let is_clear = labelled.iter().all(|other| (at - *other).abs().cmpgt(Vec2::new(40.0, 13.0) * pen).any());
            is_clear.then(|| {
                labelled.push(at);
                Shape::Text { at: at + Vec2::Y * 16.0 * pen, text: plain(&text).into(), size: 13.0, colour }
            })
        };
        let is_shown = |it: &Arrival| counts(it.sender.unwrap_or(0)) || it.receivers.iter().any(|(id, _)| counts(*id));
        for (tick, arrival) in self.recent.iter().rev().filter(|(_, it)| is_shown(it)).take(DRAWN) {
            let age = run.run_clock().since(*tick) as f32;
            // It has set out by the first tick, so that a pause on it shows something.
            let gone = (0.25 + 0.75 * age / TRAVEL).min(1.0);
            let colour = if arrival.is_sound { SOUND } else { MESSAGE }.faded((2.0 - 2.0 * age / SHOWN).min(1.0));
            for &(_, to) in arrival.receivers.iter().take(RECEIVERS) {
                let from = arrival.origin.map_or(to - Vec2::Y * 40.0 * pen, |from| to + bounds.offset(to, from));
                shapes.push(Shape::Line { from, to, width: 1.0, colour: colour.faded(0.5) });
                shapes.push(Shape::Disc { at: from.lerp(to, gone), radius: 2.8 * pen, colour });
            }
            let Some(at) = arrival.origin.or(arrival.receivers.first().map(|(_, at)| *at)) else { continue };
            let waves = arrival.reach.iter().flat_map(|reach| [1.0, 0.94, 0.88].map(|share| reach * gone * share));
            shapes.extend(waves.take(if arrival.is_sound { 3 } else { 1 }).map(|radius| Shape::Ring {
                at,
                radius,
                colour,
            }));
            shapes.extend(label(at, arrival.name.to_string(), colour));
        }
        for message in run.pending_messages().iter().filter(|it| it.due > run.clock().tick).take(DRAWN) {
            let to = if let Recipient::Agent { id, .. } = message.to { run.agent(AgentId(id)) } else { None };
            let mut ids = message.from.iter().map(|from| from.id).chain(to.map(|to| to.id().0));
            let (Some(from), colour) = (message.position.filter(|_| ids.any(counts)), MESSAGE.faded(0.6)) else {
                continue;
            };
            shapes.extend(to.map(|to| Shape::Arrow {
                from,
                to: from + bounds.offset(from, to.position().into()),
                colour,
            }));
            let left = f64::from(message.due - run.clock().tick) / run.clock().rate;
            shapes.extend(label(from, format!("{} in {left:.1} s", message.name), colour));
        }
    }
}
