//! Scent trail following: turns towards the strongest scent ahead.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "follow_scent",
    rule: "Samples the scent at five points in a fan ahead, and heads for the strongest. No opinion if all are below \
           `threshold`.",
    example: r#"follow_scent "trail""#,
    activity: Activity::Purpose("following the scent {}"),
    takes: Takes::One("string"),
    has_speed: true,
    ending: Ending::Never,
    keys: &[
        Key::number("distance", 24.0, "units", "How far ahead the samples are."),
        Key::number("angle", 60.0, "degrees", "How far to each side the fan spreads.").between(0.0, 180.0),
        Key::number("threshold", 0.01, "", "The faintest scent that the agent detects."),
    ],
    build: |options| {
        let scents = options.builder.around.scents.iter().enumerate().map(|(index, rules)| (&rules.name, index));
        Ok(Box::new(FollowScent {
            scent: options.named("scent", scents)?,
            distance: options.number("distance")?,
            angle: options.number("angle")?,
            threshold: options.number("threshold")?,
        }))
    },
};

struct FollowScent {
    scent: Option<usize>,
    distance: Number,
    angle: Number,
    threshold: Number,
}

impl Behaviour for FollowScent {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let scent = &me.view.world.scents[self.scent?];
        let mut best = (me.number(self.threshold), None);
        for share in [0.0, -0.5, 0.5, -1.0, 1.0] {
            let offset = turned(me.heading, share * me.number(self.angle)) * me.number(self.distance);
            let amount = scent.at(me.position + offset, &me.view.terrain.obstacles);
            me.sketch(|at| [Shape::Disc { at: at + offset, radius: 1.5, colour: Colour::YELLOW.faded(0.6) }]);
            if amount > best.0 && !me.view.terrain.obstacles.divide(me.position, offset) {
                best = (amount, Some(offset));
            }
        }
        me.mark(best.1?, Colour::YELLOW);
        me.head(best.1?, node)
    }
}
