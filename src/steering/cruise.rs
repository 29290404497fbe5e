//! Cruise: goes straight on.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "cruise",
    rule: "The desired velocity is `speed` straight ahead.",
    example: "cruise { speed = 60 }",
    activity: Activity::Drift("cruising straight on"),
    takes: Takes::Nothing,
    has_speed: true,
    ending: Ending::Never,
    keys: &[],
    build: |_| Ok(Box::new(Cruise)),
};

struct Cruise;

impl Behaviour for Cruise {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let velocity = me.heading * me.speed(node);
        me.mark(velocity * 0.5, Colour::BLUE);
        me.want(velocity)
    }
}
