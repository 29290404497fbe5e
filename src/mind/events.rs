//! Engine events: zones, contact, sight and pathfinding failure. Only kinds with a handler pay for them.

use std::sync::Arc;

use glam::Vec2;

use super::kind::HandledEvents;
use super::{DecisionContext, Sightings};
use crate::value::Value;
use crate::world::{DIRECTOR, Extras, Message, Passed, Recipient, signal};

/// Solid bodies rest a little apart, and must still count as touching.
pub(super) const TOUCH_SLACK: f32 = 1.05;

impl DecisionContext<'_> {
    /// False for an event that tells of an agent that has been removed earlier in this tick.
    pub(super) fn is_still_news(&mut self, me: usize, message: &Message) -> bool {
        if self.world.pending.removals.is_empty() {
            return true;
        }
        let id = match (message.report.as_deref(), &message.from) {
            (Some(&(id, _)), _) => id,
            (_, Some(from)) if matches!(&*message.name, "see" | "suspect") && message.data == Value::Nil => from.id,
            _ => return true,
        };
        let is_there = self.world.find_living(id).is_some();
        if !is_there && &*message.name == "see" && me != DIRECTOR {
            // It was never seen, so it will not be lost.
            self.world.agents.extras_mut(me).seeing.retain(|seen| *seen != id);
        }
        is_there
    }
}

pub(super) fn suspect(
    context: &DecisionContext,
    suspicions: impl Iterator<Item = (usize, u32)>,
    messages: &mut Vec<Message>,
) {
    let agents = &context.world.agents;
    messages.extend(suspicions.filter(|&(me, _)| context.kind(me).handles("suspect")).map(|(me, id)| Message {
        name: "suspect".into(),
        from: Some(context.sender(id)),
        position: agents.find(id).map(|other| agents.position[other]),
        data: Value::Nil,
        to: Recipient::Agent { id: agents.id[me], within: f32::INFINITY },
        due: context.world.clock.tick,
        report: None,
    }));
}

