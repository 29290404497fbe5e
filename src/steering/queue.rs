//! Queueing: brakes behind the agent ahead.

use super::prelude::*;
use crate::sense::Kinds;

pub(super) const SPEC: Spec = Spec {
    name: "queue",
    rule: "Brakes behind any agent that is close ahead and going in the same direction. Put it before the goal in a \
           `priority`.",
    example: r#"priority { queue(), arrive "pond" }"#,
    activity: Activity::Correction("queueing"),
    takes: Takes::Company,
    has_speed: false,
    ending: Ending::Never,
    keys: &[Key::optional("distance", "units", "The gap at which braking starts; two body radii if not given.")],
    build: |options| Ok(Box::new(Queue { kinds: options.company()?, distance: options.number("distance")? })),
};

struct Queue {
    kinds: Kinds,
    distance: Number,
}

impl Behaviour for Queue {
    fn force(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        let (agents, radius, heading) = (&me.view.world.agents, me.body.radius, me.heading);
        let room = me.number_or(self.distance, 2.0 * radius) + me.braking_distance();
        let mut slowest: Option<(f32, Vec2)> = None;
        let widest =
            self.kinds.iter().map(|&kind| me.view.index.extremes(agents, kind).radius).fold(2.0 * radius, f32::max);
        me.each_in_sight(&self.kinds, room + radius + widest, |other| {
            let (touching, theirs) = (radius + agents.body[other.agent].radius, agents.heading[other.agent]);
            let gap = other.squared.sqrt() - touching;
            let is_in_lane = heading.dot(other.offset) > 0.0 && heading.perp_dot(other.offset).abs() < touching * 0.8;
            // Of two that converge, only the one that is further back waits, so they never wait for each other.
            if gap < room && is_in_lane && heading.dot(theirs) > 0.3 && (heading + theirs).dot(other.offset) > 0.0 {
                let pace = agents.velocity[other.agent].dot(heading).max(0.0) * (gap / room).clamp(0.5, 1.0);
                slowest = slowest.filter(|slowest| slowest.0 <= pace).or(Some((pace, other.offset)));
            }
        });
        let (pace, offset) = slowest?;
        me.mark(offset, Colour::RED);
        me.remark(|| "waiting its turn".into());
        me.want(heading * pace.min(length(me.velocity)))
    }
}
