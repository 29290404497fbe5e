//! Evade: heads away from a moving threat's predicted position.

use super::fade::FADE;
use super::flee::{PanicRange, WITHIN};
use super::prelude::*;
use super::pursue::{MAX_PREDICTION, predict};

pub(super) const SPEC: Spec = Spec {
    name: "evade",
    rule: "Flees `t.p + T * t.v`, with `T` as for `pursue`.",
    example: r#"evade "wolf""#,
    activity: Activity::Purpose("evading {}"),
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::Never,
    keys: &[MAX_PREDICTION, WITHIN, FADE],
    build: |options| {
        let (max_prediction, range) = (options.number("max_prediction")?, PanicRange::parse(options)?);
        Ok(Box::new(Evade { target: options.target(0)?, max_prediction, range }))
    },
};

struct Evade {
    target: Target,
    max_prediction: Number,
    range: PanicRange,
}

impl Behaviour for Evade {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let threat = me.find(&self.target)?;
        self.range.run_from(me, node, threat.offset, |me| predict(me, &threat, self.max_prediction))
    }

    fn alarm(&self) -> f32 {
        1.0
    }
}
