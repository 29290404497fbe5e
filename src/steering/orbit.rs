//! Orbit: circles a target.

use super::prelude::*;

pub(super) const SPEC: Spec = Spec {
    name: "orbit",
    rule: "Circles the target at `radius`, no faster than `max_force` allows on that curve.",
    example: r#"orbit { "pond", radius = 60 }"#,
    activity: Activity::Purpose("circling {}"),
    takes: Takes::Target,
    has_speed: true,
    ending: Ending::Never,
    keys: &[
        Key::number("radius", 100.0, "units", "The radius of the circle.").positive(),
        Key::flag("clockwise", true, "As seen on the screen."),
    ],
    build: |options| {
        let (radius, clockwise) = (options.number("radius")?, options.fields.flag("clockwise")?);
        Ok(Box::new(Orbit { target: options.target(0)?, radius, clockwise }))
    },
};

struct Orbit {
    target: Target,
    radius: Number,
    clockwise: bool,
}

impl Behaviour for Orbit {
    fn force(&self, me: &mut SteeringContext, node: &Node) -> Option<Vec2> {
        let (centre, radius) = (me.find(&self.target)?, me.number(self.radius));
        me.sketch(|at| [Shape::Ring { at: at + centre.offset, radius, colour: Colour::GREEN.faded(0.5) }]);
        let inward = if centre.offset == Vec2::ZERO { -me.heading } else { unit(centre.offset) };
        let around = inward.perp() * if self.clockwise { -1.0 } else { 1.0 };
        let too_far = length(centre.offset) - radius;
        let speed = me.speed(node).min((0.8 * me.acceleration() * (radius + too_far.max(0.0))).sqrt());
        let steering = me.want(centre.velocity + unit(around + inward * 3.0 * too_far / radius) * speed)?;
        let pace = (me.velocity - centre.velocity).dot(around);
        Some(limit(
            steering + inward * me.body.mass * pace * pace / length(centre.offset).max(radius),
            me.body.max_force,
        ))
    }
}
