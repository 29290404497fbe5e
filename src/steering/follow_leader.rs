//! Leader following: trails a leader without blocking it.

use super::arrive::keep_station;
use super::prelude::*;
use crate::sense::Spot;

pub(super) const SPEC: Spec = Spec {
    name: "follow_leader",
    rule: "Arrives `behind` the leader, and steps aside when it is blocking the leader. Blend it with `separate`.",
    example: r#"follow_leader "wolf""#,
    takes: Takes::Target,
    has_speed: true,
    keys: &[Key::number("behind", 40.0, "units", "The distance to keep behind the leader.")],
    build: |options| Ok(Box::new(FollowLeader { target: options.target(0)?, behind: options.number("behind")? })),
};

struct FollowLeader {
    target: Target,
    behind: Number,
}

impl Behaviour for FollowLeader {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let (leader, behind) = (me.find(&self.target)?, me.number(self.behind));
        if leader.agent == Some(me.me) {
            return None;
        }
        let forward = heading_of(me, &leader);
        let (ahead, aside) = (forward.dot(-leader.offset), forward.perp_dot(-leader.offset));
        let lane = 2.0 * (me.body.radius + leader.agent.map_or(0.0, |leader| me.view.world.agents.body[leader].radius));
        if ahead > 0.0 && ahead < behind + length(leader.velocity) && aside.abs() < lane {
            me.mark(leader.offset, Colour::RED);
            return me.head(forward.perp() * aside.signum(), node);
        }
        let station = leader.offset - forward * behind;
        me.mark(station, Colour::GREEN);
        keep_station(me, station, leader.velocity, me.speed(node))
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        me.find(&self.target).map(|target| target.offset)
    }
}

/// The direction that a leader faces. A fixed point faces +x.
pub(super) fn heading_of(me: &SteeringContext, leader: &Spot) -> Vec2 {
    let moving = Some(unit(leader.velocity)).filter(|along| *along != Vec2::ZERO);
    leader.agent.map(|leader| me.view.world.agents.heading[leader]).or(moving).unwrap_or(Vec2::X)
}
