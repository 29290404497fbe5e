//! Face: turns the heading to a target.

use super::prelude::*;
use crate::world::turn_towards;

pub(super) const SPEC: Spec = Spec {
    name: "face",
    rule: "Turns the heading, and so the field of view, to the target, within the body's `turn_rate`. It adds no \
           force, so blend it with `stop()` to stand and stare.",
    example: r#"blend { face "wolf", stop() }"#,
    activity: Activity::Look("facing {}", "turning"),
    takes: Takes::Target,
    has_speed: false,
    ending: Ending::When("the heading is `within` that angle of the target; without `within` it never does"),
    keys: &[Key::optional("within", "degrees", "The agent has arrived once its heading is this close to the target.")
        .between(0.0, 180.0)],
    build: |options| {
        options.is_endless = options.fields.get("within").is_none();
        Ok(Box::new(Face { target: options.target(0)?, within: options.number("within")? }))
    },
};

struct Face {
    target: Target,
    within: Number,
}

/// In degrees. Rounding must not keep `within = 0` from ending.
const ROUNDING: f32 = 0.01;

impl Behaviour for Face {
    fn force(&self, me: &mut SteeringContext, _: &Node) -> Option<Vec2> {
        let (target, within) = (me.find(&self.target)?, me.number(self.within));
        me.mark(target.offset, Colour::YELLOW);
        // The next step of a tree runs a tick later, so the aim is for where the two will be then.
        let is_leading = !within.is_nan() && !me.is_a_trial;
        let wanted =
            unit(target.offset + if is_leading { (target.velocity - me.velocity) * me.dt } else { Vec2::ZERO });
        me.face(wanted);
        if !within.is_nan() {
            let turned = me.facing.filter(|_| is_leading);
            let heading = turned.map_or(me.heading, |it| turn_towards(me.heading, it, me.body.turn_rate * me.dt));
            let is_facing = wanted == Vec2::ZERO || turn_towards(heading, wanted, within.max(ROUNDING)) == wanted;
            me.signals |= if is_facing { signal::ARRIVED } else { 0 };
        }
        None
    }
}
