//! The Lua API for an agent's senses and spatial queries.

use smallvec::SmallVec;

use super::frame::{CallResult, ErrorMessage, Frame, Id};
use crate::script::lua::stack;
use crate::script::runtime::query_results;
use crate::sense::{Meaning, Seen, Spot};
use crate::space::maths::turned;
use crate::steering::slot::Held;
use crate::value::Range;

impl<'s> Frame<'_, 's> {
    /// Where the first argument is, as far as this agent knows.
    pub fn spot(&mut self) -> Result<Option<Spot>, ErrorMessage> {
        if self.lua.type_of(2) == stack::FUNCTION {
            self.lua.push_copy(2);
            self.lua.push_copy(1);
            self.reenter(|lua| lua.call(1, 1));
            self.lua.replace(2);
        }
        if self.is_a_best(2) {
            let pick = self.ask_best()?;
            query_results::push_held(
                self.lua,
                pick.map_or(Ok(Held::Nothing), |it| self.context().map(|context| context.target_of(it.0)))?,
            );
            self.lua.replace(2);
        }
        let (context, me) = self.me()?;
        let meaning = match self.lua.type_of(2) {
            stack::NIL => return Ok(None),
            stack::AGENT => {
                return Ok(self
                    .lua
                    .agent(2)
                    .and_then(|id| context.world.agents.find(id))
                    .map(|it| context.view().eye(me).spot_of(it)));
            }
            stack::STRING => self.warn_if_unknown(context.registry.names.target(&self.text(2)?)),
            stack::VECTOR => Meaning::Point(self.vector(2)?),
            _ => return Err(self.wrong(2, "a name, a vec or an agent")),
        };
        let context = self.context()?;
        Ok(context.view().eye(me).locate(&meaning, context.kind(me).recall))
    }

    /// The kinds that the first argument names, or else the one agent.
    #[inline(always)]
    pub fn named_agents(&mut self) -> Result<(&'s [u16], Option<usize>), ErrorMessage> {
        let names = &self.context()?.registry.names;
        if !self.lua.is_true(2) {
            return Ok((&names.everyone, None));
        }

        // Usually it is a kind, and there are only a few.
        match names.kinds.iter().take(8).position(|kind| self.lua.is_text(2, kind)) {
            Some(kind) if names.is_alone.get(kind) == Some(&true) => Ok((&names.everyone[kind..=kind], None)),
            _ => self.look_up_named_agents(),
        }
    }

    fn look_up_named_agents(&mut self) -> Result<(&'s [u16], Option<usize>), ErrorMessage> {
        let (names, name) = (&self.context()?.registry.names, self.text(2)?);
        if let Some(kinds) = names.groups.get(&*name).or_else(|| names.groups.get(&*name.to_lowercase())) {
            return Ok((kinds, None));
        }
        self.warn_if_unknown(Meaning::Named(name.as_str().into()));
        Ok((&[], self.context()?.world.find_named(&name)))
    }
}

pub(super) fn nearest_seen(frame: &mut Frame) -> CallResult {
    let (me, (kinds, named)) = (frame.me()?.1, frame.named_agents()?);
    let (context, within) = (frame.context()?, frame.number_or(3, f64::INFINITY)?.max(0.0) as f32);
    let eye = context.view().eye(me);
    let seen = named.map_or_else(|| eye.nearest(kinds, within), |named| eye.look_at(named, within));
    frame.give(seen.map(|seen| Id(context.world.agents.id[seen.agent])))
}

pub(super) fn visible(frame: &mut Frame) -> CallResult {
    let (me, (kinds, named)) = (frame.me()?.1, frame.named_agents()?);
    let (context, within) = (frame.context()?, frame.number_or(3, f64::INFINITY)?.max(0.0) as f32);
    let eye = context.view().eye(me);
    let mut all: SmallVec<[Seen; 32]> = named.and_then(|named| eye.look_at(named, within)).into_iter().collect();
    eye.each_seen(kinds, within, |seen| all.push(seen));
    all.sort_unstable_by_key(Seen::order);
    frame.give(all.iter().map(|seen| Id(context.world.agents.id[seen.agent])).collect::<Vec<_>>())
}

pub(super) fn recall(frame: &mut Frame) -> CallResult {
    // This also calls a function that stands for the target.
    let spot = frame.spot()?;
    let (context, me) = frame.me()?;
    let (world, text) = (&*context.world, frame.lua.text(2));
    let (id, name) = match (frame.lua.agent(2), text.as_deref()) {
        (Some(id), _) => (Some(id), world.agents.find(id).and_then(|agent| world.agents.name(agent))),
        (_, Some(name)) if matches!(context.registry.names.target(name), Meaning::Named(_)) => {
            (world.named.get(name).copied(), Some(name))
        }
        _ => return frame.give(spot.map(|spot| spot.position)),
    };
    frame.give(context.view().eye(me).recall_of(id, name, context.kind(me).recall))
}

pub(super) fn ray(frame: &mut Frame) -> CallResult {
    let (context, me) = frame.me()?;
    let (angle, reach) = (frame.number_in(2, Range::ANY)?, frame.number(3)?.max(0.0));
    let agents = &context.world.agents;
    let hit = context.terrain.obstacles.raycast(
        agents.position[me],
        turned(agents.heading[me], angle),
        reach.min(crate::limits::MAGNITUDE) as f32,
        0.0,
    );
    frame.give(hit.map_or(reach, |hit| hit.distance.into()))?;
    hit.map_or(Ok(1), |hit| frame.give(hit.normal).map(|_| 2))
}

pub(super) fn inside(frame: &mut Frame) -> CallResult {
    let (context, me) = frame.me()?;
    let zone = frame.named(2, "zone", context.terrain.landmarks.zones.iter())?;
    frame.give(context.terrain.is_inside(zone, context.world.agents.position[me]))
}

pub(super) fn is(frame: &mut Frame) -> CallResult {
    let (me, (kinds, _), context) = (frame.me()?.1, frame.named_agents()?, frame.context()?);
    let is_named = context.world.agents.name(me).is_some_and(|name| frame.lua.is_text(2, name));
    frame.give(is_named || context.answers_to(me, &frame.lua.text(2).unwrap_or_default(), kinds))
}

pub(super) fn rank(frame: &mut Frame) -> CallResult {
    let target = frame.spot()?;
    let (context, me) = frame.me()?;
    let (kinds, one) = if frame.has(3) {
        frame.lua.push_copy(3);
        frame.lua.replace(2);
        frame.named_agents()?
    } else {
        (&context.registry.names.groups[&context.kind(me).name][..], None)
    };
    let (context, Some(target)) = (frame.context()?, target) else { return frame.give(f32::INFINITY) };
    let (world, bounds) = (&*context.world, &context.terrain.bounds);
    // The older of two that are equally near comes first, so no two have the same rank.
    let order = |agent: usize| (bounds.offset(target.position, world.agents.position[agent]).length_squared(), agent);
    let (own, mut ahead) = (order(me), SmallVec::<[usize; 16]>::from_iter(one));
    for grid in kinds.iter().map(|&kind| &context.index.grids[kind as usize]) {
        let reach = own.0.sqrt() * 1.001 + 1e-3;
        grid.within(bounds.wrap(target.position), reach, bounds, |slot, _, _| ahead.push(grid.agents()[slot] as usize));
    }
    ahead.retain(|other| order(*other) < own && Some(*other) != target.agent);
    ahead.sort_unstable();
    ahead.dedup();
    frame.give(1.0 + ahead.len() as f64)
}
