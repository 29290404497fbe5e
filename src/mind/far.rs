//! AI level of detail (`when_far`): thinking less often while far from the player.

use std::sync::Arc;

use super::{Scripts, Turn};
use crate::diagnostic::Result;
use crate::sense::{Meaning, View};
use crate::steering::{Builder, Number};
use crate::value::{Fields, Key, Value};
use crate::world::Cell;

pub(crate) const WHEN_FAR: &[Key] = &[
    Key::optional("beyond", "units", "The agent is far while the player is beyond this distance. Required."),
    Key::number("think_every", 1.0, "s", "While the agent is far, it thinks, scores and runs trees at this interval."),
    Key::other("from", "string", "A kind, a tag, a name or a marker to measure from, in place of the player."),
];

#[derive(Clone)]
pub(crate) struct WhenFar {
    pub beyond: Number,
    pub think_every: Number,
    /// The name as written, and what it resolves to.
    pub from: Option<(Arc<str>, Meaning)>,
}

impl WhenFar {
    /// A state inherits its parent's rule, unless it has its own or says `false`.
    pub(super) fn parse(state: &Fields, outer: Option<&Self>, builder: &mut Builder) -> Result<Option<Self>> {
        let example = "write when_far = { beyond = 600, think_every = 1 }";
        let fields = match state.get("when_far") {
            None => return Ok(outer.cloned()),
            Some(Value::Flag(false)) => return Ok(None),
            Some(Value::Table(_)) => state.fields("when_far", "a setting of `when_far`", WHEN_FAR)?,
            Some(_) => return Err(state.wrong("when_far", "a table, or false").with_hint(example)),
        };
        if fields.get("beyond").is_none() {
            return Err(fields.place.error("`when_far` needs a distance").with_hint(example));
        }
        let from = fields.text("from")?.map(|name| {
            builder.check_name(&name, &fields.at("from"));
            let meaning = builder.around.names.target(&name);
            (name, meaning)
        });
        let (beyond, think_every) = (builder.number(&fields, "beyond")?, builder.number(&fields, "think_every")?);
        Ok(Some(Self { beyond, think_every, from }))
    }

    /// Whether an agent is far. `None` while there is nothing to measure from.
    pub fn is_far(&self, view: View, me: usize) -> Option<bool> {
        let (eye, beyond) = (view.eye(me), self.beyond.of_params(&view.world.agents.params[me]));
        let grids = |kinds: &[u16]| {
            let mut grids = kinds.iter().map(|&kind| &view.index.grids[kind as usize]);
            let is_anyone = grids.clone().any(|grid| !grid.agents().is_empty());
            is_anyone.then(|| !grids.any(|grid| grid.has_within(eye.position, beyond, &view.terrain.bounds)))
        };
        match self.from.as_ref().map(|(_, meaning)| meaning) {
            Some(Meaning::Kinds(kinds)) => grids(kinds),
            Some(meaning) => eye.locate(meaning, None).map(|spot| spot.offset.length_squared() > beyond * beyond),
            None => {
                let players = &view.index.players;
                (!players.agents().is_empty()).then(|| !players.has_within(eye.position, beyond, &view.terrain.bounds))
            }
        }
    }
}

impl<S: Scripts> Turn<'_, '_, S> {
    /// Call this when thinking is due, which is every `period` ticks. `skipped` counts the ticks of skipped updates,
    /// and their time is added to the next update that runs.
    #[inline(never)]
    pub(super) fn thinks_this_time(&mut self, rule: Option<&WhenFar>, period: u32, skipped: Cell) -> bool {
        let (clock, agents) = (self.context.world.clock, &self.context.world.agents);
        let is_skipped = rule.is_some_and(|rule| {
            let thoughts = (clock.ticks(self.number(rule.think_every)) / period).max(1);
            let nth = clock.tick.wrapping_add(agents.id[self.me]) / period;
            let is_newborn = agents.born[self.me] == clock.tick;
            !nth.is_multiple_of(thoughts) && !is_newborn && rule.is_far(self.context.view(), self.me) == Some(true)
        });
        let ticks = self.row().bits(skipped).saturating_add(period);
        self.row().set_bits(skipped, if is_skipped { ticks } else { 0 });
        if !is_skipped {
            self.dt = f64::from(ticks) / clock.rate;
        }
        !is_skipped
    }
}
