//! Unaligned collision avoidance: sidesteps the most urgent collision with another agent.

use super::prelude::*;
use crate::sense::Kinds;

pub(super) const SPEC: Spec = Spec {
    name: "avoid_agents",
    rule: "Predicts each perceived agent's motion as a straight line, and steers round the earliest collision. Two \
           agents that meet exactly head on both keep right.",
    example: r#"priority { avoid_agents(), seek "pond" }"#,
    activity: Activity::Correction("dodging another agent"),
    takes: Takes::Company,
    has_speed: true,
    ending: Ending::Never,
    keys: &[
        Key::number("look_ahead", 1.5, "s", "Collisions further ahead than this are ignored."),
        Key::number("margin", 4.0, "units", "The gap that the agent tries to keep."),
    ],
    build: |options| {
        let (look_ahead, margin) = (options.number("look_ahead")?, options.number("margin")?);
        Ok(Box::new(AvoidAgents { kinds: options.company()?, look_ahead, margin }))
    },
};

struct AvoidAgents {
    kinds: Kinds,
    look_ahead: Number,
    margin: Number,
}

impl Behaviour for AvoidAgents {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let (agents, look_ahead) = (&me.view.world.agents, me.number(self.look_ahead));
        let own_room = me.body.radius + me.number(self.margin);
        let mut soonest: Option<(f32, Vec2, Vec2)> = None;
        me.each_in_sight(&self.kinds, f32::INFINITY, |other| {
            let closing = me.velocity - agents.velocity[other.agent];
            let time = other.offset.dot(closing) / closing.length_squared();
            let miss = other.offset - closing * time;
            let will_hit = time > 0.0 && length(miss) < own_room + agents.body[other.agent].radius;
            if will_hit && time < soonest.map_or(look_ahead, |soonest| soonest.0) {
                let aside = if length(miss) > 0.05 * own_room { -unit(miss) } else { unit(closing).perp() };
                soonest = Some((time, other.offset, aside));
            }
        });
        let (_, offset, aside) = soonest?;
        me.mark(offset, Colour::RED);
        me.head(me.course() + aside, node)
    }
}
