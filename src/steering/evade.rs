//! Evade: heads away from a moving threat's predicted position.

use super::flee::is_within;
use super::prelude::*;
use super::pursue::{MAX_PREDICTION, predict};

pub(super) const SPEC: Spec = Spec {
    name: "evade",
    rule: "Flees `t.p + T * t.v`, with `T` as for `pursue`.",
    example: r#"evade "wolf""#,
    takes: Takes::Target,
    has_speed: true,
    keys: &[
        MAX_PREDICTION,
        Key::optional("within", "units", "No opinion beyond this distance; no limit if not given."),
    ],
    build: |options| {
        let (max_prediction, within) = (options.number("max_prediction")?, options.number("within")?);
        Ok(Box::new(Evade { target: options.target(0)?, max_prediction, within }))
    },
};

struct Evade {
    target: Target,
    max_prediction: Number,
    within: Number,
}

impl Behaviour for Evade {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let threat = me.find(&self.target)?;
        is_within(me, threat.offset, self.within)?;
        let ahead = predict(me, &threat, self.max_prediction);
        me.mark(ahead, Colour::RED);
        me.head(-ahead, node)
    }

    fn alarm(&self) -> f32 {
        1.0
    }
}
