//! Pursue: heads for a moving target's predicted position.

use super::prelude::*;
use crate::sense::Spot;

pub(super) const SPEC: Spec = Spec {
    name: "pursue",
    rule: "Seeks `t.p + T * t.v`, with `T = min(d / (s + t.speed), max_prediction)`.",
    example: r#"pursue "wolf""#,
    activity: Activity::Purpose("chasing {}"),
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::Never,
    keys: &[MAX_PREDICTION],
    build: |options| {
        Ok(Box::new(Pursue { target: options.target(0)?, max_prediction: options.number("max_prediction")? }))
    },
};

pub(super) const MAX_PREDICTION: Key = Key::number(
    "max_prediction",
    2.0,
    "s",
    "The longest prediction. Higher values cut more corners, and are misled more by a turn.",
);

struct Pursue {
    target: Target,
    max_prediction: Number,
}

impl Behaviour for Pursue {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let target = me.find_to_reach(&self.target)?;
        let ahead = predict(me, &target, self.max_prediction);
        me.mark(ahead, Colour::GREEN);
        me.head(ahead, node)
    }

    fn destination(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        me.find(&self.target).map(|target| target.offset)
    }
}

/// The offset to where the target will be when the two could meet.
pub(super) fn predict(me: &SteeringContext, target: &Spot, max_prediction: Number) -> Vec2 {
    let closing = me.body.max_speed + length(target.velocity);
    // `min` ignores the NaN that results when neither can move.
    target.offset + target.velocity * (length(target.offset) / closing).min(me.number(max_prediction))
}
