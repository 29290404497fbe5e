//! Stop: brakes to a standstill.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "stop",
    rule: "The desired velocity is zero.",
    example: "stop()",
    activity: Activity::Rest,
    takes: Takes::Nothing,
    has_speed: false,
    ending: Ending::Never,
    keys: &[],
    build: |_| Ok(Box::new(Stop)),
};

pub(super) struct Stop;

impl Behaviour for Stop {
    fn force(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        let radius = me.body.radius * 1.6;
        me.sketch(|at| [Shape::Ring { at, radius, colour: Colour::RED }]);
        me.want(Vec2::ZERO)
    }
}
