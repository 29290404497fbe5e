//! Flee: heads straight away from a target.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "flee",
    rule: "The desired velocity is `s * unit(p - t)`.",
    example: r#"flee { "wolf", within = 300 }"#,
    takes: Takes::Target,
    has_speed: true,
    keys: &[Key::optional("within", "units", "No opinion beyond this distance; no limit if not given.")],
    build: |options| Ok(Box::new(Flee { target: options.target(0)?, within: options.number("within")? })),
};

struct Flee {
    target: Target,
    within: Number,
}

impl Behaviour for Flee {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let threat = me.find(&self.target)?;
        is_within(me, threat.offset, self.within)?;
        me.mark(threat.offset, Colour::RED);
        me.head(-threat.offset, node)
    }

    fn alarm(&self) -> f32 {
        1.0
    }
}

/// `None` if the threat is too far away to matter.
pub(super) fn is_within(me: &mut SteeringContext, offset: Vec2, within: Number) -> Option<()> {
    let radius = me.number_or(within, f32::INFINITY);
    me.sketch(|at| radius.is_finite().then_some(Shape::Ring { at, radius, colour: Colour::RED.faded(0.3) }));
    (length(offset) <= radius).then_some(())
}
