//! Flow field following.

use super::prelude::*;
use crate::space::Flow;

pub(super) const SPEC: Spec = Spec {
    name: "follow_flow",
    rule: "The desired velocity is `s` times the flow field's direction. No opinion where the field is zero.",
    example: r#"follow_flow "current""#,
    activity: Activity::Purpose("following the flow {}"),
    takes: Takes::One("string"),
    has_speed: true,
    ending: Ending::Never,
    keys: &[],
    build: |options| {
        let flow = options.named("flow", options.builder.around.terrain.landmarks.flows.iter())?;
        Ok(Box::new(FollowFlow(flow.cloned())))
    },
};

struct FollowFlow(Option<Flow>);

impl Behaviour for FollowFlow {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let world = me.view.world;
        let along = self.0.as_ref()?.at(me.position, world.clock.time(), &me.view.terrain.bounds, world.seed);
        me.mark(along * 30.0, Colour::BLUE);
        if along == Vec2::ZERO { None } else { me.head(along, node) }
    }
}
