//! Velocity matching: moves as the target does.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "match_velocity",
    rule: "The desired velocity is the target's velocity, limited to `speed`.",
    example: r#"match_velocity "wolf""#,
    activity: Activity::Drift("keeping pace with {}"),
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::Never,
    keys: &[],
    build: |options| Ok(Box::new(MatchVelocity { target: options.target(0)? })),
};

struct MatchVelocity {
    target: Target,
}

impl Behaviour for MatchVelocity {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let target = me.find(&self.target)?;
        me.mark(target.offset, Colour::BLUE);
        me.want(limit(target.velocity, me.speed(node)))
    }
}