/// Events whose number grows with the square of a crowd stop just past `most`.
pub(super) fn notice(
    context: &mut DecisionContext,
    sightings: &mut Sightings,
    most: usize,
    messages: &mut Vec<Message>,
) {
    sightings.sort_out(context.world.agents.len());
    let (registry, index, nothing) = (context.registry, context.index, Extras::default());
    let (mut widest, mut ids, mut zones) = (None, Vec::new(), Vec::new());
    for (kind, members) in registry.kinds.iter().zip(&index.members) {
        let wants = kind.wants;
        if wants == HandledEvents::default() {
            continue;
        }
        let [see, lose] = ["see", "lose"].map(|event| kind.handled(event).cloned());
        for me in members.iter().map(|&me| me as usize) {
            let (to, due) =
                (Recipient::Agent { id: context.world.agents.id[me], within: f32::INFINITY }, context.world.clock.tick);
            let mut send = |context: &DecisionContext, name: Arc<str>, from: Option<u32>, data: Value| {
                if messages.len() > most {
                    return;
                }
                let agents = &context.world.agents;
                let position = from.map_or(Some(me), |id| agents.find(id)).map(|agent| agents.position[agent]);
                messages.push(Message {
                    name,
                    from: from.map(|id| context.sender(id)),
                    position,
                    data,
                    to: to.clone(),
                    due,
                    report: None,
                });
            };
            let has_passed =
                wants.passings() && context.world.agents.extras(me).is_some_and(|extras| !extras.passed.is_empty());
            let passed = if has_passed {
                std::mem::take(&mut context.world.agents.extras_mut(me).passed)
            } else {
                Passed::default()
            };
            for (zone, event) in passed.zones.iter().flat_map(|zone| [(zone, "enter_zone"), (zone, "leave_zone")]) {
                send(context, event.into(), None, Value::Text(zone.clone()));
            }
            passed.agents.iter().for_each(|&id| send(context, "touch".into(), Some(id), Value::Nil));
            if wants.zones {
                let inside = context
                    .terrain
                    .landmarks
                    .zones
                    .iter()
                    .filter(|(_, zone)| context.terrain.is_inside(zone, context.world.agents.position[me]));
                zones.clear();
                zones.extend(inside.map(|(name, _)| Arc::clone(name)));
                let before = &context.world.agents.extras(me).unwrap_or(&nothing).zones;
                if *before != zones {
                    missing(before, &zones)
                        .for_each(|zone| send(context, "leave_zone".into(), None, Value::Text(zone.clone())));
                    missing(&zones, before)
                        .for_each(|zone| send(context, "enter_zone".into(), None, Value::Text(zone.clone())));
                    context.world.agents.extras_mut(me).zones.clone_from(&zones);
                }
            }
            if wants.touch {
                let agents = &context.world.agents;
                let widest =
                    *widest.get_or_insert_with(|| agents.body.iter().map(|body| body.radius).fold(0.0, f32::max));
                let reach = |other: f32| (agents.body[me].radius + other) * TOUCH_SLACK;
                ids.clear();
                context.view().eye(me).around(&registry.names.everyone, reach(widest), |other| {
                    let is_near = other.squared.sqrt() <= reach(agents.body[other.agent].radius);
                    ids.extend(
                        (is_near && !context.terrain.obstacles.divide(agents.position[me], other.offset))
                            .then(|| agents.id[other.agent]),
                    );
                });
                ids.sort_unstable();
                let before = &agents.extras(me).unwrap_or(&nothing).touching;
                if !before.iter().eq(&ids) {
                    missing(&ids, before)
                        .filter(|id| !passed.agents.contains(id))
                        .for_each(|&id| send(context, "touch".into(), Some(id), Value::Nil));
                    context.world.agents.extras_mut(me).touching.clone_from(&ids);
                }
            }
            if let Some(ids) = sightings.take(me) {
                let before = &context.world.agents.extras(me).unwrap_or(&nothing).seeing;
                for (name, these, those) in [(&lose, &before[..], ids), (&see, ids, &before[..])] {
                    if let Some(name) = name {
                        missing(these, those).for_each(|&id| send(context, name.clone(), Some(id), Value::Nil));
                    }
                }
                ids.clone_into(&mut context.world.agents.extras_mut(me).seeing);
            }
            let has_no_path = context.world.agents.signals[me] & signal::NO_PATH != 0;
            if wants.no_path && has_no_path != context.world.agents.extras(me).unwrap_or(&nothing).had_no_path {
                context.world.agents.extras_mut(me).had_no_path = has_no_path;
                if has_no_path {
                    send(context, "no_way".into(), None, Value::Nil);
                }
            }
            if wants.walls
                && let Some([point, away]) = new_wall(context, me, passed.wall)
            {
                let (name, data) = ("touch_wall".into(), Value::Point(away));
                messages.push(Message { name, from: None, position: Some(point), data, to, due, report: None });
            }
        }
    }
}

/// The nearest point of a wall, and the direction away from it.
pub(super) fn wall_within(context: &DecisionContext, me: usize, reach: f32) -> Option<[Vec2; 2]> {
    let at = context.world.agents.position[me];
    context.terrain.obstacles.nearest_surface(at, reach).map(|hit| [at - hit.normal * hit.distance, hit.normal])
}

/// The wall that the agent has just touched, if it was touching none before.
fn new_wall(context: &mut DecisionContext, me: usize, passed: Option<[Vec2; 2]>) -> Option<[Vec2; 2]> {
    let wall = wall_within(context, me, context.world.agents.body[me].radius * TOUCH_SLACK).or(passed);
    let agents = &mut context.world.agents;
    let was_at_one = agents.extras(me).is_some_and(|extras| extras.was_at_a_wall);
    if wall.is_some() != was_at_one {
        agents.extras_mut(me).was_at_a_wall = !was_at_one;
    }
    wall.filter(|_| !was_at_one)
}

/// Those of `these` that are not among `those`. Both are sorted.
fn missing<'a, T: Ord>(these: &'a [T], mut those: &'a [T]) -> impl Iterator<Item = &'a T> {
    these.iter().filter(move |item| {
        while let [first, rest @ ..] = those
            && first <= *item
        {
            those = rest;
            if first == *item {
                return false;
            }
        }
        true
    })
}
