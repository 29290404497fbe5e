//! Leader following: trails a leader without blocking it.

use super::following::{drawn_in, go_to_station, heading_of, is_at_rest_in_a_crowd, keep_ahead};
use super::prelude::*;
use super::route::Route;

pub(super) const SPEC: Spec = Spec {
    name: "follow_leader",
    rule: "Arrives `behind` the leader, and steps aside when it is blocking the leader. It uses pathfinding \
           when an obstacle is in between, and keeps ahead of the leader where there is no room to let it by. Give \
           several followers `crowd = true`, or blend it with `separate`.",
    example: r#"follow_leader "wolf""#,
    activity: Activity::Purpose("following {}"),
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::When("the agent is in place"),
    keys: &[Key::number("behind", 40.0, "units", "The distance to keep behind the leader.")],
    build: |options| {
        let (target, behind) = (options.target(0)?, options.number("behind")?);
        Ok(Box::new(FollowLeader {
            target,
            behind,
            route: Route::named(options.builder.next_key("leader route"), options.builder),
        }))
    },
};

struct FollowLeader {
    target: Target,
    behind: Number,
    route: Route,
}

impl Behaviour for FollowLeader {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let (leader, behind) = (me.find(&self.target)?, me.number(self.behind));
        if leader.agent == Some(me.me) {
            return None;
        }
        if let Some(force) = keep_ahead(me, &leader, behind, me.speed(node)) {
            return Some(force);
        }
        let forward = heading_of(me, &leader);
        let (ahead, aside) = (forward.dot(-leader.offset), forward.perp_dot(-leader.offset));
        let lane = 2.0 * (me.body.radius + leader.agent.map_or(0.0, |leader| me.view.world.agents.body[leader].radius));
        let is_in_view = || !me.view.terrain.obstacles.divide(me.position, leader.offset);
        // In a crowd, it can simply walk round a leader that stands still.
        if ahead > 0.0
            && ahead < behind + length(leader.velocity)
            && aside.abs() < lane
            && is_in_view()
            && !is_at_rest_in_a_crowd(me, &leader)
        {
            me.mark(leader.offset, Colour::RED);
            return me.head(forward.perp() * aside.signum(), node);
        }
        // With a wall at the leader's back, it stays on the side that it is on.
        let place = match drawn_in(me, &leader, -forward * behind) {
            Some(place) if length(place) < (0.6 * lane).min(behind) && is_in_view() => {
                -unit(leader.offset) * lane.min(behind)
            }
            place => place.unwrap_or(-forward * behind),
        };
        let station = leader.offset + place;
        go_to_station(me, &self.route, &leader, station, me.speed(node))
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        me.find(&self.target).map(|target| target.offset)
    }
}
