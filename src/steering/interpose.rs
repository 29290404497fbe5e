//! Interpose: stands between two targets.

use super::arrive::keep_station;
use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "interpose",
    rule: "Arrives at the point between two targets, and moves with that point.",
    example: r#"interpose { "wolf", "pond" }"#,
    activity: Activity::Purpose("getting between {} and {}"),
    takes: Takes::TwoTargets,
    has_speed: true,
    ending: Ending::When("the agent is in place"),
    keys: &[Key::number("share", 0.5, "", "The fraction of the distance from the first target to the second.")
        .between(0.0, 1.0)],
    build: |options| {
        Ok(Box::new(Interpose { ends: [options.target(0)?, options.target(1)?], share: options.number("share")? }))
    },
};

struct Interpose {
    ends: [Target; 2],
    share: Number,
}

impl Interpose {
    /// The offset to the point between, and its velocity.
    fn between(&self, me: &SteeringContext) -> Option<(Vec2, Vec2)> {
        let (first, second, share) = (me.find(&self.ends[0])?, me.find(&self.ends[1])?, me.number(self.share));
        let point = first.position + me.view.terrain.bounds.offset(first.position, second.position) * share;
        Some((me.spot_at(point).offset, first.velocity.lerp(second.velocity, share)))
    }
}

impl Behaviour for Interpose {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let (offset, velocity) = self.between(me)?;
        me.mark(offset, Colour::GREEN);
        keep_station(me, offset, velocity, me.speed(node))
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        self.between(me).map(|(offset, _)| offset)
    }
}
