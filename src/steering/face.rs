//! Face: turns the heading to a target.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "face",
    rule: "Turns the heading, and so the field of view, to the target, within the body's `turn_rate`. It adds no \
           force, so blend it with `stop()` to stand and stare.",
    example: r#"blend { face "wolf", stop() }"#,
    takes: Takes::Target,
    has_speed: false,
    keys: &[],
    build: |options| Ok(Box::new(Face { target: options.target(0)? })),
};

struct Face {
    target: Target,
}

impl Behaviour for Face {
    fn force(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        let offset = me.find(&self.target)?.offset;
        me.mark(offset, Colour::YELLOW);
        me.facing = me.facing.or(Some(unit(offset)).filter(|facing| *facing != Vec2::ZERO));
        None
    }
}
